//! Removes what is not needed: parameters with one value, dead instructions, empty blocks and needless jumps.

use cranelift_entity::{EntitySet, SecondaryMap};

use super::Optimiser;
use super::alias::cannot_fault;
use crate::cminor::Builtin;
use crate::ssa::{Block, BlockData, ENTRY, Edge, Exit, Function, Graph, Op, Value};

/// Replacing one parameter can leave another with one value. So many passes over the blocks look for those.
const PARAMETER_ROUNDS: usize = 3;

type UseCounts = SecondaryMap<Value, u32>;

/// Says whether a parameter got a known value, which may let more be simplified.
pub fn clean(optimiser: &Optimiser, function: &mut Function) -> bool {
    let graph = Graph::of(function);
    let mut replaced = false;
    for _ in 0..PARAMETER_ROUNDS {
        if !replace_parameters(function, &graph) {
            break;
        }
        replaced = true;
    }
    if replaced {
        function.resolve_aliases();
    }
    let uses = count_needed_uses(optimiser, function, &graph);
    drop_unused(function, &graph, &uses);
    let jumps = skip_empty_blocks(function, &graph, &uses);
    join_blocks(function, &graph, &jumps);
    replaced
}

/// Makes an alias of each parameter that only ever gets one value besides itself, and says whether there were any.
fn replace_parameters(function: &mut Function, graph: &Graph) -> bool {
    let mut changed = false;
    for &block in &graph.order[1..] {
        for index in 0..function.blocks[block].params.len() {
            let param = function.blocks[block].params[index];
            let args = graph.predecessors[block].iter().map(|&edge| function.resolve(function.argument(edge, index)));
            let mut others = args.filter(|&arg| arg != param);
            if *function.op(param) == Op::Param
                && let Some(only) = others.next()
                && others.all(|arg| arg == only)
            {
                function.insts[param].op = Op::Alias(only);
                changed = true;
            }
        }
    }
    changed
}

/// Whether an instruction must stay even if its value is unused. A fault is an effect.
fn has_effect(optimiser: &Optimiser, function: &Function, value: Value) -> bool {
    match *function.op(value) {
        Op::Load(access, _) if access.volatile => true,
        Op::Load(..) if function.insts[value].redundant => false,
        Op::Load(access, address) => !cannot_fault(optimiser, function, address, access.chunk.size()),
        Op::Builtin(Builtin::SaveStack | Builtin::HeapPointer, _) | Op::ResumePoint | Op::ResumeValue => false,
        _ => !function.is_pure(value),
    }
}

/// Counts the uses of each value that lead to an effect or an exit. An effect counts as a use of its own instruction.
fn count_needed_uses(optimiser: &Optimiser, function: &Function, graph: &Graph) -> UseCounts {
    // The block of each parameter, and its index there.
    let mut params = SecondaryMap::<Value, Option<(Block, u32)>>::with_capacity(function.insts.len());
    let mut work = Vec::new();
    for &block in &graph.order {
        let data = &function.blocks[block];
        for (index, &param) in (0..).zip(&data.params) {
            params[param] = Some((block, index));
        }
        work.extend(data.insts.iter().filter(|&&value| has_effect(optimiser, function, value)));
        work.extend(data.exit_operand());
    }
    let mut uses = UseCounts::with_capacity(function.insts.len());
    while let Some(value) = work.pop() {
        uses[value] += 1;
        if uses[value] > 1 {
            continue;
        }
        match params[value] {
            Some((block, index)) => {
                work.extend(graph.predecessors[block].iter().map(|&edge| function.argument(edge, index as usize)));
            }
            None => function.op(value).operands(|operand| work.push(operand)),
        }
    }
    uses
}

