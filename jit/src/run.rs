//! One run of a program: enters its code, answers what that asks of the host, and reads the outcome.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use tandem_host::faults::{self, Caught, Cause};
use tandem_host::stubs::{Answer, Diversion, Gate};
use tandem_midend::cminor::FuncId;
use tandem_midend::sources::Loc;
use tandem_midend::ssa::Routine;
use tandem_midend::stacks::{MAIN_STACK, Start};
use tandem_midend::value::Signature;
use tandem_runtime::{Fault, Finished, GuestMemory, Limit, MAX_ARGUMENTS, MappingOptions, Outcome, Runtime, Stop};

use crate::artifact::{Artifact, Place, Tier, Trap};
use crate::context::{Context, HEAT_STEP, Request};
use crate::frames::{self, Frame, places};
use crate::loader::Loader;
use crate::outline::{Outline, SignatureKey};
use crate::stacks::Stacks;
use crate::store::Store;
use crate::{Error, Jit, routines};

/// With `promote_early`, the calls and loop rounds after which a function is optimised.
const EARLY_HEAT: i32 = 2;

/// Why a host call does not return.
enum Ending {
    Stopped(Stop, Vec<Place>),
    Failed(Error),
    /// It cannot unwind through compiled code, so it goes on after that has been left.
    Panicked(Box<dyn Any + Send>),
}

impl From<Error> for Ending {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

struct Run<'a, 'world> {
    outline: &'a Outline,
    store: &'a Arc<Store>,
    runtime: &'a mut Runtime<'world>,
    tiered: bool,
    memory: GuestMemory,
    loader: Loader,
    stacks: Stacks,
    compiler_context: cranelift_codegen::Context,
    /// The code that takes a call of one signature to one function.
    adapters: FxHashMap<(u32, SignatureKey), usize>,
    ending: Option<Ending>,
}

pub fn run(jit: &Jit, runtime: &mut Runtime<'_>, tiered: bool) -> Result<Finished, Error> {
    let fuel = runtime.fuel();
    // Fuel would be used up at a rate that depends on when code gets replaced.
    let tiered = tiered && fuel.is_none() && jit.options.optimise;
    let outline = &*jit.outline;
    let map = &outline.memory.map;
    let memory = GuestMemory::new(&outline.memory, MappingOptions { at_address_zero: true, ..Default::default() })?;
    let base = memory.base() as usize;
    let store = jit.store(base == 0, fuel.is_some());
    let mut loader = Loader::new(outline)?;
    if jit.options.promote_early {
        (0..outline.function_count).for_each(|function| loader.set_counter(function, HEAT_STEP - EARLY_HEAT));
    }
    let context = loader.context();
    let entry = loader.address_of(outline.entry);
    let stacks = Stacks::new(map)?;
    let stack_range = stacks.running.range();
    let stop = runtime.stop_flag().clone();
    let mut run = Run {
        outline,
        store,
        runtime,
        tiered,
        memory,
        loader,
        stacks,
        compiler_context: cranelift_codegen::Context::new(),
        adapters: FxHashMap::default(),
        ending: None,
    };
    let initial = Context {
        gate: Gate::new(answer),
        data_stack_pointer: map.data_stack.end,
        heap_pointer: map.heap.start,
        fuel: fuel.unwrap_or(0).try_into().unwrap_or(i64::MAX),
        routines: Routine::ALL.map(routines::address),
        run: (&raw mut run).cast(),
        external_args: [0; MAX_ARGUMENTS],
    };
    let top = stack_range.end;
    // SAFETY: the context is the loader's, the code was compiled for this memory, and `run` is left alone until
    // `enter` returns. Compiled code reaches only the guest's reservation, the context and its own frames.
    let caught = faults::catch(context.cast(), stack_range, &|| stop.requested().is_some(), |caught| unsafe {
        context.write(initial);
        tandem_host::enter(context.cast(), entry, top, base);
        caught.get()
    })?;
    store.rest();
    let (stop, places) = match (run.ending.take(), caught) {
        (Some(Ending::Stopped(stop, places)), _) => (stop, places),
        (Some(Ending::Failed(error)), _) => return Err(error),
        (Some(Ending::Panicked(payload)), _) => resume_unwind(payload),
        (None, Some(caught)) => run.explain(caught),
        (None, None) => (Fault::IllegalInstruction.into(), Vec::new()),
    };
    let outcome =
        stop.into_outcome(|| places.iter().filter_map(|place| jit.frame(place.function, Loc(place.loc))).collect());
    // SAFETY: the loader still holds the context, and compiled code has been left.
    Ok(Finished { outcome, memory: Some((run.memory, unsafe { (*context).heap_pointer })) })
}

/// # Safety
/// Only the stubs call this, with the context of a run that is in `enter`.
unsafe extern "C" fn answer(gate: *mut Gate, request: u32, first: u32, second: u32) -> Answer {
    let context = gate.cast::<Context>();
    // SAFETY: compiled code is waiting for this call, so nothing else uses the context or the run.
    let (context, run) = unsafe { (&mut *context, &mut *(*context).run.cast::<Run<'_, '_>>()) };
    let answered =
        catch_unwind(AssertUnwindSafe(|| run.answer(context, Request::ALL[request as usize], first, second)));
    answered.unwrap_or_else(|payload| Err(Ending::Panicked(payload))).unwrap_or_else(|ending| {
        run.ending = Some(ending);
        context.gate.leave()
    })
}

impl Run<'_, '_> {
    fn answer(&mut self, context: &mut Context, request: Request, first: u32, second: u32) -> Result<Answer, Ending> {
        let address = |code: usize| Answer::value(code as u64);
        let answer = match request {
            Request::External => self.call_external(context, first).map(Answer::value),
            Request::Compile => self.load(first)?.map(address).ok_or_else(|| self.requested_stop()),
            Request::Heat => Ok(self.take_heat(first).map(|()| Answer::value(0))?),
            Request::Adapt => {
                self.adapt(first, second)?.map(address).ok_or(Fault::BadIndirectCall { address: first.into() }.into())
            }
            Request::Longjmp => self.longjmp(context, [first.into(), second.into()]),
            Request::Launch => self.launch(context, first),
        };
        let with_places =
            |stop| Ending::Stopped(stop, places(self.callers(context)).take(Outcome::MAX_FRAMES).collect());
        answer.map_err(with_places)
    }

