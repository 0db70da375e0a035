//! How to bring a constant into an instruction. The machines extend their immediates differently.

use crate::isa::{Alu, Op};
use crate::machine::Machine;

/// The one instruction that applies `op` with this second operand, if the machine has one.
pub fn immediate_form(machine: Machine, op: Alu, bits: u32) -> Option<(Op, i32)> {
    let opposite = match op {
        Alu::Add => Some((Alu::Sub, bits.wrapping_neg())),
        Alu::Sub => Some((Alu::Add, bits.wrapping_neg())),
        _ => None,
    };
    let forms = [Some((op, bits)), opposite].into_iter().flatten().map(|(op, bits)| (Op::AluImm(op), bits as i32));
    forms.into_iter().find(|&(op, imm)| machine.takes(op, imm))
}

/// `bits` as a high half, and a signed offset from that.
pub fn split(bits: u32) -> (u32, i32) {
    let low = i32::from(bits as i16);
    (bits.wrapping_sub(low as u32), low)
}

/// Both instructions of the longest way to make `bits`, for a value that is not yet known when code is laid out.
pub fn long_sequence(machine: Machine, bits: u32) -> [(Op, i32); 2] {
    let (high, low) = split(bits);
    let add = immediate_form(machine, Alu::Add, low as u32).expect("every machine adds a 16-bit number");
    [(Op::AluImm(Alu::High), (high >> 16) as i32), add]
}

/// At most two instructions that make `bits`. The first reads r0, and the second the result of the first.
pub fn constant_sequence(machine: Machine, bits: u32) -> impl Iterator<Item = (Op, i32)> {
    let [high, low] = long_sequence(machine, bits);
    let steps = match immediate_form(machine, Alu::Add, bits) {
        Some(only) => [only, (only.0, 0)],
        None => [high, low],
    };
    steps.into_iter().filter(|&(_, imm)| imm != 0)
}
