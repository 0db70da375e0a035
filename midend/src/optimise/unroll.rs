//! Unrolling of innermost counted loops: completely where the count is small and known, and otherwise by running
//! several rounds between two tests while that many are left.

use rustc_hash::FxHashMap;

use super::clone::{clone_block, isolate};
use super::counters::{Counter, Counters};
use super::loops::{LoopId, Loops, with_preheaders};
use crate::ops::{Binary, Relation};
use crate::ssa::{self, Block, Edge, Exit, Function, Graph, Homes, Op, Value};
use crate::value::Type;

/// The most rounds of a loop that is unrolled completely.
const MAX_ROUNDS: u64 = 16;
/// The most that a completely unrolled loop may come to.
const MAX_COMPLETE_SIZE: usize = 200;
/// The same for a partly unrolled one.
const MAX_PARTIAL_SIZE: usize = 64;
/// How many rounds a partly unrolled loop may run between two tests, best first.
const PARTIAL_ROUNDS: [u64; 2] = [4, 2];
/// The largest step of a partly unrolled loop's counter, so that the steps of several rounds cannot overflow.
const MAX_STEP: i64 = 256;
/// Larger functions are not worth compiling more of.
const MAX_FUNCTION_SIZE: usize = 3000;

/// A loop that goes round again while `counter + offset` has `relation` to `bound`.
struct Counted {
    id: LoopId,
    latch: Block,
    /// The index of the latch's edge that goes round again. Its other edge leaves the loop.
    back_edge: usize,
    counter: Counter,
    offset: u64,
    relation: Relation,
    bound: Value,
}

impl Counted {
    fn recognise(function: &Function, graph: &Graph, loops: &Loops, homes: &Homes, id: LoopId) -> Option<Self> {
        let counters = Counters::of(function, graph, loops, id)?;
        let (latch, back_edge) = counters.back_edge;
        let data = &function.blocks[latch];
        let Exit::Branch(condition) = data.exit else { return None };
        let Op::Binary(Binary::Compare(relation), x, y) = *function.op(condition) else { return None };
        let (relation, tested, bound) = if loops.is_invariant(id, homes, y) {
            (relation, x, y)
        } else if loops.is_invariant(id, homes, x) {
            (relation.swapped(), y, x)
        } else {
            return None;
        };
        let (param, offset) = match *function.op(tested) {
            Op::Binary(Binary::Add, x, y) => (x, function.as_constant(y)?),
            _ => (tested, 0),
        };
        let counter = counters.get(param)?;
        let relation = if back_edge == 0 { relation } else { relation.negated() };
        let leaves = !loops.contains(id, data.edges[1 - back_edge].target);
        leaves.then_some(Self { id, latch, back_edge, counter, offset, relation, bound })
    }

    /// The number of rounds, if it is known and small enough to unroll them all.
    fn complete_rounds(&self, function: &Function, loops: &Loops) -> Option<u64> {
        let ty = function.ty(self.bound);
        let start = function.as_constant(self.counter.start)?;
        let bound = function.as_constant(self.bound)?;
        let goes_on_after = |round: u64| {
            let counter = start.wrapping_add(round.wrapping_mul(self.counter.step));
            self.relation.holds(ty, ty.wrap(counter.wrapping_add(self.offset)), bound)
        };
        let last_round = (0..MAX_ROUNDS).find(|&round| !goes_on_after(round))?;
        let rounds = last_round + 1;
        (rounds as usize * loops.all[self.id].size <= MAX_COMPLETE_SIZE).then_some(rounds)
    }

    /// How many rounds to run between two tests, if the loop is one block that counts upwards.
    fn partial_rounds(&self, function: &Function, loops: &Loops) -> Option<u64> {
        use Relation::{Le, LeU, Lt, LtU, Ne};
        let this = &loops.all[self.id];
        let ty = function.ty(self.bound);
        let step = ty.signed(self.counter.step);
        let counts_up = matches!(self.relation, Lt | Le | LtU | LeU | Ne) && (1..=MAX_STEP).contains(&step);
        if this.own_blocks.len() != 1 || !counts_up {
            return None;
        }
        PARTIAL_ROUNDS.into_iter().find(|&rounds| rounds as usize * this.size <= MAX_PARTIAL_SIZE)
    }

    /// Copies the loop's isolated blocks as one round that goes on to `next` without a test. Gives the copy's header.
    fn clone_round(&self, function: &mut Function, loops: &Loops, next: Block) -> Block {
        let this = &loops.all[self.id];
        let copies: FxHashMap<Block, Block> =
            this.own_blocks.iter().map(|&block| (block, clone_block(function, block))).collect();
        for &copy in copies.values() {
            for edge in &mut function.blocks[copy].edges {
                if edge.target == this.header {
                    edge.target = next;
                } else if let Some(&within) = copies.get(&edge.target) {
                    edge.target = within;
                }
            }
        }
        function.blocks[copies[&self.latch]].always_take(self.back_edge);
        copies[&this.header]
    }
}

