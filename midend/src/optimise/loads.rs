//! Replaces a load by the value that an earlier load or store left at the same address.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use super::Optimiser;
use super::alias::{Aliases, Region};
use crate::ops::{Binary, Chunk, Unary};
use crate::ssa::{Block, Function, Graph, Op, Value};

/// How many values are remembered. More would only be spilled.
const MAX_KNOWN: usize = 16;
/// How many instructions between a block and its dominator are searched for writes.
const MAX_SEARCHED: usize = 128;
/// What a block counts for in that search, besides its instructions.
const BLOCK_COST: usize = 4;

/// A value that memory is known to hold.
#[derive(Clone, Copy)]
struct Known {
    region: Region,
    value: Value,
    /// The chunk whose load gave the value. `None` after a store, which may have dropped high bits.
    loaded: Option<Chunk>,
}

/// Says whether it replaced any load.
pub fn reuse_loads(optimiser: &Optimiser, function: &mut Function) -> bool {
    let graph = Graph::of(function);
    let aliases = Aliases::of(optimiser, function);
    let mut known_at_end = SecondaryMap::<Block, Vec<Known>>::with_capacity(function.blocks.len());
    let mut changed = false;
    for &block in &graph.order {
        // A block starts with what its dominator knew, less what may be written on the way from there.
        let mut known = known_at_end[graph.immediate_dominator(block)].clone();
        if !known.is_empty() {
            match instructions_between(function, &graph, block) {
                Some(between) => between.into_iter().for_each(|value| forget(&aliases, function, value, &mut known)),
                None => known.clear(),
            }
        }
        for index in 0..function.blocks[block].insts.len() {
            let value = function.blocks[block].insts[index];
            function.resolve_operands(value);
            forget(&aliases, function, value, &mut known);
            match *function.op(value) {
                Op::Load(access, address) if !access.volatile => {
                    let region = Region::at(function, address, Some(access.chunk.size()));
                    if let Some(&earlier) = known.iter().find(|earlier| earlier.region == region) {
                        function.insts[value].op = reloaded(function, earlier, access.chunk);
                        changed = true;
                    } else {
                        remember(&mut known, Known { region, value, loaded: Some(access.chunk) });
                    }
                }
                Op::Store(access, address, stored) if !access.volatile => {
                    let region = Region::at(function, address, Some(access.chunk.size()));
                    remember(&mut known, Known { region, value: stored, loaded: None });
                }
                _ => {}
            }
        }
        known_at_end[block] = known;
    }
    if changed {
        function.resolve_aliases();
    }
    changed
}

/// The oldest value makes room, if there is none.
fn remember(known: &mut Vec<Known>, new: Known) {
    if known.len() == MAX_KNOWN {
        known.remove(0);
    }
    known.push(new);
}

/// Drops what an instruction may make untrue, or not worth knowing.
fn forget(aliases: &Aliases<'_>, function: &Function, value: Value, known: &mut Vec<Known>) {
    // Keeping a value across a call costs more than loading it again.
    if function.is_call(value) {
        known.clear();
    } else if let Some(write) = aliases.written_by(function, value) {
        known.retain(|known| !aliases.may_change(function, write, known.region));
    }
}

/// What may run between the end of a block's dominator and the block, unless that is too much to search.
fn instructions_between(function: &Function, graph: &Graph, block: Block) -> Option<Vec<Value>> {
    let dominator = graph.immediate_dominator(block);
    let mut seen = SmallVec::<[Block; 16]>::new();
    let mut work = SmallVec::<[Block; 16]>::from_elem(block, 1);
    let mut between = Vec::new();
    while let Some(next) = work.pop() {
        for source in graph.sources(next) {
            if source != dominator && !seen.contains(&source) {
                let insts = &function.blocks[source].insts;
                if between.len() + insts.len() + BLOCK_COST * seen.len() > MAX_SEARCHED {
                    return None;
                }
                between.extend(insts);
                seen.push(source);
                work.push(source);
            }
        }
    }
    Some(between)
}

/// What gives the value of a load of `chunk`, from `value`, which has its bits.
pub fn as_loaded(function: &mut Function, value: Value, chunk: Chunk) -> Op {
    match chunk {
        Chunk::I8 => Op::Unary(Unary::Extend8, value),
        Chunk::I16 => Op::Unary(Unary::Extend16, value),
        Chunk::U8 | Chunk::U16 => {
            let mask = function.constant(chunk.ty(), chunk.normalise(u64::MAX));
            Op::Binary(Binary::And, value, mask)
        }
        _ if function.ty(value) != chunk.ty() => Op::Unary(Unary::Reinterpret, value),
        _ => Op::Alias(value),
    }
}

/// What gives the value of a load of `chunk` from where a value is known.
fn reloaded(function: &mut Function, earlier: Known, chunk: Chunk) -> Op {
    if earlier.loaded == Some(chunk) { Op::Alias(earlier.value) } else { as_loaded(function, earlier.value, chunk) }
}
