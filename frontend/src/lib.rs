//! Internal to tandem: the C preprocessor, parser and type checker, and the translation to Clight.
//!
//! [`parse()`] reads a file as [`typed`] C, and [`make_expressions_pure`] turns that into [`clight`]. Units share no
//! state, so they can be read in parallel, on threads with the stack that [`limits`] asks for.

#![forbid(unsafe_code)]

pub mod clight;
mod context;
mod diagnostic;
mod fold;
pub mod globals;
pub mod limits;
mod literal;
mod model_advice;
mod names;
mod operators;
mod options;
mod parse;
mod preprocess;
mod print;
mod purify;
mod source;
mod subset;
mod target;
mod token;
pub mod typed;
pub mod types;
mod warnings;

use std::path::Path;

pub use diagnostic::{Diagnostic, Severity};
pub use names::{Name, Names};
pub use options::{Definitions, Edition, Files, LayoutFlags, MacroOption, Options, Printing, Standard};
use preprocess::Preprocessor;
pub use source::{Loc, MacroStep, Position, SourceMap, decode_text};
pub use subset::outside_c0;
pub use target::{ByteOrder, DataModel, Target};
pub use warnings::{Warning, WarningOptions};

/// What reading a unit gave.
#[derive(Debug)]
pub struct Report<T> {
    /// `None` if there is an error among the diagnostics.
    pub value: Option<T>,
    pub diagnostics: Vec<Diagnostic>,
    /// The note that [`Options::notes_long_arithmetic`] asks for, if the unit gives a reason for it.
    pub long_note: Option<Diagnostic>,
    pub sources: SourceMap,
    /// Whether `__DATE__`, `__TIME__` or `__TIMESTAMP__` was expanded, so that the same files may not give the same.
    pub used_clock: bool,
}

/// Preprocesses the file at `path` to text with line markers and pragmas, which reads back as the same program.
pub fn preprocess(path: &Path, options: &Options, files: &dyn Files) -> Report<Vec<u8>> {
    preprocess_as(Printing::default(), path, options, files)
}

/// The same, with a choice of what the text holds.
pub fn preprocess_as(printing: Printing, path: &Path, options: &Options, files: &dyn Files) -> Report<Vec<u8>> {
    let mut preprocessor = Preprocessor::new(path, options, files);
    let text = preprocessor.print(printing);
    preprocessor.cx.into_report(|_| text)
}

/// Preprocesses, parses and type-checks the file at `path`.
pub fn parse(path: &Path, options: &Options, files: &dyn Files) -> Report<typed::Unit> {
    let mut report = parse::parse(Preprocessor::new(path, options, files));
    model_advice::add(&mut report, path, options, files);
    report
}

/// Translates typed C to Clight, fixing the order of evaluation as left to right.
pub fn make_expressions_pure(unit: &typed::Unit) -> clight::Unit {
    purify::translate(unit)
}
