//! The verifier for SSA, which `--check-passes` runs after each pass: types agree, and definitions dominate uses.

use cranelift_entity::SecondaryMap;

use super::{Block, Callee, ENTRY, Exit, Function, Graph, Op, Value};
use crate::cminor::Program;
use crate::value::{Signature, Type};

/// Says what is wrong with the first ill-formed instruction or block.
pub fn verify(program: &Program, function: &Function) -> Result<(), String> {
    let graph = Graph::observe(function);
    if !graph.predecessors[ENTRY].is_empty() {
        return Err("the entry block has a predecessor".into());
    }
    let mut home = SecondaryMap::<Value, Option<Block>>::new();
    for &block in &graph.order {
        let data = &function.blocks[block];
        data.params.iter().for_each(|&param| home[param] = Some(block));
        let is_available = |home: &SecondaryMap<Value, Option<Block>>, value: Value| {
            function.is_leaf(value) || home[value].is_some_and(|home| graph.dominates(home, block))
        };
        for &value in &data.insts {
            let mut available = true;
            function.op(value).operands(|operand| available &= is_available(&home, operand));
            if !available || !is_typed(program, function, value) || home[value].replace(block).is_some() {
                return Err(format!("{block}: {value} = {:?}", function.insts[value]));
            }
        }
        let types = |values: &[Value]| values.iter().map(|&value| function.ty(value)).collect::<Vec<_>>();
        let fits = match &data.exit {
            Exit::Jump => data.edges.len() == 1,
            Exit::Branch(condition) => data.edges.len() == 2 && function.ty(*condition) == Type::I32,
            Exit::Switch(_, cases) => {
                let mut targets = cases.ranges.iter().map(|case| case.target).chain([cases.default]);
                targets.all(|target| (target as usize) < data.edges.len())
            }
            Exit::Return(value) => data.edges.is_empty() && value.map(|x| function.ty(x)) == function.signature.result,
            Exit::Unreachable => data.edges.is_empty(),
        };
        let mut used = data.exit_operand().into_iter().chain(data.edges.iter().flat_map(|edge| edge.args.clone()));
        let passes = data.edges.iter().all(|edge| types(&edge.args) == types(&function.blocks[edge.target].params));
        if !(fits && passes && used.all(|value| is_available(&home, value))) {
            return Err(format!("{block}: {:?} to {:?}", data.exit, data.edges));
        }
    }
    Ok(())
}

fn is_typed(program: &Program, function: &Function, value: Value) -> bool {
    let (ty, of) = (function.ty(value), |operand| function.ty(operand));
    match *function.op(value) {
        Op::Leaf(_) | Op::Param | Op::Alias(_) | Op::Get(_) | Op::Set(..) => false,
        Op::Unary(op, x) => op.accepts(of(x), ty),
        Op::Binary(op, x, y) => op.result(of(x), of(y)) == Some(ty),
        Op::Select(condition, x, y) => of(condition) == Type::I32 && of(x) == ty && of(y) == ty,
        Op::Intrinsic(_, x, y) => of(x) == ty && of(y) == ty,
        Op::Routine(_, args) => args.iter().all(|&arg| of(arg) == Type::I32),
        Op::Load(access, address) => of(address) == Type::I32 && access.chunk.ty() == ty,
        Op::Store(access, address, stored) => of(address) == Type::I32 && access.chunk.ty() == of(stored),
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
                    Callee::Pointer(pointer) => of(pointer) == Type::I32,
                }
        }
    }
}
