//! Internal to tandem: the DLX instruction tables, code generator and images.

#![forbid(unsafe_code)]

pub mod abi;
pub mod elf;
mod generate;
pub mod image;
pub mod isa;
mod machine;

pub use self::generate::{GenerateError, ROUTINES, generate, listing};
pub use self::machine::Machine;
