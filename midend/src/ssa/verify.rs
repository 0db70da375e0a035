//! The verifier for SSA, which `--check-passes` runs after each pass: types agree, and definitions dominate uses.

use super::{BlockData, Callee, ENTRY, Exit, Function, Graph, Homes, Op, Value};
use crate::cminor::Program;
use crate::value::{Signature, Type};

/// Says what is wrong with the first ill-formed instruction or block.
pub fn verify(program: &Program, function: &Function) -> Result<(), String> {
    let graph = Graph::observe(function);
    if !graph.predecessors[ENTRY].is_empty() {
        return Err("the entry block has a predecessor".into());
    }
    let mut homes = Homes::new();
    for &block in &graph.order {
        let data = &function.blocks[block];
        data.params.iter().for_each(|&param| homes[param] = Some(block));
        let is_available = |homes: &Homes, value: Value| {
            function.is_leaf(value) || homes[value].is_some_and(|home| graph.dominates(home, block))
        };
        for &value in &data.insts {
            let mut has_operands = true;
            function.op(value).operands(|operand| has_operands &= is_available(&homes, operand));
            let is_defined_twice = homes[value].replace(block).is_some();
            if !has_operands || is_defined_twice || !is_typed(program, function, value) {
                return Err(format!("{block}: {value} = {:?}", function.insts[value]));
            }
        }
        let has_operands = data.outgoing_values().all(|value| is_available(&homes, value));
        if !(has_operands && exit_fits(function, data) && arguments_fit(function, data)) {
            return Err(format!("{block}: {:?} to {:?}", data.exit, data.edges));
        }
    }
    Ok(())
}

/// Whether the exit has the edges and the type of operand that its kind needs.
fn exit_fits(function: &Function, data: &BlockData) -> bool {
    match &data.exit {
        Exit::Jump => data.edges.len() == 1,
        Exit::Branch(condition) => data.edges.len() == 2 && !function.ty(*condition).is_float(),
        Exit::Switch(_, cases) => {
            let mut targets = cases.ranges.iter().map(|case| case.target).chain([cases.default]);
            targets.all(|target| (target as usize) < data.edges.len())
        }
        Exit::Return(value) => data.edges.is_empty() && value.map(|x| function.ty(x)) == function.signature.result,
        Exit::Unreachable => data.edges.is_empty(),
    }
}

/// Whether each edge passes what its target takes.
fn arguments_fit(function: &Function, data: &BlockData) -> bool {
    let ty = |&value: &Value| function.ty(value);
    data.edges.iter().all(|edge| edge.args.iter().map(ty).eq(function.blocks[edge.target].params.iter().map(ty)))
}

fn is_typed(program: &Program, function: &Function, value: Value) -> bool {
    let ty = function.ty(value);
    let of = |operand| function.ty(operand);
    match *function.op(value) {
        Op::Leaf(_) | Op::Param | Op::Alias(_) | Op::Get(_) | Op::Set(..) => false,
        Op::Unary(op, x) => op.accepts(of(x), ty),
        Op::Binary(op, x, y) => op.result(of(x), of(y)) == Some(ty),
        Op::Select(condition, x, y) => !of(condition).is_float() && of(x) == ty && of(y) == ty,
        Op::Intrinsic(_, x, y) => of(x) == ty && of(y) == ty,
        Op::Routine(_, args) => args.iter().all(|&arg| of(arg) == Type::I32),
        Op::Load(access, address) => of(address) == Type::ADDRESS && access.chunk.ty() == ty,
        Op::Store(access, address, stored) => of(address) == Type::ADDRESS && access.chunk.ty() == of(stored),
        Op::Builtin(builtin, args) => {
            args.iter().flatten().filter(|&&x| of(x) == Type::I32).count() == builtin.shape().0
        }
        Op::Overflow => true,
        Op::Setjmp(..) | Op::ResumePoint | Op::ResumeValue => function.traits.calls_setjmp,
        Op::Call(ref call) => {
            let signature = Signature { params: call.args.iter().map(|&arg| of(arg)).collect(), result: call.result };
            call.result.is_none_or(|result| result == ty)
                && match call.callee {
                    Callee::Function(id) => program.functions[id].signature == signature,
                    Callee::External(id) => program.externals[id].signature == signature,
                    Callee::Pointer(pointer) => of(pointer) == Type::ADDRESS,
                }
        }
    }
}
