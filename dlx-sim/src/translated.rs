//! The translator: hot parts of an image become host code, and the interpreter runs the rest.
//!
//! The code is cut into units at the image's symbols. A unit's host function can be entered at a few of its words,
//! and gives the address to go on at. A guest call is a host call, which carries on if that address is its link and
//! otherwise returns it in turn. The guest's whole state is in memory at each call and exit, so the host's stack may
//! unwind at any time: for a trap, a cold callee or `longjmp`. A fault ends the run, and so needs only its place.

mod flow;
mod instructions;
mod registers;
#[cfg(test)]
mod tests;
mod unit;

use std::cell::Cell;
use std::ops::Range;
use std::sync::mpsc;

use cranelift_codegen::Context;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::Function;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use memmap2::{Mmap, MmapMut};
use tandem_dlx::Core;
use tandem_dlx::image::Image;
use tandem_dlx::isa::Inst;
use tandem_midend::address_map::PAGE;
use tandem_runtime::machine_code::{self, Caught};
use tandem_runtime::{Fault, GuestMemory, Limit, Runtime, Stop};

use self::flow::Flow;
use crate::Simulator;
use crate::bus::BusError;
use crate::cpu::Cpu;

/// In words. The annex for more would be beyond a 32-bit displacement.
pub const MAX_CODE: usize = 1 << 27;
/// Set in a unit's result if the instruction at that address is left to `Cpu::step`.
const NEEDS_STEP: i64 = 1 << 32;
/// In words.
const MAX_UNIT: usize = 1 << 15;
/// The interpreter's instructions between two samples of where it is.
const SAMPLE: u32 = 512;
/// What leaving host code costs, in interpreted instructions.
const EXIT_COST: u64 = 64;
/// A unit is hot after so many interpreted instructions for each of its words.
const HOT: u64 = 100;
/// The bytes of the host's stack that guest calls may take before they unwind, and those left for the last frames.
const CALL_STACK: usize = 1 << 20;
const SPARE_STACK: usize = 4 << 20;
/// The largest displacement of a load or store.
const REACH: u32 = 1 << 16;

/// What host code shares with the host. It starts the annex of guest memory, so one register reaches both.
#[repr(C)]
struct Annex {
    host_stack_pointer: usize,
    stack_limit: usize,
    /// The unit that the gate calls, and what that returned.
    entry: usize,
    result: i64,
    cpu: Cpu,
}

/// Where the annex holds, for each word of the code, the host function that runs from there.
const ENTRIES: usize = size_of::<Annex>();

pub fn annex_size(words: usize) -> usize {
    (ENTRIES + size_of::<usize>() * words.min(MAX_CODE)).next_multiple_of(PAGE as usize)
}

/// What translation depends on.
struct Environment<'a> {
    isa: OwnedTargetIsa,
    core: Core,
    code: &'a [Option<Inst>],
    /// The annex's distance from guest address 0.
    annex: i32,
    /// Whether an address that wraps round may be a valid one.
    addresses_wrap: bool,
}

/// A unit's host code.
struct Translation {
    code: Mmap,
    /// The words at which it can be entered.
    entries: Vec<usize>,
    /// Offsets in the code, in order, each with the word that a signal from there on is reported at.
    marks: Vec<(u32, u32)>,
}

impl Translation {
    fn word_at(&self, pc: usize) -> Option<u32> {
        let offset = pc.checked_sub(self.code.as_ptr().addr()).filter(|&offset| offset < self.code.len())?;
        let after = self.marks.partition_point(|mark| mark.0 as usize <= offset);
        self.marks.get(after.saturating_sub(1)).map(|mark| mark.1)
    }
}

