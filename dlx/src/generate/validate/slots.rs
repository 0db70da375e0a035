//! Filled delay slots against the unfilled code.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use crate::abi::LINK;
use crate::generate::lines::{Code, Line, Reference};
use crate::isa::{Class, Inst, Op};

const FLAG: u32 = 64;
const MEMORY: u32 = 65;

fn hash(term: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    term.hash(&mut hasher);
    hasher.finish()
}

fn cells(register: u8, class: Option<Class>) -> std::ops::Range<u32> {
    let number = u32::from(register);
    match class {
        None => 0..0,
        Some(Class::Integer) => number..number + 1,
        Some(Class::Single) => 32 + number..33 + number,
        Some(Class::Double) => 32 + number..34 + number,
    }
}

/// Runs code on symbols. Wherever control can come or go, this gives the way it goes and what has become of every
/// register and of memory since the last such place, each as a hash of the term that computes it.
fn behaviour(code: &Code) -> Vec<u64> {
    let (mut state, mut seen, mut jump) = (BTreeMap::<u32, u64>::new(), Vec::new(), None);
    for line in &code.lines {
        let Line::Inst(inst, reference) = *line else {
            if matches!(line, Line::Label(_) | Line::Assembly(..)) {
                seen.push(hash((line, std::mem::take(&mut state), jump)));
            }
            continue;
        };
        let [rd, rs1, rs2] = inst.op.operands();
        let (reads, writes) = match inst.op {
            Op::Load(_) | Op::Store(_) | Op::Trap => (Some(MEMORY), Some(MEMORY)),
            Op::Compare(..) => (None, Some(FLAG)),
            Op::BranchFlag(_) => (Some(FLAG), None),
            Op::Jump { link } | Op::JumpRegister { link } => (None, link.then_some(LINK.into())),
            _ => (None, None),
        };
        let operands = cells(inst.rs1, rs1)
            .chain(cells(inst.rs2, rs2))
            .chain(reads)
            .map(|cell| state.get(&cell).copied().ok_or(cell));
        let term = operands.fold(hash((inst.op, inst.imm, reference)), |term, operand| hash((term, operand)));
        state.extend(
            cells(inst.rd, rd).chain(writes).filter(|&cell| cell != 0).map(|cell| (cell, hash((term, cell % 2)))),
        );
        let leaves = jump.take().or((inst.op == Op::Trap).then_some(term));
        seen.extend(leaves.map(|way| hash((way, std::mem::take(&mut state)))));
        jump = inst.op.is_delayed().then_some(term);
    }
    seen.push(hash((state, jump)));
    seen
}

/// Instructions that were moved into slots left every path's effect as it was.
pub fn moved_slots(before: &Code, after: &Code) -> Result<(), String> {
    if behaviour(before) == behaviour(after) {
        Ok(())
    } else {
        Err("moving an instruction into a delay slot changed the code's effect".into())
    }
}

/// The only changes are jumps that go one instruction further, with that instruction in their slot.
pub fn copied_slots(before: &Code, after: &Code) -> Result<(), String> {
    let instructions = |code: &Code| -> Vec<(Inst, Option<Reference>)> {
        code.lines
            .iter()
            .filter_map(|line| if let Line::Inst(inst, reference) = *line { Some((inst, reference)) } else { None })
            .collect()
    };
    let (old, new, old_labels, new_labels) =
        (instructions(before), instructions(after), before.label_offsets(), after.label_offsets());
    let by_offset: BTreeMap<u32, Line> = before.with_offsets().filter(|(_, line)| line.size() > 0).collect();
    let mut is_sound = old.len() == new.len() && new_labels.starts_with(&old_labels);
    let mut changed = (0..old.len().min(new.len())).filter(|&index| old[index] != new[index]);
    while let Some(index) = changed.next() {
        let ((jump, Some(Reference::Label(from))), (same, Some(Reference::Label(to)))) = (old[index], new[index])
        else {
            is_sound = false;
            break;
        };
        let (target, slot) =
            (old_labels[from.0 as usize], changed.next().filter(|&slot| slot == index + 1 && old[slot].0 == Inst::NOP));
        is_sound &= (jump, jump.op) == (same, Op::Jump { link: false })
            && new_labels[to.0 as usize] == target + 4
            && slot.map(|slot| new[slot]).is_some_and(|(copy, reference)| {
                by_offset.get(&target) == Some(&Line::Inst(copy, reference))
                    && !copy.op.is_delayed()
                    && copy.op != Op::Trap
            });
    }
    if is_sound { Ok(()) } else { Err("a delay slot does not hold the instruction that its jump now skips".into()) }
}
