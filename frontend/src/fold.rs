//! Arithmetic on constants, with the total semantics of the engines: overflow wraps, shift counts are taken modulo
//! the width, and conversions from floating types saturate. Only integer division by zero has no value.

use crate::operators::{BinaryOp, UnaryOp};
use crate::types::{IntKind, Type, Types};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Scalar {
    /// An integer or a pointer, extended to 128 bits as its type's signedness says.
    Int(u128),
    Float(f64),
}

impl Scalar {
    /// The integer that an `ExprKind::Int` holds.
    pub fn of(value: u64, is_signed: bool) -> Self {
        Self::Int(if is_signed { value as i64 as u128 } else { value.into() })
    }

    pub fn is_true(self) -> bool {
        self != Self::Int(0) && self != Self::Float(0.0)
    }
}

/// Whether `number` is a value of the signed or of the unsigned type with `width` bits. Converting it to either may
/// change its sign, as `unsigned u = -1` means to, but loses no bits.
pub(crate) fn fits_with_either_sign(number: i128, width: u32) -> bool {
    width >= u128::BITS || number >> width == 0 || number >> (width - 1) == -1
}

impl Types {
    /// The bits in an object of a scalar type.
    pub(crate) fn width(&self, ty: Type) -> u32 {
        8 * self.size_of(ty)
    }

    /// The value of the integer or pointer type `ty` with the low bits of `value`.
    pub(crate) fn extend(&self, value: u128, ty: Type) -> u128 {
        let unused = 128 - 8 * self.size_of(ty).clamp(1, 16);
        if self.is_signed(ty) { ((value << unused) as i128 >> unused) as u128 } else { value << unused >> unused }
    }

    /// The same for a type of at most 64 bits, as an `ExprKind::Int` holds it.
    pub(crate) fn wrap(&self, value: u64, ty: Type) -> u64 {
        self.extend(value.into(), ty) as u64
    }

    /// The number that a constant of type `ty` stands for. One from 2¹²⁷ on, which is too large to count anything,
    /// gives the greatest `i128`.
    pub(crate) fn number(&self, value: u128, ty: Type) -> i128 {
        if self.is_signed(ty) { value as i128 } else { value.try_into().unwrap_or(i128::MAX) }
    }

    /// A key that orders the constants of type `ty` as their numbers.
    pub(crate) fn order_key(&self, value: u128, ty: Type) -> u128 {
        value ^ u128::from(self.is_signed(ty)) << 127
    }

    /// Whether `number` is a value of the integer type `ty`.
    pub(crate) fn holds(&self, ty: Type, number: i128) -> bool {
        self.number(self.extend(number as u128, ty), ty) == number
    }

    fn round(&self, value: f64, ty: Type) -> f64 {
        if self.size_of(ty) == 4 { (value as f32).into() } else { value }
    }

    pub(crate) fn fold_cast(&self, value: Scalar, from: Type, to: Type) -> Scalar {
        if self.int_kind(to) == Some(IntKind::Bool) {
            return Scalar::Int(value.is_true().into());
        }
        match value {
            Scalar::Int(value) if self.is_float(to) => Scalar::Float(match (self.is_signed(from), self.size_of(to)) {
                (true, 4) => (value as i128 as f32).into(),
                (false, 4) => (value as f32).into(),
                (true, _) => value as i128 as f64,
                (false, _) => value as f64,
            }),
            Scalar::Int(value) => Scalar::Int(self.extend(value, to)),
            Scalar::Float(value) if self.is_float(to) => Scalar::Float(self.round(value, to)),
            Scalar::Float(value) => Scalar::Int(match (self.is_signed(to), self.size_of(to)) {
                (true, 16) => value as i128 as u128,
                (false, 16) => value as u128,
                (true, 8) => value as i64 as u128,
                (false, 8) => (value as u64).into(),
                (false, 4) => (value as u32).into(),
                _ => self.extend(value as i32 as u128, to),
            }),
        }
    }

    pub(crate) fn fold_unary(&self, op: UnaryOp, value: Scalar, ty: Type) -> Scalar {
        match (op, value) {
            (UnaryOp::Not, _) => Scalar::Int((!value.is_true()).into()),
            (UnaryOp::Negate, Scalar::Int(value)) => Scalar::Int(self.extend(value.wrapping_neg(), ty)),
            (UnaryOp::Complement, Scalar::Int(value)) => Scalar::Int(self.extend(!value, ty)),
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
    pub(crate) fn overflows(&self, op: BinaryOp, left: u128, right: u128, ty: Type) -> bool {
        if !self.is_signed(ty) {
            return false;
        }
        let left = left as i128;
        let right = right as i128;
        let result = match op {
            BinaryOp::Add => left.checked_add(right),
            BinaryOp::Sub => left.checked_sub(right),
            BinaryOp::Mul => left.checked_mul(right),
            BinaryOp::Div | BinaryOp::Rem if right != 0 => left.checked_div(right),
            _ => return false,
        };
        !result.is_some_and(|result| self.holds(ty, result))
    }

    fn fold_integers(&self, op: BinaryOp, a: u128, b: u128, ty: Type) -> Option<u128> {
        let is_signed = self.is_signed(ty);
        let count = b as u32 % (8 * self.size_of(ty));
        let value = match op {
            BinaryOp::Add => a.wrapping_add(b),
            BinaryOp::Sub => a.wrapping_sub(b),
            BinaryOp::Mul => a.wrapping_mul(b),
            BinaryOp::Div | BinaryOp::Rem if b == 0 => return None,
            BinaryOp::Div if is_signed => (a as i128).wrapping_div(b as i128) as u128,
            BinaryOp::Rem if is_signed => (a as i128).wrapping_rem(b as i128) as u128,
            BinaryOp::Div => a / b,
            BinaryOp::Rem => a % b,
            BinaryOp::And => a & b,
            BinaryOp::Or => a | b,
            BinaryOp::Xor => a ^ b,
            BinaryOp::Shl => a << count,
            BinaryOp::Shr if is_signed => (a as i128 >> count) as u128,
            BinaryOp::Shr => a >> count,
            BinaryOp::PointerAdd => a.wrapping_add(b.wrapping_mul(self.stride(ty).into())),
            BinaryOp::PointerSub => a.wrapping_sub(b.wrapping_mul(self.stride(ty).into())),
            BinaryOp::PointerDiff => {
                let bytes = self.extend(a.wrapping_sub(b), self.ptrdiff_t()) as i128;
                return bytes.checked_div(self.stride(ty).into()).map(|distance| distance as u128);
            }
            _ => return compare(op, self.order_key(a, ty), self.order_key(b, ty)),
        };
        Some(self.extend(value, ty))
    }
}

fn compare<T: PartialOrd>(op: BinaryOp, a: T, b: T) -> Option<u128> {
    Some(u128::from(match op {
        BinaryOp::Eq => a == b,
        BinaryOp::Ne => a != b,
        BinaryOp::Lt => a < b,
        BinaryOp::Le => a <= b,
        BinaryOp::Gt => a > b,
        BinaryOp::Ge => a >= b,
        _ => return None,
    }))
}
