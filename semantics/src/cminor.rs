//! The Cminor interpreter: one statement a step, on the address map that the JIT and DLX share.

mod flatten;
mod stacks;

use std::cell::OnceCell;

use cranelift_entity::{EntityRef, PrimaryMap};
use rustc_hash::FxHashMap;
use tandem_midend::address_map::STACK_ALIGN;
use tandem_midend::cminor::{
    Address, Builtin, Call, Callee, ExprId, ExprKind, FuncId, Function, Program, StmtKind, Var,
};
use tandem_midend::ops::Chunk;
use tandem_midend::sources::Loc;
use tandem_midend::stacks::MAIN_STACK;
use tandem_midend::value::Signature;
use tandem_runtime::{
    BadAccess, Fault, Finished, Frame, GuestMemory, JMP_BUF_MARK, Limit, MappingOptions, Outcome, ReserveError,
    Runtime, Stop,
};

use self::flatten::Flat;
pub use self::stacks::ControlStack;
use self::stacks::Suspended;

/// What a call is taken to need of the control stack, besides its variables.
const FRAME_SIZE: usize = 16;

/// A call in progress.
pub struct Activation {
    pub function: FuncId,
    /// The statement that is next, or that is making a call, counted in the order of `cminor::walk`.
    pub position: usize,
    /// Where its variables start among all values.
    first_value: usize,
    /// The address of its stack block.
    block: u32,
}

pub struct Interpreter<'a> {
    program: &'a Program,
    bodies: PrimaryMap<FuncId, OnceCell<Flat<'a>>>,
    pub memory: GuestMemory,
    /// The stack that runs, with its calls and their variables.
    pub stack: ControlStack,
    pub calls: Vec<Activation>,
    values: Vec<u64>,
    /// The other stacks, by number.
    suspended: FxHashMap<u32, Suspended>,
    /// The bytes of the guest's memory that no control stack has taken.
    room_for_stacks: usize,
    pub data_stack_pointer: u32,
    pub heap_pointer: u32,
    /// The place of what is being evaluated.
    loc: Loc,
}

impl<'a> Interpreter<'a> {
    pub fn new(program: &'a Program) -> Result<Self, ReserveError> {
        let (map, entry) = (&program.memory.map, &program.functions[program.entry]);
        let block = map.data_stack.end.saturating_sub(entry.stack_size);
        Ok(Self {
            program,
            bodies: program.functions.keys().map(|_| OnceCell::new()).collect(),
            memory: GuestMemory::new(&program.memory, MappingOptions::default())?,
            stack: ControlStack { number: MAIN_STACK, addresses: map.control_stack.clone() },
            suspended: FxHashMap::default(),
            room_for_stacks: map.heap.len(),
            calls: vec![Activation { function: program.entry, position: 0, first_value: 0, block }],
            values: vec![0; entry.vars.len()],
            data_stack_pointer: block,
            heap_pointer: map.heap.start,
            loc: entry.loc,
        })
    }

    /// A unit of fuel is one statement.
    pub fn run(mut self, runtime: &mut Runtime<'_>) -> Finished {
        let steps = (0..runtime.fuel().unwrap_or(u64::MAX)).try_for_each(|_| {
            runtime.stop_flag().requested().map_or_else(|| self.step(runtime), |limit| Err(limit.into()))
        });
        let outcome = self.outcome(steps.err().unwrap_or(Limit::Fuel.into()));
        Finished { outcome, memory: Some((self.memory, self.heap_pointer)) }
    }

    /// The outcome of stopping here.
    pub fn outcome(&self, stop: Stop) -> Outcome {
        let frame = |(function, loc): (&Function, Loc)| Frame::at(&function.name, self.program.sources.place(loc));
        stop.into_outcome(|| self.places().take(Outcome::MAX_FRAMES).map(frame).collect())
    }

    /// Each call in progress with the place that it has reached, innermost first.
    fn places(&self) -> impl Iterator<Item = (&Function, Loc)> {
        self.calls.iter().rev().enumerate().map(|(depth, call)| {
            let caller = self.body(call.function).steps.get(call.position).filter(|_| depth > 0);
            (&self.program.functions[call.function], caller.map_or(self.loc, |step| step.stmt.loc))
        })
    }

