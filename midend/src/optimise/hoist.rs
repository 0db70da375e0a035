//! Moves computations and loads that are the same in every round of a loop to before the loop.

use cranelift_entity::SecondaryMap;

use super::Optimiser;
use super::alias::{Aliases, Region, Write, cannot_fault};
use super::loops::with_preheaders;
use crate::ops::Binary;
use crate::ssa::{Block, Function, Op, Value};

/// In a larger loop, a hoisted value would only take a register from a busier one.
const MAX_LOOP_SIZE: usize = 400;

/// The block that defines each value. A leaf has none.
pub fn homes(function: &Function) -> SecondaryMap<Value, Option<Block>> {
    let mut homes = SecondaryMap::with_capacity(function.insts.len());
    for (block, data) in &function.blocks {
        data.params.iter().chain(&data.insts).for_each(|&value| homes[value] = Some(block));
    }
    homes
}

pub fn hoist_invariants(optimiser: &Optimiser, function: &mut Function) -> bool {
    let (graph, loops) = with_preheaders(function);
    let (aliases, mut homes) = (Aliases::of(optimiser, function), homes(function));
    for (index, this) in loops.all.iter().enumerate().filter(|(_, this)| this.size <= MAX_LOOP_SIZE) {
        let (blocks, preheader) = (loops.blocks(index), loops.preheader(&graph, index));
        let all = &function.blocks;
        let insts = |warm: bool| {
            blocks.iter().filter(move |&&block| !(warm && all[block].cold)).flat_map(|&block| &all[block].insts)
        };
        let writes: Vec<Write> = insts(false).filter_map(|&value| aliases.written_by(function, value)).collect();
        let calls = |warm| insts(warm).any(|&value| matches!(function.op(value), Op::Call(_) | Op::Routine(..)));
        let (calls_at_all, calls_often) = (calls(false), calls(true));
        let leaves =
            |block: &&Block| function.blocks[**block].edges.iter().any(|edge| !loops.contains(index, edge.target));
        let ends: Vec<Block> = blocks.iter().filter(leaves).chain(&this.latches).copied().collect();

        for &block in &this.own_blocks {
            // Without calls, a fault that comes some instructions early cannot be told from the one that was due.
            let is_sure = !calls_at_all && ends.iter().all(|&end| graph.dominates(block, end));
            let is_usual = this.latches.iter().all(|&latch| graph.dominates(block, latch));
            if function.blocks[block].cold || !is_usual && (calls_often || this.size > MAX_LOOP_SIZE / 4) {
                continue;
            }
            for value in std::mem::take(&mut function.blocks[block].insts) {
                let mut invariant = true;
                function.op(value).operands(|x| invariant &= !homes[x].is_some_and(|home| loops.contains(index, home)));
                let movable = || match *function.op(value) {
                    // A comparison is free beside its branch.
                    Op::Binary(Binary::Compare(_), ..) => false,
                    Op::Load(access, address) => {
                        let region = Region::at(function, address, Some(access.chunk.size()));
                        !access.volatile
                            && !calls_often
                            && (is_sure || cannot_fault(optimiser, function, address, access.chunk.size()))
                            && !writes.iter().any(|&write| aliases.may_change(function, write, region))
                    }
                    Op::Binary(op, ..) if op.is_division() => is_sure || function.is_pure(value),
                    _ => function.is_pure(value) && !calls_often,
                };
                let home = if invariant && movable() { preheader } else { block };
                function.blocks[home].insts.push(value);
                homes[value] = Some(home);
            }
        }
    }
    true
}
