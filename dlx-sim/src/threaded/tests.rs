//! The fast interpreter against the plain one, on random instruction sequences.

use fastrand::Rng;
use tandem_dlx::isa::Inst;
use tandem_dlx::{Core, Machine};
use tandem_midend::address_map::{AddressMap, InitialMemory, MemoryOptions, PAGE};

use super::Threaded;
use crate::bus::Bus;
use crate::cpu::{Cpu, DISCARD};
use crate::random_code::{made_nan, set_registers, words};

const STEPS: u64 = 400;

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
        let [mut fast_bus, mut plain_bus] = [(); 2].map(|()| Bus::new(&memory, 0).unwrap());
        for seed in 0..4000 {
            let mut random = Rng::with_seed(seed);
            let code: Vec<_> = words(machine, &mut random).into_iter().map(|word| machine.decode(word)).collect();
            let core = Core { machine, no_delay_slot: seed % 4 == 0, ..Core::default() };
            let mut fast = Cpu::new(core);
            set_registers(&mut fast, base, &mut random);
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
