//! The options of `tandem run` that watch each DLX instruction.

use std::io::{BufWriter, Write};
use std::path::PathBuf;

use clap::Args;
use tandem_dlx_sim::{Commit, Statistics};
use tandem_driver::output::stream_file;
use tandem_driver::{Engine, Error, Execution, Program, Sandbox};
use tandem_runtime::{Outcome, StopFlag};

use super::messages::report;

#[derive(Args)]
pub struct Observe {
    /// On DLX: report the instruction mix, a profile, and the cycles on a five-stage pipeline
    #[arg(long, conflicts_with = "trace")]
    stats: bool,
    /// On DLX: write each instruction's address, word and effect to this file
    #[arg(long, value_name = "FILE", conflicts_with = "trace")]
    pub commit_log: Option<PathBuf>,
}

impl Observe {
    pub fn is_wanted(&self) -> bool {
        self.stats || self.commit_log.is_some()
    }

    pub fn run(&self, program: &Program, sandbox: &Sandbox) -> Result<Outcome, Error> {
        let stop = StopFlag::default();
        let mut host = sandbox.open(program, &stop)?;
        let mut statistics = Statistics::new(program.image()?);
        let mut run = |log: &mut (dyn FnMut(&Commit) + Send)| {
            Execution::new(program, Engine::Dlx, sandbox, &stop).run_observed(&mut host, |commit| {
                statistics.add(commit);
                log(commit);
            })
        };
        let mut logged = None;
        if let Some(path) = &self.commit_log {
            stream_file(path, false, |file| {
                let mut file = BufWriter::new(file);
                let mut written = Ok(());
                logged = Some(run(&mut |commit| {
                    if written.is_ok() {
                        written = writeln!(file, "{commit}");
                    }
                }));
                written.and_then(|()| file.flush())
            })?;
        }
        let outcome = logged.unwrap_or_else(|| run(&mut |_| ()))?;
        if self.stats {
            report(statistics);
        }
        Ok(outcome)
    }
}
