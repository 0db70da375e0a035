//! Loop rotation: a loop that starts with its test gets a copy of the test before it, and then ends with the test.
//! Each round has one branch fewer, and the body is sure to run, which lets its loads be hoisted.

use super::Optimiser;
use super::clone::{clone_block, isolate};
use super::loops::with_preheaders;
use crate::ssa::{self, Exit, Function};

const MAX_INSTS: usize = 12;

/// Says whether the function has loops at all.
pub fn rotate_loops(_: &Optimiser, function: &mut Function) -> bool {
    let (graph, loops) = with_preheaders(function);
    let is_worth_it = |&index: &usize| {
        let leaves = |block| function.blocks[block].edges.iter().any(|edge| !loops.contains(index, edge.target));
        let (this, header) = (&loops.all[index], &function.blocks[loops.all[index].header]);
        matches!(header.exit, Exit::Branch(_))
            && header.insts.len() <= MAX_INSTS
            && leaves(this.header)
            && !this.latches.iter().all(|&latch| leaves(latch))
    };
    let rotated: Vec<usize> = (0..loops.all.len()).filter(is_worth_it).collect();
    if !rotated.is_empty() {
        isolate(function, rotated.iter().map(|&index| loops.all[index].header));
        for index in rotated {
            function.blocks[loops.preheader(&graph, index)].edges[0].target =
                clone_block(function, loops.all[index].header);
        }
        ssa::promote(function);
    }
    !loops.all.is_empty()
}
