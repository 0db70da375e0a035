//! The translator: hot parts of an image become host code, and the interpreter runs the rest.
//!
//! The code is cut into units at the image's symbols. A unit's host function can be entered at a few of its words,
//! and gives the address to go on at. A guest call is a host call, which carries on if that address is its link and
//! otherwise returns it in turn. The guest's whole state is in memory at each call and exit, so the host's stack may
//! unwind at any time: for a trap, a cold callee or `longjmp`. A fault ends the run, and so needs only its place.

mod flow;
mod host_code;
mod instructions;
mod registers;
#[cfg(test)]
mod tests;
mod unit;

use std::cell::Cell;
use std::io;
use std::ops::Range;
use std::sync::mpsc;

use cranelift_codegen::Context;
use cranelift_codegen::ir::Function;
use tandem_dlx::Core;
use tandem_dlx::image::Image;
use tandem_dlx::isa::Inst;
use tandem_host::faults::{self, Caught};
use tandem_host::{Backend, BackendOptions, MachineCode};
use tandem_runtime::{GuestMemory, Runtime, Stop};

use self::flow::Flow;
use self::host_code::HostCode;
pub use self::host_code::annex_size;
use crate::Simulator;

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
/// The largest displacement of a load or store.
const REACH: u32 = 1 << 16;

/// What translation depends on.
struct Environment<'a> {
    backend: Backend,
    core: Core,
    code: &'a [Option<Inst>],
    /// The annex's distance from guest address 0.
    annex: i32,
    /// Whether an address that wraps round may be a valid one.
    addresses_wrap: bool,
}

/// A unit's host code.
struct Translation {
    code: MachineCode,
    /// The words at which it can be entered.
    entries: Vec<usize>,
    /// Offsets in the code, in order, each with the word that a signal from there on is reported at.
    marks: Vec<(u32, u32)>,
}

impl Environment<'_> {
    fn compile(&self, function: Function, entries: Vec<usize>) -> io::Result<Translation> {
        let mut context = Context::new();
        let (code, compiled) = self.backend.compile(function, &mut context)?;
        let marks = compiled.buffer.get_srclocs_sorted().iter().filter(|range| !range.loc.is_default());
        let marks = marks.map(|range| (range.start, range.loc.bits())).collect();
        Ok(Translation { code, entries, marks })
    }

    fn translate(&self, words: Range<usize>) -> io::Result<Translation> {
        let flow = Flow::new(self.code, self.core, words.clone());
        let entries = words.filter(|&word| flow.facts(word).is_some_and(|facts| facts.is_entry));
        self.compile(unit::translate(self, &flow), entries.collect())
    }
}

/// The first word of each unit, and then the end of the code.
fn unit_bounds(image: &Image) -> Vec<usize> {
    let (end, symbols) = (image.code.len(), image.functions.iter().map(|function| function.address as usize / 4));
    let mut starts: Vec<usize> = symbols.filter(|&start| start < end).chain([0, end]).collect();
    starts.sort_unstable();
    starts.windows(2).flat_map(|pair| (pair[0]..pair[1]).step_by(MAX_UNIT)).chain([end]).collect()
}

/// If `eager`, every unit is translated before it first runs; otherwise another thread translates the hot ones.
pub fn run(simulator: &mut Simulator<'_>, runtime: &mut Runtime<'_>, eager: bool) -> io::Result<Stop> {
    let (code, bounds, stop) = (simulator.code.clone(), unit_bounds(simulator.image), runtime.stop_flag().clone());
    let map = &simulator.image.memory.map;
    let environment = &Environment {
        backend: Backend::new(BackendOptions { verify: eager, pinned_register: true, single_pass: false })?,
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
        std::thread::Builder::new().spawn_scoped(scope, translate)?;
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
                    host.add(&translation)?;
                    continue;
                }
                heat = simulator.threaded.run(&mut simulator.cpu, &mut simulator.bus, if eager { 1 } else { SAMPLE });
                heat == 0
            };
            if needs_step && let Err(stop) = simulator.step(runtime) {
                return Ok(stop);
            }
        };
        faults::catch(context, stack, &|| stop.requested().is_some(), run)?
    })
}
