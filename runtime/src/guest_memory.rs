//! The guest's flat address space: 4 GiB of host addresses between guards, so that a 32-bit address needs no check.

use std::borrow::Cow;
use std::ffi::CStr;
use std::ops::Range;
use std::{io, ptr, slice};

use tandem_host::huge_pages::Tended;
use tandem_host::{Mapping, Protection};
use tandem_midend::address_map::{AddressMap, ByteOrder, InitialMemory};

use crate::memory::{BadAccess, Memory};

const SPACE: usize = 1 << 32;

/// How an engine wants its memory mapped.
#[derive(Clone, Copy, Debug, Default)]
pub struct MappingOptions {
    /// Maps the DLX control stack too.
    pub control_stack: bool,
    /// Tries to make guest addresses equal to host addresses. One memory in a process can have that.
    pub at_address_zero: bool,
    /// So many writable bytes end where the lower guard starts: out of the guest's reach, but at a fixed distance
    /// from its memory. A multiple of the host's page size, and 0 if `at_address_zero`.
    pub annex: usize,
}

#[derive(Debug, thiserror::Error)]
pub enum ReserveError {
    #[error("cannot reserve 4 GiB of address space for the program (`ulimit -v` must allow it): {0}")]
    Host(#[from] io::Error),
    #[error("the program's address map is not valid")]
    BadMap,
}

/// Reserves the space with its guards and the annex. Gives the host address of guest address 0 too.
fn reserve_anywhere(annex: usize) -> io::Result<(Mapping, usize)> {
    let mapping = Mapping::new(annex + SPACE + 2 * GuestMemory::GUARD, Protection::None)?;
    let start = mapping.range().start;
    // SAFETY: nothing refers into the new mapping.
    unsafe { mapping.protect(start..start + annex, Protection::ReadWrite) }?;
    Ok((mapping, start + annex + GuestMemory::GUARD))
}

/// The same with guest address 0 at host address 0, if that range is free from the guest's first address on.
fn reserve_at_zero(first_address: usize) -> Option<(Mapping, usize)> {
    // An executable that is not position-independent lies below `first_address`, where the guest would reach it.
    if (reserve_at_zero as *const ()).addr() < SPACE {
        return None;
    }
    Some((Mapping::at(first_address..SPACE + GuestMemory::GUARD)?, 0))
}

/// One program's memory. Pages cost nothing until they are touched.
pub struct GuestMemory {
    base: usize,
    map: AddressMap,
    /// The data stack, the variables with the heap, and the control stack (empty unless it is mapped).
    writable: [Range<u32>; 3],
    /// It comes before the mapping, so that it is dropped first.
    _huge_pages: Option<Tended>,
    mapping: Mapping,
}

impl GuestMemory {
    /// At least so many bytes before guest address 0 and after the last one fault when touched.
    pub const GUARD: usize = 1 << 20;

    pub fn new(initial: &InitialMemory, options: MappingOptions) -> Result<Self, ReserveError> {
        let map = initial.map.clone();
        if !is_valid(initial) {
            return Err(ReserveError::BadMap);
        }
        let at_zero = options.at_address_zero.then(|| reserve_at_zero(map.constants.start as usize)).flatten();
        let (mapping, base) = at_zero.map_or_else(|| reserve_anywhere(options.annex), Ok)?;
        let huge_pages = Tended::new(base + map.variables.start as usize..base + map.heap.end as usize);
        let control_stack = if options.control_stack { map.control_stack.clone() } else { 0..0 };
        let writable = [map.data_stack.clone(), map.variables.start..map.heap.end, control_stack];
        let mut memory = Self { base, map, writable, _huge_pages: huge_pages, mapping };
        memory.load(initial)?;
        Ok(memory)
    }

    fn load(&mut self, initial: &InitialMemory) -> io::Result<()> {
        let map = &initial.map;
        self.protect(&(map.constants.start..map.variables.end), Protection::ReadWrite)?;
        for (start, bytes) in [(map.constants.start, &initial.constants), (map.variables.start, &initial.variables)] {
            // SAFETY: `is_valid` found that the bytes fit their region, which is writable now.
            unsafe { ptr::copy_nonoverlapping(bytes.as_ptr(), self.host_pointer(start.into()), bytes.len()) };
        }
        self.protect(&map.constants, Protection::Read)?;
        for region in self.writable.clone() {
            self.protect(&region, Protection::ReadWrite)?;
        }
        Ok(())
    }

    fn protect(&mut self, region: &Range<u32>, protection: Protection) -> io::Result<()> {
        // SAFETY: `&mut self` excludes any borrow of the memory.
        unsafe { self.mapping.protect(self.base + region.start as usize..self.base + region.end as usize, protection) }
    }

