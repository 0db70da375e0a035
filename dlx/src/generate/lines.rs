//! One function's machine instructions before they have addresses.

use tandem_midend::cminor::FuncId;
use tandem_midend::sources::Loc;

use super::rtl::Label;
use super::tidy::opposite;
use crate::core::Core;
use crate::isa::{Inst, Op};

/// What an immediate stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reference {
    /// The distance from the delay slot to a label.
    Label(Label),
    /// The same to an offset in a function.
    Function(FuncId, u32),
    /// The two parts of a label's address.
    High(Label),
    Low(Label),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Line {
    Place(Loc),
    Label(Label),
    Inst(Inst, Option<Reference>),
    /// The start of the Cminor statement with this number.
    Statement(u32),
    /// So many bytes from a function's assembly text.
    Assembly(FuncId, u32),
}

impl Line {
    /// A jump or a branch, with an empty delay slot if the core has them.
    pub fn jump(core: Core, inst: Inst, target: Option<Reference>) -> impl Iterator<Item = Self> {
        [Self::Inst(inst, target), Self::Inst(Inst::NOP, None)].into_iter().take(core.jump_size() as usize / 4)
    }

    pub fn size(self) -> u32 {
        match self {
            Self::Inst(..) => 4,
            Self::Assembly(_, size) => size,
            Self::Place(_) | Self::Label(_) | Self::Statement(_) => 0,
        }
    }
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
            *offset += line.size();
            Some((here, line))
        })
    }

    pub fn size(&self) -> u32 {
        self.lines.iter().map(|line| line.size()).sum()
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
    /// Delay slots are still empty. Filling them moves a branch by a few words, for which a margin is left.
    pub fn reach_far_targets(&mut self, core: Core) {
        const REACH: u32 = 0x7F00;
        while self.size() > REACH {
            let (offsets, mut lines, mut label_count) = (self.label_offsets(), Vec::new(), self.label_count);
            let mut old = self.with_offsets();
            while let Some((offset, line)) = old.next() {
                match line {
                    Line::Inst(
                        branch @ Inst { op: Op::Branch(_) | Op::BranchFlag(_), .. },
                        Some(Reference::Label(target)),
                    ) if offsets[target.0 as usize].abs_diff(offset) > REACH => {
                        let (over, jump) = (Label(label_count), Inst::new(Op::Jump { link: false }, 0, 0, 0, 0));
                        label_count += 1;
                        lines.extend(Line::jump(
                            core,
                            Inst { op: opposite(branch.op), ..branch },
                            Some(Reference::Label(over)),
                        ));
                        lines.extend(Line::jump(core, jump, Some(Reference::Label(target))).chain([Line::Label(over)]));
                        if !core.no_delay_slot {
                            old.next();
                        }
                    }
                    _ => lines.push(line),
                }
            }
            if label_count == self.label_count {
                return;
            }
            drop(old);
            *self = Self { lines, label_count };
        }
    }
}
