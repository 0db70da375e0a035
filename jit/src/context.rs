//! What compiled code and the host share during a run. It lies beside the code, where no guest address reaches.

use tandem_host::stubs::{self, Gate};
use tandem_midend::ssa::Routine;
use tandem_runtime::MAX_ARGUMENTS;

#[repr(C)]
pub struct Context {
    /// The stubs take the context for this, so it comes first.
    pub gate: Gate,
    pub data_stack_pointer: u32,
    pub heap_pointer: u32,
    /// What is left, if the code is metered.
    pub fuel: i64,
    /// The address of each `Routine`.
    pub routines: [usize; Routine::ALL.len()],
    /// The `Run` that answers host calls.
    pub run: *mut (),
    pub external_args: [u64; MAX_ARGUMENTS],
}

/// The host's side of a jump table slot. The table follows the context.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct TableEntry {
    pub code: usize,
    /// A `SignatureKey`. No call has the null slot's.
    pub signature: u64,
}

pub const TABLE_OFFSET: usize = size_of::<Context>().next_multiple_of(size_of::<TableEntry>());

/// Quick code reports heat after so many calls and loop rounds.
pub const HEAT_STEP: i32 = 2000;

/// Where a function counts those, as an `i32`. The counters follow a jump table with so many functions.
pub fn counter_offset(table_length: usize, function: u32) -> usize {
    TABLE_OFFSET + (table_length + 1) * size_of::<TableEntry>() + function as usize * size_of::<i32>()
}

/// What compiled code asks of the host, with the two words that it passes.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum Request {
    /// `(function, _)`: gives the address of its code.
    Compile = stubs::COMPILE,
    /// `(function, _)`: its quick code has counted up to `HEAT_STEP`.
    Heat = stubs::HEAT,
    /// `(index, _)`: calls an external function with `external_args`.
    External,
    /// `(pointer, signature)`: gives code that takes a call of the wrong type.
    Adapt,
    /// `(buffer, value)`: unwinds to the nearest function that calls `setjmp`.
    Longjmp,
    /// `(start, _)`: makes the first call on a stack.
    Launch,
}

impl Request {
    /// By number.
    pub const ALL: [Self; 6] = [Self::Compile, Self::Heat, Self::External, Self::Adapt, Self::Longjmp, Self::Launch];
}
