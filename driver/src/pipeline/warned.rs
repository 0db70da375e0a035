//! Results that carry warnings, so that those of parallel work come out in the order of the inputs.

use crate::Error;

/// A result, with the warnings met on the way to it.
pub struct Warned<T> {
    pub value: T,
    pub warnings: Vec<String>,
}

impl<T> Warned<T> {
    /// Takes the value through a further stage.
    pub fn map<U>(self, map: impl FnOnce(T) -> U) -> Warned<U> {
        Warned { value: map(self.value), warnings: self.warnings }
    }

    /// All the values, or an error with the messages of all.
    pub(super) fn gather(results: Vec<Result<Self, Error>>) -> Result<Warned<Vec<T>>, Error> {
        let count = results.len();
        let mut values = Vec::new();
        let mut messages = Vec::new();
        for result in results {
            match result {
                Ok(Warned { value, warnings }) => {
                    values.push(value);
                    messages.extend(warnings);
                }
                Err(Error(errors)) => messages.push(errors),
            }
        }
        if values.len() < count {
            return Err(Error(messages.join("\n\n")));
        }
        Ok(Warned { value: values, warnings: messages })
    }
}
