//! `tandem run`

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use tandem_driver::explain::describe;
use tandem_driver::record::record;
use tandem_driver::{Engine, Error, Execution, Program, Sandbox};
use tandem_host::termination;
use tandem_runtime::{Fault, Limit, Outcome, Start, StopFlag};

use super::input::Input;
use super::inspection::Inspection;
use super::messages::{report, show_long_note};
use super::observe::Observe;
use super::overwrite::{Output, Writes};
use super::status::LIMIT;
use super::world::Grants;

/// The status of a run that a signal has ended is this plus its number.
const SIGNALLED: u8 = 128;

/// Run a C program or a DLX image in the sandbox
#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    input: Input,
    /// [default: jit, or dlx for an image]
    #[arg(long)]
    engine: Option<Engine>,
    /// Write every event to this file
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// Say where the time went
    #[arg(long)]
    timings: bool,
    #[command(flatten)]
    observe: Observe,
    #[command(flatten)]
    grants: Grants,
    #[command(flatten)]
    inspection: Inspection,
    /// On strict: at exit, list the allocations that nothing points to
    #[arg(long)]
    leaks: bool,
    /// On clight: print each transition with the name of its rule
    #[arg(long)]
    show_steps: bool,
    /// `Some` exactly if an executable from `tandem cc` has started tandem on itself: its `argv[0]`.
    #[arg(long, hide = true)]
    built_as: Option<OsString>,
}

impl Run {
    /// Whether all inputs but the first look like C, objects or archives.
    pub fn has_usual_inputs(&self) -> bool {
        self.input.has_usual_names()
    }

    fn refuse_misplaced_options(&self, engine: Engine) -> Result<(), Error> {
        let problem = if self.leaks && engine != Engine::Strict {
            "`--leaks` needs `--engine strict`"
        } else if self.show_steps && engine != Engine::Clight {
            "`--show-steps` needs `--engine clight`"
        } else if self.inspection.is_wanted() && !matches!(engine, Engine::Strict | Engine::Clight) {
            "`--allow` and `--big-endian` need `--engine strict` or `clight`"
        } else if self.observe.is_wanted() && engine != Engine::Dlx {
            "`--stats` and `--commit-log` need `--engine dlx`"
        } else {
            return Ok(());
        };
        Err(Error::new(problem))
    }

    fn compile(&self, engine: Engine) -> Result<Program, Error> {
        if !matches!(engine, Engine::Strict | Engine::Clight) {
            return self.input.program_for(engine);
        }
        let program = self.inspection.compile(&self.input)?;
        program.prepare(engine)?;
        Ok(program)
    }

    pub fn execute(self) -> Result<u8, Error> {
        let usual_engine = if self.observe.is_wanted() { Engine::Dlx } else { self.input.usual_engine() };
        let engine = self.engine.unwrap_or(usual_engine);
        self.refuse_misplaced_options(engine)?;
        let outputs = [
            Output::of("--trace", &self.trace, Writes::Trace),
            Output::of("--commit-log", &self.observe.commit_log, Writes::Other),
        ];
        let read: Vec<PathBuf> = self.input.inputs.iter().chain(&self.grants.world).cloned().collect();
        outputs.iter().flatten().try_for_each(|output| output.spare_sources(&read))?;

        let started = Instant::now();
        let program = self.grants.limits.compile(LIMIT, || self.compile(engine))?;
        // The process is about to end, and freeing a large program takes time.
        let program = Box::leak(Box::new(program));
        if let Some(name) = &self.built_as {
            program.name.clone_from(name);
        }
        show_long_note(program);
        let ready = started.elapsed();
        outputs.iter().flatten().try_for_each(|output| output.spare_headers(program))?;

        let mut sandbox = self.inspection.apply(self.grants.sandbox()?);
        if let (Some(_), Some(executable)) = (&self.built_as, self.input.inputs.first()) {
            sandbox.host.start = Start::Built(executable.clone());
        }
        let sandbox = Sandbox { shows_leaks: self.leaks, shows_steps: self.show_steps, ..sandbox };
        let outcome = match &self.trace {
            Some(trace) => record(program, engine, &sandbox, trace)?,
            None if self.observe.is_wanted() => self.observe.run(program, &sandbox)?,
            None => {
                let stop = StopFlag::default();
                Execution::new(program, engine, &sandbox, &stop).run(&mut sandbox.open(program, &stop)?)?.outcome
            }
        };
        let status = conclude(&outcome, &sandbox);
        if self.timings {
            let totals = [("until the start".to_owned(), ready), ("in all".to_owned(), started.elapsed())];
            for (phase, time) in program.timings().into_iter().chain(totals) {
                report(format_args!("{:9.1} ms  {phase}", time.as_secs_f64() * 1e3));
            }
        }
        // Whatever has started a built program asks how it ended, and not only for its status.
        if self.built_as.is_some() && status > SIGNALLED && !matches!(outcome, Outcome::Exit(_)) {
            termination::die_of((status - SIGNALLED).into());
        }
        Ok(status)
    }
}

/// Reports an outcome unless it is an ordinary end, and gives its exit status.
pub fn conclude(outcome: &Outcome, sandbox: &Sandbox) -> u8 {
    let is_ordinary = match outcome {
        Outcome::Exit(_) | Outcome::Fault { kind: Fault::BROKEN_PIPE, .. } => true,
        Outcome::Fault { kind: Fault::Signal(_), .. } | Outcome::Limit { kind: Limit::Interrupt, .. } => {
            matches!(sandbox.host.start, Start::Built(_))
        }
        _ => false,
    };
    if !is_ordinary {
        report(sandbox.host.start.fit(&describe(outcome)));
    }
    outcome.exit_status()
}
