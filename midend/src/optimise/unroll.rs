//! Unrolling of innermost counted loops: completely where the count is small and known, and otherwise by running
//! several rounds between two tests while that many are left.

use rustc_hash::FxHashMap;

use super::Optimiser;
use super::clone::{clone_block, isolate};
use super::hoist::homes;
use super::induction::{Induction, inductions};
use super::loops::{Loops, with_preheaders};
use crate::ops::{Binary, Relation};
use crate::ssa::{self, Block, Edge, Exit, Function, Graph, Op, Value};
use crate::value::Type;

const MAX_ROUNDS: usize = 16;
/// The most that a completely unrolled loop may come to.
const MAX_COMPLETE_SIZE: usize = 200;
/// The same for a partly unrolled one.
const MAX_PARTIAL_SIZE: usize = 64;
/// Larger functions are not worth compiling more of.
const MAX_FUNCTION_SIZE: usize = 3000;

/// A loop that goes round again while `variable + offset` has `relation` to `bound`.
struct Counted {
    index: usize,
    latch: Block,
    back_edge: usize,
    variable: Induction,
    offset: u64,
    relation: Relation,
    bound: Value,
}

fn counted_loops(function: &Function, graph: &Graph, loops: &Loops) -> Vec<Counted> {
    let homes = homes(function);
    let recognise = |index: usize| {
        let ((latch, back_edge), variables) = inductions(function, graph, loops, index)?;
        let data = &function.blocks[latch];
        let Exit::Branch(condition) = data.exit else { return None };
        let is_invariant = |value: Value| !homes[value].is_some_and(|home| loops.contains(index, home));
        let (relation, tested, bound) = match *function.op(condition) {
            Op::Binary(Binary::Compare(relation), x, y) if is_invariant(y) => (relation, x, y),
            Op::Binary(Binary::Compare(relation), x, y) if is_invariant(x) => (relation.swapped(), y, x),
            _ => return None,
        };
        let (param, offset) = match *function.op(tested) {
            Op::Binary(Binary::Add, x, y) => (x, function.as_constant(y)?),
            _ => (tested, 0),
        };
        let variable = variables.into_iter().find(|variable| variable.param == param)?;
        let relation = if back_edge == 0 { relation } else { relation.negated() };
        let leaves = !loops.contains(index, data.edges[1 - back_edge].target);
        leaves.then_some(Counted { index, latch, back_edge, variable, offset, relation, bound })
    };
    let is_simple = |&index: &usize| {
        let insts = loops.all[index].own_blocks.iter().flat_map(|&block| &function.blocks[block].insts);
        let calls = insts.into_iter().any(|&value| matches!(function.op(value), Op::Call(_) | Op::Routine(..)));
        loops.all[index].children.is_empty() && !function.blocks[loops.all[index].header].cold && !calls
    };
    if function.size() > MAX_FUNCTION_SIZE {
        return Vec::new();
    }
    (0..loops.all.len()).filter(is_simple).filter_map(recognise).collect()
}

/// Copies a loop's isolated blocks as one round, whose back edge goes to `next`. Gives its header and its latch.
fn clone_round(function: &mut Function, loops: &Loops, counted: &Counted, next: Block) -> (Block, Block) {
    let this = &loops.all[counted.index];
    let copies: FxHashMap<Block, Block> =
        this.own_blocks.iter().map(|&block| (block, clone_block(function, block))).collect();
    for &copy in copies.values() {
        for edge in &mut function.blocks[copy].edges {
            edge.target = if edge.target == this.header {
                next
            } else {
                copies.get(&edge.target).copied().unwrap_or(edge.target)
            };
        }
    }
    (copies[&this.header], copies[&counted.latch])
}

fn always_take(function: &mut Function, block: Block, edge: usize) {
    let data = &mut function.blocks[block];
    data.set_exit(Exit::Jump, [data.edges[edge].clone()]);
}

pub fn unroll_completely(_: &Optimiser, function: &mut Function) -> bool {
    let (graph, loops) = with_preheaders(function);
    let rounds = |counted: Counted| {
        let (start, bound) = (function.as_constant(counted.variable.start)?, function.as_constant(counted.bound)?);
        let ty = function.ty(counted.bound);
        let tested = |round: u64| {
            ty.wrap(start.wrapping_add(round.wrapping_mul(counted.variable.step)).wrapping_add(counted.offset))
        };
        let rounds = 1 + (0..MAX_ROUNDS as u64).position(|round| !counted.relation.holds(ty, tested(round), bound))?;
        (rounds * loops.all[counted.index].size <= MAX_COMPLETE_SIZE).then_some((counted, rounds))
    };
    let chosen: Vec<_> = counted_loops(function, &graph, &loops).into_iter().filter_map(rounds).collect();
    if chosen.is_empty() {
        return false;
    }
    isolate(function, chosen.iter().flat_map(|(counted, _)| loops.blocks(counted.index)));
    for (counted, rounds) in chosen {
        let mut next = loops.all[counted.index].header;
        for _ in 1..rounds {
            let latch;
            (next, latch) = clone_round(function, &loops, &counted, next);
            always_take(function, latch, counted.back_edge);
        }
        function.blocks[loops.preheader(&graph, counted.index)].edges[0].target = next;
        always_take(function, counted.latch, 1 - counted.back_edge);
    }
    ssa::promote(function);
    true
}

