//! Identities of the unary operators, most of which are conversions.

use super::Simplifier;
use crate::ops::{Binary, Chunk, Unary};
use crate::ssa::{Op, Value};
use crate::value::Type;

impl Simplifier<'_> {
    /// A value with the same low `size` bytes, without a conversion that only sets the others.
    pub fn unnarrowed(&self, value: Value, size: u32) -> Value {
        let low_bytes = u64::MAX >> (64 - 8 * size);
        match (self.op(value), self.as_with_constant(value)) {
            (&Op::Unary(Unary::Extend8, x), _) if size == 1 => x,
            (&Op::Unary(Unary::Extend16, x), _) if size <= 2 => x,
            (_, Some((Binary::And, x, mask))) if mask & low_bytes == low_bytes => x,
            _ => value,
        }
    }

    pub(super) fn rewrite_unary(&mut self, op: Unary, x: Value, ty: Type) -> Option<Value> {
        let from = self.function.ty(x);
        // op(c) = its value
        if let Some(bits) = self.function.as_constant(x) {
            return Some(self.function.constant(ty, op.evaluate(from, ty, bits)));
        }
        match (op, from, ty) {
            // -(-y) = ~(~y) = reinterpret(reinterpret(y)) = y
            (Unary::Neg | Unary::Not | Unary::Reinterpret, ..) => match *self.op(x) {
                Op::Unary(inner, y) if inner == op => Some(y),
                _ => None,
            },
            (Unary::Extend8 | Unary::Extend16, ..) => self.rewrite_extension(op, x),
            (Unary::Convert, Type::I64, Type::I32) => self.rewrite_narrowing(x),
            // (float)(double)y = y, for a float y
            (Unary::Convert, Type::F64, Type::F32) => match *self.op(x) {
                Op::Unary(Unary::Convert, y) if self.function.ty(y) == Type::F32 => Some(y),
                _ => None,
            },
            // Extending the sign of x = extending it with zeros, which is free, if x is not negative
            (Unary::Convert, Type::I32, Type::I64) if self.is_natural(x) => {
                Some(self.make(Op::Unary(Unary::ConvertUnsigned, x), ty))
            }
            // (double)(unsigned)x = (double)x, which is cheaper, if x is not negative
            (Unary::ConvertUnsigned, _, Type::F32 | Type::F64) if self.is_natural(x) => {
                Some(self.make(Op::Unary(Unary::Convert, x), ty))
            }
            _ => None,
        }
    }

    fn rewrite_extension(&mut self, op: Unary, x: Value) -> Option<Value> {
        match (op, self.op(x)) {
            // extend(x) = x, if x was itself extended from as many bits or fewer
            (_, Op::Unary(Unary::Extend8, _)) | (Unary::Extend16, Op::Unary(Unary::Extend16, _)) => return Some(x),
            // extend(x) = x, if x was loaded from a chunk whose every value fits
            (Unary::Extend8, Op::Load(access, _)) if access.chunk == Chunk::I8 => return Some(x),
            (Unary::Extend16, Op::Load(access, _)) if matches!(access.chunk, Chunk::I8 | Chunk::U8 | Chunk::I16) => {
                return Some(x);
            }
            _ => {}
        }
        let size = if op == Unary::Extend8 { 1 } else { 2 };
        let sign_bit = 1 << (8 * size - 1);
        // extend(x) = x, if x is below the narrow type's sign bit
        if self.possible_bits(x) < sign_bit {
            return Some(x);
        }
        // extend(narrow(y)) = extend(y), if narrowing keeps the bytes that are extended
        let wide = self.unnarrowed(x, size);
        (wide != x).then(|| self.make(Op::Unary(op, wide), Type::I32))
    }

    /// Whether the low half of an `I64` costs nothing.
    fn is_widened(&self, value: Value) -> bool {
        match *self.op(value) {
            Op::Unary(Unary::Convert | Unary::ConvertUnsigned, inner) => self.function.ty(inner) == Type::I32,
            Op::Leaf(_) => true,
            _ => false,
        }
    }

    /// From `I64` to `I32`.
    fn rewrite_narrowing(&mut self, x: Value) -> Option<Value> {
        match *self.op(x) {
            // (int)(long long)y = y
            Op::Unary(_, y) if self.is_widened(x) => Some(y),
            // (int)(y ∘ z) = (int)y ∘ (int)z, for + - * &
            Op::Binary(op @ (Binary::Add | Binary::Sub | Binary::Mul | Binary::And), y, z)
                if self.is_widened(y) && self.is_widened(z) =>
            {
                let y = self.make(Op::Unary(Unary::Convert, y), Type::I32);
                let z = self.make(Op::Unary(Unary::Convert, z), Type::I32);
                Some(self.binary(op, y, z))
            }
            _ => None,
        }
    }
}
