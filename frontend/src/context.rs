//! What the preprocessor and the parser both add to while they read a unit: names, positions and diagnostics.

use crate::Report;
use crate::diagnostic::{Diagnostic, Flaw, Severity};
use crate::limits;
use crate::names::Names;
use crate::options::{Edition, Options};
use crate::source::{Loc, SourceMap};
use crate::token::Token;
use crate::warnings::{Regions, Treatment, Warning};

const LONG_NOTE: &str = "`long` has 32 bits here, as on DLX, so this may overflow";
const LONG_HELP: &str = "`-m64` gives it 64 bits, as on x86-64 Linux; `-m32` keeps 32 without this note";

pub(crate) struct Context {
    pub names: Names,
    pub sources: SourceMap,
    pub used_clock: bool,
    suppress_warnings: bool,
    /// Lifts the limit on the number of warnings.
    pub keeps_every_warning: bool,
    pub regions: Regions,
    edition: Edition,
    is_lenient: bool,
    /// Reading has been given up: no more tokens come, and no more diagnostics are kept.
    pub stopped: bool,
    diagnostics: Vec<Diagnostic>,
    /// Without the warnings that were made errors, which leave the unit fit to be read on.
    errors: usize,
    /// The operators that are a reason for the note on `long`.
    long_operators: Vec<Loc>,
}

/// How much had been reported at some point.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Mark {
    diagnostics: usize,
    long_operators: usize,
}

impl Context {
    pub fn new(options: &Options) -> Self {
        Self {
            names: Names::default(),
            sources: SourceMap::default(),
            used_clock: false,
            suppress_warnings: options.suppress_warnings,
            keeps_every_warning: false,
            regions: Regions::new(options.warnings.clone()),
            edition: options.standard.edition,
            is_lenient: options.lenient,
            stopped: false,
            diagnostics: Vec::new(),
            errors: 0,
            long_operators: Vec::new(),
        }
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// Whether it is worth looking for anything to warn of.
    #[inline]
    pub fn gives_warnings(&self) -> bool {
        !self.suppress_warnings
    }

    /// Whether one more warning would be kept.
    pub fn wants_warnings(&self) -> bool {
        self.gives_warnings() && (self.diagnostics.len() < limits::WARNINGS || self.keeps_every_warning)
    }

    #[cold]
    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.report_for_token(diagnostic.loc, diagnostic);
    }

    /// The same, where the pragmas in force at `token` decide what becomes of a warning.
    #[cold]
    pub fn report_for_token(&mut self, token: Loc, diagnostic: Diagnostic) {
        if self.stopped {
            return;
        }
        if let Some(kind) = diagnostic.kind {
            self.report_warning(kind, token, diagnostic);
        } else if self.errors == limits::ERRORS {
            self.diagnostics.push(Diagnostic::error(Loc::NONE, format!("stopping after {} errors", limits::ERRORS)));
            self.stopped = true;
        } else if !self.repeats_an_error(&diagnostic) {
            self.errors += 1;
            self.diagnostics.push(diagnostic);
        }
    }

    fn report_warning(&mut self, kind: Warning, token: Loc, warning: Diagnostic) {
        if !self.gives_warnings() || self.sources.is_system(warning.loc) {
            return;
        }
        // Warnings up to their limit must not hide one that is an error.
        let has_room_for_error = self.diagnostics.len() < limits::WARNINGS + limits::ERRORS;
        match self.regions.options_at(token, kind).treatment(kind, warning.is_unknown_to_gcc, self.edition) {
            Treatment::Warning if self.wants_warnings() => self.diagnostics.push(warning),
            Treatment::Error if has_room_for_error => {
                self.diagnostics.push(Diagnostic { severity: Severity::Error, ..warning });
            }
            _ => {}
        }
    }

    /// Obeys a pragma if it is `GCC diagnostic`.
    pub fn obey_diagnostic_pragma(&mut self, pragma: Token) {
        let text = self.names.text(pragma.name);
        let Some(rest) = text.strip_prefix("GCC diagnostic") else { return };
        if let Err(reason) = self.regions.obey(rest.trim_start()) {
            self.warning(Warning::Pragmas, pragma.loc, format!("this `#pragma GCC diagnostic` is ignored: {reason}"));
        }
    }

    pub fn note_long_arithmetic(&mut self, operator: Loc) {
        self.long_operators.push(operator);
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark { diagnostics: self.diagnostics.len(), long_operators: self.long_operators.len() }
    }

    /// Takes back what was said, between two marks, of the evaluation of an operand that is never evaluated.
    pub fn withdraw(&mut self, start: Mark, end: Mark) {
        let is_void = |diagnostic: &mut Diagnostic| diagnostic.kind.is_some_and(Warning::concerns_evaluation);
        self.diagnostics.extract_if(start.diagnostics..end.diagnostics, is_void).for_each(drop);
        self.long_operators.drain(start.long_operators..end.long_operators);
    }

    /// Whether `error` is at the place of the last one, or says again what another use of its macro has said.
    fn repeats_an_error(&self, error: &Diagnostic) -> bool {
        let spelling = |loc| self.sources.macro_chain(loc).next().map(|step| step.spelling);
        let in_macro = spelling(error.loc);
        let is_same = |earlier: &Diagnostic| earlier.message == error.message && spelling(earlier.loc) == in_macro;
        self.diagnostics.last().is_some_and(|last| last.is_true_error() && last.loc == error.loc)
            || in_macro.is_some() && self.diagnostics.iter().any(|it| it.is_true_error() && is_same(it))
    }

    #[cold]
    pub fn error(&mut self, loc: Loc, message: impl Into<String>) {
        self.report(Diagnostic::error(loc, message));
    }

    #[cold]
    pub fn warning(&mut self, kind: Warning, loc: Loc, message: impl Into<String>) {
        self.report(Diagnostic::warning(kind, loc, message));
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
            Some(Flaw::Doubtful(kind, message)) => self.warning(kind, loc, message),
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
        let has_failed = self.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error);
        let value = (!has_failed).then(|| value(self.names));
        let long_operator = self.long_operators.into_iter().find(|&loc| !self.sources.is_system(loc));
        let long_note = long_operator.map(|loc| Diagnostic::new(Severity::Note, loc, LONG_NOTE).with_help(LONG_HELP));
        Report { value, diagnostics: self.diagnostics, long_note, sources: self.sources, used_clock: self.used_clock }
    }
}
