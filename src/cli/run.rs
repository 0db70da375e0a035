//! `tandem run`

use std::time::Instant;

use clap::Args;
use tandem_midend::sources::LIBRARY_FOLDER;

use super::input::Input;
use super::inspection::Inspection;
use super::observe::Observe;
use super::world::Grants;
use crate::output::report;
use crate::{Engine, Error, Fault, Outcome, Sandbox};

/// The most lines of a backtrace that are shown.
const MAX_CALLERS: usize = 16;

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
    trace: Option<std::path::PathBuf>,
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
}

impl Run {
    /// Whether all inputs but the first look like C, objects or archives.
    pub fn has_usual_inputs(&self) -> bool {
        let is_usual = |path: &std::path::PathBuf| {
            path.extension().is_some_and(|ending| ["c", "i", "o", "a", "s"].iter().any(|usual| ending == *usual))
        };
        self.input.inputs.iter().skip(1).all(is_usual)
    }

    pub fn execute(self) -> Result<u8, Error> {
        let engine = self.engine.unwrap_or_else(|| self.input.usual_engine());
        self.trace
            .iter()
            .chain(&self.observe.commit_log)
            .try_for_each(|trace| self.input.refuse_to_overwrite(trace))?;
        let is_on_blocks = matches!(engine, Engine::Strict | Engine::Clight);
        let needs = [
            (self.leaks && engine != Engine::Strict, "`--leaks` needs `--engine strict`"),
            (self.show_steps && engine != Engine::Clight, "`--show-steps` needs `--engine clight`"),
            (
                self.inspection.is_wanted() && !is_on_blocks,
                "`--allow`, `--data-model` and `--big-endian` need `--engine strict` or `clight`",
            ),
        ];
        needs.into_iter().find(|need| need.0).map_or(Ok(()), |need| Err(Error::new(need.1)))?;
        let started = Instant::now();
        let program = if is_on_blocks { self.inspection.compile(&self.input) } else { self.input.program() }?;
        // The process is about to end, and freeing a large program takes time.
        let program = Box::leak(Box::new(program));
        let (ready, sandbox) = (started.elapsed(), self.inspection.apply(self.grants.sandbox()?));
        let sandbox = Sandbox { shows_leaks: self.leaks, shows_steps: self.show_steps, ..sandbox };
        let status = conclude(&match &self.trace {
            Some(trace) => program.record(engine, &sandbox, trace)?,
            None if self.observe.is_wanted() => self.observe.run(program, self.engine, &sandbox)?,
            None => program.run(engine, &sandbox)?,
        });
        if self.timings {
            let totals = [("until the start".to_owned(), ready), ("in all".to_owned(), started.elapsed())];
            for (phase, time) in program.timings().into_iter().chain(totals) {
                report(format_args!("{:9.1} ms  {phase}", time.as_secs_f64() * 1e3));
            }
        }
        Ok(status)
    }
}

/// Reports an outcome unless it is an ordinary end, and gives its exit status.
pub fn conclude(outcome: &Outcome) -> u8 {
    if !matches!(outcome, Outcome::Exit(_) | Outcome::Fault { kind: Fault::BROKEN_PIPE, .. }) {
        report(describe(outcome));
    }
    outcome.exit_status()
}

/// The place in the user's code comes first, with the library function that it called.
pub fn describe(outcome: &Outcome) -> String {
    let frames = outcome.backtrace();
    let own = frames.iter().position(|frame| !frame.file.starts_with(LIBRARY_FOLDER)).unwrap_or(0);
    let end =
        frames.iter().rposition(|frame| !frame.file.starts_with(LIBRARY_FOLDER)).map_or(frames.len(), |last| last + 1);
    let mut lines = vec![match outcome {
        Outcome::Undefined { report, .. } => format!("{report}\nnote: the calls in progress"),
        _ => format!("error: {outcome}"),
    }];
    let called = own.checked_sub(1).map_or(String::new(), |inner| format!(", calling {}", frames[inner].function));
    lines.extend(frames.get(own).map(|frame| format!("  --> {frame}{called}")));
    let mut runs = frames.get(own + 1..end).unwrap_or_default().chunk_by(|x, y| x == y);
    for run in runs.by_ref().take(MAX_CALLERS) {
        let times = if run.len() > 1 { format!(" ({} times)", run.len()) } else { String::new() };
        lines.push(format!("  from {}{times}", run[0]));
    }
    if runs.next().is_some() || frames.len() == Outcome::MAX_FRAMES {
        lines.push("  from further calls".into());
    }
    lines.join("\n")
}
