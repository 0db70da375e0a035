//! The operators on 128-bit integers, spelled with those on their halves. Only the high half of a product and
//! division are left to the library.

use super::{HALF, Halves};
use crate::clight::BinaryOp::{self, Add, And, Div, Eq, Ge, Gt, Le, Lt, Mul, Ne, Or, Rem, Shl, Shr, Sub, Xor};
use crate::clight::{ExprId, ExprKind, UnaryOp};
use crate::fold::Scalar;
use crate::purify::builder::Builder;
use crate::purify::condition::Condition;
use crate::source::Loc;
use crate::types::{HALF_BITS, Type};

/// The number of the top bit of a half, which is also the mask for a count within one.
pub(super) const TOP_BIT: u8 = HALF_BITS - 1;

impl Builder<'_, '_> {
    /// An operator on two halves that gives a half.
    pub(super) fn on_halves(&mut self, op: BinaryOp, a: ExprId, b: ExprId, loc: Loc) -> ExprId {
        let is_zero = |half| self.expr(half).kind == ExprKind::Int(0);
        match op {
            Add | Or | Xor if is_zero(a) => b,
            And | Mul if is_zero(a) => a,
            And | Mul if is_zero(b) => b,
            _ => self.binary(op, a, b, HALF, loc),
        }
    }

    /// Shifts a half, which counts as signed or not, by an `int`.
    fn shift_half_by(&mut self, op: BinaryOp, half: ExprId, count: ExprId, is_signed: bool, loc: Loc) -> ExprId {
        let ty = if is_signed && op == Shr { Type::LONG_LONG } else { HALF };
        let value = self.cast(half, ty, loc);
        let shifted = self.binary(op, value, count, ty, loc);
        self.cast(shifted, HALF, loc)
    }

    pub(super) fn shift_half(&mut self, op: BinaryOp, half: ExprId, count: u8, is_signed: bool, loc: Loc) -> ExprId {
        if count == 0 {
            return half;
        }
        let count = self.int(count.into(), Type::INT, loc);
        self.shift_half_by(op, half, count, is_signed, loc)
    }

    /// The half that is 1 if `a < b`, and otherwise 0.
    fn borrow(&mut self, a: ExprId, b: ExprId, loc: Loc) -> ExprId {
        let is_less = self.binary(Lt, a, b, Type::INT, loc);
        self.cast(is_less, HALF, loc)
    }

    pub(super) fn int128_unary(&mut self, op: UnaryOp, value: Halves, loc: Loc) -> Halves {
        if op == UnaryOp::Negate {
            let zero = self.constant_halves(0, loc);
            return self.subtract(zero, value, loc);
        }
        let [low, high] = [value.low, value.high].map(|half| self.unary(op, half, HALF, loc));
        self.pair(low, high)
    }

    /// An operator other than a shift or a comparison.
    pub(super) fn int128_binary(&mut self, op: BinaryOp, a: Halves, b: Halves, ty: Type, loc: Loc) -> Halves {
        if let (Some(a), Some(b)) = (self.constant_of_halves(a), self.constant_of_halves(b))
            && let Some(Scalar::Int(value)) = self.source.types.fold_binary(op, Scalar::Int(a), Scalar::Int(b), ty)
        {
            return self.constant_halves(value, loc);
        }
        match op {
            Add => self.add(a, b, loc),
            Sub => self.subtract(a, b, loc),
            Mul => self.multiply(a, b, loc),
            Div | Rem => self.divide(op, a, b, self.source.types.is_signed(ty), loc),
            _ => {
                let low = self.on_halves(op, a.low, b.low, loc);
                let high = self.on_halves(op, a.high, b.high, loc);
                self.pair(low, high)
            }
        }
    }

    fn add(&mut self, a: Halves, b: Halves, loc: Loc) -> Halves {
        let low = self.on_halves(Add, a.low, b.low, loc);
        let low = self.save(low);
        let carry = self.borrow(low, b.low, loc);
        let high = self.on_halves(Add, a.high, b.high, loc);
        let high = self.on_halves(Add, high, carry, loc);
        self.pair(low, high)
    }

    fn subtract(&mut self, a: Halves, b: Halves, loc: Loc) -> Halves {
        let low = self.on_halves(Sub, a.low, b.low, loc);
        let borrow = self.borrow(a.low, b.low, loc);
        let high = self.on_halves(Sub, a.high, b.high, loc);
        let high = self.on_halves(Sub, high, borrow, loc);
        self.pair(low, high)
    }

    /// The low 128 bits of a product do not depend on signedness.
    fn multiply(&mut self, a: Halves, b: Halves, loc: Loc) -> Halves {
        let low = self.on_halves(Mul, a.low, b.low, loc);
        let are_narrow_and_signed = a.is_sign_extended && b.is_sign_extended;
        if are_narrow_and_signed {
            let args = [a.low, b.low].map(|half| (self.cast(half, Type::LONG_LONG, loc), Type::LONG_LONG));
            let high = self.call_library("__tandem_multiply_high_signed", &args, Type::LONG_LONG, loc);
            let high = self.cast(high, HALF, loc);
            return self.pair(low, high);
        }
        let mut high = self.call_library("__tandem_multiply_high", &[(a.low, HALF), (b.low, HALF)], HALF, loc);
        for (first, second) in [(a.low, b.high), (a.high, b.low)] {
            let cross = self.on_halves(Mul, first, second, loc);
            high = self.on_halves(Add, high, cross, loc);
        }
        self.pair(low, high)
    }

