//! The state of a strict run, and the instructions that stay within a call.

use tandem_frontend::ByteOrder;
use tandem_midend::sources::Loc;
use tandem_runtime::{Fault, Limit, Outcome, Runtime};

use super::Program;
use super::argument_lists::OpenList;
use super::calls::JumpPoint;
use super::code::{Address, CONSTANT, Function, Instruction, Label, Op, Operand, ScopeId, Slot};
use super::schedule::Order;
use super::sequencing::Use;
use crate::arithmetic::{binary, convert, number, truth, unary};
use crate::block_memory::{Access, Memory, Origin, Shape};
use crate::calls::{Allocas, JumpPoints};
use crate::external::report_volatile;
use crate::report::Settings;
use crate::undefined::{Halt, Kind, Step, fault, limit, refuse};
use crate::value::{Provenance, Value};

/// The instructions between two looks at the stop flag.
const BURST: u64 = 1 << 12;

/// A call in progress. The numbers are where its parts of the machine's stacks start.
#[derive(Clone, Copy)]
pub struct Frame<'p> {
    pub function: &'p Function,
    /// The next instruction.
    pub pc: u32,
    /// How many registers its current full expression has. Only a program that is explored keeps this.
    pub live: u32,
    pub slots: usize,
    pub registers: usize,
    pub uses: usize,
    pub waiting: usize,
    pub allocas: usize,
}

#[derive(Clone)]
pub struct Machine<'p> {
    pub(super) program: &'p Program,
    pub(super) settings: Settings,
    fuel: u64,
    pub memory: Memory,
    pub(super) frame: Frame<'p>,
    pub(super) callers: Vec<Frame<'p>>,
    pub(super) slots: Vec<Value>,
    pub(super) registers: Vec<Value>,
    pub(super) uses: Vec<Use>,
    pub(super) allocas: Allocas,
    /// In the order in which they were started.
    pub(super) open_lists: Vec<OpenList>,
    pub(super) jumps: JumpPoints<JumpPoint>,
    /// The next instruction of each operand that has been set aside.
    pub(super) waiting: Vec<u32>,
    /// Whether all threads of the call are waiting, and whether the current one has been chosen.
    pub(super) is_between_threads: bool,
    pub(super) has_turn: bool,
    /// What has been chosen for the allocation that comes next.
    pub(super) allocation_fails: Option<bool>,
}

pub enum Pause {
    /// `choose` must take one of so many.
    Choice(usize),
    /// Operands that were run in order have been seen to interfere.
    Contended,
    Halted(Box<Halt>),
}

impl<'p> Machine<'p> {
    pub fn new(program: &'p Program, settings: Settings, fuel: Option<u64>) -> Self {
        let memory = program.globals.memory.clone();
        let entry = memory.callee(program.globals.entry).ok().and_then(|index| program.functions[index].as_ref());
        let function = entry.expect("the library has the entry point");
        let (callers, uses, allocas, jumps, waiting) = Default::default();
        let mut machine = Self {
            program,
            settings,
            fuel: fuel.unwrap_or(u64::MAX),
            memory,
            frame: Frame { function, pc: 0, live: 0, slots: 0, registers: 0, uses: 0, waiting: 0, allocas: 0 },
            callers,
            slots: vec![Value::UNSET; function.locals.len()],
            registers: vec![Value::ZERO; function.registers as usize],
            uses,
            allocas,
            open_lists: Vec::new(),
            jumps,
            waiting,
            is_between_threads: false,
            has_turn: false,
            allocation_fails: None,
        };
        machine.set_reported();
        machine
    }

    /// Every value outside memory.
    pub fn roots(&self) -> impl Iterator<Item = Value> {
        let saved = self.jumps.points.iter().flat_map(|point| &point.2.registers);
        let used =
            self.uses.iter().map(|used| Value { bits: 0, provenance: Provenance { block: used.block, view: 0 } });
        self.slots.iter().chain(&self.registers).chain(saved).copied().chain(used).chain(self.list_values())
    }

    pub(super) fn list_values(&self) -> impl Iterator<Item = Value> {
        self.open_lists.iter().flat_map(|open| [open.object, open.next])
    }

    /// The function and the place of each call in progress, innermost first.
    fn calls(&self) -> impl Iterator<Item = (&'p Function, Loc)> {
        let frames = [&self.frame].into_iter().chain(self.callers.iter().rev());
        frames.map(|frame| (frame.function, frame.function.code[frame.pc.saturating_sub(1) as usize].loc))
    }

