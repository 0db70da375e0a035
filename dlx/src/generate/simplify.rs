//! Value numbering on RTL. Selection sees one statement at a time, so it computes and loads again what a register
//! still holds, and tests what is already known. This pass goes forwards once, forgetting all at a call and at the
//! head of a loop. It leaves the instructions that it makes useless to `prune`.

mod facts;
mod values;

use tandem_midend::ops::{Chunk, Relation};

use self::facts::{Cell, Facts, learn, look_up};
use self::values::{Term, Value, Values};
use super::immediates::immediate_form;
use super::rtl::{Function, Item, Label, Reg, RegSet, ZERO};
use crate::core::Core;
use crate::isa::{Alu, Class, Inst, Op};

struct Simplifier<'a> {
    core: Core,
    function: &'a mut Function,
    /// The registers that a call may change are never read in place of another.
    allocatable: RegSet,
    values: Values,
    facts: Facts,
    /// What holds on all the jumps to each label that have been passed.
    arriving: Vec<Option<Facts>>,
}

pub fn simplify(core: Core, function: &mut Function) {
    let (old, labels) = (std::mem::take(&mut function.items), function.label_count as usize);
    let (mut passed, mut heads_loop) = (vec![false; labels], vec![false; labels]);
    for item in &old {
        if let Item::Label(label) = item {
            passed[label.0 as usize] = true;
        }
        item.targets().iter().for_each(|label| heads_loop[label.0 as usize] |= passed[label.0 as usize]);
    }
    let (values, facts, arriving) = (Values::default(), Facts::default(), vec![None; labels]);
    let mut pass = Simplifier { core, function, allocatable: RegSet::allocatable(), values, facts, arriving };
    let mut is_reached = true;
    for item in old {
        match item {
            Item::Label(label) => {
                let from_above = is_reached.then(|| std::mem::take(&mut pass.facts));
                let known = Facts::meet(from_above, pass.arriving[label.0 as usize].take());
                is_reached = known.is_some() || heads_loop[label.0 as usize];
                pass.facts = known.filter(|_| !heads_loop[label.0 as usize]).unwrap_or_default();
                pass.push(item);
            }
            Item::Place(_) => pass.push(item),
            _ if is_reached => {
                pass.item(item);
                is_reached = pass.function.items.last().is_none_or(Item::falls_through);
            }
            _ => {}
        }
    }
}

