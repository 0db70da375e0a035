//! Lowers each `Switch` to branches and dense switches.
//!
//! Afterwards a `Switch` is a jump table: it is on an `I32`, and its cases lie close together just above 0.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Block, Edge, Exit, Function, Op, Value};
use crate::cminor::{Case, Cases};
use crate::ops::{Binary, Relation, Unary};
use crate::switch_plan::{Step, next_step};
use crate::value::Type;

pub fn lower_switches(function: &mut Function) {
    for block in function.blocks.keys() {
        let Exit::Switch(value, cases) = function.blocks[block].exit.clone() else { continue };
        let edges = std::mem::take(&mut function.blocks[block].edges);
        let cold = function.blocks[block].cold;
        Search { function, value, edges: &edges, default: cases.default, cold }.search(block, &cases.ranges);
    }
}

struct Search<'a> {
    function: &'a mut Function,
    value: Value,
    edges: &'a [Edge],
    default: u32,
    cold: bool,
}

impl Search<'_> {
    fn edge(&self, index: u32) -> Edge {
        self.edges[index as usize].clone()
    }

    fn new_block(&mut self) -> Block {
        let block = self.function.new_block();
        self.function.blocks[block].cold = self.cold;
        block
    }

    fn with_constant(&mut self, block: Block, op: Binary, x: Value, y: u64) -> Value {
        let ty = self.function.ty(x);
        let y = self.function.constant(ty, y);
        self.function.append(block, Op::Binary(op, x, y), op.result(ty, ty).unwrap_or(ty), self.function.any_site())
    }

    fn above(&mut self, block: Block, low: u64) -> Value {
        if low == 0 { self.value } else { self.with_constant(block, Binary::Add, self.value, low.wrapping_neg()) }
    }

    fn branch(&mut self, block: Block, relation: Relation, x: Value, y: u64, edges: [Edge; 2]) {
        let condition = self.with_constant(block, Binary::Compare(relation), x, y);
        self.function.blocks[block].set_exit(Exit::Branch(condition), edges);
    }

    fn search(&mut self, mut block: Block, cases: &[Case<u32>]) {
        match next_step(cases) {
            Step::Tests => {
                for case in cases {
                    let next = self.new_block();
                    let edges = [self.edge(case.target), next.into()];
                    if case.low == case.high {
                        self.branch(block, Relation::Eq, self.value, case.low, edges);
                    } else {
                        let offset = self.above(block, case.low);
                        self.branch(block, Relation::LeU, offset, case.high - case.low, edges);
                    }
                    block = next;
                }
                let default = self.edge(self.default);
                self.function.blocks[block].set_exit(Exit::Jump, [default]);
            }
            Step::Split { pivot, halves } => {
                let starts = [self.new_block(), self.new_block()];
                self.branch(block, Relation::LtU, self.value, pivot, starts.map(Edge::from));
                starts.into_iter().zip(halves).for_each(|(start, half)| self.search(start, half));
            }
            Step::Table { low, len } => {
                let mut index = self.above(block, low);
                if self.function.ty(index) == Type::I64 {
                    let next = self.new_block();
                    self.branch(block, Relation::LtU, index, len.into(), [next.into(), self.edge(self.default)]);
                    block = next;
                    index = self.function.append(
                        block,
                        Op::Unary(Unary::Convert, index),
                        Type::I32,
                        self.function.any_site(),
                    );
                }
                let (mut edges, mut renumbered) = (Vec::new(), FxHashMap::default());
                let mut renumber = |target: u32| {
                    *renumbered.entry(target).or_insert_with(|| {
                        edges.push(self.edge(target));
                        edges.len() as u32 - 1
                    })
                };
                let shift = |case: &Case<u32>| Case {
                    low: case.low - low,
                    high: case.high - low,
                    target: renumber(case.target),
                };
                let table = Cases { ranges: cases.iter().map(shift).collect(), default: renumber(self.default) };
                self.function.blocks[block].set_exit(Exit::Switch(index, Arc::new(table)), edges);
            }
        }
    }
}
