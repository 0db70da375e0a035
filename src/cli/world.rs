//! The options that say what a running program is given, and its limits.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use crate::Sandbox;

#[derive(Args)]
pub struct Grants {
    /// Let the program use a folder besides the working directory
    #[arg(long = "dir", value_name = "PATH")]
    dirs: Vec<PathBuf>,
    /// Set an environment variable, or pass on this process's
    #[arg(long = "env", value_name = "NAME[=VALUE]")]
    variables: Vec<OsString>,
    /// Stop the program after so many seconds
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// The program's arguments
    #[arg(last = true, value_name = "ARG")]
    args: Vec<OsString>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a number of seconds")
}

impl Grants {
    pub fn sandbox(&self) -> Sandbox {
        let sandbox =
            self.dirs.iter().fold(Sandbox { timeout: self.timeout, ..Sandbox::new() }, Sandbox::dir).args(&self.args);
        let variables = self.variables.iter().filter_map(|variable| {
            let mut parts = variable.as_bytes().splitn(2, |&byte| byte == b'=').map(OsStr::from_bytes);
            let name = parts.next()?;
            Some((name, parts.next().map(OsStr::to_owned).or_else(|| std::env::var_os(name))?))
        });
        variables.fold(sandbox, |sandbox, (name, value)| sandbox.env(name, value))
    }
}
