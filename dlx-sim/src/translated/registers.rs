//! The guest's registers. Each integer register is a variable of the `FunctionBuilder`, which makes the SSA form; this
//! module decides when a variable is loaded from the register's cell in memory, and when it goes back.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{InstBuilder, InstructionData, Opcode, Type, Value};
use tandem_dlx::abi::{LINK, STACK};

use super::flow::{self, Registers};
use super::host_code::Annex;
use super::unit::Builder;
use crate::cpu::{FLAG_REGISTER, float_cell};

const FLAG: usize = offset_of!(Annex, cpu.special) + 4 * FLAG_REGISTER;

/// What is known at a point in a run of straight code.
#[derive(Default)]
pub struct Known {
    /// The host address of guest address 0.
    pub base: Option<Value>,
    /// The registers whose variables hold their values. The others are only in their cells.
    held: Registers,
    /// The comparison whose result a register holds.
    pub comparisons: [Option<(IntCC, Value, Value)>; 32],
    /// A register's value, widened to a host word.
    pub wide: [Option<Value>; 32],
    /// How many low bits of a register are 0.
    pub zeros: [u32; 32],
    /// The registers whose values are not yet in their cells.
    unsaved: Registers,
}

impl Known {
    /// At the start of a run to which every way brings these registers.
    pub fn holding(held: Registers) -> Self {
        Self { held, ..Self::default() }
    }
}

pub fn cell_offset(cell: u8) -> usize {
    offset_of!(Annex, cpu.cells) + 4 * usize::from(cell)
}

impl Builder<'_, '_> {
    pub fn constant(&self, value: Value) -> Option<u32> {
        let dfg = &self.ir.func.dfg;
        match dfg.insts[dfg.value_def(dfg.resolve_aliases(value)).inst()?] {
            InstructionData::UnaryImm { opcode: Opcode::Iconst, imm } => Some(imm.bits() as u32),
            _ => None,
        }
    }

    /// Makes sure that the variables of these registers hold their values.
    pub fn hold(&mut self, registers: Registers) {
        for register in flow::each(registers & !self.known.held) {
            let value = self.load_annex(I32, cell_offset(register));
            self.ir.def_var(self.variables[usize::from(register)], value);
        }
        self.known.held |= registers;
    }

    pub fn get(&mut self, register: u8) -> Value {
        if register == 0 {
            return self.word(0);
        }
        self.hold(1 << register);
        self.ir.use_var(self.variables[usize::from(register)])
    }

    pub fn set(&mut self, register: u8, value: Value) {
        let index = usize::from(register);
        self.ir.def_var(self.variables[index], value);
        self.known.held |= 1 << register;
        self.known.unsaved |= 1 << register;
        self.known.zeros[index] = 0;
        self.known.comparisons[index] = None;
        self.known.wide[index] = None;
        // A backtrace needs these two, wherever a signal comes.
        self.flush(1 << STACK | 1 << LINK);
    }

    pub fn unsaved(&mut self, registers: Registers) -> Vec<(u8, Value)> {
        flow::each(self.known.unsaved & registers).map(|register| (register, self.get(register))).collect()
    }

    /// Brings the cells of these registers up to date.
    pub fn flush(&mut self, registers: Registers) {
        self.unsaved(registers)
            .into_iter()
            .for_each(|(register, value)| self.store_annex(value, cell_offset(register)));
        self.known.unsaved &= !registers;
    }

    /// Whether `register != 0` has this truth value.
    pub fn test(&mut self, register: u8, when: bool) -> Value {
        let comparison = self.known.comparisons[usize::from(register)].filter(|_| register != 0);
        let (condition, x, y) = comparison.unwrap_or_else(|| (IntCC::NotEqual, self.get(register), self.word(0)));
        self.ir.ins().icmp(if when { condition } else { condition.complement() }, x, y)
    }

    pub fn test_flag(&mut self, when: bool) -> Value {
        let (special, one) = (self.load_annex(I32, FLAG), self.word(1));
        let flag = self.ir.ins().band(special, one);
        self.compare(IntCC::Equal, flag, when.into())
    }

    pub fn set_flag(&mut self, flag: Value) {
        self.store_annex(flag, FLAG);
    }

    fn float_offset(&self, register: u8, ty: Type) -> usize {
        let cell = float_cell(self.environment.core.machine.byte_order(), register);
        cell_offset(if ty.bytes() == 8 { cell & !1 } else { cell })
    }

    /// Floating-point registers stay in their cells, since they overlap.
    pub fn float(&mut self, register: u8, ty: Type) -> Value {
        self.load_annex(ty, self.float_offset(register, ty))
    }

    pub fn set_float(&mut self, register: u8, value: Value) {
        self.store_annex(value, self.float_offset(register, self.ir.func.dfg.value_type(value)));
    }
}
