//! The processor's registers, and the plain interpreter: one instruction a step, written to be read.

use tandem_dlx::Core;
use tandem_dlx::abi::LINK;
use tandem_dlx::isa::{Format, Fpu, Inst, Op, outcome};
use tandem_midend::address_map::ByteOrder;
use tandem_midend::ops::{Binary, Chunk, Unary};
use tandem_midend::value::Type;

use crate::bus::{Bus, BusError};

/// The cell that takes what is written to r0.
pub const DISCARD: u8 = 32;
const FLOAT_CELLS: u8 = 64;
pub const FLAG_REGISTER: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
#[repr(C, align(8))]
pub struct Cpu {
    /// The integer registers, then the floating-point ones. Any `u8` is an index, so none needs a check.
    pub cells: [u32; 256],
    /// The address of the instruction to execute.
    pub dpc: u32,
    /// The address of the one after it.
    pub pc: u32,
    pub special: [u32; 32],
    pub byte_order: ByteOrder,
    has_delay_slot: bool,
}

/// Why an instruction did not complete. It has then changed nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exception {
    Trap(i32),
    Bus(BusError),
    Illegal,
    Overflow,
    DivisionByZero,
    /// A jump through a register to address 0, which would start the program again.
    NullJump,
}

/// The cell of a floating-point register. The low word of a double is always in the even cell.
pub fn float_cell(byte_order: ByteOrder, register: u8) -> u8 {
    FLOAT_CELLS + (register ^ u8::from(byte_order == ByteOrder::Big))
}

/// The one outcome that comparing two numbers has.
#[inline(always)]
pub fn comparison(x: f64, y: f64) -> u8 {
    let outcomes = [(x < y, outcome::LESS), (x == y, outcome::EQUAL), (x > y, outcome::GREATER)];
    outcomes.into_iter().find(|outcome| outcome.0).map_or(outcome::UNORDERED, |outcome| outcome.1)
}

impl Cpu {
    pub fn new(core: Core) -> Self {
        let (byte_order, has_delay_slot) = (core.machine.byte_order(), !core.no_delay_slot);
        Self { cells: [0; 256], dpc: 0, pc: 4, special: [0; 32], byte_order, has_delay_slot }
    }

    pub fn integer(&self, register: u8) -> u32 {
        self.cells[usize::from(register)]
    }

    pub fn set_integer(&mut self, register: u8, value: u32) {
        if register != 0 {
            self.cells[usize::from(register)] = value;
        }
    }

    pub fn float(&self, register: u8, format: Format) -> u64 {
        let cell = usize::from(float_cell(self.byte_order, register));
        match format {
            Format::Double => u64::from(self.cells[cell & !1]) | u64::from(self.cells[cell | 1]) << 32,
            Format::Single | Format::Integer => self.cells[cell].into(),
        }
    }

    pub fn set_float(&mut self, register: u8, format: Format, bits: u64) {
        let cell = usize::from(float_cell(self.byte_order, register));
        match format {
            Format::Double => (self.cells[cell & !1], self.cells[cell | 1]) = (bits as u32, (bits >> 32) as u32),
            Format::Single | Format::Integer => self.cells[cell] = bits as u32,
        }
    }

    /// The floating-point condition flag.
    pub fn flag(&self) -> bool {
        self.special[FLAG_REGISTER] & 1 == 1
    }

    pub fn set_flag(&mut self, flag: bool) {
        self.special[FLAG_REGISTER] = flag.into();
    }

    /// Moves on as after an instruction that does not jump.
    pub fn advance(&mut self) {
        (self.dpc, self.pc) = (self.pc, self.pc.wrapping_add(4));
    }

    /// Executes `inst`, which is the instruction at `dpc`.
    pub fn step(&mut self, inst: Inst, bus: &mut Bus) -> Result<(), Exception> {
        let Inst { op, rd, rs1, rs2, imm } = inst;
        let (x, y) = (self.integer(rs1), self.integer(rs2));
        let (address, relative) = (x.wrapping_add(imm as u32), self.dpc.wrapping_add(4).wrapping_add(imm as u32));
        let mut target = None;
        match op {
            Op::Alu(alu) => self.set_integer(rd, alu.evaluate(x, y).ok_or(Exception::Overflow)?),
            Op::AluImm(alu) => self.set_integer(rd, alu.evaluate(x, imm as u32).ok_or(Exception::Overflow)?),
            Op::Load(chunk) => {
                let bits = bus.load(chunk, address).map_err(Exception::Bus)?;
                match chunk {
                    Chunk::F32 | Chunk::F64 => self.set_float(rd, Format::of(chunk.ty()), bits),
                    _ => self.set_integer(rd, bits as u32),
                }
            }
            Op::Store(chunk) => {
                let bits = if chunk.ty().is_float() { self.float(rs2, Format::of(chunk.ty())) } else { y.into() };
                bus.store(chunk, address, bits).map_err(Exception::Bus)?;
            }
            Op::JumpRegister { .. } if x == 0 => return Err(Exception::NullJump),
            Op::Jump { link } | Op::JumpRegister { link } => {
                target = Some(if matches!(op, Op::Jump { .. }) { relative } else { x });
                if link {
                    self.set_integer(LINK, self.dpc.wrapping_add(if self.has_delay_slot { 8 } else { 4 }));
                }
            }
            Op::Branch(when) => target = ((x != 0) == when).then_some(relative),
            Op::BranchFlag(when) => target = (self.flag() == when).then_some(relative),
            Op::Trap => return Err(Exception::Trap(imm)),
            Op::ReturnFromException => return Err(Exception::Illegal),
            Op::FromSpecial => self.set_integer(rd, self.special[imm as usize % 32]),
            Op::ToSpecial => self.special[imm as usize % 32] = x,
            Op::Fpu(fpu, format) => {
                let op = match fpu {
                    Fpu::Add => Binary::Add,
                    Fpu::Sub => Binary::Sub,
                    Fpu::Mul | Fpu::MulU => Binary::Mul,
                    Fpu::Div => Binary::Div,
                    Fpu::DivU => Binary::DivU,
                };
                let result = op.evaluate(format.ty(), self.float(rs1, format), self.float(rs2, format));
                self.set_float(rd, format, result.ok_or(Exception::DivisionByZero)?);
            }
            Op::Negate(format) => self.set_float(rd, format, self.float(rs1, format) ^ format.ty().sign_bit()),
            Op::Absolute(format) => self.set_float(rd, format, self.float(rs1, format) & !format.ty().sign_bit()),
            Op::Copy(format) => self.set_float(rd, format, self.float(rs1, format)),
            Op::Convert(from, to) => {
                self.set_float(rd, to, Unary::Convert.evaluate(from.ty(), to.ty(), self.float(rs1, from)))
            }
            Op::Compare(outcomes, format) => {
                let [x, y] = [rs1, rs2].map(|register| Type::float(format.ty(), self.float(register, format)));
                self.set_flag(outcomes & comparison(x, y) != 0);
            }
            Op::ToInteger => self.set_integer(rd, self.float(rs1, Format::Integer) as u32),
            Op::FromInteger => self.set_float(rd, Format::Integer, x.into()),
        }
        self.advance();
        self.pc = target.unwrap_or(self.pc);
        if target.is_some() && !self.has_delay_slot {
            self.advance();
        }
        Ok(())
    }
}
