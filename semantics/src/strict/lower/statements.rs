//! Statements, scopes and initialisers.

use tandem_frontend::typed::{ExprId, InitItem, InitializerId, LocalId, StmtId, StmtKind, Switch};
use tandem_frontend::types::{Length, TypeKind};
use tandem_midend::sources::Loc;

use super::expressions::Fate;
use super::places::Place;
use super::{AT_ONCE, Breakable, Lowering, MEMORY};
use crate::block_memory::Access;
use crate::strict::code::{self, Label, Op, Operand, Scope};
use crate::strict::int128::{HALF, Operation};
use crate::value::{Scalar, Value};

impl Lowering<'_> {
    /// The locals of a function's outermost block end with the call.
    pub(super) fn body(&mut self, body: StmtId, end: tandem_frontend::Loc) {
        let end = self.linked.loc(end);
        match self.unit.stmts[body].kind {
            StmtKind::Block(list) => list.as_slice(&self.unit.stmt_lists).iter().for_each(|&id| self.statement(id)),
            _ => self.statement(body),
        }
        self.run_cleanups(0);
        self.emit(Op::Return(None), end);
    }

    /// Flattens a block. Its objects end at `loc` if control reaches its end.
    pub(super) fn scoped<T>(&mut self, loc: Loc, body: impl FnOnce(&mut Self) -> T) -> T {
        let (parent, scope, cleanups) = (self.scope, self.function.scopes.len(), self.cleanups.len());
        self.function.scopes.push(Scope { parent, end: 0, locals: Vec::new() });
        self.scope = scope as u32;
        let result = body(self);
        self.run_cleanups(cleanups);
        self.cleanups.truncate(cleanups);
        self.function.scopes[scope].end = self.function.scopes.len() as u32;
        let after = self.new_label();
        if !self.function.scopes[scope].locals.is_empty() {
            self.jump(after, loc);
        }
        self.scope = parent;
        self.place_label(after);
        result
    }

    /// Runs the cleanups after the first so many, the last first.
    fn run_cleanups(&mut self, kept: usize) {
        (kept..self.cleanups.len()).rev().for_each(|index| self.effect(self.cleanups[index].1));
    }

    fn effect(&mut self, id: ExprId) {
        self.full(self.loc(id), |this| this.evaluate(id, Fate::Discarded));
    }

    fn test(&mut self, condition: ExprId, when: bool, target: Label) {
        let (loc, ty) = (self.loc(condition), self.scalar(condition));
        let value = self.full(loc, |this| this.value(condition));
        self.emit(Op::Branch { ty, value, when, target }, loc);
    }

    pub(super) fn declare(&mut self, local: LocalId) -> u32 {
        let slot = self.slot(local);
        self.function.scopes[self.scope as usize].locals.push(slot);
        slot
    }

    fn loop_body(&mut self, body: StmtId, exit: Label, next: Option<Label>) {
        self.breakables.push(Breakable { exit, next, cleanups: self.cleanups.len() });
        self.statement(body);
        self.breakables.pop();
        next.into_iter().for_each(|next| self.place_label(next));
    }

    pub(super) fn statement(&mut self, id: StmtId) {
        let (kind, loc) = (self.unit.stmts[id].kind, self.linked.loc(self.unit.stmts[id].loc));
        use StmtKind::*;
        self.effects.jumps |= matches!(kind, Label(_) | Goto(_) | ComputedGoto(_) | Break | Continue | Return(_));
        match kind {
            Expr(expr) => self.effect(expr),
            Block(list) => {
                let end = self.linked.loc(self.unit.block_ends.get(&id).copied().unwrap_or(self.unit.stmts[id].loc));
                self.scoped(end, |this| list.as_slice(&this.unit.stmt_lists).iter().for_each(|&id| this.statement(id)));
            }
            Declare(local, initializer) => {
                let slot = self.declare(local);
                self.emit(Op::Forget(slot), loc);
                initializer.into_iter().for_each(|items| self.full(loc, |this| this.initialise(local, items, loc)));
            }
            Allocate(local, size) => {
                let (slot, size) = (self.declare(local), self.full(loc, |this| this.value(size)));
                let mut ty = self.unit.locals[local].ty;
                while let TypeKind::Array(element, length) = self.types.kind(ty) {
                    if let Length::Variable(length) = length {
                        let check = Op::RequireLength(self.slot(length));
                        self.emit(check, loc);
                    }
                    ty = element;
                }
                self.emit(Op::Allocate(slot, size), loc);
            }
            Cleanup(local, call) => self.cleanups.push((local, call)),
            If(condition, then, otherwise) => {
                let (second, end) = (self.new_label(), self.new_label());
                self.test(condition, false, second);
                self.statement(then);
                otherwise.into_iter().for_each(|_| self.jump(end, loc));
                self.place_label(second);
                otherwise.into_iter().for_each(|otherwise| self.statement(otherwise));
                self.place_label(end);
            }
            While { condition, step, body } => {
                let [start, next, exit] = [(); 3].map(|()| self.new_label());
                self.place_label(start);
                condition.into_iter().for_each(|condition| self.test(condition, false, exit));
                self.loop_body(body, exit, Some(next));
                step.into_iter().for_each(|step| self.effect(step));
                self.jump(start, loc);
                self.place_label(exit);
            }
            DoWhile(body, condition) => {
                let [start, next, exit] = [(); 3].map(|()| self.new_label());
                self.place_label(start);
                self.loop_body(body, exit, Some(next));
                self.test(condition, true, start);
                self.place_label(exit);
            }
            Switch(switch) => self.switch(&self.unit.switches[switch], loc),
            Case(label) | Label(label) => {
                let label = self.label(label);
                self.place_label(label);
            }
            Goto(label) => {
                let guarded = &self.unit.labels[label].guarded;
                self.run_cleanups(self.cleanups.iter().take_while(|cleanup| guarded.contains(&cleanup.0)).count());
                let label = self.label(label);
                self.jump(label, loc);
            }
            ComputedGoto(address) => {
                let address = self.full(loc, |this| this.value(address));
                self.emit(Op::ComputedGoto(self.scope, address), loc);
            }
            Break | Continue => {
                let target = |around: &Breakable| if let Break = kind { Some(around.exit) } else { around.next };
                let found = self.breakables.iter().rev().find_map(|around| Some((target(around)?, around.cleanups)));
                let (label, cleanups) = found.expect("the parser found the target");
                self.run_cleanups(cleanups);
                self.jump(label, loc);
            }
            Return(value) => self.full(loc, |this| {
                let value = value.map(|id| {
                    let value = this.value(id);
                    this.pack(id, value)
                });
                this.run_cleanups(0);
                this.emit(Op::Return(value), loc);
            }),
        }
    }

    fn switch(&mut self, switch: &Switch, loc: Loc) {
        let value = self.full(loc, |this| this.value(switch.value));
        let exit = self.new_label();
        let default = switch.default.map_or(exit, |label| self.label(label));
        let op = if self.is_int128(switch.value) {
            self.int128_switch(switch, value, default)
        } else {
            let cases = switch.cases.iter().map(|case| (case.low as i128, case.high as i128, self.label(case.label)));
            let cases = cases.collect();
            Op::Switch(Box::new(code::Switch { value, ty: self.scalar(switch.value), cases, default }))
        };
        self.emit(op, loc);
        self.loop_body(switch.body, exit, None);
        self.place_label(exit);
    }

    pub(super) fn initialise(&mut self, local: LocalId, initializer: InitializerId, loc: Loc) {
        let (items, ty) = (&self.unit.initializers[initializer][..], self.unit.locals[local].ty);
        let object = match self.local(local, loc) {
            Place::Memory((object, _)) => object,
            Place::Slot(slot) => {
                let value =
                    items.last().and_then(|item| item.value).map(|value| self.settled(|this| this.copied(value)));
                let value = value.unwrap_or_else(|| self.constant(Value::ZERO));
                self.emit(Op::Write(slot, value), loc);
                return;
            }
        };
        let is_whole = |part| self.types.plain(part) == self.types.plain(ty);
        if !matches!(items, [InitItem { value: Some(_), ty: part, .. }] if is_whole(*part)) {
            self.emit(Op::Zero((object, 0), self.types.size_of(ty)), loc);
        }
        // Where one item overrides another, the order of their stores is fixed.
        let overrides = |pair: &[InitItem]| {
            pair[1].offset < pair[0].offset + pair[0].bits.map_or(self.types.size_of(pair[0].ty), |_| 0)
        };
        if items.windows(2).any(overrides) {
            items.iter().for_each(|&item| self.settled(|this| this.item(object, item, loc)));
        } else {
            self.in_any_order(items.len(), false, loc, |this, index| this.item(object, items[index], loc));
        }
    }

    /// No other operand can reach the object yet, so its store need not wait.
    fn item(&mut self, object: Operand, InitItem { offset, ty, bits, value }: InitItem, loc: Loc) {
        let (to, size, loc) = ((object, offset), self.types.size_of(ty), value.map_or(loc, |value| self.loc(value)));
        let (from, align) = value.map(|value| self.source(value, bits.is_none())).unzip();
        let initialisation = |scalar| Access { bits, through_union: true, is_lenient: true, ..Access::plain(scalar) };
        let op = match (Scalar::of(self.types, ty), from) {
            (Some(scalar), _) => {
                let value = from.map_or_else(|| self.constant(Value::ZERO), |from| from.0);
                Op::Store(to, initialisation(scalar), value)
            }
            (None, _) if self.types.is_int128(ty) => {
                let value = from.map_or_else(|| self.int128_zero(), |from| from.0);
                Operation::Store(to, self.layout(ty, initialisation(HALF), 1), value).into()
            }
            (None, Some(from)) => {
                self.effects.reads |= MEMORY;
                self.emit(Op::Copy { to, from, size, aligns: [1, align.unwrap_or(1)], initialises: true }, loc);
                return;
            }
            (None, None) => Op::Zero(to, size),
        };
        self.emit_into(AT_ONCE, op, loc);
    }
}
