//! Random instruction sequences, on which the fast engines are tested against the plain interpreter.

use fastrand::Rng;
use tandem_dlx::Machine;
use tandem_dlx::isa::{Alu, Class, Format, Inst, Op};

use crate::cpu::Cpu;

const LENGTH: i32 = 48;
/// Points into writable memory, and is never written.
const BASE: u8 = 7;

fn random_inst(machine: Machine, random: &mut Rng) -> Inst {
    let is_usual = |op| {
        matches!(op, Op::Branch(_) | Op::AluImm(Alu::Add | Alu::Shl) | Op::Alu(Alu::Add | Alu::Set(_)) | Op::Load(_))
    };
    let choices = random.usize(1..4);
    let rows: Vec<_> = (0..choices).map(|_| random.choice(machine.rows()).unwrap()).collect();
    let row = machine.row(rows.iter().find(|row| is_usual(row.op)).unwrap_or(&rows[0]).op).unwrap();
    let [rd, mut rs1, rs2] = row.op.operands().map(|class| match class {
        Some(Class::Double) => random.u8(0..3) * 2,
        Some(_) => random.choice([0, 1, 2, 3, 31]).unwrap(),
        None => 0,
    });
    let imm = match row.op {
        Op::Jump { .. } | Op::Branch(_) | Op::BranchFlag(_) => 4 * random.i32(-4..8),
        Op::Load(chunk) | Op::Store(chunk) if random.u8(..16) > 0 => {
            rs1 = BASE;
            chunk.size() as i32 * random.i32(0..8)
        }
        _ if random.bool() => (4 * random.i32(0..LENGTH)).min(*row.immediates().end()),
        _ => random.i32(row.immediates()),
    };
    if random.u8(..8) == 0 { Inst::NOP } else { Inst::new(row.op, rd, rs1, rs2, imm) }
}

/// Whether the instruction left a NaN, whose payload two engines need not agree on.
pub fn made_nan(cpu: &Cpu, inst: Inst) -> bool {
    let (Op::Fpu(_, format) | Op::Convert(_, format)) = inst.op else { return false };
    format != Format::Integer && format.ty().float(cpu.float(inst.rd, format)).is_nan()
}

pub fn words(machine: Machine, random: &mut Rng) -> Vec<u32> {
    (0..LENGTH).map(|_| machine.encode(random_inst(machine, random)).unwrap()).collect()
}

pub fn set_registers(cpu: &mut Cpu, base: u32, random: &mut Rng) {
    (1..4).for_each(|register| cpu.set_integer(register, random.u32(..) >> random.u32(..32)));
    (0..3).for_each(|pair| cpu.set_float(2 * pair, Format::Double, (random.f64() * 1e3).to_bits()));
    cpu.set_integer(BASE, base);
}
