//! Turns variables into values: removes every `Get` and `Set`, and adds a block parameter wherever different
//! definitions of a variable meet and it is still needed. A variable that nothing has set is 0.

use cranelift_entity::{EntityRef, SecondaryMap};
use smallvec::SmallVec;

use super::{Block, Function, Graph, Op, Value};
use crate::cminor::Var;

type Blocks = SmallVec<[Block; 2]>;

pub fn promote(function: &mut Function) {
    if function.vars.is_empty() {
        return;
    }
    let graph = Graph::of(function);
    let merged = place_parameters(function, &graph);
    rename(function, &graph, &merged);
    function.vars.clear();
    function.resolve_aliases();
}

fn dominance_frontiers(graph: &Graph) -> SecondaryMap<Block, Blocks> {
    let mut frontiers = SecondaryMap::<Block, Blocks>::with_capacity(graph.order.len());
    for &block in graph.order.iter().filter(|&&block| graph.predecessors[block].len() > 1) {
        let dominator = graph.immediate_dominator(block);
        for &(mut runner, _) in &graph.predecessors[block] {
            while runner != dominator && frontiers[runner].last() != Some(&block) {
                frontiers[runner].push(block);
                runner = graph.immediate_dominator(runner);
            }
        }
    }
    frontiers
}

/// For each block, the variables that it now takes as its last parameters.
fn place_parameters(function: &mut Function, graph: &Graph) -> SecondaryMap<Block, Vec<Var>> {
    let mut writers = vec![Blocks::new(); function.vars.len()];
    let mut readers = writers.clone();
    for &block in &graph.order {
        for &value in &function.blocks[block].insts {
            match *function.op(value) {
                Op::Set(var, _) if writers[var.index()].last() != Some(&block) => writers[var.index()].push(block),
                Op::Get(var) if writers[var.index()].last() != Some(&block) => readers[var.index()].push(block),
                _ => {}
            }
        }
    }
    let frontiers = dominance_frontiers(graph);
    let mut merged = SecondaryMap::<Block, Vec<Var>>::new();
    // Each mark holds the last variable for which it was made, so none has to be cleared.
    let [mut writes, mut live, mut meets] = [(); 3].map(|()| vec![usize::MAX; function.blocks.len()]);
    let (mut work, mut meetings) = (Vec::new(), Vec::new());
    for (index, (writers, readers)) in writers.iter().zip(&readers).enumerate() {
        let sees_its_one_definition = |&reader: &Block| reader != writers[0] && graph.dominates(writers[0], reader);
        if readers.is_empty() || writers.is_empty() || writers.len() == 1 && readers.iter().all(sees_its_one_definition)
        {
            continue;
        }
        work.extend_from_slice(writers);
        while let Some(block) = work.pop() {
            for &meeting in &frontiers[block] {
                if std::mem::replace(&mut meets[meeting.index()], index) != index {
                    meetings.push(meeting);
                    work.push(meeting);
                }
            }
        }
        writers.iter().for_each(|block| writes[block.index()] = index);
        work.extend_from_slice(readers);
        while let Some(block) = work.pop() {
            if std::mem::replace(&mut live[block.index()], index) != index {
                let sources = graph.predecessors[block].iter().map(|&(source, _)| source);
                work.extend(sources.filter(|source| writes[source.index()] != index));
            }
        }
        for block in meetings.drain(..).filter(|block| live[block.index()] == index) {
            let var = Var::new(index);
            merged[block].push(var);
            function.add_param(block, function.vars[var]);
        }
    }
    merged
}

fn rename(function: &mut Function, graph: &Graph, merged: &SecondaryMap<Block, Vec<Var>>) {
    let mut current: Vec<Option<Value>> = vec![None; function.vars.len()];
    let mut undo: Vec<(Var, Option<Value>)> = Vec::new();
    let mut scopes: Vec<(Block, usize)> = Vec::new();
    let read = |function: &mut Function, current: &[Option<Value>], var: Var| {
        current[var.index()].unwrap_or_else(|| function.constant(function.vars[var], 0))
    };
    for block in graph.dominator_order() {
        while let Some((_, mark)) = scopes.pop_if(|&mut (scope, _)| !graph.dominates(scope, block)) {
            undo.drain(mark..).rev().for_each(|(var, value)| current[var.index()] = value);
        }
        scopes.push((block, undo.len()));
        for (&var, &param) in merged[block].iter().rev().zip(function.blocks[block].params.iter().rev()) {
            undo.push((var, current[var.index()].replace(param)));
        }
        let mut insts = std::mem::take(&mut function.blocks[block].insts);
        insts.retain(|&value| {
            match *function.op(value) {
                Op::Set(var, new) => undo.push((var, current[var.index()].replace(function.resolve(new)))),
                Op::Get(var) => function.insts[value].op = Op::Alias(read(function, &current, var)),
                _ => return true,
            }
            false
        });
        function.blocks[block].insts = insts;
        for index in 0..function.blocks[block].edges.len() {
            for &var in &merged[function.blocks[block].edges[index].target] {
                let value = read(function, &current, var);
                function.blocks[block].edges[index].args.push(value);
            }
        }
    }
}
