//! Jump threading: where an edge brings a small block the very value that it branches on, the edge gets its own copy
//! of the block. This turns `&&`, `||` and inlined predicates back into plain branches.

use super::Optimiser;
use super::clone::{clone_block, isolate};
use crate::ops::Binary;
use crate::ssa::{self, Block, Exit, Function, Graph, Op, Value};

const MAX_INSTS: usize = 3;

/// The index of the parameter that alone decides the block's exit, and whether it is the condition itself.
fn deciding_parameter(function: &Function, block: Block) -> Option<(usize, bool)> {
    let data = &function.blocks[block];
    let (Exit::Branch(tested) | Exit::Switch(tested, _)) = data.exit else { return None };
    let mut source: Value = tested;
    while data.insts.contains(&source) {
        source = match *function.op(source) {
            Op::Unary(_, x) => x,
            Op::Binary(_, x, y) if function.is_leaf(y) => x,
            _ => return None,
        };
    }
    Some((
        data.params.iter().position(|&param| param == source)?,
        source == tested && matches!(data.exit, Exit::Branch(_)),
    ))
}

pub fn thread_jumps(_: &Optimiser, function: &mut Function) -> bool {
    let graph = Graph::of(function);
    let mut threads = Vec::new();
    for &block in &graph.order {
        let (data, incoming) = (&function.blocks[block], &graph.predecessors[block]);
        // Copying the head of a loop for one edge would give the loop a second entry.
        let is_header = || incoming.iter().any(|&(source, _)| graph.position(source) >= graph.position(block));
        if data.insts.len() > MAX_INSTS || data.edges.len() * incoming.len() > 256 || is_header() {
            continue;
        }
        let Some((index, direct)) = deciding_parameter(function, block) else { continue };
        for &(source, edge) in incoming {
            let arg = function.blocks[source].edges[edge].args[index];
            if function.is_leaf(arg) || direct && matches!(function.op(arg), Op::Binary(Binary::Compare(_), ..)) {
                threads.push((block, source, edge));
            }
        }
    }
    if threads.is_empty() {
        return false;
    }
    isolate(function, threads.iter().map(|thread| thread.0));
    // From the end, so that a copy of a block has that block's threaded edges.
    for (block, source, edge) in threads.into_iter().rev() {
        function.blocks[source].edges[edge].target = clone_block(function, block);
    }
    ssa::promote(function);
    true
}
