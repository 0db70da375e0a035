//! The instructions that do not jump, as Cranelift IR.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::{CondCode, FloatCC, IntCC};
use cranelift_codegen::ir::types::{F32, F64, I8, I16, I32, I64};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Type, Value};
use tandem_dlx::isa::{Alu, Class, Format, Fpu, Inst, Op, outcome};
use tandem_midend::address_map::{ByteOrder, PAGE};
use tandem_midend::ops::{Chunk, Relation};

use super::unit::Builder;
use crate::bus::{READ, WRITE};
use crate::cpu::{Cpu, FLAG_REGISTER, float_cell};

const FLAG: i32 = (offset_of!(Cpu, special) + 4 * FLAG_REGISTER) as i32;
/// How many instructions ahead an access looks for others that its check can cover.
const LOOK_AHEAD: usize = 32;

/// What is known since the last leader.
#[derive(Default)]
pub struct Known {
    values: [Option<Value>; 32],
    /// The comparison whose result a register holds.
    comparisons: [Option<(IntCC, Value, Value)>; 32],
    /// A bit for each register whose value is not yet in its cell.
    unsaved: u32,
    /// For each base register: its host address, and the word before which its accesses need no check.
    checked: [Option<(Value, usize)>; 32],
}

fn cell_offset(cell: u8) -> i32 {
    (offset_of!(Cpu, cells) + 4 * usize::from(cell)) as i32
}

fn host_type(format: Format) -> Type {
    match format {
        Format::Single => F32,
        Format::Double => F64,
        Format::Integer => I32,
    }
}

fn condition(relation: Relation) -> IntCC {
    match relation {
        Relation::Eq => IntCC::Equal,
        Relation::Ne => IntCC::NotEqual,
        Relation::Lt => IntCC::SignedLessThan,
        Relation::Le => IntCC::SignedLessThanOrEqual,
        Relation::Gt => IntCC::SignedGreaterThan,
        Relation::Ge => IntCC::SignedGreaterThanOrEqual,
        Relation::LtU => IntCC::UnsignedLessThan,
        Relation::LeU => IntCC::UnsignedLessThanOrEqual,
        Relation::GtU => IntCC::UnsignedGreaterThan,
        Relation::GeU => IntCC::UnsignedGreaterThanOrEqual,
    }
}

