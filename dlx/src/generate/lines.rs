//! One function's machine instructions before they have addresses.

use tandem_midend::cminor::FuncId;
use tandem_midend::sources::Loc;

use super::rtl::Label;
use super::tidy::opposite;
use crate::isa::{Inst, Op};

/// What an immediate stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reference {
    /// The distance from the delay slot to a label.
    Label(Label),
    Function(FuncId),
    /// The two parts of a label's address.
    High(Label),
    Low(Label),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Line {
    Place(Loc),
    Label(Label),
    Inst(Inst, Option<Reference>),
}

pub struct Code {
    pub lines: Vec<Line>,
    pub label_count: u32,
}

impl Code {
    /// Each line with its offset in bytes.
    pub fn with_offsets(&self) -> impl Iterator<Item = (u32, Line)> {
        self.lines.iter().scan(0, |offset, &line| {
            let here = *offset;
            *offset += if matches!(line, Line::Inst(..)) { 4 } else { 0 };
            Some((here, line))
        })
    }

    pub fn size(&self) -> u32 {
        4 * self.lines.iter().filter(|line| matches!(line, Line::Inst(..))).count() as u32
    }

    pub fn label_offsets(&self) -> Vec<u32> {
        let mut offsets = vec![0; self.label_count as usize];
        for (offset, line) in self.with_offsets() {
            if let Line::Label(label) = line {
                offsets[label.0 as usize] = offset;
            }
        }
        offsets
    }

    /// Turns each branch whose target is beyond 16 bits into the opposite branch over a jump.
    pub fn reach_far_targets(&mut self) {
        while self.size() > 0x7FFF {
            let offsets = self.label_offsets();
            let (mut lines, mut label_count) = (Vec::with_capacity(self.lines.len()), self.label_count);
            let mut pending = None;
            for (offset, line) in self.with_offsets() {
                match line {
                    Line::Inst(branch, Some(Reference::Label(target)))
                        if matches!(branch.op, Op::Branch(_) | Op::BranchFlag(_))
                            && offsets[target.0 as usize].abs_diff(offset + 4) > 0x7FFF =>
                    {
                        let over = Label(label_count);
                        label_count += 1;
                        lines
                            .push(Line::Inst(Inst { op: opposite(branch.op), ..branch }, Some(Reference::Label(over))));
                        pending = Some((target, over));
                    }
                    // The delay slot stays with the branch, and so still runs on both paths.
                    Line::Inst(..) if let Some((target, over)) = pending.take() => {
                        let jump =
                            Line::Inst(Inst::new(Op::Jump { link: false }, 0, 0, 0, 0), Some(Reference::Label(target)));
                        lines.extend([line, jump, Line::Inst(Inst::NOP, None), Line::Label(over)]);
                    }
                    _ => lines.push(line),
                }
            }
            if label_count == self.label_count {
                return;
            }
            *self = Self { lines, label_count };
        }
    }
}
