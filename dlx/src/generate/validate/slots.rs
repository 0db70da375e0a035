//! Filled delay slots against the unfilled code.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::paths::Paths;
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

/// The only changes are jumps that go one instruction further, with that instruction in their slot. Where a branch
/// is not taken, the instruction goes unnoticed.
pub fn copied_slots(before: &Code, after: &Code) -> Result<(), String> {
    let (old, new) = (Paths::new(before), Paths::new(after));
    let mut is_sound = old.words.len() == new.words.len() && after.label_offsets().starts_with(&before.label_offsets());
    let mut changed = (0..old.words.len().min(new.words.len())).filter(|&at| old.words[at] != new.words[at]);
    while let Some(at) = changed.next() {
        is_sound &= match (&old.words[at..], &new.words[at..]) {
            (
                &[Line::Inst(jump, Some(Reference::Label(from))), Line::Inst(Inst::NOP, None), ..],
                &[Line::Inst(same, Some(Reference::Label(to))), slot @ Line::Inst(copy, _), ..],
            ) => {
                jump == same
                    && changed.next() == Some(at + 1)
                    && new.at(to) == old.at(from) + 1
                    && old.words.get(old.at(from)) == Some(&slot)
                    && !copy.op.is_delayed()
                    && copy.op != Op::Trap
                    && (jump.op == Op::Jump { link: false } || old.ignore(copy, at + 2))
            }
            _ => false,
        };
    }
    if is_sound { Ok(()) } else { Err("a delay slot does not hold the instruction that its jump now skips".into()) }
}

/// Each instruction that was lifted into a branch's slot goes unnoticed at the target, and has the same effect just
/// after the slot as where it came from.
pub fn lifted_slots(before: &Code, after: &Code) -> Result<(), String> {
    let old = Paths::new(before);
    let is_jump = |line: &Line| matches!(line, Line::Inst(inst, _) if inst.op.is_delayed());
    let mut old_slots = old.words.windows(2).filter(|pair| is_jump(&pair[0])).map(|pair| pair[1]);
    let (mut lines, mut jump, mut is_sound) = (Vec::new(), None, true);
    for &line in &after.lines {
        if let Line::Inst(inst, _) = line {
            if let Some(Line::Inst(_, target)) = jump
                && old_slots.next() != Some(line)
            {
                is_sound &= matches!(target, Some(Reference::Label(target)) if old.ignore(inst, old.at(target)));
                lines.push(Line::Inst(Inst::NOP, None));
            }
            jump = Some(line).filter(is_jump);
        }
        lines.push(line);
    }
    if !is_sound {
        return Err("an instruction in a branch's delay slot disturbs its target".into());
    }
    moved_slots(before, &Code { lines, label_count: after.label_count })
}