impl Builder<'_> {
    pub fn translates(inst: Inst) -> bool {
        match inst.op {
            Op::Trap | Op::ReturnFromException | Op::FromSpecial | Op::ToSpecial => false,
            op => !op.is_delayed(),
        }
    }

    pub fn get(&mut self, register: u8) -> Value {
        if register == 0 {
            return self.word(0);
        }
        let (cursor, cpu) = (&mut self.cursor, self.cpu);
        *self.known.values[usize::from(register)]
            .get_or_insert_with(|| cursor.ins().load(I32, MemFlagsData::trusted(), cpu, cell_offset(register)))
    }

    pub fn set(&mut self, register: u8, value: Value) {
        let (known, index) = (&mut self.known, usize::from(register));
        if register != 0 {
            (known.values[index], known.comparisons[index], known.checked[index]) = (Some(value), None, None);
            known.unsaved |= 1 << register;
        }
    }

    /// Brings the cells up to date, before anything that may leave.
    pub fn flush(&mut self) {
        let unsaved = std::mem::take(&mut self.known.unsaved);
        for register in (1..32).filter(|register| unsaved >> register & 1 == 1) {
            let value = self.get(register);
            self.cursor.ins().store(MemFlagsData::trusted(), value, self.cpu, cell_offset(register));
        }
    }

    /// Whether `register != 0` has this truth value.
    pub fn test(&mut self, register: u8, when: bool) -> Value {
        let (condition, x, y) = self.known.comparisons[usize::from(register)]
            .unwrap_or_else(|| (IntCC::NotEqual, self.get(register), self.word(0)));
        self.cursor.ins().icmp(if when { condition } else { condition.complement() }, x, y)
    }

    pub fn test_flag(&mut self, when: bool) -> Value {
        let (special, one) = (self.cursor.ins().load(I32, MemFlagsData::trusted(), self.cpu, FLAG), self.word(1));
        let flag = self.cursor.ins().band(special, one);
        self.compare(IntCC::Equal, flag, when.into())
    }

    fn float_offset(&self, register: u8, ty: Type) -> i32 {
        let cell = float_cell(self.environment.core.machine.byte_order(), register);
        cell_offset(if ty.bytes() == 8 { cell & !1 } else { cell })
    }

    fn float(&mut self, register: u8, ty: Type) -> Value {
        let offset = self.float_offset(register, ty);
        self.cursor.ins().load(ty, MemFlagsData::trusted(), self.cpu, offset)
    }

    fn set_float(&mut self, register: u8, value: Value) {
        let offset = self.float_offset(register, self.cursor.func.dfg.value_type(value));
        self.cursor.ins().store(MemFlagsData::trusted(), value, self.cpu, offset);
    }

    pub fn instruction(&mut self, word: usize, inst: Inst) {
        let Inst { op, rd, rs1, rs2, imm } = inst;
        match op {
            _ if inst == Inst::NOP => {}
            Op::Alu(alu) | Op::AluImm(alu) => {
                let y = if op == Op::Alu(alu) { self.get(rs2) } else { self.word(imm as u32) };
                let x = self.get(rs1);
                let is_move = alu == Alu::Add && if op == Op::Alu(alu) { rs2 == 0 } else { imm == 0 };
                let result = if is_move { x } else { self.alu(alu, x, y) };
                self.set(rd, result);
                if let (Alu::Set(relation), 1..) = (alu, rd) {
                    self.known.comparisons[usize::from(rd)] = Some((condition(relation), x, y));
                }
            }
            Op::Load(chunk) | Op::Store(chunk) => self.access(word, inst, chunk),
            Op::ToInteger => {
                let value = self.float(rs1, I32);
                self.set(rd, value);
            }
            Op::Compare(outcomes, format) => {
                let (x, y, mut flag) = (
                    self.float(rs1, host_type(format)),
                    self.float(rs2, host_type(format)),
                    self.cursor.ins().iconst(I8, 0),
                );
                let tests = [
                    (outcome::UNORDERED, FloatCC::Unordered),
                    (outcome::EQUAL, FloatCC::Equal),
                    (outcome::LESS, FloatCC::LessThan),
                    (outcome::GREATER, FloatCC::GreaterThan),
                ];
                for (_, test) in tests.into_iter().filter(|test| outcomes & test.0 != 0) {
                    let holds = self.cursor.ins().fcmp(test, x, y);
                    flag = self.cursor.ins().bor(flag, holds);
                }
                let flag = self.cursor.ins().uextend(I32, flag);
                self.cursor.ins().store(MemFlagsData::trusted(), flag, self.cpu, FLAG);
            }
            _ => {
                let result = self.float_result(inst);
                self.set_float(rd, result);
            }
        }
    }

    fn alu(&mut self, alu: Alu, x: Value, y: Value) -> Value {
        match alu {
            Alu::Add => self.cursor.ins().iadd(x, y),
            Alu::Sub => self.cursor.ins().isub(x, y),
            Alu::AddChecked | Alu::SubChecked => {
                let ins = self.cursor.ins();
                let (result, overflows) =
                    if alu == Alu::AddChecked { ins.sadd_overflow(x, y) } else { ins.ssub_overflow(x, y) };
                self.give_up_if(overflows);
                result
            }
            Alu::And => self.cursor.ins().band(x, y),
            Alu::Or => self.cursor.ins().bor(x, y),
            Alu::Xor => self.cursor.ins().bxor(x, y),
            Alu::Shl => self.cursor.ins().ishl(x, y),
            Alu::Shr => self.cursor.ins().sshr(x, y),
            Alu::ShrU => self.cursor.ins().ushr(x, y),
            Alu::High => {
                let half = self.word(16);
                self.cursor.ins().ishl(y, half)
            }
            Alu::Set(relation) => {
                let holds = self.cursor.ins().icmp(condition(relation), x, y);
                self.cursor.ins().uextend(I32, holds)
            }
            Alu::Constant(truth) => self.word(truth.into()),
        }
    }

    fn float_result(&mut self, Inst { op, rs1, rs2, .. }: Inst) -> Value {
        let (Op::Fpu(_, format)
        | Op::Negate(format)
        | Op::Absolute(format)
        | Op::Copy(format)
        | Op::Convert(format, _)) = op
        else {
            return self.get(rs1);
        };
        let (x, is_integer) = (self.float(rs1, host_type(format)), format == Format::Integer);
        let y = if matches!(op, Op::Fpu(..)) { self.float(rs2, host_type(format)) } else { x };
        if is_integer && matches!(op, Op::Fpu(Fpu::Div | Fpu::DivU, _)) {
            // The host would trap on 0, and might on -1.
            let one = self.word(1);
            let raised = self.cursor.ins().iadd(y, one);
            let is_odd = self.compare(IntCC::UnsignedLessThanOrEqual, raised, 1);
            self.give_up_if(is_odd);
        }
        let ins = self.cursor.ins();
        match op {
            Op::Fpu(Fpu::Add, _) => ins.fadd(x, y),
            Op::Fpu(Fpu::Sub, _) => ins.fsub(x, y),
            Op::Fpu(Fpu::Mul | Fpu::MulU, _) if is_integer => ins.imul(x, y),
            Op::Fpu(Fpu::Mul | Fpu::MulU, _) => ins.fmul(x, y),
            Op::Fpu(Fpu::Div, _) if is_integer => ins.sdiv(x, y),
            Op::Fpu(Fpu::Div, _) => ins.fdiv(x, y),
            Op::Fpu(Fpu::DivU, _) => ins.udiv(x, y),
            Op::Negate(_) => ins.fneg(x),
            Op::Absolute(_) => ins.fabs(x),
            Op::Convert(_, Format::Integer) => ins.fcvt_to_sint_sat(I32, x),
            Op::Convert(Format::Integer, to) => ins.fcvt_from_sint(host_type(to), x),
            Op::Convert(_, Format::Double) => ins.fpromote(F64, x),
            Op::Convert(_, Format::Single) => ins.fdemote(F32, x),
            _ => x,
        }
    }

    fn access(&mut self, word: usize, inst: Inst, chunk: Chunk) {
        let (host, offset) = self.reach(word, inst, chunk);
        let (ty, flags) = ([I8, I16, I32, I64][chunk.size().ilog2() as usize], MemFlagsData::trusted());
        let swaps = ty != I8 && self.environment.core.machine.byte_order() == ByteOrder::Big;
        let is_float = chunk.ty().is_float();
        if inst.op == Op::Store(chunk) {
            let value = if is_float { self.float(inst.rs2, ty) } else { self.get(inst.rs2) };
            let value = if ty.bytes() < 4 { self.cursor.ins().ireduce(ty, value) } else { value };
            let value = if swaps { self.cursor.ins().bswap(value) } else { value };
            self.cursor.ins().store(flags, value, host, offset);
            return;
        }
        let value = self.cursor.ins().load(ty, flags, host, offset);
        let value = if swaps { self.cursor.ins().bswap(value) } else { value };
        let value = match chunk {
            _ if is_float => return self.set_float(inst.rd, value),
            Chunk::I8 | Chunk::I16 => self.cursor.ins().sextend(I32, value),
            Chunk::U8 | Chunk::U16 => self.cursor.ins().uextend(I32, value),
            _ => value,
        };
        self.set(inst.rd, value);
    }

    /// The host address and the offset of an access, after its check. One check covers the following accesses through
    /// the same register, up to the next jump: they span at most two pages, so the first and the last decide.
    fn reach(&mut self, word: usize, inst: Inst, chunk: Chunk) -> (Value, i32) {
        let base = usize::from(inst.rs1);
        if let Some((host, _)) = self.known.checked[base].filter(|checked| word < checked.1) {
            return (host, inst.imm);
        }
        let (mut low, mut high, mut size, mut need, mut end) = (inst.imm, inst.imm, chunk.size(), READ, word);
        // A delay slot stands alone: what follows it need not run next.
        let ahead = if self.restart == word { LOOK_AHEAD } else { 1 };
        for next in
            self.environment.code[word..].iter().take(ahead).map_while(|next| next.filter(|next| !next.op.is_delayed()))
        {
            if let (Op::Load(chunk) | Op::Store(chunk), true) = (next.op, next.rs1 == inst.rs1) {
                let fits = (next.imm - inst.imm) % chunk.size() as i32 == 0
                    && high.max(next.imm) - low.min(next.imm) <= PAGE as i32;
                if !fits {
                    break;
                }
                (low, high, size) = (low.min(next.imm), high.max(next.imm), size.max(chunk.size()));
                need = if next.op == Op::Store(chunk) { WRITE } else { need };
            }
            end += 1;
            if next.op.operands()[0] == Some(Class::Integer) && next.rd == inst.rs1 {
                break;
            }
        }
        // This address is aligned for the widest access, and so is each of the others for its own.
        let address = self.displaced(inst.rs1, inst.imm);
        if size > 1 {
            let mask = self.word(size - 1);
            let misaligned = self.cursor.ins().band(address, mask);
            self.give_up_if(misaligned);
        }
        for offset in [low, high].into_iter().skip(usize::from(low == high)) {
            let reached = if offset == inst.imm { address } else { self.displaced(inst.rs1, offset) };
            let (shift, pages) = (self.word(PAGE.ilog2()), self.host_address(self.environment.pages));
            let page = self.cursor.ins().ushr(reached, shift);
            let page = self.cursor.ins().uextend(I64, page);
            let entry = self.cursor.ins().iadd(pages, page);
            let allowed = self.cursor.ins().uload8(I32, MemFlagsData::trusted(), entry, 0);
            let denied = self.compare(IntCC::UnsignedLessThan, allowed, need.into());
            self.give_up_if(denied);
        }
        // Page 0 is never allowed, so no access of the group wraps round the address space.
        let (origin, address) = (
            self.host_address(self.environment.memory.wrapping_add_signed(-inst.imm as isize)),
            self.cursor.ins().uextend(I64, address),
        );
        let host = self.cursor.ins().iadd(origin, address);
        self.known.checked[base] = Some((host, end));
        (host, inst.imm)
    }

    fn displaced(&mut self, register: u8, offset: i32) -> Value {
        let (base, constant) = (self.get(register), self.word(offset as u32));
        if offset == 0 { base } else { self.cursor.ins().iadd(base, constant) }
    }
}
