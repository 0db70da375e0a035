//! The ways in which a run ends.

use std::fmt;

use serde::{Deserialize, Serialize};
use tandem_midend::cminor::Program;
use tandem_midend::sources::{LIBRARY_FOLDER, Loc, Position};

use crate::guest_memory::GuestMemory;

/// The JIT and the Cminor interpreter put these bits in the second word of a `jmp_buf`, with a function's number below
/// them. A comparison of memory knows one by them, since its contents are each engine's own.
pub const JMP_BUF_MARK: u32 = 0x5E70_0000;

const SIGILL: u8 = 4;
const SIGABRT: u8 = 6;
const SIGFPE: u8 = 8;
const SIGSEGV: u8 = 11;
const SIGPIPE: u8 = 13;

/// The functions by which the library's allocator aborts, and what each means. The name in the backtrace carries the
/// cause, since a message from the library would be an event that older traces lack.
const HEAP_MISUSES: [(&str, &str); 2] = [
    ("abort_on_double_free", "double free: this block has already been freed"),
    ("abort_on_invalid_free", "invalid free: this pointer is not from malloc, or the heap was overwritten"),
];

/// How a run ended, and where. Backtraces list the innermost frame first.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The program called `exit`, or `main` returned.
    Exit(u8),
    /// The program did something that ends it.
    Fault { kind: Fault, backtrace: Vec<Frame> },
    /// The run reached a bound.
    Limit { kind: Limit, backtrace: Vec<Frame> },
    /// The strict engine found undefined behaviour, or the Clight engine went wrong.
    Undefined {
        /// As `--allow` names it.
        kind: &'static str,
        message: String,
        /// The message with the clause of C11 and the source lines.
        report: String,
        backtrace: Vec<Frame>,
    },
    /// The world would not answer an event: a replay or a check diverged.
    Refused { reason: String, backtrace: Vec<Frame> },
    /// No thread can ever go on.
    Deadlock {
        /// For each thread, what it waits for, and where.
        threads: Vec<(String, Option<Frame>)>,
    },
}

/// What a run leaves behind.
pub struct Finished {
    pub outcome: Outcome,
    /// With the heap pointer. `None` for an engine that is not on the shared address map.
    pub memory: Option<(GuestMemory, u32)>,
}

/// Why a run must end: an [`Outcome`] to which the engine has yet to add the backtrace.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    Exit(u8),
    Fault(Fault),
    Limit(Limit),
    Refused(String),
    Deadlock(Vec<(String, Option<Frame>)>),
}

/// Something the program did that ends it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// An access to unmapped memory, or a store to a constant.
    BadAccess {
        address: u64,
    },
    /// An access that DLX refuses and the host forgives.
    Misaligned {
        address: u64,
        size: u8,
        access: Access,
    },
    DivisionByZero,
    /// A DLX instruction that signals signed overflow did so.
    Overflow,
    Abort,
    /// A raised signal that had no handler, by its Linux number.
    Signal(u8),
    /// An instruction or trap number without a meaning, or `__builtin_trap`.
    IllegalInstruction,
    /// A call through a pointer to something other than a function that can be called so.
    BadIndirectCall {
        address: u64,
    },
    /// A `longjmp` to a buffer that no running function has set.
    BadLongjmp,
}

/// The direction of a memory access.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Load,
    Store,
}

/// A bound that the run reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Limit {
    Fuel,
    Time,
    Stack,
    Memory,
    Events,
    /// The user pressed Ctrl-C.
    Interrupt,
}

/// A running C function and the place that it had reached. An unknown file is empty, an unknown line or column 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Frame {
    pub function: String,
    pub file: String,
    pub line: u32,
    pub column: u32,
}

#[doc(hidden)]
impl Frame {
    pub fn at(function: &str, position: Option<Position>) -> Self {
        let (file, line, column) = position.map(|at| (at.file.to_string(), at.line, at.column)).unwrap_or_default();
        Self { function: function.to_owned(), file, line, column }
    }

    pub fn is_in_library(&self) -> bool {
        self.file.starts_with(LIBRARY_FOLDER)
    }

    /// The frame of a place, in the function that starts last before it.
    pub fn in_program(program: &Program, loc: Loc) -> Option<Self> {
        let function =
            program.functions.values().filter(|function| function.loc <= loc).max_by_key(|function| function.loc)?;
        Some(Self::at(&function.name, program.sources.place(loc)))
    }
}

impl Stop {
    /// The outcome of stopping here. `backtrace` is not called for an exit.
    pub fn into_outcome(self, backtrace: impl FnOnce() -> Vec<Frame>) -> Outcome {
        match self {
            Self::Exit(status) => Outcome::Exit(status),
            Self::Fault(kind) => Outcome::Fault { kind, backtrace: backtrace() },
            Self::Limit(kind) => Outcome::Limit { kind, backtrace: backtrace() },
            Self::Refused(reason) => Outcome::Refused { reason, backtrace: backtrace() },
            Self::Deadlock(threads) => Outcome::Deadlock { threads },
        }
    }
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

impl Fault {
    /// The end of a program that a shell does not report: its reader went away.
    #[doc(hidden)]
    pub const BROKEN_PIPE: Self = Self::Signal(SIGPIPE);

