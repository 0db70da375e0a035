//! The calls in progress in compiled code, for backtraces, the sites of events and `longjmp`.

use tandem_host::{Caller, Registers, Stack};

use crate::artifact::{Artifact, Place};
use crate::loader::Loader;

/// How many words a host routine may have on the stack.
const ROUTINE_FRAME: usize = 64;

/// An activation of compiled code.
pub struct Frame<'a> {
    pub artifact: &'a Artifact,
    /// Within the current instruction: for a caller, the last byte of the call.
    pub offset: u32,
    pub pc: usize,
    pub frame_pointer: usize,
}

/// `None` outside compiled code.
fn frame(loader: &Loader, Caller { pc, frame_pointer }: Caller) -> Option<Frame<'_>> {
    loader.find(pc).map(|(artifact, offset)| Frame { artifact, offset, pc, frame_pointer })
}

/// The frames of the callers of the frame at `frame_pointer`, innermost first.
pub fn callers<'a>(stack: &'a Stack, loader: &'a Loader, frame_pointer: usize) -> impl Iterator<Item = Frame<'a>> {
    stack.callers(frame_pointer).filter_map(|caller| frame(loader, caller))
}

/// The frames of a thread that a signal stopped, innermost first.
pub fn interrupted<'a>(stack: &'a Stack, loader: &'a Loader, at: Registers) -> impl Iterator<Item = Frame<'a>> {
    let Registers { pc, stack_pointer, frame_pointer } = at;
    let routines_caller = || {
        let frame_size = |pc| Some(loader.find(pc)?.0.frame_size as usize);
        frame(loader, stack.search_for_caller(stack_pointer, ROUTINE_FRAME, frame_size)?)
    };
    let innermost = frame(loader, Caller { pc, frame_pointer }).or_else(routines_caller);
    let outer = callers(stack, loader, innermost.as_ref().map_or(frame_pointer, |frame| frame.frame_pointer));
    innermost.into_iter().chain(outer)
}

/// Their places in the source, with those of inlined calls.
pub fn places<'a>(frames: impl Iterator<Item = Frame<'a>>) -> impl Iterator<Item = Place> {
    frames.flat_map(|frame| frame.artifact.places_at(frame.offset))
}
