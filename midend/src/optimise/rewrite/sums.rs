//! Identities of integer sums and differences, which bring an address to its normal form.

use super::Simplifier;
use crate::ops::{Binary, Unary};
use crate::ssa::{Leaf, Op, Value};
use crate::value::Type;

impl Simplifier<'_> {
    /// The two parts of `x + leaf`.
    fn as_displaced(&self, value: Value) -> Option<(Value, Value)> {
        let Op::Binary(Binary::Add, x, y) = *self.op(value) else { return None };
        self.function.is_leaf(y).then_some((x, y))
    }

    /// Whether the address of an object, moved on by a signed distance, is in that object or at its end.
    pub fn is_within_object(&self, address: Leaf, distance: u64) -> bool {
        let (size, offset) = match address {
            Leaf::Global(global, offset) => (self.optimiser.program.globals[global].size, offset),
            Leaf::Stack(slot, offset) => (self.function.slots[slot].size, offset),
            Leaf::Const(_) => return false,
        };
        distance.wrapping_add(offset.into()) <= size.into()
    }

    /// The sum of two leaves, if that is a leaf: at least one must be a constant.
    fn leaf_sum(&mut self, x: Value, y: Value) -> Option<Value> {
        let ty = self.function.ty(x);
        let (leaf, constant) = match (self.op(x), self.op(y)) {
            (&Op::Leaf(leaf), &Op::Leaf(Leaf::Const(constant))) => (leaf, constant),
            (&Op::Leaf(Leaf::Const(constant)), &Op::Leaf(leaf)) => (leaf, constant),
            _ => return None,
        };
        let sum = match leaf {
            Leaf::Const(bits) => Leaf::Const(ty.wrap(bits.wrapping_add(constant))),
            _ if ty == Type::I64 && !self.is_within_object(leaf, constant) => return None,
            Leaf::Global(global, offset) => Leaf::Global(global, offset.wrapping_add(constant as u32)),
            Leaf::Stack(slot, offset) => Leaf::Stack(slot, offset.wrapping_add(constant as u32)),
        };
        Some(self.function.leaf(sum, ty))
    }

    pub(super) fn rewrite_sum(&mut self, x: Value, y: Value, ty: Type) -> Option<Value> {
        if self.function.is_leaf(y) {
            return self.rewrite_sum_with_leaf(x, y);
        }
        match (self.as_displaced(x), self.as_displaced(y), self.op(y)) {
            // (z + leaf) + y = (z + y) + leaf
            (Some((z, leaf)), ..) => {
                let sum = self.binary(Binary::Add, z, y);
                Some(self.binary(Binary::Add, sum, leaf))
            }
            // x + (z + leaf) = (x + z) + leaf
            (_, Some((z, leaf)), _) => {
                let sum = self.binary(Binary::Add, x, z);
                Some(self.binary(Binary::Add, sum, leaf))
            }
            // x + -z = x - z
            (.., &Op::Unary(Unary::Neg, z)) => Some(self.binary(Binary::Sub, x, z)),
            _ => self.rewrite_rotation(Binary::Add, x, y, ty),
        }
    }

    fn rewrite_sum_with_leaf(&mut self, x: Value, leaf: Value) -> Option<Value> {
        // x + 0 = x
        if self.function.as_constant(leaf) == Some(0) {
            return Some(x);
        }
        match self.as_displaced(x) {
            // (z + inner) + leaf = z + (inner + leaf)
            Some((z, inner)) => {
                let sum = self.leaf_sum(inner, leaf)?;
                Some(self.binary(Binary::Add, z, sum))
            }
            // (&object + c) + d = &object + (c + d)
            None => self.leaf_sum(x, leaf),
        }
    }

    pub(super) fn rewrite_difference(&mut self, x: Value, y: Value, ty: Type) -> Option<Value> {
        match (self.op(x), self.op(y)) {
            // 0 - y = -y
            (Op::Leaf(Leaf::Const(0)), _) => Some(self.make(Op::Unary(Unary::Neg, y), ty)),
            // (&global + c) - (&global + d) = c - d
            (&Op::Leaf(Leaf::Global(first, c)), &Op::Leaf(Leaf::Global(second, d))) if first == second => {
                Some(self.function.constant(ty, u64::from(c).wrapping_sub(d.into())))
            }
            // (y + z) - y = z
            (&Op::Binary(Binary::Add, left, z), _) if left == y => Some(z),
            // (z + y) - y = z
            (&Op::Binary(Binary::Add, z, right), _) if right == y => Some(z),
            // x - -z = x + z
            (_, &Op::Unary(Unary::Neg, z)) => Some(self.binary(Binary::Add, x, z)),
            _ => None,
        }
    }
}
