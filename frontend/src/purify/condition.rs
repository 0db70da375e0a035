//! Conditions. `&&`, `||` and `!` become nested `if`s, with a `goto` where two ways lead to the same statements, so
//! that no truth value is made only to be tested again.

use super::builder::Builder;
use crate::clight::{Block, ExprId, Stmt, StmtKind, UnaryOp};
use crate::source::Loc;
use crate::typed::{self, ExprKind as Typed};
use crate::types::{Shape, Type};

/// What remains of a condition once the effects of its first operand have been emitted.
pub(super) enum Condition {
    Known(bool),
    /// A pure scalar, and the outcome that is likely.
    Test(ExprId, Option<bool>),
    Not(Box<Condition>),
    /// If the first holds, runs the block and tests the second.
    And(Box<(Condition, Block, Condition)>),
}

impl Condition {
    fn negated(self, negate: bool) -> Self {
        match self {
            _ if !negate => self,
            Self::Known(truth) => Self::Known(!truth),
            Self::Not(inner) => *inner,
            _ => Self::Not(Box::new(self)),
        }
    }
}

impl Builder<'_, '_> {
    pub(super) fn condition(&mut self, id: typed::ExprId) -> Condition {
        self.condition_expecting(id, None)
    }

    fn condition_expecting(&mut self, id: typed::ExprId, likely: Option<bool>) -> Condition {
        match self.source.exprs[id].kind {
            Typed::Expect(operand, expected) => self.condition_expecting(operand, Some(expected)),
            Typed::Unary(UnaryOp::Not, operand) => {
                self.condition_expecting(operand, likely.map(|it| !it)).negated(true)
            }
            Typed::Cast(operand) if self.keeps_truth(operand, id) => self.condition_expecting(operand, likely),
            Typed::Binary(op @ (typed::BinaryOp::Eq | typed::BinaryOp::Ne), operand, zero)
                if matches!(self.source.exprs[zero].kind, Typed::Int(0)) =>
            {
                let negate = op == typed::BinaryOp::Eq;
                self.condition_expecting(operand, likely.map(|it| it != negate)).negated(negate)
            }
            Typed::Comma(first, second) => {
                self.effects(first);
                self.condition_expecting(second, likely)
            }
            Typed::And(first, second) => self.conjunction(first, second, false, likely),
            Typed::Or(first, second) => self.conjunction(first, second, true, likely),
            _ => {
                let value = self.value(id);
                self.constant(value).map_or(Condition::Test(value, likely), |value| Condition::Known(value.is_true()))
            }
        }
    }

    /// Whether the cast of `operand` is zero exactly when `operand` is.
    fn keeps_truth(&self, operand: typed::ExprId, cast: typed::ExprId) -> bool {
        let (from, to) = (self.source.exprs[operand].ty, self.source.exprs[cast].ty);
        match (self.unit.types.shape(from), self.unit.types.shape(to)) {
            (Shape::Int { size: from, .. }, Shape::Int { size: to, .. }) if from <= to => true,
            _ => to == Type::BOOL && !self.source.types.is_int128(from),
        }
    }

    /// `first && second`; or, with all three negated, `first || second`.
    fn conjunction(
        &mut self,
        first: typed::ExprId,
        second: typed::ExprId,
        negate: bool,
        likely: Option<bool>,
    ) -> Condition {
        let first = self.condition_expecting(first, likely.filter(|&likely| likely != negate)).negated(negate);
        let second = |this: &mut Self| this.condition_expecting(second, likely).negated(negate);
        let both = match first {
            Condition::Known(false) => first,
            Condition::Known(true) => second(self),
            _ => match self.capture(second) {
                (block, Condition::Known(true)) if block.is_empty() => first,
                (block, Condition::Known(false)) if block.is_empty() => {
                    self.branch(first, Block::new(), Block::new(), Loc::NONE);
                    Condition::Known(false)
                }
                (block, second) => Condition::And(Box::new((first, block, second))),
            },
        };
        both.negated(negate)
    }

    /// Emits the tests that lead to `then` or to `otherwise`.
    pub(super) fn branch(&mut self, condition: Condition, then: Block, mut otherwise: Block, loc: Loc) {
        match condition {
            Condition::Known(truth) => {
                let condition = self.int(truth.into(), Type::INT, loc);
                self.branch(Condition::Test(condition, None), then, otherwise, loc);
            }
            Condition::Test(..) if then.is_empty() && otherwise.is_empty() => {}
            Condition::Test(condition, likely) => {
                let loc = if loc == Loc::NONE { self.expr(condition).loc } else { loc };
                self.emit(StmtKind::If { condition, likely, then, otherwise }, loc);
            }
            Condition::Not(inner) => self.branch(*inner, otherwise, then, loc),
            Condition::And(parts) => {
                let (first, block, second) = *parts;
                let again = self.second_way_to(&mut otherwise, loc);
                let outer = std::mem::replace(&mut self.block, block);
                self.branch(second, then, again, loc);
                let rest = std::mem::replace(&mut self.block, outer);
                self.branch(first, rest, otherwise, loc);
            }
        }
    }

    /// A block that does what `block` does: a copy if it is tiny, and otherwise a jump to it.
    fn second_way_to(&mut self, block: &mut Block, loc: Loc) -> Block {
        use StmtKind::{Break, Continue, Goto, Label, Set};
        let label = match block.first().map(|first| &first.kind) {
            None | Some(Break | Continue | Goto(_)) if block.len() <= 1 => return block.clone(),
            Some(&Set(_, value)) if block.len() == 1 && self.constant(value).is_some() => return block.clone(),
            Some(&Label(label)) => label,
            _ => {
                let label = self.new_label();
                block.insert(0, Stmt { kind: Label(label), loc });
                label
            }
        };
        vec![Stmt { kind: Goto(label), loc }]
    }

    /// The value that `alternative` gives for the outcome of `condition`.
    pub(super) fn choose(
        &mut self,
        condition: typed::ExprId,
        ty: Type,
        loc: Loc,
        alternative: impl Fn(&mut Self, bool) -> ExprId,
    ) -> ExprId {
        let condition = self.condition(condition);
        if let Condition::Known(truth) = condition {
            return alternative(self, truth);
        }
        let result = self.fresh(ty, loc);
        let [(then, ()), (otherwise, ())] = [true, false].map(|truth| {
            self.capture(|this| {
                let value = alternative(this, truth);
                this.set(result, value, loc);
            })
        });
        self.branch(condition, then, otherwise, loc);
        result
    }

    /// The effects of `then` or of `otherwise`, as `condition` decides.
    pub(super) fn effects_if(
        &mut self,
        condition: typed::ExprId,
        then: Option<typed::ExprId>,
        otherwise: Option<typed::ExprId>,
        loc: Loc,
    ) {
        let run = |this: &mut Self, chosen: Option<typed::ExprId>| chosen.into_iter().for_each(|id| this.effects(id));
        match self.condition(condition) {
            Condition::Known(truth) => run(self, if truth { then } else { otherwise }),
            condition => {
                let [(then, ()), (otherwise, ())] =
                    [then, otherwise].map(|chosen| self.capture(|this| run(this, chosen)));
                self.branch(condition, then, otherwise, loc);
            }
        }
    }
}