    fn body(&self, function: FuncId) -> &Flat<'a> {
        self.bodies[function].get_or_init(|| Flat::of(&self.program.functions[function]))
    }

    fn top(&self) -> &Activation {
        self.calls.last().expect("the entry point's return ends the run")
    }

    fn function(&self) -> &'a Function {
        &self.program.functions[self.top().function]
    }

    /// A variable of the innermost call.
    pub fn variable(&self, var: Var) -> u64 {
        self.values[self.top().first_value + var.index()]
    }

    fn set(&mut self, var: Option<Var>, value: u64) {
        if let Some(var) = var {
            let index = self.top().first_value + var.index();
            self.values[index] = value;
        }
    }

    fn go_to(&mut self, position: usize) {
        self.calls.last_mut().into_iter().for_each(|call| call.position = position);
    }

    fn fault(&self, BadAccess { address }: BadAccess) -> Stop {
        if self.program.memory.map.is_stack_gap(address as u32) {
            Limit::Stack.into()
        } else {
            Fault::BadAccess { address }.into()
        }
    }

    fn load(&self, chunk: Chunk, address: u32) -> Result<u64, Stop> {
        let bytes = self.memory.slice(address, chunk.size() as usize).map_err(|error| self.fault(error))?;
        Ok(chunk.normalise(self.program.memory.map.byte_order.read(bytes)))
    }

    fn write(&mut self, address: u32, size: u32, fill: impl FnOnce(&mut [u8])) -> Result<(), Stop> {
        self.memory.slice_mut(address, size as usize).map(fill).map_err(|error| self.fault(error))
    }

    fn store(&mut self, chunk: Chunk, address: u32, value: u64) -> Result<(), Stop> {
        let byte_order = self.program.memory.map.byte_order;
        self.write(address, chunk.size(), |bytes| byte_order.write(value, bytes))
    }

    pub fn evaluate(&mut self, id: ExprId) -> Result<u64, Stop> {
        let (function, expr) = (self.function(), self.function().exprs[id]);
        let value = match expr.kind {
            ExprKind::Const(bits) => return Ok(bits),
            ExprKind::Var(var) => return Ok(self.variable(var)),
            ExprKind::Address(Address::Global(global)) => return Ok(self.program.globals[global].address.into()),
            ExprKind::Address(Address::Stack(slot)) => {
                return Ok((self.top().block + function.slots[slot].offset).into());
            }
            ExprKind::Unary(op, x) => return Ok(op.evaluate(function.exprs[x].ty, expr.ty, self.evaluate(x)?)),
            ExprKind::Binary(op, x, y) => op
                .evaluate(function.exprs[x].ty, self.evaluate(x)?, self.evaluate(y)?)
                .ok_or(Fault::DivisionByZero.into()),
            ExprKind::Load(access, address) => {
                let address = self.evaluate(address)?;
                self.load(access.chunk, address as u32)
            }
        };
        value.inspect_err(|_| self.loc = expr.loc)
    }

    /// The statement that `step` would execute. `None` at the end of a function, which returns.
    pub fn next_statement(&self) -> Option<&'a StmtKind> {
        self.body(self.top().function).steps.get(self.top().position).map(|step| &step.stmt.kind)
    }

    /// Executes one statement.
    pub fn step(&mut self, runtime: &mut Runtime<'_>) -> Result<(), Stop> {
        let (function, position) = (self.top().function, self.top().position);
        let Some(&flatten::Step { stmt, mut next, other }) = self.body(function).steps.get(position) else {
            return self.leave(0);
        };
        self.loc = stmt.loc;
        match &stmt.kind {
            StmtKind::Assign(var, value) => {
                let value = self.evaluate(*value)?;
                self.set(Some(*var), value);
            }
            StmtKind::Store { access, address, value } => {
                let (address, value) = (self.evaluate(*address)?, self.evaluate(*value)?);
                self.store(access.chunk, address as u32, value)?;
            }
            StmtKind::Call(call) => return self.call(call, runtime),
            StmtKind::Builtin { builtin, args, .. } => {
                let mut words = [0; 2];
                args.iter()
                    .zip(&mut words)
                    .try_for_each(|(&arg, word)| self.evaluate(arg).map(|value| *word = value as u32))?;
                if *builtin == Builtin::Launch {
                    return self.launch(words[0]);
                }
                return self.builtin(*builtin, words).map(|result| self.complete(result.into()));
            }
            StmtKind::If { condition, .. } => next = if self.evaluate(*condition)? != 0 { next } else { other },
            StmtKind::Loop(_) | StmtKind::Block(_) | StmtKind::Exit(_) | StmtKind::Label(_) => {}
            StmtKind::Switch(value, cases) => {
                let label = cases.target(self.evaluate(*value)?);
                next = self.body(function).labels[label.index()];
            }
            StmtKind::Goto(label) => next = self.body(function).labels[label.index()],
            StmtKind::Return(value) => {
                let value = value.map_or(Ok(0), |value| self.evaluate(value))?;
                return self.leave(value);
            }
        }
        self.go_to(next);
        Ok(())
    }

    /// Gives the call or the builtin at the current position its result, and goes on.
    fn complete(&mut self, value: u64) {
        let step = &self.body(self.top().function).steps[self.top().position];
        let (StmtKind::Call(Call { result, .. }) | StmtKind::Builtin { result, .. }) = step.stmt.kind else { return };
        self.go_to(step.next);
        self.set(result, value);
    }

    fn call(&mut self, call: &Call, runtime: &mut Runtime<'_>) -> Result<(), Stop> {
        let (caller, first_value) = (self.function(), self.values.len());
        let pointer = if let Callee::Pointer(pointer) = call.callee { self.evaluate(pointer)? } else { 0 };
        for &arg in &call.args {
            let value = self.evaluate(arg)?;
            self.values.push(value);
        }
        let function = match call.callee {
            Callee::Function(id) => id,
            Callee::Pointer(_) => {
                let params = call.args.iter().map(|&arg| caller.exprs[arg].ty).collect();
                let signature = Signature { params, result: call.result.map(|var| caller.vars[var].ty) };
                let fits = |&id: &FuncId| signature.can_call(&self.program.functions[id].signature);
                self.program
                    .function_at(pointer as u32)
                    .filter(fits)
                    .ok_or(Fault::BadIndirectCall { address: pointer })?
            }
            Callee::External(id) => {
                let number = self.program.externals[id].number;
                let own =
                    || self.places().find(|(function, _)| !function.traits.library).map_or(self.loc, |(_, loc)| loc);
                let site = if runtime.wants_site(number) { own().0 } else { 0 };
                let result = runtime.call(&mut self.memory, number, &self.values[first_value..], site)?;
                self.values.truncate(first_value);
                self.complete(result);
                return Ok(());
            }
        };
        self.enter(function, first_value)
    }

    /// Starts a call, whose arguments are the values from `first_value` on.
    fn enter(&mut self, function: FuncId, first_value: usize) -> Result<(), Stop> {
        let callee = &self.program.functions[function];
        self.values.truncate(first_value + callee.signature.params.len());
        self.values.resize(first_value + callee.vars.len(), 0);
        if self.calls.len() * FRAME_SIZE + self.values.len() > self.stack.addresses.len() {
            return Err(Limit::Stack.into());
        }
        let block = self.take_stack(callee.stack_size)?;
        self.calls.push(Activation { function, position: 0, first_value, block });
        Ok(())
    }

    fn take_stack(&mut self, size: u32) -> Result<u32, Stop> {
        let limit = match self.program.running_stack {
            Some(stack) => self.memory.word(stack.data_limit())?,
            None => self.program.memory.map.data_stack.start,
        };
        let lowered = self.data_stack_pointer.checked_sub(size).filter(|&lowered| size == 0 || lowered >= limit);
        self.data_stack_pointer = lowered.ok_or(Limit::Stack)? / STACK_ALIGN * STACK_ALIGN;
        Ok(self.data_stack_pointer)
    }

    fn leave(&mut self, value: u64) -> Result<(), Stop> {
        if self.calls.len() == 1 {
            return Err(Fault::IllegalInstruction.into());
        }
        self.data_stack_pointer = self.top().block + self.function().stack_size;
        self.values.truncate(self.top().first_value);
        self.calls.pop();
        self.complete(value);
        Ok(())
    }

    fn builtin(&mut self, builtin: Builtin, [first, second]: [u32; 2]) -> Result<u32, Stop> {
        match builtin {
            Builtin::Copy { size, .. } => {
                let copied = self.memory.slice(second, size as usize).map_err(|error| self.fault(error))?.to_vec();
                self.write(first, size, |bytes| bytes.copy_from_slice(&copied))?;
            }
            Builtin::Zero { size, .. } => self.write(first, size, |bytes| bytes.fill(0))?,
            Builtin::Alloca => return self.take_stack(first),
            Builtin::SaveStack => return Ok(self.data_stack_pointer),
            Builtin::RestoreStack => self.data_stack_pointer = first,
            Builtin::HeapPointer => return Ok(self.heap_pointer),
            Builtin::SetHeapPointer => self.heap_pointer = first,
            Builtin::Setjmp => {
                let Activation { function, position, block, .. } = *self.top();
                for (offset, word) in (0..).step_by(4).zip([
                    block,
                    JMP_BUF_MARK | function.as_u32(),
                    position as u32,
                    self.data_stack_pointer,
                ]) {
                    self.store(Chunk::I32, first.wrapping_add(offset), word.into())?;
                }
            }
            Builtin::Longjmp => return self.longjmp(first).map(|()| second),
            Builtin::Launch => unreachable!("it does not complete"),
            Builtin::Trap => return Err(Fault::IllegalInstruction.into()),
        }
        Ok(0)
    }

    /// Makes the `Setjmp` that filled `buffer` the current statement.
    fn longjmp(&mut self, buffer: u32) -> Result<(), Stop> {
        let word = |index: u32| self.load(Chunk::I32, buffer.wrapping_add(4 * index)).map(|word| word as u32);
        let (block, function, position, pointer) = (word(0)?, word(1)?, word(2)? as usize, word(3)?);
        let number = self.program.running_stack.map_or(Ok(MAIN_STACK), |stack| self.memory.word(stack.number()))?;
        let is_target = |call: &Activation| {
            let is_setjmp =
                |step: &flatten::Step<'_>| matches!(step.stmt.kind, StmtKind::Builtin { builtin: Builtin::Setjmp, .. });
            (call.block, JMP_BUF_MARK | call.function.as_u32()) == (block, function)
                && self.body(call.function).steps.get(position).is_some_and(is_setjmp)
        };
        let depth = self.calls_on(number).iter().rposition(is_target).ok_or(Fault::BadLongjmp)?;
        self.change_stack(number);
        self.calls.truncate(depth + 1);
        self.values.truncate(self.top().first_value + self.function().vars.len());
        self.data_stack_pointer = pointer;
        self.go_to(position);
        Ok(())
    }
}
