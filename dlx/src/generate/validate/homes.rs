//! Register homes against liveness: two values that are both still needed never share a home.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::generate::allocate::{Allocation, Home};
use crate::generate::rtl::{Function, Item, Reg, RegSet};
use crate::isa::Class;

/// The register or the word of the frame that holds each value which is still needed.
struct Occupants<'a> {
    function: &'a Function,
    allocation: &'a Allocation,
    cells: FxHashMap<u32, Reg>,
    clash: Option<String>,
}

impl Occupants<'_> {
    fn touch(&mut self, reg: Reg, is_needed_before: bool) {
        let class = self.function.classes[reg.index()];
        let cells = match self.allocation.homes[reg.index()] {
            Home::Register(home)
                if RegSet::allocatable().contains(home) && (home.0 < 32) == (class == Class::Integer) =>
            {
                home.0..=home.0
            }
            Home::Register(_) if reg.is_physical() => return,
            Home::Frame(offset) if offset >= self.function.outgoing_end => {
                64 + offset / 4..=64 + offset / 4 + u32::from(class == Class::Double)
            }
            unfit => return self.clash = Some(format!("{reg:?} cannot live in {unfit:?}")),
        };
        for cell in cells {
            let earlier = if is_needed_before { self.cells.insert(cell, reg) } else { self.cells.remove(&cell) };
            if let Some(other) = earlier.filter(|&other| other != reg) {
                self.clash = Some(format!(
                    "{reg:?} and {other:?} are live together in {:?}",
                    self.allocation.homes[reg.index()]
                ));
            }
        }
    }
}

pub fn homes(function: &Function, allocation: &Allocation) -> Result<(), String> {
    // What is needed at each label grows until a backward pass over the whole function changes nothing.
    let mut at_labels = vec![BTreeSet::<Reg>::new(); function.label_count as usize];
    let mut occupants = Occupants { function, allocation, cells: FxHashMap::default(), clash: None };
    let mut read_early = vec![usize::MAX; at_labels.len()];
    for pass in 0.. {
        let mut is_stale = false;
        for item in function.items.iter().rev() {
            if !item.falls_through() {
                occupants.cells = FxHashMap::default();
            }
            for label in item.targets() {
                read_early[label.0 as usize] = pass;
                at_labels[label.0 as usize].iter().for_each(|&reg| occupants.touch(reg, true));
            }
            item.writes(|reg| occupants.touch(reg, false));
            item.reads(|reg| occupants.touch(reg, true));
            if let Item::Label(label) = item {
                let needed = &mut at_labels[label.0 as usize];
                let before = needed.len();
                needed.extend(occupants.cells.values());
                is_stale |= needed.len() > before && read_early[label.0 as usize] == pass;
            }
        }
        if !is_stale || occupants.clash.is_some() {
            break;
        }
    }
    occupants.clash.map_or(Ok(()), Err)
}
