//! The host stacks of a run: one for each of the guest's threads and contexts, by the number that the guest gives it.

use std::collections::hash_map::Entry;
use std::io;

use rustc_hash::FxHashMap;
use tandem_host::{Stack, faults};
use tandem_midend::address_map::AddressMap;
use tandem_midend::stacks::{MAIN_STACK, MAX_STACKS};

/// Host frames are larger than DLX's, above all in quick code, and host routines run on the same stack.
const GROWTH: usize = 2;
const SPARE: usize = 256 << 10;

/// A stack whose calls wait in a host call.
struct Suspended {
    stack: Stack,
    frame_pointer: usize,
}

pub struct Stacks {
    pub running: Stack,
    number: u32,
    others: FxHashMap<u32, Suspended>,
    /// The bytes of the guest's memory that no control stack has taken.
    room: usize,
}

impl Stacks {
    /// With only the first stack.
    pub fn new(map: &AddressMap) -> io::Result<Self> {
        let running = Stack::new(map.control_stack.len())?;
        Ok(Self { running, number: MAIN_STACK, others: FxHashMap::default(), room: map.heap.len() })
    }

    /// The stack of this number, and its innermost frame. That of the running stack is at `frame_pointer`.
    pub fn find(&self, number: u32, frame_pointer: usize) -> Option<(&Stack, usize)> {
        if number == self.number {
            return Some((&self.running, frame_pointer));
        }
        self.others.get(&number).map(|other| (&other.stack, other.frame_pointer))
    }

    /// Makes the stack of this number unless it exists, to stand for so many bytes of DLX's. `None` without room.
    pub fn provide(&mut self, number: u32, control_size: u32) -> Option<()> {
        if number > MAX_STACKS {
            return None;
        }
        if number != self.number
            && let Entry::Vacant(entry) = self.others.entry(number)
        {
            self.room = self.room.checked_sub(control_size as usize)?;
            let size = (GROWTH * control_size as usize + SPARE).next_multiple_of(tandem_host::PAGE);
            entry.insert(Suspended { stack: Stack::new(size).ok()?, frame_pointer: 0 });
        }
        Some(())
    }

    /// Leaves the running stack, whose innermost frame is at `frame_pointer`, for one that exists.
    pub fn change_to(&mut self, number: u32, frame_pointer: usize) {
        let Some(next) = self.others.remove(&number) else { return };
        let stack = std::mem::replace(&mut self.running, next.stack);
        self.others.insert(self.number, Suspended { stack, frame_pointer });
        self.number = number;
        faults::change_stack(self.running.range());
    }
}