impl Simplifier<'_> {
    fn push(&mut self, item: Item) {
        self.function.items.push(item);
    }

    fn is_integer(&self, reg: Reg) -> bool {
        self.function.classes[reg.index()] == Class::Integer
    }

    fn value(&mut self, reg: Reg) -> Value {
        if reg == ZERO {
            return self.values.constant(0);
        }
        look_up(&self.facts.registers, reg).unwrap_or_else(|| {
            let value = self.values.unknown(u32::MAX);
            learn(&mut self.facts.registers, (reg, value));
            value
        })
    }

    fn holders(&self) -> impl Iterator<Item = (Reg, Value)> {
        self.facts.registers.iter().copied().filter(|fact| !self.allocatable.contains(fact.0))
    }

    /// The register that has held a value longest, so that its copies fall out of use.
    fn holder(&self, value: Value) -> Option<Reg> {
        let zero = (self.values.as_constant(value) == Some(0)).then_some(ZERO);
        zero.or_else(|| self.holders().find(|fact| fact.1 == value).map(|fact| fact.0))
    }

    fn best(&mut self, reg: Reg) -> Reg {
        if !self.is_integer(reg) {
            return reg;
        }
        let value = self.value(reg);
        self.holder(value).unwrap_or(reg)
    }

    /// A register, and an immediate that brings it to `offset` from `base`.
    fn near(&self, base: Value, offset: u32) -> Option<(Reg, i32)> {
        self.holders().find_map(|(reg, value)| {
            let (own_base, own_offset) = self.values.as_sum(value);
            let distance = i16::try_from(offset.wrapping_sub(own_offset) as i32).ok();
            distance.filter(|_| own_base == base).map(|distance| (reg, distance.into()))
        })
    }

    fn set(&mut self, reg: Reg, value: Value) {
        let base = self.values.as_sum(value).0;
        match self.facts.registers.iter_mut().find(|fact| fact.0 == reg) {
            // A pointer that steps keeps its age, so that `*p++` needs no copy of it.
            Some(fact) if self.values.as_sum(fact.1).0 == base => fact.1 = value,
            _ => {
                self.facts.registers.retain(|fact| fact.0 != reg);
                learn(&mut self.facts.registers, (reg, value));
            }
        }
    }

    fn with_immediate(&self, op: Alu, to: Reg, from: Reg, bits: u32) -> Option<Item> {
        let (op, imm) = immediate_form(self.core.machine, op, bits)?;
        Some(Item::Inst(Inst::new(op, to, from, ZERO, imm)))
    }

    /// One instruction that makes a value from what the registers hold.
    fn make(&self, to: Reg, value: Value) -> Option<Item> {
        let constant = self.values.as_constant(value);
        let small = constant.filter(|&bits| bits != 0).and_then(|bits| self.with_immediate(Alu::Add, to, ZERO, bits));
        small.or_else(|| self.holder(value).map(|from| Item::Move { to, from })).or_else(|| {
            let Term::Alu(op, x, y) = self.values.term(value) else {
                let high = constant.filter(|bits| bits & 0xFFFF == 0)? >> 16;
                return Some(Item::Inst(Inst::new(Op::AluImm(Alu::High), to, ZERO, ZERO, high as i32)));
            };
            let x = self.holder(x)?;
            self.values.as_constant(y).and_then(|bits| self.with_immediate(op, to, x, bits)).or_else(|| {
                Some(Item::Inst(Inst::new(Op::Alu(op), to, x, self.holder(y)?, 0)))
                    .filter(|_| self.core.has(Op::Alu(op)))
            })
        })
    }

    /// Gives `to` a value, by `otherwise` if there is no better way.
    fn assign(&mut self, to: Reg, value: Value, otherwise: Item) {
        if self.allocatable.contains(to) || look_up(&self.facts.registers, to) != Some(value) {
            let item = self.make(to, value).unwrap_or(otherwise);
            self.push(item);
            self.set(to, value);
        }
    }

    /// Makes `(x >> down & mask) << up`, a bit field that indexes an array, with one shift.
    fn scaled_field(&mut self, to: Reg, value: Value) -> Option<Item> {
        let (field, up) = self.values.with_constant(Alu::Shl, value).filter(|_| self.holder(value).is_none())?;
        let (shifted, mask) = self.values.with_constant(Alu::And, field)?;
        let (word, down) = self.values.with_constant(Alu::ShrU, shifted).filter(|term| up < term.1 && term.1 < 32)?;
        let between = Reg(self.function.classes.len() as u32);
        let shift = self.with_immediate(Alu::ShrU, between, self.holder(word)?, down - up)?;
        let select = self.with_immediate(Alu::And, to, between, mask << up)?;
        self.function.classes.push(Class::Integer);
        self.push(shift);
        Some(select)
    }

    fn compute(&mut self, op: Alu, inst: Inst<Reg>) {
        let x = self.value(inst.rs1);
        let y = if inst.op == Op::Alu(op) { self.value(inst.rs2) } else { self.values.constant(inst.imm as u32) };
        let value = self.values.apply(op, x, y);
        if let Some(item) = self.scaled_field(inst.rd, value) {
            self.push(item);
            return self.set(inst.rd, value);
        }
        self.assign(inst.rd, value, Item::Inst(inst));
    }

    fn access(&mut self, chunk: Chunk, mut inst: Inst<Reg>) {
        let address = self.value(inst.rs1);
        let (base, offset) = self.values.as_sum(address);
        let cell = Cell { base, offset: offset.wrapping_add(inst.imm as u32), chunk };
        (inst.rs1, inst.imm) = self.near(base, cell.offset).unwrap_or((inst.rs1, inst.imm));
        let bits = match chunk {
            Chunk::U8 => 0xFF,
            Chunk::U16 => 0xFFFF,
            _ => u32::MAX,
        };
        if inst.op == Op::Store(chunk) {
            self.facts.memory.retain(|fact| fact.0.is_apart_from(cell));
            if self.is_integer(inst.rs2) && !chunk.ty().is_float() {
                let value = self.value(inst.rs2);
                if self.values.bits(value) & !bits == 0 {
                    learn(&mut self.facts.memory, (cell, value));
                }
            }
            self.push(Item::Inst(inst));
        } else if chunk.ty().is_float() {
            self.push(Item::Inst(inst));
        } else if let Some(value) = look_up(&self.facts.memory, cell).filter(|_| !self.function.has_volatile) {
            self.assign(inst.rd, value, Item::Inst(inst));
        } else {
            let value = self.values.unknown(bits);
            learn(&mut self.facts.memory, (cell, value));
            self.push(Item::Inst(inst));
            self.set(inst.rd, value);
        }
    }

    fn arrive(&mut self, label: Label, facts: Facts) {
        let earlier = self.arriving[label.0 as usize].take();
        self.arriving[label.0 as usize] = Facts::meet(earlier, Some(facts));
    }

    fn branch(&mut self, mut when: bool, mut tested: Reg, target: Label) {
        let mut value = self.value(tested);
        while let Term::Alu(Alu::Set(relation @ (Relation::Eq | Relation::Ne)), x, y) = self.values.term(value)
            && let (Some(holder), Some(0)) = (self.holder(x), self.values.as_constant(y))
        {
            (when, tested, value) = (when == (relation == Relation::Ne), holder, x);
        }
        match self.values.as_constant(value).map(|bits| bits != 0).or(look_up(&self.facts.truths, value)) {
            Some(truth) if truth == when => self.item(Item::Jump(target)),
            Some(_) => {}
            None => {
                let mut taken = self.facts.clone();
                learn(&mut taken.truths, (value, when));
                learn(&mut self.facts.truths, (value, !when));
                self.arrive(target, taken);
                self.push(Item::Branch(Inst::new(Op::Branch(when), ZERO, tested, ZERO, 0), target));
            }
        }
    }

    fn item(&mut self, mut item: Item) {
        if !matches!(item, Item::Call { .. } | Item::Return(_)) {
            let mut names = smallvec::SmallVec::<[(Reg, Reg); 2]>::new();
            item.reads(|reg| names.push((reg, self.best(reg))));
            item.rename_reads(|reg| look_up(&names, reg).unwrap_or(reg));
        }
        match item {
            Item::Inst(inst @ Inst { op: Op::Alu(op) | Op::AluImm(op), .. }) => self.compute(op, inst),
            Item::Inst(inst @ Inst { op: Op::Load(chunk) | Op::Store(chunk), .. }) => self.access(chunk, inst),
            Item::Move { to, from } if self.is_integer(to) && self.is_integer(from) => {
                let value = self.value(from);
                self.assign(to, value, item);
            }
            Item::Branch(Inst { op: Op::Branch(when), rs1, .. }, target) => self.branch(when, rs1, target),
            Item::Call { .. } | Item::Setjmp => {
                self.facts = Facts::default();
                self.push(item);
            }
            _ => {
                item.writes(|reg| self.facts.registers.retain(|fact| fact.0 != reg));
                item.targets().iter().for_each(|&label| self.arrive(label, self.facts.clone()));
                self.push(item);
            }
        }
    }
}
