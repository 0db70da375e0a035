//! A stack for compiled code, and the walk over its frames.

use std::ops::Range;
use std::{io, ptr};

use crate::mapping::{Mapping, Protection};

/// Wider than any one step of Cranelift's stack probes.
const GUARD: usize = 256 << 10;
const WORD: usize = size_of::<usize>();

/// It grows downward, towards a guard.
pub struct Stack(Mapping);

/// A call in progress.
#[derive(Clone, Copy)]
pub struct Caller {
    /// The last byte of the call instruction.
    pub pc: usize,
    /// The caller's own.
    pub frame_pointer: usize,
}

impl Stack {
    /// With room for so many bytes.
    pub fn new(size: usize) -> io::Result<Self> {
        let mapping = Mapping::new(GUARD + size, Protection::None)?;
        let Range { start, end } = mapping.range();
        // SAFETY: nothing refers into the new mapping.
        unsafe { mapping.protect(start + GUARD..end, Protection::ReadWrite) }?;
        Ok(Self(mapping))
    }

    /// With the guard.
    pub fn range(&self) -> Range<usize> {
        self.0.range()
    }

    /// Whether a fault at this address means that the stack has overflowed.
    pub fn is_guard(&self, address: usize) -> bool {
        address.wrapping_sub(self.range().start) < GUARD
    }

    fn word(&self, address: usize) -> Option<usize> {
        let Range { start, end } = self.range();
        // SAFETY: the word is in the readable part, and compiled code does not run while the host does.
        let read = || unsafe { ptr::with_exposed_provenance::<usize>(address).read_unaligned() };
        (start + GUARD..=end - WORD).contains(&address).then(read)
    }

    /// The callers of the frame at `frame_pointer`, innermost first.
    pub fn callers(&self, frame_pointer: usize) -> impl Iterator<Item = Caller> {
        // A frame pointer points to the caller's, and the return address lies above that.
        let outer = |&inner: &usize| self.word(inner).filter(|&outer| outer > inner);
        std::iter::successors(Some(frame_pointer), outer).filter_map(|link| {
            let return_address = self.word(link.checked_add(WORD)?)?;
            Some(Caller { pc: return_address.checked_sub(1)?, frame_pointer: self.word(link)? })
        })
    }

    /// Finds the caller of a function that keeps no frame pointer, by the return address among its top `words`.
    ///
    /// For an address in compiled code, `frame_size` gives the distance from its stack pointer to its frame pointer.
    pub fn search_for_caller(
        &self,
        stack_pointer: usize,
        words: usize,
        frame_size: impl Fn(usize) -> Option<usize>,
    ) -> Option<Caller> {
        (stack_pointer..).step_by(WORD).take(words).find_map(|slot| {
            let pc = self.word(slot)?.checked_sub(1)?;
            Some(Caller { pc, frame_pointer: slot + WORD + frame_size(pc)? })
        })
    }
}
