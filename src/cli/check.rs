//! `tandem check`

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use clap::Args;
use serde_json::{Value, json};
use tandem_driver::check::steps::Stepper;
use tandem_driver::check::{self, Conclusion};
use tandem_driver::text::grouped;
use tandem_driver::{Engine, Error, Program};

use super::input::{Input, compile};
use super::messages::{report, show_long_note};
use super::world::Grants;

/// A shorter check shows no progress.
const QUIET_TIME: Duration = Duration::from_secs(2);
const CLEAR_LINE: &str = "\x1B[K";

/// Run a program on the JIT and on DLX, and compare their external calls
#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    input: Input,
    /// Run this image on the DLX side, in place of one built from the inputs
    #[arg(long, value_name = "FILE")]
    image: Option<PathBuf>,
    /// The engine on the DLX side; dlx-jit is faster on long runs
    #[arg(long, value_name = "ENGINE", default_value = "dlx", value_parser = ["dlx", "dlx-jit"])]
    dlx_engine: String,
    /// Also compare the globals and the heap at exit
    #[arg(long)]
    compare_memory: bool,
    /// Also compare the strict, Clight and Cminor interpreters. The program must not depend on addresses
    #[arg(long)]
    all_stages: bool,
    /// Step the Cminor interpreter and DLX together, and compare their states at each statement
    #[arg(long, conflicts_with_all = ["image", "dlx_engine", "compare_memory", "all_stages"])]
    steps: bool,
    /// Give the verdict as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    grants: Grants,
}

impl Check {
    pub fn execute(mut self) -> Result<u8, Error> {
        let image = self.image.as_deref().map(Program::from_image).transpose()?;
        if let Some(image) = &image {
            self.input.target.follow(image.image()?);
            self.input.trace_volatile |= image.traces_volatile();
            self.input.externals.extend(image.calls.user_externals().into_iter().map(|external| external.name));
        }
        let mut options = self.input.options()?;
        if image.as_ref().map(Program::image).transpose()?.is_some_and(|image| image.format_version == 1) {
            options.keep_to_version_1();
        }
        let program = self.in_time(|| self.input.minding_arguments(compile(options)))?;
        if !self.json {
            show_long_note(&program);
        }
        let sandbox = self.grants.sandbox()?;
        if self.steps {
            let verdict = self.in_time(|| Stepper::new(&program))?.run(&sandbox)?;
            return Ok(self.conclude(verdict.conclusion(), &verdict, verdict.to_json()));
        }

        let progress = Progress { started: Instant::now(), is_shown: AtomicBool::new(false) };
        let check = check::Check {
            program: &program,
            image: image.as_ref(),
            sandbox: &sandbox,
            dlx_engine: if self.dlx_engine == "dlx" { Engine::Dlx } else { Engine::DlxJit },
            compare_memory: self.compare_memory,
            all_stages: self.all_stages,
            progress: &|events| progress.show(events),
        };
        self.in_time(|| check.prepare())?;
        let verdict = check.run();
        progress.clear();
        let verdict = verdict?;
        Ok(self.conclude(verdict.conclusion(), &verdict, verdict.to_json()))
    }

    /// Does a part of the compilation. If that runs out of time, the check is inconclusive.
    fn in_time<T>(&self, compile: impl FnOnce() -> T) -> T {
        let give_up = |problem: &str| {
            let conclusion = Conclusion::Inconclusive;
            let json = json!({"verdict": conclusion.name(), "events": 0, "message": problem});
            self.conclude(conclusion, format_args!("inconclusive: {problem}"), json)
        };
        self.grants.limits.compile_or(give_up, compile)
    }

    /// Reports a verdict in the form that was asked for, and gives the exit status.
    fn conclude(&self, conclusion: Conclusion, text: impl Display, json: Value) -> u8 {
        report(if self.json { json.to_string() } else { text.to_string() });
        conclusion.exit_status()
    }
}

/// A line on the terminal that says how far a long check has come.
struct Progress {
    started: Instant,
    is_shown: AtomicBool,
}

impl Progress {
    fn show(&self, events: u64) {
        let elapsed = self.started.elapsed();
        if elapsed >= QUIET_TIME && io::stderr().is_terminal() {
            self.is_shown.store(true, Ordering::Relaxed);
            let line = format!("checking: {} events agree after {} s", grouped(events), elapsed.as_secs());
            // The cursor goes back, so that the program's own output overwrites the line.
            let _ = write!(io::stderr(), "{CLEAR_LINE}{line}\r");
        }
    }

    fn clear(&self) {
        if self.is_shown.load(Ordering::Relaxed) {
            let _ = write!(io::stderr(), "{CLEAR_LINE}");
        }
    }
}
