//! The checks that every build makes of its own passes. Each is written apart from the pass that it checks, and
//! shares no analysis with it. They find faults; they prove nothing.

mod alignment;
mod homes;
mod paths;
mod slots;
#[cfg(test)]
mod tests;

pub use self::alignment::{data, frame};
pub use self::homes::homes;
pub use self::slots::{copied_slots, lifted_slots, moved_slots};
use crate::core::Core;
use crate::isa::Inst;

/// The word is an instruction of the core, and the one that was meant.
pub fn encoding(core: Core, meant: Inst, word: u32) -> Result<u32, String> {
    if core.decode(word) == Some(meant) {
        Ok(word)
    } else {
        Err(format!("the word {word:08x} does not decode to {meant:?}"))
    }
}
