//! SSA as text, for `tandem emit ssa`. Operators, accesses and constants are spelled as in Cminor's text.
//!
//! Blocks and values are numbered in the order of the text, so that it shows nothing of what earlier passes threw away.

use std::fmt::{self, Display, Formatter};

use cranelift_entity::SecondaryMap;

use super::{Block, BlockData, Callee, ENTRY, Edge, Exit, Function, Graph, Leaf, OWN_FRAME, Op, Value};
use crate::cminor::Program;
use crate::print::{constant, list, result};

impl Function {
    /// The text of the blocks that can be reached, in reverse postorder.
    pub fn display<'a>(&'a self, program: &'a Program) -> impl Display {
        let graph = Graph::observe(self);
        let mut numbers = SecondaryMap::new();
        let blocks = graph.order.iter().map(|&block| &self.blocks[block]);
        let values = blocks.flat_map(|data| data.params.iter().chain(&data.insts));
        for (number, &value) in values.filter(|&&value| has_result(self.op(value))).enumerate() {
            numbers[value] = Some(number);
        }
        Printer { program, function: self, graph, numbers }
    }
}

fn has_result(op: &Op) -> bool {
    match op {
        Op::Store(..) | Op::Setjmp(..) | Op::Overflow | Op::Set(..) => false,
        Op::Routine(routine, _) => !routine.writes(),
        Op::Call(call) => call.result.is_some(),
        Op::Builtin(builtin, _) => builtin.shape().1,
        _ => true,
    }
}

struct Printer<'a> {
    program: &'a Program,
    function: &'a Function,
    graph: Graph,
    numbers: SecondaryMap<Value, Option<usize>>,
}

impl Printer<'_> {
    fn value(&self, value: Value) -> String {
        let address = |object: &dyn Display, offset: u32| match offset.cast_signed() {
            0 => format!("&{object}"),
            offset => format!("&{object}{offset:+}"),
        };
        match *self.function.op(value) {
            Op::Leaf(Leaf::Const(bits)) => constant(self.function.ty(value), bits),
            Op::Leaf(Leaf::Global(global, offset)) => address(&self.program.globals[global].name, offset),
            Op::Leaf(Leaf::Stack(slot, offset)) => address(&slot, offset),
            _ => self.numbers[value].map_or("%undefined".into(), |number| format!("%{number}")),
        }
    }

    fn values(&self, values: impl IntoIterator<Item = Value>) -> String {
        list(values.into_iter().map(|value| self.value(value)))
    }

    fn params(&self, block: Block) -> String {
        let typed = |&param: &Value| format!("{}: {}", self.value(param), self.function.ty(param));
        list(self.function.blocks[block].params.iter().map(typed))
    }

    fn edge(&self, edge: &Edge) -> String {
        let target = self.graph.position(edge.target);
        if edge.args.is_empty() {
            format!("b{target}")
        } else {
            format!("b{target}({})", self.values(edge.args.clone()))
        }
    }

    fn operation(&self, value: Value) -> String {
        let ty = self.function.ty(value);
        let show = |operand| self.value(operand);
        match *self.function.op(value) {
            Op::Unary(op, x) => format!("{op}.{ty}({})", show(x)),
            Op::Binary(op, x, y) => format!("{} {op} {}", show(x), show(y)),
            Op::Select(condition, x, y) => format!("{} ? {} : {}", show(condition), show(x), show(y)),
            Op::Intrinsic(intrinsic, x, y) => {
                format!("@{intrinsic:?}({})", self.values([x, y].into_iter().take(intrinsic.arity())))
            }
            Op::Routine(routine, args) => {
                format!("@{routine:?}({})", self.values(args.into_iter().take(routine.arity())))
            }
            Op::Load(access, address) => format!("{access}[{}]", show(address)),
            Op::Store(access, address, stored) => format!("{access}[{}] = {}", show(address), show(stored)),
            Op::Call(ref call) => {
                let callee = match call.callee {
                    Callee::Function(id) => self.program.functions[id].name.clone(),
                    Callee::External(id) => self.program.externals[id].name.clone(),
                    Callee::Pointer(pointer) => format!("({})", show(pointer)),
                };
                format!("{callee}({})", self.values(call.args.iter().copied()))
            }
            Op::Builtin(builtin, args) => format!("{builtin}({})", self.values(args.into_iter().flatten())),
            Op::Setjmp(buffer, point) => format!("@setjmp<{point}>({})", show(buffer)),
            Op::ResumePoint => "@resume_point()".into(),
            Op::ResumeValue => "@resume_value()".into(),
            Op::Overflow => "@stack_overflow()".into(),
            // No pass may leave these in a block.
            ref op @ (Op::Leaf(_) | Op::Param | Op::Alias(_) | Op::Get(_) | Op::Set(..)) => format!("{op:?}"),
        }
    }

    fn exit(&self, f: &mut Formatter<'_>, data: &BlockData) -> fmt::Result {
        let edge = |index: u32| self.edge(&data.edges[index as usize]);
        match data.exit {
            Exit::Jump => writeln!(f, "    goto {}", edge(0)),
            Exit::Branch(condition) => {
                writeln!(f, "    if {} goto {} else {}", self.value(condition), edge(0), edge(1))
            }
            Exit::Switch(value, ref cases) => {
                writeln!(f, "    switch {}", self.value(value))?;
                for case in &cases.ranges {
                    let high = if case.low == case.high { String::new() } else { format!("..={}", case.high) };
                    writeln!(f, "        {}{high} => {}", case.low, edge(case.target))?;
                }
                writeln!(f, "        _ => {}", edge(cases.default))
            }
            Exit::Return(None) => writeln!(f, "    return"),
            Exit::Return(Some(value)) => writeln!(f, "    return {}", self.value(value)),
            Exit::Unreachable => writeln!(f, "    unreachable"),
        }
    }

    fn block(&self, f: &mut Formatter<'_>, block: Block) -> fmt::Result {
        let data = &self.function.blocks[block];
        write!(f, "b{}", self.graph.position(block))?;
        if block != ENTRY && !data.params.is_empty() {
            write!(f, "({})", self.params(block))?;
        }
        writeln!(f, ":{}", if data.cold { " cold" } else { "" })?;
        for &value in &data.insts {
            match self.numbers[value] {
                Some(number) => writeln!(f, "    %{number} = {}", self.operation(value))?,
                None => writeln!(f, "    {}", self.operation(value))?,
            }
        }
        self.exit(f, data)
    }
}

impl Display for Printer<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let function = self.function;
        let name = &self.program.functions[function.frames[OWN_FRAME].function].name;
        writeln!(f, "function {name}({}){}", self.params(ENTRY), result(function.signature.result))?;
        for (slot, object) in &function.slots {
            writeln!(f, "    stack {slot}[{}] at -{}", object.size, object.depth)?;
        }
        self.graph.order.iter().try_for_each(|&block| self.block(f, block))
    }
}
