//! Floating point on a core without the unit: a float is its bits in integer registers, and library routines
//! compute with doubles. A double has more than twice a float's digits, so a float result is still rounded right.

use tandem_midend::ops::{Binary, Relation};
use tandem_midend::value::Type;

use super::{Held, Selector};
use crate::generate::routines::Routine;
use crate::isa::Alu;
use crate::isa::outcome::{EQUAL, GREATER, LESS, UNORDERED};

impl Selector<'_> {
    pub(super) fn flip_sign(&mut self, bits: Held) -> Held {
        match bits {
            Held::One(bits) => Held::One(self.alu(Alu::Xor, bits, 1 << 31)),
            Held::Pair([low, high]) => Held::Pair([low, self.alu(Alu::Xor, high, 1 << 31)]),
        }
    }

    /// The conversions that the unit would do: between floats, and between them and a signed word.
    pub(super) fn soft_convert(&mut self, value: Held, from: Type, to: Type) -> Held {
        let routine = match (from, to) {
            _ if from == to => return value,
            (Type::F32, Type::F64) => Routine::F32ToF64,
            (Type::F64, Type::F32) => Routine::F64ToF32,
            (_, Type::F64) => Routine::I32ToF64,
            (Type::F64, _) => Routine::F64ToI32,
            _ => {
                let double = self.soft_convert(value, from, Type::F64);
                return self.soft_convert(double, Type::F64, to);
            }
        };
        self.routine(routine, &[(from, value)], to)
    }

    pub(super) fn soft_binary(&mut self, op: Binary, ty: Type, x: Held, y: Held) -> Held {
        let y = if op == Binary::Sub { self.flip_sign(y) } else { y };
        let operands = [x, y].map(|operand| (Type::F64, self.soft_convert(operand, ty, Type::F64)));
        let routine = match op {
            Binary::Add | Binary::Sub => Routine::AddF64,
            Binary::Mul => Routine::MulF64,
            Binary::Compare(relation) => {
                let outcomes = match relation {
                    Relation::Eq => EQUAL,
                    Relation::Ne => LESS | GREATER | UNORDERED,
                    Relation::Lt | Relation::LtU => LESS,
                    Relation::Le | Relation::LeU => LESS | EQUAL,
                    Relation::Gt | Relation::GtU => GREATER,
                    Relation::Ge | Relation::GeU => GREATER | EQUAL,
                };
                let outcome = self.routine(Routine::CompareF64, &operands, Type::I32).low();
                let wanted = self.alu(Alu::And, outcome, u32::from(outcomes));
                return Held::One(self.compare(Relation::Ne, wanted, 0));
            }
            _ => Routine::DivF64,
        };
        let result = self.routine(routine, &operands, Type::F64);
        self.soft_convert(result, Type::F64, ty)
    }
}
