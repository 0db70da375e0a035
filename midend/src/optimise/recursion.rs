//! Turns a function's last call of itself into a jump, also where its result is still added to or multiplied.
//!
//! The loop counts its rounds, so that endless recursion still ends as a stack overflow.

use super::Optimiser;
use crate::ops::Binary;
use crate::ssa::{Block, Callee, ENTRY, Edge, Exit, Function, Graph, OWN_FRAME, Op, Value};
use crate::value::Type;

/// No stack has room for more calls than this: a frame takes at least 16 bytes.
const MAX_ROUNDS: u64 = 1 << 27;

struct TailCall {
    block: Block,
    call: Value,
    /// The operator and the other operand of what is done to the result.
    combined: Option<(Binary, Value)>,
}

/// What the block returns, if it returns at once or through blocks that only pass a value on.
fn returned(function: &Function, block: Block) -> Option<Option<Value>> {
    let data = &function.blocks[block];
    let next = match data.exit {
        Exit::Return(value) => return Some(value),
        Exit::Jump => &function.blocks[data.edges[0].target],
        _ => return None,
    };
    let (Exit::Return(value), []) = (&next.exit, &next.insts[..]) else { return None };
    Some(value.map(|value| {
        next.params.iter().position(|&param| param == value).map_or(value, |index| data.edges[0].args[index])
    }))
}

fn tail_call(function: &Function, block: Block) -> Option<TailCall> {
    let (result, insts) = (returned(function, block)?, &function.blocks[block].insts);
    let at = insts.iter().rposition(|&value| !function.is_pure(value))?;
    let call = insts[at];
    let Op::Call(made) = function.op(call) else { return None };
    if made.callee != Callee::Function(function.frames[OWN_FRAME].function) || made.depth > 0 {
        return None;
    }
    let combined = match (&insts[at + 1..], result) {
        ([], None) => None,
        ([], Some(result)) if result == call => None,
        (&[last], Some(result)) if result == last && !function.ty(last).is_float() => match *function.op(last) {
            Op::Binary(op @ (Binary::Add | Binary::Mul), x, y) if (x == call) != (y == call) => {
                Some((op, if x == call { y } else { x }))
            }
            _ => return None,
        },
        _ => return None,
    };
    Some(TailCall { block, call, combined })
}

pub fn loop_tail_calls(_: &Optimiser, function: &mut Function) -> bool {
    if function.stack_size > 0 || function.traits.moves_stack || function.traits.calls_setjmp {
        return false;
    }
    let mut calls: Vec<TailCall> =
        Graph::of(function).order.iter().filter_map(|&block| tail_call(function, block)).collect();
    let operator = calls.iter().find_map(|call| call.combined).map(|(op, _)| op);
    calls.retain(|call| call.combined.is_none_or(|(op, _)| Some(op) == operator));
    let Some(first) = calls.first() else { return false };
    let site = function.insts[first.call].site;

    // The old entry block becomes the head of the loop, with the count and the accumulator as further parameters.
    let head = function.new_block();
    function.blocks[head] = std::mem::take(&mut function.blocks[ENTRY]);
    let types = function.signature.params.clone();
    let mut entry = Edge { target: head, args: types.into_iter().map(|ty| function.add_param(ENTRY, ty)).collect() };
    let count = function.add_param(head, Type::I32);
    entry.args.push(function.constant(Type::I32, MAX_ROUNDS));
    let accumulator = operator.zip(function.signature.result).map(|(op, ty)| {
        entry.args.push(function.constant(ty, (op == Binary::Mul).into()));
        (op, ty, function.add_param(head, ty))
    });
    function.blocks[ENTRY].set_exit(Exit::Jump, [entry]);

    let overflow = function.new_block();
    function.append(overflow, Op::Overflow, Type::I32, site);
    for TailCall { block, call, combined } in calls {
        let block = if block == ENTRY { head } else { block };
        let Op::Call(made) = function.op(call) else { continue };
        let mut again = Edge { target: head, args: made.args.as_slice().into() };
        let insts = &mut function.blocks[block].insts;
        insts.truncate(insts.iter().position(|&value| value == call).unwrap_or(insts.len()));
        let accumulated = accumulator.map(|(op, ty, so_far)| {
            combined.map_or(so_far, |(_, operand)| function.append(block, Op::Binary(op, so_far, operand), ty, site))
        });
        let minus_one = function.constant(Type::I32, u64::MAX);
        let left = function.append(block, Op::Binary(Binary::Add, count, minus_one), Type::I32, site);
        again.args.extend([left].into_iter().chain(accumulated));
        function.blocks[block].set_exit(Exit::Branch(left), [again, overflow.into()]);
    }
    for block in function.blocks.keys() {
        if let (Exit::Return(Some(value)), Some((op, ty, so_far))) = (function.blocks[block].exit.clone(), accumulator)
        {
            function.blocks[block].exit =
                Exit::Return(Some(function.append(block, Op::Binary(op, so_far, value), ty, site)));
        }
    }
    true
}
