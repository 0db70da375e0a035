//! Cminor to its graph form.

use std::sync::Arc;

use cranelift_entity::{EntityRef, PrimaryMap};
use rustc_hash::FxHashMap;

use super::{Activation, Block, Call, Callee, Edge, Exit, Function, Leaf, OWN_FRAME, Op, Site, StackObject, Value};
use crate::cminor::{
    self, Address, Builtin, Case, Cases, ExprId, ExprKind, FuncId, Label, Program, Stmt, StmtKind, Var,
};
use crate::value::Type;

/// Translates one function. Every stack object counts as exposed until an analysis says otherwise.
pub fn build(program: &Program, id: FuncId) -> Function {
    let source = &program.functions[id];
    let object = |object: &cminor::StackObject| StackObject {
        depth: source.stack_size - object.offset,
        size: object.size,
        exposed: true,
    };
    let mut function = Function {
        signature: source.signature.clone(),
        traits: source.traits,
        stack_size: source.stack_size,
        insts: PrimaryMap::with_capacity(source.exprs.len() + 8),
        blocks: PrimaryMap::new(),
        slots: source.slots.values().map(object).collect(),
        frames: [Activation { function: id, called_from: None }].into_iter().collect(),
        vars: source.vars.values().map(|var| var.ty).collect(),
        leaves: FxHashMap::default(),
    };
    let entry = function.new_block();
    let mut builder = Builder {
        program,
        source,
        function,
        block: entry,
        site: Site { loc: source.loc, frame: OWN_FRAME },
        exits: Vec::new(),
        labels: vec![None; source.label_count as usize],
        known: vec![None; source.vars.len()],
        resumptions: Vec::new(),
    };
    for (index, &ty) in source.signature.params.iter().enumerate() {
        let param = builder.function.add_param(entry, ty);
        builder.set(Var::new(index), param);
    }
    if source.traits.calls_setjmp {
        builder.resumable_body();
    } else {
        builder.body();
    }
    super::promote(&mut builder.function);
    builder.function
}

struct Builder<'a> {
    program: &'a Program,
    source: &'a cminor::Function,
    function: Function,
    block: Block,
    site: Site,
    /// Where each enclosing `Block` ends, innermost last.
    exits: Vec<Block>,
    labels: Vec<Option<Block>>,
    /// Each variable's value, if the block named is still the current one.
    known: Vec<Option<(Block, Value)>>,
    /// The block after each `Setjmp`, and the variable for its result.
    resumptions: Vec<(Block, Option<Var>)>,
}

