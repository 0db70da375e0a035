//! Conversions to and from 128-bit integers. Those with floating types are left to the library.

use super::arithmetic::TOP_BIT;
use super::{HALF, Halves};
use crate::clight::{BinaryOp, ExprId};
use crate::fold::Scalar;
use crate::purify::builder::Builder;
use crate::source::Loc;
use crate::typed;
use crate::types::{IntKind, Type};

impl Builder<'_, '_> {
    pub(super) fn convert_to_int128(&mut self, operand: typed::ExprId, to: Type, loc: Loc) -> Halves {
        if self.is_int128(operand) {
            return self.halves(operand);
        }
        let types = &self.source.types;
        let from = self.source.exprs[operand].ty;
        let value = self.value(operand);
        if let Some(Scalar::Int(bits)) = self.constant(value).map(|constant| types.fold_cast(constant, from, to)) {
            return self.constant_halves(bits, loc);
        }
        if types.is_float(from) {
            let name = if types.is_signed(to) { "__tandem_truncate128_signed" } else { "__tandem_truncate128" };
            let value = self.cast(value, Type::DOUBLE, loc);
            let result = self.call_library(name, &[(value, Type::DOUBLE)], Type::UNSIGNED_INT128, loc);
            return self.load_object(result, loc);
        }
        let low = self.cast(value, HALF, loc);
        let mut extended = self.extend_half(low, types.is_signed(from), loc);
        extended.is_sign_extended |= types.size_of(from) < types.size_of(HALF);
        extended
    }

    /// The value of a half that counts as signed or not.
    pub(super) fn extend_half(&mut self, low: ExprId, is_signed: bool, loc: Loc) -> Halves {
        let low = self.save(low);
        if !is_signed {
            let zero = self.int(0, HALF, loc);
            return self.pair(low, zero);
        }
        let sign = self.shift_half(BinaryOp::Shr, low, TOP_BIT, true, loc);
        Halves { is_sign_extended: true, ..self.pair(low, sign) }
    }

    /// `to` is a pointer or a real type of at most 64 bits.
    pub(in crate::purify) fn convert_from_int128(&mut self, operand: typed::ExprId, to: Type, loc: Loc) -> ExprId {
        let types = &self.source.types;
        let from = self.source.exprs[operand].ty;
        let value = self.halves(operand);
        if let Some(bits) = self.constant_of_halves(value) {
            return self.scalar(types.fold_cast(Scalar::Int(bits), from, to), to, loc);
        }
        if types.is_float(to) {
            let (name, result) = match (to == Type::FLOAT, types.is_signed(from)) {
                (true, false) => ("__tandem_float_of128", Type::FLOAT),
                (true, true) => ("__tandem_float_of128_signed", Type::FLOAT),
                (false, false) => ("__tandem_double_of128", Type::DOUBLE),
                (false, true) => ("__tandem_double_of128_signed", Type::DOUBLE),
            };
            return self.call_library(name, &[(value.low, HALF), (value.high, HALF)], result, loc);
        }
        let is_bool = types.int_kind(to) == Some(IntKind::Bool);
        let bits = if is_bool { self.on_halves(BinaryOp::Or, value.low, value.high, loc) } else { value.low };
        self.cast(bits, to, loc)
    }
}
