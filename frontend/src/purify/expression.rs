//! Expressions, for their value or only for their effects.

use cranelift_entity::EntityList;

use super::builder::Builder;
use crate::clight::{BinaryOp, Builtin, Destination, Expr, ExprId, ExprKind, StmtKind};
use crate::source::Loc;
use crate::typed::{self, Effects, ExprKind as Typed};
use crate::types::Type;

impl Builder<'_, '_> {
    /// Emits the effects of an expression that is not `void`, and gives a pure one for its value. That must be used,
    /// or protected, before anything else has an effect.
    pub(super) fn value(&mut self, id: typed::ExprId) -> ExprId {
        let typed::Expr { kind, ty, loc, .. } = self.source.exprs[id];
        match kind {
            Typed::Call(..) | Typed::Builtin(..) | Typed::Unreachable => {
                let result = self.fresh(ty, loc);
                self.invoke(id, Some(result));
                result
            }
            _ if self.is_int128(id) => self.int128_object(id),
            Typed::Cast(operand) if self.is_int128(operand) => self.convert_from_int128(operand, ty, loc),
            Typed::Binary(op, left, right) if self.is_int128(left) => self.int128_comparison(op, left, right, loc),
            Typed::Int(value) => self.int(value, ty, loc),
            Typed::Float(value) => self.node(ExprKind::Float(value), ty, loc),
            Typed::Load(place) if self.unit.types.is_array(ty) => {
                let array = self.place(place);
                self.retype(array, ty)
            }
            Typed::Load(place) => {
                let place = self.place(place);
                self.load(place)
            }
            Typed::Local(_) | Typed::Global(_) | Typed::Deref(_) | Typed::Member(..) | Typed::Literal(..) => {
                let place = self.place(id);
                self.load(place)
            }
            Typed::Old => self.load(self.old.expect("`Old` is inside a `Modify`")),
            Typed::AddressOf(place) => {
                let place = self.locate(place);
                self.address_of(place, ty, loc)
            }
            Typed::Unary(op, operand) => {
                let operand = self.value(operand);
                self.unary(op, operand, ty, loc)
            }
            Typed::Binary(op, left, right) => self.operation(op, left, right, ty, loc),
            Typed::Cast(operand) | Typed::Expect(operand, _) => {
                let operand = self.value(operand);
                self.cast(operand, ty, loc)
            }
            Typed::Complex(real, imaginary) => self.complex([real, imaginary], ty, loc),
            Typed::And(..) | Typed::Or(..) => self.choose(id, ty, loc, |this, holds| this.int(holds.into(), ty, loc)),
            Typed::Conditional(condition, then, otherwise) => {
                self.choose(condition, ty, loc, |this, holds| this.value(if holds { then } else { otherwise }))
            }
            Typed::Comma(first, second) => {
                self.effects(first);
                self.value(second)
            }
            Typed::Assign(target, value) => {
                let (place, value) = self.assignment(target, value);
                self.store_and_keep(place, value, loc)
            }
            Typed::Modify { target, value, gives_old } => {
                let place = self.modified_place(target, value);
                if !gives_old {
                    let new = self.with_old(place, value);
                    return self.store_and_keep(place, new, loc);
                }
                let old = self.load(place);
                let old = self.save(old);
                let new = self.with_old(old, value);
                self.store(place, new, loc);
                old
            }
            Typed::Statements(statements, last) => {
                let outer = self.guards.len();
                self.statements(statements);
                let mut value = self.value(last.expect("a statement expression with a value ends in it"));
                if self.guards.len() > outer {
                    value = self.save(value);
                }
                self.leave_scope(outer, loc);
                value
            }
        }
    }

