//! The fast interpreter against the plain one, on random instruction sequences.

use fastrand::Rng;
use tandem_dlx::isa::{Alu, Class, Format, Inst, Op};
use tandem_dlx::{Core, Machine};
use tandem_midend::address_map::{AddressMap, InitialMemory, MemoryOptions, PAGE};

use super::Threaded;
use crate::bus::Bus;
use crate::cpu::{Cpu, DISCARD};

const LENGTH: i32 = 48;
const STEPS: u64 = 400;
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

/// Whether the instruction left a NaN, whose payload the two interpreters need not agree on.
fn made_nan(cpu: &Cpu, inst: Inst) -> bool {
    let (Op::Fpu(_, format) | Op::Convert(_, format)) = inst.op else { return false };
    format != Format::Integer && format.ty().float(cpu.float(inst.rd, format)).is_nan()
}

/// An exception skips its instruction, and a wild jump starts again, so that a run goes on.
fn step(code: &[Option<Inst>], cpu: &mut Cpu, bus: &mut Bus) -> bool {
    let Some(&Some(inst)) = code.get(cpu.dpc as usize / 4).filter(|_| cpu.dpc.is_multiple_of(4)) else {
        (cpu.dpc, cpu.pc) = (0, 4);
        return false;
    };
    cpu.step(inst, bus).unwrap_or_else(|_| cpu.advance());
    made_nan(cpu, inst)
}

#[test]
fn both_interpreters_reach_the_same_state() {
    let (mut compared, mut in_handlers) = (0, 0);
    for machine in Machine::ALL {
        let options = MemoryOptions { data_base: PAGE, memory_size: 16 * PAGE, stack_size: PAGE };
        let map = AddressMap::new(options, machine.byte_order(), PAGE, PAGE).unwrap();
        let (base, memory) = (map.variables.start, InitialMemory { map, constants: Vec::new(), variables: Vec::new() });
        let [mut fast_bus, mut plain_bus] = [(); 2].map(|()| Bus::new(&memory).unwrap());
        for seed in 0..4000 {
            let mut random = Rng::with_seed(seed);
            let code: Vec<_> = (0..LENGTH)
                .map(|_| machine.decode(machine.encode(random_inst(machine, &mut random)).unwrap()))
                .collect();
            let core = Core { machine, no_delay_slot: seed % 4 == 0, ..Core::default() };
            let mut fast = Cpu::new(core);
            (1..4).for_each(|register| fast.set_integer(register, random.u32(..) >> random.u32(..32)));
            (0..3).for_each(|pair| fast.set_float(2 * pair, Format::Double, (random.f64() * 1e3).to_bits()));
            fast.set_integer(BASE, base);
            let mut plain = fast.clone();
            [&mut fast_bus, &mut plain_bus].into_iter().for_each(|bus| bus.memory.slice_mut(base, 64).unwrap().fill(1));

            let (threaded, mut executed) = (Threaded::new(&code, core), 0);
            while executed < STEPS {
                let burst = threaded.run(&mut fast, &mut fast_bus, random.u32(1..50));
                step(&code, &mut fast, &mut fast_bus);
                (executed, in_handlers) = (executed + burst + 1, in_handlers + burst);
            }
            if (0..executed).any(|_| step(&code, &mut plain, &mut plain_bus)) {
                continue;
            }
            fast.cells[usize::from(DISCARD)] = 0;
            assert_eq!(fast, plain, "seed {seed} on {machine:?}");
            assert_eq!(fast_bus.memory.slice(base, 64), plain_bus.memory.slice(base, 64), "seed {seed} on {machine:?}");
            compared += 1;
        }
    }
    assert!(
        compared > 6000 && in_handlers > 4000 * STEPS,
        "only {compared} runs and {in_handlers} instructions were compared"
    );
}
