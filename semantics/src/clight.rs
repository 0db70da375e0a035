//! Clight's small-step semantics, with continuations. [`Machine::step`] has one arm for each rule, and gives its name.
//!
//! A state is regular, a call or a return, with a continuation and a memory. A scalar variable whose address is never
//! taken lives in the environment, as a temporary does. A value may be indeterminate: it can be copied, and any other
//! use of it goes wrong.

mod builtins;
mod expressions;

use std::rc::Rc;

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;
use tandem_frontend::Target;
use tandem_frontend::clight::{Block, Definition, Destination, Function, LabelId, Stmt, StmtKind, Unit};
use tandem_midend::link::LinkFailure;
use tandem_midend::sources::Loc;
use tandem_runtime::{Fault, Limit, Outcome, Runtime};

use crate::arithmetic::{number, truth};
use crate::block_memory::{Memory, Origin, Shape};
use crate::calls::{Allocas, JumpPoints, MAX_DEPTH, Passed};
use crate::external::call_external;
use crate::link::{Callable, Globals, LinkedUnit, Linker};
use crate::native::NativeCall;
use crate::report::Settings;
use crate::undefined::{Kinds, Step, fault, limit, unsupported};
use crate::value::Value;

/// Is told of each step: its rule, and the function and the place that it leads to.
pub type Observer<'a> = &'a mut dyn FnMut(&str, &str, Loc);

pub struct Program {
    units: Vec<LinkedUnit<Unit>>,
    pub globals: Globals,
}

/// What is left to do in a function, one step of it. The innermost comes last.
#[derive(Clone, Copy)]
enum Continuation<'p> {
    /// `s; k`
    Sequence(&'p [Stmt]),
    /// After the body of a loop.
    Body(&'p Stmt, &'p Block),
    /// After its second part.
    Step(&'p Stmt),
    /// Inside a `switch`, with the arms that follow.
    Switch(&'p [Block]),
}

/// The statement of a regular state, or another kind of state.
enum State<'p> {
    Skip,
    Statement(&'p Stmt),
    Sequence(&'p [Stmt]),
    Break,
    Continue,
    Call(Value, Vec<(Passed, Value)>),
    Return(Passed, Value),
}

/// A call in progress: the function, its environments, and where its continuation starts.
struct Frame<'p> {
    name: &'p str,
    unit: &'p LinkedUnit<Unit>,
    function: &'p Function,
    result: Passed,
    /// The value of each variable, or a pointer to its block.
    locals: Vec<Value>,
    temps: Vec<Value>,
    variable_arguments: Value,
    continuations: usize,
    allocas: usize,
    /// The place reached, and where the result of the call there goes.
    loc: Loc,
    destination: Option<Destination>,
}

/// What `longjmp` restores.
struct JumpPoint<'p> {
    statement: &'p Stmt,
    continuation: Vec<Continuation<'p>>,
    allocas: usize,
}

struct Machine<'p, 'r, 'w> {
    program: &'p Program,
    runtime: &'r mut Runtime<'w>,
    trace_volatile: bool,
    memory: Memory,
    frames: Vec<Frame<'p>>,
    continuation: Vec<Continuation<'p>>,
    allocas: Allocas,
    jumps: JumpPoints<JumpPoint<'p>>,
    labels: FxHashMap<(*const Function, LabelId), Rc<[Continuation<'p>]>>,
    /// The blocks of the last function to return, which last until its result has been copied.
    leaving: Vec<(Value, Loc)>,
}

/// Extends `path` to the continuation that starts after a label, if that is in `block`.
fn find_label<'p>(label: LabelId, block: &'p [Stmt], path: &mut Vec<Continuation<'p>>) -> bool {
    block.iter().enumerate().any(|(index, stmt)| {
        path.push(Continuation::Sequence(&block[index + 1..]));
        let mut within = |inner: &'p Block, around: Option<Continuation<'p>>| {
            let outer = path.len();
            path.extend(around);
            find_label(label, inner, path) || (path.truncate(outer), false).1
        };
        let found = match &stmt.kind {
            StmtKind::Label(here) => *here == label,
            StmtKind::If { then, otherwise, .. } => within(then, None) || within(otherwise, None),
            StmtKind::Loop { body, step } => {
                within(body, Some(Continuation::Body(stmt, step))) || within(step, Some(Continuation::Step(stmt)))
            }
            StmtKind::Switch(switch) => (switch.arms.iter().enumerate())
                .any(|(index, arm)| within(arm, Some(Continuation::Switch(&switch.arms[index + 1..])))),
            _ => false,
        };
        path.truncate(path.len() - usize::from(!found));
        found
    })
}

