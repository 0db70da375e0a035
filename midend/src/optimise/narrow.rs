//! Computes in 32 bits each `I64` of which only the low half is ever used. With 64-bit pointers that is every pointer
//! which only serves as an address.

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::ops::{Binary, Unary};
use crate::ssa::{Block, ENTRY, Function, Graph, Op, Value};
use crate::value::Type;

/// Says whether it narrowed anything.
pub fn narrow_integers(function: &mut Function) -> bool {
    let mut insts = function.blocks.values().flat_map(|data| &data.insts);
    if !insts.any(|&value| function.narrowed_from(value).is_some()) {
        return false;
    }
    let graph = Graph::of(function);
    let narrowed = choose(function, &graph);
    if narrowed.is_empty() {
        return false;
    }
    narrowed.iter().for_each(|value| function.insts[value].ty = Type::I32);
    for &block in &graph.order {
        for value in std::mem::take(&mut function.blocks[block].insts) {
            let mut op = function.op(value).clone();
            match op {
                Op::Unary(Unary::Convert, x) if narrowed.contains(x) => op = Op::Alias(x),
                _ if narrowed.contains(value) => {
                    map_halved_operands(&mut op, |x| function.append_resized(block, x, Type::I32))
                }
                _ => {}
            }
            function.insts[value].op = op;
            function.blocks[block].insts.push(value);
        }
        for edge in 0..function.blocks[block].edges.len() {
            let target = function.blocks[block].edges[edge].target;
            for index in 0..function.blocks[target].params.len() {
                if narrowed.contains(function.blocks[target].params[index]) {
                    let arg = function.argument((block, edge), index);
                    function.edge_mut((block, edge)).args[index] = function.append_resized(block, arg, Type::I32);
                }
            }
        }
    }
    function.resolve_aliases();
    true
}

/// Whether a value is an `I64` whose low half depends only on the low halves of what it is made from.
fn works_on_halves(function: &Function, value: Value) -> bool {
    use Binary::{Add, And, Mul, Or, Shl, Sub, Xor};
    function.ty(value) == Type::I64
        && match *function.op(value) {
            Op::Binary(Shl, _, count) => {
                function.as_constant(count).is_some_and(|count| count < Type::I32.bits().into())
            }
            Op::Binary(op, ..) => matches!(op, Add | Sub | Mul | And | Or | Xor),
            Op::Unary(op, _) => matches!(op, Unary::Neg | Unary::Not),
            Op::Select(..) => true,
            _ => false,
        }
}

/// Maps the operands of such an instruction, but for the condition of a `Select`, all of whose bits count.
fn map_halved_operands(op: &mut Op, mut map: impl FnMut(Value) -> Value) {
    match op {
        Op::Select(_, x, y) => {
            *x = map(*x);
            *y = map(*y);
        }
        _ => op.map_operands(map),
    }
}

/// The instructions and parameters that can be narrowed: those that work on halves, and whose high half reaches nothing
/// that does not.
fn choose(function: &Function, graph: &Graph) -> EntitySet<Value> {
    let mut candidates = EntitySet::new();
    // The block of each parameter, and its index there.
    let mut params = SecondaryMap::<Value, Option<(Block, usize)>>::new();
    let mut needed_whole = Vec::new();
    for &block in &graph.order {
        let data = &function.blocks[block];
        for (index, &param) in data.params.iter().enumerate() {
            if block != ENTRY && function.ty(param) == Type::I64 {
                candidates.insert(param);
                params[param] = Some((block, index));
            }
        }
        for &value in &data.insts {
            if works_on_halves(function, value) {
                candidates.insert(value);
                if let Op::Select(condition, ..) = *function.op(value) {
                    needed_whole.push(condition);
                }
            } else if function.narrowed_from(value).is_none() {
                function.op(value).operands(|operand| needed_whole.push(operand));
            }
        }
        needed_whole.extend(data.exit_operand());
    }
    while let Some(value) = needed_whole.pop() {
        if !candidates.remove(value) {
            continue;
        }
        match params[value] {
            Some((block, index)) => {
                needed_whole.extend(graph.predecessors[block].iter().map(|&edge| function.argument(edge, index)));
            }
            None => function.op(value).operands(|operand| needed_whole.push(operand)),
        }
    }
    candidates
}
