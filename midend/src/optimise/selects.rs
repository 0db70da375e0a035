//! Turns a small branch that only chooses between values into `Select`s, which cannot be mispredicted.

use crate::ops::Binary;
use crate::ssa::{Block, BlockData, Edge, Exit, Function, Graph, Op, Value};

/// The most instructions of both arms together, all of which then always run.
const MAX_INSTS: usize = 4;
/// The most values in which the arms may differ.
const MAX_SELECTS: usize = 2;

/// Says whether it replaced any branch.
pub fn make_selects(function: &mut Function) -> bool {
    let graph = Graph::of(function);
    let mut changed = false;
    // From the end, so that an inner choice is a `Select` by the time that the one around it is looked at.
    for &block in graph.order.iter().rev() {
        if let Some(choice) = Choice::at(function, &graph, block) {
            choice.replace_branch(function, block);
            changed = true;
        }
    }
    changed
}

/// Whether an instruction may run although its arm is not taken, and costs less than a misprediction.
fn is_cheap(function: &Function, value: Value) -> bool {
    let is_slow = matches!(*function.op(value), Op::Binary(op, ..) if op.is_division() || op == Binary::Mul);
    function.is_pure(value) && !is_slow && !function.ty(value).is_float()
}

/// The cheap instructions along one edge of a branch, and the edge after them.
fn arm<'a>(function: &'a Function, graph: &Graph, edge: &'a Edge) -> (&'a [Value], &'a Edge) {
    let data = &function.blocks[edge.target];
    let is_private = graph.predecessors[edge.target].len() == 1 && data.params.is_empty();
    let is_short = data.insts.len() <= MAX_INSTS && matches!(data.exit, Exit::Jump);
    if is_private && is_short && !data.cold && data.insts.iter().all(|&value| is_cheap(function, value)) {
        (&data.insts, &data.edges[0])
    } else {
        (&[], edge)
    }
}

/// A branch whose two arms meet again at once.
struct Choice {
    condition: Value,
    /// The instructions of both arms.
    insts: Vec<Value>,
    meeting: Block,
    /// What each arm passes for each parameter of `meeting`.
    args: Vec<(Value, Value)>,
}

impl Choice {
    fn at(function: &Function, graph: &Graph, block: Block) -> Option<Self> {
        let data = &function.blocks[block];
        let Exit::Branch(condition) = data.exit else { return None };
        let (then_insts, then) = arm(function, graph, &data.edges[0]);
        let (otherwise_insts, otherwise) = arm(function, graph, &data.edges[1]);
        if then.target != otherwise.target || then_insts.len() + otherwise_insts.len() > MAX_INSTS {
            return None;
        }
        let args: Vec<(Value, Value)> = then.args.iter().copied().zip(otherwise.args.iter().copied()).collect();
        let mut differing = args.iter().filter(|(x, y)| x != y);
        if differing.clone().count() > MAX_SELECTS || differing.any(|&(x, _)| function.ty(x).is_float()) {
            return None;
        }
        Some(Self { condition, insts: [then_insts, otherwise_insts].concat(), meeting: then.target, args })
    }

    fn replace_branch(self, function: &mut Function, block: Block) {
        for edge in std::mem::take(&mut function.blocks[block].edges) {
            if edge.target != self.meeting {
                function.blocks[edge.target] = BlockData::default();
            }
        }
        function.blocks[block].insts.extend(self.insts);
        let site = function.any_site();
        let mut onward = Edge::from(self.meeting);
        for (x, y) in self.args {
            let select = Op::Select(self.condition, x, y);
            onward.args.push(if x == y { x } else { function.append(block, select, function.ty(x), site) });
        }
        function.blocks[block].set_exit(Exit::Jump, [onward]);
    }
}