impl Program {
    pub fn new(linker: Linker<Unit>, target: Target) -> Result<Self, LinkFailure> {
        linker.finish(target).map(|(units, globals)| Self { units, globals })
    }

    /// Takes steps until the program terminates, runs out of fuel or goes wrong. A unit of fuel is one step.
    pub fn run(
        &self,
        runtime: &mut Runtime<'_>,
        settings: Settings,
        mut observer: Option<Observer<'_>>,
    ) -> Result<Outcome, String> {
        let (fuel, stop) = (runtime.fuel().unwrap_or(u64::MAX), runtime.stop_flag().clone());
        let (frames, continuation, allocas, jumps, labels, leaving) = Default::default();
        let (memory, trace_volatile) = (self.globals.memory.clone(), settings.trace_volatile);
        let mut machine = Machine {
            program: self,
            runtime,
            trace_volatile,
            memory,
            frames,
            continuation,
            allocas,
            jumps,
            labels,
            leaving,
        };
        machine.memory.reported = Kinds::BASIC.without(settings.allowed);
        let ended = (0..fuel).try_fold(State::Call(self.globals.entry, Vec::new()), |state, _| {
            stop.requested().map_or(Ok(()), |kind| Err(limit(kind)))?;
            if machine.memory.needs_collection() && matches!(state, State::Skip) {
                let roots = machine.frames.iter().flat_map(|frame| frame.locals.iter().chain(&frame.temps));
                machine.memory.collect(roots.copied());
            }
            let (rule, next) = machine.step(state)?;
            observer.iter_mut().zip(machine.frames.last()).for_each(|(tell, frame)| tell(rule, frame.name, frame.loc));
            Ok(next)
        });
        let calls = machine.frames.iter().rev().map(|frame| (frame.name, frame.loc));
        self.globals.conclude(*ended.err().unwrap_or_else(|| limit(Limit::Fuel)), calls, settings.colour)
    }
}