/// Drops the unused instructions, and the unused parameters with their arguments.
fn drop_unused(function: &mut Function, graph: &Graph, uses: &UseCounts) {
    let is_used = |value: &Value| uses[*value] > 0;
    for &block in &graph.order {
        function.blocks[block].insts.retain(is_used);
        if block == ENTRY || function.blocks[block].params.iter().all(is_used) {
            continue;
        }
        let mut params = std::mem::take(&mut function.blocks[block].params);
        for &edge in &graph.predecessors[block] {
            let mut receivers = params.iter();
            function.edge_mut(edge).args.retain(|_| receivers.next().is_some_and(is_used));
        }
        params.retain(is_used);
        function.blocks[block].params = params;
    }
}

/// What is left of the jumps once the empty blocks are skipped.
struct Jumps {
    skipped: EntitySet<Block>,
    /// The number of edges into each block.
    entries: SecondaryMap<Block, u32>,
}

/// Whether a block only jumps forwards, so that the edges into it may as well go where it goes.
fn only_passes_on(function: &Function, graph: &Graph, uses: &UseCounts, block: Block) -> bool {
    let data = &function.blocks[block];
    if block == ENTRY || !data.insts.is_empty() || !matches!(data.exit, Exit::Jump) {
        return false;
    }
    let Edge { target, ref args } = data.edges[0];
    let goes_forwards = graph.position(target) > graph.position(block);
    let loses_cold_mark = data.cold && !function.blocks[target].cold;
    let is_only_passed = |param: &Value| uses[*param] as usize == args.iter().filter(|&arg| arg == param).count();
    goes_forwards && !loses_cold_mark && data.params.iter().all(is_only_passed)
}

/// The edge that goes straight to where `edge`'s target jumps.
fn bypass(function: &Function, edge: &Edge) -> Edge {
    let skipped = &function.blocks[edge.target];
    let onward = &skipped.edges[0];
    let passed = |arg: &Value| match skipped.params.iter().position(|param| param == arg) {
        Some(index) => edge.args[index],
        None => *arg,
    };
    Edge { target: onward.target, args: onward.args.iter().map(passed).collect() }
}

fn skip_empty_blocks(function: &mut Function, graph: &Graph, uses: &UseCounts) -> Jumps {
    let mut skipped = EntitySet::new();
    let mut entries = SecondaryMap::<Block, u32>::with_capacity(function.blocks.len());
    // From the end, so that the edge out of an empty block already skips the empty blocks after it.
    for &block in graph.order.iter().rev() {
        for index in 0..function.blocks[block].edges.len() {
            let edge = &function.blocks[block].edges[index];
            if skipped.contains(edge.target) {
                function.blocks[block].edges[index] = bypass(function, edge);
            }
        }
        // Only the edges from later blocks have been counted so far.
        let heads_loop = entries[block] > 0;
        if !heads_loop && only_passes_on(function, graph, uses, block) {
            skipped.insert(block);
        } else {
            function.blocks[block].edges.iter().for_each(|edge| entries[edge.target] += 1);
        }
    }
    Jumps { skipped, entries }
}

/// Appends to each block the one that it jumps to, for as long as nothing else leads there.
fn join_blocks(function: &mut Function, graph: &Graph, jumps: &Jumps) {
    let mut has_aliases = false;
    for &block in &graph.order {
        if jumps.skipped.contains(block) {
            function.blocks[block].set_exit(Exit::Unreachable, []);
        }
        while let Exit::Jump = function.blocks[block].exit
            && let target = function.blocks[block].edges[0].target
            && jumps.entries[target] == 1
            && target != block
        {
            let BlockData { params, mut insts, exit, edges, cold } = std::mem::take(&mut function.blocks[target]);
            let data = &mut function.blocks[block];
            for (&param, &arg) in params.iter().zip(&data.edges[0].args) {
                function.insts[param].op = Op::Alias(arg);
                has_aliases = true;
            }
            data.insts.append(&mut insts);
            data.exit = exit;
            data.edges = edges;
            data.cold |= cold;
        }
    }
    if has_aliases {
        function.resolve_aliases();
    }
}
