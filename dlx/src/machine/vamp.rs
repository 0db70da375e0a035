//! The instructions of the `vamp` machine. The encoding of its floating-point rows is unconfirmed.

use tandem_midend::ops::{Chunk, Relation};

use super::{Layout, Row, common_rows, row};
use crate::isa::{Alu, Format, Fpu, Op};

pub fn rows() -> Vec<Row> {
    let mut rows = common_rows();
    rows.extend([
        row("jr", Op::JumpRegister { link: false }, 0x16, Layout::Signed),
        row("jalr", Op::JumpRegister { link: true }, 0x17, Layout::Signed),
        row("trap", Op::Trap, 0x3E, Layout::J),
        row("rfe", Op::ReturnFromException, 0x3F, Layout::J),
        row("addio", Op::AluImm(Alu::AddChecked), 0x08, Layout::Signed),
        row("addi", Op::AluImm(Alu::Add), 0x09, Layout::Signed),
        row("subio", Op::AluImm(Alu::SubChecked), 0x0A, Layout::Signed),
        row("subi", Op::AluImm(Alu::Sub), 0x0B, Layout::Signed),
        row("andi", Op::AluImm(Alu::And), 0x0C, Layout::Signed),
        row("ori", Op::AluImm(Alu::Or), 0x0D, Layout::Signed),
        row("xori", Op::AluImm(Alu::Xor), 0x0E, Layout::Signed),
        row("lhgi", Op::AluImm(Alu::High), 0x0F, Layout::Unsigned),
        row("slli", Op::AluImm(Alu::Shl), 0x00, Layout::Sa { function: 0x00 }),
        row("srli", Op::AluImm(Alu::ShrU), 0x00, Layout::Sa { function: 0x02 }),
        row("srai", Op::AluImm(Alu::Shr), 0x00, Layout::Sa { function: 0x03 }),
        row("movs2i", Op::FromSpecial, 0x00, Layout::Sa { function: 0x10 }),
        row("movi2s", Op::ToSpecial, 0x00, Layout::Sa { function: 0x11 }),
        row("addo", Op::Alu(Alu::AddChecked), 0x00, Layout::R { function: 0x20 }),
        row("add", Op::Alu(Alu::Add), 0x00, Layout::R { function: 0x21 }),
        row("subo", Op::Alu(Alu::SubChecked), 0x00, Layout::R { function: 0x22 }),
        row("sub", Op::Alu(Alu::Sub), 0x00, Layout::R { function: 0x23 }),
        row("lhg", Op::Alu(Alu::High), 0x00, Layout::R { function: 0x27 }),
        row("load.s", Op::Load(Chunk::F32), 0x31, Layout::Signed),
        row("load.d", Op::Load(Chunk::F64), 0x35, Layout::Signed),
        row("store.s", Op::Store(Chunk::F32), 0x39, Layout::Signed),
        row("store.d", Op::Store(Chunk::F64), 0x3D, Layout::Signed),
        row("fbeqz", Op::BranchFlag(false), 0x06, Layout::Signed),
        row("fbnez", Op::BranchFlag(true), 0x07, Layout::Signed),
        row("mf2i", Op::ToInteger, 0x11, Layout::R { function: 0x09 }),
        row("mi2f", Op::FromInteger, 0x11, Layout::R { function: 0x0A }),
    ]);
    let comparisons = [
        ("clr", Alu::Constant(false)),
        ("sgr", Alu::Set(Relation::Gt)),
        ("seq", Alu::Set(Relation::Eq)),
        ("sge", Alu::Set(Relation::Ge)),
        ("sls", Alu::Set(Relation::Lt)),
        ("sne", Alu::Set(Relation::Ne)),
        ("sle", Alu::Set(Relation::Le)),
        ("set", Alu::Constant(true)),
    ];
    for (index, (name, alu)) in (0..).zip(comparisons) {
        rows.push(row(format!("{name}i"), Op::AluImm(alu), 0x18 + index, Layout::Signed));
        rows.push(row(name, Op::Alu(alu), 0x00, Layout::R { function: 0x28 + index }));
    }
    let formats = [('s', Format::Single, 0, 0x20), ('d', Format::Double, 1, 0x21), ('i', Format::Integer, 4, 0x24)];
    for (suffix, format, code, _) in formats {
        let mut float = |name: &str, op, function: u32| {
            rows.push(row(format!("{name}.{suffix}"), op, 0x11, Layout::R { function: code << 6 | function }));
        };
        for (target, to, _, function) in formats.into_iter().filter(|other| other.1 != format) {
            float(&format!("cvt.{target}"), Op::Convert(format, to), function);
        }
        if format == Format::Integer {
            continue;
        }
        float("fadd", Op::Fpu(Fpu::Add, format), 0x00);
        float("fsub", Op::Fpu(Fpu::Sub, format), 0x01);
        float("fmul", Op::Fpu(Fpu::Mul, format), 0x02);
        float("fdiv", Op::Fpu(Fpu::Div, format), 0x03);
        float("fneg", Op::Negate(format), 0x04);
        float("fabs", Op::Absolute(format), 0x05);
        float("fmov", Op::Copy(format), 0x08);
        let conditions = "f un eq ueq olt ult ole ule sf ngle seq ngl lt nge le ngt".split(' ');
        for (outcomes, name) in (0..).zip(conditions) {
            float(&format!("fc.{name}"), Op::Compare(outcomes, format), 0x30 + u32::from(outcomes));
        }
    }
    rows
}
