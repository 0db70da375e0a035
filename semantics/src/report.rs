//! Turns the end of a run over block memory into an outcome.

use tandem_frontend::Severity;
use tandem_midend::sources::{LIBRARY_FOLDER, Loc};
use tandem_runtime::{Frame, Outcome};

use crate::link::Globals;
use crate::undefined::{Halt, Kinds, Violation};

/// How a run over block memory is to go.
#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    pub allowed: Kinds,
    /// Makes each access to a volatile global an event.
    pub trace_volatile: bool,
    pub colour: bool,
}

impl Globals {
    /// The frame of a place, in the function that starts last before it.
    pub fn frame(&self, loc: Loc) -> Option<Frame> {
        let (_, name) = self.functions[..self.functions.partition_point(|function| function.0 <= loc)].last()?;
        Some(Frame::at(name, self.sources.place(loc)))
    }

    /// `calls` gives the function and the place of each call in progress, innermost first. What is unsupported is an
    /// error, and no outcome of the program's.
    pub(crate) fn conclude<'a>(
        &self,
        halt: Halt,
        calls: impl Iterator<Item = (&'a str, Loc)>,
        colour: bool,
    ) -> Result<Outcome, String> {
        let calls: Vec<_> = calls.take(Outcome::MAX_FRAMES).collect();
        let backtrace: Vec<_> = calls.iter().map(|&(name, loc)| Frame::at(name, self.sources.place(loc))).collect();
        let own = backtrace.iter().position(|frame| !frame.file.starts_with(LIBRARY_FOLDER)).unwrap_or(0);
        let loc = calls.get(own).map(|call| call.1).unwrap_or_default();
        let Violation { kind, mut message, notes } = match halt {
            Halt::Stop(stop) => return Ok(stop.into_outcome(|| backtrace)),
            Halt::Unsupported(what) => {
                let help = "this is a limit of the engine, and says nothing about the program".to_owned();
                return Err(self.sources.render(
                    Severity::Error,
                    loc,
                    &format!("unsupported: {what}"),
                    Some(help),
                    colour,
                ));
            }
            Halt::Undefined(violation) => violation,
        };
        message.extend(own.checked_sub(1).map(|inner| format!(", in `{}`", calls[inner].0)));
        let help = format!("C11 {} leaves this undefined; its kind is `{}`", kind.clause(), kind.name());
        let head =
            self.sources.render(Severity::Error, loc, &format!("undefined behaviour: {message}"), Some(help), colour);
        let notes = notes.iter().map(|(loc, note)| self.sources.render(Severity::Note, *loc, note, None, colour));
        let report = [head].into_iter().chain(notes).collect::<Vec<_>>().join("\n");
        Ok(Outcome::Undefined { kind: kind.name(), message, report, backtrace })
    }
}
