//! Internal to tandem: guest memory, external calls, worlds, traces and outcomes.
//!
//! An engine runs a program in a [`GuestMemory`] and hands each external call to a [`Runtime`], which either
//! computes it (a pure service) or puts it to a [`World`] (an event). The run ends in one [`Outcome`].

#![deny(unsafe_code)]

mod calls;
mod dispatch;
mod event;
#[allow(unsafe_code)]
mod guest_memory;
mod host_world;
mod integer_type;
mod memory;
mod notices;
mod outcome;
mod script;
mod services;
mod stop_flag;
pub mod trace;

pub use calls::{Call, CallKind, CallTable, DeclareError, EventKind, MAX_ARGUMENTS, Param};
pub use dispatch::{Runtime, Settings};
pub use event::{Argument, Event, Reply, Request, World};
pub use guest_memory::{GuestMemory, MappingOptions, ReserveError};
pub use host_world::{Capture, GrantError, HostOptions, HostWorld, Start, Voice};
pub use integer_type::IntegerType;
pub use memory::{BadAccess, Memory};
pub use notices::{Audience, list_threads};
pub use outcome::{Access, Fault, Finished, Frame, JMP_BUF_MARK, Limit, Outcome, Stop};
pub use script::{Script, ScriptError};
pub use services::Service;
pub use stop_flag::StopFlag;
