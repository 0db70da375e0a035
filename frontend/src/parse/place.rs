//! Lvalues: making them with `*`, `.` and compound literals, taking their addresses, and assigning to them.

use smallvec::SmallVec;

use super::{Parsed, Parser};
use crate::diagnostic::Diagnostic;
use crate::names::Name;
use crate::source::Loc;
use crate::token::Token;
use crate::typed::{BinaryOp, Expr, ExprId, ExprKind, InitItem};
use crate::types::{Type, TypeKind};

/// The indices that lead to a member, through any anonymous members around it.
type MemberPath = SmallVec<[u32; 4]>;

impl Parser<'_> {
    pub(super) fn is_lvalue(&self, id: ExprId) -> bool {
        match self.exprs[id].kind {
            ExprKind::Local(_) | ExprKind::Global(_) | ExprKind::Deref(_) | ExprKind::Literal(..) => true,
            ExprKind::Member(base, _) => self.is_lvalue(base),
            _ => false,
        }
    }

    /// `*pointer`
    pub(super) fn dereference(&mut self, pointer: ExprId, loc: Loc) -> Parsed<ExprId> {
        let pointer = self.value(pointer)?;
        match self.types.pointee(self.ty(pointer)) {
            Some(pointee) => Ok(self.node(ExprKind::Deref(pointer), self.usable(pointee)?, loc)),
            None => self.fail(loc, format!("`{}` is not a pointer", self.show(self.ty(pointer)))),
        }
    }

    /// `&place`
    pub(super) fn address_of(&mut self, place: ExprId, loc: Loc) -> Parsed<ExprId> {
        if !self.is_lvalue(place) {
            return self.fail(loc, "this value is not an object, so it has no address");
        }
        if self.bit_width(place).is_some() {
            return self.fail(loc, "a bit-field has no address");
        }
        if self.is_in_register(place) {
            self.forbid(loc, "a `register` variable has no address");
        }
        let ty = self.types.pointer_to(self.ty(place));
        Ok(self.address_node(place, ty, loc))
    }

    /// Whether an lvalue is a `register` variable, or a member or an element of one.
    pub(super) fn is_in_register(&self, place: ExprId) -> bool {
        match self.exprs[place].kind {
            ExprKind::Local(local) => self.locals[local].is_register,
            ExprKind::Member(base, _) => self.is_in_register(base),
            ExprKind::Deref(pointer) => {
                let ExprKind::Binary(BinaryOp::PointerAdd, start, _) = self.exprs[pointer].kind else { return false };
                matches!(self.exprs[start].kind, ExprKind::AddressOf(array) if self.is_in_register(array))
            }
            _ => false,
        }
    }

    pub(super) fn address_node(&mut self, place: ExprId, ty: Type, loc: Loc) -> ExprId {
        if let Some(local) = self.root_local(place) {
            self.locals[local].address_taken = true;
        }
        self.node(ExprKind::AddressOf(place), ty, loc)
    }

    /// `base.name`
    pub(super) fn member(&mut self, base: ExprId, name: Token) -> Parsed<ExprId> {
        let path = self.member_path(self.ty(base), name)?;
        if self.ty(base).is_atomic() {
            self.undefined(name.loc, "6.5.2.3p5", "a member of an atomic object is accessed");
        }
        let member = path.into_iter().fold(base, |base, index| self.member_node(base, index, name.loc));
        self.usable(self.ty(member))?;
        Ok(member)
    }

    pub(super) fn member_node(&mut self, base: ExprId, index: u32, loc: Loc) -> ExprId {
        let outer = self.ty(base);
        let ty = self.types.member(outer, index).ty.qualified(outer.qualifiers());
        let is_object = self.is_lvalue(base) || self.types.is_array(ty);
        self.node(ExprKind::Member(base, index), if is_object { ty } else { self.types.plain(ty) }, loc)
    }

    pub(super) fn member_path(&mut self, ty: Type, name: Token) -> Parsed<MemberPath> {
        if let Some(path) = self.find_member(self.usable(ty)?, name.name) {
            return Ok(path);
        }
        let (shown, text) = (self.show(ty.unqualified()), self.text(name.name));
        let error = Diagnostic::error(name.loc, format!("`{shown}` has no member `{text}`"));
        let error = match self.types.record(ty) {
            Some(record) if record.is_complete => self.suggest(error, name.name, self.member_names(ty).into_iter()),
            Some(_) => error.with_help("the type is declared, but its definition has not been seen"),
            None if self.types.is_pointer(ty) => error.with_help("use `->` to reach a member through a pointer"),
            None => error,
        };
        self.fail_with(error)
    }

    fn find_member(&self, mut ty: Type, name: Name) -> Option<MemberPath> {
        let mut path = MemberPath::new();
        loop {
            let TypeKind::Record(id) = self.types.kind(ty) else { return None };
            let index = *self.member_indices.get(&(id, name))?;
            path.push(index);
            let member = self.types.member(ty, index);
            if member.name == name {
                return Some(path);
            }
            ty = member.ty;
        }
    }

    /// The object of a compound literal, set by the initialiser that comes next or else by `items`.
    pub(super) fn literal_object(&mut self, ty: Type, items: Option<Vec<InitItem>>, loc: Loc) -> Parsed<ExprId> {
        if self.function.is_none() && self.scopes.is_file_scope() || self.in_static_initializer {
            let id = self.new_global(".literal".into(), ty, loc);
            self.symbols.facts[id].is_compound_literal = true;
            self.symbols.facts[id].is_in_function = self.function.is_some();
            self.initialize_global(id, items)?;
            return Ok(self.node(ExprKind::Global(id), self.globals[id].ty, loc));
        }
        let (ty, items) = items.map_or_else(|| self.automatic_initializer(ty), |items| Ok((ty, items)))?;
        let kind = ExprKind::Literal(self.unnamed_local(ty, loc), self.initializers.push(items));
        Ok(self.node(kind, ty, loc))
    }

    fn require_modifiable(&mut self, target: ExprId, loc: Loc) -> Parsed<Type> {
        let Expr { kind, ty, .. } = self.exprs[target];
        let problem = if !self.is_lvalue(target) {
            "only an object can be assigned to, and this is a value".into()
        } else if self.types.is_array(ty) || !self.types.is_complete(ty) {
            format!("cannot assign to something of type `{}`", self.show(ty))
        } else if self.types.has_const_part(ty) {
            format!("cannot assign to something of type `{}`, which is read-only", self.show(ty))
        } else {
            return Ok(self.types.plain(ty));
        };
        let error = Diagnostic::error(loc, problem);
        self.fail_with(match kind {
            ExprKind::Local(local) => error.with_note(self.locals[local].loc, "it is declared here"),
            ExprKind::Global(global) => error.with_note(self.globals[global].loc, "it is declared here"),
            _ => error,
        })
    }

    /// `target = value`
    pub(super) fn assign(&mut self, target: ExprId, value: ExprId, loc: Loc) -> Parsed<ExprId> {
        let ty = self.require_modifiable(target, loc)?;
        let value = self.convert_as_if_assigned(value, ty, "assign")?;
        self.refuse_restrict_copy(target, value, loc);
        Ok(self.node(ExprKind::Assign(target, value), ty, loc))
    }

    /// Stores in `target` what `compute` makes of its value.
    pub(super) fn modify(
        &mut self,
        target: ExprId,
        gives_old: bool,
        loc: Loc,
        compute: impl FnOnce(&mut Self, ExprId) -> Parsed<ExprId>,
    ) -> Parsed<ExprId> {
        let ty = self.require_modifiable(target, loc)?;
        let mut old = self.node(ExprKind::Old, ty, loc);
        if self.bit_width(target).is_some() {
            old = self.convert(old, self.types.plain(self.promoted_type(target)));
        }
        let value = compute(self, old)?;
        let value = self.convert_as_if_assigned(value, ty, "assign")?;
        Ok(self.node(ExprKind::Modify { target, value, gives_old }, ty, loc))
    }
}
