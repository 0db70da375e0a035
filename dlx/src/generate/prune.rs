//! Drops instructions whose results nothing needs, and computes a value where it is wanted instead of moving it there.

use super::liveness::{Lifetime, lifetimes};
use super::rtl::{Function, Item, Reg, RegSet};
use crate::isa::{Class, Op};

/// The most items between an instruction and the move that it takes over.
const WINDOW: usize = 12;

/// Whether a register is needed when the item before `end` has run. A write alone gives a lifetime one position, so
/// this errs towards yes for what that item writes.
fn outlives(lifetime: &Lifetime, end: usize) -> bool {
    let position = 2 * end as u32 - 1;
    lifetime.get(lifetime.partition_point(|range| range.end <= position)).is_some_and(|range| range.start <= position)
}

/// The register that an item writes, if it does nothing else. A load may fault.
fn only_effect(item: &Item) -> Option<Reg> {
    match *item {
        Item::Inst(inst) if matches!(inst.op, Op::Alu(_) | Op::AluImm(_) | Op::FromInteger) => Some(inst.rd),
        Item::Move { to, .. } | Item::Half { to, .. } | Item::Incoming { to, .. } => Some(to),
        _ => None,
    }
}

pub fn prune(function: &mut Function) {
    let (lifetimes, allocatable) = (lifetimes(function), RegSet::allocatable());
    let items = &mut function.items;
    let mut dropped = vec![false; items.len()];
    // Whether each register is needed, if the part of its block that has been passed says so.
    let (mut needed, mut block, mut block_end) = (vec![(0, false); lifetimes.len()], 0, items.len());
    for index in (0..items.len()).rev() {
        let item = &items[index];
        if !item.falls_through() || !item.targets().is_empty() || matches!(item, Item::Label(_)) || block == 0 {
            (block, block_end) = (block + 1, index + 1);
        }
        let is_needed = |reg: Reg| match needed[reg.index()] {
            _ if reg.is_physical() && !allocatable.contains(reg) => true,
            (seen_in, is_needed) if seen_in == block => is_needed,
            _ => outlives(&lifetimes[reg.index()], block_end),
        };
        if only_effect(item).is_some_and(|reg| !is_needed(reg)) {
            dropped[index] = true;
            continue;
        }
        if let Item::Move { to, from } = *item
            && !from.is_physical()
            && !to.is_physical()
            && !is_needed(from)
            && function.classes[from.index()] == Class::Integer
            && let Some(source) = source_of(&items[..index], to, from)
        {
            if let Item::Inst(inst) = &mut items[source] {
                inst.rd = to;
            }
            for between in &mut items[source + 1..index] {
                between.rename_reads(|reg| if reg == from { to } else { reg });
            }
            dropped[index] = true;
            continue;
        }
        item.writes(|reg| needed[reg.index()] = (block, false));
        item.reads(|reg| needed[reg.index()] = (block, true));
    }
    let mut dropped = dropped.into_iter();
    items.retain(|_| dropped.next() != Some(true));
}

/// The index of the instruction that last wrote `from`, if nothing since has touched `to`.
fn source_of(items: &[Item], to: Reg, from: Reg) -> Option<usize> {
    for (index, item) in items.iter().enumerate().rev().take(WINDOW) {
        let mut is_in_the_way = false;
        match item {
            Item::Inst(inst) if inst.rd == from => return Some(index),
            Item::Inst(_) | Item::Move { .. } | Item::Place(_) => {}
            _ => return None,
        }
        item.reads(|reg| is_in_the_way |= reg == to);
        item.writes(|reg| is_in_the_way |= reg == to || reg == from);
        if is_in_the_way {
            return None;
        }
    }
    None
}
