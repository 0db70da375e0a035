//! Turns a function's last call of itself into a jump, also where its result is still added to or multiplied.
//!
//! The loop counts its rounds, so that endless recursion still ends as a stack overflow.

use crate::ops::Binary;
use crate::ssa::{Block, Callee, ENTRY, Edge, Exit, Function, Graph, OWN_FRAME, Op, Site, Value};
use crate::value::Type;

/// No stack has room for more calls than this: a frame takes at least 16 bytes.
const MAX_ROUNDS: u64 = 1 << 27;

/// A call of the function itself, after which it does at most one thing before it returns.
struct TailCall {
    block: Block,
    call: Value,
    /// The operator and the other operand of what is done to the result.
    combined: Option<(Binary, Value)>,
}

/// A variable of the loop that gathers what the calls would have done to their results.
#[derive(Clone, Copy)]
struct Accumulator {
    op: Binary,
    so_far: Value,
}

impl Accumulator {
    fn combine(self, function: &mut Function, block: Block, operand: Value, site: Site) -> Value {
        function.append(block, Op::Binary(self.op, self.so_far, operand), function.ty(self.so_far), site)
    }
}

/// What the block returns, if it returns at once or through a block that only passes a value on.
fn returned(function: &Function, block: Block) -> Option<Option<Value>> {
    let data = &function.blocks[block];
    let edge = match data.exit {
        Exit::Return(value) => return Some(value),
        Exit::Jump => &data.edges[0],
        _ => return None,
    };
    let next = &function.blocks[edge.target];
    let passed = |value| next.params.iter().position(|&param| param == value).map_or(value, |index| edge.args[index]);
    match next.exit {
        Exit::Return(value) if next.insts.is_empty() => Some(value.map(passed)),
        _ => None,
    }
}

fn tail_call(function: &Function, block: Block) -> Option<TailCall> {
    let result = returned(function, block)?;
    let insts = &function.blocks[block].insts;
    let last_effect = insts.iter().rposition(|&value| !function.is_pure(value))?;
    let call = insts[last_effect];
    let Op::Call(made) = function.op(call) else { return None };
    if made.callee != Callee::Function(function.frames[OWN_FRAME].function) || made.depth > 0 {
        return None;
    }
    let combined = match insts[last_effect + 1..] {
        [] if result.is_none_or(|result| result == call) => None,
        [last] if result == Some(last) => Some(combination(function, last, call)?),
        _ => return None,
    };
    Some(TailCall { block, call, combined })
}

/// The operator and the other operand, if `value` is a call's result plus or times another integer.
fn combination(function: &Function, value: Value, call: Value) -> Option<(Binary, Value)> {
    let Op::Binary(op @ (Binary::Add | Binary::Mul), x, y) = *function.op(value) else { return None };
    match (x == call, y == call) {
        // Sums and products of floats depend on their order.
        _ if function.ty(value).is_float() => None,
        (true, false) => Some((op, y)),
        (false, true) => Some((op, x)),
        _ => None,
    }
}

/// Says whether it made a loop. A function with stack objects is left alone, since each call has its own.
pub fn loop_tail_calls(function: &mut Function) -> bool {
    if function.stack_size > 0 || function.traits.moves_stack || function.traits.calls_setjmp {
        return false;
    }
    let graph = Graph::of(function);
    let mut calls: Vec<TailCall> = graph.order.iter().filter_map(|&block| tail_call(function, block)).collect();
    // There is one accumulator, so the calls that need another operator stay calls.
    let operator = calls.iter().find_map(|call| call.combined).map(|(op, _)| op);
    calls.retain(|call| call.combined.is_none_or(|(op, _)| Some(op) == operator));
    let Some(first) = calls.first() else { return false };

    let site = function.insts[first.call].site;
    let head = Head::make(function, operator, site);
    for call in calls {
        head.replace(function, call);
    }
    if let Some(accumulator) = head.accumulator {
        for block in function.blocks.keys() {
            if let Exit::Return(Some(value)) = function.blocks[block].exit {
                let total = accumulator.combine(function, block, value, site);
                function.blocks[block].exit = Exit::Return(Some(total));
            }
        }
    }
    true
}

/// The head of the loop. It is the old entry block, with the count and the accumulator as further parameters.
struct Head {
    block: Block,
    rounds_left: Value,
    accumulator: Option<Accumulator>,
    /// Where the loop goes when no round is left.
    overflow: Block,
    site: Site,
}

impl Head {
    fn make(function: &mut Function, operator: Option<Binary>, site: Site) -> Self {
        let block = function.new_block();
        function.blocks[block] = std::mem::take(&mut function.blocks[ENTRY]);
        let mut entry = Edge::from(block);
        for ty in function.signature.params.clone() {
            entry.args.push(function.add_param(ENTRY, ty));
        }
        let rounds_left = function.add_param(block, Type::I32);
        entry.args.push(function.constant(Type::I32, MAX_ROUNDS));
        let accumulator = operator.zip(function.signature.result).map(|(op, ty)| {
            let neutral = if op == Binary::Mul { 1 } else { 0 };
            entry.args.push(function.constant(ty, neutral));
            Accumulator { op, so_far: function.add_param(block, ty) }
        });
        function.blocks[ENTRY].set_exit(Exit::Jump, [entry]);

        let overflow = function.new_block();
        function.append(overflow, Op::Overflow, Type::I32, site);
        Self { block, rounds_left, accumulator, overflow, site }
    }

    /// Replaces a call, and all that follows it in its block, by a jump to the head.
    fn replace(&self, function: &mut Function, TailCall { block, call, combined }: TailCall) {
        let block = if block == ENTRY { self.block } else { block };
        let Op::Call(made) = function.op(call) else { return };
        let mut again = Edge { target: self.block, args: made.args.as_slice().into() };
        let insts = &mut function.blocks[block].insts;
        let before_call = insts.iter().take_while(|&&value| value != call).count();
        insts.truncate(before_call);

        let accumulated = self.accumulator.map(|accumulator| match combined {
            Some((_, operand)) => accumulator.combine(function, block, operand, self.site),
            None => accumulator.so_far,
        });
        let minus_one = function.constant(Type::I32, u64::MAX);
        let rounds_left =
            function.append(block, Op::Binary(Binary::Add, self.rounds_left, minus_one), Type::I32, self.site);
        again.args.push(rounds_left);
        again.args.extend(accumulated);
        function.blocks[block].set_exit(Exit::Branch(rounds_left), [again, self.overflow.into()]);
    }
}
