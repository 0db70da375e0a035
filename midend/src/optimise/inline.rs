//! Inlines one level of calls, across files. A callee's stack objects keep their distance below the caller's.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::Optimiser;
use super::layout::mark_cold;
use super::loops::Loops;
use crate::cminor::{FuncId, Inlining, Slot};
use crate::ssa::{
    Activation, Block, Call, Callee, ENTRY, Edge, Exit, Frame, Function, Graph, Inst, Leaf, Op, Site, StackObject,
    Value,
};

/// A callee of this size costs no more than calling it.
const TINY: usize = 6;
/// The largest callee for a call outside loops, and for one in a loop of modest size.
const SMALL: usize = 20;
const IN_LOOP: usize = 70;
const MODEST_LOOP: usize = 300;
/// The largest callee that is inlined into the loop which alone calls it.
const ONLY_CALL: usize = 250;
/// A round stops inlining all but tiny callees when the function has grown by its own size plus this.
const GROWTH: usize = 400;
/// The deepest stack block that inlining may make.
const MAX_DEPTH: u32 = 1 << 16;

pub fn inline_calls(optimiser: &Optimiser, function: &mut Function) -> bool {
    let graph = Graph::of(function);
    mark_cold(optimiser, function, &graph);
    let loops = Loops::of(function, &graph);
    let mut blocks = graph.order.clone();
    blocks.sort_by_key(|&block| std::cmp::Reverse(loops.depth(block)));
    let mut budget = function.size().min(GROWTH) + GROWTH;
    let mut changed = false;
    for first in blocks {
        let in_loop = loops.around(first).next().is_some_and(|index| loops.all[index].size <= MODEST_LOOP);
        let mut block = first;
        for value in std::mem::take(&mut function.blocks[first].insts) {
            let callee = choose(optimiser, function, value, function.blocks[first].cold, in_loop);
            match callee
                .filter(|callee| callee.size() <= budget.max(TINY) || callee.traits.inlining == Inlining::Always)
            {
                Some(callee) => {
                    budget = budget.saturating_sub(callee.size().saturating_sub(TINY));
                    block = splice(function, block, value, callee);
                    changed = true;
                }
                None => function.blocks[block].insts.push(value),
            }
        }
    }
    if changed {
        function.resolve_aliases();
    }
    changed
}

fn choose<'a>(
    optimiser: &'a Optimiser,
    function: &Function,
    value: Value,
    cold: bool,
    in_loop: bool,
) -> Option<&'a Function> {
    let Op::Call(call) = function.op(value) else { return None };
    let Callee::Function(id) = call.callee else { return None };
    let (source, facts) = (&optimiser.program.functions[id], &optimiser.summary.functions[id]);
    let traits = source.traits;
    let keeps_addresses = !(traits.moves_stack || traits.calls_setjmp)
        && (source.stack_size == 0 || !function.traits.moves_stack && call.depth + source.stack_size <= MAX_DEPTH);
    if !keeps_addresses || traits.inlining == Inlining::Never || traits.cold {
        return None;
    }
    let site = function.insts[value].site;
    let recursions = function.call_chain(site).filter(|&(caller, _): &(FuncId, _)| caller == id).count();
    let known_arguments = call.args.iter().filter(|&&arg| function.is_leaf(arg)).count();
    let limit = match recursions {
        0 if traits.inlining == Inlining::Always => 40 * ONLY_CALL,
        _ if cold => TINY / 2,
        0 if in_loop && facts.callers.len() == 1 => ONLY_CALL,
        0 if in_loop => IN_LOOP + 10 * known_arguments,
        0 => SMALL + 6 * known_arguments,
        1 | 2 if !facts.has_loop => 2 * SMALL / recursions,
        _ => return None,
    };
    // Simplifying a function seldom takes more than half of it away.
    (facts.size <= 2 * limit + TINY).then(|| optimiser.body(id)).filter(|body| body.size() <= limit)
}

/// Ends `block` with a jump into a copy of `callee`, and gives the block that the copy returns to.
fn splice(function: &mut Function, block: Block, call: Value, callee: &Function) -> Block {
    let Op::Call(made) = std::mem::replace(&mut function.insts[call].op, Op::Param) else { return block };
    let Call { args, result, depth, .. } = *made;
    let (call_site, cold) = (function.insts[call].site, function.blocks[block].cold);
    let (first_frame, first_slot) = (function.frames.len(), function.slots.len());
    let site = |site: Site| Site { frame: Frame::new(first_frame + site.frame.index()), ..site };
    for frame in callee.frames.values() {
        function.frames.push(Activation { called_from: Some(frame.called_from.map_or(call_site, site)), ..*frame });
    }
    for object in callee.slots.values() {
        function.slots.push(StackObject { depth: object.depth + depth, ..*object });
    }

    let after = function.new_block();
    let order = Graph::observe(callee).order;
    let mut blocks = SecondaryMap::with_default(after);
    order.iter().for_each(|&original| blocks[original] = function.new_block());
    let mut values = SecondaryMap::<Value, Option<Value>>::with_capacity(callee.insts.len());
    let translate =
        |function: &mut Function, values: &SecondaryMap<Value, Option<Value>>, value: Value| match *callee.op(value) {
            Op::Leaf(Leaf::Stack(slot, offset)) => {
                function.leaf(Leaf::Stack(Slot::new(first_slot + slot.index()), offset), callee.ty(value))
            }
            Op::Leaf(leaf) => function.leaf(leaf, callee.ty(value)),
            _ => values[value].expect("reverse postorder reaches a definition before its uses"),
        };
    for original in order {
        let mut data = callee.blocks[original].clone();
        for value in data.params.iter_mut().chain(&mut data.insts) {
            let mut inst = Inst { site: site(callee.insts[*value].site), ..callee.insts[*value].clone() };
            inst.op.map_operands(|operand| translate(function, &values, operand));
            if let Op::Call(inner) = &mut inst.op {
                inner.depth += depth;
            }
            let copy = function.insts.push(inst);
            values[std::mem::replace(value, copy)] = Some(copy);
        }
        data.map_exit_operands(|operand| translate(function, &values, operand));
        data.edges.iter_mut().for_each(|edge| edge.target = blocks[edge.target]);
        if let Exit::Return(returned) = data.exit {
            data.set_exit(Exit::Jump, [Edge { target: after, args: returned.into_iter().collect() }]);
        }
        data.cold |= cold;
        function.blocks[blocks[original]] = data;
    }

    let entry = [Edge { target: blocks[ENTRY], args: args.into() }].into_iter().collect();
    let data = &mut function.blocks[block];
    let (exit, edges) = (std::mem::replace(&mut data.exit, Exit::Jump), std::mem::replace(&mut data.edges, entry));
    let data = &mut function.blocks[after];
    (data.exit, data.edges, data.cold) = (exit, edges, cold);
    data.params.extend(result.map(|_| call));
    after
}
