//! Errors and warnings, and how they are shown.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::source::{Loc, SourceMap};
use crate::warnings::Warning;

/// The macros of a chain that are shown.
const MACRO_NOTES: usize = 4;

/// Whether a diagnostic stops the program from being run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
    /// Adds to the diagnostic before it, from another unit.
    Note,
}

/// Something wrong with a literal or a constant expression that still leaves it a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    /// It draws a warning.
    Doubtful(Warning, &'static str),
    /// It breaks a constraint.
    Forbidden(&'static str),
}

/// What is wrong, where, and what to do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub loc: Loc,
    pub message: String,
    /// Other places that matter.
    pub notes: Vec<(Loc, String)>,
    pub help: Option<String>,
    /// The kind of a warning, which it keeps when it is made an error.
    pub kind: Option<Warning>,
    /// Whether gcc may be silent about this code, though it has warnings of the kind.
    pub is_unknown_to_gcc: bool,
    /// For a warning about a value, the places of the operations that computed it.
    pub operations: Vec<Loc>,
}

impl Diagnostic {
    pub fn new(severity: Severity, loc: Loc, message: impl Into<String>) -> Self {
        Self {
            severity,
            loc,
            message: message.into(),
            notes: Vec::new(),
            help: None,
            kind: None,
            is_unknown_to_gcc: false,
            operations: Vec::new(),
        }
    }

    pub fn error(loc: Loc, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, loc, message)
    }

    pub fn warning(kind: Warning, loc: Loc, message: impl Into<String>) -> Self {
        Self { kind: Some(kind), ..Self::new(Severity::Warning, loc, message) }
    }

    /// If `holds`, keeps a plain `-Werror` from making this warning an error.
    #[must_use]
    pub(crate) fn unknown_to_gcc_if(mut self, holds: bool) -> Self {
        self.is_unknown_to_gcc |= holds;
        self
    }

    /// Whether it is an error in itself, rather than a warning that was made one.
    pub(crate) fn is_true_error(&self) -> bool {
        self.severity == Severity::Error && self.kind.is_none()
    }

    #[must_use]
    pub fn with_note(mut self, loc: Loc, message: impl Into<String>) -> Self {
        self.notes.push((loc, message.into()));
        self
    }

    /// Advises the candidate most like the unknown `word`, if one is close.
    #[must_use]
    pub(crate) fn with_suggestion<S: AsRef<str>>(self, word: &str, candidates: impl Iterator<Item = S>) -> Self {
        let word = word.to_lowercase();
        let tolerance = word.len() / 3;
        let nearest = candidates
            .filter(|candidate| word.len() < 100 && candidate.as_ref().len().abs_diff(word.len()) <= tolerance)
            .map(|candidate| (strsim::osa_distance(&word, &candidate.as_ref().to_lowercase()), candidate))
            .min_by_key(|(distance, _)| *distance);
        match nearest {
            Some((distance, candidate)) if distance <= tolerance => {
                self.with_help(format!("did you mean `{}`?", candidate.as_ref()))
            }
            _ => self,
        }
    }

    #[must_use]
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// The message, with the option that controls it.
    fn title(&self) -> String {
        let message = &self.message;
        match (self.severity, self.kind.map(Warning::name)) {
            (Severity::Error, Some(Some(name))) => format!("{message} [-Werror={name}]"),
            (Severity::Error, Some(None)) => format!("{message} [-Werror]"),
            (_, Some(Some(name))) => format!("{message} [-W{name}]"),
            _ => message.clone(),
        }
    }

    /// The message with its source line, macro chain, include chain and notes. It has no final newline.
    pub fn render(&self, sources: &SourceMap, colour: bool) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => Level::NOTE,
        };
        let mut main = Group::with_title(level.primary_title(self.title())).elements(snippet(sources, self.loc));
        let includer = |&loc: &Loc| sources.inclusion(loc).map(|inclusion| inclusion.included_at);
        let includers = std::iter::successors(includer(&self.loc), includer).filter_map(|loc| sources.resolve(loc));
        for position in includers.take(8) {
            main = main.element(Level::NOTE.message(format!("included from {}:{}", position.file, position.line)));
        }
        main = main.elements(self.help.iter().map(|help| Level::HELP.message(help)));

        let chain: Vec<_> = sources.macro_chain(self.loc).collect();
        let macros = chain.iter().rev().take(MACRO_NOTES).filter_map(|step| {
            let line = sources.excerpt(step.name)?.after;
            let name = String::from_utf8_lossy(&line[..token_length(line)]);
            Some((step.spelling, format!("in the expansion of macro `{name}`")))
        });
        let notes = macros.chain(self.notes.iter().cloned());
        let notes = notes
            .map(|(loc, text)| Group::with_title(Level::NOTE.secondary_title(text)).elements(snippet(sources, loc)));
        let groups: Vec<_> = std::iter::once(main).chain(notes).collect();
        if colour { Renderer::styled() } else { Renderer::plain() }.render(&groups)
    }
}

fn snippet(sources: &SourceMap, loc: Loc) -> Option<Snippet<'static, annotate_snippets::Annotation<'static>>> {
    let excerpt = sources.excerpt(loc)?;
    let (token, rest) = excerpt.after.split_at(token_length(excerpt.after));
    let mut line = String::from_utf8_lossy(excerpt.before).into_owned();
    let start = line.len();
    line += &String::from_utf8_lossy(token);
    let span = start..line.len();
    line += &String::from_utf8_lossy(rest);
    line.push('\n');
    let snippet = Snippet::source(line).path(excerpt.position.file.to_string());
    Some(snippet.line_start(excerpt.position.line as usize).annotation(AnnotationKind::Primary.span(span)))
}

/// How much of `text` to underline: a word, or else one character.
fn token_length(text: &[u8]) -> usize {
    let word = text.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_' || byte >= 0x80).count();
    word.max(1).min(text.len())
}
