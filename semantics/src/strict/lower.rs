//! Flattens a function of typed C. This part keeps the books: registers, labels, scopes, and what each part of a full
//! expression may do.

mod expressions;
mod int128;
mod places;
mod statements;

use rustc_hash::{FxHashMap, FxHashSet};
use tandem_frontend::typed::{self, Builtin, ExprId, ExprKind, LabelId, LocalId, Remark, Unit};
use tandem_frontend::types::{Qualifiers, Type, Types};
use tandem_midend::sources::Loc;

use self::int128::passed;
use self::places::Place;
use super::code::{CONSTANT, Fork, Function, Instruction, Label, Local, Op, Operand, Parameter, Scope, ScopeId, Slot};
use super::forms::Forms;
use super::sequencing::Node;
use crate::block_memory::{Origin, Shape, declared_tags};
use crate::calls::Passed;
use crate::link::LinkedUnit;
use crate::value::Value;

/// In place of its result, marks the store of a compound assignment.
pub const AT_ONCE: u32 = u32::MAX;

/// What all functions of a program share.
pub struct Shared {
    pub forms: Forms,
    pub sites: u32,
    pub is_explored: bool,
    /// By unit, the locals that are used as a `va_list`, which the builtins take by its address.
    pub argument_lists: Vec<FxHashSet<LocalId>>,
}

pub fn argument_lists(unit: &Unit) -> FxHashSet<LocalId> {
    let read = unit.exprs.values().filter_map(|expr| match expr.kind {
        ExprKind::Builtin(Builtin::VaStart | Builtin::VaArg, args) => args.first(&unit.expr_lists),
        _ => None,
    });
    let copied_or_ended = unit.remarks.values().flat_map(|remark| match *remark {
        Remark::CopiesList { to, from } => vec![to, from],
        Remark::EndsList(list) => vec![list],
        Remark::AssignsFrom(_) | Remark::StartsListWrongly(_) => Vec::new(),
    });
    let local = |list: ExprId| if let ExprKind::Local(local) = unit.exprs[list].kind { Some(local) } else { None };
    read.chain(copied_or_ended).filter_map(local).collect()
}

/// What some code may do. Bit 63 of the sets is memory, and the others stand for the slots, modulo 63.
#[derive(Clone, Copy, Default)]
struct Effects {
    reads: u64,
    writes: u64,
    calls: bool,
    /// Control may enter it or leave it other than at its ends.
    jumps: bool,
}

const MEMORY: u64 = 1 << 63;

impl Effects {
    fn with(self, other: Self) -> Self {
        let (reads, writes) = (self.reads | other.reads, self.writes | other.writes);
        Self { reads, writes, calls: self.calls || other.calls, jumps: self.jumps || other.jumps }
    }

    /// What one of the two writes and the other touches.
    fn clash(self, other: Self) -> u64 {
        self.writes & (other.reads | other.writes) | other.writes & self.reads
    }

    /// With what a function may do.
    fn with_calls(self) -> Self {
        self.with(Self { writes: if self.calls { MEMORY } else { 0 }, ..self })
    }
}

/// The full expression that is being flattened.
#[derive(Default)]
struct FullExpression {
    /// Whether two of its accesses may be unsequenced.
    is_watched: bool,
    /// Its objects of aggregate type.
    temporaries: Vec<Slot>,
    accesses: Vec<usize>,
}

/// A statement that `break`, and perhaps `continue`, can leave.
struct Breakable {
    exit: Label,
    next: Option<Label>,
    cleanups: usize,
}

struct Lowering<'a> {
    shared: &'a mut Shared,
    index: usize,
    linked: &'a LinkedUnit<Unit>,
    unit: &'a Unit,
    types: &'a Types,
    function: Function,
    slots: FxHashMap<LocalId, Slot>,
    labels: FxHashMap<LabelId, Label>,
    scope: ScopeId,
    breakables: Vec<Breakable>,
    cleanups: Vec<(LocalId, ExprId)>,
    /// The full expressions in progress. Only a statement expression or a cleanup nests them.
    expressions: Vec<FullExpression>,
    /// The instructions that matter only if some operands in the outermost one interfere, and whether any do.
    forks: (Vec<usize>, bool),
    next_register: u32,
    node: u32,
    effects: Effects,
    /// The value of `Old`, and the operands that a compound assignment has evaluated before it.
    old: Vec<Operand>,
    evaluated: Vec<(ExprId, Operand)>,
    /// The sources that assignments have located before reading them.
    located: Vec<(ExprId, Place)>,
}

