//! The machine code of one function before it has an address, with what faults and `longjmp` need to know of it.

use serde::{Deserialize, Serialize};
use tandem_host::{MachineCode, Symbol};

/// Why an instruction traps, where that is not a memory access.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Trap {
    Division,
    StackOverflow,
    Illegal,
    Fuel,
}

/// A place in the source.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Place {
    pub function: u32,
    pub loc: u32,
    /// Whether the function belongs to tandem's C library.
    pub library: bool,
    /// If the function was inlined, the index of the call's place.
    pub caller: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Tier {
    /// Barely optimised, and reports when it grows hot.
    Quick,
    /// Is never replaced.
    Final,
}

#[derive(Serialize, Deserialize)]
pub struct Artifact {
    pub tier: Tier,
    pub code: MachineCode,
    /// From the stack pointer up to the frame pointer, after the prologue.
    pub frame_size: u32,
    /// By ascending offset.
    pub traps: Vec<(u32, Trap)>,
    /// By ascending return offset: where a `longjmp` out of that call lands.
    pub handlers: Vec<(u32, u32)>,
    /// By ascending offset: the index of the place of the code from there on.
    pub lines: Vec<(u32, u32)>,
    pub places: Vec<Place>,
}

fn exactly<T: Copy>(table: &[(u32, T)], offset: u32) -> Option<T> {
    table.binary_search_by_key(&offset, |entry| entry.0).ok().map(|index| table[index].1)
}

impl Artifact {
    /// The functions that it calls by name, once for each call.
    pub fn callees(&self) -> impl DoubleEndedIterator<Item = u32> {
        self.code.relocations.iter().filter_map(|relocation| match relocation.symbol {
            Symbol::Function(callee) => Some(callee),
            _ => None,
        })
    }

    pub fn trap_at(&self, offset: u32) -> Option<Trap> {
        exactly(&self.traps, offset)
    }

    pub fn handler_for(&self, return_offset: u32) -> Option<u32> {
        exactly(&self.handlers, return_offset)
    }

    /// The place of the instruction at `offset`, then those of the inlined calls around it.
    pub fn places_at(&self, offset: u32) -> impl Iterator<Item = Place> {
        let line = self.lines[..self.lines.partition_point(|line| line.0 <= offset)].last();
        let place = |index: u32| self.places[index as usize];
        std::iter::successors(line.map(|line| place(line.1)), move |inner| inner.caller.map(place))
    }
}
