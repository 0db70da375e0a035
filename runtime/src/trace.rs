//! Traces on disk: what a run was given, every event with its call site, and how the run ended.
//!
//! The format is described in `docs/traces.md`. Reading and writing both stream, in one block's worth of memory.

mod blocks;
mod reader;
mod varint;
mod writer;

use serde::{Deserialize, Serialize};
use tandem_midend::value::{DataModel, External};

pub use self::reader::{Entry, Reader};
pub use self::writer::Writer;
use crate::outcome::{Fault, Limit, Outcome};

pub const FORMAT_VERSION: u32 = 2;
/// How every trace starts.
pub const MAGIC: &[u8; 12] = b"tandem trace";

/// The first byte of each kind of record.
mod tag {
    pub const HEADER: u8 = 0;
    pub const SITE: u8 = 1;
    pub const EVENT: u8 = 2;
    pub const END: u8 = 3;
}

/// What was run, and what it was given.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Header {
    /// A hash of the program's files, in hexadecimal.
    pub program: String,
    pub engine: String,
    pub machine: String,
    /// Version 1 does not record it.
    pub data_model: Option<DataModel>,
    pub arguments: Vec<String>,
    pub environment: Vec<String>,
    /// The functions that `--extern` made events.
    pub externals: Vec<External>,
    pub volatile: bool,
}

impl Header {
    /// Only such a trace lacks the data model.
    pub fn is_of_version_1(&self) -> bool {
        self.data_model.is_none()
    }
}

/// How the run ended.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct End {
    pub status: u8,
    pub message: String,
    /// The limit that stopped it, if one did.
    pub limit: Option<Limit>,
    /// The signal that killed it, if one did. A timer's does that without an event.
    pub signal: Option<u8>,
}

impl From<&Outcome> for End {
    fn from(outcome: &Outcome) -> Self {
        let limit = if let Outcome::Limit { kind, .. } = outcome { Some(*kind) } else { None };
        let signal =
            if let Outcome::Fault { kind: Fault::Signal(signal), .. } = outcome { Some(*signal) } else { None };
        Self { status: outcome.exit_status(), message: outcome.to_string(), limit, signal }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum TraceError {
    #[error("it is not a trace")]
    Foreign,
    #[error("its format is version {0}, and this tandem reads up to version {FORMAT_VERSION}")]
    TooNew(u32),
    #[error("it is cut short after {events} events")]
    CutShort { events: u64 },
    #[error("it is damaged after {events} events, in the block at byte {offset}")]
    Damaged { events: u64, offset: u64 },
    #[error(transparent)]
    Io(#[from] std::io::Error),
}
