//! Each validator accepts sound work, and catches a fault that is planted in it.

use cranelift_entity::PrimaryMap;
use tandem_midend::address_map::{AddressMap, ByteOrder, InitialMemory, MemoryOptions};
use tandem_midend::cminor::{self, FuncId, Global, Program};
use tandem_midend::ops::Chunk;

use crate::core::Core;
use crate::generate::allocate::allocate;
use crate::generate::lines::{Code, Line, Reference};
use crate::generate::rtl::{Callee, Function, Item, Label, PHYSICAL, Reg, RegSet, ZERO};
use crate::generate::slots::fill_from_before;
use crate::generate::speculate::{fill_from_after, fill_from_any_target, fill_from_likely_target};
use crate::isa::{Alu, Class, Inst, Op};

const ADD: Op = Op::AluImm(Alu::Add);

#[test]
fn two_live_values_in_one_home_are_caught() {
    let [kept, count, step] = [0, 1, 2].map(|index| Reg(PHYSICAL + index));
    let add = |to, from| Item::Inst(Inst::new(ADD, to, from, ZERO, 1));
    // `kept` is needed after `step` is written only because the loop goes round again.
    let items = vec![
        Item::Place(Default::default()),
        add(kept, ZERO),
        Item::Label(Label(0)),
        add(count, kept),
        Item::Call { callee: Callee::Trap(16), arguments: RegSet::default(), changes: RegSet::caller_saved() },
        add(step, count),
        Item::Branch(Inst::new(Op::Branch(true), ZERO, step, ZERO, 0), Label(0)),
        Item::Return(RegSet::default()),
    ];
    let classes =
        (0..PHYSICAL + 3).map(|reg| if (32..64).contains(&reg) { Class::Double } else { Class::Integer }).collect();
    let mut function = Function {
        items,
        classes,
        variables: Vec::new(),
        label_count: 1,
        outgoing_end: 0,
        returns_aggregate: false,
        has_volatile: false,
    };
    assert_eq!(
        {
            let sound = allocate(&mut function);
            super::homes(&function, &sound)
        },
        Ok(())
    );
    for (planted, other) in [(step, kept), (count, Reg(3))] {
        let mut allocation = allocate(&mut function);
        allocation.homes[planted.index()] = allocation.homes[other.index()];
        assert!(super::homes(&function, &allocation).is_err(), "{planted:?}");
    }
}

fn plain(rd: u8, rs1: u8) -> Line {
    Line::Inst(Inst::new(ADD, rd, rs1, 0, 1), None)
}

fn jump(op: Op, rs1: u8) -> Line {
    Line::Inst(Inst::new(op, 0, rs1, 0, 0), Some(Reference::Label(Label(0))))
}

fn code(lines: &[Line]) -> Code {
    Code { lines: [&[Line::Label(Label(0))], lines].concat(), label_count: 1 }
}

#[test]
fn a_wrong_move_into_a_slot_is_caught() {
    let (branch, nop, trap) =
        (jump(Op::Branch(true), 2), Line::Inst(Inst::NOP, None), Line::Inst(Inst::new(Op::Trap, 0, 0, 0, 33), None));
    let before = code(&[plain(1, 1), plain(2, 2), branch, nop]);
    assert_eq!(fill_from_before(&before).lines, code(&[plain(2, 2), branch, plain(1, 1)]).lines);
    assert_eq!(super::moved_slots(&before, &fill_from_before(&before)), Ok(()));
    assert!(super::moved_slots(&before, &code(&[plain(1, 1), branch, plain(2, 2)])).is_err());

    let with_event = code(&[plain(1, 1), trap, branch, nop]);
    assert_eq!(fill_from_before(&with_event).lines, with_event.lines);
    assert!(super::moved_slots(&with_event, &code(&[trap, branch, plain(1, 1)])).is_err());
}

#[test]
fn a_wrong_copy_into_a_slot_is_caught() {
    let before = code(&[plain(1, 1), plain(2, 2), jump(Op::Jump { link: false }, 0), Line::Inst(Inst::NOP, None)]);
    let mut after = fill_from_any_target(&before);
    assert_eq!((after.lines.last(), super::copied_slots(&before, &after)), (Some(&plain(1, 1)), Ok(())));
    *after.lines.last_mut().unwrap() = plain(2, 2);
    assert!(super::copied_slots(&before, &after).is_err());
}

#[test]
fn a_slot_that_disturbs_the_other_way_is_caught() {
    let (branch, nop) = (jump(Op::Branch(true), 2), Line::Inst(Inst::NOP, None));
    let before = code(&[plain(2, 1), branch, nop, plain(1, 1), plain(3, 2)]);
    let lifted = fill_from_after(&before);
    assert_eq!(lifted.lines, code(&[plain(2, 1), branch, plain(3, 2), plain(1, 1)]).lines);
    assert_eq!(super::lifted_slots(&before, &lifted), Ok(()));
    assert!(super::lifted_slots(&before, &code(&[plain(2, 1), branch, plain(1, 1), plain(3, 2)])).is_err());

    // The copy of the loop's first instruction changes r2, which only `before` reads after the loop.
    let unread = code(&[plain(2, 1), branch, nop, plain(1, 1), plain(3, 3)]);
    let mut copied = fill_from_likely_target(&unread);
    assert_eq!((copied.lines[4], super::copied_slots(&unread, &copied)), (plain(2, 1), Ok(())));
    assert_eq!(fill_from_likely_target(&before).lines, before.lines);
    *copied.lines.last_mut().unwrap() = plain(3, 2);
    assert!(super::copied_slots(&before, &copied).is_err());
}

#[test]
fn a_wrong_word_is_caught() {
    let (core, inst) = (Core::default(), Inst::new(ADD, 1, 2, 0, -5));
    let word = core.machine.encode(inst).unwrap();
    assert_eq!(super::encoding(core, inst, word), Ok(word));
    assert!((0..32).all(|bit| super::encoding(core, inst, word ^ 1 << bit).is_err()));
}

#[test]
fn a_misaligned_frame_or_global_is_caught() {
    let function = cminor::Function::default();
    let access = |offset| code(&[Line::Inst(Inst::new(Op::Load(Chunk::F64), 0, 30, 0, offset), None)]);
    assert_eq!(super::frame(&function, 24, &access(16)), Ok(()));
    assert!(super::frame(&function, 24, &access(12)).is_err() && super::frame(&function, 20, &access(16)).is_err());

    let map = AddressMap::new(MemoryOptions::default(), ByteOrder::Little, 0, 16).unwrap();
    let with_global_at = |offset| Program {
        functions: PrimaryMap::new(),
        externals: PrimaryMap::new(),
        data_model: Default::default(),
        globals: vec![Global {
            name: "g".into(),
            address: map.variables.start + offset,
            size: 8,
            align: 8,
            pointed_to: false,
        }]
        .into(),
        jump_table: Vec::new(),
        running_stack: None,
        entry: FuncId::from_u32(0),
        memory: InitialMemory { map: map.clone(), constants: Vec::new(), variables: Vec::new() },
        sources: Default::default(),
    };
    assert_eq!(super::data(&with_global_at(8)), Ok(()));
    assert!(super::data(&with_global_at(4)).is_err());
}
