//! What one look at the whole program tells about each function and each global.

use cranelift_entity::{PrimaryMap, SecondaryMap};

use super::host_functions::{Replacement, replacement};
use crate::cminor::{Address, Builtin, Callee, ExprId, ExprKind, FuncId, Function, GlobalId, Program, StmtKind, walk};
use crate::ops::Binary;

pub struct Summary {
    pub functions: PrimaryMap<FuncId, Facts>,
    /// The sum of the sizes of the functions that are not the library's.
    pub own_size: usize,
    /// The globals whose address is used for more than loading and storing, so that any pointer may hold it.
    pub escapes: SecondaryMap<GlobalId, bool>,
}

/// What is known of one function.
#[derive(Clone, Default)]
pub struct Facts {
    /// Roughly the number of instructions.
    pub size: usize,
    pub has_loop: bool,
    /// The caller of each direct call.
    pub callers: Vec<FuncId>,
    pub effects: Effects,
    pub replacement: Option<Replacement>,
}

/// What a function, or something that it calls, may do.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Effects {
    /// Has a stack block, or moves the data stack pointer.
    pub uses_stack: bool,
    /// Reads or writes memory, or calls the world.
    pub touches_memory: bool,
    /// Writes memory, or does something that must keep its order as a write does.
    pub writes: bool,
}

impl Effects {
    fn union(self, other: Self) -> Self {
        Self {
            uses_stack: self.uses_stack | other.uses_stack,
            touches_memory: self.touches_memory | other.touches_memory,
            writes: self.writes | other.writes,
        }
    }
}

/// For each expression of a function, the global that it is an address in.
type Targets = PrimaryMap<ExprId, Option<GlobalId>>;

impl Summary {
    pub fn of(program: &Program) -> Self {
        let mut summary = Self {
            functions: program.functions.keys().map(|_| Facts::default()).collect(),
            own_size: 0,
            escapes: SecondaryMap::with_capacity(program.globals.len()),
        };
        program.globals.iter().for_each(|(id, global)| summary.escapes[id] = global.pointed_to);
        for (id, function) in &program.functions {
            summary.scan(id, function);
        }
        summary.pass_effects_to_callers();
        summary
    }

    fn pass_effects_to_callers(&mut self) {
        let mut work: Vec<FuncId> = self.functions.keys().collect();
        while let Some(callee) = work.pop() {
            for index in 0..self.functions[callee].callers.len() {
                let caller = self.functions[callee].callers[index];
                let effects = self.functions[caller].effects.union(self.functions[callee].effects);
                if effects != self.functions[caller].effects {
                    self.functions[caller].effects = effects;
                    work.push(caller);
                }
            }
        }
    }

    fn escape(&mut self, targets: &Targets, exprs: &[ExprId]) {
        for global in exprs.iter().filter_map(|&expr| targets[expr]) {
            self.escapes[global] = true;
        }
    }

    /// Finds what a function does itself, without its callees.
    fn scan(&mut self, id: FuncId, function: &Function) {
        let traits = function.traits;
        self.functions[id].effects.uses_stack = function.stack_size > 0 || traits.moves_stack || traits.calls_setjmp;
        let targets = self.scan_expressions(id, function);
        walk(&function.body, &mut |stmt| self.scan_statement(id, &stmt.kind, &targets));

        let facts = &mut self.functions[id];
        facts.replacement = replacement(function);
        let effects = &mut facts.effects;
        match facts.replacement {
            Some(Replacement::Intrinsic(_)) => *effects = Effects { touches_memory: false, writes: false, ..*effects },
            Some(Replacement::Routine(routine)) => {
                *effects = Effects { touches_memory: true, writes: routine.writes(), ..*effects }
            }
            None => effects.touches_memory |= effects.writes,
        }
        if !traits.library {
            self.own_size += facts.size;
        }
    }

    fn scan_expressions(&mut self, id: FuncId, function: &Function) -> Targets {
        let mut targets = Targets::with_capacity(function.exprs.len());
        for expr in function.exprs.values() {
            let mut target = None;
            match expr.kind {
                ExprKind::Address(Address::Global(global)) => target = Some(global),
                ExprKind::Binary(Binary::Add, x, y) => {
                    target = targets[x];
                    self.escape(&targets, &[y]);
                }
                ExprKind::Binary(_, x, y) => self.escape(&targets, &[x, y]),
                ExprKind::Unary(_, x) => self.escape(&targets, &[x]),
                ExprKind::Load(access, _) => {
                    let effects = &mut self.functions[id].effects;
                    effects.touches_memory = true;
                    effects.writes |= access.volatile;
                }
                ExprKind::Const(_) | ExprKind::Var(_) | ExprKind::Address(Address::Stack(_)) => {}
            }
            targets.push(target);
            // Most changes of width vanish when the function is simplified.
            let is_instruction = matches!(expr.kind, ExprKind::Unary(..) | ExprKind::Binary(..) | ExprKind::Load(..))
                && function.resized_by(expr).is_none();
            self.functions[id].size += usize::from(is_instruction);
        }
        targets
    }

    fn scan_statement(&mut self, id: FuncId, stmt: &StmtKind, targets: &Targets) {
        let is_instruction = !matches!(stmt, StmtKind::Assign(..) | StmtKind::Block(_) | StmtKind::Label(_));
        self.functions[id].size += usize::from(is_instruction);
        match stmt {
            StmtKind::Assign(_, value) | StmtKind::Return(Some(value)) => self.escape(targets, &[*value]),
            StmtKind::Loop(_) | StmtKind::Goto(_) => self.functions[id].has_loop = true,
            StmtKind::Store { value, .. } => {
                self.functions[id].effects.writes = true;
                self.escape(targets, &[*value]);
            }
            StmtKind::Builtin { builtin, args, .. } => {
                self.functions[id].effects.writes = true;
                if !matches!(builtin, Builtin::Copy { .. } | Builtin::Zero { .. }) {
                    self.escape(targets, args);
                }
            }
            StmtKind::Call(call) => {
                self.escape(targets, &call.args);
                let effects = &mut self.functions[id].effects;
                match call.callee {
                    Callee::Function(callee) => self.functions[callee].callers.push(id),
                    Callee::External(_) => effects.writes = true,
                    Callee::Pointer(_) => *effects = Effects { uses_stack: true, touches_memory: true, writes: true },
                }
            }
            _ => {}
        }
    }
}
