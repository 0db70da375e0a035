//! Expressions that give values.

use cranelift_entity::EntityList;
use tandem_frontend::typed::{BinaryOp, Builtin, ExprId, ExprKind, Remark, UnaryOp};
use tandem_frontend::types::Type;

use super::int128::passed;
use super::places::Place;
use super::{AT_ONCE, Lowering};
use crate::block_memory::Access;
use crate::calls::Passed;
use crate::strict::code::{Address, Call, Label, Op, Operand};
use crate::strict::int128::{HALF, Operation};
use crate::value::{CHARACTER, Format, Scalar, Value};

/// What becomes of a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    Used,
    /// It is a character that is only stored or passed on, and so may be indeterminate.
    Copied,
    Discarded,
}

impl Lowering<'_> {
    fn ty(&self, id: ExprId) -> Type {
        self.unit.exprs[id].ty
    }

    pub(super) fn scalar(&self, id: ExprId) -> Scalar {
        Scalar::of(self.types, self.ty(id)).expect("the parser found a scalar")
    }

    fn is_character(&self, id: ExprId) -> bool {
        Scalar::of(self.types, self.ty(id)).is_some_and(|ty| ty.class == CHARACTER)
    }

    pub(super) fn value(&mut self, id: ExprId) -> Operand {
        self.evaluate(id, Fate::Used)
    }

    /// A value that goes to an object of its own type.
    pub(super) fn copied(&mut self, id: ExprId) -> Operand {
        self.evaluate(id, if self.is_character(id) { Fate::Copied } else { Fate::Used })
    }

    /// Goes to `target` if the condition has the truth value `when`.
    pub(super) fn branch(&mut self, condition: ExprId, when: bool, target: Label) {
        let (value, ty) = (self.settled(|this| this.value(condition)), self.scalar(condition));
        self.emit(Op::Branch { ty, value, when, target }, self.loc(condition));
    }

    /// The value of a scalar, or a pointer to an object that holds an aggregate.
    pub(super) fn evaluate(&mut self, id: ExprId, fate: Fate) -> Operand {
        let (expr, loc) = (self.unit.exprs[id], self.loc(id));
        match self.remark(id) {
            Some(Remark::CopiesList { to, from }) => {
                let copy = Op::CopyList(self.list_address(to), self.list_address(from));
                return self.compute(copy, loc);
            }
            Some(Remark::EndsList(list)) => {
                let end = Op::EndList(self.list_address(list));
                return self.compute(end, loc);
            }
            Some(Remark::StartsListWrongly(fault)) => _ = self.emit(Op::BadListStart(fault), loc),
            Some(Remark::AssignsFrom(_)) | None => {}
        }
        match expr.kind {
            _ if let Some(&(_, value)) = self.evaluated.last().filter(|known| known.0 == id) => value,
            ExprKind::Int(bits) => self.constant(Value::int(bits)),
            ExprKind::Float(value) => self.constant(self.scalar(id).round(value)),
            ExprKind::Old => self.old[self.old.len() - 1],
            ExprKind::Load(lvalue) => self.load(id, lvalue, fate),
            ExprKind::Local(_)
            | ExprKind::Global(_)
            | ExprKind::Deref(_)
            | ExprKind::Member(..)
            | ExprKind::Literal(..) => {
                if Scalar::of(self.types, expr.ty).is_none() && !self.is_int128(id) {
                    let address = self.address(id, false);
                    return self.pointer(address, loc);
                }
                self.load(id, id, fate)
            }
            ExprKind::AddressOf(place) => self.address_of(id, place),
            ExprKind::Unary(op, x) if self.is_int128(x) => {
                let value = self.value(x);
                self.compute_int128(Operation::Unary(op, self.sign(x), value), loc)
            }
            ExprKind::Unary(op, x) => {
                let value = self.value(x);
                self.compute(Op::Unary(op, self.scalar(x), value), loc)
            }
            ExprKind::Binary(..) => self.operation(id, false),
            ExprKind::Cast(x) => self.cast(id, x, fate),
            ExprKind::Expect(x, _) => self.value(x),
            ExprKind::Complex(real, imaginary) => {
                let parts = self.in_any_order(2, true, loc, |this, index| this.value([real, imaginary][index]));
                let object = Op::Object(self.temporary(expr.ty, loc));
                let object = self.compute(object, loc);
                let part = self.ty(real);
                for (offset, value) in [0, self.types.size_of(part)].into_iter().zip(parts) {
                    let initialisation = |scalar| Access { is_lenient: true, ..Access::plain(scalar) };
                    let store = match Scalar::of(self.types, part) {
                        Some(scalar) => Op::Store((object, offset), initialisation(scalar), value),
                        None => {
                            Operation::Store((object, offset), self.layout(part, initialisation(HALF), 1), value).into()
                        }
                    };
                    self.emit_into(AT_ONCE, store, loc);
                }
                object
            }
            ExprKind::And(x, y) | ExprKind::Or(x, y) => {
                let (decides, end) = (matches!(expr.kind, ExprKind::Or(..)), self.new_label());
                let early = self.constant(Value::int(decides.into()));
                let result = self.compute(Op::Move(early), loc);
                self.branch(x, decides, end);
                let (value, truth) = (self.value(y), Scalar { format: Format::Bool, ..Scalar::BYTE });
                self.emit_into(result.0, Op::Convert(self.scalar(y), truth, value), loc);
                self.place_label(end);
                result
            }
            ExprKind::Conditional(condition, then, otherwise) => {
                let result = if self.is_int128(id) { self.register_pair() } else { self.register() };
                let (second, end) = (self.new_label(), self.new_label());
                self.branch(condition, false, second);
                for (arm, next) in [(then, second), (otherwise, end)] {
                    let value = self.evaluate(arm, fate);
                    let copy = if self.is_int128(id) { Operation::Move(value).into() } else { Op::Move(value) };
                    self.emit_into(result, copy, loc);
                    (next == second).then(|| self.jump(end, loc));
                    self.place_label(next);
                }
                Operand(result)
            }
            ExprKind::Comma(first, second) => {
                self.settled(|this| this.evaluate(first, Fate::Discarded));
                self.evaluate(second, fate)
            }
            ExprKind::Assign(target, source) => self.assign(id, target, source, fate),
            ExprKind::Modify { target, value, gives_old } => self.modify(id, target, value, gives_old),
            ExprKind::Call(callee, args) if self.unit.is_setjmp(callee, args) => {
                self.builtin(id, Builtin::SetJmp, args)
            }
            ExprKind::Call(callee, args) => self.call(id, callee, args, fate),
            ExprKind::Builtin(builtin, args) => self.builtin(id, builtin, args),
            ExprKind::Unreachable => self.compute(Op::Unreachable, loc),
            ExprKind::Statements(statements, last) => self.scoped(loc, |this| {
                statements.as_slice(&this.unit.stmt_lists).iter().for_each(|&statement| this.statement(statement));
                match last {
                    Some(last) => this.settled(|this| this.evaluate(last, fate)),
                    None => this.constant(Value::ZERO),
                }
            }),
        }
    }

    fn load(&mut self, id: ExprId, lvalue: ExprId, fate: Fate) -> Operand {
        let (place, loc) = (self.place(lvalue, true), self.loc(id));
        let value = self.read(lvalue, place, self.is_character(id) && fate != Fate::Used, loc);
        if fate == Fate::Discarded && self.types.is_pointer(self.ty(id)) {
            self.compute(Op::Unary(UnaryOp::Not, self.scalar(id), value), loc);
        }
        value
    }

    fn cast(&mut self, id: ExprId, operand: ExprId, fate: Fate) -> Operand {
        let (types, loc) = (self.types, self.loc(id));
        if self.is_int128(id) || self.is_int128(operand) && !types.is_void(self.ty(id)) {
            return self.int128_cast(id, operand);
        }
        let (Some(from), Some(to)) = (Scalar::of(types, self.ty(operand)), Scalar::of(types, self.ty(id))) else {
            // `(void)x` is how a program says that it does not use `x`, so that need not have a value.
            return match self.unit.exprs[operand].kind {
                ExprKind::Load(lvalue) if matches!(self.unit.exprs[lvalue].kind, ExprKind::Local(_)) => {
                    self.constant(Value::ZERO)
                }
                ExprKind::Load(lvalue) => {
                    let place = self.place(lvalue, true);
                    self.read(lvalue, place, true, loc)
                }
                _ => self.evaluate(operand, Fate::Discarded),
            };
        };
        let mut value = if fate == Fate::Copied { self.copied(operand) } else { self.value(operand) };
        if from != to {
            value = self.compute(Op::Convert(from, to, value), loc);
        }
        let Some(target) = types.pointee(self.ty(id)).filter(|_| !self.function.is_library) else { return value };
        // A pointer to another type is no longer one to an element, and may be on its way to the enclosing object.
        let source = types.pointee(self.ty(operand)).filter(|&source| !types.is_void(source));
        let widens =
            source.is_some_and(|source| !types.is_void(target) && types.size_of(source) != types.size_of(target));
        let align = if types.is_complete(target) { types.align_of(target) } else { 1 };
        let is_to_record = types.record(target).is_some();
        if widens || is_to_record || align > 1 {
            value = self.compute(Op::Recast { pointer: value, align, widens, is_to_record }, loc);
        }
        value
    }

    pub(super) fn operation(&mut self, id: ExprId, is_accessed: bool) -> Operand {
        let (ExprKind::Binary(op, left, right), loc) = (self.unit.exprs[id].kind, self.loc(id)) else {
            unreachable!("an operation is binary")
        };
        let operands = self.in_any_order(2, true, loc, |this, index| this.value([left, right][index]));
        if self.is_int128(left) {
            return self.int128_operation(op, [(left, operands[0]), (right, operands[1])], loc);
        }
        let (x, ty, stride) = (operands[0], self.scalar(left), self.types.stride(self.ty(left)));
        let (right_type, y) = self.right_operand(op, right, operands[1], loc);
        let advance = |stride| Op::Advance { pointer: x, count: y, ty: right_type, stride, is_accessed };
        let op = match op {
            BinaryOp::PointerAdd => advance(stride.into()),
            BinaryOp::PointerSub => advance(-i64::from(stride)),
            BinaryOp::PointerDiff => Op::Distance(x, y, stride),
            _ if ty.format == Format::Pointer => Op::ComparePointers(op, x, y),
            _ => Op::Binary(op, ty, x, y),
        };
        self.compute(op, loc)
    }

    /// What is to be stored, with its alignment. An aggregate is copied straight from its lvalue.
    pub(super) fn source(&mut self, id: ExprId, may_be_indeterminate: bool) -> (Address, u32) {
        match self.unit.exprs[id].kind {
            ExprKind::Load(lvalue) if self.types.is_aggregate(self.ty(id)) => {
                (self.address(lvalue, true), self.alignment(lvalue))
            }
            _ => ((if may_be_indeterminate { self.copied(id) } else { self.value(id) }, 0), 1),
        }
    }

    /// The target of an assignment and one more operand, which are unsequenced.
    fn with_target<T>(&mut self, id: ExprId, target: ExprId, mut other: impl FnMut(&mut Self) -> T) -> (Place, T) {
        let (mut place, mut second) = (None, None);
        self.in_any_order(2, true, self.loc(id), |this, index| match index {
            0 => place = Some(this.place(target, true)),
            _ => second = Some(other(this)),
        });
        place.zip(second).expect("both operands are flattened")
    }

    fn assign(&mut self, id: ExprId, target: ExprId, source: ExprId, fate: Fate) -> Operand {
        let is_aggregate = self.types.is_aggregate(self.ty(id));
        let lvalue = if let Some(Remark::AssignsFrom(lvalue)) = self.remark(id) { Some(lvalue) } else { None };
        let (place, (located, value)) = self.with_target(id, target, |this| {
            let located = lvalue.map(|lvalue| (lvalue, this.place(lvalue, true)));
            let outer = this.located.len();
            this.located.extend(located);
            let value = match fate {
                Fate::Used if is_aggregate => ((this.value(source), 0), 1),
                _ => this.source(source, fate != Fate::Used),
            };
            this.located.truncate(outer);
            (located, value)
        });
        if let (Place::Memory(to), Some((lvalue, Place::Memory(from)))) = (place, located) {
            self.require_exact_overlap([(target, to), (lvalue, from)], self.loc(id));
        }
        self.write(target, place, value, self.loc(id)).1
    }

    /// The operand beside `Old`, if the new value is one operator on the two.
    fn other_operand(&self, id: ExprId) -> Option<ExprId> {
        let uncast = |id| {
            let inner =
                |&id: &ExprId| if let ExprKind::Cast(inner) = self.unit.exprs[id].kind { Some(inner) } else { None };
            self.unit.exprs[std::iter::successors(Some(id), inner).last().unwrap_or(id)].kind
        };
        let ExprKind::Binary(_, left, right) = uncast(id) else { return None };
        matches!(uncast(left), ExprKind::Old).then_some(right)
    }

    /// No call comes between the read and the write.
    fn modify(&mut self, id: ExprId, target: ExprId, value: ExprId, gives_old: bool) -> Operand {
        let (loc, other) = (self.loc(id), self.other_operand(value));
        let (place, evaluated) = self.with_target(id, target, |this| other.map(|other| (other, this.value(other))));
        let old = self.read(target, place, false, loc);
        self.old.push(old);
        self.evaluated.extend(evaluated);
        let new = self.value(value);
        self.old.pop();
        self.evaluated.truncate(self.evaluated.len() - usize::from(evaluated.is_some()));
        let (store, new) = self.write(target, place, ((new, 0), 1), loc);
        self.function.code[store].result = AT_ONCE;
        if gives_old { old } else { new }
    }

    fn result_object(&mut self, id: ExprId) -> (Passed, Option<u32>) {
        let (ty, loc) = (self.ty(id), self.loc(id));
        let result = passed(self.types, ty);
        (result, matches!(result, Passed::Aggregate(_)).then(|| self.temporary(ty, loc)))
    }

    fn call(&mut self, id: ExprId, callee: ExprId, args: EntityList<ExprId>, fate: Fate) -> Operand {
        let (unit, loc) = ((self.index, self.unit), self.loc(id));
        let args = args.as_slice(&self.unit.expr_lists);
        let operand = |this: &mut Self, index: usize| {
            let operand = index.checked_sub(1).map_or(callee, |index| args[index]);
            let value = this.copied(operand);
            this.pack(operand, value)
        };
        let values = self.settled(|this| this.in_any_order(args.len() + 1, true, loc, operand));
        let forms = &mut self.shared.forms;
        let argument = |(&value, &arg): (_, &ExprId)| {
            let ty = unit.1.exprs[arg].ty;
            (value, passed(self.types, ty), forms.of(unit, ty))
        };
        let args = values[1..].iter().zip(args).map(argument).collect();
        let function = self.types.pointee(self.ty(callee)).unwrap_or(self.ty(callee));
        let (form, (result, object)) = (self.shared.forms.of(unit, function), self.result_object(id));
        let uses_result = fate != Fate::Discarded && result != Passed::Nothing;
        self.effects.calls = true;
        let call = Call { callee: values[0], args, form, result, object, uses_result };
        let result = self.compute(Op::Call(Box::new(call)), loc);
        self.unpack(id, result)
    }

    /// The address of a `va_list`.
    fn list_address(&mut self, list: ExprId) -> Operand {
        self.settled(|this| {
            let address = this.address(list, true);
            this.pointer(address, this.loc(list))
        })
    }

    fn builtin(&mut self, id: ExprId, builtin: Builtin, args: EntityList<ExprId>) -> Operand {
        let (loc, mut operands) = (self.loc(id), [self.constant(Value::ZERO); 2]);
        for (operand, &arg) in operands.iter_mut().zip(args.as_slice(&self.unit.expr_lists)) {
            *operand = match builtin {
                Builtin::VaStart | Builtin::VaArg => self.list_address(arg),
                _ => self.settled(|this| this.value(arg)),
            };
        }
        self.effects.jumps |= builtin == Builtin::SetJmp;
        let (result, object) = self.result_object(id);
        let result = self.compute(Op::Builtin(builtin, operands, result, object), loc);
        self.unpack(id, result)
    }
}
