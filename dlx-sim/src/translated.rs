//! The translator: hot parts of an image become host code, and the interpreter runs the rest.
//!
//! The code is cut into units at the image's symbols. A unit's host function can be entered at each of its leaders,
//! and gives the address to go on at. A guest call is a host call, which carries on if that address is its link and
//! otherwise returns it in turn. The guest's whole state is in memory at each call and exit, so the host's stack may
//! unwind at any time: for a trap, a fault, a cold callee or `longjmp`.

mod instructions;
mod unit;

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
use tandem_runtime::{Runtime, Stop};

use crate::Simulator;
use crate::cpu::Cpu;

/// Set in a unit's result if the instruction at that address is left to `Cpu::step`.
const NEEDS_STEP: i64 = 1 << 32;
/// In words.
const MAX_UNIT: usize = 1 << 15;
/// The interpreter's instructions between two samples of where it is.
const SAMPLE: u32 = 512;
/// What leaving host code costs, in interpreted instructions.
const EXIT_COST: u64 = 64;
/// A unit is hot after so many interpreted instructions for each of its words.
const HOT: u64 = 200;
/// The bytes of the host's stack that guest calls may take before they unwind.
const HOST_STACK: usize = 256 << 10;

/// What translation depends on. The addresses are the host's, and hold for one run.
struct Environment<'a> {
    isa: OwnedTargetIsa,
    core: Core,
    code: &'a [Option<Inst>],
    memory: usize,
    pages: usize,
    /// For each word, the host function that runs from there.
    entries: usize,
    stop_flag: usize,
    stack_limit: usize,
}

/// A unit's host code, and the words at which it can be entered.
type Translation = (Mmap, Vec<usize>);

impl Environment<'_> {
    fn load(&self, function: Function) -> Result<Mmap, String> {
        let mut context = Context::for_function(function);
        let compiled =
            context.compile(&*self.isa, &mut ControlPlane::default()).map_err(|error| format!("{:?}", error.inner))?;
        if !compiled.buffer.relocs().is_empty() {
            return Err("this processor lacks an instruction".into());
        }
        let mut pages = MmapMut::map_anon(compiled.code_buffer().len()).map_err(|error| error.to_string())?;
        pages.copy_from_slice(compiled.code_buffer());
        pages.make_exec().map_err(|error| error.to_string())
    }

    fn translate(&self, words: Range<usize>) -> Result<Translation, String> {
        let (function, leaders) = unit::translate(self, words);
        Ok((self.load(function)?, leaders))
    }
}

fn host(verify: bool) -> Result<OwnedTargetIsa, String> {
    let mut flags = settings::builder();
    let verify = if verify { "true" } else { "false" };
    for (name, value) in [("enable_verifier", verify), ("preserve_frame_pointers", "true"), ("unwind_info", "false")] {
        flags.set(name, value).map_err(|error| error.to_string())?;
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

/// If `eager`, every unit is translated before it first runs; otherwise another thread translates the hot ones.
pub fn run(simulator: &mut Simulator<'_>, runtime: &mut Runtime<'_>, eager: bool) -> Result<Stop, String> {
    let (code, bounds, stop) = (simulator.code.clone(), unit_bounds(simulator.image), runtime.stop_flag().clone());
    let (mut entries, (memory, pages)) = (vec![0usize; code.len()], simulator.bus.port().addresses());
    let environment = Environment {
        isa: host(eager)?,
        core: simulator.image.core,
        code: &code,
        memory,
        pages,
        entries: entries.as_mut_ptr().expose_provenance(),
        stop_flag: stop.address(),
        stack_limit: (&raw const eager).addr().saturating_sub(HOST_STACK),
    };
    let (gate, absent) = (environment.load(unit::gate(&environment))?, environment.load(unit::absent())?);
    // SAFETY: `unit::gate` made a function of this signature and convention.
    let enter: unsafe extern "C" fn(*mut Cpu, u32, usize) -> i64 = unsafe { std::mem::transmute(gate.as_ptr()) };
    let absent = absent.as_ptr().expose_provenance();
    entries.fill(absent);

    std::thread::scope(|scope| {
        let ((requests, wanted), (finished, translations)) = (mpsc::channel(), mpsc::channel());
        let environment = &environment;
        let translate =
            move || wanted.into_iter().try_for_each(|words| finished.send(environment.translate(words)).ok());
        std::thread::Builder::new().spawn_scoped(scope, translate).map_err(|error| error.to_string())?;
        // The heat that each unit has yet to gain, until it is asked for.
        let mut cold: Vec<Option<u64>> =
            bounds.windows(2).map(|pair| Some(if eager { 0 } else { HOT * (pair[1] - pair[0] + 20) as u64 })).collect();
        let (mut loaded, mut heat) = (Vec::new(), 0);
        loop {
            if let Some(limit) = stop.requested() {
                return Ok(limit.into());
            }
            let cpu = &mut simulator.cpu;
            let (word, is_between) =
                (cpu.dpc as usize / 4, cpu.dpc.is_multiple_of(4) && cpu.pc == cpu.dpc.wrapping_add(4));
            let needs_step = if let Some(&entry) = entries.get(word).filter(|&&entry| is_between && entry != absent) {
                // SAFETY: `entry` is in `loaded`, and all that `environment` points to is alive. The code touches
                // only `cpu`, and guest memory that the table of pages allows.
                let next = unsafe { enter(cpu, cpu.dpc, entry) };
                (cpu.dpc, cpu.pc, heat) = (next as u32, (next as u32).wrapping_add(4), EXIT_COST);
                next & NEEDS_STEP != 0
            } else {
                let unit = bounds.partition_point(|&start| start <= word) - 1;
                let left = cold.get(unit).copied().flatten().map(|left| cold[unit] = left.checked_sub(heat + 1));
                let asks =
                    left.is_some() && cold[unit].is_none() && requests.send(bounds[unit]..bounds[unit + 1]).is_ok();
                if let Some(translation) =
                    if asks && eager { translations.recv().ok() } else { translations.try_recv().ok() }
                {
                    let (code, leaders) = translation?;
                    for leader in leaders {
                        entries[leader] = code.as_ptr().expose_provenance();
                        simulator.threaded.stop_at(leader);
                    }
                    loaded.push(code);
                    continue;
                }
                heat = simulator.threaded.run(cpu, &mut simulator.bus, if eager { 1 } else { SAMPLE });
                heat == 0
            };
            if needs_step && let Err(stop) = simulator.step(runtime) {
                return Ok(stop);
            }
        }
    })
}
