//! What the preprocessor and the parser both add to while they read a unit: names, positions and diagnostics.

use crate::Report;
use crate::diagnostic::{Diagnostic, Flaw, Severity};
use crate::limits;
use crate::names::Names;
use crate::options::Options;
use crate::source::{Loc, SourceMap};

#[derive(Default)]
pub(crate) struct Context {
    pub names: Names,
    pub sources: SourceMap,
    pub used_clock: bool,
    suppress_warnings: bool,
    is_lenient: bool,
    /// Reading has been given up: no more tokens come, and no more diagnostics are kept.
    pub stopped: bool,
    diagnostics: Vec<Diagnostic>,
    errors: usize,
}

impl Context {
    pub fn new(options: &Options) -> Self {
        Self { suppress_warnings: options.suppress_warnings, is_lenient: options.lenient, ..Self::default() }
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// Whether one more warning would be kept.
    pub fn wants_warnings(&self) -> bool {
        !self.suppress_warnings && self.diagnostics.len() < limits::WARNINGS
    }

    #[cold]
    pub fn report(&mut self, diagnostic: Diagnostic) {
        if self.stopped {
            return;
        }
        if diagnostic.severity != Severity::Error {
            if self.wants_warnings() && !self.sources.is_system(diagnostic.loc) {
                self.diagnostics.push(diagnostic);
            }
        } else if self.errors == limits::ERRORS {
            self.diagnostics.push(Diagnostic::error(Loc::NONE, format!("stopping after {} errors", limits::ERRORS)));
            self.stopped = true;
        } else if !self.repeats_an_error(&diagnostic) {
            self.errors += 1;
            self.diagnostics.push(diagnostic);
        }
    }

    /// Whether `error` is at the place of the last one, or says again what another use of its macro has said.
    fn repeats_an_error(&self, error: &Diagnostic) -> bool {
        let spelling = |loc| self.sources.macro_chain(loc).next().map(|step| step.spelling);
        let in_macro = spelling(error.loc);
        let is_same = |earlier: &Diagnostic| earlier.message == error.message && spelling(earlier.loc) == in_macro;
        self.diagnostics.last().is_some_and(|last| last.severity == Severity::Error && last.loc == error.loc)
            || in_macro.is_some() && self.diagnostics.iter().any(|it| it.severity == Severity::Error && is_same(it))
    }

    #[cold]
    pub fn error(&mut self, loc: Loc, message: impl Into<String>) {
        self.report(Diagnostic::error(loc, message));
    }

    #[cold]
    pub fn warning(&mut self, loc: Loc, message: impl Into<String>) {
        self.report(Diagnostic::warning(loc, message));
    }

    /// Reports the breach of a constraint by a construct that can be given a meaning all the same. An earlier
    /// release may have accepted the text of an object file, or the source of a trace, and those must go on working:
    /// there this says nothing. Returns whether it is an error.
    #[cold]
    pub fn forbid(&mut self, error: Diagnostic) -> bool {
        if !self.is_lenient {
            self.report(error);
        }
        !self.is_lenient
    }

    #[inline]
    pub fn report_flaw(&mut self, loc: Loc, flaw: Option<Flaw>) {
        match flaw {
            None => {}
            Some(Flaw::Doubtful(message)) => self.warning(loc, message),
            Some(Flaw::Forbidden(message)) => _ = self.forbid(Diagnostic::error(loc, message)),
        }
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
