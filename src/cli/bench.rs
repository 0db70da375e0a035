//! `tandem bench`

mod page;
mod table;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use clap::Args;
use tandem_driver::bench::{self, Measurement};
use tandem_driver::explain::describe;
use tandem_driver::output::{print, write_file};
use tandem_driver::record::record;
use tandem_driver::{Engine, Error};
use tandem_host::{scratch, termination};
use tandem_runtime::{Capture, Outcome};

use super::input::Input;
use super::messages::report;
use super::overwrite::{Output, Writes};
use super::status::BAD_INPUT;
use super::world::Grants;

/// Record a run, and time its replay on each engine
#[derive(Args)]
pub struct Bench {
    #[command(flatten)]
    input: Input,
    /// The engines to compare [default: jit,dlx-jit,dlx; without jit for an image]
    #[arg(long = "engine", value_name = "ENGINE", value_delimiter = ',')]
    engines: Vec<Engine>,
    /// How many timed runs each engine makes
    #[arg(long, value_name = "N", default_value = "3", value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// Add the system's `cc -O2`, whose program runs outside the sandbox
    #[arg(long)]
    native: bool,
    /// Print the results as JSON
    #[arg(long)]
    json: bool,
    /// Also write them as one page with charts
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Each engine has a process of its own, so that its peak memory is its own.
    #[arg(long, hide = true, requires = "worker_trace")]
    worker: Option<Engine>,
    #[arg(long, hide = true)]
    worker_trace: Option<PathBuf>,
    #[command(flatten)]
    grants: Grants,
}

impl Bench {
    /// `args` is the command line after `bench`.
    pub fn execute(mut self, args: &[std::ffi::OsString]) -> Result<u8, Error> {
        self.input.no_cache = true;
        if let Some((engine, trace)) = self.worker.zip(self.worker_trace.as_ref()) {
            termination::end_with_parent();
            let measurement = bench::engine(|| self.input.program(), engine, trace, self.runs)?;
            return print(serde_json::json!(measurement).to_string()).map(|()| 0);
        }
        if self.input.inputs.iter().any(|input| !input.is_file() && (input.exists() || input == Path::new("-"))) {
            return Err(Error::new("`bench` reads its inputs once for each engine, so they must be files"));
        }
        let page = Output::of("--html", &self.html, Writes::Other);
        page.iter().try_for_each(|page| page.spare_sources(&self.input.inputs))?;
        let program = self.grants.limits.compile(BAD_INPUT, || self.input.program_for(Engine::Dlx))?;
        page.iter().try_for_each(|page| page.spare_headers(&program))?;

        let folder = scratch::Folder::new()
            .map_err(|error| Error::new(format_args!("cannot make a temporary folder: {error}")))?;
        let trace = folder.path().join("trace");
        // Only the native program's output is compared; the engines are held to the trace.
        let output = if self.native { Capture::default() } else { Capture::keeping(0) };
        let mut sandbox = self.grants.sandbox()?;
        sandbox.host.stdout = Some(output.clone());
        let is_portable = program.prepare(Engine::Jit).is_ok();
        let outcome = record(&program, if is_portable { Engine::Jit } else { Engine::DlxJit }, &sandbox, &trace)?;
        if !matches!(outcome, Outcome::Exit(_)) {
            return Err(Error::new(format_args!("only a program that exits can be timed\n{}", describe(&outcome))));
        }

        let usual = &[Engine::Jit, Engine::DlxJit, Engine::Dlx][usize::from(!is_portable)..];
        let engines = if self.engines.is_empty() { usual } else { &self.engines };
        let mut results =
            engines.iter().map(|&engine| in_own_process(engine, &trace, args)).collect::<Result<Vec<_>, _>>()?;
        if self.native {
            let expected = (output.contents(), outcome.exit_status());
            match bench::native(&self.input.options()?, &sandbox, &trace, &expected, self.runs) {
                Ok(native) => results.insert(0, native),
                Err(problem) => report(format_args!("warning: `cc -O2` is left out: {problem}")),
            }
        }
        let name = program.name.to_string_lossy();
        self.html.iter().try_for_each(|path| write_file(path, page::page(&name, &results).as_bytes(), false))?;
        print(if self.json {
            format!("{}\n", serde_json::json!({ "program": name, "engines": results }))
        } else {
            table::text(&results)
        })?;
        Ok(0)
    }
}

fn in_own_process(engine: Engine, trace: &Path, args: &[std::ffi::OsString]) -> Result<Measurement, Error> {
    let failure = |problem: String| Error::new(format_args!("cannot time `{engine}`: {problem}"));
    let worker = std::env::current_exe().and_then(|tandem| {
        let mut command = Command::new(tandem);
        command.args(["bench", "-w", "--worker", &engine.to_string(), "--worker-trace"]).arg(trace).args(args);
        termination::output(&mut command, Stdio::null())
    });
    let output = worker.map_err(|error| failure(error.to_string()))?;
    serde_json::from_slice(&output.stdout)
        .map_err(|_| failure(String::from_utf8_lossy(&output.stderr).trim().to_owned()))
}
