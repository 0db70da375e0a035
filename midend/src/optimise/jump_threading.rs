//! Jump threading: where an edge brings a small block the very value that it branches on, the edge gets its own copy
//! of the block. This turns `&&`, `||` and inlined predicates back into plain branches.

use super::clone::{clone_block, isolate};
use crate::ops::Binary;
use crate::ssa::{self, Block, Exit, Function, Graph, Incoming, Op};

/// The largest block that is copied.
const MAX_INSTS: usize = 3;
/// The most edges that all the copies of one block could have together.
const MAX_COPIED_EDGES: usize = 256;

/// The parameter that alone decides a block's exit.
struct Decider {
    index: usize,
    /// The block branches on the parameter itself, and not on something computed from it.
    is_condition: bool,
}

fn decider(function: &Function, block: Block) -> Option<Decider> {
    let data = &function.blocks[block];
    let (Exit::Branch(tested) | Exit::Switch(tested, _)) = data.exit else { return None };
    let mut source = tested;
    while data.insts.contains(&source) {
        source = match *function.op(source) {
            Op::Unary(_, x) => x,
            Op::Binary(_, x, y) if function.is_leaf(y) => x,
            _ => return None,
        };
    }
    let index = data.params.iter().position(|&param| param == source)?;
    let is_condition = source == tested && matches!(data.exit, Exit::Branch(_));
    Some(Decider { index, is_condition })
}

fn may_be_copied(function: &Function, graph: &Graph, block: Block) -> bool {
    let data = &function.blocks[block];
    let is_small =
        data.insts.len() <= MAX_INSTS && data.edges.len() * graph.predecessors[block].len() <= MAX_COPIED_EDGES;
    // Copying the head of a loop for one edge would give the loop a second entry.
    is_small && graph.sources(block).all(|source| graph.position(source) < graph.position(block))
}

/// Says whether it copied any block. The simplifier then decides the copies' branches.
pub fn thread_jumps(function: &mut Function) -> bool {
    let graph = Graph::of(function);
    let mut chosen: Vec<(Incoming, Block)> = Vec::new();
    for &block in graph.order.iter().filter(|&&block| may_be_copied(function, &graph, block)) {
        let Some(decider) = decider(function, block) else { continue };
        for &edge in &graph.predecessors[block] {
            let arg = function.argument(edge, decider.index);
            let is_comparison = matches!(function.op(arg), Op::Binary(Binary::Compare(_), ..));
            if function.is_leaf(arg) || decider.is_condition && is_comparison {
                chosen.push((edge, block));
            }
        }
    }
    if chosen.is_empty() {
        return false;
    }
    isolate(function, chosen.iter().map(|&(_, block)| block));
    // From the end, so that a copy of a block has that block's threaded edges.
    for (edge, block) in chosen.into_iter().rev() {
        function.edge_mut(edge).target = clone_block(function, block);
    }
    ssa::promote(function);
    true
}
