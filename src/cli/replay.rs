//! `tandem replay`

use std::path::PathBuf;

use clap::Args;
use tandem_dlx::Machine;
use tandem_driver::files::starts_with;
use tandem_driver::{Engine, Error, replay};
use tandem_frontend::DataModel;
use tandem_runtime::trace::{Header, MAGIC};

use super::input::Input;
use super::limits::Limits;
use super::messages::report;
use super::run::conclude;
use super::status::LIMIT;

/// Run a program again, with a trace as its world
///
/// It prints the program's output and changes nothing. The machine, the data model, the external functions and
/// --trace-volatile are taken from the trace. With the other of -m32 and -m64, the replay stops at the first event that
/// depends on the width of `long` or of pointers.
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
    /// Takes the data model from the trace, unless another is asked for or the input is an image, which has its own.
    fn follow_model(&mut self, header: &Header) {
        if self.input.image().is_some() {
            return;
        }
        let model = &mut self.input.target.data_model;
        *model = model.or(header.data_model);
        // A command line from the time of version 1 may have an `-m64` that changed nothing then.
        let had_a_choice = !header.is_of_version_1() || ["strict", "clight"].contains(&header.engine.as_str());
        if !had_a_choice && model.take() == Some(DataModel::Lp64) {
            report("note: the trace is of version 1, and so of a run with 32-bit `long`; `-m64` is left out\n");
        }
    }

    /// A command line from the time of version 1 may also have layout flags that changed nothing then.
    fn follow_layout(&mut self, header: &Header) {
        if header.is_of_version_1()
            && self.input.image().is_none()
            && self.input.source.layout.keep_only_unsigned_char()
        {
            report("note: the trace is of version 1, and so of a run that ignored layout flags; they are left out\n");
        }
    }

    /// `as_in_version_1` reads the command line again, without the flags that changed nothing at that time.
    pub fn execute(mut self, as_in_version_1: impl FnOnce() -> Option<Self>) -> Result<u8, Error> {
        let trace = replay::open(&self.trace).map_err(|error| {
            let is_swapped = self.input.inputs.iter().any(|input| starts_with(input, MAGIC));
            if is_swapped { error.with_help("the trace comes first: `tandem replay TRACE INPUT…`") } else { error }
        })?;
        let header = trace.header();
        if header.is_of_version_1() {
            self = as_in_version_1().unwrap_or(self);
            self.input.line.move_libraries_last();
        }
        self.input.target.machine =
            self.input.target.machine.or(Machine::ALL.into_iter().find(|machine| machine.name() == header.machine));
        self.follow_model(header);
        self.follow_layout(header);
        self.input.externals.extend(header.externals.iter().map(|external| external.name.clone()));
        self.input.trace_volatile |= header.volatile;
        let engine = self.engine.unwrap_or_else(|| self.input.usual_engine());
        let compile = || {
            let program = self.input.recorded_program(header)?;
            program.prepare(engine).map(|()| program)
        };
        let program = self.limits.compile(LIMIT, compile)?;
        let sandbox = self.limits.sandbox();
        Ok(conclude(&replay::replay(&program, engine, &sandbox, trace)?, &sandbox))
    }
}
