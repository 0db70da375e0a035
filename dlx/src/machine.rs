//! A DLX machine is a table of instructions. The encoder, the decoder and the disassembler all read that table.

mod textbook;
mod vamp;

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use tandem_midend::address_map::ByteOrder;

use crate::isa::{Class, Inst, Op};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Machine {
    /// The DLX of the VAMP processor: little-endian, without multiply and divide.
    #[default]
    Vamp,
    /// Hennessy and Patterson's DLX: big-endian.
    Textbook,
}

/// Where a word keeps its operands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    /// RS1, RS2 and RD, chosen by the 11 bits below them.
    R {
        function: u32,
    },
    /// RS1 and RD, with an immediate in SA.
    Sa {
        function: u32,
    },
    /// RS1, then RD or a stored value, then a sign-extended immediate.
    Signed,
    Unsigned,
    /// As `Unsigned`, but tools disagree on the extension, so the generator keeps to 15 bits.
    Disputed,
    /// A 26-bit immediate.
    J,
}

pub struct Row {
    pub mnemonic: String,
    pub op: Op,
    opcode: u32,
    layout: Layout,
}

fn row(mnemonic: impl Into<String>, op: Op, opcode: u32, layout: Layout) -> Row {
    Row { mnemonic: mnemonic.into(), op, opcode, layout }
}

/// An operand as assembly writes it.
#[derive(Clone, Copy)]
pub enum Field {
    /// `rd`, `rs1` or `rs2`, by index.
    Register(usize),
    Immediate,
    /// `imm(rs1)`
    Memory,
}

impl Row {
    pub fn syntax(&self) -> Vec<Field> {
        let registers = (0..3).filter(|&index| self.op.operands()[index].is_some()).map(Field::Register);
        let immediate = (self.immediates() != (0..=0)).then_some(Field::Immediate);
        match self.op {
            Op::Load(_) => vec![Field::Register(0), Field::Memory],
            Op::Store(_) => vec![Field::Memory, Field::Register(2)],
            Op::ToSpecial => immediate.into_iter().chain(registers).collect(),
            _ => registers.chain(immediate).collect(),
        }
    }

    /// The immediates that the word can hold.
    pub fn immediates(&self) -> RangeInclusive<i32> {
        match self.layout {
            Layout::R { .. } => 0..=0,
            _ if matches!(self.op, Op::JumpRegister { .. } | Op::ReturnFromException) => 0..=0,
            Layout::Sa { .. } => 0..=31,
            Layout::Signed => -0x8000..=0x7FFF,
            Layout::Unsigned | Layout::Disputed => 0..=0xFFFF,
            Layout::J => -0x200_0000..=0x1FF_FFFF,
        }
    }

    /// The immediate must be in range.
    pub(crate) fn encode(&self, inst: Inst) -> u32 {
        let immediate = match self.layout {
            Layout::R { .. } => 0,
            Layout::Sa { .. } => (inst.imm as u32) << 6,
            Layout::J => inst.imm as u32 & 0x3FF_FFFF,
            _ => inst.imm as u32 & 0xFFFF,
        };
        let registers = [inst.rd, inst.rs1, inst.rs2].into_iter().zip(self.fields());
        registers.fold(self.pattern().1 | immediate, |word, (register, at)| word | u32::from(register) << at)
    }

    /// The bits that choose this row, and their values.
    fn pattern(&self) -> (u32, u32) {
        match self.layout {
            Layout::R { function } => (0xFC00_07FF, self.opcode << 26 | function),
            Layout::Sa { function } => (0xFC00_003F, self.opcode << 26 | function),
            _ => (0xFC00_0000, self.opcode << 26),
        }
    }

    /// The positions of `rd`, `rs1` and `rs2`.
    fn fields(&self) -> [u32; 3] {
        if matches!(self.layout, Layout::R { .. } | Layout::Sa { .. }) { [11, 21, 16] } else { [16, 21, 16] }
    }
}

struct Table {
    rows: Vec<Row>,
    by_op: FxHashMap<Op, usize>,
    by_pattern: FxHashMap<(u32, u32), usize>,
}

impl Table {
    fn new(rows: Vec<Row>) -> Self {
        let by_op = rows.iter().enumerate().map(|(index, row)| (row.op, index)).collect();
        let by_pattern = rows.iter().enumerate().map(|(index, row)| (row.pattern(), index)).collect();
        Self { rows, by_op, by_pattern }
    }
}

impl Machine {
    pub const ALL: [Self; 2] = [Self::Vamp, Self::Textbook];

