//! Internal to tandem: the DLX instruction tables, code generator, assembler and images.

#![forbid(unsafe_code)]

pub mod abi;
pub mod assemble;
mod core;
pub mod elf;
mod flat;
mod generate;
pub mod image;
pub mod isa;
mod machine;
mod text;

pub use self::core::Core;
pub use self::generate::{GenerateError, Generator, Options, Pass, Piece, Relation, StackUse, routines};
pub use self::machine::Machine;
