//! The operations that the fast interpreter knows, and how instructions are brought to them.

use tandem_dlx::abi::LINK;
use tandem_dlx::isa::{Alu, Class, Format, Fpu, Inst, Op};
use tandem_midend::address_map::ByteOrder;
use tandem_midend::ops::{Chunk, Relation};

use super::handlers::Slot;
use crate::cpu::{DISCARD, float_cell};

/// A number rather than an enum, since it is a constant parameter of the handlers.
pub type Kind = u8;

/// What a kind does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    Nothing,
    Op(Op),
    /// A load or store of a big-endian machine.
    Swapped(Op),
    /// Left to `Cpu::step`.
    Slow,
}

macro_rules! kinds {
    ($($name:ident = $meaning:expr,)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Number { $($name,)* }
        $(pub const $name: Kind = Number::$name as Kind;)*
        pub const MEANINGS: &[Meaning] = &[$($meaning,)*];
    };
}

/// The second operand is a register plus an immediate, of which one is 0. With fewer kinds, longer runs can be fused.
const fn integer(alu: Alu) -> Meaning {
    Meaning::Op(Op::Alu(alu))
}

kinds! {
    SLOW = Meaning::Slow,
    NOP = Meaning::Nothing,
    ADD = integer(Alu::Add),
    SUB = integer(Alu::Sub),
    AND = integer(Alu::And),
    OR = integer(Alu::Or),
    XOR = integer(Alu::Xor),
    SHL = integer(Alu::Shl),
    SHR = integer(Alu::Shr),
    SHRU = integer(Alu::ShrU),
    EQ = integer(Alu::Set(Relation::Eq)),
    NE = integer(Alu::Set(Relation::Ne)),
    LT = integer(Alu::Set(Relation::Lt)),
    GE = integer(Alu::Set(Relation::Ge)),
    LTU = integer(Alu::Set(Relation::LtU)),
    GEU = integer(Alu::Set(Relation::GeU)),
    LB = Meaning::Op(Op::Load(Chunk::I8)),
    LBU = Meaning::Op(Op::Load(Chunk::U8)),
    LH = Meaning::Op(Op::Load(Chunk::I16)),
    LHU = Meaning::Op(Op::Load(Chunk::U16)),
    LW = Meaning::Op(Op::Load(Chunk::I32)),
    LD = Meaning::Op(Op::Load(Chunk::F64)),
    SB = Meaning::Op(Op::Store(Chunk::U8)),
    SH = Meaning::Op(Op::Store(Chunk::U16)),
    SW = Meaning::Op(Op::Store(Chunk::I32)),
    SD = Meaning::Op(Op::Store(Chunk::F64)),
    LH_BIG = Meaning::Swapped(Op::Load(Chunk::I16)),
    LHU_BIG = Meaning::Swapped(Op::Load(Chunk::U16)),
    LW_BIG = Meaning::Swapped(Op::Load(Chunk::I32)),
    LD_BIG = Meaning::Swapped(Op::Load(Chunk::F64)),
    SH_BIG = Meaning::Swapped(Op::Store(Chunk::U16)),
    SW_BIG = Meaning::Swapped(Op::Store(Chunk::I32)),
    SD_BIG = Meaning::Swapped(Op::Store(Chunk::F64)),
    MUL = Meaning::Op(Op::Fpu(Fpu::Mul, Format::Integer)),
    DIV = Meaning::Op(Op::Fpu(Fpu::Div, Format::Integer)),
    DIVU = Meaning::Op(Op::Fpu(Fpu::DivU, Format::Integer)),
    ADD_S = Meaning::Op(Op::Fpu(Fpu::Add, Format::Single)),
    SUB_S = Meaning::Op(Op::Fpu(Fpu::Sub, Format::Single)),
    MUL_S = Meaning::Op(Op::Fpu(Fpu::Mul, Format::Single)),
    DIV_S = Meaning::Op(Op::Fpu(Fpu::Div, Format::Single)),
    ADD_D = Meaning::Op(Op::Fpu(Fpu::Add, Format::Double)),
    SUB_D = Meaning::Op(Op::Fpu(Fpu::Sub, Format::Double)),
    MUL_D = Meaning::Op(Op::Fpu(Fpu::Mul, Format::Double)),
    DIV_D = Meaning::Op(Op::Fpu(Fpu::Div, Format::Double)),
    COPY_D = Meaning::Op(Op::Copy(Format::Double)),
    NEG_D = Meaning::Op(Op::Negate(Format::Double)),
    COMPARE_S = Meaning::Op(Op::Compare(0, Format::Single)),
    COMPARE_D = Meaning::Op(Op::Compare(0, Format::Double)),
    I_TO_S = Meaning::Op(Op::Convert(Format::Integer, Format::Single)),
    I_TO_D = Meaning::Op(Op::Convert(Format::Integer, Format::Double)),
    S_TO_I = Meaning::Op(Op::Convert(Format::Single, Format::Integer)),
    S_TO_D = Meaning::Op(Op::Convert(Format::Single, Format::Double)),
    D_TO_I = Meaning::Op(Op::Convert(Format::Double, Format::Integer)),
    D_TO_S = Meaning::Op(Op::Convert(Format::Double, Format::Single)),
    BEQZ = Meaning::Op(Op::Branch(false)),
    BNEZ = Meaning::Op(Op::Branch(true)),
    BFPF = Meaning::Op(Op::BranchFlag(false)),
    BFPT = Meaning::Op(Op::BranchFlag(true)),
    J = Meaning::Op(Op::Jump { link: false }),
    JAL = Meaning::Op(Op::Jump { link: true }),
    JR = Meaning::Op(Op::JumpRegister { link: false }),
    JALR = Meaning::Op(Op::JumpRegister { link: true }),
}

