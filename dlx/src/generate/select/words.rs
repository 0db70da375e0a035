//! Arithmetic on 32-bit integers, with whatever instructions and immediates the machine has.

use tandem_midend::ops::{Binary, Relation};
use tandem_midend::value::Type;

use super::{Held, Selector};
use crate::abi::trap;
use crate::generate::immediates::{constant_sequence, immediate_form};
use crate::generate::routines::Routine;
use crate::generate::rtl::{Item, Reg, ZERO};
use crate::isa::{Alu, Format, Fpu, Op};

/// A product with more shifted terms than this is left to the general multiplication.
const MAX_TERMS: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operand {
    Reg(Reg),
    Const(u32),
}

impl From<Reg> for Operand {
    fn from(reg: Reg) -> Self {
        Self::Reg(reg)
    }
}

impl From<u32> for Operand {
    fn from(bits: u32) -> Self {
        Self::Const(bits)
    }
}

/// `factor` as the fewest powers of two, each added or subtracted, from the highest down.
pub fn signed_digits(factor: u32) -> Vec<(u32, Alu)> {
    let (mut digits, mut rest) = (Vec::new(), factor);
    while rest != 0 {
        let shift = rest.trailing_zeros();
        let subtracts = rest >> shift & 3 == 3;
        digits.push((shift, if subtracts { Alu::Sub } else { Alu::Add }));
        rest = if subtracts { rest.wrapping_add(1 << shift) } else { rest - (1 << shift) };
    }
    digits.reverse();
    digits
}

/// An unsigned comparison with a small constant as `x < limit`, with the truth value that it stands for.
pub fn bound(relation: Relation, y: Operand) -> Option<(u32, bool)> {
    let Operand::Const(y @ ..0x7FFF) = y else { return None };
    match relation {
        Relation::LtU | Relation::GeU => Some((y, relation == Relation::LtU)),
        Relation::LeU | Relation::GtU => Some((y + 1, relation == Relation::LeU)),
        _ => None,
    }
}

