//! Conversions: of lvalues to values, between types, as if by assignment, and by casts.

use super::{Parsed, Parser};
use crate::diagnostic::Diagnostic;
use crate::fold::Scalar;
use crate::source::Loc;
use crate::typed::{Expr, ExprId, ExprKind, InitItem};
use crate::types::{IntKind, Qualifiers, Type, TypeKind};
use crate::warnings::Warning;

impl Parser<'_> {
    /// The pointer type that an array or function type decays to. Other types stay.
    pub(super) fn decayed(&mut self, ty: Type) -> Type {
        match self.types.kind(ty) {
            TypeKind::Array(element, _) => self.types.pointer_to(element.qualified(ty.qualifiers())),
            TypeKind::Function(_) => self.types.pointer_to(ty.unqualified()),
            _ => ty,
        }
    }

    /// Reads an lvalue, and lets an array or function decay.
    #[inline]
    pub(super) fn value(&mut self, id: ExprId) -> Parsed<ExprId> {
        match self.exprs[id].kind {
            ExprKind::Local(_)
            | ExprKind::Global(_)
            | ExprKind::Deref(_)
            | ExprKind::Member(..)
            | ExprKind::Literal(..) => self.read(id),
            _ => Ok(id),
        }
    }

    fn read(&mut self, id: ExprId) -> Parsed<ExprId> {
        let Expr { ty, loc, .. } = self.exprs[id];
        match self.types.kind(ty) {
            TypeKind::Array(..) | TypeKind::Function(_) => {
                if self.is_in_register(id) {
                    self.forbid(loc, "a `register` array has no address, so it cannot be used as a pointer");
                }
                Ok(self.decay(id))
            }
            TypeKind::Void => {
                let address = self.address_node(id, Type::VOID_POINTER, loc);
                Ok(self.node(ExprKind::Cast(address), Type::VOID, loc))
            }
            TypeKind::Record(record) if !self.types.records[record].is_complete => {
                self.fail(loc, format!("a value of the incomplete type `{}` cannot be used", self.show(ty)))
            }
            TypeKind::Enum(enumeration) if !self.types.enums[enumeration].is_complete => {
                self.forbid_and_fail(
                    loc,
                    format!("a value of the incomplete type `{}` cannot be used", self.show(ty)),
                )?;
                Ok(self.node(ExprKind::Load(id), self.types.plain(ty), loc))
            }
            _ if self.is_lvalue(id) => Ok(self.node(ExprKind::Load(id), self.types.plain(ty), loc)),
            _ => Ok(id),
        }
    }

    /// The pointer that an array or a function stands for.
    pub(super) fn decay(&mut self, id: ExprId) -> ExprId {
        let Expr { ty, loc, .. } = self.exprs[id];
        if self.pp.options.strict && self.is_in_register(id) {
            self.undefined_in_iso_c(loc, "6.3.2.1p3", "a `register` array is converted to a pointer");
        }
        let pointer = self.decayed(ty);
        self.address_node(id, pointer, loc)
    }

    /// The promoted value of `id`, which `what` says must be an integer.
    pub(super) fn integer_value(&mut self, id: ExprId, what: &str) -> Parsed<ExprId> {
        let value = self.value(id)?;
        let Expr { ty, loc, .. } = self.exprs[value];
        if !self.types.is_integer(ty) {
            return self.fail(loc, format!("{what} must be an integer, not `{}`", self.show(ty)));
        }
        Ok(self.promote(value))
    }

    /// The value of `id` as something to compare with zero: a pointer, or a real number of at most 64 bits.
    pub(super) fn truth_value(&mut self, id: ExprId) -> Parsed<ExprId> {
        let value = self.value(id)?;
        let Expr { ty, loc, .. } = self.exprs[value];
        match self.types.kind(ty) {
            _ if self.types.is_int128(ty) => Ok(self.convert(value, Type::BOOL)),
            TypeKind::Int(_) | TypeKind::Enum(_) | TypeKind::Float(_) | TypeKind::Pointer(_) => Ok(value),
            TypeKind::Complex(_) => Ok(self.convert(value, Type::BOOL)),
            _ => self.fail(loc, format!("a condition must be a number or a pointer, not `{}`", self.show(ty))),
        }
    }

    /// The width of the bit-field that `id` is, or has its value from.
    pub(super) fn bit_width(&self, id: ExprId) -> Option<u8> {
        match self.exprs[id].kind {
            ExprKind::Member(base, index) => self.types.member(self.ty(base), index).bits.map(|bits| bits.width),
            ExprKind::Load(place) | ExprKind::Assign(place, _) | ExprKind::Modify { target: place, .. } => {
                self.bit_width(place)
            }
            ExprKind::Comma(_, last) | ExprKind::Statements(_, Some(last)) => self.bit_width(last),
            _ => None,
        }
    }

    /// For the operand of `typeof` or the initialiser of `auto`: no object can be declared with a bit-field's type.
    pub(super) fn refuse_type_of_bit_field(&mut self, id: ExprId) {
        if self.is_lvalue(id) && self.bit_width(id).is_some() {
            self.forbid(self.exprs[id].loc, "the type of a bit-field cannot be taken");
        }
    }

    /// The type that the integer promotions give a value.
    pub(super) fn promoted_type(&self, value: ExprId) -> Type {
        let ty = self.ty(value);
        match self.types.promoted(ty) {
            promoted if promoted == Type::INT || !self.types.is_integer(ty) => promoted,
            promoted => match self.bit_width(value) {
                Some(..32) => Type::INT,
                Some(32) => {
                    if self.types.is_signed(ty) {
                        Type::INT
                    } else {
                        Type::UNSIGNED
                    }
                }
                _ => promoted,
            },
        }
    }

    pub(super) fn promote(&mut self, value: ExprId) -> ExprId {
        self.convert(value, self.promoted_type(value))
    }

    /// Converts a value to a type that it can be converted to.
    #[inline]
    pub(super) fn convert(&mut self, value: ExprId, to: Type) -> ExprId {
        if self.ty(value) == to { value } else { self.change_type(value, to) }
    }

    fn change_type(&mut self, value: ExprId, to: Type) -> ExprId {
        let Expr { kind, ty: from, loc, .. } = self.exprs[value];
        let to = self.types.plain(to);
        match (kind, self.types.kind(from), self.types.kind(to)) {
            _ if from == to => value,
            (_, _, TypeKind::Void) => self.node(ExprKind::Cast(value), to, loc),
            (_, _, TypeKind::Record(_)) => value,
            (_, TypeKind::Complex(_), _) | (_, _, TypeKind::Complex(_)) => self.convert_complex(value, to),
            (ExprKind::Int(bits), ..) if !self.types.is_int128(to) => {
                let constant = Scalar::of(bits, self.types.is_signed(from));
                self.scalar(self.types.fold_cast(constant, from, to), to, loc)
            }
            _ => self.node(ExprKind::Cast(value), to, loc),
        }
    }

    /// C17 6.5.16.1, with warnings for the mixing of pointers and integers that old C allowed. `verb` says what the
    /// conversion is for.
    pub(super) fn convert_as_if_assigned(&mut self, id: ExprId, to: Type, verb: &str) -> Parsed<ExprId> {
        let value = self.value(id)?;
        let value = self.in_form_for(value, to)?;
        let Expr { ty: from, loc, .. } = self.exprs[value];
        let to = self.types.plain(self.usable(to)?);
        if from == to && !self.types.is_void(to) {
            return Ok(value);
        }
        self.refuse_incomplete_enum(to, loc)?;
        let doubt = match (self.types.kind(from), self.types.kind(to)) {
            (TypeKind::Pointer(source), TypeKind::Pointer(target)) => self.pointer_doubt(source, target),
            (TypeKind::Int(_) | TypeKind::Enum(_), TypeKind::Pointer(_)) => (!self.is_null_pointer_constant(value))
                .then_some((Warning::IntConversion, "makes a pointer from an integer")),
            (TypeKind::Pointer(_), TypeKind::Int(IntKind::Bool)) => None,
            (TypeKind::Pointer(_), TypeKind::Int(_) | TypeKind::Enum(_)) => {
                Some((Warning::IntConversion, "makes an integer from a pointer"))
            }
            (TypeKind::Record(a), TypeKind::Record(b)) if a == b => None,
            _ if self.types.is_arithmetic(from) && self.types.is_arithmetic(to) => None,
            _ => {
                let (from, to) = (self.show(from), self.show(to));
                let message = match verb {
                    "initialise" => format!("cannot initialise `{to}` with `{from}`"),
                    "assign" => format!("cannot assign `{from}` to `{to}`"),
                    _ => format!("cannot {verb} `{from}` as `{to}`"),
                };
                return self.fail(loc, message);
            }
        };
        if let Some((kind, doubt)) = doubt {
            self.undefined_in_iso_c(loc, "6.5.16.1p1", &format!("this conversion {doubt}"));
            let message = format!("converting `{}` to `{}` {doubt}", self.show(from), self.show(to));
            let warning = Diagnostic::warning(kind, loc, message);
            self.pp.cx.report(warning.unknown_to_gcc_if(self.gcc_accepts_conversion(from, to)));
        }
        Ok(self.convert(value, to))
    }

    fn refuse_incomplete_enum(&mut self, ty: Type, loc: Loc) -> Parsed<()> {
        if self.types.is_integer(ty) && !self.types.is_complete(ty) {
            self.forbid_and_fail(loc, format!("nothing converts to the incomplete type `{}`", self.show(ty)))?;
        }
        Ok(())
    }

    /// Whether gcc is silent about a conversion between pointers that is questionable here: from `const void *` to a
    /// function's, or between those to `long` and to a type such as `time_t`, which is `long` there.
    fn gcc_accepts_conversion(&self, from: Type, to: Type) -> bool {
        let (Some(source), Some(target)) = (self.types.pointee(from), self.types.pointee(to)) else { return false };
        let is_long_there = |ty| self.is_long(ty) || self.types.is_library_long(ty);
        self.types.is_void(source) && self.types.is_function(target)
            || is_long_there(source) && is_long_there(target) && self.is_long(source) != self.is_long(target)
    }

    /// What is questionable about treating a pointer to `source` as a pointer to `target`.
    fn pointer_doubt(&self, source: Type, target: Type) -> Option<(Warning, &'static str)> {
        let rank = |ty| self.types.int_kind(ty).map(IntKind::to_unsigned);
        let is_alike =
            self.types.compatible_unqualified(source, target) || rank(source).is_some() && rank(source) == rank(target);
        let is_related = self.types.is_void(source)
            || self.types.is_void(target)
            || is_alike && source.is_atomic() == target.is_atomic();
        if !is_related {
            return Some((Warning::IncompatiblePointerTypes, "mixes incompatible pointer types"));
        }
        let kind =
            if self.types.is_array(source) { Warning::DiscardedArrayQualifiers } else { Warning::DiscardedQualifiers };
        let loses = |qualifier| source.qualifiers().contains(qualifier) && !target.qualifiers().contains(qualifier);
        [Qualifiers::CONST, Qualifiers::VOLATILE, Qualifiers::RESTRICT]
            .into_iter()
            .any(loses)
            .then_some((kind, "discards a qualifier"))
    }

    /// `(to) id`
    pub(super) fn cast(&mut self, id: ExprId, to: Type, loc: Loc) -> Parsed<ExprId> {
        let value = self.value(id)?;
        let (from, to) = (self.ty(value), self.types.plain(to));
        self.refuse_incomplete_enum(to, loc)?;
        let is_word = |ty| self.types.is_integer(ty) || self.types.is_pointer(ty);
        let is_allowed = self.types.is_void(to)
            || is_word(from) && is_word(to)
            || self.types.is_arithmetic(from) && self.types.is_arithmetic(to)
            || self.types.record(to).is_some() && self.types.compatible_unqualified(from, to);
        if !is_allowed {
            let member = self.union_member_for(to, |this, member| this.types.compatible_unqualified(from, member));
            return match member {
                Some(member) => {
                    self.undefined_in_iso_c(loc, "6.5.4p2", "this is a cast to a union");
                    self.union_value(to, member, value)
                }
                None => self.fail(loc, format!("cannot cast `{}` to `{}`", self.show(from), self.show(to))),
            };
        }
        // The result of a cast promotes by its type, not by the width of a bit-field.
        if from == to && self.bit_width(value).is_some() {
            return Ok(self.node(ExprKind::Cast(value), to, loc));
        }
        Ok(self.convert(value, to))
    }

    /// The type of the first member of the union `ty` that `suits`.
    pub(super) fn union_member_for(&self, ty: Type, suits: impl Fn(&Self, Type) -> bool) -> Option<Type> {
        let members = &self.types.record(ty).filter(|record| record.is_union)?.members;
        members.iter().find(|member| member.bits.is_none() && suits(self, member.ty)).map(|member| member.ty)
    }

    /// A value of a union type whose member of type `member` is `value`.
    pub(super) fn union_value(&mut self, union: Type, member: Type, value: ExprId) -> Parsed<ExprId> {
        let loc = self.exprs[value].loc;
        let items = vec![InitItem { offset: 0, ty: member, bits: None, value: Some(self.convert(value, member)) }];
        let literal = self.literal_object(union, Some(items), loc)?;
        self.value(literal)
    }
}