/// The same effect with one of fewer operations. Registers have become cells, so a move between files is a move.
fn simplest(inst: Inst) -> Inst {
    let Inst { op, rs1, rs2, imm, .. } = inst;
    let with = |alu, imm| Inst { op: Op::AluImm(alu), imm, ..inst };
    match op {
        Op::AluImm(Alu::High) => with(Alu::Add, imm << 16),
        Op::AluImm(Alu::Sub) => with(Alu::Add, -imm),
        Op::AluImm(Alu::Set(Relation::Gt)) => with(Alu::Set(Relation::Ge), imm + 1),
        Op::AluImm(Alu::Set(Relation::Le)) => with(Alu::Set(Relation::Lt), imm + 1),
        Op::AluImm(Alu::Set(Relation::GtU)) => with(Alu::Set(Relation::GeU), imm + 1),
        Op::AluImm(Alu::Set(Relation::LeU)) => with(Alu::Set(Relation::LtU), imm + 1),
        Op::Alu(Alu::Set(relation @ (Relation::Gt | Relation::Le | Relation::GtU | Relation::LeU))) => {
            Inst { op: Op::Alu(Alu::Set(relation.swapped())), rs1: rs2, rs2: rs1, ..inst }
        }
        Op::ToInteger | Op::FromInteger | Op::Copy(Format::Single) => with(Alu::Add, 0),
        Op::Negate(Format::Single) => with(Alu::Xor, i32::MIN),
        Op::Load(Chunk::F32) => Inst { op: Op::Load(Chunk::I32), ..inst },
        Op::Store(Chunk::F32) => Inst { op: Op::Store(Chunk::I32), ..inst },
        Op::Fpu(Fpu::MulU, format) => Inst { op: Op::Fpu(Fpu::Mul, format), ..inst },
        Op::Compare(outcomes, format) => Inst { op: Op::Compare(0, format), imm: outcomes.into(), ..inst },
        _ => inst,
    }
}

/// The kind and the operands for word `index` of `count`. A jump's immediate becomes a distance in slots, and its
/// target is sure to be one.
pub fn predecode(inst: Option<Inst>, index: usize, count: usize, byte_order: ByteOrder) -> (Kind, Slot) {
    let Some(inst) = inst else { return (SLOW, Slot::new(Inst::NOP)) };
    let cell = |register: u8, class| match class {
        Some(Class::Single) => float_cell(byte_order, register),
        Some(Class::Double) => float_cell(byte_order, register) & !1,
        Some(Class::Integer) | None => register,
    };
    let [rd, rs1, rs2] = inst.op.operands();
    let rd = if cell(inst.rd, rd) == 0 { DISCARD } else { cell(inst.rd, rd) };
    let mut simple = simplest(Inst { rd, rs1: cell(inst.rs1, rs1), rs2: cell(inst.rs2, rs2), ..inst });
    let meaning = match simple.op {
        _ if inst == Inst::NOP => Meaning::Nothing,
        Op::Load(chunk) | Op::Store(chunk) if chunk.size() > 1 && byte_order == ByteOrder::Big => {
            Meaning::Swapped(simple.op)
        }
        // It could not be started again after a fault in its delay slot.
        Op::JumpRegister { link: true } if inst.rs1 == LINK => Meaning::Slow,
        Op::Jump { .. } | Op::Branch(_) | Op::BranchFlag(_) => {
            simple.imm = inst.imm / 4 + 1;
            let lands =
                inst.imm % 4 == 0 && index.checked_add_signed(simple.imm as isize).is_some_and(|target| target < count);
            if lands { Meaning::Op(simple.op) } else { Meaning::Slow }
        }
        Op::AluImm(alu) => integer(alu),
        op => Meaning::Op(op),
    };
    (MEANINGS.iter().position(|&known| known == meaning).map_or(SLOW, |kind| kind as Kind), Slot::new(simple))
}