pub fn lower(
    shared: &mut Shared,
    (index, linked): (usize, &LinkedUnit<Unit>),
    global: &typed::Global,
    source: &typed::Function,
) -> Function {
    let (unit, types) = (&linked.unit, &linked.unit.types);
    let signature = types.signature(global.ty).expect("a function has a signature");
    let param_types: Vec<Type> = source.params.iter().map(|&param| unit.locals[param].ty).collect();
    let (params, code, constants, locals, labels, address_labels) = Default::default();
    let function = Function {
        name: global.name.clone(),
        is_library: linked.is_library,
        form: shared.forms.of_definition((index, unit), global.ty, &param_types),
        params,
        is_variadic: signature.variadic,
        result: passed(types, signature.result),
        never_returns: global.attributes.noreturn,
        code,
        constants,
        registers: 0,
        locals,
        scopes: vec![Scope { parent: 0, end: ScopeId::MAX, locals: Vec::new() }],
        labels,
        address_labels,
        nodes: vec![Node::default()],
    };
    let (slots, labels, breakables, cleanups, expressions, forks, effects, old, evaluated) = Default::default();
    let (scope, next_register, node) = (0, 0, 0);
    let mut this = Lowering {
        shared,
        index,
        linked,
        unit,
        types,
        function,
        slots,
        labels,
        scope,
        breakables,
        cleanups,
        expressions,
        forks,
        next_register,
        node,
        effects,
        old,
        evaluated,
        located: Vec::new(),
    };
    for &param in &source.params {
        let typed::Local { ty, at_least, .. } = unit.locals[param];
        let is_restrict = ty.qualifiers().contains(Qualifiers::RESTRICT) && !linked.is_library;
        let (slot, restricts) = (this.slot(param), types.pointee(ty).filter(|_| is_restrict).map(Type::is_const));
        this.function.params.push(Parameter { slot, restricts, at_least });
    }
    this.function.address_labels = source.address_labels.iter().map(|&label| this.label(label)).collect();
    this.body(source.body, source.end);
    this.finish()
}

