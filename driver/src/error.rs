//! The one error of the library.

use std::fmt;
use std::path::Path;

/// Why tandem could not do what was asked. It displays as whole messages, with their source lines.
///
/// What a running program does wrong is an [`Outcome`](tandem_runtime::Outcome) instead.
#[derive(Clone, thiserror::Error)]
#[error("{0}")]
pub struct Error(pub(crate) String);

#[doc(hidden)]
impl Error {
    pub fn new(problem: impl fmt::Display) -> Self {
        Self(format!("error: {problem}"))
    }

    /// `action` is a verb, as in "cannot read".
    pub fn file(action: &str, path: &Path, problem: impl fmt::Display) -> Self {
        Self::new(format_args!("cannot {action} `{}`: {problem}", path.display()))
    }

    /// Adds a line with the way out.
    pub fn with_help(self, help: impl fmt::Display) -> Self {
        Self(format!("{}\n  = help: {help}", self.0))
    }
}

/// As `Display`, so that an `unwrap` shows the messages as they are meant to be read.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
