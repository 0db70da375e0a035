//! `#pragma GCC diagnostic`, which divides the stream of tokens into regions with options of their own.
//!
//! A warning is often found when the parser is already past the next pragma, and the positions of tokens from macros
//! and headers are in no order. So the tokens are logged, and a warning belongs to the region of its token.

use super::{Warning, WarningOptions};
use crate::source::Loc;

/// The options in force at each token so far.
#[derive(Default)]
pub(crate) struct Regions {
    command_line: WarningOptions,
    tokens: Vec<Loc>,
    /// The number of tokens before each pragma, and the options after it.
    changes: Vec<(usize, WarningOptions)>,
    pushed: Vec<WarningOptions>,
}

impl Regions {
    pub fn new(command_line: WarningOptions) -> Self {
        Self { command_line, ..Self::default() }
    }

    /// Notes that the parser has received a token.
    #[inline]
    pub fn log(&mut self, token: Loc) {
        self.tokens.push(token);
    }

    /// The options for a warning of this kind at a token. The tokens of directives are not logged, and their warnings
    /// are given at once, so they have the current options.
    pub fn options_at(&self, token: Loc, kind: Warning) -> &WarningOptions {
        if self.changes.is_empty() || kind == Warning::Unnamed {
            return &self.command_line;
        }
        let index = self.tokens.iter().rposition(|&logged| logged == token).unwrap_or(self.tokens.len());
        self.options_after(self.changes.partition_point(|(start, _)| *start <= index))
    }

    /// The options after so many pragmas.
    fn options_after(&self, pragmas: usize) -> &WarningOptions {
        self.changes[..pragmas].last().map_or(&self.command_line, |(_, options)| options)
    }

    /// Obeys what follows `#pragma GCC diagnostic`. The error says why it is ignored.
    pub fn obey(&mut self, text: &str) -> Result<(), &'static str> {
        let verb_length = text.find([' ', '"']).unwrap_or(text.len());
        let (verb, operand) = text.split_at(verb_length);
        let mut options = self.options_after(self.changes.len()).clone();
        match verb {
            "push" => self.pushed.push(options.clone()),
            "pop" => options = self.pushed.pop().unwrap_or_else(|| self.command_line.clone()),
            "ignored" | "warning" | "error" => {
                let option = operand.trim_start().strip_prefix("\"-W").and_then(|rest| rest.split_once('"'));
                let (option, _) = option.ok_or("it needs an option in quotes, such as \"-Wformat\"")?;
                match Warning::named(option) {
                    None => {}
                    Some((kind, _)) if verb == "ignored" => options.ignore(kind),
                    Some((kind, has_level)) => options.switch(kind, has_level, Some(verb == "error")),
                }
            }
            // It is about unknown attributes, which get no warning here.
            "ignored_attributes" => {}
            _ => return Err("it needs one of `push`, `pop`, `ignored`, `warning` and `error`"),
        }
        self.changes.push((self.tokens.len(), options));
        Ok(())
    }
}
