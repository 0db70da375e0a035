//! The fast interpreter. Each word of the image is predecoded into a slot that holds its operands and a handler, and
//! each handler ends by calling the next.
//!
//! A handler may execute a few slots at once: up to three, or a jump with its delay slot and up to two before it.
//! Every slot still has a handler of its own, so a jump may land anywhere. Whatever is rare (a trap, a fault, an
//! unusual instruction) stops the run *before* that instruction and is left to `Cpu::step`.

mod fusion;
mod handlers;
mod kinds;
#[cfg(test)]
mod tests;

use tandem_dlx::Core;
use tandem_dlx::isa::Inst;

use self::handlers::{Handler, Slot};
use self::kinds::Kind;
use crate::bus::Bus;
use crate::cpu::Cpu;

/// The most instructions between two returns from the handlers. An optimised build turns their calls into jumps;
/// in any other, this bounds the depth of the host's stack.
pub const BURST: u32 = if cfg!(debug_assertions) { 1 << 10 } else { 1 << 16 };

pub struct Threaded {
    /// One for each word, and a last that stops.
    slots: Box<[Slot]>,
}

impl Threaded {
    pub fn new(code: &[Option<Inst>], core: Core) -> Self {
        let predecode = |(index, inst)| kinds::predecode(inst, index, code.len(), core.machine.byte_order());
        let (kinds, mut slots): (Vec<Kind>, Vec<Slot>) =
            code.iter().copied().chain([None]).enumerate().map(predecode).unzip();

        // Working backwards, choose for each slot the handler that gets to the next jump in the fewest dispatches.
        let mut dispatches = vec![0u32; slots.len() + 1];
        for index in (0..slots.len()).rev() {
            let choices = fusion::choices(&kinds[index..], &slots[index..], core.no_delay_slot);
            let cost = |&(_, next): &(Handler, Option<usize>)| 1 + next.map_or(0, |len| dispatches[index + len]);
            if let Some(best) = choices.into_iter().flatten().min_by_key(cost) {
                (slots[index].handler, dispatches[index]) = (best.0, cost(&best));
            }
        }
        Self { slots: slots.into() }
    }

    /// Makes runs end before this word, unless a handler for several passes over it.
    pub fn stop_at(&mut self, word: usize) {
        self.slots[word].handler = Slot::new(Inst::NOP).handler;
    }

    /// Runs until an instruction needs `Cpu::step`, or until the first jump after `budget` instructions. Gives the
    /// number of instructions executed.
    pub fn run(&self, cpu: &mut Cpu, bus: &mut Bus, budget: u32) -> u64 {
        let start = self.slots.get(cpu.dpc as usize / 4..).filter(|rest| !rest.is_empty());
        let Some(start) = start.filter(|_| cpu.dpc.is_multiple_of(4) && cpu.pc == cpu.dpc.wrapping_add(4)) else {
            return 0;
        };
        let (index, executed) = handlers::run(&self.slots, self.slots.len() - start.len(), cpu, bus, budget.min(BURST));
        (cpu.dpc, cpu.pc) = (4 * index as u32, 4 * index as u32 + 4);
        executed
    }
}
