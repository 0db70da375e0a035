//! The make rule that lists the files which a compilation has read.

use std::collections::BTreeSet;
use std::path::Path;

use tandem_frontend::SourceMap;

use crate::pipeline::Pipeline;

/// What a rule says.
pub struct Rule {
    /// As a makefile spells them.
    pub targets: String,
    pub omits_system_headers: bool,
    /// Each header gets an empty rule, so that make goes on when one is removed.
    pub has_phony_rules: bool,
}

/// A path as a makefile spells it.
pub fn quoted(path: &Path) -> String {
    path.to_string_lossy().replace('$', "$$").replace(' ', "\\ ").replace('#', "\\#")
}

impl Rule {
    /// The rule for `input`, which the pipeline has read as `sources` tell.
    pub fn text(&self, pipeline: &Pipeline, input: &Path, sources: &SourceMap) -> String {
        let omitted: BTreeSet<&Path> =
            sources.system_headers().filter(|_| self.omits_system_headers).map(Path::new).chain([input]).collect();
        let consulted = pipeline.files.consulted().into_iter();
        let read =
            consulted.filter(|(path, contents)| contents.is_some() && !omitted.contains(&**path) && path.exists());
        let headers: Vec<String> = read.map(|(path, _)| quoted(&path)).collect();
        let mut rule = format!("{}:", self.targets);
        if input.exists() {
            rule.extend([" ", &quoted(input)]);
        }
        rule.extend(headers.iter().map(|header| format!(" \\\n {header}")));
        rule.push('\n');
        if self.has_phony_rules {
            rule.extend(headers.iter().map(|header| format!("{header}:\n")));
        }
        rule
    }
}
