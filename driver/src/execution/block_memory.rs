//! Runs on the interpreters over block memory, and the search over orders of evaluation.

use tandem_frontend::Severity;
use tandem_midend::sources::Loc;
use tandem_runtime::{Outcome, Runtime, StopFlag};
use tandem_semantics::explore::{self, Exploration};
use tandem_semantics::{Globals, Settings, strict};

use super::Execution;
use crate::text::{counted, grouped};
use crate::{Engine, Error, Program, Sandbox};

fn settings(program: &Program, sandbox: &Sandbox) -> Settings {
    let colour = program.options().is_some_and(|options| options.colour);
    Settings { allowed: sandbox.allowed, trace_volatile: program.traces_volatile(), colour }
}

impl Execution<'_> {
    pub(super) fn run_clight(&self, runtime: &mut Runtime<'_>) -> Result<Outcome, Error> {
        let program = self.program.clight()?;
        let mut show = |rule: &str, function: &str, loc: Loc| {
            let place = program.globals.sources.place(loc).map_or(String::new(), |place| format!("{place}, "));
            self.sandbox.notify(&format!("{rule:18} {place}in {function}"));
        };
        let settings = settings(self.program, self.sandbox);
        program.run(runtime, settings, self.sandbox.shows_steps.then_some(&mut show)).map_err(Error)
    }

    pub(super) fn run_strict(&self, runtime: &mut Runtime<'_>) -> Result<Outcome, Error> {
        let program = self.program.strict()?;
        let settings = settings(self.program, self.sandbox);
        let (outcome, leaks) = program.run(runtime, settings).map_err(Error)?;
        for leak in leaks.iter().filter(|_| self.sandbox.shows_leaks) {
            let blocks = counted(leak.blocks as u64, "block");
            let message = format!("leak: nothing points to {} bytes in {blocks} allocated here", grouped(leak.bytes));
            let warning = program.globals.sources.render(Severity::Warning, leak.loc, &message, None, settings.colour);
            self.sandbox.notify(&warning);
        }
        Ok(outcome)
    }
}

/// How far a search over orders of evaluation goes.
#[derive(Clone, Copy)]
pub struct Search {
    pub max_states: usize,
    pub malloc_may_fail: bool,
    /// The seed of the one path to take.
    pub random: Option<u64>,
}

/// A program that is ready for such a search.
pub struct Explorer {
    program: Program,
    strict: strict::Program,
}

impl Explorer {
    /// Links the program for the strict interpreter, with every choice left open.
    pub fn new(program: Program) -> Result<Self, Error> {
        let strict = program.source()?.strict_program(&program.calls, true)?;
        Ok(Self { program, strict })
    }

    /// What gives the places of the choices.
    pub fn globals(&self) -> &Globals {
        &self.strict.globals
    }

    /// Finds the program's behaviours.
    pub fn explore(&self, sandbox: &Sandbox, search: Search) -> Result<Exploration, Error> {
        let Search { max_states, malloc_may_fail, random } = search;
        let stop = StopFlag::default();
        let settings = settings(&self.program, sandbox);
        let options =
            explore::Options { settings, max_states, malloc_may_fail, random, fuel: sandbox.fuel, stop: stop.clone() };
        let mut host = sandbox.open(&self.program, &stop)?;
        Execution::new(&self.program, Engine::Strict, sandbox, &stop)
            .watched(|| Ok(explore::explore(&self.strict, &self.program.calls, &mut host, &options)))
    }
}
