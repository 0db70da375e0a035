//! `tandem test`
//!
//! Each program is checked by a worker process, so that one which never finishes compiling can be ended. A worker reads
//! the `--world` file from its standard input, and prints its failure, or `null`, as JSON.

use std::ffi::OsString;
use std::fmt::Write as _;
use std::io::{self, Write as _};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Mutex;
use std::thread;
use std::time::{Duration, Instant};

use clap::Args;
use serde_json::json;
use tandem_driver::check::Conclusion;
use tandem_driver::files::read_all;
use tandem_driver::output::{print, write_file};
use tandem_driver::suite::{self, Failure};
use tandem_driver::{CompileOptions, Error, threads};
use tandem_host::termination;

use super::input::Input;
use super::messages::escape_markup;
use super::overwrite::{Output, Writes};
use super::status::FINDING;
use super::world::Grants;

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(60);

/// Check every C program in some folders
///
/// An INPUT is a folder, or one file. Each `.c` file is one program, run in an empty working directory. It passes
/// if the engines agree, it exits with status 0, and it prints what `NAME.expected` or `NAME.c.expected` holds, if
/// there is such a file.
#[derive(Args)]
pub struct Test {
    #[command(flatten)]
    input: Input,
    /// Look in the folders within the folders too
    #[arg(long)]
    recursive: bool,
    /// Run only part K of N, counting from 1
    #[arg(long, value_name = "K/N", value_parser = shard)]
    shard: Option<(usize, usize)>,
    /// How many programs to check at once [default: the number of cores]
    #[arg(short, long)]
    jobs: Option<usize>,
    /// Write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Print one JSON object for each program
    #[arg(long)]
    json: bool,
    /// Makes this process the worker for one program.
    #[arg(long, hide = true)]
    worker: Option<PathBuf>,
    #[command(flatten)]
    grants: Grants,
}

fn shard(text: &str) -> Result<(usize, usize), &'static str> {
    let parsed = text.split_once('/').and_then(|(part, parts)| Some((part.parse().ok()?, parts.parse().ok()?)));
    parsed.filter(|&(part, parts)| (1..=parts).contains(&part)).ok_or("expected K/N with K from 1 to N")
}

struct Report<'a> {
    path: &'a Path,
    time: Duration,
    failure: Option<Failure>,
}

fn junit(reports: &[Report<'_>], failed: usize) -> String {
    let mut xml = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuite name=\"tandem\" tests=\"{}\" failures=\"{failed}\">\n",
        reports.len()
    );
    for Report { path, time, failure } in reports {
        let failure = failure
            .as_ref()
            .map(|failure| format!("<failure type=\"{}\">{}</failure>", failure.kind, escape_markup(&failure.details)));
        let (name, seconds) = (escape_markup(&path.to_string_lossy()), time.as_secs_f64());
        let _ = writeln!(
            xml,
            "  <testcase name=\"{name}\" time=\"{seconds:.3}\">{}</testcase>",
            failure.unwrap_or_default()
        );
    }
    xml + "</testsuite>\n"
}

/// Has a worker check one program. `args` is the command line after `test`.
fn in_worker(path: &Path, args: &[OsString], world: &[u8]) -> io::Result<Option<Failure>> {
    let mut option = OsString::from("--worker=");
    option.push(path);
    let mut command = Command::new(std::env::current_exe()?);
    command.arg("test").arg(option).args(args);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut worker = termination::spawn(&mut command)?;
    if let Some(mut input) = worker.stdin.take() {
        // A worker that does not read this has failed, which is reported below.
        let _ = input.write_all(world);
    }
    let output = worker.wait_with_output()?;
    Ok(serde_json::from_slice(&output.stdout).unwrap_or_else(|_| {
        let messages = String::from_utf8_lossy(&output.stderr);
        Some(Failure::new("panic", format!("tandem itself failed ({})\n{}", output.status, messages.trim())))
    }))
}

