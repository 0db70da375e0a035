//! Identities of integer comparisons, and of the selections that they decide.

use super::Simplifier;
use super::conversions::Extension;
use crate::ops::{Binary, Relation};
use crate::ssa::{Op, Value};
use crate::value::Type;

impl Simplifier<'_> {
    fn truth_value(&mut self, holds: bool) -> Value {
        self.function.constant(Type::I32, holds.into())
    }

    fn compare_with_zero(&mut self, relation: Relation, x: Value) -> Value {
        self.with_constant(Binary::Compare(relation), x, 0)
    }

    pub(super) fn rewrite_select(&mut self, condition: Value, x: Value, y: Value, ty: Type) -> Option<Value> {
        // (z != 0) ? x : y = z ? x : y
        // (z == 0) ? x : y = z ? y : x
        let (simple, opposite) = self.strip_condition(condition);
        if simple != condition {
            let select = if opposite { Op::Select(simple, y, x) } else { Op::Select(simple, x, y) };
            return Some(self.make(select, ty));
        }
        // true ? x : y = x
        // false ? x : y = y
        if let Some(truth) = self.truth(condition) {
            return Some(if truth { x } else { y });
        }
        // z ? x : x = x
        if x == y {
            return Some(x);
        }
        match (ty, self.function.as_constant(x)?, self.function.as_constant(y)?) {
            // z ? 1 : 0 = (z != 0)
            (Type::I32, 1, 0) => Some(self.compare_with_zero(Relation::Ne, condition)),
            // z ? 0 : 1 = (z == 0)
            (Type::I32, 0, 1) => Some(self.compare_with_zero(Relation::Eq, condition)),
            _ => None,
        }
    }

    pub(super) fn rewrite_comparison(&mut self, relation: Relation, x: Value, y: Value) -> Option<Value> {
        // x ∘ x = 0 ∘ 0
        if x == y {
            return Some(self.truth_value(relation.holds(self.function.ty(x), 0, 0)));
        }
        if let Some(narrow) = self.compare_low_halves(relation, x, y) {
            return Some(narrow);
        }
        let c = self.function.as_constant(y)?;
        match relation {
            Relation::Eq | Relation::Ne => self.rewrite_equality(relation, x, c),
            _ => self.rewrite_order(relation, x, c),
        }
    }

    /// The rules for `I64`s that are both extended from `I32`s in the same way. A leaf may count as extended.
    fn compare_low_halves(&mut self, relation: Relation, x: Value, y: Value) -> Option<Value> {
        let relation = match (self.extension(x)?, self.extension(y)?) {
            // ((long)a ∘ (long)b) = (a ∘ b)
            (Extension::Sign | Extension::Either, Extension::Sign | Extension::Either) => relation,
            // ((unsigned long)a ∘ (unsigned long)b) = (a ∘u b), for unsigned a and b
            (Extension::Zeros | Extension::Either, Extension::Zeros | Extension::Either) => relation.unsigned(),
            _ => return None,
        };
        let x = self.low_half(x);
        let y = self.low_half(y);
        Some(self.binary(Binary::Compare(relation), x, y))
    }

    fn rewrite_order(&mut self, relation: Relation, x: Value, c: u64) -> Option<Value> {
        let ty = self.function.ty(x);
        let highest = self.possible_bits(x);
        // x ∘ c = 0 ∘ c, if x lies from 0 to a highest value for which the answer is the same
        let lies_between = relation.is_unsigned() || highest < ty.sign_bit();
        let holds_for_zero = relation.holds(ty, 0, c);
        if lies_between && holds_for_zero == relation.holds(ty, highest, c) {
            return Some(self.truth_value(holds_for_zero));
        }
        match (relation, c) {
            // (x >u 0) = (x != 0)
            (Relation::GtU, 0) => Some(self.compare_with_zero(Relation::Ne, x)),
            // (x <=u 0) = (x == 0)
            (Relation::LeU, 0) => Some(self.compare_with_zero(Relation::Eq, x)),
            _ => None,
        }
    }

    /// What a rule shows for `==` holds for `!=` too, with the opposite result.
    fn rewrite_equality(&mut self, relation: Relation, x: Value, c: u64) -> Option<Value> {
        let is_word = self.function.ty(x) == Type::I32;
        let possible = self.possible_bits(x);
        match (relation, c, self.op(x)) {
            // (x == c) = false, if c has a bit that x cannot have
            _ if c & !possible != 0 => Some(self.truth_value(relation == Relation::Ne)),
            // (x == 0) = !x, if a branch above has tested x
            (_, 0, _) if let Some(truth) = self.truth(x) => Some(self.truth_value(truth == (relation == Relation::Ne))),
            // (x != 0) = (x == 1) = x, if x is 0 or 1
            (Relation::Ne, 0, _) | (Relation::Eq, 1, _) if is_word && possible == 1 => Some(x),
            // ((a < b) == 0) = ((a < b) != 1) = (a >= b), on integers. The rules above took the other constants.
            (_, _, &Op::Binary(Binary::Compare(inner), a, b)) if !self.function.ty(a).is_float() => {
                Some(self.binary(Binary::Compare(inner.negated()), a, b))
            }
            // (a - b == 0) = ((a ^ b) == 0) = (a == b)
            (_, 0, &Op::Binary(Binary::Sub | Binary::Xor, a, b)) => Some(self.binary(Binary::Compare(relation), a, b)),
            // (a % 2ⁿ == 0) = ((a & (2ⁿ - 1)) == 0)
            (_, 0, _)
                if let Some((Binary::Rem, a, divisor)) = self.as_with_constant(x)
                    && divisor.is_power_of_two() =>
            {
                let rest = self.with_constant(Binary::And, a, divisor - 1);
                Some(self.compare_with_zero(relation, rest))
            }
            _ => None,
        }
    }
}
