//! Puts scheduling points into the program's own code, if it can have threads, timers or signal handlers.
//!
//! A point counts down a word of the library's, and calls the scheduler when that runs out. This happens before the two
//! sides part, so all engines switch threads and run handlers at the same places, and no trace need record a switch.
//! For the same reason, where the points are is a part of the format of traces.

mod waiting_loops;

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap};

use crate::cminor::{
    Address, Call, Callee, Expr, ExprId, ExprKind, FuncId, Function, GlobalId, Program, Stmt, StmtKind, walk,
};
use crate::link::THREAD_LOCALS_SHIFT;
use crate::ops::{Binary, Chunk, Relation};
use crate::sources::Loc;
use crate::value::{External, Type};

/// The library's function that a point calls. A program that does not reach it gets no points.
const SCHEDULER: &str = "__tandem_scheduling_point";
const COUNTDOWN: &str = "__tandem_countdown";

/// `is_event` tells the external functions after which a point is due, and so after the library's that may call them.
pub fn add_scheduling_points(program: &mut Program, is_event: impl Fn(&External) -> bool) {
    let global_named = |name: &str| program.globals.iter().rfind(|(_, global)| global.name == name).map(|(id, _)| id);
    let scheduler =
        program.functions.iter().find(|(_, function)| function.traits.library && function.name == SCHEDULER);
    let (Some((scheduler, _)), Some(countdown)) = (scheduler, global_named(COUNTDOWN)) else { return };
    let has_threads = global_named(THREAD_LOCALS_SHIFT).is_some();

    let externals = &program.externals;
    let is_event = |callee| matches!(callee, Callee::External(id) if is_event(&externals[id]));
    let eventful = eventful_functions(&program.functions, is_event);
    let may_make_event = |callee| is_event(callee) || matches!(callee, Callee::Function(id) if eventful.contains(id));

    let is_own = |function: &&mut Function| !function.traits.library && function.assembly.is_none();
    for function in program.functions.values_mut().filter(is_own) {
        let yields = yielding_expressions(&function.exprs);
        let exprs = &mut function.exprs;
        let mut inserter =
            Inserter { exprs, yields, scheduler, countdown, has_threads, may_make_event: &may_make_event };
        inserter.statements(&mut function.body);
    }
}

/// The library's functions that reach an event through direct calls.
fn eventful_functions(
    functions: &PrimaryMap<FuncId, Function>,
    is_event: impl Fn(Callee) -> bool,
) -> EntitySet<FuncId> {
    let mut callers = SecondaryMap::<FuncId, Vec<FuncId>>::new();
    let mut work = Vec::new();
    for (id, function) in functions.iter().filter(|(_, function)| function.traits.library) {
        walk(&function.body, &mut |stmt| match stmt.kind {
            StmtKind::Call(Call { callee: Callee::Function(callee), .. }) => callers[callee].push(id),
            StmtKind::Call(Call { callee, .. }) if is_event(callee) => work.push(id),
            _ => {}
        });
    }
    let mut eventful = EntitySet::new();
    while let Some(id) = work.pop() {
        if eventful.insert(id) {
            work.extend(&callers[id]);
        }
    }
    eventful
}

/// The expressions that hold a load which yields.
fn yielding_expressions(exprs: &PrimaryMap<ExprId, Expr>) -> EntitySet<ExprId> {
    let mut yielding = EntitySet::new();
    for (id, expr) in exprs {
        let yields = match expr.kind {
            ExprKind::Load(access, address) => access.yields || yielding.contains(address),
            ExprKind::Unary(_, x) => yielding.contains(x),
            ExprKind::Binary(_, x, y) => yielding.contains(x) || yielding.contains(y),
            ExprKind::Const(_) | ExprKind::Var(_) | ExprKind::Address(_) => false,
        };
        if yields {
            yielding.insert(id);
        }
    }
    yielding
}

struct Inserter<'a> {
    exprs: &'a mut PrimaryMap<ExprId, Expr>,
    yields: EntitySet<ExprId>,
    scheduler: FuncId,
    countdown: GlobalId,
    has_threads: bool,
    may_make_event: &'a dyn Fn(Callee) -> bool,
}

impl Inserter<'_> {
    /// A point comes before a load and after a call, so that no handler runs between the test and the call in
    /// `while (!flag) pause();`. Only another thread has a use for one before a store.
    fn statements(&mut self, body: &mut Vec<Stmt>) {
        for mut stmt in std::mem::take(body) {
            let loc = stmt.loc;
            if self.starts_with_yield(&stmt.kind) {
                body.extend(self.point(loc));
            }
            let makes_event = matches!(&stmt.kind, StmtKind::Call(call) if (self.may_make_event)(call.callee));
            match &mut stmt.kind {
                StmtKind::If { then, otherwise, .. } => {
                    self.statements(then);
                    self.statements(otherwise);
                }
                StmtKind::Block(inner) => self.statements(inner),
                StmtKind::Loop(round) => {
                    let may_wait = waiting_loops::may_wait(self.exprs, round);
                    self.statements(round);
                    if may_wait {
                        round.splice(..0, self.point(loc));
                    }
                }
                _ => {}
            }
            body.push(stmt);
            if makes_event {
                body.extend(self.point(loc));
            }
        }
    }

    fn starts_with_yield(&self, stmt: &StmtKind) -> bool {
        let yields = |expr: &ExprId| self.yields.contains(*expr);
        match stmt {
            StmtKind::Assign(_, value) | StmtKind::Switch(value, _) | StmtKind::Return(Some(value)) => yields(value),
            StmtKind::If { condition, .. } => yields(condition),
            StmtKind::Store { access, address, value } => {
                access.yields && self.has_threads || yields(address) || yields(value)
            }
            StmtKind::Call(Call { callee: Callee::Pointer(pointer), .. }) if yields(pointer) => true,
            StmtKind::Call(Call { args, .. }) | StmtKind::Builtin { args, .. } => args.iter().any(yields),
            _ => false,
        }
    }

    /// `if (--countdown < 0) scheduler();`
    fn point(&mut self, loc: Loc) -> [Stmt; 2] {
        let mut make = |kind| self.exprs.push(Expr { kind, ty: Type::I32, loc });
        let access = Chunk::I32.into();
        let address = make(ExprKind::Address(Address::Global(self.countdown)));
        let count = make(ExprKind::Load(access, address));
        let zero = make(ExprKind::Const(0));
        let one = make(ExprKind::Const(1));
        let value = make(ExprKind::Binary(Binary::Sub, count, one));
        let condition = make(ExprKind::Binary(Binary::Compare(Relation::Lt), count, zero));

        let call = Call { result: None, callee: Callee::Function(self.scheduler), args: Vec::new() };
        let then = vec![Stmt { kind: StmtKind::Call(call), loc }];
        let test = StmtKind::If { condition, likely: Some(false), then, otherwise: Vec::new() };
        [StmtKind::Store { access, address, value }, test].map(|kind| Stmt { kind, loc })
    }
}
