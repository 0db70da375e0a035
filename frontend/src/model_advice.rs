//! Finds the warnings that `-m64` would end, by reading the unit again in that model.
//!
//! Typedefs, macros, `sizeof` and conditional groups all change with the model, so nothing less can tell. Only a unit
//! that has a warning about widths is read twice.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::diagnostic::Diagnostic;
use crate::options::{Files, Options};
use crate::preprocess::Preprocessor;
use crate::source::{Loc, Position, SourceMap};
use crate::target::DataModel;
use crate::warnings::{Warning, WarningOptions};
use crate::{Report, parse};

const ADVICE: &str = "compile with `-m64`, which gives `long` and pointers 64 bits, as on x86-64 Linux";

/// The same files, for a reading that the program does not depend on.
struct Unrecorded<'a>(&'a dyn Files);

impl Files for Unrecorded<'_> {
    fn read(&self, path: &Path) -> Option<Arc<[u8]>> {
        self.0.peek(path)
    }
}

/// A place that is the same in both readings: where a token is used, and where the program's own macro spells it.
fn place(sources: &SourceMap, loc: Loc) -> [Option<Position>; 2] {
    let spelling = sources.macro_chain(sources.outside_system_macros(loc)).next().map(|step| step.spelling);
    [sources.resolve(loc), spelling.and_then(|spelling| sources.resolve(spelling))]
}

fn depends_on_widths(diagnostic: &Diagnostic) -> bool {
    diagnostic.kind.is_some_and(Warning::depends_on_widths)
}

/// Adds the advice to each warning of `report` whose place has none in LP64.
pub(crate) fn add<T>(report: &mut Report<T>, path: &Path, options: &Options, files: &dyn Files) {
    if options.target.data_model != DataModel::Ilp32 || !report.diagnostics.iter().any(depends_on_widths) {
        return;
    }
    let mut options = Options { warnings: WarningOptions::default(), notes_long_arithmetic: false, ..options.clone() };
    options.target.data_model = DataModel::Lp64;
    options.warnings.never_fail = true;
    let files = Unrecorded(files);
    let mut preprocessor = Preprocessor::new(path, &options, &files);
    preprocessor.cx.keeps_every_warning = true;
    let wide = parse::parse(preprocessor);
    if wide.value.is_none() {
        return;
    }

    let remaining = wide.diagnostics.iter().filter(|warning| depends_on_widths(warning));
    // An operation is not made right if its wider result is then cut down, as in `int n = (1L << 40) + 1`.
    let remaining = remaining.flat_map(|warning| warning.operations.iter().chain([&warning.loc]));
    let remaining: FxHashSet<_> = remaining.map(|&loc| place(&wide.sources, loc)).collect();
    for warning in report.diagnostics.iter_mut().filter(|warning| depends_on_widths(warning)) {
        if !remaining.contains(&place(&report.sources, warning.loc)) {
            warning.help = Some(match warning.help.take() {
                Some(other) => format!("{other}, or {ADVICE}"),
                None => ADVICE.into(),
            });
        }
    }
}
