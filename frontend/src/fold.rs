//! Arithmetic on constants, with the total semantics of the engines: overflow wraps, shift counts are taken modulo
//! the width, and conversions from floating types saturate. Only integer division by zero has no value.

use crate::operators::{BinaryOp, UnaryOp};
use crate::types::{IntKind, Shape, Type, Types};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Scalar {
    /// An integer or a pointer, extended to 64 bits as its type's signedness says.
    Int(u64),
    Float(f64),
}

impl Scalar {
    pub fn is_true(self) -> bool {
        self != Self::Int(0) && self != Self::Float(0.0)
    }
}

impl Types {
    /// The value of the integer or pointer type `ty` with the low bits of `value`.
    pub(crate) fn wrap(&self, value: u64, ty: Type) -> u64 {
        let unused = 64 - 8 * self.size_of(ty).clamp(1, 8);
        if self.is_signed(ty) { ((value << unused) as i64 >> unused) as u64 } else { value << unused >> unused }
    }

    /// The number that a constant of type `ty` stands for.
    pub(crate) fn exact(&self, value: u64, ty: Type) -> i128 {
        if self.is_signed(ty) { (value as i64).into() } else { value.into() }
    }

    /// Whether `number` is a value of the integer type `ty`.
    pub(crate) fn holds(&self, ty: Type, number: i128) -> bool {
        self.exact(self.wrap(number as u64, ty), ty) == number
    }

    fn round(&self, value: f64, ty: Type) -> f64 {
        if self.size_of(ty) == 4 { (value as f32).into() } else { value }
    }

    pub(crate) fn fold_cast(&self, value: Scalar, from: Type, to: Type) -> Scalar {
        if self.int_kind(to) == Some(IntKind::Bool) {
            return Scalar::Int(value.is_true().into());
        }
        match (value, self.shape(to)) {
            (Scalar::Int(value), Shape::Float { size: 4 }) => Scalar::Float((self.exact(value, from) as f32).into()),
            (Scalar::Int(value), Shape::Float { .. }) => Scalar::Float(self.exact(value, from) as f64),
            (Scalar::Int(value), _) => Scalar::Int(self.wrap(value, to)),
            (Scalar::Float(value), Shape::Float { .. }) => Scalar::Float(self.round(value, to)),
            (Scalar::Float(value), Shape::Int { size: 8, signed: true }) => Scalar::Int(value as i64 as u64),
            (Scalar::Float(value), Shape::Int { size: 8, .. }) => Scalar::Int(value as u64),
            (Scalar::Float(value), Shape::Int { size: 4, signed: false }) => Scalar::Int((value as u32).into()),
            (Scalar::Float(value), _) => Scalar::Int(self.wrap(value as i32 as u64, to)),
        }
    }

    pub(crate) fn fold_unary(&self, op: UnaryOp, value: Scalar, ty: Type) -> Scalar {
        match (op, value) {
            (UnaryOp::Not, _) => Scalar::Int((!value.is_true()).into()),
            (UnaryOp::Negate, Scalar::Int(value)) => Scalar::Int(self.wrap(value.wrapping_neg(), ty)),
            (UnaryOp::Complement, Scalar::Int(value)) => Scalar::Int(self.wrap(!value, ty)),
            (_, Scalar::Float(value)) => Scalar::Float(-value),
        }
    }

    /// `ty` is the type of the left operand.
    pub(crate) fn fold_binary(&self, op: BinaryOp, left: Scalar, right: Scalar, ty: Type) -> Option<Scalar> {
        match (left, right) {
            (Scalar::Int(a), Scalar::Int(b)) => self.fold_integers(op, a, b, ty).map(Scalar::Int),
            (Scalar::Float(a), Scalar::Float(b)) => {
                let value = match op {
                    BinaryOp::Add => a + b,
                    BinaryOp::Sub => a - b,
                    BinaryOp::Mul => a * b,
                    BinaryOp::Div => a / b,
                    _ => return compare(op, a, b).map(Scalar::Int),
                };
                // The host's choice of NaN must not show in the result.
                Some(Scalar::Float(if value.is_nan() { f64::NAN } else { self.round(value, ty) }))
            }
            _ => None,
        }
    }

    /// Whether `left op right`, where `left` has type `ty`, is a signed result that the type cannot hold.
    pub(crate) fn overflows(&self, op: BinaryOp, left: u64, right: u64, ty: Type) -> bool {
        if !self.is_signed(ty) {
            return false;
        }
        let left = self.exact(left, ty);
        let right = self.exact(right, ty);
        let result = match op {
            BinaryOp::Add => left + right,
            BinaryOp::Sub => left - right,
            BinaryOp::Mul => left * right,
            BinaryOp::Div if right != 0 => left / right,
            _ => return false,
        };
        !self.holds(ty, result)
    }

    fn fold_integers(&self, op: BinaryOp, a: u64, b: u64, ty: Type) -> Option<u64> {
        let (exact_a, exact_b) = (self.exact(a, ty), self.exact(b, ty));
        let count = b % u64::from(8 * self.size_of(ty));
        let value = match op {
            BinaryOp::Add => a.wrapping_add(b),
            BinaryOp::Sub => a.wrapping_sub(b),
            BinaryOp::Mul => a.wrapping_mul(b),
            BinaryOp::Div => exact_a.checked_div(exact_b)? as u64,
            BinaryOp::Rem => exact_a.checked_rem(exact_b)? as u64,
            BinaryOp::And => a & b,
            BinaryOp::Or => a | b,
            BinaryOp::Xor => a ^ b,
            BinaryOp::Shl => a << count,
            BinaryOp::Shr => (exact_a >> count) as u64,
            BinaryOp::PointerAdd => a.wrapping_add(b.wrapping_mul(self.stride(ty).into())),
            BinaryOp::PointerSub => a.wrapping_sub(b.wrapping_mul(self.stride(ty).into())),
            BinaryOp::PointerDiff => {
                let bytes = self.wrap(a.wrapping_sub(b), self.ptrdiff_t()) as i64;
                return bytes.checked_div(self.stride(ty).into()).map(|distance| distance as u64);
            }
            _ => return compare(op, exact_a, exact_b),
        };
        Some(self.wrap(value, ty))
    }
}

fn compare<T: PartialOrd>(op: BinaryOp, a: T, b: T) -> Option<u64> {
    Some(u64::from(match op {
        BinaryOp::Eq => a == b,
        BinaryOp::Ne => a != b,
        BinaryOp::Lt => a < b,
        BinaryOp::Le => a <= b,
        BinaryOp::Gt => a > b,
        BinaryOp::Ge => a >= b,
        _ => return None,
    }))
}
