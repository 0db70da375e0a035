//! Results that carry warnings, so that those of parallel work come out in the order of the inputs.

use std::path::Path;

use serde::{Deserialize, Serialize};
use tandem_frontend::{Diagnostic, SourceMap};

use crate::Error;

/// The warnings of some units. One from a header that several of them include is here once.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Warnings {
    texts: Vec<String>,
    /// For each text, its place and message, which do not depend on who included its file.
    identities: Vec<String>,
    /// The note that `long` has 32 bits, from the first unit that gives a reason for it.
    pub long_note: Option<String>,
}

fn identity(warning: &Diagnostic, sources: &SourceMap) -> String {
    let place = sources.resolve(warning.loc).map(|position| {
        let file = Path::new(&*position.file);
        (file.canonicalize().unwrap_or_else(|_| file.to_owned()), position.line, position.column)
    });
    format!("{place:?} {}", warning.message)
}

impl Warnings {
    /// Renders those of one unit.
    pub(super) fn of_unit(
        warnings: &[Diagnostic],
        long_note: Option<Diagnostic>,
        sources: &SourceMap,
        colour: bool,
    ) -> Self {
        Self {
            texts: warnings.iter().map(|warning| warning.render(sources, colour)).collect(),
            identities: warnings.iter().map(|warning| identity(warning, sources)).collect(),
            long_note: long_note.map(|note| note.render(sources, colour)),
        }
    }

    /// Each warning, with its source line.
    pub fn texts(&self) -> &[String] {
        &self.texts
    }

    /// Adds those of later units. Gives the texts that are new.
    pub fn add(&mut self, later: Self) -> &[String] {
        let known = self.texts.len();
        for (text, identity) in later.texts.into_iter().zip(later.identities) {
            if !self.identities[..known].contains(&identity) {
                self.texts.push(text);
                self.identities.push(identity);
            }
        }
        self.long_note = self.long_note.take().or(later.long_note);
        &self.texts[known..]
    }
}

/// A result, with the warnings met on the way to it.
pub struct Warned<T> {
    pub value: T,
    pub warnings: Warnings,
}

impl<T> Warned<T> {
    /// Takes the value through a further stage.
    pub fn map<U>(self, map: impl FnOnce(T) -> U) -> Warned<U> {
        Warned { value: map(self.value), warnings: self.warnings }
    }

    /// All the values, or an error with the messages of all.
    pub(crate) fn gather(results: Vec<Result<Self, Error>>) -> Result<Warned<Vec<T>>, Error> {
        let count = results.len();
        let mut values = Vec::new();
        let mut all_warnings = Warnings::default();
        let mut messages = Vec::new();
        for result in results {
            match result {
                Ok(Warned { value, warnings }) => {
                    values.push(value);
                    messages.extend_from_slice(all_warnings.add(warnings));
                }
                Err(Error(errors)) => messages.push(errors),
            }
        }
        if values.len() < count {
            return Err(Error(messages.join("\n\n")));
        }
        Ok(Warned { value: values, warnings: all_warnings })
    }
}
