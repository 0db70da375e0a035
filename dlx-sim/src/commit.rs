//! What one instruction did, in a form to compare with a hardware simulation.

use std::fmt;

use tandem_dlx::abi::LINK;
use tandem_dlx::image::Image;
use tandem_dlx::isa::{Class, Format, Inst, Op};

use crate::cpu::Cpu;

/// It displays as one line: the address, the word and the effect, in hexadecimal.
pub struct Commit {
    pub(crate) address: u32,
    word: u32,
    pub(crate) inst: Inst,
    effect: Effect,
}

enum Effect {
    None,
    Integer(u8, u32),
    Float(u8, Format, u64),
    Store { address: u32, size: u32, bits: u64 },
    Flag(bool),
}

impl Commit {
    /// `cpu` is the state afterwards, and `accessed` the address that a load or a store has used.
    pub(crate) fn new(image: &Image, address: u32, inst: Inst, accessed: u32, cpu: &Cpu) -> Self {
        let float = |format| Effect::Float(inst.rd, format, cpu.float(inst.rd, format));
        let effect = match (inst.op, inst.op.operands()[0]) {
            (Op::Store(chunk), _) => {
                let (ty, size) = (chunk.ty(), chunk.size());
                let bits =
                    if ty.is_float() { cpu.float(inst.rs2, Format::of(ty)) } else { cpu.integer(inst.rs2).into() };
                Effect::Store { address: accessed, size, bits: bits & u64::MAX >> (64 - 8 * size) }
            }
            (Op::Jump { link: true } | Op::JumpRegister { link: true }, _) => Effect::Integer(LINK, cpu.integer(LINK)),
            (Op::Compare(..), _) => Effect::Flag(cpu.flag()),
            (_, Some(Class::Integer)) if inst.rd != 0 => Effect::Integer(inst.rd, cpu.integer(inst.rd)),
            (_, Some(Class::Single)) => float(Format::Single),
            (_, Some(Class::Double)) => float(Format::Double),
            _ => Effect::None,
        };
        Self { address, word: image.word_at(address).unwrap_or(0), inst, effect }
    }
}

impl fmt::Display for Commit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:08x} {:08x}", self.address, self.word)?;
        match self.effect {
            Effect::None => Ok(()),
            Effect::Integer(register, value) => write!(f, " r{register}={value:08x}"),
            Effect::Float(register, Format::Double, bits) => write!(f, " f{register}={bits:016x}"),
            Effect::Float(register, _, bits) => write!(f, " f{register}={bits:08x}"),
            Effect::Store { address, size, bits } => write!(f, " [{address:08x}]={bits:00$x}", 2 * size as usize),
            Effect::Flag(flag) => write!(f, " fcc={}", u8::from(flag)),
        }
    }
}