impl Lowering<'_> {
    fn loc(&self, id: ExprId) -> Loc {
        self.linked.loc(self.unit.exprs[id].loc)
    }

    /// The library is not held to what remarks are about.
    fn remark(&self, id: ExprId) -> Option<Remark> {
        self.unit.remarks.get(&id).copied().filter(|_| !self.function.is_library)
    }

    fn emit(&mut self, op: Op, loc: Loc) -> usize {
        self.function.code.push(Instruction { op, result: 0, node: 0, loc });
        self.function.code.len() - 1
    }

    fn register(&mut self) -> u32 {
        self.next_register += 1;
        self.function.registers = self.function.registers.max(self.next_register);
        self.next_register - 1
    }

    fn emit_into(&mut self, result: u32, op: Op, loc: Loc) -> Operand {
        self.function.code.push(Instruction { op, result, node: 0, loc });
        Operand(result)
    }

    fn compute(&mut self, op: Op, loc: Loc) -> Operand {
        let result = self.register();
        self.emit_into(result, op, loc)
    }

    fn constant(&mut self, value: Value) -> Operand {
        self.function.constants.push(value);
        Operand(CONSTANT | (self.function.constants.len() as u32 - 1))
    }

    fn new_label(&mut self) -> Label {
        self.function.labels.push((0, 0));
        self.function.labels.len() as Label - 1
    }

    fn label(&mut self, id: LabelId) -> Label {
        let label = self.labels.get(&id).copied().unwrap_or_else(|| self.new_label());
        *self.labels.entry(id).or_insert(label)
    }

    fn place_label(&mut self, label: Label) {
        self.function.labels[label as usize] = (self.function.code.len() as u32, self.scope);
    }

    fn jump(&mut self, label: Label, loc: Loc) {
        self.emit(Op::Jump(self.scope, label), loc);
    }

    fn add_local(&mut self, local: Local) -> Slot {
        self.function.locals.push(local);
        self.function.locals.len() as Slot - 1
    }

    fn slot(&mut self, id: LocalId) -> Slot {
        if let Some(&slot) = self.slots.get(&id) {
            return slot;
        }
        let (typed::Local { name, ty, align, address_taken, loc, .. }, types) = (self.unit.locals[id], self.types);
        let (passed, loc, size) = (passed(types, ty), self.linked.loc(loc), types.size_of(ty));
        let is_in_memory = address_taken
            || !matches!(passed, Passed::Scalar(_))
            || self.shared.argument_lists[self.index].contains(&id);
        let shape = Shape {
            read_only: ty.is_const(),
            volatile: ty.is_volatile(),
            ..Shape::new(Origin::Automatic, size, align, loc)
        };
        let object = is_in_memory.then(|| (shape, declared_tags(types, ty, size)));
        let slot = self.add_local(Local { name: self.unit.names.text(name).into(), passed, object, loc });
        *self.slots.entry(id).or_insert(slot)
    }

    /// An object that lasts until the end of the full expression.
    fn temporary(&mut self, ty: Type, loc: Loc) -> Slot {
        let shape = Shape::new(Origin::Temporary, self.types.size_of(ty), self.types.align_of(ty), loc);
        let slot = self.add_local(Local {
            name: String::new(),
            passed: Passed::Nothing,
            object: Some((shape, Vec::new())),
            loc,
        });
        self.expression().temporaries.push(slot);
        slot
    }

    fn expression(&mut self) -> &mut FullExpression {
        self.expressions.last_mut().expect("an expression is part of a full one")
    }

    /// Notes that the last instruction reads and writes these sets.
    fn note_access(&mut self, reads: u64, writes: u64) {
        let (index, follows_write) = (self.function.code.len() - 1, self.effects.writes & (reads | writes) != 0);
        self.function.code[index].node = self.node;
        self.effects = self.effects.with(Effects { reads, writes, ..Effects::default() });
        self.expression().accesses.push(index);
        self.expression().is_watched |= follows_write;
    }

    /// Flattens a part of an expression under a node of its own. Gives what that part may do.
    fn within<T>(&mut self, node: Node, part: impl FnOnce(&mut Self) -> T) -> (T, Effects) {
        self.function.nodes.push(node);
        let outer = (
            std::mem::replace(&mut self.node, self.function.nodes.len() as u32 - 1),
            std::mem::take(&mut self.effects),
        );
        let result = part(self);
        self.node = outer.0;
        (result, std::mem::replace(&mut self.effects, outer.1))
    }

    /// Flattens a part that a sequence point follows.
    fn settled<T>(&mut self, part: impl FnOnce(&mut Self) -> T) -> T {
        let (result, effects) = self.within(Node { parent: self.node, group: 0, settles: true }, part);
        self.effects = self.effects.with(effects);
        result
    }

    /// Flattens so many operands that may be evaluated in any order. Unless they `interleave`, one ends before another
    /// starts.
    fn in_any_order<T>(
        &mut self,
        count: usize,
        interleave: bool,
        loc: Loc,
        mut operand: impl FnMut(&mut Self, usize) -> T,
    ) -> Vec<T> {
        let group = if interleave { self.function.nodes.len() as u32 } else { 0 };
        let node = Node { parent: self.node, group, settles: !interleave };
        let forks = self.shared.is_explored && !self.function.is_library && count > 1;
        let (mut all, mut clashes, mut interferes, mut touching) = (Effects::default(), 0, 0, 0);
        let (mut starts, mut own) = (Vec::new(), Vec::new());
        let (state, lock, join) = if forks { (self.register(), self.register(), self.new_label()) } else { (0, 0, 0) };
        own.extend(forks.then(|| self.emit(Op::Nothing, loc)));
        let mut each = |index| {
            if forks {
                starts.push(self.new_label());
                self.place_label(starts[index]);
                own.extend((!interleave).then(|| self.emit(Op::Lock(lock), loc)));
            }
            let first = self.function.code.len();
            let (result, effects) = self.within(node, |this| operand(this, index));
            if forks && !interleave {
                let (zero, loc) =
                    (self.constant(Value::ZERO), self.function.code.get(first).map_or(loc, |first| first.loc));
                self.function.code[first - 1].loc = loc;
                self.emit_into(lock, Op::Move(zero), loc);
                own.push(self.function.code.len() - 1);
            }
            own.extend(forks.then(|| self.emit(Op::Arrive { state, is_last: index + 1 == count, join }, loc)));
            (clashes, interferes) =
                (clashes | all.clash(effects), interferes | all.with_calls().clash(effects.with_calls()));
            touching += usize::from((effects.reads | effects.with_calls().writes) & MEMORY != 0);
            all = all.with(effects);
            result
        };
        let results = (0..count).map(&mut each).collect();
        self.expression().is_watched |= interleave && clashes != 0;
        self.effects = self.effects.with(all);
        let is_contended = !interleave && clashes & !MEMORY != 0;
        if forks && !all.jumps && (touching > 1 || is_contended) {
            self.place_label(join);
            let site = (interferes & MEMORY != 0).then_some(self.shared.sites);
            self.shared.sites += u32::from(site.is_some());
            self.function.code[own[0]].op = Op::Fork(Box::new(Fork { starts, state, site, is_contended }));
            self.forks.0.extend(own);
            self.forks.1 |= site.is_some() || is_contended;
        } else {
            own.into_iter().for_each(|index| self.function.code[index].op = Op::Nothing);
        }
        results
    }

    /// Flattens a full expression. Its registers stay valid until the next outermost one.
    fn full<T>(&mut self, loc: Loc, body: impl FnOnce(&mut Self) -> T) -> T {
        let (is_outermost, first_node) = (self.expressions.is_empty(), self.function.nodes.len() as u32);
        self.next_register = if is_outermost { 0 } else { self.next_register };
        let begin = self.emit(Op::Nothing, loc);
        self.expressions.push(FullExpression::default());
        let (result, effects) = self.within(Node::default(), body);
        self.effects = if is_outermost { Effects::default() } else { self.effects.with(effects) };
        let FullExpression { is_watched, temporaries, accesses } = self.expressions.pop().unwrap_or_default();
        temporaries.into_iter().for_each(|slot| _ = self.emit(Op::End(slot), loc));
        let is_watched = is_watched && !self.function.is_library;
        accesses.into_iter().filter(|_| !is_watched).for_each(|index| self.function.code[index].node = 0);
        let (forks, interferes) = if is_outermost { std::mem::take(&mut self.forks) } else { Default::default() };
        forks.into_iter().filter(|_| !interferes).for_each(|index| self.function.code[index].op = Op::Nothing);
        // A state is compared at a choice, when each call in progress is in such an expression.
        let is_compared = self.shared.is_explored && (interferes || effects.calls);
        self.function.code[begin].op = match is_outermost {
            true if is_watched || is_compared => Op::Begin(Ok(if is_compared { self.next_register } else { 0 })),
            false if is_watched => Op::Begin(Err(first_node..self.function.nodes.len() as u32)),
            _ => Op::Nothing,
        };
        result
    }

    fn finish(mut self) -> Function {
        let is_kept = |instruction: &Instruction| !matches!(instruction.op, Op::Nothing);
        let positions = self
            .function
            .code
            .iter()
            .scan(0, |kept, next| Some(std::mem::replace(kept, *kept + u32::from(is_kept(next)))));
        let positions: Vec<u32> = positions.collect();
        self.function.labels.iter_mut().for_each(|label| label.0 = positions[label.0 as usize]);
        self.function.code.retain(is_kept);
        self.function
    }
}