impl Environment<'_> {
    fn load(&self, function: Function, entries: Vec<usize>) -> Result<Translation, String> {
        let mut context = Context::for_function(function);
        let compiled =
            context.compile(&*self.isa, &mut ControlPlane::default()).map_err(|error| format!("{:?}", error.inner))?;
        if !compiled.buffer.relocs().is_empty() {
            return Err("this processor lacks an instruction".into());
        }
        let mut pages = MmapMut::map_anon(compiled.code_buffer().len()).map_err(|error| error.to_string())?;
        pages.copy_from_slice(compiled.code_buffer());
        let marks = compiled.buffer.get_srclocs_sorted().iter().filter(|range| !range.loc.is_default());
        let marks = marks.map(|range| (range.start, range.loc.bits())).collect();
        Ok(Translation { code: pages.make_exec().map_err(|error| error.to_string())?, entries, marks })
    }

    fn translate(&self, words: Range<usize>) -> Result<Translation, String> {
        let flow = Flow::new(self.code, self.core, words.clone());
        let entries = words.filter(|&word| flow.facts(word).is_some_and(|facts| facts.is_entry));
        self.load(unit::translate(self, &flow), entries.collect())
    }
}

fn host(verify: bool) -> Result<OwnedTargetIsa, String> {
    let mut flags = settings::builder();
    let choices = [
        ("enable_verifier", verify),
        ("enable_pinned_reg", true),
        ("preserve_frame_pointers", true),
        ("unwind_info", false),
    ];
    for (name, value) in choices {
        flags.set(name, &value.to_string()).map_err(|error| error.to_string())?;
    }
    cranelift_native::builder()?.finish(settings::Flags::new(flags)).map_err(|error| error.to_string())
}

/// The first word of each unit, and then the end of the code.
fn unit_bounds(image: &Image) -> Vec<usize> {
    let (end, symbols) = (image.code.len(), image.functions.iter().map(|function| function.address as usize / 4));
    let mut starts: Vec<usize> = symbols.filter(|&start| start < end).chain([0, end]).collect();
    starts.sort_unstable();
    starts.windows(2).flat_map(|pair| (pair[0]..pair[1]).step_by(MAX_UNIT)).chain([end]).collect()
}

/// The host code of one run, with the annex and the stack that it uses. It lives no longer than the run's memory.
struct HostCode {
    annex: *mut Annex,
    entries: *mut [usize],
    memory: usize,
    stack: MmapMut,
    gate: Translation,
    absent: Translation,
    units: Vec<Translation>,
}

impl HostCode {
    fn new(environment: &Environment<'_>, simulator: &Simulator<'_>) -> Result<Self, String> {
        let memory = simulator.bus.memory.base();
        let annex = memory.wrapping_offset(environment.annex as isize);
        let entries = std::ptr::slice_from_raw_parts_mut(annex.wrapping_add(ENTRIES).cast(), environment.code.len());
        let stack = MmapMut::map_anon(SPARE_STACK + CALL_STACK).map_err(|error| error.to_string())?;
        let (gate, absent) =
            (environment.load(unit::gate(), Vec::new())?, environment.load(unit::absent(), Vec::new())?);
        let (stack_limit, cpu) = (stack.as_ptr().addr() + SPARE_STACK, simulator.cpu.clone());
        // SAFETY: the bus mapped an annex of `annex_size` there, which nothing else uses.
        unsafe {
            annex.cast::<Annex>().write(Annex { host_stack_pointer: 0, stack_limit, entry: 0, result: 0, cpu });
            (*entries).fill(absent.code.as_ptr().expose_provenance());
        }
        let (annex, memory) = (annex.cast(), memory.expose_provenance());
        Ok(Self { annex, entries, memory, stack, gate, absent, units: Vec::new() })
    }

    fn entries(&mut self) -> &mut [usize] {
        // SAFETY: `new` filled the table, and host code does not run while `self` is borrowed.
        unsafe { &mut *self.entries }
    }

    fn stack(&self) -> Range<usize> {
        self.stack.as_ptr().expose_provenance()..self.stack.as_ptr().addr() + self.stack.len()
    }

    fn add(&mut self, unit: Translation) {
        unit.entries.iter().for_each(|&word| self.entries()[word] = unit.code.as_ptr().expose_provenance());
        self.units.push(unit);
    }