    pub(crate) fn from_signal(signal: u8) -> Self {
        if signal == SIGABRT { Self::Abort } else { Self::Signal(signal) }
    }

    /// The signal that would end a native program.
    fn signal(self) -> u8 {
        match self {
            Self::BadAccess { .. } | Self::Misaligned { .. } | Self::BadIndirectCall { .. } | Self::BadLongjmp => {
                SIGSEGV
            }
            Self::DivisionByZero | Self::Overflow => SIGFPE,
            Self::Abort => SIGABRT,
            Self::Signal(signal) => signal,
            Self::IllegalInstruction => SIGILL,
        }
    }
}

impl Outcome {
    /// The most frames that a backtrace holds.
    #[doc(hidden)]
    pub const MAX_FRAMES: usize = 256;

    /// The status with which `tandem run` exits.
    pub fn exit_status(&self) -> u8 {
        match self {
            Self::Exit(status) => *status,
            Self::Fault { kind, .. } => 128 | kind.signal(),
            Self::Limit { kind: Limit::Stack | Limit::Memory, .. } => 128 | SIGSEGV,
            Self::Limit { kind: Limit::Fuel | Limit::Time | Limit::Events, .. } => 124,
            Self::Limit { kind: Limit::Interrupt, .. } => 130,
            Self::Undefined { .. } => 128 | SIGILL,
            Self::Refused { .. } => 125,
            Self::Deadlock { .. } => 128 | SIGABRT,
        }
    }

    /// What the allocator found wrong, if that is why the program aborted.
    #[doc(hidden)]
    pub fn heap_misuse(&self) -> Option<&'static str> {
        let Self::Fault { kind: Fault::Abort, backtrace } = self else { return None };
        let is_running = |name| backtrace.iter().any(|frame| frame.function == name && frame.is_in_library());
        HEAP_MISUSES.into_iter().find(|&(name, _)| is_running(name)).map(|(_, meaning)| meaning)
    }

    /// Where the run ended. It is empty for an exit, and for a deadlock, which has a place for each thread.
    pub fn backtrace(&self) -> &[Frame] {
        match self {
            Self::Exit(_) | Self::Deadlock { .. } => &[],
            Self::Fault { backtrace, .. }
            | Self::Limit { backtrace, .. }
            | Self::Undefined { backtrace, .. }
            | Self::Refused { backtrace, .. } => backtrace,
        }
    }
}

/// One line, without the backtrace.
impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exit(status) => write!(f, "exit with status {status}"),
            Self::Fault { .. } if let Some(misuse) = self.heap_misuse() => f.write_str(misuse),
            Self::Fault { kind, .. } => kind.fmt(f),
            Self::Limit { kind, .. } => kind.fmt(f),
            Self::Undefined { message, .. } => write!(f, "undefined behaviour: {message}"),
            Self::Refused { reason, .. } => f.write_str(reason),
            Self::Deadlock { .. } => f.write_str("deadlock: no thread can go on"),
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::BadAccess { address: address @ ..4096 } => {
                write!(f, "null pointer dereference (address {address:#010x})")
            }
            Self::BadAccess { address } => write!(f, "invalid memory access at {address:#010x}"),
            Self::Misaligned { address, size, access: Access::Load } => {
                write!(f, "misaligned {size}-byte load from {address:#010x}")
            }
            Self::Misaligned { address, size, access: Access::Store } => {
                write!(f, "misaligned {size}-byte store to {address:#010x}")
            }
            Self::DivisionByZero => f.write_str("division by zero"),
            Self::Overflow => f.write_str("signed overflow"),
            Self::Abort => f.write_str("the program called abort"),
            Self::Signal(signal) => match signal_name(signal) {
                Some(name) => write!(f, "killed by SIG{name}"),
                None => write!(f, "killed by signal {signal}"),
            },
            Self::IllegalInstruction => f.write_str("illegal instruction"),
            Self::BadIndirectCall { address: 0 } => f.write_str("call through a null function pointer"),
            Self::BadIndirectCall { address } => write!(f, "call through an invalid function pointer {address:#010x}"),
            Self::BadLongjmp => f.write_str("longjmp to a buffer that no running function has set"),
        }
    }
}

pub(crate) fn signal_name(signal: u8) -> Option<&'static str> {
    let names = "HUP INT QUIT ILL TRAP ABRT BUS FPE KILL USR1 SEGV USR2 PIPE ALRM TERM STKFLT CHLD CONT STOP TSTP TTIN \
        TTOU URG XCPU XFSZ VTALRM PROF WINCH";
    names.split(' ').nth(usize::from(signal).checked_sub(1)?)
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Fuel => "out of fuel",
            Self::Time => "time limit reached",
            Self::Stack => "stack overflow",
            Self::Memory => "out of memory",
            Self::Events => "event limit reached",
            Self::Interrupt => "interrupted",
        })
    }
}

impl fmt::Display for Frame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { function, file, line, column } = self;
        match (line, column) {
            (0, _) => write!(f, "in {function}"),
            (_, 0) => write!(f, "{file}:{line}, in {function}"),
            _ => write!(f, "{file}:{line}:{column}, in {function}"),
        }
    }
}
