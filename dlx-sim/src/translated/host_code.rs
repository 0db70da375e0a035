//! Translated code in memory, and the way into it.

use std::io;
use std::ops::Range;

use tandem_host::faults::{Caught, Cause};
use tandem_host::{CodeMemory, MachineCode, PAGE, Stack};
use tandem_runtime::{Fault, Limit, Runtime, Stop};

use super::{Environment, MAX_CODE, NEEDS_STEP, Translation, unit};
use crate::Simulator;
use crate::bus::BusError;
use crate::cpu::Cpu;

/// The bytes of the host's stack that guest calls may take before they unwind, and those left for the last frames.
const CALL_STACK: usize = 1 << 20;
const SPARE_STACK: usize = 4 << 20;

/// What host code shares with the host. It starts the annex of guest memory, so one register reaches both.
#[repr(C)]
pub struct Annex {
    host_stack_pointer: usize,
    pub stack_limit: usize,
    /// The unit that the gate calls, and what that returned.
    pub entry: usize,
    pub result: i64,
    pub cpu: Cpu,
}

/// Where the annex holds, for each word of the code, the host function that runs from there.
pub const ENTRIES: usize = size_of::<Annex>();

pub fn annex_size(words: usize) -> usize {
    (ENTRIES + size_of::<usize>() * words.min(MAX_CODE)).next_multiple_of(PAGE)
}

/// The host code of one run, with the annex and the stack that it uses. It lives no longer than the run's memory.
pub struct HostCode {
    pub annex: *mut Annex,
    entries: *mut [usize],
    memory: usize,
    stack: Stack,
    code: CodeMemory,
    /// The address of the code that `enter` calls.
    gate: usize,
    /// The address of the code for what is not translated.
    absent: usize,
    /// Addresses in order, each with the word that a signal from there on is reported at.
    marks: Vec<(usize, u32)>,
}

/// Gives the address. Units reach one another through the annex, so their code names no other.
fn load(memory: &mut CodeMemory, code: &MachineCode) -> io::Result<usize> {
    let label = memory.declare(None)?;
    let address = memory.define(label, code, |_| label)?;
    memory.finish()?;
    Ok(address)
}

impl HostCode {
    pub fn new(environment: &Environment<'_>, simulator: &Simulator<'_>) -> io::Result<Self> {
        let memory = simulator.bus.memory.base();
        let annex = memory.wrapping_offset(environment.annex as isize);
        let mut code = CodeMemory::new(0)?;
        let gate = load(&mut code, &environment.compile(unit::gate(&environment.backend), Vec::new())?.code)?;
        let absent = load(&mut code, &environment.compile(unit::absent(&environment.backend), Vec::new())?.code)?;
        let mut host = Self {
            annex: annex.cast(),
            entries: std::ptr::slice_from_raw_parts_mut(annex.wrapping_add(ENTRIES).cast(), environment.code.len()),
            memory: memory.expose_provenance(),
            stack: Stack::new(SPARE_STACK + CALL_STACK)?,
            code,
            gate,
            absent,
            marks: Vec::new(),
        };
        let stack_limit = host.stack().end - CALL_STACK;
        let cpu = simulator.cpu.clone();
        // SAFETY: the bus mapped an annex of `annex_size` there, which nothing else uses.
        unsafe { host.annex.write(Annex { host_stack_pointer: 0, stack_limit, entry: 0, result: 0, cpu }) };
        host.entries().fill(absent);
        Ok(host)
    }

    /// A unit that finds no room stays with the interpreter.
    pub fn add(&mut self, unit: &Translation) -> io::Result<()> {
        if self.code.has_room_for(&unit.code) {
            let start = load(&mut self.code, &unit.code)?;
            self.marks.extend(unit.entries.first().map(|&word| (start, word as u32)));
            self.marks.extend(unit.marks.iter().map(|&(offset, word)| (start + offset as usize, word)));
            unit.entries.iter().for_each(|&word| self.entries()[word] = start);
        }
        Ok(())
    }

    fn entries(&mut self) -> &mut [usize] {
        // SAFETY: the table is in the annex, and host code does not run while `self` is borrowed.
        unsafe { &mut *self.entries }
    }

    pub fn stack(&self) -> Range<usize> {
        self.stack.range()
    }

    /// Runs host code if there is any for the processor's state. Gives whether `Cpu::step` must go on.
    pub fn run(&mut self, cpu: &mut Cpu) -> Option<bool> {
        let entry = *self.entries().get(cpu.dpc as usize / 4)?;
        if entry == self.absent || !cpu.dpc.is_multiple_of(4) || cpu.pc != cpu.dpc + 4 {
            return None;
        }
        // SAFETY: the code touches only the annex, its stack and the guest's reservation, where a fault is caught.
        let result = unsafe {
            (*self.annex).cpu.clone_from(cpu);
            (*self.annex).entry = entry;
            tandem_host::enter(self.annex.cast(), self.gate, self.stack().end, self.memory);
            cpu.clone_from(&(*self.annex).cpu);
            (*self.annex).result
        };
        (cpu.dpc, cpu.pc) = (result as u32, (result as u32).wrapping_add(4));
        Some(result & NEEDS_STEP != 0)
    }

    pub fn explain(&self, caught: Caught, simulator: &mut Simulator<'_>, runtime: &Runtime<'_>) -> Stop {
        if let Some((_, word)) = self.marks[..self.marks.partition_point(|mark| mark.0 <= caught.registers.pc)].last() {
            simulator.cpu.dpc = 4 * word;
        }
        match caught.cause {
            Cause::Interrupt => runtime.stop_flag().requested().unwrap_or(Limit::Interrupt).into(),
            Cause::BadAccess(address) if let Some(address) = simulator.bus.memory.guest_address(address) => {
                simulator.explain(BusError { address, size: 1, store: false })
            }
            Cause::BadAccess(_) | Cause::Trap => Fault::IllegalInstruction.into(),
        }
    }
}
