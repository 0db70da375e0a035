//! What a running program is given, and when it is stopped.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use tandem_runtime::{Capture, HostOptions, HostWorld, Script, StopFlag, World};
use tandem_semantics::Kinds;

use crate::{Error, Program};

/// The part of this machine that a program may use.
///
/// By default that is this process's standard streams, its working directory and a private temporary folder. There
/// is no network, and no way to start a process.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Sandbox {
    /// Its arguments lack the program's name.
    pub(crate) host: HostOptions,
    /// Answers the user's external functions.
    pub(crate) script: Script,
    pub(crate) timeout: Option<Duration>,
    pub(crate) fuel: Option<u64>,
    pub(crate) max_events: Option<u64>,
    /// Whether Ctrl-C stops the run in place of the process.
    pub(crate) interruptible: bool,
    /// The undefined behaviour that the strict and Clight engines let pass.
    pub(crate) allowed: Kinds,
    /// Whether those list leaks, and steps, on standard error.
    pub(crate) shows_leaks: bool,
    pub(crate) shows_steps: bool,
}

impl Sandbox {
    /// The default sandbox.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds arguments after the program's name.
    pub fn args(mut self, args: impl IntoIterator<Item = impl Into<OsString>>) -> Self {
        self.host.arguments.extend(args.into_iter().map(Into::into));
        self
    }

    /// Sets an environment variable. The program sees no others.
    pub fn env(mut self, name: impl Into<OsString>, value: impl Into<OsString>) -> Self {
        self.host.environment.push((name.into(), value.into()));
        self
    }

    /// Grants a folder and everything below it.
    pub fn dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.host.directories.push(folder.into());
        self
    }

    /// Grants `folder` as the working directory, in place of this process's.
    pub fn working_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.host.working_directory = Some(folder.into());
        self
    }

    /// Makes these bytes the standard input.
    pub fn stdin(mut self, bytes: impl Into<Vec<u8>>) -> Self {
        self.host.stdin = Some(bytes.into());
        self
    }

    /// Collects the standard output.
    pub fn stdout(mut self, capture: &Capture) -> Self {
        self.host.stdout = Some(capture.clone());
        self
    }

    /// Collects the standard error.
    pub fn stderr(mut self, capture: &Capture) -> Self {
        self.host.stderr = Some(capture.clone());
        self
    }

    /// Stops a run that takes longer than this.
    pub fn timeout(self, limit: Duration) -> Self {
        Self { timeout: Some(limit), ..self }
    }

    /// Stops a run after so many steps: DLX instructions, an interpreter's steps, or the JIT's operations.
    pub fn fuel(self, steps: u64) -> Self {
        Self { fuel: Some(steps), ..self }
    }

    /// Stops a run that asks for more events than this.
    pub fn max_events(self, events: u64) -> Self {
        Self { max_events: Some(events), ..self }
    }

    pub(crate) fn open(&self, program: &Program, stop: &StopFlag) -> Result<impl World + use<>, Error> {
        let mut options = HostOptions { stop: stop.clone(), ..self.host.clone() };
        options.arguments.insert(0, program.name.clone());
        Ok(self.script.clone().over(&program.calls, HostWorld::new(options).map_err(Error::new)?))
    }
}