    /// Emits the effects of an expression whose value is not wanted.
    pub(super) fn effects(&mut self, id: typed::ExprId) {
        let typed::Expr { kind, ty, loc, effects, .. } = self.source.exprs[id];
        match kind {
            _ if effects == Effects::NONE => {}
            Typed::Int(_) | Typed::Float(_) | Typed::Local(_) | Typed::Global(_) | Typed::Old => {}
            Typed::Load(_) | Typed::Assign(..) | Typed::Modify { .. } if self.is_int128(id) => _ = self.halves(id),
            Typed::Load(_) => _ = self.value(id),
            Typed::Literal(..) => _ = self.locate(id),
            Typed::Deref(a)
            | Typed::Member(a, _)
            | Typed::AddressOf(a)
            | Typed::Unary(_, a)
            | Typed::Cast(a)
            | Typed::Expect(a, _) => {
                self.effects(a);
            }
            Typed::Binary(_, first, second) | Typed::Complex(first, second) | Typed::Comma(first, second) => {
                self.effects(first);
                self.effects(second);
            }
            Typed::And(condition, then) => self.effects_if(condition, Some(then), None, loc),
            Typed::Or(condition, otherwise) => self.effects_if(condition, None, Some(otherwise), loc),
            Typed::Conditional(condition, then, otherwise) => {
                self.effects_if(condition, Some(then), Some(otherwise), loc)
            }
            Typed::Assign(target, value) => {
                let (place, value) = self.assignment(target, value);
                self.store(place, value, loc);
            }
            Typed::Modify { target, value, .. } => {
                let place = self.modified_place(target, value);
                let new = self.with_old(place, value);
                self.store(place, new, loc);
            }
            Typed::Call(..) | Typed::Builtin(..) | Typed::Unreachable => {
                let needs_result =
                    self.unit.types.is_aggregate(ty) || matches!(kind, Typed::Builtin(Builtin::VaArg, _));
                let result = needs_result.then(|| self.fresh(ty, loc));
                self.invoke(id, result);
            }
            Typed::Statements(statements, last) => {
                let outer = self.guards.len();
                self.statements(statements);
                last.into_iter().for_each(|last| self.effects(last));
                self.leave_scope(outer, loc);
            }
        }
    }

    fn operation(&mut self, op: BinaryOp, left: typed::ExprId, right: typed::ExprId, ty: Type, loc: Loc) -> ExprId {
        let (mut a, mut b);
        if self.is_old(left) {
            // In `x += f()`, gcc reads `x` after the call, and programs rely on it.
            b = self.right_operand(right);
            a = self.value(left);
        } else {
            a = self.value(left);
            a = self.protect(a, self.source.exprs[right].effects);
            b = self.right_operand(right);
        }
        let count_size = self.unit.types.size_of(self.source.exprs[right].ty);
        match op {
            BinaryOp::Shl | BinaryOp::Shr if count_size != 4 => b = self.cast(b, Type::INT, loc),
            BinaryOp::PointerAdd | BinaryOp::PointerSub | BinaryOp::PointerDiff => {
                a = self.retype(a, self.source.exprs[left].ty);
                if count_size != self.unit.types.target.pointer_size() {
                    b = self.cast(b, self.unit.types.ptrdiff_t(), loc);
                }
            }
            _ => {}
        }
        self.binary(op, a, b, ty, loc)
    }

    /// Beside a narrower left operand, a 128-bit one is a count, of which only the low bits matter.
    pub(super) fn right_operand(&mut self, id: typed::ExprId) -> ExprId {
        if self.is_int128(id) { self.halves(id).low } else { self.value(id) }
    }

    pub(super) fn is_old(&self, id: typed::ExprId) -> bool {
        match self.source.exprs[id].kind {
            Typed::Cast(operand) => self.is_old(operand),
            kind => matches!(kind, Typed::Old),
        }
    }

    fn complex(&mut self, parts: [typed::ExprId; 2], ty: Type, loc: Loc) -> ExprId {
        let result = self.fresh(ty, loc);
        for (index, part) in (0..).zip(parts) {
            let (member, value) = (self.unit.types.member(ty, index), self.value(part));
            let field = self.field(result, member.offset, None, member.ty, loc);
            self.set(field, value, loc);
        }
        result
    }

