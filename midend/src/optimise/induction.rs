//! Induction variables, and strength reduction: a product of one with an invariant becomes a variable of its own.

use super::Optimiser;
use super::hoist::homes;
use super::loops::{Loops, with_preheaders};
use crate::ops::Binary;
use crate::ssa::{Block, Function, Graph, Op, Value};

const MAX_NEW_VARIABLES: usize = 2;
const MAX_LOOP_SIZE: usize = 60;

/// A parameter of a loop's header to which each round adds a constant.
#[derive(Clone, Copy)]
pub struct Induction {
    pub param: Value,
    pub start: Value,
    pub step: u64,
}

/// The one edge that closes a loop, and the loop's induction variables.
pub fn inductions(
    function: &Function,
    graph: &Graph,
    loops: &Loops,
    index: usize,
) -> Option<((Block, usize), Vec<Induction>)> {
    let (header, preheader) = (loops.all[index].header, loops.preheader(graph, index));
    let [first, second] = graph.predecessors[header][..] else { return None };
    let (latch, edge) = if first.0 == preheader { second } else { first };
    let (starts, nexts) = (&function.blocks[preheader].edges[0].args, &function.blocks[latch].edges[edge].args);
    let found = function.blocks[header].params.iter().zip(starts).zip(nexts).filter_map(|((&param, &start), &next)| {
        let Op::Binary(Binary::Add, x, step) = *function.op(next) else { return None };
        Some(Induction {
            param,
            start,
            step: function.as_constant(step).filter(|_| x == param && !function.ty(x).is_float())?,
        })
    });
    Some(((latch, edge), found.collect()))
}

pub fn reduce_strength(_: &Optimiser, function: &mut Function) -> bool {
    let ((graph, loops), homes) = (with_preheaders(function), homes(function));
    let mut changed = false;
    for (index, this) in
        loops.all.iter().enumerate().filter(|(_, this)| this.children.is_empty() && this.size <= MAX_LOOP_SIZE)
    {
        let Some(((latch, edge), variables)) = inductions(function, &graph, &loops, index) else { continue };
        let is_invariant = |value: Value| !homes[value].is_some_and(|home| loops.contains(index, home));
        let usual = this.own_blocks.iter().filter(|&&block| graph.dominates(block, latch));
        let products = usual.flat_map(|&block| &function.blocks[block].insts).filter_map(|&value| {
            let Op::Binary(Binary::Mul, x, y) = *function.op(value) else { return None };
            let (varying, factor) = if is_invariant(y) { (x, y) } else { (y, x) };
            Some((value, *variables.iter().find(|variable| variable.param == varying && is_invariant(factor))?, factor))
        });
        for (product, variable, factor) in products.take(MAX_NEW_VARIABLES).collect::<Vec<_>>() {
            let (ty, site, preheader) = (function.ty(product), function.any_site(), loops.preheader(&graph, index));
            let step = function.constant(ty, variable.step);
            let [start, step] = [variable.start, step]
                .map(|x| function.append(preheader, Op::Binary(Binary::Mul, x, factor), ty, site));
            let param = function.add_param(this.header, ty);
            let next = function.append(latch, Op::Binary(Binary::Add, param, step), ty, site);
            function.blocks[preheader].edges[0].args.push(start);
            function.blocks[latch].edges[edge].args.push(next);
            function.insts[product].op = Op::Alias(param);
            changed = true;
        }
    }
    if changed {
        function.resolve_aliases();
    }
    changed
}
