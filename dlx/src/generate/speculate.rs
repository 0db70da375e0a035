//! Fills the delay slots that nothing from before their jump can: with an instruction from where the jump leads. A
//! branch runs its slot on both ways, so there the instruction must be harmless and its result unused on the other.

use super::lines::{Code, Line, Reference};
use super::rtl::Label;
use super::slots::{Resources, has_empty_slot, is_plain, resources};
use crate::abi::{self, LINK, STACK};
use crate::isa::{Inst, Op};

/// How many instructions after a branch are looked at.
const WINDOW: usize = 5;

/// Finding what is needed takes a round for each level of loops. Past so many, everything counts as needed.
const MAX_ROUNDS: usize = 64;

fn set_of(registers: impl IntoIterator<Item = u8>) -> Resources {
    registers.into_iter().fold(0, |set, reg| set | 1 << reg)
}

/// Whether all that it does is to write an integer register. The frame can always be read.
fn is_harmless(inst: Inst) -> bool {
    match inst.op {
        Op::Alu(_) | Op::AluImm(_) => (1..abi::DATA_STACK).contains(&inst.rd),
        Op::Load(chunk) => inst.rs1 == STACK && inst.rd != LINK && !chunk.ty().is_float(),
        _ => false,
    }
}

fn label_indices(code: &Code) -> Vec<usize> {
    let mut indices = vec![0; code.label_count as usize];
    for (index, line) in code.lines.iter().enumerate() {
        if let Line::Label(label) = line {
            indices[label.0 as usize] = index;
        }
    }
    indices
}

/// The integer registers that are needed before each line, and after the last.
fn needed(code: &Code, labels: &[usize]) -> Vec<Resources> {
    let (arguments, kept) = (set_of(abi::ARGUMENTS), set_of(abi::CALLEE_SAVED));
    let mut needed = vec![0; code.lines.len() + 1];
    let before = |inst: Inst, after: Resources| {
        let (reads, writes) = resources(inst);
        after & !writes | reads
    };
    for _ in 0..MAX_ROUNDS {
        // `table` is what the jumps need that follow without a gap, which a jump through a register chooses from.
        let (mut changed, mut slot, mut table) = (false, (Inst::NOP, 0), 0);
        for (index, line) in code.lines.iter().enumerate().rev() {
            let after = needed[index + 1];
            let here = match *line {
                Line::Inst(inst, reference) if inst.op.is_delayed() => {
                    let target = match reference {
                        Some(Reference::Label(label)) => needed[labels[label.0 as usize]],
                        _ => Resources::MAX,
                    };
                    let onwards = match inst.op {
                        Op::Jump { link: true } | Op::JumpRegister { link: true } => arguments | slot.1 & kept,
                        Op::JumpRegister { .. } if inst.rs1 == LINK => set_of([1, 2]) | kept,
                        Op::JumpRegister { .. } => table | set_of([1]),
                        Op::Jump { .. } => target,
                        _ => target | slot.1,
                    };
                    let here = before(inst, before(slot.0, onwards));
                    table = if inst.op == (Op::Jump { link: false }) { table | here } else { 0 };
                    here
                }
                Line::Inst(inst, _) => {
                    slot = (inst, after);
                    if inst.op == Op::Trap { after | arguments } else { before(inst, after) }
                }
                Line::Assembly(..) => Resources::MAX,
                _ => after,
            };
            changed |= std::mem::replace(&mut needed[index], here) != here;
        }
        if !changed {
            return needed;
        }
    }
    vec![Resources::MAX; needed.len()]
}

/// The index of the next line that is code.
fn next_code(lines: &[Line], from: usize) -> Option<usize> {
    (from..lines.len()).find(|&at| lines[at].size() > 0)
}

/// Fills the slots of the jumps, and of the branches that are likely to be taken.
pub fn fill_from_likely_target(code: &Code) -> Code {
    fill_from_target(code, true)
}

/// Fills the slots of the other branches too.
pub fn fill_from_any_target(code: &Code) -> Code {
    fill_from_target(code, false)
}