    fn divide(&mut self, op: BinaryOp, a: Halves, b: Halves, is_signed: bool, loc: Loc) -> Halves {
        if let Some(divisor) = self.constant_of_halves(b).filter(|divisor| !is_signed && divisor.is_power_of_two()) {
            if op == Div {
                return self.shift_by_constant(Shr, a, divisor.trailing_zeros() as u8, false, loc);
            }
            let mask = self.constant_halves(divisor - 1, loc);
            return self.int128_binary(And, a, mask, Type::UNSIGNED_INT128, loc);
        }
        let name = match (op, is_signed) {
            (Div, false) => "__tandem_divide128",
            (Div, true) => "__tandem_divide128_signed",
            (_, false) => "__tandem_remainder128",
            (_, true) => "__tandem_remainder128_signed",
        };
        let args = [a.low, a.high, b.low, b.high].map(|half| (half, HALF));
        let result = self.call_library(name, &args, Type::UNSIGNED_INT128, loc);
        self.load_object(result, loc)
    }

    /// `count` is an integer of at most 64 bits, and is taken modulo 128.
    pub(super) fn int128_shift(
        &mut self,
        op: BinaryOp,
        value: Halves,
        count: ExprId,
        is_signed: bool,
        loc: Loc,
    ) -> Halves {
        if let ExprKind::Int(count) = self.expr(count).kind {
            return self.shift_by_constant(op, value, count as u8 % (2 * HALF_BITS), is_signed, loc);
        }
        let count = self.cast(count, Type::INT, loc);
        let count = self.save(count);
        let mask = self.int(TOP_BIT.into(), Type::INT, loc);
        let within_half = self.binary(And, count, mask, Type::INT, loc);
        let within_half = self.save(within_half);

        // The bits that cross move by `64 - within_half`, in two steps because that may be a whole half.
        let (giver, taker, back) = if op == Shl { (value.low, value.high, Shr) } else { (value.high, value.low, Shl) };
        let second_step = self.binary(Xor, within_half, mask, Type::INT, loc);
        let crossing = self.shift_half(back, giver, 1, false, loc);
        let crossing = self.shift_half_by(back, crossing, second_step, false, loc);
        let kept = self.shift_half_by(op, taker, within_half, false, loc);
        let taker = self.on_halves(Or, kept, crossing, loc);
        let giver = self.shift_half_by(op, giver, within_half, is_signed, loc);
        let near = if op == Shl { self.pair(giver, taker) } else { self.pair(taker, giver) };

        let half_bits = self.int(HALF_BITS.into(), Type::INT, loc);
        let is_far = self.binary(And, count, half_bits, Type::INT, loc);
        self.choose_halves(Condition::Test(is_far, None), loc, |this, is_far| {
            this.shift_by_constant(op, near, if is_far { HALF_BITS } else { 0 }, is_signed, loc)
        })
    }

    /// `count` is less than 128.
    pub(super) fn shift_by_constant(
        &mut self,
        op: BinaryOp,
        value: Halves,
        count: u8,
        is_signed: bool,
        loc: Loc,
    ) -> Halves {
        match (op, count) {
            (_, 0) => value,
            (Shl, HALF_BITS..) => {
                let low = self.int(0, HALF, loc);
                let high = self.shift_half(Shl, value.low, count - HALF_BITS, false, loc);
                self.pair(low, high)
            }
            (_, HALF_BITS..) => {
                let low = self.shift_half(Shr, value.high, count - HALF_BITS, is_signed, loc);
                self.extend_half(low, is_signed, loc)
            }
            (Shl, _) => {
                let low = self.shift_half(Shl, value.low, count, false, loc);
                let high = self.straddling_half(value, HALF_BITS - count, loc);
                self.pair(low, high)
            }
            _ => {
                let low = self.straddling_half(value, count, loc);
                let high = self.shift_half(Shr, value.high, count, is_signed, loc);
                self.pair(low, high)
            }
        }
    }

    /// The 64 bits from bit `first` on, which is from 1 to 63.
    fn straddling_half(&mut self, value: Halves, first: u8, loc: Loc) -> ExprId {
        let lower = self.shift_half(Shr, value.low, first, false, loc);
        let upper = self.shift_half(Shl, value.high, HALF_BITS - first, false, loc);
        self.on_halves(Or, lower, upper, loc)
    }

    /// Gives an `int`, without a branch.
    pub(super) fn compare_halves(&mut self, op: BinaryOp, a: Halves, b: Halves, is_signed: bool, loc: Loc) -> ExprId {
        let strict_op = match op {
            Eq | Ne => {
                let low = self.on_halves(Xor, a.low, b.low, loc);
                let high = self.on_halves(Xor, a.high, b.high, loc);
                let difference = self.on_halves(Or, low, high, loc);
                let zero = self.int(0, HALF, loc);
                return self.binary(op, difference, zero, Type::INT, loc);
            }
            Le => Lt,
            Ge => Gt,
            _ => op,
        };
        let high_type = if is_signed { Type::LONG_LONG } else { HALF };
        let [first, second] = [a.high, b.high].map(|half| self.cast(half, high_type, loc));
        // Against a low half of zero, `<` and `>=` depend on the high halves alone, as in a test of the sign.
        if matches!(op, Lt | Ge) && self.expr(b.low).kind == ExprKind::Int(0) {
            return self.binary(op, first, second, Type::INT, loc);
        }
        let high_holds = self.binary(strict_op, first, second, Type::INT, loc);
        let is_tie = self.binary(Eq, a.high, b.high, Type::INT, loc);
        let low_holds = self.binary(op, a.low, b.low, Type::INT, loc);
        let tie_holds = self.binary(And, is_tie, low_holds, Type::INT, loc);
        self.binary(Or, high_holds, tie_holds, Type::INT, loc)
    }
}
