//! 128-bit integers, which Clight lacks. A value is a pair of temporaries, and only becomes a structure to be passed,
//! returned or made part of a complex number.

mod arithmetic;
mod conversion;
mod parts;

pub(super) use parts::Parts;

use super::builder::Builder;
use super::condition::Condition;
use crate::clight::{BinaryOp, Block, ExprId, ExprKind, StmtKind};
use crate::source::Loc;
use crate::typed::{self, ExprKind as Typed};
use crate::types::{HALF_BITS, Signature, Type};

/// The type of a half.
const HALF: Type = Type::UNSIGNED_LONG_LONG;

/// A value. Each half is a constant or a temporary, so no effect changes it and using it twice costs nothing.
#[derive(Clone, Copy)]
pub(super) struct Halves {
    pub low: ExprId,
    high: ExprId,
    /// Whether the high half is known to be copies of the top bit of the low one.
    is_sign_extended: bool,
}

impl Builder<'_, '_> {
    #[inline]
    pub(super) fn is_int128(&self, id: typed::ExprId) -> bool {
        self.source.types.is_int128(self.source.exprs[id].ty)
    }

    /// Emits the effects of an expression of a 128-bit type, and what computes its value.
    pub(super) fn halves(&mut self, id: typed::ExprId) -> Halves {
        let typed::Expr { kind, ty, loc, .. } = self.source.exprs[id];
        let is_signed = self.source.types.is_signed(ty);
        match kind {
            Typed::Load(place) => {
                let parts = self.parts(place);
                self.load_parts(&parts, is_signed, loc)
            }
            Typed::Local(_) | Typed::Global(_) | Typed::Deref(_) | Typed::Member(..) | Typed::Literal(..) => {
                let parts = self.parts(id);
                self.load_parts(&parts, is_signed, loc)
            }
            Typed::Old => {
                let parts = self.old_parts.clone().expect("`Old` is inside a `Modify`");
                self.load_parts(&parts, is_signed, loc)
            }
            Typed::Unary(op, operand) => {
                let operand = self.halves(operand);
                self.int128_unary(op, operand, loc)
            }
            Typed::Binary(op @ (BinaryOp::Shl | BinaryOp::Shr), left, right) => {
                let (value, count) = self.halves_and(left, |this| this.right_operand(right));
                self.int128_shift(op, value, count, is_signed, loc)
            }
            Typed::Binary(op, left, right) => {
                let (a, b) = self.halves_and(left, |this| this.halves(right));
                self.int128_binary(op, a, b, ty, loc)
            }
            Typed::Cast(operand) => self.convert_to_int128(operand, ty, loc),
            Typed::Conditional(condition, then, otherwise) => {
                let condition = self.condition(condition);
                self.choose_halves(condition, loc, |this, holds| this.halves(if holds { then } else { otherwise }))
            }
            Typed::Comma(first, second) => {
                self.effects(first);
                self.halves(second)
            }
            Typed::Assign(target, value) => {
                let parts = self.parts(target);
                let value = self.halves(value);
                self.store_parts(&parts, value, loc);
                self.truncate_halves(value, parts.width, is_signed, loc)
            }
            Typed::Modify { target, value, gives_old } => self.modify_parts(target, value, gives_old, loc),
            Typed::Call(..) | Typed::Builtin(..) => {
                let object = self.value(id);
                self.load_object(object, loc)
            }
            Typed::Statements(statements, last) => {
                let outer = self.guards.len();
                self.statements(statements);
                let value = self.halves(last.expect("a statement expression with a value ends in it"));
                self.leave_scope(outer, loc);
                value
            }
            Typed::Int(_)
            | Typed::Float(_)
            | Typed::AddressOf(_)
            | Typed::Complex(..)
            | Typed::And(..)
            | Typed::Or(..)
            | Typed::Unreachable
            | Typed::Expect(..) => unreachable!("{kind:?} has no 128-bit type"),
        }
    }

    /// Both operands of an operator. As for other types, `x += f()` reads `x` after the call.
    fn halves_and<T>(&mut self, left: typed::ExprId, right: impl FnOnce(&mut Self) -> T) -> (Halves, T) {
        if self.is_old(left) {
            let second = right(self);
            (self.halves(left), second)
        } else {
            (self.halves(left), right(self))
        }
    }

    fn modify_parts(&mut self, target: typed::ExprId, value: typed::ExprId, gives_old: bool, loc: Loc) -> Halves {
        let is_signed = self.source.types.is_signed(self.source.exprs[target].ty);
        let parts = self.parts(target);
        let old = gives_old.then(|| self.load_parts(&parts, is_signed, loc));
        let source = old.map_or_else(|| parts.clone(), |old| Parts::whole(old.low, old.high));
        let outer = self.old_parts.replace(source);
        let new = self.halves(value);
        self.old_parts = outer;
        self.store_parts(&parts, new, loc);
        old.unwrap_or_else(|| self.truncate_halves(new, parts.width, is_signed, loc))
    }

