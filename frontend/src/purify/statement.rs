//! Statements, and what leaving a scope must do for variable-length arrays and cleanups.

use cranelift_entity::EntityList;
use rustc_hash::FxHashMap;

use super::builder::Builder;
use super::condition::Condition;
use crate::clight::{BinaryOp, Block, Builtin, Case, Destination, ExprId, ExprKind, LabelId, Stmt, StmtKind, Switch};
use crate::source::Loc;
use crate::typed::{self, StmtKind as Typed};
use crate::types::Type;

/// What `Alloca` aligns to.
const STACK_ALIGN: u32 = 16;

/// Something to do on leaving the scope of a local.
#[derive(Clone, Copy)]
pub(super) struct Guard {
    local: typed::LocalId,
    action: Action,
}

#[derive(Clone, Copy)]
enum Action {
    RestoreStack(ExprId),
    Evaluate(typed::ExprId),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Construct {
    Loop,
    Switch,
    /// The condition or step of a loop: inside it for Clight, but outside it for a statement expression's jumps.
    LoopHeader,
}

/// A construct around the current statement that `break` or `continue` may concern.
pub(super) struct JumpTarget {
    construct: Construct,
    /// The guards outside it.
    guards: usize,
    is_used: bool,
    /// For jumps from the header of an inner loop.
    break_label: Option<LabelId>,
    continue_label: Option<LabelId>,
}

impl Builder<'_, '_> {
    pub(super) fn statements(&mut self, list: EntityList<typed::StmtId>) {
        for &statement in list.as_slice(&self.source.stmt_lists) {
            self.statement(statement);
        }
    }

    pub(super) fn statement(&mut self, id: typed::StmtId) {
        let typed::Stmt { kind, loc } = self.source.stmts[id];
        match kind {
            Typed::Expr(expr) => self.effects(expr),
            Typed::Block(list) => {
                let outer = self.guards.len();
                self.statements(list);
                self.leave_scope(outer, loc);
            }
            Typed::Declare(_, None) => {}
            Typed::Declare(local, Some(initializer)) => self.initialize(local, initializer, loc),
            Typed::Allocate(local, size) => self.allocate(local, size, loc),
            Typed::Cleanup(local, call) => self.guards.push(Guard { local, action: Action::Evaluate(call) }),
            Typed::If(condition, then, otherwise) => self.if_statement(condition, then, otherwise, loc),
            Typed::While { condition, step, body } => self.while_statement(condition, step, body, loc),
            Typed::DoWhile(body, condition) => self.do_statement(body, condition, loc),
            Typed::Switch(switch) => self.switch_statement(&self.source.switches[switch], loc),
            Typed::Case(label) | Typed::Label(label) => {
                let label = self.label(label);
                self.emit(StmtKind::Label(label), loc);
            }
            Typed::Goto(label) => {
                let kept = &self.source.labels[label].guarded;
                let common = self.guards.iter().zip(kept).take_while(|(guard, local)| guard.local == **local).count();
                self.run_guards(common, loc);
                let label = self.label(label);
                self.emit(StmtKind::Goto(label), loc);
            }
            Typed::ComputedGoto(address) => self.computed_goto(address, loc),
            Typed::Break => self.leave(false, loc),
            Typed::Continue => self.leave(true, loc),
            Typed::Return(value) => {
                let mut value = value.map(|value| self.value(value));
                if self.guards.iter().any(|guard| matches!(guard.action, Action::Evaluate(_))) {
                    value = value.map(|value| self.save(value));
                    self.run_guards(0, loc);
                }
                self.emit(StmtKind::Return(value), loc);
            }
        }
    }

    /// Runs the guards after the first `outer`, innermost first.
    fn run_guards(&mut self, outer: usize, loc: Loc) {
        for index in (outer..self.guards.len()).rev() {
            match self.guards[index].action {
                Action::Evaluate(call) => self.effects(call),
                Action::RestoreStack(saved) => {
                    self.emit(
                        StmtKind::Builtin { result: None, builtin: Builtin::StackRestore, args: vec![saved] },
                        loc,
                    );
                }
            }
        }
    }

    pub(super) fn leave_scope(&mut self, outer: usize, loc: Loc) {
        self.run_guards(outer, loc);
        self.guards.truncate(outer);
    }

    fn stack_builtin(&mut self, builtin: Builtin, args: Vec<ExprId>, loc: Loc) -> ExprId {
        let temp = self.function.temps.push(Type::VOID_POINTER);
        self.emit(StmtKind::Builtin { result: Some(Destination::Temp(temp)), builtin, args }, loc);
        self.node(ExprKind::Temp(temp), Type::VOID_POINTER, loc)
    }

