//! Removes what is not needed: parameters with one value, dead instructions, empty blocks and needless jumps.

use cranelift_entity::{EntitySet, SecondaryMap};

use super::Optimiser;
use super::alias::cannot_fault;
use crate::cminor::Builtin;
use crate::ssa::{Block, ENTRY, Edge, Exit, Function, Graph, Op, Value};

/// Says whether a parameter got a known value, which may let more be simplified.
pub fn clean(optimiser: &Optimiser, function: &mut Function) -> bool {
    let graph = Graph::of(function);
    let replaced = replace_parameters(function, &graph);
    if replaced {
        function.resolve_aliases();
    }
    let uses = drop_dead(optimiser, function, &graph);
    join_blocks(function, &graph, &uses);
    replaced
}

fn replace_parameters(function: &mut Function, graph: &Graph) -> bool {
    let mut replaced = false;
    for _ in 0..3 {
        let mut changed = false;
        for &block in &graph.order[1..] {
            for index in 0..function.blocks[block].params.len() {
                let param = function.blocks[block].params[index];
                let incoming = graph.predecessors[block].iter();
                let args =
                    incoming.map(|&(source, edge)| function.resolve(function.blocks[source].edges[edge].args[index]));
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
        if !changed {
            break;
        }
        replaced = true;
    }
    replaced
}

/// Whether an instruction must stay even if its value is unused. A fault is an effect.
fn has_effect(optimiser: &Optimiser, function: &Function, value: Value) -> bool {
    match *function.op(value) {
        Op::Load(access, address) => {
            access.volatile
                || !(function.insts[value].redundant || cannot_fault(optimiser, function, address, access.chunk.size()))
        }
        Op::Builtin(Builtin::SaveStack | Builtin::HeapPointer, _) | Op::ResumePoint | Op::ResumeValue => false,
        _ => !function.is_pure(value),
    }
}

/// Gives the number of uses that each value has left.
fn drop_dead(optimiser: &Optimiser, function: &mut Function, graph: &Graph) -> SecondaryMap<Value, u32> {
    let mut owners = SecondaryMap::<Value, Option<(Block, u32)>>::with_capacity(function.insts.len());
    let mut work = Vec::new();
    for &block in &graph.order {
        let data = &function.blocks[block];
        (0..).zip(&data.params).for_each(|(index, &param)| owners[param] = Some((block, index)));
        work.extend(data.insts.iter().filter(|&&value| has_effect(optimiser, function, value)));
        work.extend(data.exit_operand());
    }
    let mut uses = SecondaryMap::<Value, u32>::with_capacity(function.insts.len());
    while let Some(value) = work.pop() {
        uses[value] += 1;
        match owners[value] {
            _ if uses[value] > 1 => {}
            Some((block, index)) => {
                let incoming = graph.predecessors[block].iter();
                work.extend(incoming.map(|&(source, edge)| function.blocks[source].edges[edge].args[index as usize]));
            }
            None => function.op(value).operands(|operand| work.push(operand)),
        }
    }
    for &block in &graph.order {
        function.blocks[block].insts.retain(|&value| uses[value] > 0);
        if block == ENTRY || function.blocks[block].params.iter().all(|&param| uses[param] > 0) {
            continue;
        }
        let params = std::mem::take(&mut function.blocks[block].params);
        for &(source, edge) in &graph.predecessors[block] {
            let mut params = params.iter();
            function.blocks[source].edges[edge].args.retain(|_| params.next().is_some_and(|&param| uses[param] > 0));
        }
        function.blocks[block].params = params.into_iter().filter(|&param| uses[param] > 0).collect();
    }
    uses
}

/// The edge that skips `edge`'s target, if that only passes its parameters on.
fn bypass(function: &Function, edge: &Edge, skippable: &EntitySet<Block>) -> Option<Edge> {
    let data = skippable.contains(edge.target).then(|| &function.blocks[edge.target])?;
    let passed = |arg: &Value| data.params.iter().position(|param| param == arg).map_or(*arg, |index| edge.args[index]);
    Some(Edge { target: data.edges[0].target, args: data.edges[0].args.iter().map(passed).collect() })
}

fn join_blocks(function: &mut Function, graph: &Graph, uses: &SecondaryMap<Value, u32>) {
    let mut skippable = EntitySet::new();
    let mut entries = SecondaryMap::<Block, u32>::with_capacity(function.blocks.len());
    // From the end, so that the edge out of an empty block already skips the empty blocks after it.
    for &block in graph.order.iter().rev() {
        for index in 0..function.blocks[block].edges.len() {
            if let Some(direct) = bypass(function, &function.blocks[block].edges[index], &skippable) {
                function.blocks[block].edges[index] = direct;
            }
        }
        let data = &function.blocks[block];
        let only_passed =
            |param: &Value| uses[*param] as usize == data.edges[0].args.iter().filter(|&arg| arg == param).count();
        let forward = || graph.position(data.edges[0].target) > graph.position(block);
        let keeps_hint = || !data.cold || function.blocks[data.edges[0].target].cold;
        let heads_loop = entries[block] > 0;
        if block != ENTRY
            && !heads_loop
            && data.insts.is_empty()
            && matches!(data.exit, Exit::Jump)
            && forward()
            && keeps_hint()
            && data.params.iter().all(only_passed)
        {
            skippable.insert(block);
        } else {
            data.edges.iter().for_each(|edge| entries[edge.target] += 1);
        }
    }
    let mut aliased = false;
    for &block in &graph.order {
        if skippable.contains(block) {
            function.blocks[block].set_exit(Exit::Unreachable, []);
        }
        while let (Exit::Jump, [Edge { target, args }]) =
            (&function.blocks[block].exit, &function.blocks[block].edges[..])
            && entries[*target] == 1
            && *target != block
        {
            let (target, args) = (*target, args.clone());
            let next = &mut function.blocks[target];
            let (params, mut insts) = (std::mem::take(&mut next.params), std::mem::take(&mut next.insts));
            let (exit, edges) = (std::mem::replace(&mut next.exit, Exit::Unreachable), std::mem::take(&mut next.edges));
            let cold = next.cold;
            aliased |= !params.is_empty();
            params.into_iter().zip(args).for_each(|(param, arg)| function.insts[param].op = Op::Alias(arg));
            let data = &mut function.blocks[block];
            data.insts.append(&mut insts);
            (data.exit, data.edges, data.cold) = (exit, edges, data.cold | cold);
        }
    }
    if aliased {
        function.resolve_aliases();
    }
}
