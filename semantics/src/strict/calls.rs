//! Calls, returns and builtins.

use smallvec::SmallVec;
use tandem_frontend::typed::Builtin;
use tandem_midend::sources::Loc;
use tandem_runtime::{Fault, Limit, Runtime};

use super::code::{Call, Function, Instruction, Op, Operand, Slot};
use super::machine::{Frame, Machine};
use super::schedule::Order;
use crate::block_memory::{Access, bytes};
use crate::calls::{MAX_DEPTH, Passed};
use crate::external::call_external;
use crate::link::Callable;
use crate::native::NativeCall;
use crate::undefined::{Kind, Kinds, NO_THREADS, Step, fault, limit, refuse, unsupported};
use crate::value::{Format, Scalar, Value};

/// The instructions that writing the buffered output may take.
const FLUSH_FUEL: usize = 1 << 20;

/// What `longjmp` restores.
#[derive(Clone)]
pub struct JumpPoint {
    pub pc: u32,
    pub registers: Vec<Value>,
    allocas: usize,
}

impl<'p> Machine<'p> {
    /// The library is part of the implementation, and may rely on what the engines define.
    #[inline]
    pub(super) fn set_reported(&mut self) {
        let library = const { Kinds::BASIC }.with(const { Kinds::of(&[Kind::Overlap]) });
        self.memory.reported =
            if self.frame.function.is_library { library } else { Kinds::ALL }.without(self.settings.allowed);
    }

    pub(super) fn is_allocation(&self, instruction: &Instruction) -> bool {
        let Op::Call(call) = &instruction.op else { return false };
        let callee = self.memory.callee(self.get(call.callee)).map(|index| &self.program.globals.callables[index]);
        matches!(callee, Ok(Callable::Native(native)) if native.allocates())
    }

    /// Programs declare the library's functions in many ways, so there it is enough to pass values alike.
    #[cold]
    fn require_matching_call(&self, call: &Call, callee: Value, function: &Function) -> Step {
        let problem = if function.is_library {
            let params = function.params.iter().map(|param| function.locals[param.slot as usize].passed);
            let fits = call.args.len() >= function.params.len()
                && params.zip(&call.args).all(|(param, arg)| param.is_like(arg.1))
                && (!call.uses_result || call.result.is_like(function.result));
            (!fits).then(|| "its arguments or its result are not those of the library's function".into())
        } else {
            let args: SmallVec<[_; 8]> = call.args.iter().map(|arg| arg.2).collect();
            self.program.forms.mismatch(call.form, &args, function.form)
        };
        if let Some(problem) = problem {
            let notes = callee.block().map(|block| self.memory.history(block)).unwrap_or_default();
            refuse!(
                self.memory.reported,
                Kind::Call,
                [notes],
                "`{}` is called at the wrong type: {problem}",
                function.name
            );
        }
        Ok(())
    }

    pub(super) fn call(&mut self, at: &Instruction, call: &Call, runtime: &mut Runtime<'_>) -> Step {
        let (program, callee) = (self.program, self.get(call.callee));
        let index = self.memory.callee(callee)?;
        let args: SmallVec<[_; 8]> = call.args.iter().map(|arg| (arg.1, self.get(arg.0))).collect();
        if let Some(function) = &program.functions[index] {
            if call.form != function.form && self.memory.reported.has(Kind::Call) {
                self.require_matching_call(call, callee, function)?;
            }
            if function.is_library {
                self.require_current_lists(&args, &function.name)?;
            }
            return self.enter(function, &args);
        }
        let (globals, loc, fails) = (&program.globals, self.site(), self.allocation_fails.take() == Some(true));
        let result = match &globals.callables[index] {
            &Callable::Native(native) => {
                NativeCall { globals, memory: &mut self.memory, loc, fails }.run(native, &args)?
            }
            Callable::External(external) => call_external(&mut self.memory, runtime, external, &args, loc)?,
            Callable::Unavailable(why) => return Err(unsupported(why)),
            Callable::Defined(..) => unreachable!("each definition has code"),
        };
        self.deliver(at, result, call.result, call.object)
    }

