//! What the preprocessor and the parser both add to while they read a unit: names, positions and diagnostics.

use crate::Report;
use crate::diagnostic::{Diagnostic, Severity};
use crate::limits;
use crate::names::Names;
use crate::source::{Loc, SourceMap};

#[derive(Default)]
pub(crate) struct Context {
    pub names: Names,
    pub sources: SourceMap,
    pub used_clock: bool,
    suppress_warnings: bool,
    /// Reading has been given up: no more tokens come, and no more diagnostics are kept.
    pub stopped: bool,
    diagnostics: Vec<Diagnostic>,
    errors: usize,
}

impl Context {
    pub fn new(suppress_warnings: bool) -> Self {
        Self { suppress_warnings, ..Self::default() }
    }

    /// Whether one more warning would be kept.
    pub fn wants_warnings(&self) -> bool {
        !self.suppress_warnings && self.diagnostics.len() < limits::WARNINGS
    }

    #[cold]
    pub fn report(&mut self, diagnostic: Diagnostic) {
        let is_error = |diagnostic: &Diagnostic| diagnostic.severity == Severity::Error;
        if self.stopped {
            return;
        }
        if !is_error(&diagnostic) {
            if self.wants_warnings() && !self.sources.is_system(diagnostic.loc) {
                self.diagnostics.push(diagnostic);
            }
        } else if self.errors == limits::ERRORS {
            self.diagnostics.push(Diagnostic::error(Loc::NONE, format!("stopping after {} errors", limits::ERRORS)));
            self.stopped = true;
        } else if !self.diagnostics.last().is_some_and(|last| is_error(last) && last.loc == diagnostic.loc) {
            self.errors += 1;
            self.diagnostics.push(diagnostic);
        }
    }

    #[cold]
    pub fn error(&mut self, loc: Loc, message: impl Into<String>) {
        self.report(Diagnostic::error(loc, message));
    }

    #[cold]
    pub fn warning(&mut self, loc: Loc, message: impl Into<String>) {
        self.report(Diagnostic::warning(loc, message));
    }

    /// Reports an error after which reading on would only mislead.
    #[cold]
    pub fn fatal(&mut self, diagnostic: Diagnostic) {
        self.report(diagnostic);
        self.stopped = true;
    }

    /// Stops because there are more than `limit` of `what`.
    #[cold]
    pub fn limit_passed(&mut self, loc: Loc, limit: impl std::fmt::Display, what: &str) {
        self.fatal(Diagnostic::error(loc, format!("this passes the limit of {limit} {what}")));
    }

    pub fn into_report<T>(self, value: impl FnOnce(Names) -> T) -> Report<T> {
        let value = (self.errors == 0).then(|| value(self.names));
        Report { value, diagnostics: self.diagnostics, sources: self.sources, used_clock: self.used_clock }
    }
}