    /// Both sides of an assignment, ready for the store.
    fn assignment(&mut self, target: typed::ExprId, value: typed::ExprId) -> (ExprId, ExprId) {
        let (place, effects) = (self.place(target), self.source.exprs[value].effects);
        (self.map_pointer(place, |this, pointer| this.protect(pointer, effects)), self.value(value))
    }

    /// The target of a `Modify`, with its address worked out only once.
    fn modified_place(&mut self, target: typed::ExprId, value: typed::ExprId) -> ExprId {
        let (place, effects) = (self.place(target), self.source.exprs[value].effects);
        self.map_pointer(place, |this, pointer| match this.expr(pointer).kind {
            ExprKind::Local(_) => this.protect(pointer, effects),
            _ => this.save(pointer),
        })
    }

    fn with_old(&mut self, old: ExprId, value: typed::ExprId) -> ExprId {
        let outer = self.old.replace(old);
        let value = self.value(value);
        self.old = outer;
        value
    }

    /// Stores `value`, and gives what `place` then holds without another access to memory.
    fn store_and_keep(&mut self, place: ExprId, value: ExprId, loc: Loc) -> ExprId {
        let Expr { kind, ty, .. } = self.expr(place);
        if self.unit.types.is_aggregate(ty) || matches!(kind, ExprKind::Local(_)) && !ty.is_volatile() {
            let place = self.map_pointer(place, Self::save);
            self.store(place, value, loc);
            return place;
        }
        let value = self.save(value);
        self.store(place, value, loc);
        match kind {
            ExprKind::Field { bits: Some(bits), .. } => self.truncate(value, bits.width, self.unit.types.plain(ty)),
            _ => value,
        }
    }

    pub(super) fn destination(&self, result: ExprId) -> Destination {
        match self.expr(result).kind {
            ExprKind::Temp(temp) => Destination::Temp(temp),
            ExprKind::Local(local) => Destination::Local(local),
            other => unreachable!("{other:?} cannot receive a result"),
        }
    }

    /// Emits a call or a builtin. `result` is a temporary or a local that nothing else can reach.
    pub(super) fn invoke(&mut self, id: typed::ExprId, result: Option<ExprId>) {
        let typed::Expr { kind, loc, .. } = self.source.exprs[id];
        let result = result.map(|result| self.destination(result));
        let statement = match kind {
            Typed::Call(callee, args) if self.source.is_setjmp(callee, args) => {
                let mut args = self.operands(None, args);
                args.truncate(1);
                StmtKind::Builtin { result, builtin: Builtin::SetJmp, args }
            }
            Typed::Call(callee, args) => {
                let mut args = self.operands(Some(callee), args);
                let pointer = args.remove(0);
                StmtKind::Call { result, callee: self.retype(pointer, self.source.exprs[callee].ty), args }
            }
            Typed::Builtin(builtin @ (Builtin::VaStart | Builtin::VaArg), args) => {
                let args = args.as_slice(&self.source.expr_lists).iter().map(|&list| self.place(list)).collect();
                StmtKind::Builtin { result, builtin, args }
            }
            Typed::Builtin(builtin, args) => StmtKind::Builtin { result, builtin, args: self.operands(None, args) },
            _ => StmtKind::Builtin { result, builtin: Builtin::Trap, args: Vec::new() },
        };
        self.emit(statement, loc);
    }

    /// The values of `first` and `rest`, each safe from the effects of those after it.
    fn operands(&mut self, first: Option<typed::ExprId>, rest: EntityList<typed::ExprId>) -> Vec<ExprId> {
        let source = self.source;
        let all = first.iter().chain(rest.as_slice(&source.expr_lists));
        let last_effect = all.clone().zip(0..).filter(|&(&id, _)| source.exprs[id].effects != Effects::NONE).last();
        let effects = all.clone().fold(Effects::NONE, |effects, &id| effects | source.exprs[id].effects);
        let values = all.zip(0..).map(|(&id, index): (_, usize)| {
            let value = self.value(id);
            if last_effect.is_some_and(|(_, last)| index < last) { self.protect(value, effects) } else { value }
        });
        values.collect()
    }
}
