//! A loop's counters, or induction variables: the parameters of its header to which each round adds a constant.

use super::loops::{LoopId, Loops};
use crate::ops::Binary;
use crate::ssa::{Block, Function, Graph, Incoming, Op, Value};

#[derive(Clone, Copy)]
pub struct Counter {
    pub param: Value,
    /// Its value in the first round.
    pub start: Value,
    pub step: u64,
}

/// A loop with one edge into it and one edge back, and its counters.
pub struct Counters {
    pub header: Block,
    pub preheader: Block,
    pub back_edge: Incoming,
    all: Vec<Counter>,
}

impl Counters {
    /// `None` if the loop has several edges back. It must have a preheader.
    pub fn of(function: &Function, graph: &Graph, loops: &Loops, id: LoopId) -> Option<Self> {
        let header = loops.all[id].header;
        let preheader = loops.preheader(graph, id);
        let [first, second] = graph.predecessors[header][..] else { return None };
        let (entry, back_edge) = if first.0 == preheader { (first, second) } else { (second, first) };
        let as_counter = |(index, &param): (usize, &Value)| {
            let next = function.argument(back_edge, index);
            let Op::Binary(Binary::Add, x, step) = *function.op(next) else { return None };
            if x != param || function.ty(param).is_float() {
                return None;
            }
            Some(Counter { param, start: function.argument(entry, index), step: function.as_constant(step)? })
        };
        let all = function.blocks[header].params.iter().enumerate().filter_map(as_counter).collect();
        Some(Self { header, preheader, back_edge, all })
    }

    /// The counter that a value is.
    pub fn get(&self, value: Value) -> Option<Counter> {
        self.all.iter().copied().find(|counter| counter.param == value)
    }

    /// The block that the edge back leaves.
    pub fn latch(&self) -> Block {
        self.back_edge.0
    }

    /// Passes the values of a new last parameter of the header: one for the first round, and one for each next.
    pub fn pass(&self, function: &mut Function, first: Value, next: Value) {
        function.blocks[self.preheader].edges[0].args.push(first);
        function.edge_mut(self.back_edge).args.push(next);
    }
}
