//! What a running program is given, and when it is stopped.

use std::collections::BTreeMap;
use std::time::Duration;

use tandem_runtime::{Capture, HostOptions, HostWorld, Script, StopFlag, World};
use tandem_semantics::Kinds;

use crate::{Error, Program};

/// The part of this machine that a program may use, and the limits of its run.
#[derive(Clone, Debug, Default)]
pub struct Sandbox {
    /// Its arguments lack the program's name.
    pub host: HostOptions,
    /// Answers the user's external functions.
    pub script: Script,
    pub timeout: Option<Duration>,
    pub fuel: Option<u64>,
    pub max_events: Option<u64>,
    /// Whether Ctrl-C stops the run in place of the process, and the program's handlers get the process's signals.
    pub interruptible: bool,
    /// The undefined behaviour that the strict and Clight engines let pass.
    pub allowed: Kinds,
    /// Whether the strict engine tells of leaks.
    pub shows_leaks: bool,
    /// Whether the Clight engine tells of each step.
    pub shows_steps: bool,
}

impl Sandbox {
    /// Collects the standard output, and drops the standard error.
    pub fn with_output(mut self, output: &Capture) -> Self {
        self.host.stdout = Some(output.clone());
        self.host.stderr = Some(Capture::keeping(0));
        self
    }

    /// Passes a message about the run to [`HostOptions::listener`].
    pub fn notify(&self, message: &str) {
        if let Some(listener) = self.host.listener {
            listener(message);
        }
    }

    /// The world of one run.
    pub fn open(&self, program: &Program, stop: &StopFlag) -> Result<impl World + use<>, Error> {
        let mut options = HostOptions { stop: stop.clone(), takes_signals: self.interruptible, ..self.host.clone() };
        options.arguments.insert(0, program.name.clone());
        let host = HostWorld::new(options).map_err(Error::new)?;
        let integers = if self.script.is_empty() { BTreeMap::new() } else { program.integer_results().clone() };
        Ok(self.script.clone().over(&program.calls, integers, host))
    }
}
