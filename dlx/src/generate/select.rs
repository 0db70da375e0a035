//! Instruction selection: the statements of one Cminor function as RTL. Each variable gets one virtual register,
//! or two if it is an `I64`.

mod builtins;
mod conditions;
mod expressions;
mod pairs;
mod soft_float;
mod words;

use cranelift_entity::{EntityRef, PrimaryMap};
use tandem_midend::cminor::{self, Case, ExprId, ExprKind, Stmt, StmtKind, Var};
use tandem_midend::ops::{Chunk, Relation};
use tandem_midend::switch_plan::{Step, next_step};
use tandem_midend::value::Type;

use self::words::Operand;
use super::Generator;
use super::routines::Routine;
use super::rtl::{Callee, Function, Item, Label, PHYSICAL, Reg, RegSet, ZERO};
use crate::abi::{self, Location};
use crate::isa::{Alu, Class, Inst, Op};

const DATA_STACK: Reg = Reg::integer(abi::DATA_STACK);

/// Where a Cminor value is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Held {
    /// An `I32` or a float.
    One(Reg),
    /// The low and the high word of an `I64`.
    Pair([Reg; 2]),
}

impl Held {
    fn regs(&self) -> &[Reg] {
        match self {
            Self::One(reg) => std::slice::from_ref(reg),
            Self::Pair(regs) => regs,
        }
    }

    fn low(self) -> Reg {
        self.regs()[0]
    }

    fn pair(self) -> [Reg; 2] {
        [self.low(), self.regs().get(1).copied().unwrap_or(ZERO)]
    }
}

struct Selector<'a> {
    generator: &'a Generator<'a>,
    source: &'a cminor::Function,
    code: Function,
    vars: PrimaryMap<Var, Held>,
    /// The Aho-Ullman number of each expression: how many registers its evaluation needs.
    needs: PrimaryMap<ExprId, u8>,
    /// Where each enclosing `Block` ends, innermost last.
    exits: Vec<Label>,
    /// The number of the next statement.
    statement: u32,
    /// Holds the address of the stack block.
    stack_block: Reg,
}

pub fn select(generator: &Generator<'_>, source: &cminor::Function) -> Function {
    let mut needs = PrimaryMap::<ExprId, u8>::with_capacity(source.exprs.len());
    for expr in source.exprs.values() {
        needs.push(match expr.kind {
            ExprKind::Var(_) | ExprKind::Const(_) => 0,
            ExprKind::Address(_) => 1,
            ExprKind::Unary(_, x) | ExprKind::Load(_, x) => needs[x].max(1),
            ExprKind::Binary(_, x, y) => needs[x].max(needs[y]).saturating_add((needs[x] == needs[y]).into()),
        });
    }
    let code = Function {
        items: vec![Item::Place(source.loc)],
        classes: (0..PHYSICAL).map(|reg| if reg < 32 { Class::Integer } else { Class::Double }).collect(),
        variables: Vec::new(),
        label_count: source.label_count,
        outgoing_end: 0,
        returns_aggregate: source.traits.returns_aggregate,
        has_volatile: false,
    };
    let vars = PrimaryMap::new();
    let mut selector =
        Selector { generator, source, code, vars, needs, exits: Vec::new(), statement: 0, stack_block: DATA_STACK };
    selector.vars = source.vars.values().map(|var| selector.fresh_for(var.ty)).collect();
    let pieces = selector
        .vars
        .iter()
        .flat_map(|(var, held)| held.regs().iter().enumerate().map(move |(part, &reg)| (var, part, reg)));
    selector.code.variables = pieces.collect();
    selector.receive_parameters();
    selector.check_control_stack();
    selector.take_stack_block();
    selector.statements(&source.body);
    selector.ret(None);
    selector.code
}

