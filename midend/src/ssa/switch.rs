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

/// Follows the plan of `switch_plan` for each `Switch`, and says whether there were any.
pub fn lower_switches(function: &mut Function) -> bool {
    let mut changed = false;
    for block in function.blocks.keys() {
        let Exit::Switch(value, cases) = function.blocks[block].exit.clone() else { continue };
        let edges = std::mem::take(&mut function.blocks[block].edges);
        let cold = function.blocks[block].cold;
        Search { function, value, edges: &edges, default: cases.default, cold }.search(block, &cases.ranges);
        changed = true;
    }
    changed
}

/// Writes the code that finds the case of one `Switch`.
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

    /// How far the value is above `low`.
    fn above(&mut self, block: Block, low: u64) -> Value {
        if low == 0 { self.value } else { self.with_constant(block, Binary::Add, self.value, low.wrapping_neg()) }
    }

    fn branch(&mut self, block: Block, relation: Relation, x: Value, y: u64, edges: [Edge; 2]) {
        let condition = self.with_constant(block, Binary::Compare(relation), x, y);
        self.function.blocks[block].set_exit(Exit::Branch(condition), edges);
    }

    fn search(&mut self, block: Block, cases: &[Case<u32>]) {
        match next_step(cases) {
            Step::Tests => self.test_each(block, cases),
            Step::Split { pivot, halves: [low_cases, high_cases] } => {
                let below = self.new_block();
                let from_pivot = self.new_block();
                self.branch(block, Relation::LtU, self.value, pivot, [below.into(), from_pivot.into()]);
                self.search(below, low_cases);
                self.search(from_pivot, high_cases);
            }
            Step::Table { low, len } => self.jump_by_table(block, cases, low, len.into()),
        }
    }

    fn test_each(&mut self, mut block: Block, cases: &[Case<u32>]) {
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

    fn jump_by_table(&mut self, mut block: Block, cases: &[Case<u32>], low: u64, len: u64) {
        let mut index = self.above(block, low);
        if self.function.ty(index) == Type::I64 {
            // The range is tested before the high half is dropped.
            let in_range = self.new_block();
            self.branch(block, Relation::LtU, index, len, [in_range.into(), self.edge(self.default)]);
            block = in_range;
            let site = self.function.any_site();
            index = self.function.append(block, Op::Unary(Unary::Convert, index), Type::I32, site);
        }

        // The table keeps only the edges that its own cases take.
        let mut edges = Vec::new();
        let mut renumbered = FxHashMap::default();
        let mut renumber = |target: u32| {
            *renumbered.entry(target).or_insert_with(|| {
                edges.push(self.edge(target));
                edges.len() as u32 - 1
            })
        };
        let shift =
            |case: &Case<u32>| Case { low: case.low - low, high: case.high - low, target: renumber(case.target) };
        let table = Cases { ranges: cases.iter().map(shift).collect(), default: renumber(self.default) };
        self.function.blocks[block].set_exit(Exit::Switch(index, Arc::new(table)), edges);
    }
}