impl Builder<'_> {
    fn body(&mut self) {
        self.statements(&self.source.body);
        self.ret(None);
    }

    /// The entry block chooses between the start of the body and the places where a `Longjmp` may land.
    fn resumable_body(&mut self) {
        let point = self.emit(Op::ResumePoint, Type::I32);
        let value = self.emit(Op::ResumeValue, Type::I32);
        let entry = self.block;
        self.block = self.function.new_block();
        let mut edges = vec![Edge::from(self.block)];
        self.body();
        for (target, result) in std::mem::take(&mut self.resumptions) {
            self.block = self.function.new_block();
            edges.push(self.block.into());
            self.set_result(result, value);
            self.jump(target);
        }
        let ranges = (1..edges.len() as u32).map(|n| Case { low: n.into(), high: n.into(), target: n }).collect();
        self.function.blocks[entry].set_exit(Exit::Switch(point, Arc::new(Cases { ranges, default: 0 })), edges);
    }

    fn emit(&mut self, op: Op, ty: Type) -> Value {
        self.function.append(self.block, op, ty, self.site)
    }

    fn set(&mut self, var: Var, value: Value) {
        self.emit(Op::Set(var, value), Type::I32);
        self.known[var.index()] = Some((self.block, value));
    }

    fn set_result(&mut self, result: Option<Var>, value: Value) {
        if let Some(var) = result {
            self.set(var, value);
        }
    }

    /// Where `Exit(n)` goes.
    fn exit_target(&self, n: u32) -> Block {
        self.exits[self.exits.len() - 1 - n as usize]
    }

    fn label(&mut self, label: Label) -> Block {
        *self.labels[label.index()].get_or_insert_with(|| self.function.new_block())
    }

    fn jump(&mut self, target: Block) {
        self.function.blocks[self.block].set_exit(Exit::Jump, [target.into()]);
    }

    fn enter(&mut self, block: Block) {
        self.jump(block);
        self.block = block;
    }

    /// Ends the block. What follows goes to one that only a label can make reachable.
    fn leave(&mut self, exit: Exit, edges: impl IntoIterator<Item = Edge>) {
        self.function.blocks[self.block].set_exit(exit, edges);
        self.block = self.function.new_block();
    }

    fn ret(&mut self, value: Option<Value>) {
        let value = value.or_else(|| self.source.signature.result.map(|ty| self.function.constant(ty, 0)));
        self.leave(Exit::Return(value), []);
    }

    fn expr(&mut self, id: ExprId) -> Value {
        let cminor::Expr { kind, ty, loc } = self.source.exprs[id];
        let op = match kind {
            ExprKind::Const(bits) => return self.function.constant(ty, bits),
            ExprKind::Address(Address::Global(global)) => return self.function.leaf(Leaf::Global(global, 0), ty),
            ExprKind::Address(Address::Stack(slot)) => return self.function.leaf(Leaf::Stack(slot, 0), ty),
            ExprKind::Var(var) => {
                let known = self.known[var.index()].filter(|&(block, _)| block == self.block);
                let value = known.map_or_else(|| self.emit(Op::Get(var), ty), |(_, value)| value);
                self.known[var.index()] = Some((self.block, value));
                return value;
            }
            ExprKind::Unary(op, x) => Op::Unary(op, self.expr(x)),
            ExprKind::Binary(op, x, y) => Op::Binary(op, self.expr(x), self.expr(y)),
            ExprKind::Load(access, address) => Op::Load(access, self.expr(address)),
        };
        self.function.append(self.block, op, ty, Site { loc, frame: OWN_FRAME })
    }

    /// Where `body` goes, if going there is all that it does.
    fn mere_jump(&mut self, body: &[Stmt], next: Block) -> Option<Block> {
        match body {
            [] => Some(next),
            [Stmt { kind: StmtKind::Exit(n), .. }] => Some(self.exit_target(*n)),
            [Stmt { kind: StmtKind::Goto(label), .. }] => Some(self.label(*label)),
            _ => None,
        }
    }

    fn statements(&mut self, body: &[Stmt]) {
        for stmt in body {
            self.site.loc = stmt.loc;
            self.statement(&stmt.kind);
        }
    }

    fn statement(&mut self, stmt: &StmtKind) {
        match stmt {
            StmtKind::Assign(var, value) => {
                let value = self.expr(*value);
                self.set(*var, value);
            }
            StmtKind::Store { access, address, value } => {
                let store = Op::Store(*access, self.expr(*address), self.expr(*value));
                self.emit(store, Type::I32);
            }
            StmtKind::Call(call) => self.call(call),
            StmtKind::Builtin { result, builtin, args } => self.builtin(*result, *builtin, args),
            StmtKind::If { condition, likely, then, otherwise } => {
                let condition = self.expr(*condition);
                let head = self.block;
                let next = self.function.new_block();
                let then = self.arm(then, *likely == Some(false), next);
                let otherwise = self.arm(otherwise, *likely == Some(true), next);
                self.function.blocks[head].set_exit(Exit::Branch(condition), [then, otherwise]);
                self.block = next;
            }
            StmtKind::Loop(body) => {
                let head = self.function.new_block();
                self.enter(head);
                self.statements(body);
                self.leave(Exit::Jump, [head.into()]);
            }
            StmtKind::Block(body) => {
                let next = self.function.new_block();
                self.exits.push(next);
                self.statements(body);
                self.exits.pop();
                self.enter(next);
            }
            StmtKind::Exit(n) => self.leave(Exit::Jump, [self.exit_target(*n).into()]),
            StmtKind::Switch(value, cases) => self.switch(*value, cases),
            StmtKind::Label(label) => {
                let block = self.label(*label);
                self.enter(block);
            }
            StmtKind::Goto(label) => {
                let block = self.label(*label);
                self.leave(Exit::Jump, [block.into()]);
            }
            StmtKind::Return(value) => {
                let value = value.map(|value| self.expr(value));
                self.ret(value);
            }
        }
    }

    /// The edge into one arm of an `If`. A cold arm always has a block of its own, to carry the mark.
    fn arm(&mut self, body: &[Stmt], cold: bool, next: Block) -> Edge {
        if let Some(target) = self.mere_jump(body, next).filter(|_| !cold) {
            return target.into();
        }
        let start = self.function.new_block();
        self.function.blocks[start].cold = cold;
        self.block = start;
        self.statements(body);
        self.jump(next);
        start.into()
    }

    fn switch(&mut self, value: ExprId, cases: &Cases) {
        let value = self.expr(value);
        // Cases with the same label share an edge.
        let mut edges = Vec::new();
        let mut indices = FxHashMap::default();
        let mut index = |label| {
            *indices.entry(label).or_insert_with(|| {
                edges.push(Edge::from(self.label(label)));
                edges.len() as u32 - 1
            })
        };
        let ranges =
            cases.ranges.iter().map(|case| Case { low: case.low, high: case.high, target: index(case.target) });
        let cases = Cases { ranges: ranges.collect(), default: index(cases.default) };
        self.leave(Exit::Switch(value, Arc::new(cases)), edges);
    }

    fn call(&mut self, call: &cminor::Call) {
        let (callee, result) = match call.callee {
            cminor::Callee::Function(id) => (Callee::Function(id), self.program.functions[id].signature.result),
            cminor::Callee::External(id) => (Callee::External(id), self.program.externals[id].signature.result),
            cminor::Callee::Pointer(pointer) => {
                (Callee::Pointer(self.expr(pointer)), call.result.map(|var| self.source.vars[var].ty))
            }
        };
        let args = call.args.iter().map(|&arg| self.expr(arg)).collect();
        let op = Op::Call(Box::new(Call { callee, args, result, depth: self.source.stack_size }));
        let value = self.emit(op, result.unwrap_or(Type::I32));
        self.set_result(call.result, value);
    }

    fn builtin(&mut self, result: Option<Var>, builtin: Builtin, args: &[ExprId]) {
        let args = [0, 1].map(|index| args.get(index).map(|&arg| self.expr(arg)));
        if let (Builtin::Setjmp, Some(buffer)) = (builtin, args[0]) {
            let next = self.function.new_block();
            self.resumptions.push((next, result));
            self.emit(Op::Setjmp(buffer, self.resumptions.len() as u32), Type::I32);
            let zero = self.function.constant(Type::I32, 0);
            self.set_result(result, zero);
            return self.enter(next);
        }
        let value = self.emit(Op::Builtin(builtin, args), Type::I32);
        self.set_result(result, value);
        if matches!(builtin, Builtin::Trap | Builtin::Longjmp | Builtin::Launch) {
            self.leave(Exit::Unreachable, []);
        }
    }
}