    /// The innermost place in the program's own code.
    pub(super) fn site(&self) -> Loc {
        self.calls().find(|call| !call.0.is_library).or(self.calls().next()).map_or(Loc(0), |call| call.1)
    }

    /// The outcome of a halt. Output that the program has buffered before undefined behaviour is written first.
    pub fn conclude(&mut self, runtime: &mut Runtime<'_>, halt: Halt) -> Result<Outcome, String> {
        let calls = self.calls().map(|(function, loc)| (function.name.as_str(), loc));
        let outcome = self.program.globals.conclude(halt, calls, self.settings.colour);
        self.memory.races.abandon(0);
        if !matches!(
            outcome,
            Ok(Outcome::Exit(_) | Outcome::Fault { .. } | Outcome::Limit { .. } | Outcome::Refused { .. })
        ) {
            self.flush_streams(runtime);
        }
        outcome
    }

    pub fn run(&mut self, runtime: &mut Runtime<'_>, order: &Order) -> Pause {
        loop {
            let burst = self.fuel.min(BURST);
            if let Some(kind) = runtime.stop_flag().requested().or((burst == 0).then_some(Limit::Fuel)) {
                return Pause::Halted(limit(kind));
            }
            if !self.memory.races.contended.is_empty() {
                return Pause::Contended;
            }
            if self.memory.needs_collection() {
                let roots: Vec<Value> = self.roots().collect();
                self.memory.collect(roots.into_iter());
            }
            for done in 0..burst {
                match self.step(runtime, order) {
                    Ok(None) => {}
                    Ok(Some(1)) => _ = self.choose(0),
                    Ok(Some(choices)) => {
                        self.fuel -= done;
                        return Pause::Choice(choices);
                    }
                    Err(halt) => return Pause::Halted(halt),
                }
            }
            self.fuel -= burst;
        }
    }

    /// Executes an instruction, or gives the number of choices that there are before one.
    #[inline(always)]
    pub(super) fn step(&mut self, runtime: &mut Runtime<'_>, order: &Order) -> Step<Option<usize>> {
        if self.waiting.len() > self.frame.waiting && !self.has_turn && self.must_wait(self.frame.pc) {
            return Ok(self.yield_turn());
        }
        let instruction = &self.frame.function.code[self.frame.pc as usize];
        if order.malloc_may_fail && self.allocation_fails.is_none() && self.is_allocation(instruction) {
            return Ok(Some(2));
        }
        (self.frame.pc, self.has_turn) = (self.frame.pc + 1, false);
        self.execute(instruction, runtime, order).map(|()| None)
    }

    #[inline(always)]
    pub(super) fn get(&self, Operand(index): Operand) -> Value {
        match index & CONSTANT {
            0 => self.registers[self.frame.registers + index as usize],
            _ => self.frame.function.constants[(index & !CONSTANT) as usize],
        }
    }

    #[inline(always)]
    pub(super) fn address(&self, (pointer, offset): Address) -> Value {
        self.get(pointer).plus(offset.into())
    }

    #[inline(always)]
    pub(super) fn register(&mut self, index: u32) -> &mut Value {
        &mut self.registers[self.frame.registers + index as usize]
    }

    #[inline(always)]
    pub(super) fn slot(&mut self, slot: Slot) -> &mut Value {
        &mut self.slots[self.frame.slots + slot as usize]
    }

    pub(super) fn object(&mut self, slot: Slot) -> Step<Value> {
        if let (Value::UNSET, Some((shape, tags))) =
            (*self.slot(slot), &self.frame.function.locals[slot as usize].object)
        {
            *self.slot(slot) = self.memory.push(*shape, tags)?;
        }
        Ok(*self.slot(slot))
    }

    #[inline]
    pub(super) fn end(&mut self, slot: Slot, loc: Loc) {
        let value = std::mem::replace(self.slot(slot), Value::UNSET);
        if self.frame.function.locals[slot as usize].object.is_some() && value != Value::UNSET {
            self.memory.end(value, loc);
        }
    }

    #[inline]
    fn jump(&mut self, mut scope: ScopeId, label: Label, loc: Loc) {
        let (function, (pc, target)) = (self.frame.function, self.frame.function.labels[label as usize]);
        while !(scope..function.scopes[scope as usize].end).contains(&target) {
            function.scopes[scope as usize].locals.iter().for_each(|&slot| self.end(slot, loc));
            scope = function.scopes[scope as usize].parent;
        }
        self.frame.pc = pc;
    }

    #[inline]
    fn note_slot(&mut self, at: &Instruction, slot: Slot, writes: bool) -> Step {
        let bits = slot.into()..u64::from(slot) + 1;
        if at.node == 0 { Ok(()) } else { self.note_use(Use { block: 0, bits, writes, node: at.node, loc: at.loc }) }
    }

