//! `tandem check`

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use clap::Args;

use super::input::Input;
use super::world::Grants;
use crate::output::{grouped, report};
use crate::{Engine, Error, Program, check};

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
        let image = self.image.as_ref().map(Program::from_image).transpose()?;
        if let Some(image) = &image {
            self.input.target.follow(image.image()?);
            self.input.trace_volatile |= image.traces_volatile();
            self.input.externals.extend(image.calls.user_externals().into_iter().map(|external| external.name));
        }
        let program = self.input.compile()?;
        let (sandbox, started, shown) = (self.grants.sandbox()?, Instant::now(), AtomicBool::new(false));
        if self.steps {
            let verdict = check::steps::run(&program, &sandbox)?;
            report(if self.json { verdict.to_json().to_string() } else { verdict.to_string() });
            return Ok(verdict.exit_status());
        }
        let progress = |events| {
            if started.elapsed() >= QUIET_TIME && io::stderr().is_terminal() {
                shown.store(true, Ordering::Relaxed);
                // The cursor goes back, so that the program's own output overwrites the line.
                let _ = write!(
                    io::stderr(),
                    "{CLEAR_LINE}checking: {} events agree after {} s\r",
                    grouped(events),
                    started.elapsed().as_secs()
                );
            }
        };
        let check = check::Check {
            program: &program,
            image: image.as_ref(),
            sandbox: &sandbox,
            dlx_engine: if self.dlx_engine == "dlx" { Engine::Dlx } else { Engine::DlxJit },
            compare_memory: self.compare_memory,
            all_stages: self.all_stages,
            progress: &progress,
        };
        let verdict = check.run();
        if shown.load(Ordering::Relaxed) {
            let _ = write!(io::stderr(), "{CLEAR_LINE}");
        }
        let verdict = verdict?;
        report(if self.json { verdict.to_json().to_string() } else { verdict.to_string() });
        Ok(verdict.exit_status())
    }
}
