//! Inlines one level of calls, across files. A callee's stack objects keep their distance below the caller's.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::Optimiser;
use super::layout::mark_cold;
use super::loops::Loops;
use crate::cminor::{self, Inlining, Slot};
use crate::ssa::{
    Activation, Block, BlockData, Call, Callee, ENTRY, Edge, Exit, Frame, Function, Graph, Leaf, Op, Site, StackObject,
    Value,
};

/// A callee of this size costs no more than calling it.
const TINY: usize = 6;
/// The largest callee for a call that rarely runs.
const WHEN_COLD: usize = 3;
/// The largest callee for a call outside loops, and what each constant argument adds to that.
const OUTSIDE_LOOPS: usize = 20;
const PER_CONSTANT_OUTSIDE_LOOPS: usize = 6;
/// The same for a call in a loop of modest size.
const IN_LOOP: usize = 70;
const PER_CONSTANT_IN_LOOP: usize = 10;
const MODEST_LOOP: usize = 300;
/// The largest callee that is inlined into the loop which alone calls it.
const ONLY_CALL: usize = 250;
/// The largest callee that is inlined because it asks to be.
const ALWAYS_INLINE: usize = 10_000;
/// The largest callee that is inlined into itself. The second time, it may be half as large.
const INTO_ITSELF: usize = 40;
/// A round stops inlining all but tiny callees when it has added this, and as much again as the function had up to this.
const GROWTH: usize = 400;
/// The deepest stack block that inlining may make.
const MAX_STACK_DEPTH: u32 = 1 << 16;
/// The same where stacks may be small. A block is checked as a whole, with the parts for calls that are never made.
const MAX_CHECKED_STACK_DEPTH: u32 = 1 << 10;

/// How often a call is likely to run.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Frequency {
    Cold,
    Usual,
    InLoop,
}

/// Says whether it inlined any call.
pub fn inline_calls(optimiser: &Optimiser, function: &mut Function) -> bool {
    let graph = Graph::of(function);
    mark_cold(optimiser, function, &graph);
    let loops = Loops::of(function, &graph);
    // The deepest loops have the first claim on the budget.
    let mut blocks = graph.order.clone();
    blocks.sort_by_key(|&block| std::cmp::Reverse(loops.depth(block)));
    let mut budget = function.size().min(GROWTH) + GROWTH;
    let mut changed = false;
    for original in blocks {
        let frequency = match loops.innermost(original) {
            _ if function.blocks[original].cold => Frequency::Cold,
            Some(id) if loops.all[id].size <= MODEST_LOOP => Frequency::InLoop,
            _ => Frequency::Usual,
        };
        // Each inlined call ends a block, and the instructions after it go to a new one.
        let mut block = original;
        for value in std::mem::take(&mut function.blocks[original].insts) {
            if let Some(callee) = choose(optimiser, function, value, frequency)
                && (callee.size() <= budget.max(TINY) || callee.traits.inlining == Inlining::Always)
            {
                let growth = callee.size().saturating_sub(TINY);
                budget = budget.saturating_sub(growth);
                block = splice(function, block, value, callee);
                changed = true;
            } else {
                function.blocks[block].insts.push(value);
            }
        }
    }
    if changed {
        function.resolve_aliases();
    }
    changed
}

/// Whether a callee's stack block can become a part of its caller's.
fn has_fixed_block(program: &cminor::Program, call: &Call, callee: &cminor::Function) -> bool {
    let deepest = if program.running_stack.is_some() { MAX_CHECKED_STACK_DEPTH } else { MAX_STACK_DEPTH };
    let fits = callee.stack_size == 0 || call.depth + callee.stack_size <= deepest;
    fits && !callee.traits.moves_stack && !callee.traits.calls_setjmp
}

/// Whether every stack object would have the same address with the call inlined. Below an `alloca`, a callee's objects
/// are at no fixed distance from the caller's, so all of them must have become scalars.
fn keeps_addresses(caller: &Function, callee: &Function) -> bool {
    !caller.traits.moves_stack || !callee.uses_slots()
}

/// The body to put in place of an instruction, if that is a call which is worth inlining.
fn choose<'a>(
    optimiser: &'a Optimiser,
    function: &Function,
    value: Value,
    frequency: Frequency,
) -> Option<&'a Function> {
    let Op::Call(call) = function.op(value) else { return None };
    let Callee::Function(id) = call.callee else { return None };
    let callee = &optimiser.program.functions[id];
    let facts = &optimiser.summary.functions[id];
    if !has_fixed_block(&optimiser.program, call, callee)
        || callee.traits.inlining == Inlining::Never
        || callee.traits.cold
    {
        return None;
    }
    let recursions = function.call_chain(function.insts[value].site).filter(|&(caller, _)| caller == id).count();
    let constants = call.args.iter().filter(|&&arg| function.is_leaf(arg)).count();
    let limit = match (recursions, frequency) {
        (0, _) if callee.traits.inlining == Inlining::Always => ALWAYS_INLINE,
        (_, Frequency::Cold) => WHEN_COLD,
        (0, Frequency::InLoop) if facts.callers.len() == 1 => ONLY_CALL,
        (0, Frequency::InLoop) => IN_LOOP + PER_CONSTANT_IN_LOOP * constants,
        (0, Frequency::Usual) => OUTSIDE_LOOPS + PER_CONSTANT_OUTSIDE_LOOPS * constants,
        (1 | 2, _) if !facts.has_loop => INTO_ITSELF / recursions,
        _ => return None,
    };
    // Simplifying a function seldom takes more than half of it away, so a larger one is not even looked at.
    if facts.size > 2 * limit + TINY {
        return None;
    }
    Some(optimiser.body(id)).filter(|body| body.size() <= limit && keeps_addresses(function, body))
}

