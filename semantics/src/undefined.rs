//! The kinds of undefined behaviour, and the other reasons for which a step cannot be taken.

use tandem_midend::sources::Loc;
use tandem_runtime::{Fault, Limit, Stop};

macro_rules! kinds {
    ($($kind:ident $name:literal $clause:literal,)*) => {
        /// What a report is about, and what `--allow` names.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Kind { $($kind,)* }

        impl Kind {
            pub const ALL: &[Self] = &[$(Self::$kind,)*];

            pub fn name(self) -> &'static str {
                [$($name,)*][self as usize]
            }

            /// Where C11 leaves it undefined.
            pub fn clause(self) -> &'static str {
                [$($clause,)*][self as usize]
            }
        }
    };
}

kinds! {
    OutOfBounds "out-of-bounds" "6.5.6p8",
    MemberBounds "member-bounds" "6.5.6p8",
    PointerArithmetic "pointer-arithmetic" "6.5.6p8",
    InvalidPointer "invalid-pointer" "6.5.3.2p4",
    UseAfterFree "use-after-free" "7.22.3p1",
    UseAfterScope "use-after-scope" "6.2.4p2",
    Dangling "dangling" "6.2.4p2",
    BadFree "bad-free" "7.22.3.3p2",
    Uninitialised "uninitialised" "6.3.2.1p2, 6.7.9p10",
    Padding "padding" "6.2.6.1p6",
    Overflow "overflow" "6.5p5",
    Division "division" "6.5.5p5",
    Shift "shift" "6.5.7p3, p4",
    Conversion "conversion" "6.3.1.4p1, 6.3.2.3p6",
    Unsequenced "unsequenced" "6.5p2",
    Aliasing "aliasing" "6.5p7",
    Restrict "restrict" "6.7.3.1p4",
    Comparison "comparison" "6.5.6p9, 6.5.8p5, 6.5.9p6",
    Misaligned "misaligned" "6.3.2.3p7",
    Constant "constant" "6.2.4p8, 6.4.5p7, 6.7.3p6",
    Volatile "volatile" "6.7.3p6",
    Overlap "overlap" "6.5.16.1p3, 7.24.2.1p2",
    Call "call" "6.5.2.2p6, p9",
    Return "return" "6.7.4p8, 6.9.1p12",
    Variadic "variadic" "7.16p3, 7.16.1",
    Format "format" "7.21.6.1p2, p9",
    ArraySize "array-size" "6.7.6.2p5, 6.7.6.3p7",
    Longjmp "longjmp" "7.13.2.1p2",
    Unreachable "unreachable" "4p2",
}

/// A set of kinds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Kinds(u32);

impl Kinds {
    pub const ALL: Self = Self(!0);

    /// What block memory cannot give a meaning to. The C library is held to these alone, and so is Clight, whose
    /// arithmetic is that of the other engines.
    pub const BASIC: Self = Self::of(&[
        Kind::OutOfBounds,
        Kind::MemberBounds,
        Kind::InvalidPointer,
        Kind::UseAfterFree,
        Kind::UseAfterScope,
        Kind::BadFree,
        Kind::Uninitialised,
        Kind::Padding,
        Kind::Constant,
        Kind::Variadic,
        Kind::Format,
        Kind::Longjmp,
    ]);

    pub const fn of(kinds: &[Kind]) -> Self {
        match kinds {
            [] => Self(0),
            [first, rest @ ..] => Self(1 << *first as u32 | Self::of(rest).0),
        }
    }

    #[inline]
    pub fn has(self, kind: Kind) -> bool {
        self.0 >> kind as u32 & 1 == 1
    }

    #[must_use]
    pub fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    #[must_use]
    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

#[derive(Clone, Debug)]
pub struct Violation {
    pub kind: Kind,
    pub message: String,
    /// Other places that matter, such as where the object was made.
    pub notes: Vec<(Loc, String)>,
}

/// Why a machine does not go on.
#[derive(Clone, Debug)]
pub enum Halt {
    Undefined(Violation),
    /// The program may well have a meaning, which this engine cannot give.
    Unsupported(String),
    Stop(Stop),
}

pub type Step<T = ()> = Result<T, Box<Halt>>;

#[cold]
pub fn undefined(kind: Kind, message: std::fmt::Arguments<'_>, notes: Vec<(Loc, String)>) -> Box<Halt> {
    Box::new(Halt::Undefined(Violation { kind, message: message.to_string(), notes }))
}

/// What block memory says to the builtin that starts a second stack.
pub const NO_THREADS: &str = "threads and contexts (`pthread_create`, `thrd_create`, `makecontext`) do not run on \
    strict or clight; use jit, dlx, dlx-jit or cminor";

pub fn unsupported(what: impl Into<String>) -> Box<Halt> {
    Box::new(Halt::Unsupported(what.into()))
}

pub fn fault(fault: Fault) -> Box<Halt> {
    Box::new(Halt::Stop(fault.into()))
}

pub fn limit(limit: Limit) -> Box<Halt> {
    Box::new(Halt::Stop(limit.into()))
}

/// Returns a violation if its kind is among those reported. The notes are in brackets.
macro_rules! refuse {
    ($reported:expr, $kind:expr, [$notes:expr], $($message:tt)*) => {
        if $reported.has($kind) {
            std::hint::cold_path();
            return Err($crate::undefined::undefined($kind, format_args!($($message)*), $notes));
        }
    };
    ($reported:expr, $kind:expr, $($message:tt)*) => {
        refuse!($reported, $kind, [Vec::new()], $($message)*)
    };
}
pub(crate) use refuse;
