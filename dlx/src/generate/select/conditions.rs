//! Branches on conditions, without making a truth value where a register can be tested as it is.

use tandem_midend::cminor::{ExprId, ExprKind};
use tandem_midend::ops::{Binary, Chunk, Relation};
use tandem_midend::value::Type;

use super::Selector;
use super::words::{Operand, bound};
use crate::generate::rtl::{Item, Label, Reg, ZERO};
use crate::isa::outcome::{EQUAL, LESS};
use crate::isa::{Alu, Format, Inst, Op};

impl Selector<'_> {
    pub(super) fn branch_on(&mut self, word: Reg, when: bool, target: Label) {
        self.push(Item::Branch(Inst::new(Op::Branch(when), ZERO, word, ZERO, 0), target));
    }

    pub(super) fn branch_on_words(&mut self, relation: Relation, x: Reg, y: Operand, target: Label) {
        match (relation, y) {
            (Relation::Eq | Relation::LeU, Operand::Const(0)) => self.branch_on(x, false, target),
            (Relation::Ne | Relation::GtU, Operand::Const(0)) => self.branch_on(x, true, target),
            _ if let Some((limit, is_below)) = bound(relation, y).filter(|bound| bound.0.is_power_of_two()) => {
                let above = self.alu(Alu::ShrU, x, limit.ilog2());
                self.branch_on(above, !is_below, target);
            }
            _ => {
                let truth = self.compare(relation, x, y);
                self.branch_on(truth, true, target);
            }
        }
    }

    /// Whether the top bit of an `I32` is sure to be clear, so that a signed comparison serves for an unsigned one.
    fn is_natural(&self, expr: ExprId) -> bool {
        match self.source.exprs[expr].kind {
            ExprKind::Const(bits) => bits < 1 << 31,
            ExprKind::Load(access, _) => matches!(access.chunk, Chunk::U8 | Chunk::U16),
            ExprKind::Binary(Binary::And, _, mask) => self.as_constant(mask).is_some_and(|mask| mask < 1 << 31),
            ExprKind::Binary(Binary::ShrU, _, count) => self.as_constant(count).is_some_and(|count| count % 32 != 0),
            _ => false,
        }
    }

    /// Goes to `target` if `condition` has the truth value `when`.
    pub(super) fn branch(&mut self, condition: ExprId, when: bool, target: Label) {
        let comparison = match self.source.exprs[condition].kind {
            ExprKind::Binary(Binary::Compare(relation), left, right) => Some((relation, left, right)),
            _ => None,
        };
        let in_hardware = |ty: Type| self.generator.core.held(ty) == ty;
        let Some((relation, left, right)) = comparison.filter(|&(_, left, _)| in_hardware(self.source.exprs[left].ty))
        else {
            let word = self.expr(condition).low();
            return self.branch_on(word, when, target);
        };
        let ty = self.source.exprs[left].ty;
        if ty.is_float() {
            let (x, y) = self.in_order(left, right, Self::expr);
            return self.branch_on_floats(relation, ty, [x.low(), y.low()], when, target);
        }
        let relation = if when { relation } else { relation.negated() };
        if ty == Type::I64 {
            let (x, y) = self.in_order(left, right, Self::expr);
            let equality = matches!(relation, Relation::Eq | Relation::Ne);
            let word = if equality {
                self.difference(x.pair(), y.pair())
            } else {
                self.compare_pairs(relation, x.pair(), y.pair())
            };
            return self.branch_on(word, relation != Relation::Eq, target);
        }
        if matches!(relation, Relation::Eq | Relation::Ne) && self.as_constant(right) == Some(0) {
            return self.branch(left, relation == Relation::Ne, target);
        }
        let relation = if self.is_natural(left) && self.is_natural(right) { relation.signed() } else { relation };
        let (relation, x, y) = match self.in_order(left, right, Self::operand) {
            (x @ Operand::Const(_), y) => (relation.swapped(), y, x),
            (x, y) => (relation, x, y),
        };
        let x = self.register(x);
        self.branch_on_words(relation, x, y, target);
    }

    pub(super) fn branch_on_floats(
        &mut self,
        relation: Relation,
        ty: Type,
        [x, y]: [Reg; 2],
        when: bool,
        target: Label,
    ) {
        let (outcomes, x, y, when) = match relation {
            Relation::Eq => (EQUAL, x, y, when),
            Relation::Ne => (EQUAL, x, y, !when),
            Relation::Lt | Relation::LtU => (LESS, x, y, when),
            Relation::Le | Relation::LeU => (LESS | EQUAL, x, y, when),
            Relation::Gt | Relation::GtU => (LESS, y, x, when),
            Relation::Ge | Relation::GeU => (LESS | EQUAL, y, x, when),
        };
        self.emit(Op::Compare(outcomes, Format::of(ty)), ZERO, x, y, 0);
        self.push(Item::Branch(Inst::new(Op::BranchFlag(when), ZERO, ZERO, ZERO, 0), target));
    }
}
