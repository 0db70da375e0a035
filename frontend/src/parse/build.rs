//! Making the nodes of typed C, from operands that have been checked.

use super::Parser;
use super::constant::Constant;
use crate::fold::Scalar;
use crate::limits;
use crate::names::Name;
use crate::source::Loc;
use crate::typed::{BinaryOp, Effects, Expr, ExprId, ExprKind, Local, LocalId};
use crate::types::{Length, Type, TypeKind};

impl Parser<'_> {
    #[inline]
    pub(super) fn ty(&self, id: ExprId) -> Type {
        self.exprs[id].ty
    }

    /// Adds a node, working out its depth and effects.
    #[inline]
    pub(super) fn node(&mut self, kind: ExprKind, ty: Type, loc: Loc) -> ExprId {
        use ExprKind::*;
        let join = |(depth, effects): (u32, Effects), id: &ExprId| {
            (depth.max(self.exprs[*id].depth), effects | self.exprs[*id].effects)
        };
        let below = |own: Effects, operands: &[ExprId]| operands.iter().fold((0, own), join);
        let (depth, effects) = match kind {
            Int(_) | Float(_) | Local(_) | Global(_) | Old => (0, Effects::NONE),
            Load(place) if self.ty(place).is_volatile() => below(Effects::MEMORY, &[place]),
            Deref(a) | Member(a, _) | Load(a) | AddressOf(a) | Unary(_, a) | Cast(a) | Expect(a, _) => {
                below(Effects::NONE, &[a])
            }
            Binary(_, a, b) | Complex(a, b) | And(a, b) | Or(a, b) | Comma(a, b) => below(Effects::NONE, &[a, b]),
            Conditional(a, b, c) => below(Effects::NONE, &[a, b, c]),
            Assign(target, value) | Modify { target, value, .. } => below(self.store_effects(target), &[target, value]),
            Literal(_, initializer) => self.initializers[initializer]
                .iter()
                .filter_map(|item| item.value.as_ref())
                .fold((0, Effects::LOCALS), join),
            Call(callee, args) => join(below(Effects::MEMORY, args.as_slice(&self.expr_lists)), &callee),
            Builtin(_, args) => below(Effects::MEMORY | Effects::LOCALS, args.as_slice(&self.expr_lists)),
            Unreachable => (0, Effects::MEMORY),
            Statements(..) => (self.deepest, Effects::MEMORY | Effects::LOCALS | Effects::STATEMENTS),
        };
        let depth = depth + 1;
        if depth > self.deepest {
            self.deepest = depth;
            if depth > limits::EXPRESSION_DEPTH {
                self.pp.cx.limit_passed(loc, limits::EXPRESSION_DEPTH, "operators inside one another");
            }
        }
        self.exprs.push(Expr { kind, ty, loc, depth, effects })
    }

    fn store_effects(&self, target: ExprId) -> Effects {
        if self.root_local(target).is_some() { Effects::LOCALS } else { Effects::MEMORY }
    }

    /// The local that an lvalue is, or is a member of.
    pub(super) fn root_local(&self, place: ExprId) -> Option<LocalId> {
        match self.exprs[place].kind {
            ExprKind::Local(local) | ExprKind::Literal(local, _) => Some(local),
            ExprKind::Member(base, _) => self.root_local(base),
            _ => None,
        }
    }

    /// A constant of at most 64 bits.
    pub(super) fn int(&mut self, value: u64, ty: Type, loc: Loc) -> ExprId {
        self.node(ExprKind::Int(value), ty, loc)
    }

    pub(super) fn scalar(&mut self, value: Scalar, ty: Type, loc: Loc) -> ExprId {
        match value {
            Scalar::Int(value) if self.types.is_int128(ty) => self.int128_constant(value, ty, loc),
            Scalar::Int(value) => self.int(value as u64, ty, loc),
            Scalar::Float(value) => self.node(ExprKind::Float(value), ty, loc),
        }
    }

    /// The zero of a real or pointer type.
    pub(super) fn zero(&mut self, ty: Type, loc: Loc) -> ExprId {
        self.scalar(if self.types.is_float(ty) { Scalar::Float(0.0) } else { Scalar::Int(0) }, ty, loc)
    }

    /// An expression of type `void` that does nothing.
    pub(super) fn nothing(&mut self, loc: Loc) -> ExprId {
        let zero = self.int(0, Type::INT, loc);
        self.node(ExprKind::Cast(zero), Type::VOID, loc)
    }

    pub(super) fn local(&mut self, local: LocalId, loc: Loc) -> ExprId {
        self.node(ExprKind::Local(local), self.locals[local].ty, loc)
    }

    pub(super) fn unnamed_local(&mut self, ty: Type, loc: Loc) -> LocalId {
        let align = self.types.align_of(ty).max(self.types.natural_align_of(ty));
        self.locals.push(Local {
            name: Name::EMPTY,
            ty,
            align,
            address_taken: false,
            is_register: false,
            at_least: 0,
            loc,
        })
    }

    pub(super) fn set_local(&mut self, local: LocalId, value: ExprId) -> ExprId {
        let loc = self.exprs[value].loc;
        let target = self.local(local, loc);
        self.node(ExprKind::Assign(target, value), self.ty(value), loc)
    }

    /// An expression for the value of `value` that can be used many times once `setup` has run.
    pub(super) fn share(&mut self, value: ExprId, setup: &mut Vec<ExprId>) -> ExprId {
        let Expr { ty, loc, effects, .. } = self.exprs[value];
        match (effects == Effects::NONE).then(|| self.evaluate(value, self.in_static_initializer)).flatten() {
            Some(Constant::Scalar(scalar)) => self.scalar(scalar, ty, loc),
            Some(Constant::Address(..)) if self.in_static_initializer => value,
            _ => {
                let local = self.unnamed_local(ty, loc);
                setup.push(self.set_local(local, value));
                let place = self.local(local, loc);
                self.node(ExprKind::Load(place), ty, loc)
            }
        }
    }

    /// `setup…, value`
    pub(super) fn after(&mut self, setup: &[ExprId], value: ExprId) -> ExprId {
        let Expr { ty, loc, .. } = self.exprs[value];
        setup.iter().rev().fold(value, |rest, &first| self.node(ExprKind::Comma(first, rest), ty, loc))
    }

    /// The size of `ty`, which may be a variable-length array.
    pub(super) fn size_expression(&mut self, ty: Type, loc: Loc) -> ExprId {
        let size_t = self.types.size_t();
        let (element, length) = match self.types.kind(ty) {
            TypeKind::Array(element, Length::Variable(local)) => {
                let place = self.local(local, loc);
                (element, self.node(ExprKind::Load(place), size_t, loc))
            }
            TypeKind::Array(element, Length::Fixed(length)) if self.types.is_variable_length(element) => {
                (element, self.int(length.into(), size_t, loc))
            }
            _ => return self.int(self.types.size_of(ty).into(), size_t, loc),
        };
        let element_size = self.size_expression(element, loc);
        self.node(ExprKind::Binary(BinaryOp::Mul, length, element_size), size_t, loc)
    }
}
