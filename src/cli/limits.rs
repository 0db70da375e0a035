//! The options that stop a run, and the time limit on compiling.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{process, thread};

use clap::Args;
use tandem_driver::Sandbox;
use tandem_runtime::{HostOptions, Start};

use super::messages::report;

/// Compiling may always take this long, so that a short limit still lets a small program start.
const LEAST_COMPILE_TIME: Duration = Duration::from_secs(1);

#[derive(Args)]
pub struct Limits {
    /// Stop the program after so many seconds; compiling it may take as long again
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Stop it after so many steps: DLX instructions, an interpreter's steps, or the JIT's operations
    #[arg(long, value_name = "N")]
    fuel: Option<u64>,
    /// Stop it when it asks for more events than this
    #[arg(long, value_name = "N")]
    max_events: Option<u64>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.ok_or("expected a number of seconds")
}

impl Limits {
    /// The default sandbox with these limits.
    pub fn sandbox(&self) -> Sandbox {
        Sandbox {
            host: HostOptions {
                listener: Some(|message| report(message)),
                start: Start::Command,
                ..HostOptions::default()
            },
            timeout: self.timeout,
            fuel: self.fuel,
            max_events: self.max_events,
            interruptible: true,
            ..Sandbox::default()
        }
    }

    /// Calls `compile`. If that runs out of time, the process ends with an error and `status`.
    pub fn compile<T>(&self, status: u8, compile: impl FnOnce() -> T) -> T {
        let give_up = |problem: &str| {
            report(format_args!("error: {problem}"));
            status
        };
        self.compile_or(give_up, compile)
    }

    /// Calls `compile`. If that runs out of time, `give_up` reports the problem and gives the process's exit status.
    ///
    /// The compiler's passes cannot be interrupted, and have nothing to clean up.
    pub fn compile_or<T>(&self, give_up: impl FnOnce(&str) -> u8 + Send, compile: impl FnOnce() -> T) -> T {
        let Some(timeout) = self.timeout else { return compile() };
        let (busy, ended) = mpsc::channel::<()>();
        thread::scope(|scope| {
            scope.spawn(move || {
                if ended.recv_timeout(timeout.max(LEAST_COMPILE_TIME)) == Err(RecvTimeoutError::Timeout) {
                    process::exit(give_up("time limit reached while compiling; raise `--timeout`").into());
                }
            });
            let _busy = busy;
            compile()
        })
    }
}