/// Gives a slot a copy of the target's first instruction, and sends its jump to the second: the C0 paper's rule for
/// loops. With `only_likely`, a branch takes part only if it goes backwards, or over a jump or a trap.
fn fill_from_target(code: &Code, only_likely: bool) -> Code {
    let (old, labels) = (&code.lines, label_indices(code));
    let needed = needed(code, &labels);
    let (mut label_count, mut seconds, mut firsts) = (code.label_count, vec![None; old.len()], vec![None; old.len()]);
    for index in (0..old.len()).filter(|&index| has_empty_slot(old, index)) {
        let Line::Inst(jump, Some(Reference::Label(target))) = old[index] else { continue };
        let Some(first) = next_code(old, labels[target.0 as usize]) else { continue };
        let Line::Inst(inst, _) = old[first] else { continue };
        let fits = if jump.op == (Op::Jump { link: false }) {
            is_plain(inst)
        } else {
            let leaves =
                |at: usize| matches!(old[at], Line::Inst(Inst { op: Op::Trap | Op::Jump { link: false }, .. }, _));
            (!only_likely || first < index || next_code(old, index + 2).is_some_and(leaves))
                && is_harmless(inst)
                && needed[index + 2] & 1 << inst.rd == 0
        };
        if fits {
            firsts[index] = Some(first);
            seconds[first].get_or_insert_with(|| {
                label_count += 1;
                Label(label_count - 1)
            });
        }
    }
    let place = |index: usize| old[..index].iter().rfind(|line| matches!(line, Line::Place(_))).copied();
    let (mut lines, mut rest) = (Vec::with_capacity(old.len()), old.iter().copied().enumerate());
    while let Some((index, line)) = rest.next() {
        if let (Line::Inst(jump, _), Some(first)) = (line, firsts[index]) {
            // An instruction that can fault takes its source line along.
            let can_fault = matches!(old[first], Line::Inst(Inst { op: Op::Load(_) | Op::Store(_), .. }, _));
            let [there, here] = [first, index].map(|at| can_fault.then(|| place(at)).flatten());
            lines.push(Line::Inst(jump, seconds[first].map(Reference::Label)));
            lines.extend(there.into_iter().chain([old[first]]).chain(here));
            rest.next();
        } else {
            lines.extend([line].into_iter().chain(seconds[index].map(Line::Label)));
        }
    }
    Code { lines, label_count }
}

/// The index of an instruction that can move to the start of `lines`, and writes nothing that is `needed`.
fn liftable(lines: &[Line], needed: Resources) -> Option<usize> {
    let (mut reads, mut writes) = (needed & Resources::from(u32::MAX), 0);
    let code = lines.iter().enumerate().filter(|(_, line)| !matches!(line, Line::Place(_) | Line::Statement(_)));
    for (index, line) in code.take(WINDOW) {
        let &Line::Inst(inst, _) = line else { return None };
        if !is_plain(inst) {
            return None;
        }
        let (own_reads, own_writes) = resources(inst);
        if is_harmless(inst) && own_writes & (reads | writes) == 0 && own_reads & writes == 0 {
            return Some(index);
        }
        (reads, writes) = (reads | own_reads, writes | own_writes);
    }
    None
}

/// Moves an instruction from after each branch into its slot, where one can move.
pub fn fill_from_after(code: &Code) -> Code {
    let labels = label_indices(code);
    let needed = needed(code, &labels);
    let mut lines: Vec<Option<Line>> = code.lines.iter().copied().map(Some).collect();
    for index in (0..lines.len()).filter(|&index| has_empty_slot(&code.lines, index)) {
        if let Line::Inst(Inst { op: Op::Branch(_) | Op::BranchFlag(_), .. }, Some(Reference::Label(target))) =
            code.lines[index]
            && let Some(found) = liftable(&code.lines[index + 2..], needed[labels[target.0 as usize]])
        {
            lines[index + 1] = lines[index + 2 + found].take();
        }
    }
    Code { lines: lines.into_iter().flatten().collect(), label_count: code.label_count }
}
