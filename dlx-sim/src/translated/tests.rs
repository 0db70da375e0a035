//! The translator against the plain interpreter, on random instruction sequences.

use fastrand::Rng;
use tandem_dlx::image::{Image, Symbol};
use tandem_dlx::isa::Op;
use tandem_dlx::{Core, Machine};
use tandem_midend::address_map::{AddressMap, InitialMemory, MemoryOptions, PAGE};
use tandem_runtime::{CallTable, Fault, Reply, Request, Runtime, Settings, Stop};

use crate::Simulator;
use crate::cpu::DISCARD;
use crate::random_code::{made_nan, set_registers, words};

const STEPS: usize = 2000;

/// Two units of random code without traps.
fn image(machine: Machine, seed: u64) -> Image {
    let random = &mut Rng::with_seed(seed);
    let data_base = if random.bool() { PAGE } else { 64 * PAGE };
    let options = MemoryOptions { data_base, memory_size: 128 * PAGE, stack_size: PAGE };
    let map = AddressMap::new(options, machine.byte_order(), PAGE, PAGE).unwrap();
    let memory = InitialMemory { map, constants: Vec::new(), variables: (0..64).map(|_| random.u8(..)).collect() };
    let mut code = words(machine, random);
    let ends_run = |word| matches!(machine.decode(word).unwrap().op, Op::Trap | Op::ReturnFromException);
    code.retain(|&word| !ends_run(word));
    let functions = vec![Symbol { name: "second".into(), address: 4 * random.u32(0..64), size: 0 }];
    let core = Core { machine, no_delay_slot: seed.is_multiple_of(4), ..Core::default() };
    let (externals, globals, files, lines) = Default::default();
    Image {
        format_version: tandem_dlx::elf::FORMAT_VERSION,
        core,
        data_model: Default::default(),
        code,
        memory,
        externals,
        functions,
        globals,
        files,
        lines,
    }
}

#[test]
fn translated_code_ends_as_the_plain_interpreter_does() {
    let (calls, mut world) = (CallTable::default(), |_: &Request<'_>, _: &mut Reply| Ok(()));
    let runtime = &mut Runtime::new(&calls, &mut world, Settings::default());
    let (mut whole_states, mut bad_accesses, mut misaligned) = (0, 0, 0);
    for (machine, seed) in Machine::ALL.into_iter().flat_map(|machine| (0..1500).map(move |seed| (machine, seed))) {
        let image = image(machine, seed);
        let base = image.memory.map.variables.start;
        let [mut fast, mut plain] = [(); 2].map(|()| Simulator::new(&image).unwrap());
        set_registers(&mut plain.cpu, base, &mut Rng::with_seed(seed));
        fast.cpu = plain.cpu.clone();

        let ended = (0..STEPS).try_for_each(|_| {
            let inst = plain.code.get(plain.cpu.dpc as usize / 4).copied().flatten();
            plain.step(runtime).map_err(Some)?;
            if inst.is_some_and(|inst| made_nan(&plain.cpu, inst)) { Err(None) } else { Ok(()) }
        });
        let Err(Some(expected)) = ended else { continue };
        let stop = super::run(&mut fast, runtime, true).unwrap();
        assert_eq!((&stop, fast.cpu.dpc), (&expected, plain.cpu.dpc), "seed {seed} on {machine:?}");
        assert_eq!(fast.bus.memory.slice(base, 4096), plain.bus.memory.slice(base, 4096), "seed {seed} on {machine:?}");
        match stop {
            Stop::Fault(Fault::BadIndirectCall { .. }) => {
                fast.cpu.cells[usize::from(DISCARD)] = 0;
                assert_eq!(fast.cpu, plain.cpu, "seed {seed} on {machine:?}");
                whole_states += 1;
            }
            Stop::Fault(Fault::BadAccess { .. }) => bad_accesses += 1,
            Stop::Fault(Fault::Misaligned { .. }) => misaligned += 1,
            _ => {}
        }
    }
    assert!(
        whole_states > 500 && bad_accesses > 100 && misaligned > 10,
        "{whole_states}, {bad_accesses}, {misaligned}"
    );
}