    /// The frames of the compiled code that waits for a host call, innermost first.
    fn callers(&self, context: &Context) -> impl Iterator<Item = Frame<'_>> {
        frames::callers(&self.stacks.running, &self.loader, context.gate.guest_frame_pointer)
    }

    fn call_external(&mut self, context: &Context, index: u32) -> Result<u64, Stop> {
        let external = &self.outline.externals[index as usize];
        let mut args = context.external_args;
        args.iter_mut().zip(&external.signature.params).for_each(|(arg, ty)| *arg = ty.wrap(*arg));
        let site = self.runtime.wants_site(external.number).then(|| {
            let places = || places(self.callers(context));
            places().find(|place| !place.library).or_else(|| places().next()).map_or(0, |place| place.loc)
        });
        self.runtime.call(&mut self.memory, external.number, &args, site.unwrap_or(0))
    }

    fn requested_stop(&self) -> Stop {
        self.runtime.stop_flag().requested().unwrap_or(Limit::Interrupt).into()
    }

    /// The address of a function's code, or `None` if the run is to stop first.
    fn load(&mut self, function: u32) -> Result<Option<usize>, Error> {
        if self.loader.tier(function).is_none() {
            let Some(artifact) = self.demand(function, self.tiered)? else { return Ok(None) };
            self.install(function, artifact)?;
        }
        Ok(Some(self.loader.address_of(function)))
    }

    fn demand(&mut self, function: u32, tiered: bool) -> Result<Option<Arc<Artifact>>, Error> {
        self.store.demand(function, tiered, &mut self.compiler_context, self.runtime.stop_flag())
    }

    /// Loads a function's code, and with it whatever compiled code that leads to.
    fn install(&mut self, function: u32, artifact: Arc<Artifact>) -> Result<(), Error> {
        self.store.expect_callees(&artifact, self.tiered, true);
        let mut batch = vec![(function, artifact)];
        let mut seen = FxHashSet::from_iter([function]);
        let mut next = 0;
        while let Some((_, artifact)) = batch.get(next).cloned() {
            for callee in artifact.callees().filter(|&callee| self.loader.tier(callee).is_none()) {
                if let Some(ready) = self.store.ready(callee, self.tiered).filter(|_| seen.insert(callee)) {
                    batch.push((callee, ready.clone()));
                }
            }
            next += 1;
        }
        let named = if self.store.mode().options.perf_map { Some(self.store.compiler()?.program()) } else { None };
        Ok(self.loader.load(batch, |function| Some(&named?.functions[FuncId::from_u32(function)].name))?)
    }

