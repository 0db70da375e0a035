//! Guest memory as the processor sees it: aligned accesses only, checked against a table of pages.

use tandem_midend::address_map::{ByteOrder, InitialMemory, PAGE};
use tandem_midend::ops::Chunk;
use tandem_runtime::{GuestMemory, MappingOptions, ReserveError};

const PAGES: usize = (1 << 32) / PAGE as usize;
const READ: u8 = 1;
const WRITE: u8 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BusError {
    pub address: u32,
    pub size: u32,
    pub store: bool,
}

pub struct Bus {
    pub memory: GuestMemory,
    pages: Box<[u8; PAGES]>,
    big: bool,
}

/// What an access needs, in a form that stays in the host's registers.
#[derive(Clone, Copy)]
pub struct Port {
    base: *mut u8,
    pages: *const [u8; PAGES],
}

impl Port {
    /// The host address of an aligned access that is allowed. It lies within one page.
    ///
    /// # Safety
    /// The port's bus is alive.
    #[inline(always)]
    unsafe fn reach(self, address: u32, size: u32, need: u8) -> Option<*mut u8> {
        // SAFETY: the table belongs to the bus.
        let allowed = unsafe { (*self.pages)[(address / PAGE) as usize] };
        (address.is_multiple_of(size) && allowed & need != 0).then(|| self.base.wrapping_add(address as usize))
    }

    /// # Safety
    /// The port's bus is alive, and nothing else is using its memory.
    #[inline(always)]
    pub unsafe fn load(self, chunk: Chunk, big: bool, address: u32) -> Option<u64> {
        // SAFETY: the page table allows only pages that are mapped, and the address is aligned.
        let raw: u64 = unsafe {
            let at = self.reach(address, chunk.size(), READ)?;
            match chunk.size() {
                1 => at.read().into(),
                2 => if big { at.cast::<u16>().read().to_be() } else { at.cast::<u16>().read().to_le() }.into(),
                4 => if big { at.cast::<u32>().read().to_be() } else { at.cast::<u32>().read().to_le() }.into(),
                _ if big => at.cast::<u64>().read().to_be(),
                _ => at.cast::<u64>().read().to_le(),
            }
        };
        Some(chunk.normalise(raw))
    }

    /// # Safety
    /// As for `load`.
    #[inline(always)]
    pub unsafe fn store(self, chunk: Chunk, big: bool, address: u32, bits: u64) -> Option<()> {
        // SAFETY: the page table allows writes only to pages that are mapped for them, and the address is aligned.
        unsafe {
            let at = self.reach(address, chunk.size(), WRITE)?;
            match chunk.size() {
                1 => at.write(bits as u8),
                2 => at.cast::<u16>().write(if big { (bits as u16).to_be() } else { (bits as u16).to_le() }),
                4 => at.cast::<u32>().write(if big { (bits as u32).to_be() } else { (bits as u32).to_le() }),
                _ => at.cast::<u64>().write(if big { bits.to_be() } else { bits.to_le() }),
            }
        }
        Some(())
    }
}

impl Bus {
    pub fn new(initial: &InitialMemory, annex: usize) -> Result<Self, ReserveError> {
        let map = &initial.map;
        let mut pages: Box<[u8; PAGES]> = vec![0; PAGES].try_into().expect("the length is that of the array");
        let writable =
            [&map.variables, &map.heap, &map.data_stack, &map.control_stack].map(|region| (region, READ | WRITE));
        for (region, allowed) in writable.into_iter().chain([(&map.constants, READ)]) {
            pages[(region.start / PAGE) as usize..(region.end / PAGE) as usize].fill(allowed);
        }
        let memory = GuestMemory::new(initial, MappingOptions { control_stack: true, at_address_zero: false, annex })?;
        Ok(Self { memory, pages, big: map.byte_order == ByteOrder::Big })
    }

    pub fn port(&mut self) -> Port {
        Port { base: self.memory.base(), pages: &*self.pages }
    }

    pub fn load(&mut self, chunk: Chunk, address: u32) -> Result<u64, BusError> {
        // SAFETY: the bus is borrowed exclusively.
        let loaded = unsafe { self.port().load(chunk, self.big, address) };
        loaded.ok_or(BusError { address, size: chunk.size(), store: false })
    }

    pub fn store(&mut self, chunk: Chunk, address: u32, bits: u64) -> Result<(), BusError> {
        // SAFETY: the bus is borrowed exclusively.
        let stored = unsafe { self.port().store(chunk, self.big, address, bits) };
        stored.ok_or(BusError { address, size: chunk.size(), store: true })
    }
}
