//! Gives each virtual register one home for the whole function: a physical register, or a slot in the frame.
//!
//! The registers that are used most densely choose first. Each takes the first physical register that is free
//! throughout its lifetime, preferring one that makes a move unnecessary, and then one that need not be saved.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::liveness::{Lifetime, lifetimes};
use super::rtl::{Function, Item, PHYSICAL, Reg, RegSet};
use crate::isa::Class;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Home {
    Register(Reg),
    /// This offset from r30.
    Frame(u32),
    /// The register is never read or written.
    Nowhere,
}

pub struct Allocation {
    /// For every register; a physical one is its own home.
    pub homes: Vec<Home>,
    pub lifetimes: Vec<Lifetime>,
    /// The end of the last slot.
    pub frame_end: u32,
}

/// The positions at which a physical register is taken, as the end of each range by its start.
#[derive(Default)]
struct Occupancy(BTreeMap<u32, u32>);

impl Occupancy {
    fn is_free(&self, lifetime: &Lifetime) -> bool {
        lifetime.iter().all(|range| self.0.range(..range.end).next_back().is_none_or(|(_, &end)| end <= range.start))
    }

    fn take(&mut self, lifetime: &Lifetime) {
        self.0.extend(lifetime.iter().map(|range| (range.start, range.end)));
    }
}

/// How often each item runs, guessed from the backward jumps around it.
fn frequencies(function: &Function) -> Vec<f32> {
    let mut loops: Vec<Option<(usize, usize)>> = vec![None; function.label_count as usize];
    for (index, item) in function.items.iter().enumerate() {
        if let Item::Label(label) = item {
            loops[label.0 as usize] = Some((index, index));
        }
        for label in item.targets() {
            loops[label.0 as usize].iter_mut().for_each(|(_, end)| *end = index + 1);
        }
    }
    let mut change = vec![0; function.items.len() + 1];
    for (start, end) in loops.into_iter().flatten() {
        change[start] += 1;
        change[end] -= 1;
    }
    let depths = change.into_iter().scan(0, |depth, change| {
        *depth += change;
        Some(*depth)
    });
    depths.map(|depth| 6f32.powi(depth.min(6))).collect()
}

/// Sets to 0 the registers that may be read before they are written, and gives the lifetimes after that.
fn initialise(function: &mut Function) -> Vec<Lifetime> {
    let before = lifetimes(function);
    let is_live_at_entry = |reg: &Reg| before[reg.index()].first().is_some_and(|range| range.start == 0);
    let unset: Vec<Reg> = (PHYSICAL..before.len() as u32).map(Reg).filter(is_live_at_entry).collect();
    if unset.is_empty() {
        return before;
    }
    function.items.splice(1..1, unset.into_iter().map(|to| Item::Move { to, from: super::rtl::ZERO }));
    lifetimes(function)
}

pub fn allocate(function: &mut Function) -> Allocation {
    let lifetimes = initialise(function);
    let mut weights = vec![0f32; lifetimes.len()];
    let mut partners = vec![SmallVec::<[(Reg, f32); 2]>::new(); lifetimes.len()];
    for (item, frequency) in function.items.iter().zip(frequencies(function)) {
        item.reads(|reg| weights[reg.index()] += frequency);
        item.writes(|reg| weights[reg.index()] += frequency);
        if let Item::Move { to, from } = *item {
            partners[to.index()].push((from, frequency));
            partners[from.index()].push((to, frequency));
        }
    }
    let mut order: Vec<usize> =
        (PHYSICAL as usize..lifetimes.len()).filter(|&reg| !lifetimes[reg].is_empty()).collect();
    for &reg in &order {
        weights[reg] /= (lifetimes[reg].iter().map(|range| range.len()).sum::<usize>() as f32).sqrt();
    }
    order.sort_by(|&x, &y| weights[y].total_cmp(&weights[x]));

    let mut occupancy: Vec<Occupancy> = (0..PHYSICAL).map(|_| Occupancy::default()).collect();
    occupancy.iter_mut().zip(&lifetimes).for_each(|(occupancy, lifetime)| occupancy.take(lifetime));
    let mut homes = vec![Home::Nowhere; lifetimes.len()];
    (0..PHYSICAL).for_each(|reg| homes[reg as usize] = Home::Register(Reg(reg)));
    // The argument registers come late, so that they stay free for the values that are passed in them.
    let mut choices: Vec<Reg> = RegSet::caller_saved().iter().collect();
    choices.reverse();
    choices.extend(RegSet::callee_saved().iter());
    let allocatable = RegSet::allocatable();

    let mut frame_end = function.outgoing_end;
    for reg in order {
        let class = function.classes[reg];
        partners[reg].sort_by(|x, y| y.1.total_cmp(&x.1));
        let preferred = partners[reg].iter().filter_map(|(partner, _)| match homes[partner.index()] {
            Home::Register(home) if allocatable.contains(home) => Some(home),
            _ => None,
        });
        let fits =
            |home: &Reg| (home.0 < 32) == (class == Class::Integer) && occupancy[home.index()].is_free(&lifetimes[reg]);
        let register = preferred.take(4).chain(choices.iter().copied()).find(fits);
        homes[reg] = if let Some(home) = register {
            occupancy[home.index()].take(&lifetimes[reg]);
            Home::Register(home)
        } else {
            let size = if class == Class::Double { 8 } else { 4 };
            frame_end = frame_end.max(crate::abi::HEADER_SIZE).next_multiple_of(size) + size;
            Home::Frame(frame_end - size)
        };
    }
    Allocation { homes, lifetimes, frame_end }
}