    /// The host address of guest address 0. It is null when guest and host addresses are equal.
    #[inline]
    pub fn base(&self) -> *mut u8 {
        self.host_pointer(0)
    }

    pub fn map(&self) -> &AddressMap {
        &self.map
    }

    /// The guest address that a host address in the space or its guards stands for, wrapped to 32 bits.
    pub fn guest_address(&self, host_address: usize) -> Option<u32> {
        let offset = host_address.wrapping_sub(self.base);
        (offset.wrapping_add(Self::GUARD) < SPACE + 2 * Self::GUARD).then_some(offset as u32)
    }

    #[inline]
    pub fn slice(&self, address: u32, length: usize) -> Result<&[u8], BadAccess> {
        let rest = self.readable_from(address);
        rest.get(..length).ok_or(BadAccess { address: u64::from(address) + rest.len() as u64 })
    }

    #[inline]
    pub fn slice_mut(&mut self, address: u32, length: usize) -> Result<&mut [u8], BadAccess> {
        self.check_writable(address.into(), length)?;
        if length == 0 {
            return Ok(&mut []);
        }
        // SAFETY: the range lies in one writable region, and `&mut self` makes the borrow exclusive.
        Ok(unsafe { slice::from_raw_parts_mut(self.host_pointer(address.into()), length) })
    }

    /// A 32-bit number in the guest's byte order.
    #[inline]
    pub fn word(&self, address: u32) -> Result<u32, BadAccess> {
        Ok(self.map.byte_order.read(self.slice(address, size_of::<u32>())?) as u32)
    }

    /// The bytes from `address` up to the first zero.
    pub fn c_string(&self, address: u32) -> Result<&[u8], BadAccess> {
        let rest = self.readable_from(address);
        let unterminated = BadAccess { address: u64::from(address) + rest.len() as u64 };
        CStr::from_bytes_until_nul(rest).map(CStr::to_bytes).map_err(|_| unterminated)
    }

    /// Everything that can be read from `address` on without a gap.
    #[inline]
    pub fn readable_from(&self, address: u32) -> &[u8] {
        let length = if self.map.constants.contains(&address) {
            (self.map.heap.end - address) as usize
        } else {
            self.writable_length(address)
        };
        if length == 0 {
            return &[];
        }
        // SAFETY: the range is mapped (constants, variables and heap are adjacent) for as long as `self` lives.
        unsafe { slice::from_raw_parts(self.host_pointer(address.into()), length) }
    }

    #[inline]
    fn writable_length(&self, address: u32) -> usize {
        let region = self.writable.iter().find(|region| region.contains(&address));
        region.map_or(0, |region| (region.end - address) as usize)
    }

    #[inline]
    fn host_pointer(&self, address: u64) -> *mut u8 {
        ptr::with_exposed_provenance_mut(self.base + address as usize)
    }
}

/// An image can come from anywhere, so nothing about its map is taken on trust.
fn is_valid(InitialMemory { map, constants, variables }: &InitialMemory) -> bool {
    let regions = [&map.constants, &map.variables, &map.heap, &map.data_stack, &map.control_stack];
    regions.iter().flat_map(|region| [region.start, region.end]).is_sorted()
        && map.constants.start > 0
        && map.constants.end == map.variables.start
        && map.variables.end == map.heap.start
        && constants.len() <= map.constants.len()
        && variables.len() <= map.variables.len()
}

#[inline]
fn narrow(address: u64) -> Result<u32, BadAccess> {
    address.try_into().map_err(|_| BadAccess { address })
}

impl Memory for GuestMemory {
    fn byte_order(&self) -> ByteOrder {
        self.map.byte_order
    }

    #[inline]
    fn read(&self, address: u64, length: usize) -> Result<Cow<'_, [u8]>, BadAccess> {
        self.slice(narrow(address)?, length).map(Cow::Borrowed)
    }

    fn read_c_string(&self, address: u64) -> Result<Cow<'_, [u8]>, BadAccess> {
        self.c_string(narrow(address)?).map(Cow::Borrowed)
    }

    #[inline]
    fn check_writable(&self, address: u64, length: usize) -> Result<(), BadAccess> {
        let room = self.writable_length(narrow(address)?);
        if length <= room { Ok(()) } else { Err(BadAccess { address: address + room as u64 }) }
    }

    #[inline]
    fn write(&mut self, address: u64, bytes: &[u8]) -> Result<(), BadAccess> {
        self.slice_mut(narrow(address)?, bytes.len())?.copy_from_slice(bytes);
        Ok(())
    }
}