    /// A new structure that holds the value of an expression.
    pub(super) fn int128_object(&mut self, id: typed::ExprId) -> ExprId {
        let typed::Expr { ty, loc, .. } = self.source.exprs[id];
        let value = self.halves(id);
        let object = self.fresh(ty, loc);
        let parts = self.parts_of_object(object);
        self.store_parts(&parts, value, loc);
        object
    }

    pub(super) fn int128_comparison(
        &mut self,
        op: BinaryOp,
        left: typed::ExprId,
        right: typed::ExprId,
        loc: Loc,
    ) -> ExprId {
        let (a, b) = self.halves_and(left, |this| this.halves(right));
        self.compare_halves(op, a, b, self.source.types.is_signed(self.source.exprs[left].ty), loc)
    }

    /// For a `switch` on a 128-bit integer, the index of the case that matches, or else the number of cases.
    pub(super) fn case_index(&mut self, switch: &typed::Switch, loc: Loc) -> ExprId {
        let is_signed = self.source.types.is_signed(self.source.exprs[switch.value].ty);
        let value = self.halves(switch.value);
        let index = self.fresh(Type::UNSIGNED, loc);
        let none = self.int(switch.cases.len() as u64, Type::UNSIGNED, loc);
        self.set(index, none, loc);
        let search = self.search_cases(value, is_signed, &switch.cases, 0, index);
        self.block.extend(search);
        index
    }

    /// A binary search that sets `index` if one of `cases` matches. The first of them has the index `first`.
    fn search_cases(
        &mut self,
        value: Halves,
        is_signed: bool,
        cases: &[typed::Case],
        first: usize,
        index: ExprId,
    ) -> Block {
        let loc = self.expr(index).loc;
        let middle = cases.len() / 2;
        let Some(case) = cases.get(middle) else { return Block::new() };
        let number = self.int((first + middle) as u64, Type::UNSIGNED, loc);
        let (mut block, ()) = self.capture(|this| this.set(index, number, loc));
        let above = (BinaryOp::Gt, case.high, &cases[middle + 1..], first + middle + 1);
        let below = (BinaryOp::Lt, case.low, &cases[..middle], first);
        for (op, bound, others, first) in [above, below] {
            let elsewhere = self.search_cases(value, is_signed, others, first, index);
            let bound = self.constant_halves(bound, loc);
            (block, ()) = self.capture(|this| {
                let is_outside = this.compare_halves(op, value, bound, is_signed, loc);
                this.branch(Condition::Test(is_outside, None), elsewhere, block, loc);
            });
        }
        block
    }

    /// The value that `alternative` gives for the outcome of `condition`.
    fn choose_halves(
        &mut self,
        condition: Condition,
        loc: Loc,
        alternative: impl Fn(&mut Self, bool) -> Halves,
    ) -> Halves {
        if let Condition::Known(truth) = condition {
            return alternative(self, truth);
        }
        let low = self.fresh(HALF, loc);
        let high = self.fresh(HALF, loc);
        let [(then, ()), (otherwise, ())] = [true, false].map(|truth| {
            self.capture(|this| {
                let value = alternative(this, truth);
                this.set(low, value.low, loc);
                this.set(high, value.high, loc);
            })
        });
        self.branch(condition, then, otherwise, loc);
        self.pair(low, high)
    }

    /// The value with these halves, as they are now.
    fn pair(&mut self, low: ExprId, high: ExprId) -> Halves {
        let is_sign_extended = match (self.expr(low).kind, self.expr(high).kind) {
            (ExprKind::Int(low), ExprKind::Int(high)) => high as i64 == low as i64 >> (HALF_BITS - 1),
            _ => false,
        };
        Halves { low: self.save(low), high: self.save(high), is_sign_extended }
    }

    fn constant_halves(&mut self, value: u128, loc: Loc) -> Halves {
        let low = self.int(value as u64, HALF, loc);
        let high = self.int((value >> HALF_BITS) as u64, HALF, loc);
        self.pair(low, high)
    }

    fn constant_of_halves(&self, value: Halves) -> Option<u128> {
        match (self.expr(value.low).kind, self.expr(value.high).kind) {
            (ExprKind::Int(low), ExprKind::Int(high)) => Some(u128::from(high) << HALF_BITS | u128::from(low)),
            _ => None,
        }
    }

    /// Calls a function of the library, whose parameters have the types of `args`.
    fn call_library(&mut self, name: &'static str, args: &[(ExprId, Type)], result: Type, loc: Loc) -> ExprId {
        let (args, params) = args.iter().copied().unzip();
        let ty = self.unit.types.function(Signature { result, params, variadic: false, prototyped: true });
        let function = ExprKind::Global(self.unit.library_function(name, ty, loc));
        let function = self.node(function, ty, loc);
        let pointer = self.unit.types.pointer_to(ty);
        let callee = self.address_of(function, pointer, loc);
        let value = self.fresh(result, loc);
        self.emit(StmtKind::Call { result: Some(self.destination(value)), callee, args }, loc);
        value
    }
}