    /// Runs host code if there is any for the processor's state. Gives whether `Cpu::step` must go on.
    fn run(&mut self, cpu: &mut Cpu) -> Option<bool> {
        let entry = *self.entries().get(cpu.dpc as usize / 4)?;
        if entry == self.absent.code.as_ptr().addr() || !cpu.dpc.is_multiple_of(4) || cpu.pc != cpu.dpc + 4 {
            return None;
        }
        // SAFETY: the code touches only the annex, its stack and the guest's reservation, where a fault is caught.
        let result = unsafe {
            (*self.annex).cpu.clone_from(cpu);
            (*self.annex).entry = entry;
            let gate = self.gate.code.as_ptr().expose_provenance();
            machine_code::enter(self.annex.cast(), gate, self.stack().end, self.memory);
            cpu.clone_from(&(*self.annex).cpu);
            (*self.annex).result
        };
        (cpu.dpc, cpu.pc) = (result as u32, (result as u32).wrapping_add(4));
        Some(result & NEEDS_STEP != 0)
    }

    fn explain(&self, caught: Caught, simulator: &mut Simulator<'_>, runtime: &Runtime<'_>) -> Stop {
        if let Some(word) = self.units.iter().find_map(|unit| unit.word_at(caught.registers.pc)) {
            simulator.cpu.dpc = 4 * word;
        }
        match simulator.bus.memory.guest_address(caught.address) {
            _ if caught.signal == machine_code::INTERRUPT => {
                runtime.stop_flag().requested().unwrap_or(Limit::Interrupt).into()
            }
            Some(address) => simulator.explain(BusError { address, size: 1, store: false }),
            None => Fault::IllegalInstruction.into(),
        }
    }
}

/// If `eager`, every unit is translated before it first runs; otherwise another thread translates the hot ones.
pub fn run(simulator: &mut Simulator<'_>, runtime: &mut Runtime<'_>, eager: bool) -> Result<Stop, String> {
    let (code, bounds, stop) = (simulator.code.clone(), unit_bounds(simulator.image), runtime.stop_flag().clone());
    let map = &simulator.image.memory.map;
    let environment = &Environment {
        isa: host(eager)?,
        core: simulator.image.core,
        code: &code,
        annex: -((GuestMemory::GUARD + annex_size(code.len())) as i32),
        addresses_wrap: map.constants.start < REACH || map.control_stack.end > REACH.wrapping_neg(),
    };
    let mut host = HostCode::new(environment, simulator)?;
    let (context, stack) = (host.annex.cast(), host.stack());

    std::thread::scope(|scope| {
        let ((requests, wanted), (finished, translations)) = (mpsc::channel(), mpsc::channel());
        let translate =
            move || wanted.into_iter().try_for_each(|words| finished.send(environment.translate(words)).ok());
        std::thread::Builder::new().spawn_scoped(scope, translate).map_err(|error| error.to_string())?;
        // The heat that each unit has yet to gain, until it is asked for.
        let mut cold: Vec<Option<u64>> =
            bounds.windows(2).map(|pair| Some(if eager { 0 } else { HOT * (pair[1] - pair[0] + 20) as u64 })).collect();
        let mut heat = 0;
        let run = |caught: &Cell<Option<Caught>>| loop {
            if let Some(limit) = runtime.stop_flag().requested() {
                return Ok(limit.into());
            }
            let needs_step = if let Some(needs_step) = host.run(&mut simulator.cpu) {
                if let Some(caught) = caught.get() {
                    return Ok(host.explain(caught, simulator, runtime));
                }
                heat = EXIT_COST;
                needs_step
            } else {
                let unit = bounds.partition_point(|&start| start <= simulator.cpu.dpc as usize / 4) - 1;
                let left = cold.get(unit).copied().flatten().map(|left| cold[unit] = left.checked_sub(heat + 1));
                let asks =
                    left.is_some() && cold[unit].is_none() && requests.send(bounds[unit]..bounds[unit + 1]).is_ok();
                if let Some(translation) =
                    if asks && eager { translations.recv().ok() } else { translations.try_recv().ok() }
                {
                    let translation: Translation = translation?;
                    translation.entries.iter().for_each(|&word| simulator.threaded.stop_at(word));
                    host.add(translation);
                    continue;
                }
                heat = simulator.threaded.run(&mut simulator.cpu, &mut simulator.bus, if eager { 1 } else { SAMPLE });
                heat == 0
            };
            if needs_step && let Err(stop) = simulator.step(runtime) {
                return Ok(stop);
            }
        };
        machine_code::catch(context, stack, stop, run).map_err(|error| error.to_string())?
    })
}
