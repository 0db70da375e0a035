//! Interned spellings. A [`Name`] is a dense index, so whatever a name is bound to is found without hashing.

use std::borrow::Cow;
use std::hash::Hasher;

use cranelift_entity::entity_impl;
use rustc_hash::FxHasher;

/// The spelling of an identifier or a literal.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Name(u32);
entity_impl!(Name, "name");

impl Name {
    /// The empty spelling, which stands for no name.
    pub const EMPTY: Self = Self(0);
}

/// The spellings of one unit.
#[derive(Clone, Debug)]
pub struct Names {
    bytes: Vec<u8>,
    /// Name `n` is `bytes[bounds[n]..bounds[n + 1]]`.
    bounds: Vec<usize>,
    /// An open-addressed table of hashes and names, at most half full.
    slots: Vec<(u32, Name)>,
}

impl Default for Names {
    fn default() -> Self {
        Self { bytes: Vec::with_capacity(4096), bounds: vec![0, 0], slots: vec![(0, Name::EMPTY); 1024] }
    }
}

impl Names {
    pub fn bytes(&self, name: Name) -> &[u8] {
        let index = name.0 as usize;
        &self.bytes[self.bounds[index]..self.bounds[index + 1]]
    }

    pub fn text(&self, name: Name) -> Cow<'_, str> {
        String::from_utf8_lossy(self.bytes(name))
    }

    /// The name of `spelling`. A new spelling gets the next index.
    #[inline]
    pub fn intern(&mut self, spelling: &[u8]) -> Name {
        let mut hasher = FxHasher::default();
        hasher.write(spelling);
        let hash = hasher.finish() as u32;
        let mask = self.slots.len() - 1;
        let mut slot = hash as usize & mask;
        loop {
            match self.slots[slot] {
                (_, Name::EMPTY) => return self.insert(spelling, hash, slot),
                (found, name) if found == hash && self.bytes(name) == spelling => return name,
                _ => slot = (slot + 1) & mask,
            }
        }
    }

    fn insert(&mut self, spelling: &[u8], hash: u32, slot: usize) -> Name {
        if spelling.is_empty() {
            return Name::EMPTY;
        }
        let name = Name(self.bounds.len() as u32 - 1);
        self.bytes.extend_from_slice(spelling);
        self.bounds.push(self.bytes.len());
        self.slots[slot] = (hash, name);
        if self.bounds.len() * 2 > self.slots.len() {
            self.grow();
        }
        name
    }

    fn grow(&mut self) {
        let mut slots = vec![(0, Name::EMPTY); self.slots.len() * 2];
        let mask = slots.len() - 1;
        for &(hash, name) in self.slots.iter().filter(|(_, name)| *name != Name::EMPTY) {
            let mut slot = hash as usize & mask;
            while slots[slot].1 != Name::EMPTY {
                slot = (slot + 1) & mask;
            }
            slots[slot] = (hash, name);
        }
        self.slots = slots;
    }
}
