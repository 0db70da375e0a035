//! The types of the arithmetic, comparison and conditional operators.

use super::{Parsed, Parser};
use crate::source::Loc;
use crate::typed::{BinaryOp, Effects, Expr, ExprId, ExprKind, UnaryOp};
use crate::types::{Type, TypeKind};
use crate::warnings::Warning;

impl Parser<'_> {
    /// `-operand`, `~operand` or `!operand`; without an operator, `+operand`.
    pub(super) fn unary(&mut self, op: Option<UnaryOp>, operand: ExprId, loc: Loc) -> Parsed<ExprId> {
        if op == Some(UnaryOp::Not) {
            let operand = self.truth_value(operand)?;
            return Ok(self.node(ExprKind::Unary(UnaryOp::Not, operand), Type::INT, loc));
        }
        let operand = self.value(operand)?;
        let ty = self.ty(operand);
        if !self.types.is_arithmetic(ty) || op == Some(UnaryOp::Complement) && self.types.is_float(ty) {
            return self.fail(loc, format!("this operator cannot take `{}`", self.show(ty)));
        }
        if let (Some(op), true) = (op, self.types.is_complex(ty)) {
            return self.complex_unary(op, operand, loc);
        }
        let operand = self.promote(operand);
        Ok(op.map_or(operand, |op| self.node(ExprKind::Unary(op, operand), self.ty(operand), loc)))
    }

    /// `left op right`, where `op` is not one of the pointer operators: those are chosen here.
    pub(super) fn binary(&mut self, op: BinaryOp, left: ExprId, right: ExprId, loc: Loc) -> Parsed<ExprId> {
        use BinaryOp::*;
        use TypeKind::{Enum, Int, Pointer};
        let (mut left, mut right) = (self.value(left)?, self.value(right)?);
        if op.is_comparison() {
            left = self.in_form_for(left, self.ty(right))?;
            right = self.in_form_for(right, self.ty(left))?;
        }
        let (a, b) = (self.ty(left), self.ty(right));
        let are_integers = self.types.is_integer(a) && self.types.is_integer(b);
        let takes_floats = op.is_comparison() || matches!(op, Add | Sub | Mul | Div);
        match (self.types.kind(a), op, self.types.kind(b)) {
            (_, Shl | Shr, _) if are_integers => {
                let (left, right) = (self.promote(left), self.promote(right));
                Ok(self.node(ExprKind::Binary(op, left, right), self.ty(left), loc))
            }
            _ if are_integers || takes_floats && self.types.is_real(a) && self.types.is_real(b) => {
                let ty = self.common_type(left, right);
                let kind = ExprKind::Binary(op, self.convert(left, ty), self.convert(right, ty));
                Ok(self.node(kind, if op.is_comparison() { Type::INT } else { ty }, loc))
            }
            (Pointer(_), Add, Int(_) | Enum(_)) => self.pointer_offset(PointerAdd, left, right, loc),
            (Int(_) | Enum(_), Add, Pointer(_)) => {
                // The pointer becomes the first operand, so the effects of the integer are taken out to stay first.
                let mut setup = Vec::new();
                let has_effects = |id: ExprId| self.exprs[id].effects != Effects::NONE;
                let count = if has_effects(left) || has_effects(right) { self.share(left, &mut setup) } else { left };
                let sum = self.pointer_offset(PointerAdd, right, count, loc)?;
                Ok(self.after(&setup, sum))
            }
            (Pointer(_), Sub, Int(_) | Enum(_)) => self.pointer_offset(PointerSub, left, right, loc),
            (Pointer(first), Sub, Pointer(second)) if self.types.compatible_unqualified(first, second) => {
                if self.lacks_layout(second) && !self.lacks_layout(first) {
                    self.forbid(
                        loc,
                        format!("cannot step over elements of the incomplete type `{}`", self.show(second)),
                    );
                }
                self.pointer_difference(left, right, first, loc)
            }
            (Pointer(_), _, Pointer(_) | Int(_) | Enum(_)) | (Int(_) | Enum(_), _, Pointer(_))
                if op.is_comparison() =>
            {
                if !matches!(op, Eq | Ne) {
                    self.warn_of_ordering_with_void(left, right, loc);
                }
                let ty = self.common_pointer(left, right, loc);
                let kind = ExprKind::Binary(op, self.convert(left, ty), self.convert(right, ty));
                Ok(self.node(kind, Type::INT, loc))
            }
            (_, Add | Sub | Mul | Div | Eq | Ne, _) if self.types.is_arithmetic(a) && self.types.is_arithmetic(b) => {
                self.complex_binary(op, left, right, loc)
            }
            _ => self.fail(loc, format!("this operator cannot take `{}` and `{}`", self.show(a), self.show(b))),
        }
    }

    /// The usual arithmetic conversions.
    pub(super) fn common_type(&mut self, left: ExprId, right: ExprId) -> Type {
        let (a, b) = (self.promoted_type(left), self.promoted_type(right));
        match (self.types.kind(a), self.types.kind(b)) {
            _ if a == b => a,
            (TypeKind::Complex(_), _) | (_, TypeKind::Complex(_)) => {
                let part = self.types.common_real(self.part_type(a), self.part_type(b));
                self.types.intern(TypeKind::Complex(part))
            }
            _ => self.types.common_real(a, b),
        }
    }

    /// A pointer to `void` can be tested for equality with any other, but ordered only against its own kind.
    fn warn_of_ordering_with_void(&mut self, left: ExprId, right: ExprId, loc: Loc) {
        let types = [left, right].map(|operand| self.ty(operand));
        let [Some(first), Some(second)] = types.map(|ty| self.types.pointee(ty)) else { return };
        if self.types.is_void(first) != self.types.is_void(second) {
            self.warn(
                Warning::Unnamed,
                loc,
                format!("this operator mixes `{}` and `{}`", self.show(types[0]), self.show(types[1])),
            );
        }
    }

    /// The type in which two pointers, or a pointer and an integer, are compared or chosen between.
    fn common_pointer(&mut self, left: ExprId, right: ExprId, loc: Loc) -> Type {
        let (a, b) = (self.ty(left), self.ty(right));
        let fallback = match (self.types.pointee(a), self.types.pointee(b)) {
            _ if a == b => return a,
            (Some(_), _) if self.is_null_pointer_constant(right) => return a,
            (_, Some(_)) if self.is_null_pointer_constant(left) => return b,
            (Some(first), Some(second)) => {
                let qualifiers = first.qualifiers() | second.qualifiers();
                if self.types.is_void(first) || self.types.is_void(second) {
                    return self.types.pointer_to(Type::VOID.qualified(qualifiers));
                }
                if self.types.compatible_unqualified(first, second) {
                    let pointee = self.types.composite(first, second);
                    return self.types.pointer_to(pointee.qualified(qualifiers));
                }
                Type::VOID_POINTER
            }
            (Some(_), None) => a,
            (None, _) => b,
        };
        self.warn(Warning::Unnamed, loc, format!("this operator mixes `{}` and `{}`", self.show(a), self.show(b)));
        fallback
    }

    /// Checks that arithmetic on pointers to `pointee` has a stride, and gives it if it is only known at run time.
    fn variable_stride(&mut self, pointee: Type, loc: Loc) -> Parsed<Option<ExprId>> {
        if self.lacks_layout(self.usable(pointee)?) {
            return self
                .fail(loc, format!("cannot step over elements of the incomplete type `{}`", self.show(pointee)));
        }
        Ok(self.types.is_variable_length(pointee).then(|| {
            let size = self.size_expression(pointee, loc);
            self.convert(size, self.types.ptrdiff_t())
        }))
    }

    fn pointer_offset(&mut self, op: BinaryOp, pointer: ExprId, count: ExprId, loc: Loc) -> Parsed<ExprId> {
        let (ty, count) = (self.ty(pointer), self.promote(count));
        let Some(stride) = self.variable_stride(self.types.pointee(ty).unwrap_or(ty), loc)? else {
            return Ok(self.node(ExprKind::Binary(op, pointer, count), ty, loc));
        };
        let count = self.convert(count, self.types.ptrdiff_t());
        let (bytes, start) =
            (self.binary(BinaryOp::Mul, count, stride, loc)?, self.convert(pointer, Type::CHAR_POINTER));
        let moved = self.node(ExprKind::Binary(op, start, bytes), Type::CHAR_POINTER, loc);
        Ok(self.convert(moved, ty))
    }

    fn pointer_difference(&mut self, left: ExprId, right: ExprId, pointee: Type, loc: Loc) -> Parsed<ExprId> {
        let ty = self.types.ptrdiff_t();
        if let Some(stride) = self.variable_stride(pointee, loc)? {
            let [left, right] = [left, right].map(|pointer| self.convert(pointer, Type::CHAR_POINTER));
            let bytes = self.node(ExprKind::Binary(BinaryOp::PointerDiff, left, right), ty, loc);
            return self.binary(BinaryOp::Div, bytes, stride, loc);
        }
        if self.types.size_of(pointee) == 0 {
            return self.fail(loc, format!("cannot subtract pointers to `{}`, whose size is zero", self.show(pointee)));
        }
        Ok(self.node(ExprKind::Binary(BinaryOp::PointerDiff, left, right), ty, loc))
    }

    /// `condition ? then : otherwise`
    pub(super) fn conditional(
        &mut self,
        condition: ExprId,
        then: ExprId,
        otherwise: ExprId,
        loc: Loc,
    ) -> Parsed<ExprId> {
        use TypeKind::{Enum, Int, Pointer, Record, Void};
        let (condition, then, otherwise) = (self.truth_value(condition)?, self.value(then)?, self.value(otherwise)?);
        let (a, b) = (self.ty(then), self.ty(otherwise));
        let ty = match (self.types.kind(a), self.types.kind(b)) {
            _ if self.types.is_arithmetic(a) && self.types.is_arithmetic(b) => self.common_type(then, otherwise),
            (Void, _) | (_, Void) => Type::VOID,
            (Record(first), Record(second)) if first == second => a,
            (Pointer(_), Pointer(_) | Int(_) | Enum(_)) | (Int(_) | Enum(_), Pointer(_)) => {
                self.common_pointer(then, otherwise, loc)
            }
            _ => {
                return self.fail(loc, format!("`?:` cannot choose between `{}` and `{}`", self.show(a), self.show(b)));
            }
        };
        let (then, otherwise) = (self.without_assumption(then), self.without_assumption(otherwise));
        let kind = ExprKind::Conditional(condition, self.convert(then, ty), self.convert(otherwise, ty));
        Ok(self.node(kind, ty, loc))
    }

    /// `claim ? (void)0 : __builtin_unreachable()` is how macros pass a hint to gcc, whose code then tests nothing.
    /// Programs in wide use have such claims that are false, so only the strict engine holds them to it.
    fn without_assumption(&mut self, alternative: ExprId) -> ExprId {
        let Expr { kind, loc, .. } = self.exprs[alternative];
        if !matches!(kind, ExprKind::Unreachable) || self.pp.options.strict || self.pp.options.is_for_version_1 {
            return alternative;
        }
        let nothing = self.int(0, Type::INT, loc);
        self.convert(nothing, Type::VOID)
    }
}