    fn allocate(&mut self, local: typed::LocalId, size: typed::ExprId, loc: Loc) {
        let saved = self.stack_builtin(Builtin::StackSave, Vec::new(), loc);
        self.guards.push(Guard { local, action: Action::RestoreStack(saved) });
        let (size_t, align) = (self.unit.types.size_t(), self.source.locals[local].align);
        let slack = u64::from(if align > STACK_ALIGN { align - 1 } else { 0 });
        let (size, extra) = (self.value(size), self.int(slack, size_t, loc));
        let size = self.binary(BinaryOp::Add, size, extra, size_t, loc);
        let mut address = self.stack_builtin(Builtin::Alloca, vec![size], loc);
        if slack != 0 {
            let (number, mask) =
                (self.cast(address, size_t, loc), self.int(self.unit.types.wrap(!slack, size_t), size_t, loc));
            let raised = self.binary(BinaryOp::Add, number, extra, size_t, loc);
            let aligned = self.binary(BinaryOp::And, raised, mask, size_t, loc);
            address = self.cast(aligned, Type::VOID_POINTER, loc);
        }
        let pointer = ExprKind::Local(self.local(local));
        let pointer = self.node(pointer, Type::VOID_POINTER, loc);
        self.set(pointer, address, loc);
    }

    /// Whether a jump from outside could reach a label in the statement. Its own `switch`es account for their cases.
    fn can_be_entered(&self, id: typed::StmtId, counts_cases: bool) -> bool {
        let inner = |id| self.can_be_entered(id, counts_cases);
        match self.source.stmts[id].kind {
            Typed::Label(_) => true,
            Typed::Case(_) => counts_cases,
            Typed::Block(list) => list.as_slice(&self.source.stmt_lists).iter().copied().any(inner),
            Typed::If(_, then, otherwise) => inner(then) || otherwise.is_some_and(inner),
            Typed::While { body, .. } | Typed::DoWhile(body, _) => inner(body),
            Typed::Switch(switch) => self.can_be_entered(self.source.switches[switch].body, false),
            _ => false,
        }
    }

    fn if_statement(
        &mut self,
        condition: typed::ExprId,
        then: typed::StmtId,
        otherwise: Option<typed::StmtId>,
        loc: Loc,
    ) {
        let run = |this: &mut Self, chosen: Option<typed::StmtId>| chosen.into_iter().for_each(|id| this.statement(id));
        let condition = self.condition(condition);
        if let Condition::Known(truth) = condition {
            let (live, dead) = if truth { (Some(then), otherwise) } else { (otherwise, Some(then)) };
            if !dead.is_some_and(|dead| self.can_be_entered(dead, true)) {
                return run(self, live);
            }
        }
        let [(then, ()), (otherwise, ())] =
            [Some(then), otherwise].map(|chosen| self.capture(|this| run(this, chosen)));
        self.branch(condition, then, otherwise, loc);
    }

    /// Runs `build` inside a construct.
    fn within(&mut self, construct: Construct, build: impl FnOnce(&mut Self)) -> JumpTarget {
        let guards = self.guards.len();
        self.jump_targets.push(JumpTarget {
            construct,
            guards,
            is_used: false,
            break_label: None,
            continue_label: None,
        });
        build(self);
        self.jump_targets.pop().expect("constructs nest")
    }

    fn place_label(&mut self, label: Option<LabelId>, loc: Loc) {
        self.block.extend(label.map(|label| Stmt { kind: StmtKind::Label(label), loc }));
    }

    /// `break` or `continue`.
    fn leave(&mut self, continues: bool, loc: Loc) {
        let is_target =
            |it: &JumpTarget| it.construct == Construct::Loop || it.construct == Construct::Switch && !continues;
        let index = self.jump_targets.iter().rposition(is_target).expect("the parser found the target");
        self.run_guards(self.jump_targets[index].guards, loc);
        self.jump_targets[index].is_used = true;
        if self.jump_targets[index..].iter().all(|target| target.construct != Construct::LoopHeader) {
            return self.emit(if continues { StmtKind::Continue } else { StmtKind::Break }, loc);
        }
        let new = self.new_label();
        let JumpTarget { break_label, continue_label, .. } = &mut self.jump_targets[index];
        let label = *if continues { continue_label } else { break_label }.get_or_insert(new);
        self.emit(StmtKind::Goto(label), loc);
    }

    /// Leaves the loop unless `condition` holds.
    fn loop_test(&mut self, condition: typed::ExprId) {
        let loc = self.source.exprs[condition].loc;
        self.within(Construct::LoopHeader, |this| match this.condition(condition) {
            Condition::Known(true) => {}
            Condition::Known(false) => this.emit(StmtKind::Break, loc),
            condition => this.branch(condition, Block::new(), vec![Stmt { kind: StmtKind::Break, loc }], loc),
        });
    }

    fn loop_body(&mut self, body: typed::StmtId, loc: Loc) -> JumpTarget {
        let target = self.within(Construct::Loop, |this| this.statement(body));
        self.place_label(target.continue_label, loc);
        target
    }

