//! Moves computations and loads that are the same in every round of a loop to before the loop.

use super::Optimiser;
use super::alias::{Aliases, Region, Write, cannot_fault};
use super::loops::{LoopId, Loops, with_preheaders};
use crate::ops::Binary;
use crate::ssa::{Block, Function, Op, Value};

/// In a larger loop, a hoisted value would only take a register from a busier one.
const MAX_LOOP_SIZE: usize = 400;
/// The same for a value that only some rounds compute.
const MAX_LOOP_SIZE_FOR_BRANCHES: usize = 100;

/// What a loop does, its inner loops included.
#[derive(Default)]
struct Behaviour {
    writes: Vec<Write>,
    calls: bool,
    /// It has a call outside its cold blocks.
    calls_often: bool,
    /// The blocks in which a round may end, by leaving the loop or by going round again.
    round_ends: Vec<Block>,
}

impl Behaviour {
    fn of(function: &Function, aliases: &Aliases<'_>, loops: &Loops, id: LoopId) -> Self {
        let mut behaviour = Self { round_ends: loops.all[id].latches.clone(), ..Self::default() };
        for block in loops.blocks(id) {
            let data = &function.blocks[block];
            let calls = data.insts.iter().any(|&value| function.is_call(value));
            behaviour.calls |= calls;
            behaviour.calls_often |= calls && !data.cold;
            behaviour.writes.extend(data.insts.iter().filter_map(|&value| aliases.written_by(function, value)));
            if loops.can_leave(id, function, block) {
                behaviour.round_ends.push(block);
            }
        }
        behaviour
    }

    /// Whether an instruction whose operands are invariant may move, and gains by it.
    fn lets_move(
        &self,
        optimiser: &Optimiser,
        aliases: &Aliases<'_>,
        function: &Function,
        value: Value,
        may_fault_early: bool,
    ) -> bool {
        match *function.op(value) {
            // A comparison is free beside its branch.
            Op::Binary(Binary::Compare(_), ..) => false,
            // A division costs more than keeping its result across calls.
            Op::Binary(op, ..) if op.is_division() => may_fault_early || function.is_pure(value),
            _ if self.calls_often => false,
            Op::Load(access, address) => {
                let size = access.chunk.size();
                let region = Region::at(function, address, Some(size));
                !access.volatile
                    && (may_fault_early || cannot_fault(optimiser, function, address, size))
                    && !self.writes.iter().any(|&write| aliases.may_change(function, write, region))
            }
            _ => function.is_pure(value),
        }
    }
}

/// It does not keep track of its changes, and always says that there were some.
pub fn hoist_invariants(optimiser: &Optimiser, function: &mut Function) -> bool {
    let (graph, loops) = with_preheaders(function);
    let aliases = Aliases::of(optimiser, function);
    let mut homes = function.homes();
    for (id, this) in loops.all.iter().filter(|(_, this)| this.size <= MAX_LOOP_SIZE) {
        let preheader = loops.preheader(&graph, id);
        let behaviour = Behaviour::of(function, &aliases, &loops, id);
        let takes_from_branches = !behaviour.calls_often && this.size <= MAX_LOOP_SIZE_FOR_BRANCHES;
        for &block in &this.own_blocks {
            let precedes_all = |ends: &[Block]| ends.iter().all(|&end| graph.dominates(block, end));
            if function.blocks[block].cold || !(takes_from_branches || precedes_all(&this.latches)) {
                continue;
            }
            // If the first round is sure to get here and makes no call, a fault that comes some instructions early
            // cannot be told from the one that was due.
            let may_fault_early = !behaviour.calls && precedes_all(&behaviour.round_ends);
            for value in std::mem::take(&mut function.blocks[block].insts) {
                let mut is_invariant = true;
                function.op(value).operands(|operand| is_invariant &= loops.is_invariant(id, &homes, operand));
                let moves = is_invariant && behaviour.lets_move(optimiser, &aliases, function, value, may_fault_early);
                let home = if moves { preheader } else { block };
                function.blocks[home].insts.push(value);
                homes[value] = Some(home);
            }
        }
    }
    true
}
