//! The options that say what a running program is given, and its limits.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use clap::Args;
use tandem_driver::files::{decode, read_file};
use tandem_driver::{Error, Sandbox};
use tandem_runtime::Script;

use super::limits::Limits;

#[derive(Args)]
pub struct Grants {
    /// Let the program use a folder besides the working directory
    #[arg(long = "dir", value_name = "PATH")]
    dirs: Vec<PathBuf>,
    /// Set an environment variable, or pass on this process's
    #[arg(long = "env", value_name = "NAME[=VALUE]")]
    variables: Vec<OsString>,
    /// Let `system`, `popen` and `posix_spawn` start host programs. These run outside the sandbox, with all your rights
    #[arg(long)]
    allow_run: bool,
    /// Leave the sandbox: grant all files, the environment and --allow-run, as a project's own tests need
    #[arg(long)]
    trusted: bool,
    /// Pick another interleaving of the program's threads
    #[arg(long, value_name = "SEED", default_value_t = 0, value_parser = clap::value_parser!(i64).range(0..))]
    schedule: i64,
    /// Answer the --extern functions from JSON Lines of `call` and `result`
    #[arg(long, value_name = "FILE")]
    pub world: Option<PathBuf>,
    #[command(flatten)]
    pub limits: Limits,
    /// The program's arguments
    #[arg(last = true, value_name = "ARG")]
    args: Vec<OsString>,
}

impl Grants {
    /// The bytes of the `--world` file, or none.
    pub fn read_world(&self) -> Result<Vec<u8>, Error> {
        let Some(path) = &self.world else { return Ok(Vec::new()) };
        read_file(path).map_err(|error| Error::file("read", path, error))
    }

    pub fn sandbox(&self) -> Result<Sandbox, Error> {
        self.sandbox_with_world(&self.read_world()?)
    }

    /// The sandbox, given what `read_world` read.
    pub fn sandbox_with_world(&self, world: &[u8]) -> Result<Sandbox, Error> {
        let mut sandbox = self.limits.sandbox();
        if let Some(path) = &self.world {
            sandbox.script = Script::parse(&path.to_string_lossy(), &decode(world)).map_err(Error::new)?;
        }
        sandbox.host.directories = self.dirs.clone();
        sandbox.host.may_run_programs = self.allow_run;
        sandbox.host.is_trusted = self.trusted;
        sandbox.host.schedule = self.schedule;
        sandbox.host.arguments = self.args.clone();
        sandbox.host.environment = self.variables.iter().filter_map(|variable| name_and_value(variable)).collect();
        Ok(sandbox)
    }
}

/// `None` for a name alone that this process has no value for.
fn name_and_value(variable: &OsStr) -> Option<(OsString, OsString)> {
    let mut parts = variable.as_bytes().splitn(2, |&byte| byte == b'=').map(OsStr::from_bytes);
    let name = parts.next()?;
    let value = parts.next().map(OsStr::to_owned).or_else(|| std::env::var_os(name))?;
    Some((name.to_owned(), value))
}
