//! Translated code in memory, and the way into it. Code is never writable and executable at once.

use std::io;
use std::ops::Range;

use memmap2::{MmapMut, MmapOptions};
use tandem_midend::address_map::PAGE;
use tandem_runtime::machine_code::{self, Caught};
use tandem_runtime::{Fault, Limit, Runtime, Stop};

use super::{Environment, MAX_CODE, NEEDS_STEP, Translation, unit};
use crate::Simulator;
use crate::bus::BusError;
use crate::cpu::Cpu;

/// Units that find no room stay with the interpreter.
const ARENA: usize = 1 << 30;
const UNIT_ALIGN: usize = 32;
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
    (ENTRIES + size_of::<usize>() * words.min(MAX_CODE)).next_multiple_of(PAGE as usize)
}

/// The host code of one run, with the annex and the stack that it uses. It lives no longer than the run's memory.
pub struct HostCode {
    pub annex: *mut Annex,
    entries: *mut [usize],
    memory: usize,
    stack: MmapMut,
    /// Starts with the gate.
    arena: MmapMut,
    end: usize,
    /// The address of the code for what is not translated.
    absent: usize,
    /// Addresses in order, each with the word that a signal from there on is reported at.
    marks: Vec<(usize, u32)>,
}

impl HostCode {
    pub fn new(environment: &Environment<'_>, simulator: &Simulator<'_>) -> io::Result<Self> {
        let memory = simulator.bus.memory.base();
        let annex = memory.wrapping_offset(environment.annex as isize);
        let mut host = Self {
            annex: annex.cast(),
            entries: std::ptr::slice_from_raw_parts_mut(annex.wrapping_add(ENTRIES).cast(), environment.code.len()),
            memory: memory.expose_provenance(),
            stack: MmapMut::map_anon(SPARE_STACK + CALL_STACK)?,
            arena: MmapOptions::new().len(ARENA).no_reserve_swap().map_anon()?,
            end: 0,
            absent: 0,
            marks: Vec::new(),
        };
        host.append(&environment.compile(unit::gate(), Vec::new())?.code)?;
        host.absent = host.append(&environment.compile(unit::absent(), Vec::new())?.code)?;
        let (stack_limit, cpu, absent) = (host.stack().start + SPARE_STACK, simulator.cpu.clone(), host.absent);
        // SAFETY: the bus mapped an annex of `annex_size` there, which nothing else uses.
        unsafe { host.annex.write(Annex { host_stack_pointer: 0, stack_limit, entry: 0, result: 0, cpu }) };
        host.entries().fill(absent);
        Ok(host)
    }

    fn protect(&mut self, range: Range<usize>, protection: libc::c_int) -> io::Result<()> {
        let pages = &mut self.arena[range.start / PAGE as usize * PAGE as usize..range.end];
        // SAFETY: the pages are the arena's, and no code in it is running.
        let status = unsafe { libc::mprotect(pages.as_mut_ptr().cast(), pages.len(), libc::PROT_READ | protection) };
        if status == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
    }

    fn append(&mut self, code: &[u8]) -> io::Result<usize> {
        let range = self.end..self.end + code.len();
        self.protect(range.clone(), libc::PROT_WRITE)?;
        self.arena[range.clone()].copy_from_slice(code);
        self.protect(range.clone(), libc::PROT_EXEC)?;
        self.end = range.end.next_multiple_of(UNIT_ALIGN);
        Ok(self.arena.as_ptr().expose_provenance() + range.start)
    }

    pub fn add(&mut self, unit: &Translation) -> io::Result<()> {
        if self.end + unit.code.len() <= ARENA {
            let start = self.append(&unit.code)?;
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
        self.stack.as_ptr().expose_provenance()..self.stack.as_ptr().addr() + self.stack.len()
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
            let gate = self.arena.as_ptr().expose_provenance();
            machine_code::enter(self.annex.cast(), gate, self.stack().end, self.memory);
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
        match simulator.bus.memory.guest_address(caught.address) {
            _ if caught.signal == machine_code::INTERRUPT => {
                runtime.stop_flag().requested().unwrap_or(Limit::Interrupt).into()
            }
            Some(address) => simulator.explain(BusError { address, size: 1, store: false }),
            None => Fault::IllegalInstruction.into(),
        }
    }
}
