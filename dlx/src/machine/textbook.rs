//! The instructions of the `textbook` machine, numbered as in Berkeley's dlxsim.

use tandem_midend::ops::{Chunk, Relation};

use super::{Layout, Row, common_rows, row};
use crate::isa::outcome::{EQUAL, GREATER, LESS, UNORDERED};
use crate::isa::{Alu, Format, Fpu, Op};

pub fn rows() -> Vec<Row> {
    let special = |mnemonic: &str, op, function| row(mnemonic, op, 0x00, Layout::R { function });
    let float = |mnemonic: &str, op, function| row(mnemonic, op, 0x01, Layout::R { function });
    let mut rows = common_rows();
    rows.extend([
        row("bfpt", Op::BranchFlag(true), 0x06, Layout::Signed),
        row("bfpf", Op::BranchFlag(false), 0x07, Layout::Signed),
        row("rfe", Op::ReturnFromException, 0x10, Layout::J),
        row("trap", Op::Trap, 0x11, Layout::J),
        row("jr", Op::JumpRegister { link: false }, 0x12, Layout::Signed),
        row("jalr", Op::JumpRegister { link: true }, 0x13, Layout::Signed),
        row("addi", Op::AluImm(Alu::AddChecked), 0x08, Layout::Signed),
        row("addui", Op::AluImm(Alu::Add), 0x09, Layout::Unsigned),
        row("subi", Op::AluImm(Alu::SubChecked), 0x0A, Layout::Signed),
        row("subui", Op::AluImm(Alu::Sub), 0x0B, Layout::Unsigned),
        row("andi", Op::AluImm(Alu::And), 0x0C, Layout::Unsigned),
        row("ori", Op::AluImm(Alu::Or), 0x0D, Layout::Unsigned),
        row("xori", Op::AluImm(Alu::Xor), 0x0E, Layout::Unsigned),
        row("lhi", Op::AluImm(Alu::High), 0x0F, Layout::Unsigned),
        row("slli", Op::AluImm(Alu::Shl), 0x14, Layout::Signed),
        row("srli", Op::AluImm(Alu::ShrU), 0x16, Layout::Signed),
        row("srai", Op::AluImm(Alu::Shr), 0x17, Layout::Signed),
        row("lf", Op::Load(Chunk::F32), 0x26, Layout::Signed),
        row("ld", Op::Load(Chunk::F64), 0x27, Layout::Signed),
        row("sf", Op::Store(Chunk::F32), 0x2E, Layout::Signed),
        row("sd", Op::Store(Chunk::F64), 0x2F, Layout::Signed),
        special("add", Op::Alu(Alu::AddChecked), 0x20),
        special("addu", Op::Alu(Alu::Add), 0x21),
        special("sub", Op::Alu(Alu::SubChecked), 0x22),
        special("subu", Op::Alu(Alu::Sub), 0x23),
        special("movi2s", Op::ToSpecial, 0x30),
        special("movs2i", Op::FromSpecial, 0x31),
        special("movf", Op::Copy(Format::Single), 0x32),
        special("movd", Op::Copy(Format::Double), 0x33),
        special("movfp2i", Op::ToInteger, 0x34),
        special("movi2fp", Op::FromInteger, 0x35),
        float("cvtf2d", Op::Convert(Format::Single, Format::Double), 0x08),
        float("cvtf2i", Op::Convert(Format::Single, Format::Integer), 0x09),
        float("cvtd2f", Op::Convert(Format::Double, Format::Single), 0x0A),
        float("cvtd2i", Op::Convert(Format::Double, Format::Integer), 0x0B),
        float("cvti2f", Op::Convert(Format::Integer, Format::Single), 0x0C),
        float("cvti2d", Op::Convert(Format::Integer, Format::Double), 0x0D),
        float("mult", Op::Fpu(Fpu::Mul, Format::Integer), 0x0E),
        float("div", Op::Fpu(Fpu::Div, Format::Integer), 0x0F),
        float("multu", Op::Fpu(Fpu::MulU, Format::Integer), 0x16),
        float("divu", Op::Fpu(Fpu::DivU, Format::Integer), 0x17),
    ]);
    let comparisons = [
        ("eq", Relation::Eq, Relation::Eq, EQUAL),
        ("ne", Relation::Ne, Relation::Ne, LESS | GREATER | UNORDERED),
        ("lt", Relation::Lt, Relation::LtU, LESS),
        ("gt", Relation::Gt, Relation::GtU, GREATER),
        ("le", Relation::Le, Relation::LeU, LESS | EQUAL),
        ("ge", Relation::Ge, Relation::GeU, GREATER | EQUAL),
    ];
    for (index, (name, signed, unsigned, outcomes)) in (0..).zip(comparisons) {
        // `sequ` and `sneu` do what `seq` and `sne` do. The later row is the one that the encoder uses.
        rows.extend([
            row(format!("s{name}ui"), Op::AluImm(Alu::Set(unsigned)), 0x30 + index, Layout::Disputed),
            special(&format!("s{name}u"), Op::Alu(Alu::Set(unsigned)), 0x10 + index),
            row(format!("s{name}i"), Op::AluImm(Alu::Set(signed)), 0x18 + index, Layout::Signed),
            special(&format!("s{name}"), Op::Alu(Alu::Set(signed)), 0x28 + index),
            float(&format!("{name}f"), Op::Compare(outcomes, Format::Single), 0x10 + index),
            float(&format!("{name}d"), Op::Compare(outcomes, Format::Double), 0x18 + index),
        ]);
    }
    for (index, (name, op)) in (0..).zip([("add", Fpu::Add), ("sub", Fpu::Sub), ("mult", Fpu::Mul), ("div", Fpu::Div)])
    {
        rows.push(float(&format!("{name}f"), Op::Fpu(op, Format::Single), index));
        rows.push(float(&format!("{name}d"), Op::Fpu(op, Format::Double), 4 + index));
    }
    rows
}
