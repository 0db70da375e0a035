//! Internal to tandem: the reference interpreters. They are written to be read, and keep the guest's calls off the
//! host's stack.
//!
//! [`cminor`] runs on the address map that the JIT and DLX share. [`clight`] and [`strict`] run on block memory, and
//! [`explore`] takes a strict program through every order of evaluation.

#![forbid(unsafe_code)]

mod arithmetic;
mod block_memory;
mod calls;
pub mod clight;
pub mod cminor;
pub mod explore;
mod external;
mod link;
mod native;
mod report;
pub mod strict;
mod undefined;
mod value;

pub use self::link::{Globals, LIBRARY_MACRO, Linkable, Linker, Unit};
pub use self::report::Settings;
pub use self::undefined::{Kind, Kinds};
