//! The instructions that do not jump, as Cranelift IR.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F32, F64, I8, I16, I32, I64};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Type, Value};
use tandem_dlx::isa::{Alu, Format, Fpu, Inst, Op, outcome};
use tandem_midend::address_map::ByteOrder;
use tandem_midend::ops::{Chunk, Relation};

use super::unit::Builder;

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

impl Builder<'_, '_> {
    pub fn instruction(&mut self, word: usize, inst: Inst) {
        let Inst { op, rd, rs1, rs2, .. } = inst;
        match op {
            _ if inst == Inst::NOP => {}
            Op::Alu(alu) | Op::AluImm(alu) => self.integer(word, inst, alu),
            Op::Load(chunk) | Op::Store(chunk) => self.access(word, inst, chunk),
            Op::ToInteger => {
                let value = self.float(rs1, I32);
                self.set(rd, value);
            }
            Op::Compare(outcomes, format) => {
                let (x, y, mut flag) = (
                    self.float(rs1, host_type(format)),
                    self.float(rs2, host_type(format)),
                    self.ir.ins().iconst(I8, 0),
                );
                let tests = [
                    (outcome::UNORDERED, FloatCC::Unordered),
                    (outcome::EQUAL, FloatCC::Equal),
                    (outcome::LESS, FloatCC::LessThan),
                    (outcome::GREATER, FloatCC::GreaterThan),
                ];
                for (_, test) in tests.into_iter().filter(|test| outcomes & test.0 != 0) {
                    let holds = self.ir.ins().fcmp(test, x, y);
                    flag = self.ir.ins().bor(flag, holds);
                }
                let flag = self.ir.ins().uextend(I32, flag);
                self.set_flag(flag);
            }
            _ => {
                let result = self.float_result(word, inst);
                self.set_float(rd, result);
            }
        }
    }

    fn zeros(&self, register: u8, value: Value) -> u32 {
        self.constant(value).map_or(self.known.zeros[usize::from(register)], u32::trailing_zeros)
    }

    fn integer(&mut self, word: usize, inst: Inst, alu: Alu) {
        let y = if inst.op == Op::Alu(alu) { self.get(inst.rs2) } else { self.word(inst.imm as u32) };
        let x = self.get(inst.rs1);
        let folded = self.constant(x).zip(self.constant(y)).and_then(|(x, y)| alu.evaluate(x, y));
        let zeros = match (alu, self.zeros(inst.rs1, x), self.zeros(inst.rs2, y)) {
            (Alu::Add | Alu::Sub | Alu::Or, x, y) => x.min(y),
            (Alu::And, x, y) => x.max(y),
            (Alu::Shl, x, _) => x.max(self.constant(y).map_or(0, |count| count % 32)),
            _ => 0,
        };
        let result = match folded {
            Some(constant) => self.word(constant),
            None if alu == Alu::Add && self.constant(y) == Some(0) => x,
            None => self.alu(word, inst, alu, [x, y]),
        };
        self.set(inst.rd, result);
        self.known.zeros[usize::from(inst.rd)] = zeros;
        if let Alu::Set(relation) = alu {
            self.known.comparisons[usize::from(inst.rd)] = Some((condition(relation), x, y));
        }
    }

    fn alu(&mut self, word: usize, inst: Inst, alu: Alu, [x, y]: [Value; 2]) -> Value {
        match alu {
            Alu::Add => self.ir.ins().iadd(x, y),
            Alu::Sub => self.ir.ins().isub(x, y),
            Alu::AddChecked | Alu::SubChecked => {
                let ins = self.ir.ins();
                let (result, overflows) =
                    if alu == Alu::AddChecked { ins.sadd_overflow(x, y) } else { ins.ssub_overflow(x, y) };
                self.fault_if(overflows, word, inst);
                result
            }
            Alu::And => self.ir.ins().band(x, y),
            Alu::Or => self.ir.ins().bor(x, y),
            Alu::Xor => self.ir.ins().bxor(x, y),
            Alu::Shl => self.ir.ins().ishl(x, y),
            Alu::Shr => self.ir.ins().sshr(x, y),
            Alu::ShrU => self.ir.ins().ushr(x, y),
            Alu::High => {
                let half = self.word(16);
                self.ir.ins().ishl(y, half)
            }
            Alu::Set(relation) => {
                let holds = self.ir.ins().icmp(condition(relation), x, y);
                self.ir.ins().uextend(I32, holds)
            }
            Alu::Constant(truth) => self.word(truth.into()),
        }
    }