    /// Sets the register of a call or a builtin.
    #[inline]
    fn deliver(&mut self, at: &Instruction, result: (Passed, Value), wanted: Passed, object: Option<Slot>) -> Step {
        let mut value = self.memory.adapt(result, wanted)?;
        if let Some(slot) = object {
            let object = self.object(slot)?;
            value = self.memory.receive(object, wanted, value).map(|()| object)?;
        }
        *self.register(at.result) = value;
        Ok(())
    }

    fn enter(&mut self, function: &'p Function, args: &[(Passed, Value)]) -> Step {
        if self.callers.len() == MAX_DEPTH {
            return Err(limit(Limit::Stack));
        }
        let (slots, registers, allocas) = (self.slots.len(), self.registers.len(), self.allocas.0.len());
        if function.is_variadic {
            let loc = self.site();
            let block = self.memory.make_arguments(args.get(function.params.len()..).unwrap_or_default(), loc)?;
            self.allocas.0.push(block);
        }
        self.slots.resize(slots + function.locals.len(), Value::UNSET);
        self.registers.resize(registers + function.registers as usize, Value::ZERO);
        for (index, param) in function.params.iter().enumerate() {
            let (local, arg) = (&function.locals[param.slot as usize], args.get(index).copied());
            let mut value = self.memory.adapt(arg.unwrap_or((Passed::Nothing, Value::ZERO)), local.passed)?;
            if param.at_least > 0 && self.memory.room(value) < param.at_least.into() {
                let notes = vec![(local.loc, format!("`{}` is declared with `static` here", local.name))];
                let size = bytes(param.at_least.into());
                refuse!(
                    self.memory.reported,
                    Kind::ArraySize,
                    [notes],
                    "an argument does not point to at least {size}"
                );
            }
            if let Some(is_const) = param.restricts {
                value = self.memory.restrict(value, is_const, self.callers.len() + 1, local.loc);
            }
            if let Some((shape, tags)) = &local.object {
                let object = self.memory.push(*shape, tags)?;
                value = self.memory.receive(object, local.passed, value).map(|()| object)?;
            }
            self.slots[slots + param.slot as usize] = value;
        }
        let (uses, waiting) = (self.uses.len(), self.waiting.len());
        self.callers.push(self.frame);
        self.frame = Frame { function, pc: 0, live: 0, slots, registers, uses, waiting, allocas };
        self.set_reported();
        Ok(())
    }

    /// Ends the objects of a call whose frame has been popped.
    #[inline]
    fn unwind(&mut self, callee: Frame<'_>, loc: Loc) {
        for (local, &value) in callee.function.locals.iter().zip(&self.slots[callee.slots..]) {
            if local.object.is_some() && value != Value::UNSET {
                self.memory.end(value, loc);
            }
        }
        self.allocas.release(&mut self.memory, callee.allocas, loc);
        self.slots.truncate(callee.slots);
        self.registers.truncate(callee.registers);
        self.uses.truncate(callee.uses);
        self.waiting.truncate(callee.waiting);
        self.jumps.leave(self.callers.len() + 1);
        self.memory.lift_restrictions(self.callers.len() + 1);
    }

    pub(super) fn leave(&mut self, at: &Instruction, value: Option<Operand>) -> Step {
        let (callee, value) = (self.frame, value.map(|value| self.get(value)));
        let Function { name, result, never_returns, .. } = callee.function;
        if *never_returns {
            refuse!(self.memory.reported, Kind::Return, "`{name}` returns, though it is declared never to");
        }
        self.require_lists_ended()?;
        if let (Passed::Scalar(Scalar { format: Format::Pointer, .. }), Some(block)) =
            (result, value.and_then(Value::block))
        {
            let mut own = callee.function.locals.iter().zip(&self.slots[callee.slots..]);
            if own.any(|(local, object)| local.object.is_some() && object.block() == Some(block)) {
                let notes = self.memory.history(block);
                refuse!(
                    self.memory.reported,
                    Kind::Dangling,
                    [notes],
                    "`{name}` returns a pointer to one of its locals"
                );
            }
        }
        self.frame = self.callers.pop().ok_or_else(|| fault(Fault::IllegalInstruction))?;
        self.set_reported();
        let site = &self.frame.function.code[self.frame.pc as usize - 1];
        let Op::Call(call) = &site.op else { unreachable!("a caller is at a call") };
        if value.is_none() && call.uses_result {
            let notes = vec![(at.loc, "it ends here".into())];
            refuse!(
                self.memory.reported,
                Kind::Return,
                [notes],
                "the result of `{name}` is used, but it returned none"
            );
        }
        let result = value.map_or((Passed::Nothing, Value::ZERO), |value| (*result, value));
        self.deliver(site, result, call.result, call.object)?;
        self.unwind(callee, at.loc);
        Ok(())
    }

