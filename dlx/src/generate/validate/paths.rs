//! Whether a branch's slot can be noticed on the way that it was not taken from, found by walking every path.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use crate::abi::{ARGUMENTS, CALLEE_SAVED, DATA_STACK, LINK, STACK};
use crate::generate::lines::{Code, Line, Reference};
use crate::generate::rtl::Label;
use crate::isa::{Alu, Class, Inst, Op};

pub struct Paths {
    /// The lines that are code.
    pub words: Vec<Line>,
    /// The index in `words` of each label.
    labels: BTreeMap<u32, usize>,
}

fn reads(inst: Inst, reg: u8) -> bool {
    let [_, first, second] = inst.op.operands();
    [(first, inst.rs1), (second, inst.rs2)].contains(&(Some(Class::Integer), reg))
        || inst.op == Op::Trap && ARGUMENTS.contains(&reg)
}

fn writes(inst: Inst, reg: u8) -> bool {
    (inst.op.operands()[0], inst.rd) == (Some(Class::Integer), reg)
}

impl Paths {
    pub fn new(code: &Code) -> Self {
        let (mut words, mut labels) = (Vec::new(), BTreeMap::new());
        for &line in &code.lines {
            match line {
                Line::Label(label) => drop(labels.insert(label.0, words.len())),
                Line::Inst(..) | Line::Assembly(..) => words.push(line),
                Line::Place(_) | Line::Statement(_) => {}
            }
        }
        Self { words, labels }
    }

    pub fn at(&self, label: Label) -> usize {
        self.labels[&label.0]
    }

    /// Whether running `extra` just before the word at `start` changes nothing that matters.
    pub fn ignore(&self, extra: Inst, start: usize) -> bool {
        let cannot_fault = match extra.op {
            Op::Alu(op) | Op::AluImm(op) => !matches!(op, Alu::AddChecked | Alu::SubChecked),
            Op::Load(_) => extra.rs1 == STACK,
            _ => false,
        };
        cannot_fault && writes(extra, extra.rd) && extra.rd < DATA_STACK && !self.may_read(extra.rd, start)
    }

    fn may_read(&self, reg: u8, start: usize) -> bool {
        let (mut work, mut seen) = (vec![start], FxHashSet::default());
        while let Some(at) = work.pop() {
            let (inst, reference) = match self.words.get(at) {
                Some(&Line::Inst(inst, reference)) => (inst, reference),
                Some(_) => return true,
                None => continue,
            };
            if reads(inst, reg) {
                return true;
            }
            if !inst.op.is_delayed() {
                work.extend((!writes(inst, reg)).then_some(at + 1));
                continue;
            }
            match self.words.get(at + 1) {
                Some(&Line::Inst(slot, _)) if reads(slot, reg) => return true,
                Some(&Line::Inst(slot, _)) if !writes(slot, reg) && seen.insert(at) => {}
                _ => continue,
            }
            let is_kept = CALLEE_SAVED.contains(&reg);
            match (inst.op, reference) {
                (Op::Jump { link: true } | Op::JumpRegister { link: true }, _) if ARGUMENTS.contains(&reg) => {
                    return true;
                }
                (Op::Jump { link: true } | Op::JumpRegister { link: true }, _) => {
                    work.extend(is_kept.then_some(at + 2))
                }
                (Op::JumpRegister { .. }, _) if reg == 1 || inst.rs1 == LINK && (reg == 2 || is_kept) => return true,
                (Op::JumpRegister { .. }, _) if inst.rs1 == LINK => {}
                (Op::JumpRegister { .. }, _) => work.extend((at + 2..).step_by(2).take_while(|&entry| {
                    matches!(self.words.get(entry), Some(Line::Inst(Inst { op: Op::Jump { link: false }, .. }, _)))
                })),
                (Op::Jump { .. }, Some(Reference::Label(target))) => work.push(self.at(target)),
                (_, Some(Reference::Label(target))) => work.extend([self.at(target), at + 2]),
                _ => return true,
            }
        }
        false
    }
}
