//! Fills delay slots from before their jumps. Nothing moves across a trap, so events keep their order.

use super::lines::{Code, Line};
use crate::abi::{LINK, STACK};
use crate::isa::{Class, Inst, Op};

/// How many instructions before a jump are looked at.
const WINDOW: usize = 6;

/// Registers as bits 0 to 63, then the condition flag and memory.
pub type Resources = u128;
const FLAG: Resources = 1 << 64;
const MEMORY: Resources = 1 << 65;

/// What an instruction reads, and what it writes.
pub fn resources(inst: Inst) -> (Resources, Resources) {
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

pub fn is_plain(inst: Inst) -> bool {
    !inst.op.is_delayed() && inst.op != Op::Trap && inst != Inst::NOP
}

pub fn has_empty_slot(lines: &[Line], jump: usize) -> bool {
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
