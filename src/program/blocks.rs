//! Runs on the interpreters over block memory.

use tandem_frontend::Severity;
use tandem_midend::sources::Loc;
use tandem_runtime::{Outcome, Runtime};
use tandem_semantics::{Settings, clight, strict};

use super::Execution;
use crate::output::{grouped, report};
use crate::{Error, Program, Sandbox};

impl Program {
    pub(crate) fn clight(&self) -> Result<&clight::Program, Error> {
        self.clight.get_or_init(|| self.source()?.clight_program(&self.calls)).as_ref().map_err(Error::clone)
    }

    pub(crate) fn strict(&self) -> Result<&strict::Program, Error> {
        self.strict.get_or_init(|| self.source()?.strict_program(&self.calls, false)).as_ref().map_err(Error::clone)
    }

    pub(crate) fn explorable(&self) -> Result<strict::Program, Error> {
        self.source()?.strict_program(&self.calls, true)
    }

    pub(crate) fn block_settings(&self, sandbox: &Sandbox) -> Result<Settings, Error> {
        let colour = self.source()?.settings.colour;
        Ok(Settings { allowed: sandbox.allowed, trace_volatile: self.traces_volatile(), colour })
    }
}

impl Execution<'_> {
    pub(super) fn run_clight(&self, runtime: &mut Runtime<'_>) -> Result<Outcome, Error> {
        let (program, settings) = (self.program.clight()?, self.program.block_settings(self.sandbox)?);
        let mut show = |rule: &str, function: &str, loc: Loc| {
            let place = program.globals.sources.place(loc).map_or(String::new(), |place| format!("{place}, "));
            report(format_args!("{rule:18} {place}in {function}"));
        };
        program.run(runtime, settings, self.sandbox.shows_steps.then_some(&mut show)).map_err(Error)
    }

    pub(super) fn run_strict(&self, runtime: &mut Runtime<'_>) -> Result<Outcome, Error> {
        let (program, settings) = (self.program.strict()?, self.program.block_settings(self.sandbox)?);
        let (outcome, leaks) = program.run(runtime, settings).map_err(Error)?;
        for leak in leaks.iter().filter(|_| self.sandbox.shows_leaks) {
            let (bytes, blocks, plural) =
                (grouped(leak.bytes), grouped(leak.blocks as u64), if leak.blocks == 1 { "" } else { "s" });
            let message = format!("leak: nothing points to {bytes} bytes in {blocks} block{plural} allocated here");
            report(program.globals.sources.render(Severity::Warning, leak.loc, &message, None, settings.colour));
        }
        Ok(outcome)
    }
}