/// Puts a faster loop before the original, which is left to do the last few rounds.
pub fn unroll_partly(_: &Optimiser, function: &mut Function) -> bool {
    let (graph, loops) = with_preheaders(function);
    let is_worth_it = |counted: &Counted| {
        let (this, step) = (&loops.all[counted.index], function.ty(counted.bound).signed(counted.variable.step));
        let rises =
            matches!(counted.relation, Relation::Lt | Relation::Le | Relation::LtU | Relation::LeU | Relation::Ne);
        function.ty(counted.bound) == Type::I32
            && this.own_blocks.len() == 1
            && 2 * this.size <= MAX_PARTIAL_SIZE
            && rises
            && (1..=256).contains(&step)
    };
    let chosen: Vec<_> = counted_loops(function, &graph, &loops).into_iter().filter(is_worth_it).collect();
    if chosen.is_empty() {
        return false;
    }
    isolate(function, chosen.iter().map(|counted| counted.latch));
    for counted in chosen {
        let (header, preheader) = (counted.latch, loops.preheader(&graph, counted.index));
        let rounds = if 4 * loops.all[counted.index].size <= MAX_PARTIAL_SIZE { 4 } else { 2 };
        let mut next = header;
        let mut last = None;
        for _ in 0..rounds {
            (next, _) = clone_round(function, &loops, &counted, next);
            always_take(function, next, counted.back_edge);
            last.get_or_insert(next);
        }
        let position =
            function.blocks[header].params.iter().position(|&param| param == counted.variable.param).unwrap_or(0);
        let guard = Guard { counted: &counted, position, rounds, fast: next, slow: header };
        guard.place(function, preheader, last.unwrap_or(next));
    }
    ssa::promote(function);
    true
}

/// The test that enters the faster loop only if the original would go on after `rounds` more rounds.
struct Guard<'a> {
    counted: &'a Counted,
    /// The induction variable's place among the header's parameters.
    position: usize,
    rounds: u64,
    fast: Block,
    slow: Block,
}

impl Guard<'_> {
    fn place(&self, function: &mut Function, preheader: Block, last: Block) {
        let (counted, site) = (self.counted, function.any_site());
        let emit =
            |function: &mut Function, block, op, x, y| function.append(block, Op::Binary(op, x, y), Type::I32, site);
        let start = function.blocks[preheader].edges[0].args[self.position];
        // The bound may belong to another unrolled loop, in which case this one's first instructions fetch it.
        let bound = self.bound_in(function, preheader);
        let offset = function.constant(Type::I32, counted.offset);
        let first = emit(function, preheader, Binary::Add, start, offset);

        // If the first test holds, so do those of the rounds that fit in the distance to the bound.
        let distance = emit(function, preheader, Binary::Sub, bound, first);
        let span = function.constant(Type::I32, self.rounds * counted.variable.step);
        let rises = emit(function, preheader, Binary::Compare(counted.relation), first, bound);
        let far = emit(function, preheader, Binary::Compare(Relation::GeU), distance, span);
        let enters = emit(function, preheader, Binary::And, rises, far);
        self.branch(function, preheader, enters);

        let shift = function.constant(Type::I32, counted.offset.wrapping_neg());
        let end = emit(function, preheader, Binary::Add, bound, shift);
        let current = function.blocks[last].edges[0].args[self.position];
        let left = emit(function, last, Binary::Sub, end, current);
        let again = emit(function, last, Binary::Compare(Relation::GeU), left, span);
        self.branch(function, last, again);
    }

    fn bound_in(&self, function: &mut Function, preheader: Block) -> Value {
        let Exit::Branch(condition) = function.blocks[self.slow].exit else { return self.counted.bound };
        let Op::Binary(_, x, y) = *function.op(condition) else { return self.counted.bound };
        let fetched = [x, y].into_iter().find(|&operand| matches!(function.op(operand), Op::Get(_)));
        fetched.map_or(self.counted.bound, |get| {
            function.append(preheader, function.op(get).clone(), Type::I32, function.any_site())
        })
    }

    fn branch(&self, function: &mut Function, block: Block, condition: Value) {
        let args = function.blocks[block].edges[0].args.clone();
        let edges = [self.fast, self.slow].map(|target| Edge { target, args: args.clone() });
        function.blocks[block].set_exit(Exit::Branch(condition), edges);
    }
}
