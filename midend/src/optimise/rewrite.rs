//! The algebraic identities. They hold for every value, since Cminor's integers wrap.
//!
//! In the normal form a leaf is the right operand, and a sum has one leaf, outermost, where it can become the
//! displacement of an address.

use super::simplify::Simplifier;
use crate::ops::{Binary, Chunk, Relation, Unary};
use crate::ssa::{Function, Intrinsic, Leaf, Op, Value};
use crate::value::Type;

/// The bits of an integer that may be 1.
pub fn possible_bits(function: &Function, value: Value, depth: u32) -> u64 {
    let (ty, of) = (function.ty(value), |operand| possible_bits(function, operand, depth - 1));
    let up_to = |highest: u64| u64::MAX.checked_shr(highest.leading_zeros()).unwrap_or(0);
    ty.wrap(match *function.op(value) {
        Op::Leaf(Leaf::Const(bits)) => bits,
        Op::Load(access, _) if matches!(access.chunk, Chunk::U8 | Chunk::U16) => access.chunk.normalise(u64::MAX),
        Op::Binary(Binary::Compare(_), ..) => 1,
        Op::Intrinsic(Intrinsic::LeadingZeros | Intrinsic::TrailingZeros | Intrinsic::CountOnes, ..) => 127,
        _ if depth == 0 || ty.is_float() => u64::MAX,
        Op::Binary(Binary::And, x, y) => of(x) & of(y),
        Op::Binary(Binary::Or | Binary::Xor, x, y) | Op::Select(_, x, y) => of(x) | of(y),
        Op::Binary(Binary::Add, x, y) => up_to(of(x).saturating_add(of(y))),
        Op::Binary(Binary::Mul, x, y) => up_to(of(x).saturating_mul(of(y))),
        Op::Binary(Binary::DivU, x, _) | Op::Binary(Binary::RemU, _, x) => up_to(of(x)),
        Op::Binary(op @ (Binary::Shl | Binary::ShrU), x, y) => {
            function.as_constant(y).and_then(|count| op.evaluate(ty, of(x), count)).unwrap_or(u64::MAX)
        }
        Op::Unary(Unary::ConvertUnsigned, x) if function.ty(x) == Type::I32 => of(x),
        Op::Unary(Unary::Convert, x) if function.ty(x) == Type::I64 => of(x),
        _ => u64::MAX,
    })
}

