//! The memory that a `JITModule` is given. Code is never writable and executable at once.
//!
//! Cranelift's own providers start a new page whenever code is finished, and never write to it again. Here functions
//! arrive one at a time and calls are redirected, so this packs the code and reopens its pages.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{io, ptr};

use cranelift_jit::{BranchProtection, JITMemoryKind, JITMemoryProvider};
use cranelift_module::{ModuleError, ModuleResult};

use crate::mapping::{Mapping, PAGE, Protection};

const SIZE: usize = 1 << 30;

/// Clones share the memory.
#[derive(Clone)]
pub struct Arena(Arc<Mutex<State>>);

/// The data comes first, and the code starts on the page after it.
struct State {
    mapping: Mapping,
    code_start: usize,
    end: usize,
    /// The code from this page on is writable, and that before it executable.
    open_from: usize,
}

impl State {
    /// Makes the code from `address` on writable.
    fn open(&mut self, address: usize) -> io::Result<()> {
        let page = address / PAGE * PAGE;
        // SAFETY: compiled code does not run while the host does.
        unsafe { self.mapping.protect(page..self.open_from, Protection::ReadWrite) }?;
        self.open_from = self.open_from.min(page);
        Ok(())
    }
}

impl Arena {
    pub fn new() -> io::Result<Self> {
        let mapping = Mapping::new(SIZE, Protection::ReadWrite)?;
        let start = mapping.range().start;
        Ok(Self(Arc::new(Mutex::new(State { mapping, code_start: start, end: start, open_from: start }))))
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The bytes that are still free.
    pub fn room(&self) -> usize {
        let state = self.state();
        state.mapping.range().end - state.end
    }

    /// Changes some code. Nothing from there on may run until the next `finalize`.
    pub fn overwrite(&self, address: usize, bytes: &[u8]) -> io::Result<()> {
        let mut state = self.state();
        assert!(state.code_start <= address && address + bytes.len() <= state.end, "the place is not in the code");
        state.open(address)?;
        // SAFETY: the place is in the mapping and writable, and no reference into code is ever made.
        unsafe { ptr::copy_nonoverlapping(bytes.as_ptr(), ptr::with_exposed_provenance_mut(address), bytes.len()) };
        Ok(())
    }
}

impl JITMemoryProvider for Arena {
    fn allocate(&mut self, size: usize, align: u64, kind: JITMemoryKind) -> io::Result<*mut u8> {
        let mut state = self.state();
        let start = state.end.next_multiple_of(align as usize);
        if start + size > state.mapping.range().end {
            return Err(io::Error::other(format!("the program's machine code exceeds {} GiB", SIZE >> 30)));
        }
        if let JITMemoryKind::Executable = kind {
            state.open(start)?;
            state.end = start + size;
        } else {
            assert_eq!(state.code_start, state.end, "data must come before all code");
            state.end = (start + size).next_multiple_of(PAGE);
            state.code_start = state.end;
            state.open_from = state.end;
        }
        Ok(ptr::with_exposed_provenance_mut(start))
    }

    /// The memory goes when the last clone does.
    unsafe fn free_memory(&mut self) {}

    fn finalize(&mut self, _: BranchProtection) -> ModuleResult<()> {
        let mut state = self.state();
        // SAFETY: no reference into code is ever made.
        let closed = unsafe { state.mapping.protect(state.open_from..state.end, Protection::ReadExecute) };
        state.open_from = state.end.next_multiple_of(PAGE);
        closed.map_err(|err| ModuleError::Allocation { err })
    }
}
