//! The options that say what a running program is given, and its limits.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use tandem_runtime::Script;

use crate::files::read_file;
use crate::{Error, Sandbox};

#[derive(Args)]
pub struct Grants {
    /// Let the program use a folder besides the working directory
    #[arg(long = "dir", value_name = "PATH")]
    dirs: Vec<PathBuf>,
    /// Set an environment variable, or pass on this process's
    #[arg(long = "env", value_name = "NAME[=VALUE]")]
    variables: Vec<OsString>,
    /// Answer the --extern functions from JSON Lines of `call` and `result`
    #[arg(long, value_name = "FILE")]
    world: Option<PathBuf>,
    #[command(flatten)]
    limits: Limits,
    /// The program's arguments
    #[arg(last = true, value_name = "ARG")]
    args: Vec<OsString>,
}

#[derive(Args)]
pub struct Limits {
    /// Stop the program after so many seconds
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Stop it after so many steps: DLX instructions, an interpreter's steps, or the JIT's operations
    #[arg(long, value_name = "N")]
    fuel: Option<u64>,
    /// Stop it when it asks for more events than this
    #[arg(long, value_name = "N")]
    max_events: Option<u64>,
}

impl Limits {
    pub fn sandbox(&self) -> Sandbox {
        Sandbox {
            timeout: self.timeout,
            fuel: self.fuel,
            max_events: self.max_events,
            interruptible: true,
            ..Sandbox::new()
        }
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a number of seconds")
}

impl Grants {
    pub fn sandbox(&self) -> Result<Sandbox, Error> {
        let read = |path: &PathBuf| {
            let bytes = read_file(path).map_err(|error| Error::file("read", path, error))?;
            Script::parse(&path.to_string_lossy(), &String::from_utf8_lossy(&bytes)).map_err(Error::new)
        };
        let script = self.world.as_ref().map(read).transpose()?.unwrap_or_default();
        let sandbox = self.dirs.iter().fold(Sandbox { script, ..self.limits.sandbox() }, Sandbox::dir).args(&self.args);
        let variables = self.variables.iter().filter_map(|variable| {
            let mut parts = variable.as_bytes().splitn(2, |&byte| byte == b'=').map(OsStr::from_bytes);
            let name = parts.next()?;
            Some((name, parts.next().map(OsStr::to_owned).or_else(|| std::env::var_os(name))?))
        });
        Ok(variables.fold(sandbox, |sandbox, (name, value)| sandbox.env(name, value)))
    }
}
