//! The algebraic identities. Those on integers hold for every value, since Cminor's integers wrap.
//!
//! In the normal form a leaf is the right operand, and a sum has one leaf, outermost, where it can become the
//! displacement of an address.
//!
//! Each rule shows its identity. There `c` and `d` are constants, `width` is the number of bits in the type, and an
//! operator with a `u` is unsigned.

mod comparisons;
mod constants;
mod conversions;
mod floats;
mod rotations;
mod sums;

use super::bits::{is_natural, possible_bits};
use super::simplify::Simplifier;
use crate::ops::Binary;
use crate::ssa::{Op, Value};
use crate::value::Type;

/// The operator that gives the same with its operands exchanged.
fn swapped(op: Binary) -> Option<Binary> {
    match op {
        Binary::Add | Binary::Mul | Binary::And | Binary::Or | Binary::Xor => Some(op),
        Binary::Compare(relation) => Some(Binary::Compare(relation.swapped())),
        _ => None,
    }
}

impl Simplifier<'_> {
    /// A simpler value for a computation, if there is one.
    pub fn rewrite(&mut self, op: &Op, ty: Type) -> Option<Value> {
        match *op {
            Op::Unary(op, x) => self.rewrite_unary(op, x, ty),
            Op::Binary(op, x, y) => self.rewrite_binary(op, x, y, ty),
            Op::Select(condition, x, y) => self.rewrite_select(condition, x, y, ty),
            _ => None,
        }
    }

    fn rewrite_binary(&mut self, op: Binary, x: Value, y: Value, ty: Type) -> Option<Value> {
        let operand_type = self.function.ty(x);
        let left = self.function.as_constant(x);
        let right = self.function.as_constant(y);
        // c ∘ d = its value, unless that is a division by zero
        if let (Some(left), Some(right)) = (left, right) {
            return Some(self.function.constant(ty, op.evaluate(operand_type, left, right)?));
        }
        // leaf ∘ y = y ∘ leaf, and of two leaves the constant goes right
        if let Some(swapped) = swapped(op)
            && (left.is_some() || self.function.is_leaf(x) && !self.function.is_leaf(y))
        {
            return Some(self.binary(swapped, y, x));
        }
        if operand_type.is_float() {
            return self.rewrite_float(op, x, y, ty);
        }
        match (op, right) {
            // x / y = x /u y, if neither is negative
            (Binary::Div, _) if self.is_natural(x) && self.is_natural(y) => Some(self.binary(Binary::DivU, x, y)),
            // x % y = x %u y, if neither is negative
            (Binary::Rem, _) if self.is_natural(x) && self.is_natural(y) => Some(self.binary(Binary::RemU, x, y)),
            // x >> y = x >>u y, if x is not negative
            (Binary::Shr, _) if self.is_natural(x) => Some(self.binary(Binary::ShrU, x, y)),
            (Binary::Compare(relation), _) => self.rewrite_comparison(relation, x, y),
            (Binary::Add, _) => self.rewrite_sum(x, y, ty),
            (_, Some(right)) => self.rewrite_with_constant(op, x, right, ty),
            // x - x = x ^ x = 0
            (Binary::Sub | Binary::Xor, _) if x == y => Some(self.function.constant(ty, 0)),
            // x & x = x | x = x
            (Binary::And | Binary::Or, _) if x == y => Some(x),
            (Binary::Sub, _) => self.rewrite_difference(x, y, ty),
            (Binary::Or | Binary::Xor, _) => self.rewrite_rotation(op, x, y, ty),
            // x << (n & c) = x << n, if c has all the bits of width - 1; the same for >> and >>u
            (Binary::Shl | Binary::Shr | Binary::ShrU, _) => match self.as_with_constant(y)? {
                (Binary::And, count, mask) if !mask & u64::from(ty.bits() - 1) == 0 => Some(self.binary(op, x, count)),
                _ => None,
            },
            _ => None,
        }
    }

    fn op(&self, value: Value) -> &Op {
        self.function.op(value)
    }

    fn possible_bits(&self, value: Value) -> u64 {
        possible_bits(self.function, value)
    }

    fn is_natural(&self, value: Value) -> bool {
        is_natural(self.function, value)
    }

    /// The simplest value for `x ∘ y`.
    pub fn binary(&mut self, op: Binary, x: Value, y: Value) -> Value {
        let ty = if matches!(op, Binary::Compare(_)) { Type::I32 } else { self.function.ty(x) };
        self.make(Op::Binary(op, x, y), ty)
    }

    /// The simplest value for `x ∘ constant`.
    pub fn with_constant(&mut self, op: Binary, x: Value, constant: u64) -> Value {
        let ty = if op.is_shift() { Type::I32 } else { self.function.ty(x) };
        let y = self.function.constant(ty, constant);
        self.binary(op, x, y)
    }

    /// The operator, operand and constant of `x ∘ constant`.
    fn as_with_constant(&self, value: Value) -> Option<(Binary, Value, u64)> {
        let Op::Binary(op, x, y) = *self.op(value) else { return None };
        Some((op, x, self.function.as_constant(y)?))
    }
}