    fn while_statement(
        &mut self,
        condition: Option<typed::ExprId>,
        step: Option<typed::ExprId>,
        body: typed::StmtId,
        loc: Loc,
    ) {
        let (test, ()) = self.capture(|this| condition.into_iter().for_each(|condition| this.loop_test(condition)));
        if matches!(test[..], [Stmt { kind: StmtKind::Break, .. }]) && !self.can_be_entered(body, true) {
            return;
        }
        let (body, target) = self.capture(|this| {
            this.block = test;
            this.loop_body(body, loc)
        });
        let (step, _) = self.capture(|this| {
            this.within(Construct::LoopHeader, |this| step.into_iter().for_each(|step| this.effects(step)))
        });
        self.emit(StmtKind::Loop { body, step }, loc);
        self.place_label(target.break_label, loc);
    }

    fn do_statement(&mut self, body: typed::StmtId, condition: typed::ExprId, loc: Loc) {
        let (body, target) = self.capture(|this| this.loop_body(body, loc));
        let (step, ()) = self.capture(|this| this.loop_test(condition));
        if !target.is_used && matches!(step[..], [Stmt { kind: StmtKind::Break, .. }]) {
            return self.block.extend(body);
        }
        self.emit(StmtKind::Loop { body, step }, loc);
        self.place_label(target.break_label, loc);
    }

    fn switch_statement(&mut self, switch: &typed::Switch, loc: Loc) {
        let source = self.source;
        let is_by_index = self.is_int128(switch.value);
        let value = if is_by_index { self.case_index(switch, loc) } else { self.value(switch.value) };
        let items = match &source.stmts[switch.body].kind {
            Typed::Block(list) => list.as_slice(&source.stmt_lists),
            _ => std::slice::from_ref(&switch.body),
        };
        // A case inside another statement gets an arm that only jumps to it. Those arms come first.
        let direct_label =
            |&item: &typed::StmtId| if let Typed::Case(label) = source.stmts[item].kind { Some(label) } else { None };
        let mut arm_of: FxHashMap<typed::LabelId, u32> =
            items.iter().filter_map(direct_label).map(|label| (label, 0)).collect();
        let mut arms = Vec::new();
        for label in switch.cases.iter().map(|case| case.label).chain(switch.default) {
            arm_of.entry(label).or_insert_with(|| {
                arms.push(vec![Stmt { kind: StmtKind::Goto(self.label(label)), loc }]);
                arms.len() as u32 - 1
            });
        }
        let outer = self.guards.len();
        let (last, target) = self.capture(|this| {
            this.within(Construct::Switch, |this| {
                for item in items {
                    let Some(label) = direct_label(item) else {
                        this.statement(*item);
                        continue;
                    };
                    if !this.block.is_empty() {
                        arms.push(std::mem::take(&mut this.block));
                    }
                    arm_of.insert(label, arms.len() as u32);
                }
                this.leave_scope(outer, loc);
            })
        });
        arms.push(last);
        let case = |(index, case): (u64, &typed::Case)| {
            let (low, high) = if is_by_index { (index, index) } else { (case.low as u64, case.high as u64) };
            Case { low, high, arm: arm_of[&case.label] }
        };
        let cases = (0..).zip(&switch.cases).map(case).collect();
        let default = switch.default.map(|label| arm_of[&label]);
        self.emit(StmtKind::Switch(Box::new(Switch { value, cases, default, arms })), loc);
        self.place_label(target.break_label, loc);
    }

    /// The first `goto *` of a function is a `switch` over the labels' numbers, and the others jump to it.
    fn computed_goto(&mut self, address: typed::ExprId, loc: Loc) {
        let (address, size_t) = (self.value(address), self.unit.types.size_t());
        let number = self.cast(address, size_t, loc);
        if let Some((label, temp)) = self.dispatcher {
            self.emit(StmtKind::Set(temp, number), loc);
            return self.emit(StmtKind::Goto(label), loc);
        }
        let (label, temp) = (self.new_label(), self.function.temps.push(size_t));
        self.dispatcher = Some((label, temp));
        self.emit(StmtKind::Set(temp, number), loc);
        self.emit(StmtKind::Label(label), loc);
        let (count, value) = (self.address_labels.len() as u32, self.node(ExprKind::Temp(temp), size_t, loc));
        let trap = StmtKind::Builtin { result: None, builtin: Builtin::Trap, args: Vec::new() };
        let jumps = self.address_labels.iter().map(|&label| StmtKind::Goto(self.label(label)));
        let arms = jumps.chain([trap]).map(|kind| vec![Stmt { kind, loc }]).collect();
        let cases = (0..count).map(|arm| Case { low: u64::from(arm) + 1, high: u64::from(arm) + 1, arm }).collect();
        self.emit(StmtKind::Switch(Box::new(Switch { value, cases, default: Some(count), arms })), loc);
    }
}
