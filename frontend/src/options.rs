//! What the driver gives the frontend: the command line's options, and a way to read files.

use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;

use crate::target::Target;

/// The frontend's only access to files.
pub trait Files: Sync {
    /// The contents of the file at `path`, or `None` if there is no such file or it cannot be read.
    fn read(&self, path: &Path) -> Option<Arc<[u8]>>;

    /// Why `read` gave nothing, if the file is there.
    fn problem(&self, _path: &Path) -> Option<String> {
        None
    }
}

/// How to read a unit.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Options {
    pub target: Target,
    /// `-iquote`: searched for `#include "…"` only, after the including file's folder.
    pub quote_dirs: Vec<PathBuf>,
    /// `-I`: searched next.
    pub include_dirs: Vec<PathBuf>,
    /// `-isystem`, then the library's own headers: searched last. Files found here give no warnings.
    pub system_dirs: Vec<PathBuf>,
    /// `-D` and `-U`, in the order given.
    pub macros: Vec<MacroOption>,
    /// `-include`.
    pub forced_includes: Vec<PathBuf>,
    /// `-std=`.
    pub standard: Standard,
    /// `-w`.
    pub suppress_warnings: bool,
    /// Refuses undefined behaviour that shows in the text, and keeps what the strict engine needs besides.
    pub strict: bool,
    /// The input is the output of [`crate::preprocess`], so no macro is defined beforehand.
    pub preprocessed: bool,
    /// Lets pass the violations of constraints that an earlier release accepted, for what that release has stored.
    pub lenient: bool,
}

/// A macro defined or undefined on the command line.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum MacroOption {
    /// `NAME`, `NAME=BODY` or `NAME(PARAMS)=BODY`.
    Define(String),
    Undefine(String),
}

/// An edition of ISO C.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Edition {
    C89,
    C99,
    C11,
    C17,
    C23,
}

/// The dialect. It decides keywords, predefined macros and the meaning of `inline` and `()`; later features that
/// do not clash with an earlier edition are accepted in all of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Standard {
    pub edition: Edition,
    /// Whether `asm` and `typeof` are keywords and trigraphs are not replaced.
    pub gnu: bool,
}

impl Default for Standard {
    fn default() -> Self {
        Self { edition: Edition::C17, gnu: true }
    }
}

impl FromStr for Standard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let year = ["gnu", "c", "iso9899:"].iter().find_map(|prefix| text.strip_prefix(prefix));
        let edition = match year {
            Some("89" | "90" | "1990" | "199409") => Edition::C89,
            Some("99" | "9x" | "1999") => Edition::C99,
            Some("11" | "1x" | "2011") => Edition::C11,
            Some("17" | "18" | "2017" | "2018") => Edition::C17,
            Some("23" | "2x" | "2024") => Edition::C23,
            _ => return Err(format!("unknown standard `{text}`; use c89, c99, c11, c17, c23 or a gnu form of one")),
        };
        Ok(Self { edition, gnu: text.starts_with("gnu") })
    }
}
