//! Strength reduction: the product of a loop's counter and an invariant becomes a variable of its own, to which each
//! round only adds.

use super::counters::{Counter, Counters};
use super::loops::with_preheaders;
use crate::ops::Binary;
use crate::ssa::{Function, Op, Value};

/// Each new variable takes a register throughout the loop.
const MAX_NEW_VARIABLES: usize = 2;
const MAX_LOOP_SIZE: usize = 60;

/// `value = counter * factor`, with as many bits of the counter as the factor has.
struct Product {
    value: Value,
    counter: Counter,
    factor: Value,
}

/// Works on small innermost loops, and says whether it changed any.
pub fn reduce_strength(function: &mut Function) -> bool {
    let (graph, loops) = with_preheaders(function);
    let homes = function.homes();
    let mut changed = false;
    for (id, this) in &loops.all {
        if !this.children.is_empty() || this.size > MAX_LOOP_SIZE {
            continue;
        }
        let Some(counters) = Counters::of(function, &graph, &loops, id) else { continue };
        let is_invariant = |value| loops.is_invariant(id, &homes, value);
        let as_product = |&value: &Value| {
            let Op::Binary(Binary::Mul, x, y) = *function.op(value) else { return None };
            let (varying, factor) = if is_invariant(y) { (x, y) } else { (y, x) };
            let counter = counters.get(function.narrowed_from(varying).unwrap_or(varying))?;
            is_invariant(factor).then_some(Product { value, counter, factor })
        };
        let in_every_round = this.own_blocks.iter().filter(|&&block| graph.dominates(block, counters.latch()));
        let insts = in_every_round.flat_map(|&block| &function.blocks[block].insts);
        let products: Vec<Product> = insts.filter_map(as_product).take(MAX_NEW_VARIABLES).collect();
        for product in products {
            make_variable(function, &counters, product);
            changed = true;
        }
    }
    if changed {
        function.resolve_aliases();
    }
    changed
}

fn make_variable(function: &mut Function, counters: &Counters, Product { value, counter, factor }: Product) {
    let ty = function.ty(value);
    let site = function.any_site();
    let counter_step = function.constant(ty, counter.step);
    let counter_start = function.append_resized(counters.preheader, counter.start, ty);
    let start = function.append(counters.preheader, Op::Binary(Binary::Mul, counter_start, factor), ty, site);
    let step = function.append(counters.preheader, Op::Binary(Binary::Mul, counter_step, factor), ty, site);
    let variable = function.add_param(counters.header, ty);
    let next = function.append(counters.latch(), Op::Binary(Binary::Add, variable, step), ty, site);
    counters.pass(function, start, next);
    function.insts[value].op = Op::Alias(variable);
}
