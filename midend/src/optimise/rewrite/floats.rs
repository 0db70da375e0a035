//! Identities on floats. Each gives the same rounded result, and the same sign of zero.

use std::ops::Range;

use super::Simplifier;
use crate::ops::{Binary, Unary};
use crate::ssa::{Op, Value};
use crate::value::Type;

/// A number in this range, and its reciprocal, are normal even as `float`s.
const MODERATE: Range<f64> = 1e-30..1e30;
const FRACTION_BITS: u64 = (1 << (f64::MANTISSA_DIGITS - 1)) - 1;

fn has_exact_reciprocal(number: f64) -> bool {
    let is_power_of_two = number.to_bits() & FRACTION_BITS == 0;
    is_power_of_two && MODERATE.contains(&number.abs())
}

impl Simplifier<'_> {
    pub(super) fn rewrite_float(&mut self, op: Binary, x: Value, y: Value, ty: Type) -> Option<Value> {
        let right = self.function.as_constant(y).map(|bits| self.function.ty(y).float(bits));
        match (op, right, self.op(y)) {
            // x * 1 = x / 1 = x
            (Binary::Mul | Binary::Div, Some(1.0), _) => Some(x),
            // x * -1 = -x
            (Binary::Mul, Some(-1.0), _) => Some(self.make(Op::Unary(Unary::Neg, x), ty)),
            // x * 2 = x + x
            (Binary::Mul, Some(2.0), _) => Some(self.binary(Binary::Add, x, x)),
            // x / c = x * (1 / c), if c is a power of two
            (Binary::Div, Some(divisor), _) if has_exact_reciprocal(divisor) => {
                Some(self.with_constant(Binary::Mul, x, ty.float_bits(1.0 / divisor)))
            }
            // x + -z = x - z
            (Binary::Add, _, &Op::Unary(Unary::Neg, z)) => Some(self.binary(Binary::Sub, x, z)),
            // x - -z = x + z
            (Binary::Sub, _, &Op::Unary(Unary::Neg, z)) => Some(self.binary(Binary::Add, x, z)),
            _ => None,
        }
    }
}
