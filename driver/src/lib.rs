//! Internal to tandem: takes input files through the other crates, and runs and compares what comes out.
//!
//! [`pipeline`] lists the stages. A [`Program`] keeps their results, an [`Execution`] is one run of it on one engine,
//! and [`check`] compares two. Nothing here writes to standard error: messages are returned, or go to
//! [`Sandbox::notify`].

#![forbid(unsafe_code)]

pub mod bench;
pub mod cache;
pub mod check;
pub mod debugger;
pub mod emit;
mod error;
mod execution;
pub mod explain;
pub mod files;
pub mod objects;
mod options;
pub mod output;
pub mod pipeline;
mod program;
pub mod record;
pub mod replay;
mod sandbox;
pub mod suite;
pub mod text;
pub mod threads;
pub mod toolchain;

pub use self::error::Error;
pub use self::execution::{Engine, Execution, Explorer, Search};
pub use self::options::{CompileOptions, InputMode, Language, LinkOptions};
pub use self::program::Program;
pub use self::sandbox::Sandbox;