impl<'p> Machine<'p, '_, '_> {
    fn frame(&mut self) -> &mut Frame<'p> {
        self.frames.last_mut().expect("a regular state is in a function")
    }

    /// The innermost place in the program's own code.
    fn site(&self) -> Loc {
        self.frames
            .iter()
            .rfind(|frame| !frame.unit.is_library)
            .or(self.frames.last())
            .map_or(Loc(0), |frame| frame.loc)
    }

    /// Takes the next part of the continuation, unless that is the call's own.
    fn pop(&mut self) -> Option<Continuation<'p>> {
        let start = self.frame().continuations;
        (self.continuation.len() > start).then(|| self.continuation.pop())?
    }

    fn then(&mut self, continuation: Continuation<'p>, block: &'p [Stmt]) -> State<'p> {
        self.continuation.push(continuation);
        State::Sequence(block)
    }

    fn step(&mut self, state: State<'p>) -> Step<(&'static str, State<'p>)> {
        use Continuation as K;
        Ok(match state {
            State::Statement(stmt) => self.statement(stmt)?,
            State::Sequence([]) => return self.step(State::Skip),
            State::Sequence([only]) => self.statement(only)?,
            State::Sequence([first, rest @ ..]) => {
                self.continuation.push(K::Sequence(rest));
                ("seq", State::Statement(first))
            }
            State::Skip => match self.pop() {
                Some(K::Sequence(rest)) => ("skip-seq", State::Sequence(rest)),
                Some(K::Body(whole, step)) => ("skip-loop1", self.then(K::Step(whole), step)),
                Some(K::Step(whole)) => ("skip-loop2", State::Statement(whole)),
                Some(K::Switch([next, rest @ ..])) => ("skip-case", self.then(K::Switch(rest), next)),
                Some(K::Switch([])) => ("skip-switch", State::Skip),
                None => {
                    let frame = self.frame();
                    frame.loc = frame.unit.loc(frame.function.end);
                    ("skip-call", self.leave(Value::UNSET))
                }
            },
            State::Break => match self.pop().expect("`break` is in a loop or a switch") {
                K::Sequence(_) => ("break-seq", State::Break),
                K::Body(..) => ("break-loop1", State::Skip),
                K::Step(_) => ("break-loop2", State::Skip),
                K::Switch(_) => ("break-switch", State::Skip),
            },
            State::Continue => match self.pop() {
                Some(K::Sequence(_)) => ("continue-seq", State::Continue),
                Some(K::Switch(_)) => ("continue-switch", State::Continue),
                Some(K::Body(whole, step)) => ("continue-loop1", self.then(K::Step(whole), step)),
                Some(K::Step(_)) | None => unreachable!("`continue` is in the body of a loop"),
            },
            State::Call(callee, args) => {
                let (globals, loc) = (&self.program.globals, self.site());
                let (passed, value) = match &globals.callables[self.memory.callee(callee)?] {
                    &Callable::Defined(unit, id) => return Ok(("internal-function", self.enter(unit, id, &args)?)),
                    &Callable::Native(native) => {
                        NativeCall { globals, memory: &mut self.memory, loc, fails: false }.run(native, &args)?
                    }
                    Callable::External(external) => {
                        call_external(&mut self.memory, self.runtime, external, &args, loc)?
                    }
                    Callable::Unavailable(why) => return Err(unsupported(why)),
                };
                ("external-function", State::Return(passed, value))
            }
            State::Return(passed, value) => {
                let destination = self.frames.last().ok_or_else(|| fault(Fault::IllegalInstruction))?.destination;
                self.deliver(destination, passed, value)?;
                self.leaving.drain(..).for_each(|(block, loc)| self.memory.end(block, loc));
                ("return-state", State::Skip)
            }
        })
    }

    fn statement(&mut self, stmt: &'p Stmt) -> Step<(&'static str, State<'p>)> {
        let frame = self.frame();
        frame.loc = frame.unit.loc(stmt.loc);
        Ok(match &stmt.kind {
            &StmtKind::Assign(target, source) => {
                let value = self.rvalue(source)?;
                ("assign", self.assign(target, value).map(|()| State::Skip)?)
            }
            &StmtKind::Set(temp, source) => {
                self.frame().temps[temp.index()] = self.rvalue(source)?;
                ("set", State::Skip)
            }
            StmtKind::Call { result, callee, args } => {
                let callee = self.operand(*callee)?.1;
                let args = args.iter().map(|&arg| Ok((self.passed(arg), self.rvalue(arg)?))).collect::<Step<_>>()?;
                self.frame().destination = *result;
                ("call", State::Call(callee, args))
            }
            StmtKind::Builtin { result, builtin, args } => {
                ("builtin", self.builtin(stmt, *result, *builtin, args).map(|()| State::Skip)?)
            }
            StmtKind::If { condition, then, otherwise, .. } => match self.operand(*condition)? {
                (ty, value) if truth(&self.memory, ty, value)? => ("if-true", State::Sequence(then)),
                _ => ("if-false", State::Sequence(otherwise)),
            },
            StmtKind::Loop { body, step } => ("loop", self.then(Continuation::Body(stmt, step), body)),
            StmtKind::Break => self.step(State::Break)?,
            StmtKind::Continue => self.step(State::Continue)?,
            StmtKind::Switch(switch) => {
                let (ty, value) = self.operand(switch.value)?;
                let (value, bound) = (number(ty, value), |bits| number(ty, Value::int(bits)));
                let case = switch.cases.get(switch.cases.partition_point(|case| bound(case.high) < value));
                let arm = case.filter(|case| bound(case.low) <= value).map(|case| case.arm).or(switch.default);
                let arms = arm.map_or(&[][..], |arm| &switch.arms[arm as usize..]);
                let (first, rest) = arms.split_first().map_or((&[][..], arms), |(first, rest)| (first, rest));
                ("switch", self.then(Continuation::Switch(rest), first))
            }
            StmtKind::Label(_) => ("label", State::Skip),
            &StmtKind::Goto(label) => {
                let Frame { function, continuations, .. } = *self.frame();
                let path = self.labels.entry((function, label)).or_insert_with(|| {
                    let mut path = Vec::new();
                    find_label(label, &function.body, &mut path);
                    path.into()
                });
                self.continuation.truncate(continuations);
                self.continuation.extend(path.iter());
                ("goto", State::Skip)
            }
            StmtKind::Return(None) => ("return-0", self.leave(Value::UNSET)),
            &StmtKind::Return(Some(value)) => {
                let value = self.rvalue(value)?;
                ("return-1", self.leave(value))
            }
        })
    }

    /// Allocates a function's variables, and binds its parameters.
    fn enter(
        &mut self,
        unit: usize,
        id: tandem_frontend::clight::GlobalId,
        args: &[(Passed, Value)],
    ) -> Step<State<'p>> {
        let unit = &self.program.units[unit];
        let (types, global) = (&unit.unit.types, &unit.unit.globals[id]);
        let (Definition::Function(function), Some(signature)) = (&global.definition, types.signature(global.ty)) else {
            unreachable!("the linker found a function")
        };
        if self.frames.len() == MAX_DEPTH {
            return Err(limit(Limit::Stack));
        }
        let (allocas, loc) = (self.allocas.0.len(), self.site());
        let mut locals = vec![Value::UNSET; function.locals.len()];
        for (id, local) in function.locals.iter().filter(|(_, local)| expressions::is_in_memory(types, local)) {
            let shape = Shape::new(Origin::Automatic, types.size_of(local.ty), local.align, unit.loc(local.loc));
            locals[id.index()] = self.memory.push(shape, &[]).inspect(|&block| self.allocas.0.push(block))?;
        }
        for (index, &param) in function.params.iter().enumerate() {
            let (local, wanted) = (&function.locals[param], Passed::of(types, function.locals[param].ty));
            let value =
                self.memory.adapt(args.get(index).copied().unwrap_or((Passed::Nothing, Value::ZERO)), wanted)?;
            if expressions::is_in_memory(types, local) {
                self.memory.receive(locals[param.index()], wanted, value)?;
            } else {
                locals[param.index()] = value;
            }
        }
        let mut variable_arguments = Value::ZERO;
        if signature.variadic {
            variable_arguments =
                self.memory.make_arguments(args.get(function.params.len()..).unwrap_or_default(), loc)?;
            self.allocas.0.push(variable_arguments);
        }
        self.frames.push(Frame {
            name: &global.name,
            unit,
            function,
            result: Passed::of(types, signature.result),
            locals,
            temps: vec![Value::UNSET; function.temps.len()],
            variable_arguments,
            continuations: self.continuation.len(),
            allocas,
            loc: unit.loc(global.loc),
            destination: None,
        });
        Ok(State::Sequence(&function.body))
    }

    /// Drops the function's part of the continuation, and frees its variables.
    fn leave(&mut self, value: Value) -> State<'p> {
        let frame = self.frames.pop().expect("a regular state is in a function");
        self.continuation.truncate(frame.continuations);
        self.jumps.leave(self.frames.len() + 1);
        self.leaving.extend(self.allocas.0.drain(frame.allocas..).map(|block| (block, frame.loc)));
        State::Return(frame.result, if frame.result == Passed::Nothing { Value::ZERO } else { value })
    }

    fn wanted(&mut self, destination: Destination) -> Passed {
        let Frame { unit, function, .. } = *self.frame();
        match destination {
            Destination::Temp(temp) => Passed::of(&unit.unit.types, function.temps[temp]),
            Destination::Local(local) => Passed::of(&unit.unit.types, function.locals[local].ty),
        }
    }

    fn deliver(&mut self, destination: Option<Destination>, passed: Passed, value: Value) -> Step {
        let Some(destination) = destination else { return Ok(()) };
        let wanted = self.wanted(destination);
        let value = self.memory.adapt((passed, value), wanted)?;
        match destination {
            Destination::Temp(temp) => self.frame().temps[temp.index()] = value,
            Destination::Local(local) => {
                let object = self.frame().locals[local.index()];
                self.memory.receive(object, wanted, value)?;
            }
        }
        Ok(())
    }
}