impl Test {
    /// `args` is the command line after `test`.
    pub fn execute(mut self, args: &[OsString]) -> Result<u8, Error> {
        let inputs = std::mem::take(&mut self.input.inputs);
        self.grants.limits.timeout.get_or_insert(DEFAULT_TIMEOUT);
        if let Some(path) = &self.worker {
            return self.work(path);
        }
        let mut programs = Vec::new();
        inputs.iter().try_for_each(|path| suite::find_programs(path, self.recursive, &mut programs))?;
        if programs.is_empty() {
            return Err(Error::new("there is no `.c` file to check; `--recursive` looks deeper"));
        }
        programs.sort();
        Output::of("--junit", &self.junit, Writes::Other).iter().try_for_each(|file| file.spare_sources(&programs))?;

        let reports = self.run_all(&programs, args)?;
        let failed = reports.iter().filter(|report| report.failure.is_some()).count();
        self.junit.iter().try_for_each(|file| write_file(file, junit(&reports, failed).as_bytes(), false))?;
        if !self.json {
            print(format!("{} passed, {failed} failed\n", reports.len() - failed))?;
        }
        Ok(if failed > 0 { FINDING } else { 0 })
    }

    /// Checks this shard's programs, several at once.
    fn run_all<'a>(&self, programs: &'a [PathBuf], args: &[OsString]) -> Result<Vec<Report<'a>>, Error> {
        let world = self.grants.read_world()?;
        // A faulty world file is one error, and not one for each program.
        self.grants.sandbox_with_world(&world)?;

        let (part, parts) = self.shard.unwrap_or((1, 1));
        let queue = Mutex::new(programs.iter().skip(part - 1).step_by(parts));
        let work = || -> Result<Vec<Report<'a>>, Error> {
            let paths = std::iter::from_fn(|| queue.lock().ok()?.next());
            paths.map(|path| self.run_one(path, args, &world)).collect()
        };
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let jobs = self.jobs.unwrap_or(cores).clamp(1, programs.len());
        let done: Result<Vec<_>, Error> = thread::scope(|scope| {
            let threads: Vec<_> = (0..jobs).map(|_| scope.spawn(work)).collect();
            threads.into_iter().map(threads::join).collect()
        });
        let mut reports: Vec<Report<'a>> = done?.into_iter().flatten().collect();
        reports.sort_by_key(|report| report.path);
        Ok(reports)
    }

    fn run_one<'a>(&self, path: &'a Path, args: &[OsString], world: &[u8]) -> Result<Report<'a>, Error> {
        let started = Instant::now();
        let failure = in_worker(path, args, world).map_err(|error| Error::file("check", path, error))?;
        let time = started.elapsed();
        let (kind, details) = failure.as_ref().map_or(("pass", ""), |failure| (&failure.kind, &failure.details));
        if self.json {
            let file = path.to_string_lossy();
            let object = json!({"file": file, "result": kind, "details": details, "seconds": time.as_secs_f64()});
            print(format!("{object}\n"))?;
        } else if failure.is_some() {
            print(format!("FAIL {} ({kind})\n    {}\n", path.display(), details.replace('\n', "\n    ")))?;
        }
        Ok(Report { path, time, failure })
    }

    /// What a worker does.
    fn work(&self, path: &Path) -> Result<u8, Error> {
        termination::end_with_parent();
        let world = read_all(io::stdin(), 0).map_err(Error::new)?;
        let mut sandbox = self.grants.sandbox_with_world(&world)?;
        sandbox.interruptible = false;
        let options = CompileOptions { colour: false, cache: None, ..self.input.options()? };
        let answer = |failure: Option<Failure>| print(json!(failure).to_string());
        let give_up = |problem: &str| {
            let _ = answer(Some(Failure::new(Conclusion::Inconclusive.name(), problem)));
            0
        };
        let program = self.grants.limits.compile_or(give_up, || suite::compile(path, options));
        answer(program.and_then(|program| suite::judge(path, &program, sandbox)).err())?;
        Ok(0)
    }
}