impl Selector<'_> {
    fn push(&mut self, item: Item) {
        self.code.items.push(item);
    }

    fn emit(&mut self, op: Op, rd: Reg, rs1: Reg, rs2: Reg, imm: i32) {
        self.push(Item::Inst(Inst::new(op, rd, rs1, rs2, imm)));
    }

    fn fresh(&mut self, class: Class) -> Reg {
        self.code.classes.push(class);
        Reg(self.code.classes.len() as u32 - 1)
    }

    fn fresh_for(&mut self, ty: Type) -> Held {
        let ty = self.generator.core.held(ty);
        let low = self.fresh(Class::of(ty));
        if ty == Type::I64 { Held::Pair([low, self.fresh(Class::Integer)]) } else { Held::One(low) }
    }

    /// Emits an instruction into a fresh register.
    fn compute(&mut self, op: Op, rs1: Reg, rs2: Reg, imm: i32) -> Reg {
        let rd = self.fresh(op.operands()[0].unwrap_or(Class::Integer));
        self.emit(op, rd, rs1, rs2, imm);
        rd
    }

    fn new_label(&mut self) -> Label {
        self.code.label_count += 1;
        Label(self.code.label_count - 1)
    }

    /// Runs `evaluate`, and leaves its value in `to`.
    fn evaluate_into(&mut self, to: Reg, evaluate: impl FnOnce(&mut Self) -> Reg) {
        let first_fresh = self.code.classes.len();
        let from = evaluate(self);
        match self.code.items.last_mut() {
            Some(Item::Inst(inst)) if inst.rd == from && from.index() >= first_fresh => inst.rd = to,
            _ => self.push(Item::Move { to, from }),
        }
    }

    /// A copy that nothing else will change.
    fn copy_of(&mut self, from: Reg) -> Reg {
        let to = self.fresh(self.code.classes[from.index()]);
        self.push(Item::Move { to, from });
        to
    }

    fn assign(&mut self, var: Var, value: ExprId) {
        match self.vars[var] {
            Held::One(to) => self.evaluate_into(to, |selector| selector.expr(value).low()),
            Held::Pair(to) => {
                let [low, mut high] = self.expr(value).pair();
                if high == to[0] {
                    high = self.copy_of(high);
                }
                self.code.items.extend([Item::Move { to: to[0], from: low }, Item::Move { to: to[1], from: high }]);
            }
        }
    }

    fn locations<I: IntoIterator<Item = Type>>(&self, types: I) -> impl Iterator<Item = (Type, Location)> + use<I> {
        abi::locations(self.generator.core, types)
    }

    fn receive_parameters(&mut self) {
        let params = &self.source.signature.params;
        let regs: Vec<Reg> = (0..params.len()).flat_map(|index| self.vars[Var::new(index)].regs().to_vec()).collect();
        for (to, (_, location)) in regs.into_iter().zip(self.locations(params.iter().copied())) {
            self.push(match location {
                Location::Integer(number) => Item::Move { to, from: Reg::integer(number) },
                Location::Float(number) => Item::Move { to, from: Reg::float(number) },
                Location::Stack(offset) => Item::Incoming { to, offset },
            });
        }
    }

    /// Puts values where a callee, or a caller, expects them.
    fn pass(&mut self, values: &[(Type, Held)]) -> RegSet {
        let regs = values.iter().flat_map(|(_, held)| held.regs().iter().copied());
        let pieces: Vec<_> = regs.zip(self.locations(values.iter().map(|value| value.0))).collect();
        for &(from, (ty, location)) in &pieces {
            if let Location::Stack(offset) = location {
                self.code.outgoing_end = self.code.outgoing_end.max(offset + ty.size());
                self.store_at(Chunk::of(ty), (Reg::integer(abi::STACK), offset as i32), from);
            }
        }
        let moves = pieces.into_iter().filter_map(|(from, (_, location))| Some((Reg::at(location)?, from)));
        moves.inspect(|&(to, from)| self.push(Item::Move { to, from })).map(|(to, _)| to).collect()
    }

    fn invoke(&mut self, callee: Callee, args: &[(Type, Held)], result: Option<(Type, Held)>) {
        let arguments = self.pass(args);
        if !matches!(callee, Callee::Trap(_)) {
            self.code.outgoing_end = self.code.outgoing_end.max(abi::HEADER_SIZE);
        }
        let assembly = if let Callee::Assembly(id) = callee { self.generator.sources[id].as_ref() } else { None };
        let written = assembly.iter().flat_map(|source| source.instructions()).filter_map(|inst| {
            inst.op.operands()[0]
                .map(|class| if class == Class::Integer { Reg::integer(inst.rd) } else { Reg::float(inst.rd & !1) })
        });
        let changes =
            written.filter(|&reg| RegSet::allocatable().contains(reg)).chain(RegSet::caller_saved().iter()).collect();
        self.push(Item::Call { callee, arguments, changes });
        if let Some((ty, held)) = result {
            for (&to, from) in held.regs().iter().zip(self.locations([ty]).filter_map(|piece| Reg::at(piece.1))) {
                self.push(Item::Move { to, from });
            }
        }
    }

    fn routine(&mut self, routine: Routine, args: &[(Type, Held)], result: Type) -> Held {
        let held = self.fresh_for(result);
        self.invoke(Callee::Function(self.generator.routine(routine)), args, Some((result, held)));
        held
    }

    fn typed(&mut self, expr: ExprId) -> (Type, Held) {
        (self.source.exprs[expr].ty, self.expr(expr))
    }

    fn call(&mut self, call: &cminor::Call) {
        let callee = match call.callee {
            cminor::Callee::Function(id) if self.generator.sources[id].is_some() => Callee::Assembly(id),
            cminor::Callee::Function(id) => Callee::Function(id),
            cminor::Callee::External(id) => Callee::Trap(self.generator.program.externals[id].number as i32),
            cminor::Callee::Pointer(pointer) => Callee::Register(self.expr(pointer).low()),
        };
        let args: Vec<_> = call.args.iter().map(|&arg| self.typed(arg)).collect();
        self.invoke(callee, &args, call.result.map(|var| (self.source.vars[var].ty, self.vars[var])));
    }

    fn ret(&mut self, value: Option<ExprId>) {
        let value = match value {
            Some(value) => Some(self.typed(value)),
            None => self.source.signature.result.map(|ty| (ty, self.constant(ty, 0))),
        };
        let results = self.pass(value.as_slice());
        self.give_back_stack_block();
        self.push(Item::Return(results));
    }

    fn statements(&mut self, body: &[Stmt]) {
        for stmt in body {
            self.push(Item::Place(stmt.loc));
            let passes_on = matches!(
                stmt.kind,
                StmtKind::Loop(_) | StmtKind::Block(_) | StmtKind::Exit(_) | StmtKind::Label(_) | StmtKind::Goto(_)
            );
            self.code.items.extend((!passes_on).then_some(Item::Statement(self.statement)));
            self.statement += 1;
            self.statement(&stmt.kind);
        }
    }

    fn statement(&mut self, stmt: &StmtKind) {
        match stmt {
            StmtKind::Assign(var, value) => self.assign(*var, *value),
            StmtKind::Store { access, address, value } => self.store(*access, *address, *value),
            StmtKind::Call(call) => self.call(call),
            StmtKind::Builtin { result, builtin, args } => {
                let args: Vec<Reg> = args.iter().map(|&arg| self.expr(arg).low()).collect();
                if let (Some(from), Some(var)) = (self.builtin(*builtin, &args), result) {
                    self.push(Item::Move { to: self.vars[*var].low(), from });
                }
            }
            StmtKind::If { condition, then, otherwise, .. } => {
                let (second, end) = (self.new_label(), self.new_label());
                self.branch(*condition, false, second);
                self.statements(then);
                self.code.items.extend([Item::Jump(end), Item::Label(second)]);
                self.statements(otherwise);
                self.push(Item::Label(end));
            }
            StmtKind::Loop(body) => {
                let start = self.new_label();
                self.push(Item::Label(start));
                self.statements(body);
                self.push(Item::Jump(start));
            }
            StmtKind::Block(body) => {
                let end = self.new_label();
                self.exits.push(end);
                self.statements(body);
                self.exits.pop();
                self.push(Item::Label(end));
            }
            StmtKind::Exit(n) => self.push(Item::Jump(self.exits[self.exits.len() - 1 - *n as usize])),
            StmtKind::Switch(value, cases) => {
                let value = self.expr(*value);
                self.search(value, &cases.ranges, Label(cases.default.as_u32()));
            }
            StmtKind::Label(label) => self.push(Item::Label(Label(label.as_u32()))),
            StmtKind::Goto(label) => self.push(Item::Jump(Label(label.as_u32()))),
            StmtKind::Return(value) => self.ret(*value),
        }
    }

    fn minus(&mut self, value: Held, bits: u64) -> Held {
        match value {
            Held::One(reg) => Held::One(self.alu(Alu::Sub, reg, Operand::Const(bits as u32))),
            Held::Pair(pair) => {
                let negated = self.constant(Type::I64, bits.wrapping_neg()).pair();
                Held::Pair(self.add_pairs(pair, negated))
            }
        }
    }

    fn branch_on_constant(&mut self, relation: Relation, value: Held, bits: u64, target: Label) {
        match value {
            Held::One(reg) => self.branch_on_words(relation, reg, Operand::Const(bits as u32), target),
            Held::Pair(pair) => {
                let other = self.constant(Type::I64, bits).pair();
                let truth = self.compare_pairs(relation, pair, other);
                self.branch_on(truth, true, target);
            }
        }
    }

    fn search(&mut self, value: Held, cases: &[Case], default: Label) {
        let label = |case: &Case| Label(case.target.as_u32());
        match next_step(cases) {
            Step::Tests => {
                for case in cases {
                    if case.low == case.high {
                        self.branch_on_constant(Relation::Eq, value, case.low, label(case));
                    } else {
                        let offset = self.minus(value, case.low);
                        self.branch_on_constant(Relation::LeU, offset, case.high - case.low, label(case));
                    }
                }
                self.push(Item::Jump(default));
            }
            Step::Split { pivot, halves: [below, above] } => {
                let upper = self.new_label();
                self.branch_on_constant(Relation::GeU, value, pivot, upper);
                self.search(value, below, default);
                self.push(Item::Label(upper));
                self.search(value, above, default);
            }
            Step::Table { low, len } => {
                let index = self.minus(value, low);
                // An even limit is the quicker to test.
                let len = len.next_multiple_of(2);
                self.branch_on_constant(Relation::GeU, index, len.into(), default);
                let mut targets = vec![default; len as usize];
                cases
                    .iter()
                    .for_each(|case| targets[(case.low - low) as usize..=(case.high - low) as usize].fill(label(case)));
                self.push(Item::Table(index.low(), targets));
            }
        }
    }
}
