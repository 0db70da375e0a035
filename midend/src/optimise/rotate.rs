//! Loop rotation: a loop that starts with its test gets a copy of the test before it, and then ends with the test.
//! Each round has one branch fewer, and the body is sure to run, which lets its loads be hoisted.

use super::clone::{clone_block, isolate};
use super::loops::{LoopId, Loops, with_preheaders};
use crate::ssa::{self, Exit, Function};

/// The longest test that is copied.
const MAX_INSTS: usize = 12;

fn is_worth_rotating(function: &Function, loops: &Loops, id: LoopId) -> bool {
    let this = &loops.all[id];
    let header = &function.blocks[this.header];
    let starts_with_test = matches!(header.exit, Exit::Branch(_)) && loops.can_leave(id, function, this.header);
    let ends_with_test = this.latches.iter().all(|&latch| loops.can_leave(id, function, latch));
    starts_with_test && !ends_with_test && header.insts.len() <= MAX_INSTS
}

/// Says whether the function has loops at all.
pub fn rotate_loops(function: &mut Function) -> bool {
    let (graph, loops) = with_preheaders(function);
    let chosen: Vec<LoopId> = loops.all.keys().filter(|&id| is_worth_rotating(function, &loops, id)).collect();
    if !chosen.is_empty() {
        isolate(function, chosen.iter().map(|&id| loops.all[id].header));
        for id in chosen {
            let first_test = clone_block(function, loops.all[id].header);
            function.blocks[loops.preheader(&graph, id)].edges[0].target = first_test;
        }
        ssa::promote(function);
    }
    !loops.all.is_empty()
}
