//! `tandem replay`

use std::path::PathBuf;

use clap::Args;
use tandem_dlx::Machine;

use super::input::Input;
use super::run::conclude;
use super::world::Limits;
use crate::{Engine, Error, replay};

/// Run a program again, with a trace as its world
///
/// It prints the program's output and changes nothing. The machine, the external functions and --trace-volatile are
/// taken from the trace.
#[derive(Args)]
pub struct Replay {
    /// A file that `tandem run --trace` wrote
    trace: PathBuf,
    #[command(flatten)]
    input: Input,
    /// [default: jit, or dlx for an image]
    #[arg(long)]
    engine: Option<Engine>,
    #[command(flatten)]
    limits: Limits,
}

impl Replay {
    pub fn execute(mut self) -> Result<u8, Error> {
        let trace = replay::open(&self.trace)?;
        let header = trace.header();
        self.input.target.machine =
            self.input.target.machine.or(Machine::ALL.into_iter().find(|machine| machine.name() == header.machine));
        self.input.externals.extend(header.externals.iter().map(|external| external.name.clone()));
        self.input.trace_volatile |= header.volatile;
        let engine = self.engine.unwrap_or_else(|| self.input.usual_engine());
        Ok(conclude(&replay::replay(&self.input.program()?, engine, &self.limits.sandbox(), trace)?))
    }
}
