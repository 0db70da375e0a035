//! The flags for a make rule that lists the files which an input reads.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use tandem_driver::Error;
use tandem_driver::output::write_file;
use tandem_driver::pipeline::Pipeline;
use tandem_driver::toolchain::make_rule::{Rule, quoted};
use tandem_frontend::SourceMap;

/// The flag that asks for a rule. A second `M` leaves out system headers, and with `D` the compilation goes on.
#[derive(Clone, Copy, ValueEnum)]
enum Request {
    M,
    Mm,
    Md,
    Mmd,
}

#[derive(Args)]
pub struct RuleFlags {
    #[arg(long, hide = true)]
    rule: Vec<Request>,
    #[arg(long, hide = true)]
    pub rule_file: Option<PathBuf>,
    #[arg(long, hide = true, value_parser = target)]
    rule_target: Vec<String>,
    #[arg(long, hide = true)]
    rule_phony: bool,
}

/// The value starts with the last letter of `-MT` or `-MQ`, which are one option since their order matters.
fn target(text: &str) -> Result<String, &'static str> {
    match text.split_at_checked(1) {
        Some(("T", target)) => Ok(target.to_owned()),
        Some(("Q", target)) => Ok(quoted(target.as_ref())),
        _ => Err("expected `-MT` or `-MQ`"),
    }
}

impl RuleFlags {
    /// Whether the rule is all that is wanted.
    pub fn stands_alone(&self) -> bool {
        self.rule.iter().any(|request| matches!(request, Request::M | Request::Mm))
    }

    /// Writes the rule for `input`, if one is wanted. The flags may name another `target` and another `file`.
    pub fn write(
        &self,
        pipeline: &Pipeline,
        input: &Path,
        sources: &SourceMap,
        target: &Path,
        file: &Path,
    ) -> Result<(), Error> {
        let Some(request) = self.rule.last() else { return Ok(()) };
        let rule = Rule {
            targets: if self.rule_target.is_empty() { quoted(target) } else { self.rule_target.join(" ") },
            omits_system_headers: matches!(request, Request::Mm | Request::Mmd),
            has_phony_rules: self.rule_phony,
        };
        write_file(self.rule_file.as_deref().unwrap_or(file), rule.text(pipeline, input, sources).as_bytes(), false)
    }
}
