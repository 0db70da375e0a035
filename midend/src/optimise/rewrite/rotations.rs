//! Finds the rotations that C spells as two shifts.

use super::Simplifier;
use crate::ops::{Binary, Unary};
use crate::ssa::{Intrinsic, Op, Value};
use crate::value::Type;

impl Simplifier<'_> {
    /// `op` is `|`, `^` or `+`, and the shifts may come in either order.
    pub(super) fn rewrite_rotation(&mut self, op: Binary, x: Value, y: Value, ty: Type) -> Option<Value> {
        self.join_shifts(op, x, y, ty).or_else(|| self.join_shifts(op, y, x, ty))
    }

    /// Whether `other` is `-count` modulo the width.
    fn is_complement(&self, count: Value, other: Value, width: u64) -> bool {
        match *self.op(other) {
            Op::Binary(Binary::Sub, whole, less) => {
                less == count && self.function.as_constant(whole).is_some_and(|whole| whole % width == 0)
            }
            Op::Unary(Unary::Neg, less) => less == count,
            _ => false,
        }
    }

    fn join_shifts(&mut self, op: Binary, raised: Value, lowered: Value, ty: Type) -> Option<Value> {
        let Op::Binary(Binary::Shl, x, left) = *self.op(raised) else { return None };
        let Op::Binary(Binary::ShrU, y, right) = *self.op(lowered) else { return None };
        if x != y {
            return None;
        }
        let width = u64::from(ty.bits());
        // A count that is not constant may be 0. Both shifts then give x, and only `|` joins the two to x.
        let (intrinsic, count) = match (self.function.as_constant(left), self.function.as_constant(right)) {
            // (x << c) ∘ (x >>u (width - c)) = rotate_left(x, c)
            (Some(up), Some(down)) if up + down == width => (Intrinsic::RotateLeft, left),
            // (x << n) | (x >>u (width - n)) = rotate_left(x, n)
            _ if op == Binary::Or && self.is_complement(left, right, width) => (Intrinsic::RotateLeft, left),
            // (x << (width - n)) | (x >>u n) = rotate_right(x, n)
            _ if op == Binary::Or && self.is_complement(right, left, width) => (Intrinsic::RotateRight, right),
            _ => return None,
        };
        let count = if ty == Type::I32 { count } else { self.make(Op::Unary(Unary::ConvertUnsigned, count), ty) };
        Some(self.make(Op::Intrinsic(intrinsic, x, count), ty))
    }
}