    fn longjmp(&mut self, buffer: Value, value: Value) -> Step {
        let (loc, (depth, point)) = (self.site(), self.jumps.find(&mut self.memory, buffer)?);
        let point = point.clone();
        self.memory.races.abandon(depth);
        self.abandon_lists(depth + 1, loc);
        while let Some(caller) = (self.callers.len() > depth).then(|| self.callers.pop()).flatten() {
            let callee = std::mem::replace(&mut self.frame, caller);
            self.unwind(callee, loc);
        }
        self.allocas.release(&mut self.memory, point.allocas, loc);
        self.registers[self.frame.registers..].copy_from_slice(&point.registers);
        self.uses.truncate(self.frame.uses);
        self.waiting.truncate(self.frame.waiting);
        self.frame.pc = point.pc;
        self.set_reported();
        *self.register(self.frame.function.code[point.pc as usize - 1].result) = value;
        Ok(())
    }

    pub(super) fn builtin(
        &mut self,
        at: &Instruction,
        builtin: Builtin,
        args: [Operand; 2],
        wanted: Passed,
        object: Option<Slot>,
    ) -> Step {
        let ([x, y], loc) = (args.map(|arg| self.get(arg)), at.loc);
        let value = match builtin {
            Builtin::VaStart => return self.start_list(x, loc),
            Builtin::VaArg => self.take_argument(x, wanted)?,
            Builtin::Alloca => self.allocas.make(&mut self.memory, x.bits, loc)?,
            Builtin::FrameAddress => self.allocas.make(&mut self.memory, 0, loc)?,
            Builtin::StackSave => Value::int(self.allocas.0.len() as u64),
            Builtin::StackRestore => {
                let own = self.frame.allocas + usize::from(self.frame.function.is_variadic);
                self.allocas.release(&mut self.memory, own.max(x.bits as usize), loc);
                Value::ZERO
            }
            Builtin::Trap => return Err(fault(Fault::IllegalInstruction)),
            Builtin::SetJmp => {
                let (pc, registers) = (self.frame.pc, self.registers[self.frame.registers..].to_vec());
                let point = JumpPoint { pc, registers, allocas: self.allocas.0.len() };
                self.jumps
                    .set(&mut self.memory, x, self.callers.len(), point, |known| known.pc == pc)
                    .map(|()| Value::ZERO)?
            }
            Builtin::LongJmp => return self.longjmp(x, y),
            Builtin::Zero => unreachable!("only Clight zeroes an object with a builtin"),
            Builtin::Launch => return Err(unsupported(NO_THREADS)),
            Builtin::HeapPointer | Builtin::SetHeapPointer => {
                return Err(unsupported("block memory has no heap pointer"));
            }
        };
        self.deliver(at, (wanted, value), wanted, object)
    }

    /// Calls the library's function for that, and gives up at any trouble.
    pub(super) fn flush_streams(&mut self, runtime: &mut Runtime<'_>) -> Option<()> {
        let (program, pointer) = (self.program, Access::plain(Scalar::pointer(self.memory.target.pointer_size())));
        let flush =
            self.memory.load(program.globals.flush, &pointer).and_then(|flush| self.memory.callee(flush)).ok()?;
        let order = Order { contended: vec![false; program.sites as usize], malloc_may_fail: false };
        self.enter(program.functions[flush].as_ref()?, &[]).ok()?;
        self.callers.clear();
        (0..FLUSH_FUEL).try_for_each(|_| self.step(runtime, &order).ok()?.is_none().then_some(()))
    }
}
