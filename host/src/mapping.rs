//! Ranges of host addresses. Their pages cost nothing until they are touched.

use std::ops::Range;
use std::{io, ptr};

/// The unit of protection.
pub const PAGE: usize = 4096;

/// What may be done with some pages.
#[derive(Clone, Copy)]
#[repr(i32)]
pub enum Protection {
    None = libc::PROT_NONE,
    Read = libc::PROT_READ,
    ReadWrite = libc::PROT_READ | libc::PROT_WRITE,
    ReadExecute = libc::PROT_READ | libc::PROT_EXEC,
}

/// Zeroed pages, which are unmapped when this is dropped.
pub struct Mapping(Range<usize>);

impl Mapping {
    /// So many bytes, anywhere.
    pub fn new(length: usize, protection: Protection) -> io::Result<Self> {
        Self::map(0, length, protection, 0)
    }

    /// Exactly these addresses, which fault when touched, or `None` if some of them are in use.
    pub fn at(range: Range<usize>) -> Option<Self> {
        let mapping = Self::map(range.start, range.len(), Protection::None, libc::MAP_FIXED_NOREPLACE).ok()?;
        // An old kernel takes the address as a hint.
        (mapping.0 == range).then_some(mapping)
    }

    fn map(address: usize, length: usize, protection: Protection, placement: libc::c_int) -> io::Result<Self> {
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE | placement;
        // SAFETY: without `MAP_FIXED`, no existing mapping is disturbed.
        let start = unsafe { libc::mmap(ptr::without_provenance_mut(address), length, protection as _, flags, -1, 0) };
        if start == libc::MAP_FAILED {
            return Err(io::Error::last_os_error());
        }
        // Where huge pages are the system's default, one touch would cost 2 MiB.
        // SAFETY: the advice changes no contents.
        unsafe { libc::madvise(start, length, libc::MADV_NOHUGEPAGE) };
        let start = start.expose_provenance();
        Ok(Self(start..start + length))
    }

    /// Its addresses. A pointer made from one with `ptr::with_exposed_provenance` may reach the whole mapping.
    pub fn range(&self) -> Range<usize> {
        self.0.clone()
    }

    /// Protects the pages that hold these addresses, which must be the mapping's.
    ///
    /// # Safety
    /// No reference into those pages is used in a way that the protection forbids.
    pub unsafe fn protect(&self, range: Range<usize>, protection: Protection) -> io::Result<()> {
        if range.is_empty() {
            return Ok(());
        }
        assert!(self.0.start <= range.start && range.end <= self.0.end, "the pages are not this mapping's");
        let start = range.start / PAGE * PAGE;
        // SAFETY: the pages are this mapping's, and the caller answers for their use.
        match unsafe { libc::mprotect(ptr::with_exposed_provenance_mut(start), range.end - start, protection as _) } {
            0 => Ok(()),
            _ => Err(io::Error::last_os_error()),
        }
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: `map` mapped exactly this range.
        unsafe { libc::munmap(ptr::with_exposed_provenance_mut(self.0.start), self.0.len()) };
    }
}
