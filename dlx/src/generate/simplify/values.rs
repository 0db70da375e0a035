//! Numbers for the words that a function computes: two words with one number are equal.

use rustc_hash::FxHashMap;

use crate::isa::Alu;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Value(u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Term {
    Constant(u32),
    Alu(Alu, Value, Value),
    Unknown,
}

const SIGN: u32 = 1 << 31;

#[derive(Default)]
pub struct Values {
    /// Each value's term, and the bits that may be set in it.
    all: Vec<(Term, u32)>,
    numbers: FxHashMap<Term, Value>,
}

/// The operation that gives the same with its operands exchanged.
fn commuted(op: Alu) -> Option<Alu> {
    match op {
        Alu::Add | Alu::And | Alu::Or | Alu::Xor => Some(op),
        Alu::Set(relation) => Some(Alu::Set(relation.swapped())),
        _ => None,
    }
}

impl Values {
    pub fn unknown(&mut self, bits: u32) -> Value {
        self.all.push((Term::Unknown, bits));
        Value(self.all.len() as u32 - 1)
    }

    fn number(&mut self, term: Term, bits: u32) -> Value {
        *self.numbers.entry(term).or_insert_with(|| {
            self.all.push((term, bits));
            Value(self.all.len() as u32 - 1)
        })
    }

    pub fn constant(&mut self, bits: u32) -> Value {
        self.number(Term::Constant(bits), bits)
    }

    pub fn term(&self, value: Value) -> Term {
        self.all[value.0 as usize].0
    }

    /// The bits that may be set.
    pub fn bits(&self, value: Value) -> u32 {
        self.all[value.0 as usize].1
    }

    pub fn as_constant(&self, value: Value) -> Option<u32> {
        if let Term::Constant(bits) = self.term(value) { Some(bits) } else { None }
    }

    /// The operands, if the value is `op` with a constant second one.
    pub fn with_constant(&self, op: Alu, value: Value) -> Option<(Value, u32)> {
        match self.term(value) {
            Term::Alu(own, x, y) if own == op => Some((x, self.as_constant(y)?)),
            _ => None,
        }
    }

    /// The value as another plus a constant.
    pub fn as_sum(&self, value: Value) -> (Value, u32) {
        self.with_constant(Alu::Add, value).unwrap_or((value, 0))
    }

    fn apply_constant(&mut self, op: Alu, x: Value, y: u32) -> Value {
        let y = self.constant(y);
        self.apply(op, x, y)
    }

    /// A value below 2^31 that this one is with its sign bit flipped.
    fn unflipped(&mut self, value: Value) -> Option<Value> {
        let flipped = self.as_constant(value).map(|bits| self.constant(bits ^ SIGN));
        let flipped = flipped.or(self.with_constant(Alu::Xor, value).filter(|term| term.1 == SIGN).map(|term| term.0));
        flipped.filter(|&flipped| self.bits(flipped) < SIGN)
    }

    /// The same as `op` on `x` and a constant, if there is a simpler way to say it.
    fn reduce(&mut self, op: Alu, x: Value, y: u32) -> Option<Value> {
        use tandem_midend::ops::Relation::{Eq, Ne};
        let bits = self.bits(x);
        Some(match (op, y, self.term(x)) {
            (Alu::Add | Alu::Or | Alu::Xor | Alu::Shl | Alu::Shr | Alu::ShrU, 0, _) => x,
            (Alu::Sub, ..) => self.apply_constant(Alu::Add, x, y.wrapping_neg()),
            (Alu::Add, ..) => {
                let (base, offset) = self.with_constant(Alu::Add, x)?;
                self.apply_constant(Alu::Add, base, offset.wrapping_add(y))
            }
            (Alu::And, ..) if bits & !y == 0 => x,
            (Alu::And, ..) => {
                let (inner, mask) = self.with_constant(Alu::And, x).filter(|term| term.1 & y == y)?;
                self.apply_constant(Alu::And, inner, mask & y)
            }
            (Alu::Shr | Alu::ShrU, 1..32, _) => {
                let (inner, _) = self.with_constant(Alu::Shl, x).filter(|term| term.1 == y)?;
                (self.bits(inner).leading_zeros() >= y + u32::from(op == Alu::Shr)).then_some(inner)?
            }
            (Alu::Set(Ne), 0, _) if bits == 1 => x,
            (Alu::Set(Eq), 0, Term::Alu(Alu::Set(relation), a, b)) => self.apply(Alu::Set(relation.negated()), a, b),
            (Alu::Set(Eq | Ne), ..) if y & !bits != 0 => self.constant((op == Alu::Set(Ne)).into()),
            (Alu::Set(Eq | Ne), ..) => return None,
            // An order that holds at both ends of a range holds throughout it.
            (Alu::Set(_), ..) if bits < SIGN && op.evaluate(0, y) == op.evaluate(bits, y) => {
                self.constant(op.evaluate(0, y)?)
            }
            _ => return None,
        })
    }

    pub fn apply(&mut self, op: Alu, x: Value, y: Value) -> Value {
        let count = self.as_constant(y);
        let reduced = match (self.as_constant(x), count, commuted(op)) {
            (Some(x), Some(y), _) => op.evaluate(x, y).map(|bits| self.constant(bits)),
            (Some(_), None, Some(op)) => Some(self.apply(op, y, x)),
            (_, Some(y), _) => self.reduce(op, x, y),
            _ => None,
        };
        if let Some(value) = reduced {
            return value;
        }
        if let (Alu::Set(_), Some(x), Some(y)) = (op, self.unflipped(x), self.unflipped(y)) {
            return self.apply(op, x, y);
        }
        let (left, right) = (self.bits(x), self.bits(y));
        let up_to = |most: u32| u32::MAX.checked_shr(most.leading_zeros()).unwrap_or(0);
        let bits = match (op, count) {
            (Alu::Set(_), _) => 1,
            (Alu::And, _) => left & right,
            (Alu::Or | Alu::Xor, _) => left | right,
            (Alu::Add, _) => up_to(left.saturating_add(right)),
            (Alu::Shl | Alu::Shr | Alu::ShrU, Some(count)) => op.evaluate(left, count).unwrap_or(u32::MAX),
            (Alu::ShrU, None) => up_to(left),
            _ => u32::MAX,
        };
        if bits == 0 { self.constant(0) } else { self.number(Term::Alu(op, x, y), bits) }
    }
}