    #[inline]
    fn note_memory(
        &mut self,
        at: &Instruction,
        pointer: Value,
        bits: impl FnOnce(ByteOrder) -> std::ops::Range<u64>,
        writes: bool,
    ) -> Step {
        let (1.., Some(block)) = (at.node, pointer.block()) else { return Ok(()) };
        if self.memory.block(block).shape.origin == Origin::Temporary {
            return Ok(());
        }
        let (start, bits) = (pointer.bits.wrapping_mul(8), bits(self.memory.target.byte_order));
        let bits = start.wrapping_add(bits.start)..start.wrapping_add(bits.end);
        self.note_use(Use { block, bits, writes, node: at.node, loc: at.loc })
    }

    /// What follows a load or a store.
    #[inline]
    pub(super) fn accessed(
        &mut self,
        at: &Instruction,
        (pointer, access, value): (Value, &Access, Value),
        is_store: bool,
        runtime: &mut Runtime<'_>,
    ) -> Step {
        let bits = |order| access.extent(order).start.into()..access.extent(order).end.into();
        self.note_memory(at, pointer, bits, is_store)?;
        if access.volatile && self.settings.trace_volatile {
            let loc = self.site();
            report_volatile(&mut self.memory, runtime, (pointer, access.scalar, value), is_store, loc)?;
        }
        Ok(())
    }

    #[cold]
    fn read_indeterminate(&self, slot: Slot, value: Value) -> Step<Value> {
        let local = &self.frame.function.locals[slot as usize];
        self.memory.use_indeterminate(value, &format!("`{}`", local.name), None).map_err(|mut halt| {
            if let Halt::Undefined(violation) = &mut *halt {
                violation.notes.push((local.loc, "it is declared here".into()));
            }
            halt
        })
    }

    #[inline(always)]
    fn execute(&mut self, at: &'p Instruction, runtime: &mut Runtime<'_>, order: &Order) -> Step {
        let reported = self.memory.reported;
        let result = match at.op {
            Op::Move(value) => self.get(value),
            Op::Read { slot, is_copied } => {
                self.note_slot(at, slot, false)?;
                let value = *self.slot(slot);
                if value.why_indeterminate().is_some() && !is_copied {
                    self.read_indeterminate(slot, value)?
                } else {
                    value
                }
            }
            Op::Write(slot, value) => {
                *self.slot(slot) = self.get(value);
                return self.note_slot(at, slot, true);
            }
            Op::Object(slot) => self.object(slot)?,
            Op::Load(address, ref access) => {
                let pointer = self.address(address);
                let value = self.memory.load(pointer, access)?;
                self.accessed(at, (pointer, access, value), false, runtime).map(|()| value)?
            }
            Op::Store(address, ref access, value) => {
                let (pointer, value) = (self.address(address), self.get(value));
                self.memory.store(pointer, access, value)?;
                return self.accessed(at, (pointer, access, value), true, runtime);
            }
            Op::Offset(address) => self.address(address),
            Op::Narrow { pointer, size, how } => self.memory.narrow(self.get(pointer), size, how)?,
            Op::Recast { pointer, align, widens, is_to_record } => {
                let pointer = self.get(pointer);
                pointer.block().map_or(Ok(()), |block| self.memory.require_alignment(block, pointer.bits, align))?;
                if widens || is_to_record && self.memory.is_loose(pointer) {
                    self.memory.widen(pointer)
                } else {
                    pointer
                }
            }
            Op::Advance { pointer, count, ty, stride, is_accessed } => {
                self.memory.advance(self.get(pointer), number(ty, self.get(count)) * i128::from(stride), is_accessed)?
            }
            Op::Distance(x, y, stride) => self.memory.distance(self.get(x), self.get(y), stride)?,
            Op::ComparePointers(op, x, y) => self.memory.compare(op, self.get(x), self.get(y))?,
            Op::Unary(op, ty, x) => unary(&self.memory, op, ty, self.get(x))?,
            Op::Binary(op, ty, x, y) => binary(reported, op, ty, self.get(x), self.get(y))?,
            Op::Convert(from, to, value) => {
                let value = self.get(value);
                convert(&mut self.memory, from, to, value)?
            }
            Op::Truncate(ty, width, value) => Value::int(ty.extend(self.get(value).bits, width.into())),
            Op::Int128(ref operation) => return self.execute_int128(at, operation, runtime),
            Op::Call(ref call) => return self.call(at, call, runtime),
            Op::Builtin(builtin, args, wanted, object) => return self.builtin(at, builtin, args, wanted, object),
            Op::Return(value) => return self.leave(at, value),
            Op::Branch { ty, value, when, target } => {
                if truth(&self.memory, ty, self.get(value))? == when {
                    self.frame.pc = self.frame.function.labels[target as usize].0;
                }
                return Ok(());
            }
            _ => return self.effect(at, order),
        };
        *self.register(at.result) = result;
        Ok(())
    }