/// The counted loops that are innermost, warm and without calls, each with the number that `rounds` gives for it.
fn choose(
    function: &Function,
    graph: &Graph,
    loops: &Loops,
    rounds: fn(&Counted, &Function, &Loops) -> Option<u64>,
) -> Vec<(Counted, u64)> {
    if function.size() > MAX_FUNCTION_SIZE {
        return Vec::new();
    }
    let homes = function.homes();
    let mut chosen = Vec::new();
    for (id, this) in &loops.all {
        let mut insts = this.own_blocks.iter().flat_map(|&block| &function.blocks[block].insts);
        if this.children.is_empty()
            && !function.blocks[this.header].cold
            && !insts.any(|&value| function.is_call(value))
            && let Some(counted) = Counted::recognise(function, graph, loops, &homes, id)
            && let Some(rounds) = rounds(&counted, function, loops)
        {
            chosen.push((counted, rounds));
        }
    }
    chosen
}

/// Replaces each short loop by a copy for each of its rounds, and says whether there were any.
pub fn unroll_completely(function: &mut Function) -> bool {
    let (graph, loops) = with_preheaders(function);
    let chosen = choose(function, &graph, &loops, Counted::complete_rounds);
    if chosen.is_empty() {
        return false;
    }
    isolate(function, chosen.iter().flat_map(|(counted, _)| loops.blocks(counted.id)));
    for (counted, rounds) in chosen {
        // The original becomes the last round, and each copy goes before the one made earlier.
        let mut first = loops.all[counted.id].header;
        for _ in 1..rounds {
            first = counted.clone_round(function, &loops, first);
        }
        function.blocks[loops.preheader(&graph, counted.id)].edges[0].target = first;
        function.blocks[counted.latch].always_take(1 - counted.back_edge);
    }
    ssa::promote(function);
    true
}

/// Puts a faster loop before the original, which is left to do the last few rounds. Says whether it did so anywhere.
pub fn unroll_partly(function: &mut Function) -> bool {
    let (graph, loops) = with_preheaders(function);
    let chosen = choose(function, &graph, &loops, Counted::partial_rounds);
    if chosen.is_empty() {
        return false;
    }
    isolate(function, chosen.iter().map(|(counted, _)| counted.latch));
    for (counted, rounds) in chosen {
        let original = counted.latch;
        let last = counted.clone_round(function, &loops, original);
        let mut first = last;
        for _ in 1..rounds {
            first = counted.clone_round(function, &loops, first);
        }
        let guard = Guard { counted: &counted, rounds, fast: first, slow: original };
        guard.place(function, loops.preheader(&graph, counted.id), last);
    }
    ssa::promote(function);
    true
}

/// The test that enters the faster loop only if the original would go on after `rounds` more rounds.
struct Guard<'a> {
    counted: &'a Counted,
    rounds: u64,
    fast: Block,
    slow: Block,
}

fn emit(function: &mut Function, block: Block, op: Binary, x: Value, y: Value) -> Value {
    let ty = if matches!(op, Binary::Compare(_)) { Type::I32 } else { function.ty(x) };
    function.append(block, Op::Binary(op, x, y), ty, function.any_site())
}

impl Guard<'_> {
    /// Puts the test at the end of the preheader, and at the end of the faster loop's last block.
    fn place(&self, function: &mut Function, preheader: Block, last: Block) {
        let counted = self.counted;
        let ty = function.ty(counted.bound);
        let start = self.counter_after(function, preheader);
        let bound = self.bound_in(function, preheader);
        let offset = function.constant(ty, counted.offset);
        let first_tested = emit(function, preheader, Binary::Add, start, offset);

        // If the first test holds, so do those of the rounds that fit in the distance to the bound.
        let distance = emit(function, preheader, Binary::Sub, bound, first_tested);
        let span = function.constant(ty, self.rounds * counted.counter.step);
        let first_holds = emit(function, preheader, Binary::Compare(counted.relation), first_tested, bound);
        let is_far = emit(function, preheader, Binary::Compare(Relation::GeU), distance, span);
        let enters = emit(function, preheader, Binary::And, first_holds, is_far);
        self.branch(function, preheader, enters);

        // From then on the counter is known to be below the bound, so the distance alone decides.
        let minus_offset = function.constant(ty, counted.offset.wrapping_neg());
        let end = emit(function, preheader, Binary::Add, bound, minus_offset);
        let current = self.counter_after(function, last);
        let remaining = emit(function, last, Binary::Sub, end, current);
        let goes_on = emit(function, last, Binary::Compare(Relation::GeU), remaining, span);
        self.branch(function, last, goes_on);
    }

    /// The value of the counter that a block passes to the next round.
    fn counter_after(&self, function: &Function, block: Block) -> Value {
        let params = &function.blocks[self.slow].params;
        let index = params.iter().position(|&param| param == self.counted.counter.param);
        function.argument((block, 0), index.expect("a counter is a parameter of its loop's header"))
    }

    /// The bound, as the preheader can use it. If another unrolled loop computes it, `isolate` has put it in a variable.
    fn bound_in(&self, function: &mut Function, preheader: Block) -> Value {
        if let Exit::Branch(condition) = function.blocks[self.slow].exit
            && let Op::Binary(_, x, y) = *function.op(condition)
            && let (&Op::Get(var), _) | (_, &Op::Get(var)) = (function.op(x), function.op(y))
        {
            return function.append(preheader, Op::Get(var), function.vars[var], function.any_site());
        }
        self.counted.bound
    }

    /// Replaces a block's jump by a choice between the two loops.
    fn branch(&self, function: &mut Function, block: Block, condition: Value) {
        let args = function.blocks[block].edges[0].args.clone();
        let edges = [self.fast, self.slow].map(|target| Edge { target, args: args.clone() });
        function.blocks[block].set_exit(Exit::Branch(condition), edges);
    }
}
