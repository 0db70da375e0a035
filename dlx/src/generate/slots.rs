//! Fills delay slots with useful work. Nothing moves across a trap, so events keep their order.

use super::lines::{Code, Line, Reference};
use super::rtl::Label;
use crate::abi::{LINK, STACK};
use crate::isa::{Class, Inst, Op};

/// How many instructions before a jump are looked at.
const WINDOW: usize = 6;

/// Registers as bits 0 to 63, then the condition flag and memory.
type Resources = u128;
const FLAG: Resources = 1 << 64;
const MEMORY: Resources = 1 << 65;

/// What an instruction reads, and what it writes.
fn resources(inst: Inst) -> (Resources, Resources) {
    let [rd, rs1, rs2] = std::array::from_fn(|index| {
        let number = [inst.rd, inst.rs1, inst.rs2][index];
        match inst.op.operands()[index] {
            None => 0,
            Some(Class::Integer) => 1 << number & !1,
            Some(Class::Single) => 1 << (32 + number),
            Some(Class::Double) => 3 << (32 + number),
        }
    });
    let (reads, writes) = match inst.op {
        // A load counts as a write, so that faults keep their order too.
        Op::Load(_) | Op::Store(_) => (MEMORY, MEMORY),
        Op::Compare(..) => (0, FLAG),
        Op::BranchFlag(_) => (FLAG, 0),
        Op::Jump { link: true } | Op::JumpRegister { link: true } => (0, 1 << LINK),
        _ => (0, 0),
    };
    (reads | rs1 | rs2, writes | rd)
}

fn is_plain(inst: Inst) -> bool {
    !inst.op.is_delayed() && inst.op != Op::Trap && inst != Inst::NOP
}

fn has_empty_slot(lines: &[Line], jump: usize) -> bool {
    matches!(lines[jump..], [Line::Inst(inst, _), Line::Inst(Inst::NOP, None), ..] if inst.op.is_delayed())
}

/// The index of an instruction that can move from before the jump at the end of `lines` to after it.
fn movable(lines: &[Line]) -> Option<usize> {
    let (mut reads, mut writes) = (0, 0);
    let mut earlier = lines
        .iter()
        .enumerate()
        .rev()
        .filter(|(_, line)| !matches!(line, Line::Place(_) | Line::Statement(_)))
        .peekable();
    for passed in 0..=WINDOW {
        let (index, &Line::Inst(inst, _)) = earlier.next()? else { return None };
        let is_in_slot = matches!(earlier.peek(), Some((_, Line::Inst(before, _))) if before.op.is_delayed());
        // An unwinder knows a frame by its return address, which therefore is stored first.
        let saves_link = matches!(inst, Inst { op: Op::Store(_), rs1: STACK, rs2: LINK, .. });
        if passed > 0 && (!is_plain(inst) || is_in_slot || saves_link) {
            return None;
        }
        let (own_reads, own_writes) = resources(inst);
        if passed > 0 && own_writes & (reads | writes) == 0 && own_reads & writes == 0 {
            return Some(index);
        }
        (reads, writes) = (reads | own_reads, writes | own_writes);
    }
    None
}

/// Moves an instruction from before each jump into its slot, where one can move.
pub fn fill_from_before(code: &Code) -> Code {
    let mut lines: Vec<Line> = Vec::with_capacity(code.lines.len());
    let mut index = 0;
    while let Some(&line) = code.lines.get(index) {
        lines.push(line);
        if let Some(found) = has_empty_slot(&code.lines, index).then(|| movable(&lines)).flatten() {
            let place = |lines: &[Line]| lines.iter().rfind(|line| matches!(line, Line::Place(_))).copied();
            let (own_place, moved) = (place(&lines[..found]), lines.remove(found));
            let current = place(&lines).filter(|&current| Some(current) != own_place);
            lines.extend(current.and(own_place).into_iter().chain([moved]).chain(current));
            index += 1;
        }
        index += 1;
    }
    Code { lines, label_count: code.label_count }
}

/// The C0 paper's rule for loops, for every plain jump: its slot gets a copy of the target's first instruction, and
/// it goes to the second.
pub fn fill_from_target(code: &Code) -> Code {
    // For each label, the index of its first instruction.
    let (mut firsts, mut next) = (vec![None; code.label_count as usize], None);
    for (index, line) in code.lines.iter().enumerate().rev() {
        match *line {
            Line::Label(label) => firsts[label.0 as usize] = next,
            // One that can fault stays where its source line is.
            Line::Inst(inst, _) => {
                next = (is_plain(inst) && !matches!(inst, Inst { op: Op::Load(_) | Op::Store(_), rs1: ..STACK, .. }))
                    .then_some(index)
            }
            Line::Assembly(..) => next = None,
            Line::Place(_) | Line::Statement(_) => {}
        }
    }
    let (mut lines, mut label_count) = (code.lines.clone(), code.label_count);
    let mut seconds: Vec<Option<Label>> = vec![None; lines.len()];
    for index in (0..lines.len()).filter(|&index| has_empty_slot(&code.lines, index)) {
        if let Line::Inst(jump @ Inst { op: Op::Jump { link: false }, .. }, Some(Reference::Label(target))) =
            lines[index]
            && let Some(first) = firsts[target.0 as usize]
        {
            let second = *seconds[first].get_or_insert_with(|| Label(std::mem::replace(&mut label_count, 0)));
            label_count = label_count.max(second.0 + 1);
            (lines[index], lines[index + 1]) = (Line::Inst(jump, Some(Reference::Label(second))), code.lines[first]);
        }
    }
    let lines =
        lines.into_iter().zip(seconds).flat_map(|(line, second)| [line].into_iter().chain(second.map(Line::Label)));
    Code { lines: lines.collect(), label_count }
}
