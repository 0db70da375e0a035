//! Warnings about bits that are lost: by arithmetic on constants, by shifts, by implicit conversions of constants, and
//! by casts between pointers and integers of another size.
//!
//! The rules of the grammar call these, so the operations that tandem itself spells out get no warning.

use super::Parser;
use crate::diagnostic::Diagnostic;
use crate::fold::{Scalar, fits_with_either_sign};
use crate::source::Loc;
use crate::typed::{BinaryOp, Expr, ExprId, ExprKind, UnaryOp};
use crate::types::{IntKind, Type, TypeKind};
use crate::warnings::Warning;

impl Parser<'_> {
    /// Looks at the result of an operator that the program wrote.
    pub(super) fn check_operation(&mut self, id: ExprId) {
        use BinaryOp::{Add, Div, Mul, Rem, Shl, Shr, Sub};
        let Expr { kind, ty, .. } = self.exprs[id];
        if !self.pp.cx.gives_warnings() || !self.types.is_integer(ty) {
            return;
        }
        match kind {
            ExprKind::Binary(op @ (Shl | Shr), value, count) => _ = self.check_shift(id, op, value, count),
            ExprKind::Binary(Add | Sub | Mul | Div | Rem, left, right) => _ = self.check_overflow(id, &[right, left]),
            ExprKind::Unary(UnaryOp::Negate, operand) => _ = self.check_overflow(id, &[operand]),
            _ => {}
        }
    }

    fn check_overflow(&mut self, id: ExprId, operands: &[ExprId]) -> Option<()> {
        let Expr { ty, loc, .. } = self.exprs[id];
        let are_sound = self.types.is_signed(ty)
            && operands.iter().all(|&operand| self.known_value(operand).is_some_and(|known| !known.has_overflowed));
        if !are_sound {
            return None;
        }
        let result = self.known_value(id).filter(|known| known.has_overflowed)?.bits()?;
        let message = format!("this constant expression overflows `{}`, and gives {}", self.show(ty), result as i128);
        self.warn(Warning::Overflow, loc, message);
        Some(())
    }

    fn check_shift(&mut self, id: ExprId, op: BinaryOp, value: ExprId, count: ExprId) -> Option<()> {
        let Expr { ty, loc, .. } = self.exprs[id];
        let width = self.types.width(ty);
        let count_bits = self.known_value(count)?.bits()?;
        let count = self.types.number(count_bits, self.ty(count));
        if count < 0 {
            self.warn(Warning::ShiftCountNegative, loc, format!("this shifts by {count}, which is negative"));
        } else if count >= width.into() {
            let message = format!("this shifts by {count}, but `{}` has only {width} bits", self.show(ty));
            self.warn(Warning::ShiftCountOverflow, loc, message);
        } else if op == BinaryOp::Shl && self.types.is_signed(ty) {
            let number = self.known_value(value)?.bits()? as i128;
            // A positive number may reach the sign bit, as in `1 << 31`.
            let spare_bits = if number < 0 { number.leading_ones() - 1 } else { number.leading_zeros() };
            let needed = i128::BITS - spare_bits + count as u32;
            if needed > width {
                let message = format!("`{number} << {count}` needs {needed} bits, but `{}` has {width}", self.show(ty));
                let warning = Diagnostic::warning(Warning::ShiftOverflow, loc, message);
                self.pp.cx.report(warning.unknown_to_gcc_if(self.pp.options.warnings.has_wrapping));
            }
        }
        Some(())
    }

    /// Looks at the implicit conversion of `value` to `to`, or to a bit-field of that type with so many bits.
    pub(super) fn check_conversion(&mut self, value: ExprId, to: Type, field_width: Option<u8>) {
        if !self.pp.cx.gives_warnings() || self.types.int_kind(to).is_none_or(|kind| kind == IntKind::Bool) {
            return;
        }
        let Expr { ty: from, loc, .. } = self.exprs[value];
        let width = field_width.map_or(self.types.width(to), u32::from);
        let may_lose = self.types.is_float(from) || self.types.is_integer(from) && self.types.width(from) > width;
        if !may_lose {
            return;
        }
        let Some(known) = self.known_value(value).filter(|known| !known.has_overflowed) else { return };
        let is_signed = self.types.is_signed(to);
        let fits = match known.value {
            Scalar::Int(bits) => fits_with_either_sign(self.types.number(bits, from), width),
            Scalar::Float(number) => {
                let end = f64::from(width - u32::from(is_signed)).exp2();
                let start = if is_signed { -end } else { 0.0 };
                (start..end).contains(&number.trunc())
            }
        };
        // To gcc this is only a change of sign, but `long n = 3000000000` was written for a `long` that holds it.
        let turns_long_negative = match known.value {
            Scalar::Int(bits) if fits && is_signed && field_width.is_none() && self.is_narrow_long(to) => {
                !self.types.holds(to, self.types.number(bits, from))
            }
            _ => false,
        };
        if fits && !turns_long_negative {
            return;
        }

        let destination = match field_width {
            Some(width) => format!("a bit-field of width {width}"),
            None => format!("`{}`", self.show(to.unqualified())),
        };
        let message = match known.value {
            Scalar::Float(number) => format!("{number:?} is outside the range of {destination}"),
            Scalar::Int(bits) => {
                let before = low_bits_as_text(bits, u128::BITS, self.types.is_signed(from));
                let after = low_bits_as_text(bits, width, is_signed);
                format!("{before} does not fit in {destination}, and becomes {after}")
            }
        };
        // A constant such as `LONG_MAX` is the library's, but the conversion is the program's.
        let place = self.pp.cx.sources.outside_system_macros(loc);
        let warning = Diagnostic::warning(Warning::Overflow, place, message).unknown_to_gcc_if(turns_long_negative);
        self.pp.cx.report_for_token(loc, Diagnostic { operations: self.operations(value), ..warning });
    }

    /// The places of a constant expression and of all its parts.
    fn operations(&self, constant: ExprId) -> Vec<Loc> {
        let mut places = Vec::new();
        let mut waiting = vec![constant];
        while let Some(id) = waiting.pop() {
            places.push(self.exprs[id].loc);
            match self.exprs[id].kind {
                ExprKind::Unary(_, a) | ExprKind::Cast(a) | ExprKind::Expect(a, _) => waiting.push(a),
                ExprKind::Binary(_, a, b) | ExprKind::Conditional(_, a, b) => waiting.extend([a, b]),
                _ => {}
            }
        }
        places
    }

    /// Looks at the cast of `value` to `to`, at `loc`.
    pub(super) fn check_cast(&mut self, value: ExprId, to: Type, loc: Loc) {
        if !self.pp.cx.gives_warnings() {
            return;
        }
        let from = self.ty(value);
        let pointer_width = self.types.width(Type::VOID_POINTER);
        let (kind, integer, width) = match (self.types.kind(from), self.types.kind(to)) {
            (TypeKind::Int(IntKind::Bool), _) | (_, TypeKind::Int(IntKind::Bool)) => return,
            (TypeKind::Pointer(_), TypeKind::Int(_)) => (Warning::PointerToIntCast, to, self.types.width(to)),
            (TypeKind::Int(_), TypeKind::Pointer(_)) if self.known_value(value).is_none() => {
                (Warning::IntToPointerCast, from, self.bit_width(value).map_or(self.types.width(from), u32::from))
            }
            _ => return,
        };
        if width == pointer_width {
            return;
        }
        let integer = format!("`{}` of {width} bits", self.show(integer.unqualified()));
        let pointer = format!("a pointer of {pointer_width} bits");
        let (message, is_long_in_gcc) = match kind {
            Warning::PointerToIntCast => (format!("this casts {pointer} to {integer}"), self.types.is_library_long(to)),
            _ => (format!("this casts {integer} to {pointer}"), self.has_library_long(value)),
        };
        let warning = Diagnostic::warning(kind, loc, message).with_help("cast through `uintptr_t`");
        self.pp.cx.report(warning.unknown_to_gcc_if(is_long_in_gcc));
    }
}

/// The number that the low `width` of these bits stand for.
fn low_bits_as_text(bits: u128, width: u32, is_signed: bool) -> String {
    let unused = u128::BITS - width;
    if is_signed { ((bits << unused) as i128 >> unused).to_string() } else { (bits << unused >> unused).to_string() }
}