impl Simplifier<'_> {
    fn op(&self, value: Value) -> &Op {
        self.function.op(value)
    }

    fn bits(&self, value: Value) -> u64 {
        possible_bits(self.function, value, 3)
    }

    fn is_natural(&self, value: Value) -> bool {
        self.bits(value) < self.function.ty(value).sign_bit()
    }

    fn binary(&mut self, op: Binary, x: Value, y: Value) -> Value {
        let ty = if matches!(op, Binary::Compare(_)) { Type::I32 } else { self.function.ty(x) };
        self.make(Op::Binary(op, x, y), ty)
    }

    fn with(&mut self, op: Binary, x: Value, y: u64) -> Value {
        let y = self.function.constant(if op.is_shift() { Type::I32 } else { self.function.ty(x) }, y);
        self.binary(op, x, y)
    }

    /// The operator, operand and constant of `x ∘ constant`.
    fn as_with(&self, value: Value) -> Option<(Binary, Value, u64)> {
        let Op::Binary(op, x, y) = *self.op(value) else { return None };
        Some((op, x, self.function.as_constant(y)?))
    }

    /// The two parts of `x + leaf`.
    fn as_displaced(&self, value: Value) -> Option<(Value, Value)> {
        let Op::Binary(Binary::Add, x, y) = *self.op(value) else { return None };
        self.function.is_leaf(y).then_some((x, y))
    }

    /// A value with the same low `size` bytes, without a conversion that only sets the others.
    pub fn unnarrowed(&self, value: Value, size: u32) -> Value {
        let low = u64::MAX >> (64 - 8 * size);
        match (self.op(value), self.as_with(value)) {
            (&Op::Unary(Unary::Extend8, x), _) if size == 1 => x,
            (&Op::Unary(Unary::Extend16, x), _) if size <= 2 => x,
            (_, Some((Binary::And, x, mask))) if mask & low == low => x,
            _ => value,
        }
    }

    /// A simpler value for a computation, if there is one.
    pub fn rewrite(&mut self, op: &Op, ty: Type) -> Option<Value> {
        match *op {
            Op::Unary(op, x) => self.rewrite_unary(op, x, ty),
            Op::Binary(op, x, y) => self.rewrite_binary(op, x, y, ty),
            Op::Select(condition, x, y) => self.rewrite_select(condition, x, y, ty),
            _ => None,
        }
    }

    fn rewrite_unary(&mut self, op: Unary, x: Value, ty: Type) -> Option<Value> {
        let from = self.function.ty(x);
        if let Some(bits) = self.function.as_constant(x) {
            return Some(self.function.constant(ty, op.evaluate(from, ty, bits)));
        }
        let narrows = (from, ty) == (Type::I64, Type::I32);
        let is_widened = |this: &Self, value| match *this.op(value) {
            Op::Unary(Unary::Convert | Unary::ConvertUnsigned, inner) => this.function.ty(inner) == Type::I32,
            Op::Leaf(_) => true,
            _ => false,
        };
        match (op, self.op(x)) {
            (Unary::Neg | Unary::Not | Unary::Reinterpret, &Op::Unary(inner, y)) if inner == op => Some(y),
            (Unary::Extend8 | Unary::Extend16, Op::Unary(Unary::Extend8, _))
            | (Unary::Extend16, Op::Unary(Unary::Extend16, _)) => Some(x),
            (Unary::Extend8, Op::Load(access, _)) if access.chunk == Chunk::I8 => Some(x),
            (Unary::Extend16, Op::Load(access, _)) if access.chunk.size() == 1 || access.chunk == Chunk::I16 => Some(x),
            (Unary::Extend8 | Unary::Extend16, _) => {
                let size = if op == Unary::Extend8 { 1 } else { 2 };
                match self.unnarrowed(x, size) {
                    _ if self.bits(x) < 1 << (8 * size - 1) => Some(x),
                    wide => (wide != x).then(|| self.make(Op::Unary(op, wide), ty)),
                }
            }
            (Unary::Convert, &Op::Unary(_, y)) if narrows && is_widened(self, x) => Some(y),
            (Unary::Convert, &Op::Binary(inner @ (Binary::Add | Binary::Sub | Binary::Mul | Binary::And), y, z))
                if narrows && is_widened(self, y) && is_widened(self, z) =>
            {
                let [y, z] = [y, z].map(|operand| self.make(Op::Unary(op, operand), ty));
                Some(self.binary(inner, y, z))
            }
            (Unary::Convert, &Op::Unary(Unary::Convert, y))
                if ty == Type::F32 && self.function.ty(y) == ty && from == Type::F64 =>
            {
                Some(y)
            }
            (Unary::Convert, _) if (from, ty) == (Type::I32, Type::I64) && self.is_natural(x) => {
                Some(self.make(Op::Unary(Unary::ConvertUnsigned, x), ty))
            }
            (Unary::ConvertUnsigned, _) if ty.is_float() && self.is_natural(x) => {
                Some(self.make(Op::Unary(Unary::Convert, x), ty))
            }
            _ => None,
        }
    }

    fn rewrite_select(&mut self, condition: Value, x: Value, y: Value, ty: Type) -> Option<Value> {
        let (simple, opposite) = self.strip_condition(condition);
        if simple != condition {
            return Some(self.make(if opposite { Op::Select(simple, y, x) } else { Op::Select(simple, x, y) }, ty));
        }
        if let Some(truth) = self.truth(condition).or((x == y).then_some(true)) {
            return Some(if truth { x } else { y });
        }
        match (ty, self.function.as_constant(x)?, self.function.as_constant(y)?) {
            (Type::I32, 1, 0) => Some(self.with(Binary::Compare(Relation::Ne), condition, 0)),
            (Type::I32, 0, 1) => Some(self.with(Binary::Compare(Relation::Eq), condition, 0)),
            _ => None,
        }
    }

    fn rewrite_binary(&mut self, op: Binary, x: Value, y: Value, ty: Type) -> Option<Value> {
        let own = self.function.ty(x);
        let (left, right) = (self.function.as_constant(x), self.function.as_constant(y));
        if let (Some(left), Some(right)) = (left, right) {
            return Some(self.function.constant(ty, op.evaluate(own, left, right)?));
        }
        let swapped = match op {
            Binary::Add | Binary::Mul | Binary::And | Binary::Or | Binary::Xor => Some(op),
            Binary::Compare(relation) => Some(Binary::Compare(relation.swapped())),
            _ => None,
        };
        if let Some(swapped) =
            swapped.filter(|_| left.is_some() || self.function.is_leaf(x) && !self.function.is_leaf(y))
        {
            return Some(self.binary(swapped, y, x));
        }
        if own.is_float() {
            return self.rewrite_float(op, x, y, ty);
        }
        let unsigned = match op {
            Binary::Div => Some(Binary::DivU),
            Binary::Rem => Some(Binary::RemU),
            Binary::Shr => Some(Binary::ShrU),
            _ => None,
        };
        if let Some(unsigned) = unsigned.filter(|_| self.is_natural(x) && (op == Binary::Shr || self.is_natural(y))) {
            return Some(self.binary(unsigned, x, y));
        }
        match (op, right) {
            (Binary::Compare(relation), _) => self.rewrite_comparison(relation, x, y),
            (Binary::Add, _) => self.rewrite_sum(x, y, ty),
            (_, Some(right)) => self.rewrite_with_constant(op, x, right, ty),
            (Binary::Sub | Binary::Xor, _) if x == y => Some(self.function.constant(ty, 0)),
            (Binary::And | Binary::Or, _) if x == y => Some(x),
            (Binary::Sub, _) => self.rewrite_difference(x, y, ty),
            (Binary::Or | Binary::Xor, _) => self.rotation(op, x, y, ty).or_else(|| self.rotation(op, y, x, ty)),
            (Binary::Shl | Binary::Shr | Binary::ShrU, _) => match self.as_with(y)? {
                (Binary::And, count, mask) if !mask & u64::from(ty.bits() - 1) == 0 => Some(self.binary(op, x, count)),
                _ => None,
            },
            _ => None,
        }
    }

    fn rewrite_float(&mut self, op: Binary, x: Value, y: Value, ty: Type) -> Option<Value> {
        let right = self.function.as_constant(y).map(|bits| self.function.ty(y).float(bits));
        let is_small_power = |number: f64| number.to_bits() << 12 == 0 && (1e-30..1e30).contains(&number.abs());
        match (op, right, self.op(y)) {
            (Binary::Mul | Binary::Div, Some(1.0), _) => Some(x),
            (Binary::Mul, Some(-1.0), _) => Some(self.make(Op::Unary(Unary::Neg, x), ty)),
            (Binary::Mul, Some(2.0), _) => Some(self.binary(Binary::Add, x, x)),
            (Binary::Div, Some(divisor), _) if is_small_power(divisor) => {
                Some(self.with(Binary::Mul, x, ty.float_bits(1.0 / divisor)))
            }
            (Binary::Add, _, &Op::Unary(Unary::Neg, z)) => Some(self.binary(Binary::Sub, x, z)),
            (Binary::Sub, _, &Op::Unary(Unary::Neg, z)) => Some(self.binary(Binary::Add, x, z)),
            _ => None,
        }
    }

    /// The sum of two leaves, if that is a leaf.
    fn leaf_sum(&mut self, x: Value, y: Value) -> Option<Value> {
        let (&Op::Leaf(x), &Op::Leaf(y), ty) = (self.op(x), self.op(y), self.function.ty(x)) else { return None };
        let sum = match if matches!(x, Leaf::Const(_)) { (y, x) } else { (x, y) } {
            (Leaf::Const(x), Leaf::Const(y)) => Leaf::Const(ty.wrap(x.wrapping_add(y))),
            (Leaf::Global(global, x), Leaf::Const(y)) => Leaf::Global(global, x.wrapping_add(y as u32)),
            (Leaf::Stack(slot, x), Leaf::Const(y)) => Leaf::Stack(slot, x.wrapping_add(y as u32)),
            _ => return None,
        };
        Some(self.function.leaf(sum, ty))
    }

    fn rewrite_sum(&mut self, x: Value, y: Value, ty: Type) -> Option<Value> {
        if self.function.is_leaf(y) {
            if self.function.as_constant(y) == Some(0) {
                return Some(x);
            }
            let Some((inner, leaf)) = self.as_displaced(x) else { return self.leaf_sum(x, y) };
            let leaf = self.leaf_sum(leaf, y)?;
            return Some(self.binary(Binary::Add, inner, leaf));
        }
        match (self.as_displaced(x), self.as_displaced(y), self.op(y)) {
            (Some((x, leaf)), ..) => {
                let sum = self.binary(Binary::Add, x, y);
                Some(self.binary(Binary::Add, sum, leaf))
            }
            (_, Some((y, leaf)), _) => {
                let sum = self.binary(Binary::Add, x, y);
                Some(self.binary(Binary::Add, sum, leaf))
            }
            (.., &Op::Unary(Unary::Neg, y)) => Some(self.binary(Binary::Sub, x, y)),
            _ => self.rotation(Binary::Add, x, y, ty).or_else(|| self.rotation(Binary::Add, y, x, ty)),
        }
    }

    fn rewrite_difference(&mut self, x: Value, y: Value, ty: Type) -> Option<Value> {
        match (self.op(x), self.op(y)) {
            (Op::Leaf(Leaf::Const(0)), _) => Some(self.make(Op::Unary(Unary::Neg, y), ty)),
            (&Op::Leaf(Leaf::Global(a, from)), &Op::Leaf(Leaf::Global(b, less))) if a == b => {
                Some(self.function.constant(ty, from.wrapping_sub(less).into()))
            }
            (&Op::Binary(Binary::Add, a, b), _) if a == y || b == y => Some(if a == y { b } else { a }),
            (_, &Op::Unary(Unary::Neg, y)) => Some(self.binary(Binary::Add, x, y)),
            _ => None,
        }
    }

    /// `x << n` and `x >> (width - n)`, joined by `op`.
    fn rotation(&mut self, op: Binary, up: Value, down: Value, ty: Type) -> Option<Value> {
        let (&Op::Binary(Binary::Shl, x, left), &Op::Binary(Binary::ShrU, y, right)) = (self.op(up), self.op(down))
        else {
            return None;
        };
        let width = u64::from(ty.bits());
        let complements = |count, other| match *self.op(other) {
            Op::Binary(Binary::Sub, whole, less) => {
                less == count && self.function.as_constant(whole).is_some_and(|n| n % width == 0)
            }
            Op::Unary(Unary::Neg, less) => less == count,
            _ => false,
        };
        let (intrinsic, count) = match (self.function.as_constant(left), self.function.as_constant(right)) {
            _ if x != y => return None,
            (Some(up), Some(down)) if up + down == width => (Intrinsic::RotateLeft, left),
            // With a count of 0 both shifts give `x`, which only `|` joins to `x`.
            _ if op == Binary::Or && complements(left, right) => (Intrinsic::RotateLeft, left),
            _ if op == Binary::Or && complements(right, left) => (Intrinsic::RotateRight, right),
            _ => return None,
        };
        let count = if ty == Type::I32 { count } else { self.make(Op::Unary(Unary::ConvertUnsigned, count), ty) };
        Some(self.make(Op::Intrinsic(intrinsic, x, count), ty))
    }

    fn rewrite_with_constant(&mut self, op: Binary, x: Value, y: u64, ty: Type) -> Option<Value> {
        let (ones, width) = (ty.wrap(u64::MAX), u64::from(ty.bits()));
        Some(match (op, y) {
            (Binary::Or | Binary::Xor | Binary::Shl | Binary::Shr | Binary::ShrU, 0) | (Binary::Div, 1) => x,
            (Binary::Mul, 0) | (Binary::Rem, 1) => self.function.constant(ty, 0),
            (Binary::Sub, _) => self.with(Binary::Add, x, y.wrapping_neg()),
            (Binary::Mul | Binary::Div, _) if y == ones => self.make(Op::Unary(Unary::Neg, x), ty),
            (Binary::Xor, _) if y == ones => self.make(Op::Unary(Unary::Not, x), ty),
            (Binary::Mul, _) if y.is_power_of_two() => self.with(Binary::Shl, x, y.ilog2().into()),
            (Binary::DivU, _) if y.is_power_of_two() => self.with(Binary::ShrU, x, y.ilog2().into()),
            (Binary::RemU, _) if y.is_power_of_two() => self.with(Binary::And, x, y - 1),
            (Binary::Shl | Binary::Shr | Binary::ShrU, _) if y >= width => self.with(op, x, y % width),
            (Binary::And, _) if self.bits(x) & !y == 0 => x,
            (Binary::And, _) if self.bits(x) & y == 0 => self.function.constant(ty, 0),
            (Binary::And, 1..=0xFFFF)
                if let wide = self.unnarrowed(x, if y <= 0xFF { 1 } else { 2 })
                    && wide != x =>
            {
                self.with(op, wide, y)
            }
            _ => match (op, self.as_with(x)?) {
                (Binary::And | Binary::Or | Binary::Xor | Binary::Mul, (inner, z, c)) if inner == op => {
                    self.with(op, z, op.evaluate(ty, c, y)?)
                }
                (Binary::Shl | Binary::Shr | Binary::ShrU, (inner, z, c)) if inner == op && c + y < width => {
                    self.with(op, z, c + y)
                }
                (Binary::ShrU, (Binary::Shl, z, c)) if c == y => self.with(Binary::And, z, ones >> y),
                (Binary::Shl, (Binary::ShrU | Binary::Shr, z, c)) if c == y => self.with(Binary::And, z, ones << y),
                (Binary::Shl, (Binary::Mul, z, c)) => self.with(Binary::Mul, z, c << y),
                (Binary::Shl | Binary::Mul, (Binary::Add, z, c)) if ty == Type::I32 => {
                    let scaled = self.with(op, z, y);
                    self.with(Binary::Add, scaled, op.evaluate(ty, c, y)?)
                }
                _ => return None,
            },
        })
    }

    fn rewrite_comparison(&mut self, relation: Relation, x: Value, y: Value) -> Option<Value> {
        let (ty, equality) = (self.function.ty(x), matches!(relation, Relation::Eq | Relation::Ne));
        let truth = |this: &mut Self, holds: bool| Some(this.function.constant(Type::I32, holds.into()));
        if x == y {
            return truth(self, relation.holds(ty, 0, 0));
        }
        let bound = self.function.as_constant(y)?;
        let highest = self.bits(x);
        if equality && bound & !highest != 0 {
            return truth(self, relation == Relation::Ne);
        }
        let ordered = !equality && (relation.is_unsigned() || highest < ty.sign_bit());
        if ordered && relation.holds(ty, 0, bound) == relation.holds(ty, highest, bound) {
            return truth(self, relation.holds(ty, 0, bound));
        }
        let compare = Binary::Compare(relation);
        match (relation, bound, self.op(x)) {
            (Relation::GtU, 0, _) => Some(self.with(Binary::Compare(Relation::Ne), x, 0)),
            (Relation::LeU, 0, _) => Some(self.with(Binary::Compare(Relation::Eq), x, 0)),
            _ if !equality => None,
            (_, 0, _) if ty == Type::I32 && self.truth(x).is_some() => {
                truth(self, self.truth(x) == Some(relation == Relation::Ne))
            }
            (Relation::Ne, 0, _) | (Relation::Eq, 1, _) if highest == 1 && ty == Type::I32 => Some(x),
            (_, _, &Op::Binary(Binary::Compare(inner), a, b)) if !self.function.ty(a).is_float() => {
                Some(self.binary(Binary::Compare(inner.negated()), a, b))
            }
            (_, 0, &Op::Binary(Binary::Sub | Binary::Xor, a, b)) => Some(self.binary(compare, a, b)),
            (_, 0, _)
                if let Some((Binary::Rem, a, divisor)) = self.as_with(x)
                    && divisor.is_power_of_two() =>
            {
                let rest = self.with(Binary::And, a, divisor - 1);
                Some(self.with(compare, rest, 0))
            }
            _ => None,
        }
    }
}
