//! Identities of integer operators whose right operand is a constant. Sums and comparisons have their own.

use super::Simplifier;
use crate::ops::{Binary, Unary};
use crate::ssa::{Op, Value};
use crate::value::Type;

impl Simplifier<'_> {
    pub(super) fn rewrite_with_constant(&mut self, op: Binary, x: Value, c: u64, ty: Type) -> Option<Value> {
        let minus_one = ty.wrap(u64::MAX);
        let width = u64::from(ty.bits());
        Some(match (op, c) {
            // x | 0 = x ^ 0 = x << 0 = x >> 0 = x / 1 = x
            (Binary::Or | Binary::Xor | Binary::Shl | Binary::Shr | Binary::ShrU, 0) | (Binary::Div, 1) => x,
            // x * 0 = x % 1 = 0
            (Binary::Mul, 0) | (Binary::Rem, 1) => self.function.constant(ty, 0),
            // x - c = x + -c
            (Binary::Sub, _) => self.with_constant(Binary::Add, x, c.wrapping_neg()),
            // x * -1 = x / -1 = -x
            (Binary::Mul | Binary::Div, _) if c == minus_one => self.make(Op::Unary(Unary::Neg, x), ty),
            // x ^ -1 = ~x
            (Binary::Xor, _) if c == minus_one => self.make(Op::Unary(Unary::Not, x), ty),
            // x * 2ⁿ = x << n
            (Binary::Mul, _) if c.is_power_of_two() => self.with_constant(Binary::Shl, x, c.ilog2().into()),
            // x /u 2ⁿ = x >>u n
            (Binary::DivU, _) if c.is_power_of_two() => self.with_constant(Binary::ShrU, x, c.ilog2().into()),
            // x %u 2ⁿ = x & (2ⁿ - 1)
            (Binary::RemU, _) if c.is_power_of_two() => self.with_constant(Binary::And, x, c - 1),
            // x << c = x << (c % width); the same for >> and >>u
            (Binary::Shl | Binary::Shr | Binary::ShrU, _) if c >= width => self.with_constant(op, x, c % width),
            // x & c = x, if c has every bit that x may have
            (Binary::And, _) if self.possible_bits(x) & !c == 0 => x,
            // x & c = 0, if c has none of them
            (Binary::And, _) if self.possible_bits(x) & c == 0 => self.function.constant(ty, 0),
            // narrow(z) & c = z & c, if narrowing keeps the bytes that c has bits in
            (Binary::And, 1..=0xFFFF)
                if let wide = self.unnarrowed(x, if c <= 0xFF { 1 } else { 2 })
                    && wide != x =>
            {
                self.with_constant(op, wide, c)
            }
            _ => return self.combine_constants(op, x, c, ty),
        })
    }

    /// The rules for `(z ∘ d) ∘ c`.
    fn combine_constants(&mut self, op: Binary, x: Value, c: u64, ty: Type) -> Option<Value> {
        let (inner, z, d) = self.as_with_constant(x)?;
        let ones = ty.wrap(u64::MAX);
        Some(match (inner, op) {
            // (z ∘ d) ∘ c = z ∘ (d ∘ c), for & | ^ *
            (Binary::And | Binary::Or | Binary::Xor | Binary::Mul, _) if inner == op => {
                self.with_constant(op, z, op.evaluate(ty, d, c)?)
            }
            // (z << d) << c = z << (d + c), if d + c < width; the same for >> and >>u
            (Binary::Shl | Binary::Shr | Binary::ShrU, _) if inner == op && d + c < ty.bits().into() => {
                self.with_constant(op, z, d + c)
            }
            // (z << c) >>u c = z & (-1 >>u c)
            (Binary::Shl, Binary::ShrU) if d == c => self.with_constant(Binary::And, z, ones >> c),
            // (z >> c) << c = z & (-1 << c)
            (Binary::ShrU | Binary::Shr, Binary::Shl) if d == c => self.with_constant(Binary::And, z, ones << c),
            // (z * d) << c = z * (d << c)
            (Binary::Mul, Binary::Shl) => self.with_constant(Binary::Mul, z, d << c),
            // (z + d) * c = z * c + d * c, so that the constant can join an address; the same for <<
            (Binary::Add, Binary::Shl | Binary::Mul) if ty == Type::I32 => {
                let scaled = self.with_constant(op, z, c);
                self.with_constant(Binary::Add, scaled, op.evaluate(ty, d, c)?)
            }
            _ => return None,
        })
    }
}
