//! A core is a machine, less what a small implementation of it leaves out.

use serde::{Deserialize, Serialize};
use tandem_midend::value::Type;

use crate::isa::{Class, Format, Op};
use crate::machine::Machine;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Core {
    pub machine: Machine,
    /// No floating-point unit. Floats live in integer registers, as their bits.
    #[serde(default)]
    pub soft_float: bool,
    /// No integer multiply or divide.
    #[serde(default)]
    pub soft_multiply: bool,
    /// A jump takes effect at once, and links the address after itself.
    #[serde(default)]
    pub no_delay_slot: bool,
}

impl Core {
    pub fn has(self, op: Op) -> bool {
        let in_fpu =
            matches!(op, Op::BranchFlag(_)) || op.operands().iter().flatten().any(|&class| class != Class::Integer);
        let multiplies = matches!(op, Op::Fpu(_, Format::Integer));
        self.machine.has(op) && !(self.soft_float && in_fpu) && !(self.soft_multiply && multiplies)
    }

    /// The type as which registers hold a value.
    pub fn held(self, ty: Type) -> Type {
        match ty {
            Type::F32 if self.soft_float => Type::I32,
            Type::F64 if self.soft_float => Type::I64,
            _ => ty,
        }
    }

    /// The bytes from a jump to the instruction that it falls through or returns to.
    pub fn jump_size(self) -> u32 {
        if self.no_delay_slot { 4 } else { 8 }
    }

    /// `None` for a word that is no instruction of this core.
    pub fn decode(self, word: u32) -> Option<crate::isa::Inst> {
        self.machine.decode(word).filter(|&inst| inst == crate::isa::Inst::NOP || self.has(inst.op))
    }
}