    pub fn name(self) -> &'static str {
        match self {
            Self::Vamp => "vamp",
            Self::Textbook => "textbook",
        }
    }

    pub fn byte_order(self) -> ByteOrder {
        match self {
            Self::Vamp => ByteOrder::Little,
            Self::Textbook => ByteOrder::Big,
        }
    }

    fn table(self) -> &'static Table {
        static VAMP: LazyLock<Table> = LazyLock::new(|| Table::new(vamp::rows()));
        static TEXTBOOK: LazyLock<Table> = LazyLock::new(|| Table::new(textbook::rows()));
        match self {
            Self::Vamp => &VAMP,
            Self::Textbook => &TEXTBOOK,
        }
    }

    pub fn rows(self) -> &'static [Row] {
        &self.table().rows
    }

    pub fn row(self, op: Op) -> Option<&'static Row> {
        self.table().by_op.get(&op).map(|&index| &self.rows()[index])
    }

    pub fn has(self, op: Op) -> bool {
        self.row(op).is_some()
    }

    /// Whether the generator may use `op` with this immediate.
    pub fn takes(self, op: Op, imm: i32) -> bool {
        self.row(op)
            .is_some_and(|row| row.immediates().contains(&imm) && (row.layout != Layout::Disputed || imm < 0x8000))
    }

    /// `None` if the machine lacks the operation or the immediate does not fit.
    pub fn encode(self, inst: Inst) -> Option<u32> {
        if inst == Inst::NOP {
            return Some(0);
        }
        self.row(inst.op).filter(|row| row.immediates().contains(&inst.imm)).map(|row| row.encode(inst))
    }

    /// `None` for a word that is no instruction.
    pub fn decode(self, word: u32) -> Option<Inst> {
        if word == 0 {
            return Some(Inst::NOP);
        }
        let table = self.table();
        let masks = [0xFC00_0000, 0xFC00_07FF, 0xFC00_003F];
        let row = &table.rows[*masks.into_iter().find_map(|mask| table.by_pattern.get(&(mask, word & mask)))?];
        let mut registers = [0; 3];
        for ((register, class), at) in registers.iter_mut().zip(row.op.operands()).zip(row.fields()) {
            *register = if class.is_some() { (word >> at) as u8 & 31 } else { 0 };
            if class == Some(Class::Double) && *register % 2 == 1 {
                return None;
            }
        }
        let imm = match row.layout {
            _ if row.immediates() == (0..=0) => 0,
            Layout::R { .. } | Layout::Sa { .. } => (word >> 6 & 31) as i32,
            Layout::Signed => (word as i16).into(),
            Layout::Unsigned | Layout::Disputed => (word as u16).into(),
            Layout::J => (word << 6) as i32 >> 6,
        };
        Some(Inst::new(row.op, registers[0], registers[1], registers[2], imm))
    }

    /// The instruction in assembly syntax, with `immediate` in place of its number.
    pub fn show(self, inst: Inst, immediate: impl fmt::Display) -> String {
        if inst == Inst::NOP {
            return "nop".into();
        }
        let name = |number: u8, class| format!("{}{number}", if class == Class::Integer { 'r' } else { 'f' });
        self.show_with_names(inst, name, immediate)
    }

    /// The same for any kind of register.
    pub(crate) fn show_with_names<Reg: Copy>(
        self,
        inst: Inst<Reg>,
        name: impl Fn(Reg, Class) -> String,
        immediate: impl fmt::Display,
    ) -> String {
        let Some(row) = self.row(inst.op) else { return format!("{:?}", inst.op) };
        let field = |field| match field {
            Field::Register(index) => {
                name([inst.rd, inst.rs1, inst.rs2][index], inst.op.operands()[index].unwrap_or(Class::Integer))
            }
            Field::Immediate => immediate.to_string(),
            Field::Memory => format!("{immediate}({})", name(inst.rs1, Class::Integer)),
        };
        let operands: Vec<String> = row.syntax().into_iter().map(field).collect();
        format!("{:7} {}", row.mnemonic, operands.join(",")).trim_end().to_owned()
    }
}

/// The rows that both machines share.
fn common_rows() -> Vec<Row> {
    use tandem_midend::ops::Chunk;

    use crate::isa::Alu;
    let register = |mnemonic, alu, function| row(mnemonic, Op::Alu(alu), 0x00, Layout::R { function });
    vec![
        row("j", Op::Jump { link: false }, 0x02, Layout::J),
        row("jal", Op::Jump { link: true }, 0x03, Layout::J),
        row("beqz", Op::Branch(false), 0x04, Layout::Signed),
        row("bnez", Op::Branch(true), 0x05, Layout::Signed),
        row("lb", Op::Load(Chunk::I8), 0x20, Layout::Signed),
        row("lh", Op::Load(Chunk::I16), 0x21, Layout::Signed),
        row("lw", Op::Load(Chunk::I32), 0x23, Layout::Signed),
        row("lbu", Op::Load(Chunk::U8), 0x24, Layout::Signed),
        row("lhu", Op::Load(Chunk::U16), 0x25, Layout::Signed),
        row("sb", Op::Store(Chunk::U8), 0x28, Layout::Signed),
        row("sh", Op::Store(Chunk::U16), 0x29, Layout::Signed),
        row("sw", Op::Store(Chunk::I32), 0x2B, Layout::Signed),
        register("sll", Alu::Shl, 0x04),
        register("srl", Alu::ShrU, 0x06),
        register("sra", Alu::Shr, 0x07),
        register("and", Alu::And, 0x24),
        register("or", Alu::Or, 0x25),
        register("xor", Alu::Xor, 0x26),
    ]
}
