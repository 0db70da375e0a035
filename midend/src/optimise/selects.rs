//! Turns a small branch that only chooses between values into `Select`s, which cannot be mispredicted.

use super::Optimiser;
use crate::ops::Binary;
use crate::ssa::{Block, Edge, Exit, Function, Graph, Op, Value};

/// The most instructions of both arms together, all of which then always run.
const MAX_INSTS: usize = 4;
const MAX_SELECTS: usize = 2;

pub fn make_selects(_: &Optimiser, function: &mut Function) -> bool {
    let graph = Graph::of(function);
    let mut changed = false;
    for &block in graph.order.iter().rev() {
        changed |= convert(function, &graph, block).is_some();
    }
    changed
}

/// The instructions along an edge, and the edge after them.
fn arm<'a>(function: &'a Function, graph: &Graph, edge: &'a Edge) -> (&'a [Value], &'a Edge) {
    let data = &function.blocks[edge.target];
    let is_cheap = |&value: &Value| {
        let is_slow = matches!(*function.op(value), Op::Binary(op, ..) if op.is_division() || op == Binary::Mul);
        function.is_pure(value) && !is_slow && !function.ty(value).is_float()
    };
    let is_private = graph.predecessors[edge.target].len() == 1 && data.params.is_empty() && !data.cold;
    match data.exit {
        Exit::Jump if is_private && data.insts.len() <= MAX_INSTS && data.insts.iter().all(is_cheap) => {
            (&data.insts, &data.edges[0])
        }
        _ => (&[], edge),
    }
}

fn convert(function: &mut Function, graph: &Graph, block: Block) -> Option<()> {
    let data = &function.blocks[block];
    let Exit::Branch(condition) = data.exit else { return None };
    let [(first, then), (second, otherwise)] = [0, 1].map(|index| arm(function, graph, &data.edges[index]));
    let pairs: Vec<(Value, Value)> = then.args.iter().copied().zip(otherwise.args.iter().copied()).collect();
    let differing = || pairs.iter().filter(|(x, y)| x != y);
    let fits = then.target == otherwise.target
        && first.len() + second.len() <= MAX_INSTS
        && differing().count() <= MAX_SELECTS
        && differing().all(|&(x, _)| !function.ty(x).is_float());
    let (target, moved) = fits.then(|| (then.target, [first, second].concat()))?;

    for index in 0..2 {
        let skipped = function.blocks[block].edges[index].target;
        if skipped != target {
            function.blocks[skipped] = Default::default();
        }
    }
    function.blocks[block].insts.extend(moved);
    let mut select = |(x, y)| {
        if x == y {
            x
        } else {
            function.append(block, Op::Select(condition, x, y), function.ty(x), function.any_site())
        }
    };
    let args = pairs.into_iter().map(&mut select).collect();
    function.blocks[block].set_exit(Exit::Jump, [Edge { target, args }]);
    Some(())
}
