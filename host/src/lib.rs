//! Internal to tandem: what running a guest needs of Linux and of x86-64. A port to another host starts here.
//!
//! An engine compiles with a [`Backend`], loads the result into [`CodeMemory`], and calls [`enter`] within
//! [`faults::catch`]. Its code comes back to Rust through the [`stubs`].

#[cfg(not(all(target_os = "linux", target_arch = "x86_64")))]
compile_error!("tandem supports Linux on x86-64");

mod backend;
mod code;
mod entry;
pub mod faults;
pub mod huge_pages;
mod inherited;
pub mod launcher;
mod mapping;
mod rounding;
pub mod scratch;
mod spawn;
mod stack;
pub mod stubs;
pub mod termination;
mod thread_clock;

pub use self::backend::{Backend, BackendOptions, MachineCode, Relocation, Symbol, processor};
pub use self::code::{CodeMemory, Label};
pub use self::entry::{Registers, enter};
pub use self::inherited::{blocked_at_start, closed_at_start, take_inherited_descriptors};
pub use self::mapping::{Mapping, PAGE, Protection};
pub use self::spawn::Spawn;
pub use self::stack::{Caller, Stack};
pub use self::thread_clock::ThreadClock;