    fn float_result(&mut self, word: usize, inst: Inst) -> Value {
        let Inst { op, rs1, rs2, .. } = inst;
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
            let is_zero = self.compare(IntCC::Equal, y, 0);
            self.fault_if(is_zero, word, inst);
        }
        if is_integer && op == Op::Fpu(Fpu::Div, format) {
            // The host would trap on the least number divided by -1.
            let (negates, one, negated) =
                (self.compare(IntCC::Equal, y, u32::MAX), self.word(1), self.ir.ins().ineg(x));
            let (x, y) = (self.ir.ins().select(negates, negated, x), self.ir.ins().select(negates, one, y));
            return self.ir.ins().sdiv(x, y);
        }
        let ins = self.ir.ins();
        match op {
            Op::Fpu(Fpu::Add, _) => ins.fadd(x, y),
            Op::Fpu(Fpu::Sub, _) => ins.fsub(x, y),
            Op::Fpu(Fpu::Mul | Fpu::MulU, _) if is_integer => ins.imul(x, y),
            Op::Fpu(Fpu::Mul | Fpu::MulU, _) => ins.fmul(x, y),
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
        let (host, offset) = self.reach(word, inst, chunk.size());
        let (ty, flags) = ([I8, I16, I32, I64][chunk.size().ilog2() as usize], MemFlagsData::new());
        let swaps = ty != I8 && self.environment.core.machine.byte_order() == ByteOrder::Big;
        let is_float = chunk.ty().is_float();
        if inst.op == Op::Store(chunk) {
            let value = if is_float { self.float(inst.rs2, ty) } else { self.get(inst.rs2) };
            let value = if ty.bytes() < 4 { self.ir.ins().ireduce(ty, value) } else { value };
            let value = if swaps { self.ir.ins().bswap(value) } else { value };
            self.mark(word);
            self.ir.ins().store(flags, value, host, offset);
            return;
        }
        // The load may be merged into what uses it. That has the same mark, since it comes before the next access.
        self.mark(word);
        let value = self.ir.ins().load(ty, flags, host, offset);
        let value = if swaps { self.ir.ins().bswap(value) } else { value };
        let value = match chunk {
            _ if is_float => return self.set_float(inst.rd, value),
            Chunk::I8 | Chunk::I16 => self.ir.ins().sextend(I32, value),
            Chunk::U8 | Chunk::U16 => self.ir.ins().uextend(I32, value),
            _ => value,
        };
        self.set(inst.rd, value);
    }

    /// The host address and the offset of an access, after a check of its alignment. The host's own protection
    /// refuses what is not mapped.
    fn reach(&mut self, word: usize, inst: Inst, size: u32) -> (Value, i32) {
        let (register, displacement) = (self.get(inst.rs1), self.word(inst.imm as u32));
        let is_even = (inst.imm as u32).is_multiple_of(size);
        if !is_even || self.zeros(inst.rs1, register) < size.ilog2() {
            let address = if is_even { register } else { self.ir.ins().iadd(register, displacement) };
            let mask = self.word(size - 1);
            let misaligned = self.ir.ins().band(address, mask);
            self.fault_if(misaligned, word, inst);
            self.known.zeros[usize::from(inst.rs1)] = if is_even { size.ilog2() } else { 0 };
        }
        let (address, offset) = if self.environment.addresses_wrap {
            let address = self.ir.ins().iadd(register, displacement);
            (self.ir.ins().uextend(I64, address), 0)
        } else {
            let wide = &mut self.known.wide[usize::from(inst.rs1)];
            (*wide.get_or_insert_with(|| self.ir.ins().uextend(I64, register)), inst.imm)
        };
        let base = self.base();
        (self.ir.ins().iadd(base, address), offset)
    }
}
