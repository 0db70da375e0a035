//! Thread-local objects in a program that can start a thread. In any other they are ordinary globals.
//!
//! The first thread's objects lie together in one block, which a spare copy follows. The library gives each further
//! thread a block filled from that copy, and keeps the distance from the first block to the running thread's.

use crate::cminor::GlobalId;

#[derive(Clone, Copy)]
pub(super) struct ThreadLocals {
    /// The library's word for that distance.
    pub shift: GlobalId,
    pub start: u32,
    /// A multiple of `align`.
    pub size: u32,
    pub align: u32,
}

impl ThreadLocals {
    /// The names whose addresses tell the library the block's start, size and alignment.
    pub const SYMBOLS: [&str; 3] = ["__tandem_locals_start", "__tandem_locals_size", "__tandem_locals_align"];

    pub fn value_of(self, name: &str) -> Option<u32> {
        let index = Self::SYMBOLS.iter().position(|&symbol| symbol == name)?;
        Some([self.start, self.size, self.align][index])
    }
}