    /// Executes an instruction that has no result.
    #[inline(always)]
    fn effect(&mut self, at: &'p Instruction, order: &Order) -> Step {
        let (function, reported) = (self.frame.function, self.memory.reported);
        match at.op {
            Op::Jump(scope, label) => self.jump(scope, label, at.loc),
            Op::Forget(slot) => match (*self.slot(slot), &function.locals[slot as usize].object) {
                (Value::UNSET, _) | (_, None) => *self.slot(slot) = Value::UNSET,
                (object, _) => self.memory.forget(object),
            },
            Op::End(slot) => self.end(slot, at.loc),
            Op::Allocate(slot, size) => {
                self.end(slot, at.loc);
                let (shape, tags) = function.locals[slot as usize].object.as_ref().expect("an array is in memory");
                let size = self.get(size).bits.min(i32::MAX as u64) as u32;
                *self.slot(slot) = self.memory.push(Shape { size, ..*shape }, tags)?;
            }
            Op::RequireLength(slot) => {
                let unused = 64 - 8 * self.memory.target.pointer_size();
                if let length @ ..=0 = (self.slot(slot).bits as i64) << unused >> unused {
                    refuse!(reported, Kind::ArraySize, "an array has the length {length}");
                }
            }
            Op::Copy { to, from, size, aligns, initialises } => {
                let (to, from, size) = (self.address(to), self.address(from), u64::from(size));
                self.memory.copy(to, from, size, initialises)?;
                for (pointer, align, writes) in [(from, aligns[1], false), (to, aligns[0], true)] {
                    pointer
                        .block()
                        .map_or(Ok(()), |block| self.memory.require_alignment(block, pointer.bits, align))?;
                    self.note_memory(at, pointer, |_| 0..8 * size, writes)?;
                }
            }
            Op::RequireExactOverlap(ref sides) => {
                let places = sides.places.clone().map(|(address, bits)| (self.address(address), bits));
                self.memory.require_exact_overlap(places, sides.may_coincide)?;
            }
            Op::CopyList(to, from) => self.copy_list(self.get(to), self.get(from), at.loc)?,
            Op::EndList(list) => self.end_list(self.get(list), at.loc)?,
            Op::BadListStart(fault) => refuse!(reported, Kind::Variadic, "the second argument of `va_start` {fault}"),
            Op::Zero(address, size) => {
                self.memory.write_bytes(self.address(address), size.into(), true, |to| to.fill(0))?
            }
            Op::Spoil(address, ref gaps) if reported.has(Kind::Padding) => {
                self.memory.spoil_padding(self.address(address), gaps)
            }
            Op::Switch(ref switch) => {
                let value = number(switch.ty, self.get(switch.value));
                let case = switch.cases.get(switch.cases.partition_point(|case| case.1 < value));
                let label = case.filter(|case| case.0 <= value).map_or(switch.default, |case| case.2);
                self.frame.pc = function.labels[label as usize].0;
            }
            Op::ComputedGoto(scope, address) => {
                let label = function.address_labels.get((self.get(address).bits as usize).wrapping_sub(1));
                let Some(&label) = label else {
                    refuse!(reported, Kind::InvalidPointer, "`goto` to what is not a label of this function");
                    return Err(fault(Fault::IllegalInstruction));
                };
                self.jump(scope, label, at.loc);
            }
            Op::Unreachable => {
                refuse!(reported, Kind::Unreachable, "code that is marked as unreachable is reached");
                return Err(fault(Fault::IllegalInstruction));
            }
            Op::Begin(Ok(live)) => {
                self.uses.truncate(self.frame.uses);
                self.frame.live = live;
                self.registers[self.frame.registers..][..live as usize].fill(Value::ZERO);
            }
            Op::Begin(Err(ref nodes)) => {
                self.uses.extract_if(self.frame.uses.., |used| nodes.contains(&used.node)).for_each(drop)
            }
            Op::Fork(ref fork) => self.fork(fork, order),
            Op::Arrive { state, is_last, join } => self.arrive(state, is_last, join),
            Op::Lock(lock) => *self.register(lock) = Value::int(1),
            _ => {}
        }
        Ok(())
    }
}