/// Ends `block` with a jump into a copy of `callee`, and gives the block that the copy returns to.
fn splice(function: &mut Function, block: Block, call: Value, callee: &Function) -> Block {
    // The call's value becomes a parameter of the block after it.
    let Op::Call(made) = std::mem::replace(&mut function.insts[call].op, Op::Param) else { return block };
    let Call { args, result, depth, .. } = *made;
    let cold = function.blocks[block].cold;
    let after = function.new_block();
    let mut copier = Copier::new(function, callee, call, depth);
    let entry = copier.copy_blocks(after, cold);

    let before = &mut function.blocks[block];
    let exit = std::mem::take(&mut before.exit);
    let edges = std::mem::take(&mut before.edges);
    before.set_exit(Exit::Jump, [Edge { target: entry, args: args.into() }]);
    let params = result.map(|_| call).into_iter().collect();
    function.blocks[after] = BlockData { params, insts: Vec::new(), exit, edges, cold };
    after
}

/// Copies a callee into its caller, where its frames, slots, blocks and values all get new numbers.
struct Copier<'a> {
    caller: &'a mut Function,
    callee: &'a Function,
    first_frame: usize,
    first_slot: usize,
    /// The bytes of stack blocks in use at the call.
    depth: u32,
    values: SecondaryMap<Value, Option<Value>>,
}

impl<'a> Copier<'a> {
    /// Gives the caller the callee's frames and stack objects.
    fn new(caller: &'a mut Function, callee: &'a Function, call: Value, depth: u32) -> Self {
        let call_site = caller.insts[call].site;
        let first_frame = caller.frames.len();
        let first_slot = caller.slots.len();
        let values = SecondaryMap::with_capacity(callee.insts.len());
        let copier = Self { caller, callee, first_frame, first_slot, depth, values };
        for frame in callee.frames.values() {
            let called_from = frame.called_from.map_or(call_site, |site| copier.site(site));
            copier.caller.frames.push(Activation { called_from: Some(called_from), ..*frame });
        }
        for object in callee.slots.values() {
            copier.caller.slots.push(StackObject { depth: object.depth + depth, ..*object });
        }
        copier
    }

    fn site(&self, site: Site) -> Site {
        Site { frame: Frame::new(self.first_frame + site.frame.index()), ..site }
    }

    fn operand(&mut self, value: Value) -> Value {
        let leaf = match *self.callee.op(value) {
            Op::Leaf(Leaf::Stack(slot, offset)) => Leaf::Stack(Slot::new(self.first_slot + slot.index()), offset),
            Op::Leaf(leaf) => leaf,
            _ => return self.values[value].expect("reverse postorder reaches a definition before its uses"),
        };
        self.caller.leaf(leaf, self.callee.ty(value))
    }

    fn copy_instruction(&mut self, value: Value) -> Value {
        let mut inst = self.callee.insts[value].clone();
        inst.site = self.site(inst.site);
        inst.op.map_operands(|operand| self.operand(operand));
        if let Op::Call(inner) = &mut inst.op {
            inner.depth += self.depth;
        }
        let copy = self.caller.insts.push(inst);
        self.values[value] = Some(copy);
        copy
    }

    /// Each return becomes a jump to `after`. Gives the copy of the entry block.
    fn copy_blocks(&mut self, after: Block, cold: bool) -> Block {
        let order = Graph::observe(self.callee).order;
        let mut copies = SecondaryMap::with_default(after);
        for &original in &order {
            copies[original] = self.caller.new_block();
        }
        for original in order {
            let mut data = self.callee.blocks[original].clone();
            for value in data.params.iter_mut().chain(&mut data.insts) {
                *value = self.copy_instruction(*value);
            }
            data.map_exit_operands(|operand| self.operand(operand));
            data.edges.iter_mut().for_each(|edge| edge.target = copies[edge.target]);
            if let Exit::Return(returned) = data.exit {
                data.set_exit(Exit::Jump, [Edge { target: after, args: returned.into_iter().collect() }]);
            }
            data.cold |= cold;
            self.caller.blocks[copies[original]] = data;
        }
        copies[ENTRY]
    }
}
