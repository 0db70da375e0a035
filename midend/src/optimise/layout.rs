//! Guesses which way control usually goes: marks cold blocks, and puts each branch's likely edge first.

use super::Optimiser;
use super::loops::Loops;
use crate::ops::{Binary, Relation};
use crate::ssa::{Block, Callee, ENTRY, Exit, Function, Graph, Op};
use crate::value::Type;

/// A block is cold if it does not go on, calls a cold function, or leads only to or from cold blocks.
pub fn mark_cold(optimiser: &Optimiser, function: &mut Function, graph: &Graph) {
    for &block in graph.order.iter().rev() {
        let data = &function.blocks[block];
        let calls_cold = data.insts.iter().any(|&value| {
            let Op::Call(call) = function.op(value) else { return false };
            matches!(call.callee, Callee::Function(id) if optimiser.program.functions[id].traits.cold)
        });
        let is_doomed =
            !matches!(data.exit, Exit::Return(_)) && data.edges.iter().all(|edge| function.blocks[edge.target].cold);
        function.blocks[block].cold |= calls_cold || is_doomed;
    }
    function.blocks[ENTRY].cold = false;
    for &block in &graph.order[1..] {
        let mut earlier =
            graph.predecessors[block].iter().filter(|entry| graph.position(entry.0) < graph.position(block));
        function.blocks[block].cold |= earlier.all(|entry| function.blocks[entry.0].cold);
    }
}

pub fn arrange(optimiser: &Optimiser, function: &mut Function) -> bool {
    let graph = Graph::of(function);
    mark_cold(optimiser, function, &graph);
    let loops = Loops::of(function, &graph);
    for &block in &graph.order {
        let data = &function.blocks[block];
        let Exit::Branch(condition) = data.exit else { continue };
        let stays = |target: Block| loops.around(block).next().is_none_or(|index| loops.contains(index, target));
        let [first, second] =
            [0, 1].map(|index| data.edges[index].target).map(|target| (!function.blocks[target].cold, stays(target)));
        if second > first {
            let (zero, site) = (function.constant(Type::I32, 0), function.any_site());
            let opposite = match *function.op(condition) {
                Op::Binary(Binary::Compare(relation), x, y) if !function.ty(x).is_float() => {
                    Op::Binary(Binary::Compare(relation.negated()), x, y)
                }
                _ => Op::Binary(Binary::Compare(Relation::Eq), condition, zero),
            };
            function.blocks[block].exit = Exit::Branch(function.append(block, opposite, Type::I32, site));
            function.blocks[block].edges.swap(0, 1);
        }
    }
    true
}
