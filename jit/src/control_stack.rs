//! The stack that compiled code runs on, and the walk over its frames.

use std::io;
use std::ops::Range;

use memmap2::{MmapMut, MmapOptions};
use tandem_runtime::machine_code::Registers;

use crate::artifact::{Artifact, Place};
use crate::loader::Loader;

/// Wider than any one step of Cranelift's stack probes.
const GUARD: usize = 256 << 10;
const WORD: usize = size_of::<usize>();
/// How many words a host routine may have on the stack.
const ROUTINE_FRAME: usize = 64;

pub struct ControlStack(MmapMut);

/// An activation of compiled code.
pub struct Frame<'a> {
    pub artifact: &'a Artifact,
    /// Within the current instruction: for a caller, the last byte of the call.
    pub offset: u32,
    pub pc: usize,
    pub frame_pointer: usize,
}

impl ControlStack {
    pub fn new(size: usize) -> io::Result<Self> {
        let mut memory = MmapOptions::new().len(GUARD + size).no_reserve_swap().stack().map_anon()?;
        // SAFETY: the guard is the start of this mapping, and `word` never reads it.
        if unsafe { libc::mprotect(memory.as_mut_ptr().cast(), GUARD, libc::PROT_NONE) } != 0 {
            return Err(io::Error::last_os_error());
        }
        Ok(Self(memory))
    }

    /// With the guard.
    pub fn range(&self) -> Range<usize> {
        let range = self.0.as_ptr_range();
        range.start as usize..range.end as usize
    }

    pub fn is_guard(&self, address: usize) -> bool {
        address.wrapping_sub(self.range().start) < GUARD
    }

    fn word(&self, address: usize) -> Option<usize> {
        let offset = address.checked_sub(self.range().start).filter(|&offset| offset >= GUARD)?;
        Some(usize::from_ne_bytes(*self.0.get(offset..)?.first_chunk()?))
    }

    /// The frames of the callers of the frame at `frame_pointer`, innermost first.
    pub fn callers<'a>(&'a self, loader: &'a Loader, frame_pointer: usize) -> impl Iterator<Item = Frame<'a>> {
        let links =
            std::iter::successors(Some(frame_pointer), |&inner| self.word(inner).filter(|&outer| outer > inner));
        links.filter_map(|link| {
            let pc = self.word(link.checked_add(WORD)?)?.checked_sub(1)?;
            let (artifact, offset) = loader.find(pc)?;
            Some(Frame { artifact, offset, pc, frame_pointer: self.word(link)? })
        })
    }

    /// The frames of a thread that a signal stopped, innermost first.
    pub fn interrupted<'a>(&'a self, loader: &'a Loader, at: Registers) -> impl Iterator<Item = Frame<'a>> {
        let Registers { pc, stack_pointer, frame_pointer } = at;
        let running = loader.find(pc).map(|(artifact, offset)| Frame { artifact, offset, pc, frame_pointer });
        // A host routine keeps no frame pointer, but its return address is near the top.
        let innermost = running.or_else(|| {
            (stack_pointer..).step_by(WORD).take(ROUTINE_FRAME).find_map(|slot| {
                let pc = self.word(slot)?.checked_sub(1)?;
                let (artifact, offset) = loader.find(pc)?;
                Some(Frame { artifact, offset, pc, frame_pointer: slot + WORD + artifact.frame_size as usize })
            })
        });
        let outer = self.callers(loader, innermost.as_ref().map_or(frame_pointer, |frame| frame.frame_pointer));
        innermost.into_iter().chain(outer)
    }
}

pub fn places<'a>(frames: impl Iterator<Item = Frame<'a>>) -> impl Iterator<Item = Place> {
    frames.flat_map(|frame| frame.artifact.places_at(frame.offset))
}
