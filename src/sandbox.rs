//! What a running program is given, and when it is stopped.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use crate::Capture;

/// The part of this machine that a program may use.
///
/// By default that is this process's standard streams, its working directory and a private temporary folder. There
/// is no network, and no way to start a process without [`Sandbox::allow_run`].
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Sandbox(pub(crate) tandem_driver::Sandbox);

impl Sandbox {
    /// The default sandbox.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds arguments after the program's name.
    pub fn args(mut self, args: impl IntoIterator<Item = impl Into<OsString>>) -> Self {
        self.0.host.arguments.extend(args.into_iter().map(Into::into));
        self
    }

    /// Sets an environment variable. The program sees no others.
    pub fn env(mut self, name: impl Into<OsString>, value: impl Into<OsString>) -> Self {
        self.0.host.environment.push((name.into(), value.into()));
        self
    }

    /// Grants a folder and everything below it.
    pub fn dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.0.host.directories.push(folder.into());
        self
    }

    /// Grants `folder` as the working directory, in place of this process's.
    pub fn working_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.0.host.working_directory = Some(folder.into());
        self
    }

    /// Lets `system`, `popen` and `posix_spawn` start host programs. These run outside the sandbox.
    pub fn allow_run(mut self) -> Self {
        self.0.host.may_run_programs = true;
        self
    }

    /// Grants everything: all files, this process's environment and identity, and [`Sandbox::allow_run`].
    pub fn trusted(mut self) -> Self {
        self.0.host.is_trusted = true;
        self
    }

    /// Picks another interleaving of the program's threads. The usual one is 0.
    pub fn schedule(mut self, seed: u32) -> Self {
        self.0.host.schedule = seed.into();
        self
    }

    /// Makes these bytes the standard input.
    pub fn stdin(mut self, bytes: impl Into<Vec<u8>>) -> Self {
        self.0.host.stdin = Some(bytes.into());
        self
    }

    /// Collects the standard output.
    pub fn stdout(mut self, capture: &Capture) -> Self {
        self.0.host.stdout = Some(capture.clone());
        self
    }

    /// Collects the standard error.
    pub fn stderr(mut self, capture: &Capture) -> Self {
        self.0.host.stderr = Some(capture.clone());
        self
    }

    /// Stops a run that takes longer than this.
    pub fn timeout(mut self, limit: Duration) -> Self {
        self.0.timeout = Some(limit);
        self
    }

    /// Stops a run after so many steps: DLX instructions, an interpreter's steps, or the JIT's operations.
    pub fn fuel(mut self, steps: u64) -> Self {
        self.0.fuel = Some(steps);
        self
    }

    /// Stops a run that asks for more events than this.
    pub fn max_events(mut self, events: u64) -> Self {
        self.0.max_events = Some(events);
        self
    }
}
