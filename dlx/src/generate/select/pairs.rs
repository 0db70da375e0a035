//! Arithmetic on 64-bit integers, which are pairs of registers with the low word first.

use tandem_midend::ops::{Binary, Relation};
use tandem_midend::value::Type;

use super::words::signed_digits;
use super::{Held, Selector};
use crate::abi::trap;
use crate::generate::routines::Routine;
use crate::generate::rtl::{Reg, ZERO};
use crate::isa::Alu;

type Pair = [Reg; 2];

/// A product with more shifted terms than this is left to the general multiplication.
const MAX_TERMS: usize = 4;

impl Selector<'_> {
    pub(super) fn add_pairs(&mut self, x: Pair, y: Pair) -> Pair {
        let (low, high) = (self.alu(Alu::Add, x[0], y[0]), self.alu(Alu::Add, x[1], y[1]));
        let carry = if x[0] == ZERO || y[0] == ZERO { ZERO } else { self.compare(Relation::LtU, low, x[0]) };
        [low, self.alu(Alu::Add, high, carry)]
    }

    pub(super) fn subtract_pairs(&mut self, x: Pair, y: Pair) -> Pair {
        let (borrow, high) = (self.compare(Relation::LtU, x[0], y[0]), self.alu(Alu::Sub, x[1], y[1]));
        [self.alu(Alu::Sub, x[0], y[0]), self.alu(Alu::Sub, high, borrow)]
    }

    /// A word that is 0 exactly if the two are equal.
    pub(super) fn difference(&mut self, x: Pair, y: Pair) -> Reg {
        let (low, high) = (self.alu(Alu::Xor, x[0], y[0]), self.alu(Alu::Xor, x[1], y[1]));
        self.alu(Alu::Or, low, high)
    }

    pub(super) fn compare_pairs(&mut self, relation: Relation, x: Pair, y: Pair) -> Reg {
        let (strict, on_low) = match relation {
            Relation::Eq | Relation::Ne => {
                let difference = self.difference(x, y);
                return self.compare(relation, difference, 0);
            }
            Relation::Lt | Relation::Ge if y == [ZERO; 2] => return self.compare(relation, x[1], 0),
            Relation::Lt => (Relation::Lt, Relation::LtU),
            Relation::Le => (Relation::Lt, Relation::LeU),
            Relation::LtU | Relation::LeU => (Relation::LtU, relation),
            _ => return self.compare_pairs(relation.swapped(), y, x),
        };
        let (tied, low) = (self.compare(Relation::Eq, x[1], y[1]), self.compare(on_low, x[0], y[0]));
        let (by_low, by_high) = (self.alu(Alu::And, tied, low), self.compare(strict, x[1], y[1]));
        self.alu(Alu::Or, by_low, by_high)
    }

    fn shift_pair(&mut self, op: Binary, [low, high]: Pair, count: u32) -> Pair {
        let right = if op == Binary::Shr { Alu::Shr } else { Alu::ShrU };
        match (op, count) {
            (_, 0) => [low, high],
            (Binary::Shl, 32..) => [ZERO, self.alu(Alu::Shl, low, count - 32)],
            (Binary::Shl, _) => {
                let (kept, carried) = (self.alu(Alu::Shl, high, count), self.alu(Alu::ShrU, low, 32 - count));
                [self.alu(Alu::Shl, low, count), self.alu(Alu::Or, kept, carried)]
            }
            (Binary::Shr, 32..) => [self.alu(right, high, count - 32), self.alu(right, high, 31)],
            (_, 32..) => [self.alu(right, high, count - 32), ZERO],
            _ => {
                let (kept, carried) = (self.alu(Alu::ShrU, low, count), self.alu(Alu::Shl, high, 32 - count));
                [self.alu(Alu::Or, kept, carried), self.alu(right, high, count)]
            }
        }
    }

    /// The product as shifts and sums, if it takes few. Most factors are the sizes of what pointers point to.
    fn scale_pair(&mut self, x: Pair, factor: u64) -> Option<Pair> {
        // Below 2^31 the highest digit is added, and none is lost to the top of the word.
        let digits = signed_digits(i32::try_from(factor).ok()?.cast_unsigned());
        let (&(highest, _), lower) = digits.split_first().filter(|_| digits.len() <= MAX_TERMS)?;
        let mut sum = x;
        let mut above = highest;
        for &(shift, op) in lower {
            let raised = self.shift_pair(Binary::Shl, sum, above - shift);
            sum = if op == Alu::Add { self.add_pairs(raised, x) } else { self.subtract_pairs(raised, x) };
            above = shift;
        }
        Some(self.shift_pair(Binary::Shl, sum, above))
    }

    /// The operation, if a constant second operand makes it a few shifts, sums or masks.
    pub(super) fn pair_with_constant(&mut self, op: Binary, x: Held, y: u64) -> Option<Pair> {
        let x = x.pair();
        let bitwise = |selector: &mut Self, op, y: u64| {
            [selector.alu(op, x[0], y as u32), selector.alu(op, x[1], (y >> 32) as u32)]
        };
        Some(match op {
            Binary::Shl | Binary::Shr | Binary::ShrU => self.shift_pair(op, x, y as u32 % 64),
            Binary::Mul if y.is_power_of_two() => self.shift_pair(Binary::Shl, x, y.ilog2()),
            Binary::Mul => self.scale_pair(x, y)?,
            Binary::DivU if y.is_power_of_two() => self.shift_pair(Binary::ShrU, x, y.ilog2()),
            Binary::RemU if y.is_power_of_two() => bitwise(self, Alu::And, y - 1),
            Binary::Add if y == 1 => {
                let low = self.alu(Alu::Add, x[0], 1);
                let carry = self.compare(Relation::Eq, low, 0);
                [low, self.alu(Alu::Add, x[1], carry)]
            }
            Binary::And => bitwise(self, Alu::And, y),
            Binary::Or => bitwise(self, Alu::Or, y),
            Binary::Xor => bitwise(self, Alu::Xor, y),
            _ => return None,
        })
    }

    pub(super) fn pair_binary(&mut self, op: Binary, left: Held, right: Held) -> Held {
        let (x, y) = (left.pair(), right.pair());
        let mut bitwise = |op| Held::Pair([self.alu(op, x[0], y[0]), self.alu(op, x[1], y[1])]);
        let routine = match op {
            Binary::And => return bitwise(Alu::And),
            Binary::Or => return bitwise(Alu::Or),
            Binary::Xor => return bitwise(Alu::Xor),
            Binary::Add => return Held::Pair(self.add_pairs(x, y)),
            Binary::Sub => return Held::Pair(self.subtract_pairs(x, y)),
            Binary::Compare(relation) => return Held::One(self.compare_pairs(relation, x, y)),
            Binary::Mul => Routine::Mul64,
            Binary::Div => Routine::Div64,
            Binary::DivU => Routine::DivU64,
            Binary::Rem => Routine::Rem64,
            Binary::RemU => Routine::RemU64,
            Binary::Shl => Routine::Shl64,
            Binary::Shr => Routine::Shr64,
            Binary::ShrU => Routine::ShrU64,
        };
        if op.is_division() {
            let divisor = self.alu(Alu::Or, y[0], y[1]);
            self.fault_unless(divisor, trap::DIVISION);
        }
        let second = if op.is_shift() { Type::I32 } else { Type::I64 };
        self.routine(routine, &[(Type::I64, left), (second, right)], Type::I64)
    }
}
