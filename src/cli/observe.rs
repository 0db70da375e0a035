//! The options of `tandem run` that watch each DLX instruction.

use std::io::{BufWriter, Write};
use std::path::PathBuf;

use clap::Args;
use tandem_dlx_sim::{Commit, Simulator, Statistics};
use tandem_runtime::StopFlag;

use crate::output::{report, stream_file};
use crate::program::Execution;
use crate::{Engine, Error, Outcome, Program, Sandbox};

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

    pub fn run(&self, program: &Program, engine: Option<Engine>, sandbox: &Sandbox) -> Result<Outcome, Error> {
        if engine.is_some_and(|engine| engine != Engine::Dlx) {
            return Err(Error::new("`--stats` and `--commit-log` need `--engine dlx`"));
        }
        let (image, stop) = (program.image()?, StopFlag::default());
        let (mut statistics, mut host) = (Statistics::new(image), sandbox.open(program, &stop)?);
        let mut run = |log: &mut (dyn FnMut(&Commit) + Send)| {
            Execution::new(program, Engine::Dlx, sandbox, &stop).drive(&mut host, |runtime| {
                let observer = |commit: &Commit| {
                    statistics.add(commit);
                    log(commit);
                };
                Ok(Simulator::new(image).map_err(Error::new)?.run_observed(runtime, observer).outcome)
            })
        };
        let mut logged = None;
        if let Some(path) = &self.commit_log {
            stream_file(path, false, |file| {
                let (mut file, mut written) = (BufWriter::new(file), Ok(()));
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
