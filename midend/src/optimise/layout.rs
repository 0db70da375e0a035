//! Guesses which way control usually goes: marks cold blocks, and puts each branch's likely edge first.

use super::Optimiser;
use super::loops::Loops;
use crate::ops::{Binary, Relation};
use crate::ssa::{Block, Callee, ENTRY, Exit, Function, Graph, Op, Value};
use crate::value::Type;

/// A block is cold if it does not go on, calls a cold function, or leads only to or from cold blocks.
pub fn mark_cold(optimiser: &Optimiser, function: &mut Function, graph: &Graph) {
    for &block in graph.order.iter().rev() {
        let data = &function.blocks[block];
        let calls_cold = data.insts.iter().any(|&value| {
            let Op::Call(call) = function.op(value) else { return false };
            matches!(call.callee, Callee::Function(id) if optimiser.program.functions[id].traits.cold)
        });
        let returns = matches!(data.exit, Exit::Return(_));
        let leads_only_to_cold = !returns && data.edges.iter().all(|edge| function.blocks[edge.target].cold);
        function.blocks[block].cold |= calls_cold || leads_only_to_cold;
    }
    function.blocks[ENTRY].cold = false;
    for &block in &graph.order[1..] {
        let mut earlier = graph.sources(block).filter(|&source| graph.position(source) < graph.position(block));
        function.blocks[block].cold |= earlier.all(|source| function.blocks[source].cold);
    }
}

/// How likely an edge is. The first field counts most.
#[derive(PartialEq, PartialOrd)]
struct Likelihood {
    is_warm: bool,
    stays_in_loop: bool,
}

/// It does not keep track of its changes, and always says that there were some.
pub fn arrange(optimiser: &Optimiser, function: &mut Function) -> bool {
    let graph = Graph::of(function);
    mark_cold(optimiser, function, &graph);
    let loops = Loops::of(function, &graph);
    for &block in &graph.order {
        let data = &function.blocks[block];
        let Exit::Branch(condition) = data.exit else { continue };
        let likelihood = |target: Block| Likelihood {
            is_warm: !function.blocks[target].cold,
            stays_in_loop: loops.innermost(block).is_none_or(|id| loops.contains(id, target)),
        };
        if likelihood(data.edges[1].target) > likelihood(data.edges[0].target) {
            reverse_branch(function, block, condition);
        }
    }
    true
}

/// Exchanges a branch's edges, and gives it the opposite condition.
fn reverse_branch(function: &mut Function, block: Block, condition: Value) {
    let zero = function.constant(function.ty(condition), 0);
    let opposite = match *function.op(condition) {
        Op::Binary(Binary::Compare(relation), x, y) if !function.ty(x).is_float() => {
            Op::Binary(Binary::Compare(relation.negated()), x, y)
        }
        _ => Op::Binary(Binary::Compare(Relation::Eq), condition, zero),
    };
    let opposite = function.append(block, opposite, Type::I32, function.any_site());
    function.blocks[block].exit = Exit::Branch(opposite);
    function.blocks[block].edges.swap(0, 1);
}
