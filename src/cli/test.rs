//! `tandem test`

use std::fmt::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::{Duration, Instant};
use std::{fs, thread};

use clap::Args;
use serde_json::json;

use super::input::Input;
use super::world::Grants;
use crate::output::{escape_markup, print, write_file};
use crate::{Capture, Compiler, Error, Outcome, Sandbox};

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
    #[command(flatten)]
    grants: Grants,
}

fn shard(text: &str) -> Result<(usize, usize), &'static str> {
    let parsed = text.split_once('/').and_then(|(part, parts)| Some((part.parse().ok()?, parts.parse().ok()?)));
    parsed.filter(|&(part, parts)| (1..=parts).contains(&part)).ok_or("expected K/N with K from 1 to N")
}

struct Failure {
    kind: &'static str,
    details: String,
}

struct Report<'a> {
    path: &'a Path,
    time: Duration,
    failure: Option<Failure>,
}

fn find_programs(path: &Path, recursive: bool, found: &mut Vec<PathBuf>) -> Result<(), Error> {
    if path.is_file() {
        found.push(path.to_owned());
        return Ok(());
    }
    for entry in fs::read_dir(path)
        .and_then(Iterator::collect::<Result<Vec<_>, _>>)
        .map_err(|error| Error::file("read", path, error))?
    {
        let is_folder = entry.file_type().is_ok_and(|kind| kind.is_dir());
        if if is_folder { recursive } else { entry.path().extension().is_some_and(|ending| ending == "c") } {
            find_programs(&entry.path(), recursive, found)?;
        }
    }
    Ok(())
}

fn check_one(path: &Path, compiler: &Compiler, sandbox: &Sandbox) -> Result<(), Failure> {
    let failure = |kind, details: String| Failure { kind, details };
    let program = compiler.clone().file(path).compile().map_err(|error| failure("refused", error.to_string()))?;
    let (output, folder) =
        (Capture::default(), tempfile::tempdir().map_err(|error| failure("error", error.to_string()))?);
    let sandbox = sandbox.clone().working_dir(folder.path()).stdin([]).stdout(&output).stderr(&Capture::default());
    let verdict = program.check(&sandbox).map_err(|error| failure("error", error.to_string()))?;
    match verdict.outcome() {
        Some(Outcome::Exit(0)) => {}
        Some(outcome) => return Err(failure("outcome", super::run::describe(outcome))),
        None => {
            return Err(failure(
                if verdict.is_inconclusive() { "inconclusive" } else { "mismatch" },
                verdict.to_string(),
            ));
        }
    }
    let expected = ["expected", "c.expected"].iter().find_map(|ending| fs::read(path.with_extension(ending)).ok());
    let (printed, Some(expected)) = (output.contents(), expected) else { return Ok(()) };
    if printed == expected {
        return Ok(());
    }
    let same = printed.iter().zip(&expected).take_while(|(x, y)| x == y);
    let line = same.filter(|(byte, _)| **byte == b'\n').count();
    let shown = |text: &[u8]| {
        text.split_inclusive(|&byte| byte == b'\n').nth(line).unwrap_or_default().escape_ascii().to_string()
    };
    Err(failure("output", format!("line {} is \"{}\", not \"{}\"", line + 1, shown(&printed), shown(&expected))))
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

impl Test {
    pub fn execute(mut self) -> Result<u8, Error> {
        let mut programs = Vec::new();
        std::mem::take(&mut self.input.inputs)
            .iter()
            .try_for_each(|path| find_programs(path, self.recursive, &mut programs))?;
        if programs.is_empty() {
            return Err(Error::new("there is no `.c` file to check; `--recursive` looks deeper"));
        }
        programs.sort();
        let (part, parts) = self.shard.unwrap_or((1, 1));
        let queue = Mutex::new(programs.iter().skip(part - 1).step_by(parts));
        let compiler = Compiler { colour: false, cache: None, ..self.input.compiler()? };
        let mut sandbox = Sandbox { interruptible: false, ..self.grants.sandbox()? };
        sandbox.timeout.get_or_insert(DEFAULT_TIMEOUT);

        let work = || {
            std::iter::from_fn(|| queue.lock().ok()?.next()).map(|path| self.run(path, &compiler, &sandbox)).collect()
        };
        let jobs =
            self.jobs.or(thread::available_parallelism().ok().map(usize::from)).unwrap_or(1).clamp(1, programs.len());
        let done: Result<Vec<Vec<Report<'_>>>, Error> = thread::scope(|scope| {
            (0..jobs).map(|_| scope.spawn(work)).collect::<Vec<_>>().into_iter().map(crate::threads::join).collect()
        });
        let mut reports: Vec<Report<'_>> = done?.into_iter().flatten().collect();
        reports.sort_by_key(|report| report.path);

        let failed = reports.iter().filter(|report| report.failure.is_some()).count();
        self.junit.iter().try_for_each(|file| write_file(file, junit(&reports, failed).as_bytes(), false))?;
        if !self.json {
            print(format!("{} passed, {failed} failed\n", reports.len() - failed))?;
        }
        Ok(u8::from(failed > 0))
    }

    fn run<'a>(&self, path: &'a Path, compiler: &Compiler, sandbox: &Sandbox) -> Result<Report<'a>, Error> {
        let started = Instant::now();
        let checked = catch_unwind(AssertUnwindSafe(|| check_one(path, compiler, sandbox)));
        let failure = checked
            .unwrap_or_else(|_| Err(Failure { kind: "panic", details: "this is a defect in tandem".into() }))
            .err();
        let (time, (kind, details)) =
            (started.elapsed(), failure.as_ref().map_or(("pass", ""), |failure| (failure.kind, &failure.details)));
        if self.json {
            print(format!(
                "{}\n",
                json!({
                    "file": path.to_string_lossy(),
                    "result": kind,
                    "details": details,
                    "seconds": time.as_secs_f64(),
                })
            ))?;
        } else if failure.is_some() {
            print(format!("FAIL {} ({kind})\n    {}\n", path.display(), details.replace('\n', "\n    ")))?;
        }
        Ok(Report { path, time, failure })
    }
}