    /// A call that is in the quick code stays there, so its counter is put out of the way.
    fn take_heat(&mut self, function: u32) -> Result<(), Error> {
        if self.loader.tier(function) == Some(Tier::Quick) {
            let optimised = match self.store.mode().options.promote_early {
                true => self.demand(function, false)?,
                false => self.store.report_heat(function),
            };
            if let Some(optimised) = optimised {
                self.install(function, optimised)?;
            }
        }
        let count = if self.loader.tier(function) == Some(Tier::Final) { i32::MIN } else { 0 };
        self.loader.set_counter(function, count);
        Ok(())
    }

    /// `None` if the pointer is not to a function that can take the call.
    fn adapt(&mut self, pointer: u32, caller: SignatureKey) -> Result<Option<usize>, Error> {
        let Some((function, callee)) = self.outline.function_at(pointer) else { return Ok(None) };
        if let Some(&known) = self.adapters.get(&(function, caller)) {
            return Ok(Some(known));
        }
        let signature = self.outline.signature(caller);
        if !signature.can_call(self.outline.signature(callee)) {
            return Ok(None);
        }
        let adapter = crate::compile::adapter(
            signature,
            FuncId::from_u32(function),
            self.outline.signature(callee),
            self.store.mode(),
        )?;
        let code = self.loader.load_adapter(adapter)?;
        self.adapters.insert((function, caller), code);
        Ok(Some(code))
    }

    /// Goes to the innermost handler on the stack that the guest has named.
    fn longjmp(&mut self, context: &mut Context, payload: [u64; 2]) -> Result<Answer, Stop> {
        let number = self.outline.running_stack.map_or(Ok(MAIN_STACK), |stack| self.memory.word(stack.number()))?;
        let own_frame = context.gate.guest_frame_pointer;
        let (stack, innermost) = self.stacks.find(number, own_frame).ok_or(Fault::BadLongjmp)?;
        let handler = frames::callers(stack, &self.loader, innermost).find_map(|frame| {
            let pc = frame.pc - frame.offset as usize + frame.artifact.handler_for(frame.offset + 1)? as usize;
            let stack_pointer = frame.frame_pointer - frame.artifact.frame_size as usize;
            Some(Diversion { pc, stack_pointer, frame_pointer: frame.frame_pointer, payload })
        });
        let handler = handler.ok_or(Fault::BadLongjmp)?;
        self.stacks.change_to(number, own_frame);
        Ok(context.gate.divert(handler))
    }

    fn launch(&mut self, context: &mut Context, start: u32) -> Result<Answer, Stop> {
        let stack = self.outline.running_stack.ok_or(Fault::IllegalInstruction)?;
        let word = |address| self.memory.word(address);
        let Start { function: pointer, control_top, data_top } = Start::read(start, word)?;
        let number = word(stack.number())?;
        let control_size = control_top.saturating_sub(word(stack.control_limit())?);
        let takes_nothing = |&(_, key): &(u32, SignatureKey)| *self.outline.signature(key) == Signature::default();
        let function = self.outline.function_at(pointer).filter(takes_nothing);
        let (function, _) = function.ok_or(Fault::BadIndirectCall { address: pointer.into() })?;

        self.stacks.provide(number, control_size).ok_or(Limit::Memory)?;
        self.stacks.change_to(number, context.gate.guest_frame_pointer);
        context.data_stack_pointer = data_top;
        Ok(context.gate.launch(self.loader.address_of(function), &self.stacks.running))
    }

    fn explain(&self, Caught { cause, registers }: Caught) -> (Stop, Vec<Place>) {
        let stop = match cause {
            Cause::Interrupt => self.requested_stop(),
            Cause::BadAccess(address) if self.stacks.running.is_guard(address) => Limit::Stack.into(),
            Cause::BadAccess(address) => match self.memory.guest_address(address) {
                Some(address) if self.outline.memory.map.is_stack_gap(address) => Limit::Stack.into(),
                address => Fault::BadAccess { address: address.unwrap_or(u32::MAX).into() }.into(),
            },
            Cause::Trap => match self.loader.find(registers.pc).and_then(|(artifact, offset)| artifact.trap_at(offset))
            {
                Some(Trap::Division) => Fault::DivisionByZero.into(),
                Some(Trap::Fuel) => Limit::Fuel.into(),
                Some(Trap::StackOverflow) => Limit::Stack.into(),
                Some(Trap::Illegal) | None => Fault::IllegalInstruction.into(),
            },
        };
        let frames = frames::interrupted(&self.stacks.running, &self.loader, registers);
        (stop, places(frames).take(Outcome::MAX_FRAMES).collect())
    }
}
