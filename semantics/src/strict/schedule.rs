//! The order of evaluation. Where it may matter, the operands of an operator are threads within their call, and a
//! choice is made whenever several are about to do something that the others can see. A call runs as a whole.

use tandem_midend::sources::Loc;

use super::code::{Fork, Label, Op};
use super::int128::Operation;
use super::machine::Machine;
use crate::value::Value;

/// The values of a fork's state besides the number of its threads that have yet to arrive.
const IN_ORDER: u64 = 0;
const WATCHED: u64 = u64::MAX;

/// Which choices a run leaves open.
#[derive(Clone, Default)]
pub struct Order {
    /// By site: whether the operands are known to interfere. The others are run in order, and watched.
    pub contended: Vec<bool>,
    pub malloc_may_fail: bool,
}

impl Machine<'_> {
    pub(super) fn fork(&mut self, fork: &Fork, order: &Order) {
        let is_contended = fork.is_contended || fork.site.is_some_and(|site| order.contended[site as usize]);
        let state = if is_contended || self.waiting.len() > self.frame.waiting {
            self.waiting.extend(fork.starts[1..].iter().map(|&label| self.frame.function.labels[label as usize].0));
            fork.starts.len() as u64
        } else if let Some(site) = fork.site {
            self.memory.races.fork(site, self.callers.len());
            WATCHED
        } else {
            IN_ORDER
        };
        *self.register(fork.state) = Value::int(state);
    }

    pub(super) fn arrive(&mut self, state: u32, is_last: bool, join: Label) {
        match self.register(state).bits {
            IN_ORDER => {}
            WATCHED => self.memory.races.arrive(is_last),
            left => {
                self.register(state).bits = left - 1;
                let other = if left > 1 { self.waiting.pop() } else { None };
                self.frame.pc = other.unwrap_or(self.frame.function.labels[join as usize].0);
            }
        }
    }

    /// The indices of the threads that can go on.
    fn enabled(&self) -> impl Iterator<Item = usize> {
        (self.frame.waiting..self.waiting.len()).filter(|&index| {
            let op = &self.frame.function.code[self.waiting[index] as usize].op;
            !matches!(*op, Op::Lock(lock) if self.registers[self.frame.registers + lock as usize].bits != 0)
        })
    }

    /// Whether the instruction must wait for its turn. A compound assignment stores at once what it has loaded.
    pub(super) fn must_wait(&self, pc: u32) -> bool {
        let instruction = &self.frame.function.code[pc as usize];
        instruction.op.is_visible() && instruction.result != super::lower::AT_ONCE
    }

    /// Sets the current thread aside. Gives the number of choices, unless another thread has yet to get to one.
    pub(super) fn yield_turn(&mut self) -> Option<usize> {
        if let Some(index) =
            (self.frame.waiting..self.waiting.len()).find(|&index| !self.must_wait(self.waiting[index]))
        {
            std::mem::swap(&mut self.frame.pc, &mut self.waiting[index]);
            return None;
        }
        self.waiting.push(self.frame.pc);
        self.waiting[self.frame.waiting..].sort_unstable();
        (self.frame.pc, self.is_between_threads) = (self.waiting[self.frame.waiting], true);
        Some(self.enabled().count())
    }

    /// Takes one of the choices at which `run` paused. Gives what that does, and where.
    pub fn choose(&mut self, choice: usize) -> (&'static str, Loc) {
        if !std::mem::take(&mut self.is_between_threads) {
            self.allocation_fails = Some(choice == 1);
            return (if choice == 1 { "allocation fails" } else { "allocation succeeds" }, self.site());
        }
        let index = self.enabled().nth(choice).expect("the choice is one of those offered");
        (self.frame.pc, self.has_turn) = (self.waiting.remove(index), true);
        let instruction = &self.frame.function.code[self.frame.pc as usize];
        let what = match instruction.op {
            Op::Load(..) => "read",
            Op::Store(..) => "write",
            Op::Int128(ref operation) if matches!(**operation, Operation::Load(..)) => "read",
            Op::Int128(_) => "write",
            Op::Copy { .. } => "copy",
            Op::Call(_) => "call",
            _ => "initialiser",
        };
        (what, instruction.loc)
    }

    /// Appends a description of the state that does not depend on the names of blocks.
    pub fn fingerprint(&self, text: &mut Vec<u8>) {
        let frames = || self.callers.iter().chain([&self.frame]);
        let mut words: Vec<u64> = frames()
            .flat_map(|frame| {
                [std::ptr::from_ref(frame.function).addr(), frame.pc as usize, frame.waiting, frame.allocas]
            })
            .map(|word| word as u64)
            .collect();
        words.extend(self.waiting.iter().map(|&pc| u64::from(pc)).chain([self.is_between_threads.into()]));
        words.extend(
            self.jumps.points.iter().flat_map(|(number, depth, point)| [*number, *depth as u64, point.pc.into()]),
        );
        // Two orders that have made the same accesses list them differently.
        let mut uses: Vec<_> = self.uses.iter().collect();
        uses.sort_by_key(|used| (used.node, used.loc, used.writes));
        words.extend(uses.iter().map(|used| u64::from(used.node) << 1 | u64::from(used.writes)));
        text.extend([words.len() as u64].iter().chain(&words).flat_map(|word| word.to_le_bytes()));
        let registers = frames().flat_map(|frame| &self.registers[frame.registers..][..frame.live as usize]);
        let touched = uses.iter().map(|used| Value {
            bits: used.bits.start / 8,
            provenance: crate::value::Provenance { block: used.block, view: 0 },
        });
        let values = self.slots.iter().chain(registers).chain(&self.allocas.0).copied();
        self.memory.fingerprint(values.chain(touched).chain(self.list_values()), text);
    }
}
