//! The values of operands, for the warnings about constants.
//!
//! These are asked for at every operator, so each node is worked out at most once. Addresses are not followed.

use super::Parser;
use super::constant::Constant;
use crate::fold::Scalar;
use crate::typed::{BinaryOp, Expr, ExprId, ExprKind, UnaryOp};

/// The value of a constant expression.
#[derive(Clone, Copy)]
pub(super) struct Known {
    pub value: Scalar,
    /// Whether a signed operation in it overflowed. That has had its warning, and what follows from it gets none.
    pub has_overflowed: bool,
}

impl Known {
    fn exactly(value: Scalar) -> Self {
        Self { value, has_overflowed: false }
    }

    /// The bits of an integer.
    pub fn bits(self) -> Option<u128> {
        if let Scalar::Int(bits) = self.value { Some(bits) } else { None }
    }
}

impl Parser<'_> {
    pub(super) fn known_value(&mut self, id: ExprId) -> Option<Known> {
        use ExprKind::*;
        match self.exprs[id].kind {
            Int(bits) => Some(Known::exactly(Scalar::of(bits, self.types.is_signed(self.ty(id))))),
            Float(value) => Some(Known::exactly(Scalar::Float(value))),
            Load(place) if matches!(self.exprs[place].kind, Global(global) if self.globals[global].read_only) => {
                let Constant::Scalar(value) = self.evaluate(id, self.in_static_initializer)? else { return None };
                Some(Known::exactly(value))
            }
            Unary(..) | Binary(..) | Cast(_) | And(..) | Or(..) | Conditional(..) | Expect(..) => {
                if let Some(&known) = self.known_values.get(&id) {
                    return known;
                }
                let known = self.value_of_operator(id);
                self.known_values.insert(id, known);
                known
            }
            _ => None,
        }
    }

    /// Whether a condition is always true, or always false.
    pub(super) fn known_truth(&mut self, id: ExprId) -> Option<bool> {
        self.known_value(id).map(|known| known.value.is_true())
    }

    fn value_of_operator(&mut self, id: ExprId) -> Option<Known> {
        let Expr { kind, ty, .. } = self.exprs[id];
        let of_truth = |truth: bool| Some(Known::exactly(Scalar::Int(truth.into())));
        match kind {
            ExprKind::Unary(op, operand) => {
                let known = self.known_value(operand)?;
                let negated = known.bits().filter(|_| op == UnaryOp::Negate);
                let overflows = negated.is_some_and(|bits| self.types.overflows(BinaryOp::Sub, 0, bits, ty));
                let value = self.types.fold_unary(op, known.value, ty);
                Some(Known { value, has_overflowed: known.has_overflowed || overflows })
            }
            ExprKind::Binary(op, left, right) => self.value_of_binary(op, left, right),
            ExprKind::Cast(operand) if !self.types.is_void(ty) => {
                let known = self.known_value(operand)?;
                Some(Known { value: self.types.fold_cast(known.value, self.ty(operand), ty), ..known })
            }
            ExprKind::And(left, right) => of_truth(self.known_truth(left)? && self.known_truth(right)?),
            ExprKind::Or(left, right) => of_truth(self.known_truth(left)? || self.known_truth(right)?),
            ExprKind::Conditional(condition, then, otherwise) => {
                let chosen = if self.known_truth(condition)? { then } else { otherwise };
                self.known_value(chosen)
            }
            ExprKind::Expect(operand, _) => self.known_value(operand),
            _ => None,
        }
    }

    fn value_of_binary(&mut self, op: BinaryOp, left: ExprId, right: ExprId) -> Option<Known> {
        let ty = self.ty(left);
        let second = self.known_value(right)?;
        let first = self.known_value(left)?;
        let integers = first.bits().zip(second.bits());
        let is_shift = matches!(op, BinaryOp::Shl | BinaryOp::Shr);
        if is_shift && second.bits()? >= self.types.width(ty).into() {
            return None;
        }
        let overflows = integers.is_some_and(|(a, b)| self.types.overflows(op, a, b, ty));
        let has_overflowed = !op.is_comparison() && (first.has_overflowed || second.has_overflowed || overflows);
        Some(Known { value: self.types.fold_binary(op, first.value, second.value, ty)?, has_overflowed })
    }
}
