//! The address map that every engine shares, so that a program which prints a pointer prints the same everywhere.
//!
//! From address 0 upwards: the jump table and code (never readable as data), constants, variables, the heap, a
//! gap, the data stack, a gap, and the DLX control stack.

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// The unit of protection. Every region starts on a multiple of it.
pub const PAGE: u32 = 4096;

/// The size of a jump table slot: a DLX jump and its delay slot. Slot 0 is the null pointer.
pub const SLOT_SIZE: u32 = 8;

/// Every stack block and `alloca` block has a size and an address that are multiples of this.
pub const STACK_ALIGN: u32 = 16;

/// The order of the bytes of a value in guest memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    /// The unsigned number that up to eight bytes spell.
    pub fn read(self, bytes: &[u8]) -> u64 {
        let append = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
        if self == Self::Big { bytes.iter().fold(0, append) } else { bytes.iter().rfold(0, append) }
    }

    /// Fills up to eight bytes with the low bits of a number.
    #[inline]
    pub fn write(self, number: u64, bytes: &mut [u8]) {
        bytes.copy_from_slice(&number.to_le_bytes()[..bytes.len()]);
        if self == Self::Big {
            bytes.reverse();
        }
    }
}

/// The sizes that a user may choose.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MemoryOptions {
    /// The address of the first constant. Code lies below it.
    pub data_base: u32,
    /// The bytes from address 0 to the top of the control stack.
    pub memory_size: u32,
    /// The size of each of the two stacks.
    pub stack_size: u32,
}

impl Default for MemoryOptions {
    fn default() -> Self {
        Self { data_base: 0x0100_0000, memory_size: 0xF000_0000, stack_size: 64 << 20 }
    }
}

/// Where everything lives. An access outside these ranges is a fault.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct AddressMap {
    pub byte_order: ByteOrder,
    /// Strings and `const` objects. Writing here is a fault.
    pub constants: Range<u32>,
    /// Other globals, the initialised ones first.
    pub variables: Range<u32>,
    /// Follows `variables` directly. The heap pointer starts at its start.
    pub heap: Range<u32>,
    /// Stack blocks and `alloca`. The pointer starts at the end and moves down.
    pub data_stack: Range<u32>,
    /// Return addresses and spills on DLX. Other engines leave it unmapped.
    pub control_stack: Range<u32>,
}

impl AddressMap {
    /// The map for so many bytes of constants and variables, or `None` if they do not fit.
    pub fn new(options: MemoryOptions, byte_order: ByteOrder, constants: u32, variables: u32) -> Option<Self> {
        let pages = |size: u32| size.checked_next_multiple_of(PAGE);
        let start = pages(options.data_base)?;
        let constants = start..start.checked_add(pages(constants)?)?;
        let variables = constants.end..constants.end.checked_add(pages(variables)?)?;
        let stack = pages(options.stack_size)?;
        let gap = pages(stack / 16)?;
        let top = options.memory_size / PAGE * PAGE;
        let control_stack = top.checked_sub(stack)?..top;
        let data_top = control_stack.start.checked_sub(gap)?;
        let data_stack = data_top.checked_sub(stack)?..data_top;
        let heap = variables.end..data_stack.start.checked_sub(gap)?;
        (heap.start <= heap.end).then_some(Self { byte_order, constants, variables, heap, data_stack, control_stack })
    }

    /// Whether the regions are whole pages in the right order, as in any map that `new` makes.
    pub fn is_well_formed(&self) -> bool {
        let regions = [&self.constants, &self.variables, &self.heap, &self.data_stack, &self.control_stack];
        let bounds = regions.map(|region| [region.start, region.end]);
        let bounds = bounds.as_flattened();
        bounds[0] > 0 && bounds.is_sorted() && bounds.iter().all(|bound| bound.is_multiple_of(PAGE))
    }

    /// The largest stack block that is taken without a check. A larger one might reach across the gap below.
    pub(crate) fn unchecked_stack_block(&self) -> u32 {
        (self.data_stack.start - self.heap.end) / 16
    }

    /// Whether a fault at `address` means that a stack ran out: it lies in the gap below one of them. Just past the
    /// top of the data stack it is an array overrun instead.
    pub fn is_stack_gap(&self, address: u32) -> bool {
        let overrun = PAGE.min((self.control_stack.start - self.data_stack.end) / 2);
        (self.heap.end..self.data_stack.start).contains(&address)
            || (self.data_stack.end + overrun..self.control_stack.start).contains(&address)
    }
}

/// Guest memory when a program starts. Whatever the two byte strings do not cover is zero.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct InitialMemory {
    pub map: AddressMap,
    /// The bytes from `map.constants.start` on.
    pub constants: Vec<u8>,
    /// The bytes from `map.variables.start` on.
    pub variables: Vec<u8>,
}

impl InitialMemory {
    /// Sets a word, if it lies among the variables that have initial bytes.
    pub(crate) fn set_variable(&mut self, address: u32, word: u32) {
        let start = address.wrapping_sub(self.map.variables.start) as usize;
        if let Some(place) = self.variables.get_mut(start..start + size_of::<u32>()) {
            self.map.byte_order.write(word.into(), place);
        }
    }
}
