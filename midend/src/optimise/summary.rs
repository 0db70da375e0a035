//! What one look at the whole program tells about each function and each global.

use cranelift_entity::{PrimaryMap, SecondaryMap};

use super::host_functions::{Replacement, replacement};
use crate::cminor::{Address, Builtin, Callee, ExprId, ExprKind, FuncId, Function, GlobalId, Program, StmtKind, walk};
use crate::ops::Binary;

pub struct Summary {
    pub(super) functions: PrimaryMap<FuncId, Facts>,
    pub(super) own_size: usize,
    /// The globals whose address is used for more than loading and storing, so that any pointer may hold it.
    pub(super) escapes: SecondaryMap<GlobalId, bool>,
}

#[derive(Clone, Default)]
pub(super) struct Facts {
    /// Roughly the number of instructions.
    pub size: usize,
    pub has_loop: bool,
    pub callers: Vec<FuncId>,
    /// It, or something that it calls, has a stack block.
    pub uses_stack: bool,
    /// It, or something that it calls, touches memory or the world.
    pub has_effects: bool,
    /// It, or something that it calls, may write memory.
    pub writes: bool,
    pub replacement: Option<Replacement>,
}

impl Summary {
    pub(super) fn of(program: &Program) -> Self {
        let mut summary = Self {
            functions: program.functions.keys().map(|_| Facts::default()).collect(),
            own_size: 0,
            escapes: SecondaryMap::with_capacity(program.globals.len()),
        };
        program.globals.iter().for_each(|(id, global)| summary.escapes[id] = global.pointed_to);
        for (id, function) in &program.functions {
            summary.scan(id, function);
        }
        let mut work: Vec<FuncId> = program.functions.keys().collect();
        while let Some(callee) = work.pop() {
            let Facts { uses_stack, has_effects, writes, .. } = summary.functions[callee];
            for index in 0..summary.functions[callee].callers.len() {
                let id = summary.functions[callee].callers[index];
                let caller = &mut summary.functions[id];
                let before = (caller.uses_stack, caller.has_effects, caller.writes);
                let after = (before.0 | uses_stack, before.1 | has_effects, before.2 | writes);
                (caller.uses_stack, caller.has_effects, caller.writes) = after;
                work.extend((before != after).then_some(id));
            }
        }
        summary
    }

    fn scan(&mut self, id: FuncId, function: &Function) {
        // The global that each expression is an address in.
        let mut points_into = PrimaryMap::<ExprId, Option<GlobalId>>::with_capacity(function.exprs.len());
        let (mut size, mut reads, mut writes) = (0, false, false);
        let mut escape = |global: Option<GlobalId>| global.into_iter().for_each(|global| self.escapes[global] = true);
        for expr in function.exprs.values() {
            size += usize::from(matches!(expr.kind, ExprKind::Unary(..) | ExprKind::Binary(..) | ExprKind::Load(..)));
            let mut global = None;
            match expr.kind {
                ExprKind::Address(Address::Global(named)) => global = Some(named),
                ExprKind::Binary(Binary::Add, x, y) => {
                    global = points_into[x];
                    escape(points_into[y]);
                }
                ExprKind::Binary(_, x, y) => [x, y].into_iter().for_each(|operand| escape(points_into[operand])),
                ExprKind::Unary(_, x) => escape(points_into[x]),
                ExprKind::Load(access, _) => (reads, writes) = (true, writes | access.volatile),
                ExprKind::Const(_) | ExprKind::Var(_) | ExprKind::Address(Address::Stack(_)) => {}
            }
            points_into.push(global);
        }
        let mut uses_stack = function.stack_size > 0 || function.traits.moves_stack || function.traits.calls_setjmp;
        walk(&function.body, &mut |stmt| {
            let mut escaping = |exprs: &[ExprId]| exprs.iter().for_each(|&expr| escape(points_into[expr]));
            size += usize::from(!matches!(stmt.kind, StmtKind::Assign(..) | StmtKind::Block(_) | StmtKind::Label(_)));
            match &stmt.kind {
                StmtKind::Assign(_, value) | StmtKind::Return(Some(value)) => escaping(&[*value]),
                StmtKind::Loop(_) | StmtKind::Goto(_) => self.functions[id].has_loop = true,
                StmtKind::Store { value, .. } => {
                    writes = true;
                    escaping(&[*value]);
                }
                StmtKind::Builtin { builtin, args, .. } => {
                    writes = true;
                    escaping(if matches!(builtin, Builtin::Copy { .. } | Builtin::Zero { .. }) { &[] } else { args });
                }
                StmtKind::Call(call) => {
                    escaping(&call.args);
                    match call.callee {
                        Callee::Function(callee) => self.functions[callee].callers.push(id),
                        Callee::External(_) => writes = true,
                        Callee::Pointer(_) => (writes, uses_stack) = (true, true),
                    }
                }
                _ => {}
            }
        });
        self.own_size += if function.traits.library { 0 } else { size };
        let facts = &mut self.functions[id];
        (facts.size, facts.replacement) = (size, replacement(function));
        (facts.uses_stack, facts.has_effects, facts.writes) = match facts.replacement {
            Some(Replacement::Intrinsic(_)) => (uses_stack, false, false),
            Some(Replacement::Routine(routine)) => (uses_stack, true, routine.writes()),
            None => (uses_stack, reads || writes, writes),
        };
    }
}