impl Selector<'_> {
    pub(super) fn register(&mut self, operand: Operand) -> Reg {
        match operand {
            Operand::Reg(reg) => reg,
            Operand::Const(bits) => constant_sequence(self.generator.core.machine, bits)
                .fold(ZERO, |so_far, (op, imm)| self.compute(op, so_far, ZERO, imm)),
        }
    }

    pub(super) fn alu(&mut self, op: Alu, x: Reg, y: impl Into<Operand>) -> Reg {
        let y = match y.into() {
            Operand::Reg(ZERO) => Operand::Const(0),
            y => y,
        };
        match (op, y) {
            (Alu::Add | Alu::Sub | Alu::Or | Alu::Xor | Alu::Shl | Alu::Shr | Alu::ShrU, Operand::Const(0)) => {
                return x;
            }
            (Alu::And, Operand::Const(0)) => return ZERO,
            (Alu::And, Operand::Const(u32::MAX)) => return x,
            (Alu::Add | Alu::Or | Alu::Xor, _) if x == ZERO => return self.register(y),
            (Alu::And | Alu::Shl | Alu::Shr | Alu::ShrU, _) if x == ZERO => return ZERO,
            (_, Operand::Const(bits)) => {
                if let Some((op, imm)) = immediate_form(self.generator.core.machine, op, bits) {
                    return self.compute(op, x, ZERO, imm);
                }
                if op == Alu::And && bits.wrapping_add(1).is_power_of_two() {
                    let raised = self.alu(Alu::Shl, x, bits.leading_zeros());
                    return self.alu(Alu::ShrU, raised, bits.leading_zeros());
                }
            }
            _ => {}
        }
        let y = self.register(y);
        self.compute(Op::Alu(op), x, y, 0)
    }

    /// 1 if the relation holds, else 0.
    pub(super) fn compare(&mut self, relation: Relation, x: Reg, y: impl Into<Operand>) -> Reg {
        let y = y.into();
        if self.generator.core.has(Op::Alu(Alu::Set(relation))) {
            return self.alu(Alu::Set(relation), x, y);
        }
        if let Some((limit, is_below)) = bound(relation, y) {
            return self.compare_with_limit(x, limit, is_below);
        }
        // Flipping both sign bits turns the unsigned order into the signed one.
        let sign = self.register(Operand::Const(1 << 31));
        let (x, y) = (self.alu(Alu::Xor, x, sign), self.alu(Alu::Xor, sign, y));
        self.alu(Alu::Set(relation.signed()), x, y)
    }

    /// Whether `x < limit`, as unsigned numbers, has the truth value `is_below`.
    fn compare_with_limit(&mut self, x: Reg, limit: u32, is_below: bool) -> Reg {
        if limit.is_multiple_of(2) {
            let half = self.alu(Alu::ShrU, x, 1);
            return self.alu(Alu::Set(if is_below { Relation::Lt } else { Relation::Ge }), half, limit / 2);
        }
        // As signed numbers, those from 2^31 on are below both the limit and 0.
        let [below, negative] = [limit, 0].map(|bound| self.alu(Alu::Set(Relation::Lt), x, bound));
        self.alu(Alu::Set(if is_below { Relation::Ne } else { Relation::Eq }), below, negative)
    }

    /// An integer operation in the floating-point unit.
    fn in_fpu(&mut self, op: Fpu, x: Reg, y: Reg) -> Option<Reg> {
        let op = Op::Fpu(op, Format::Integer);
        self.generator.core.has(op).then(|| {
            let [x, y] = [x, y].map(|word| self.compute(Op::FromInteger, word, ZERO, 0));
            let result = self.compute(op, x, y, 0);
            self.compute(Op::ToInteger, result, ZERO, 0)
        })
    }

    fn in_software(&mut self, routine: Routine, x: Reg, y: Reg) -> Reg {
        self.routine(routine, &[(Type::I32, Held::One(x)), (Type::I32, Held::One(y))], Type::I32).low()
    }

    fn multiply(&mut self, x: Reg, y: Operand) -> Reg {
        let in_hardware = self.generator.core.has(Op::Fpu(Fpu::Mul, Format::Integer));
        if let Operand::Const(factor) = y
            && let digits = signed_digits(factor)
            && digits.len() <= if in_hardware { 3 } else { MAX_TERMS }
        {
            // Horner's rule: shift what there is up to the next digit, and add or subtract `x`.
            let (sum, shift) = digits.into_iter().fold((ZERO, 31), |(sum, above), (shift, op)| {
                let sum = self.alu(Alu::Shl, sum, above - shift);
                (self.alu(op, sum, x), shift)
            });
            return self.alu(Alu::Shl, sum, shift);
        }
        let y = self.register(y);
        self.in_fpu(Fpu::Mul, x, y).unwrap_or_else(|| self.in_software(Routine::Mul32, x, y))
    }

    pub(super) fn fault_unless(&mut self, truth: Reg, trap: i32) {
        if self.generator.freestanding {
            return;
        }
        let fine = self.new_label();
        self.branch_on(truth, true, fine);
        self.code.items.extend([Item::Fault(trap), Item::Label(fine)]);
    }

    fn divide_by_power(&mut self, op: Binary, x: Reg, shift: u32) -> Reg {
        let mask = (1u32 << shift) - 1;
        match op {
            Binary::DivU => self.alu(Alu::ShrU, x, shift),
            Binary::RemU => self.alu(Alu::And, x, mask),
            _ => {
                // A negative dividend is raised by `mask`, so that it rounds towards zero.
                let sign = self.alu(Alu::Shr, x, 31);
                let bias = self.alu(Alu::And, sign, mask);
                let raised = self.alu(Alu::Add, x, bias);
                if op == Binary::Div {
                    return self.alu(Alu::Shr, raised, shift);
                }
                let rest = self.alu(Alu::And, raised, mask);
                self.alu(Alu::Sub, rest, bias)
            }
        }
    }

    fn divide(&mut self, op: Binary, x: Reg, y: Operand) -> Reg {
        let signed = matches!(op, Binary::Div | Binary::Rem);
        if let Operand::Const(divisor) = y
            && divisor.is_power_of_two()
            && !(signed && divisor == 1 << 31)
        {
            return self.divide_by_power(op, x, divisor.ilog2());
        }
        let divisor = self.register(y);
        if !matches!(y, Operand::Const(1..)) {
            self.fault_unless(divisor, trap::DIVISION);
        }
        match (self.in_fpu(if signed { Fpu::Div } else { Fpu::DivU }, x, divisor), op) {
            (Some(quotient), Binary::Div | Binary::DivU) => quotient,
            (Some(quotient), _) => {
                let multiple = self.multiply(quotient, y);
                self.alu(Alu::Sub, x, multiple)
            }
            (None, Binary::Div) => self.in_software(Routine::Div32, x, divisor),
            (None, Binary::DivU) => self.in_software(Routine::DivU32, x, divisor),
            (None, Binary::Rem) => self.in_software(Routine::Rem32, x, divisor),
            (None, _) => self.in_software(Routine::RemU32, x, divisor),
        }
    }

    pub(super) fn word_binary(&mut self, op: Binary, x: Operand, y: Operand) -> Reg {
        let (op, x, y) = match (op, x) {
            (Binary::Add | Binary::Mul | Binary::And | Binary::Or | Binary::Xor, Operand::Const(_)) => (op, y, x),
            (Binary::Compare(relation), Operand::Const(_)) => (Binary::Compare(relation.swapped()), y, x),
            _ => (op, x, y),
        };
        let x = self.register(x);
        let count = if let Operand::Const(count) = y { Operand::Const(count % 32) } else { y };
        match op {
            Binary::Add => self.alu(Alu::Add, x, y),
            Binary::Sub => self.alu(Alu::Sub, x, y),
            Binary::And => self.alu(Alu::And, x, y),
            Binary::Or => self.alu(Alu::Or, x, y),
            Binary::Xor => self.alu(Alu::Xor, x, y),
            Binary::Shl => self.alu(Alu::Shl, x, count),
            Binary::Shr => self.alu(Alu::Shr, x, count),
            Binary::ShrU => self.alu(Alu::ShrU, x, count),
            Binary::Mul => self.multiply(x, y),
            Binary::Div | Binary::DivU | Binary::Rem | Binary::RemU => self.divide(op, x, y),
            Binary::Compare(relation) => self.compare(relation, x, y),
        }
    }
}
