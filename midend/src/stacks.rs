//! What the C library and the engines share in a program that has several stacks, for its threads or contexts.
//!
//! The library decides where each stack lies and which one runs. An engine only keeps the calls of each apart.

use serde::{Deserialize, Serialize};

/// The number of the stack that a program starts on.
pub const MAIN_STACK: u32 = 1;

/// No stack has a higher number. The library's `MAX_STACKS` is the same.
pub const MAX_STACKS: u32 = 20_000;

/// Where a `Setjmp` notes the number of its stack, after the words that are the engine's own.
pub(crate) const JMP_BUF_STACK_OFFSET: u32 = 16;

const WORD: u32 = 4;

/// The address of the library's three words about the stack that runs. It sets them just before it goes to another.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct RunningStack(pub(crate) u32);

impl RunningStack {
    pub(crate) const SYMBOL: &str = "__tandem_running_stack";

    /// The address of the stack's number.
    pub fn number(self) -> u32 {
        self.0
    }

    /// The address of its data stack's lower end. These stacks have no gaps between them, so each block is checked.
    pub fn data_limit(self) -> u32 {
        self.0 + WORD
    }

    /// The same for its control stack. The library leaves room below it for a function that calls no other.
    pub fn control_limit(self) -> u32 {
        self.0 + 2 * WORD
    }

    /// The address of a further word, in which the linker tells the library where the main data stack starts.
    pub(crate) fn main_data_top(self) -> u32 {
        self.0 + 3 * WORD
    }
}

/// The three words that a `Launch` is given.
pub struct Start {
    /// A pointer.
    pub function: u32,
    pub control_top: u32,
    pub data_top: u32,
}

impl Start {
    /// `word` loads one.
    pub fn read<E>(address: u32, word: impl Fn(u32) -> Result<u32, E>) -> Result<Self, E> {
        let field = |index: u32| word(address.wrapping_add(index * WORD));
        Ok(Self { function: field(0)?, control_top: field(1)?, data_top: field(2)? })
    }
}
