//! A folder of C programs as a test suite: finds them, and judges one.

use std::fs;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use tandem_host::scratch;
use tandem_runtime::{Capture, Outcome};

use crate::check::Check;
use crate::explain::describe;
use crate::files::has_ending;
use crate::{CompileOptions, Error, Program, Sandbox};

/// How much output is kept past the length of what is expected, to show the line that differs.
const SPARE_OUTPUT: usize = 1024;

/// Why a program did not pass.
#[derive(Serialize, Deserialize)]
pub struct Failure {
    /// One word.
    pub kind: String,
    pub details: String,
}

impl Failure {
    /// A failure of that kind.
    pub fn new(kind: &str, details: impl ToString) -> Self {
        Self { kind: kind.to_owned(), details: details.to_string() }
    }
}

/// Adds `path` if it is a file, and otherwise the C files in it.
pub fn find_programs(path: &Path, recursive: bool, found: &mut Vec<PathBuf>) -> Result<(), Error> {
    if path.is_file() {
        found.push(path.to_owned());
        return Ok(());
    }
    let entries = fs::read_dir(path).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    for entry in entries.map_err(|error| Error::file("read", path, error))? {
        let is_folder = entry.file_type().is_ok_and(|kind| kind.is_dir());
        let is_wanted = if is_folder { recursive } else { has_ending(&entry.path(), &["c"]) };
        if is_wanted {
            find_programs(&entry.path(), recursive, found)?;
        }
    }
    Ok(())
}

/// Compiles one program for both engines.
pub fn compile(path: &Path, mut options: CompileOptions) -> Result<Program, Failure> {
    options.inputs.push(path.to_owned());
    let program = Program::compile(options).map_err(|error| Failure::new("refused", error))?;
    Check::new(&program, &Sandbox::default()).prepare().map_err(|error| Failure::new("error", error))?;
    Ok(program)
}

/// Checks the program from `path` in an empty folder, and compares its output with what is expected.
pub fn judge(path: &Path, program: &Program, sandbox: Sandbox) -> Result<(), Failure> {
    let expected = ["expected", "c.expected"].iter().find_map(|ending| fs::read(path.with_extension(ending)).ok());
    let output = Capture::keeping(expected.as_ref().map_or(0, |expected| expected.len() + SPARE_OUTPUT));
    let folder = scratch::Folder::new().map_err(|error| Failure::new("error", error))?;
    let mut sandbox = sandbox.with_output(&output);
    sandbox.host.working_directory = Some(folder.path().into());
    sandbox.host.stdin = Some(Vec::new());

    let verdict = Check::new(program, &sandbox).run().map_err(|error| Failure::new("error", error))?;
    match verdict.outcome() {
        Some(Outcome::Exit(0)) => expected.map_or(Ok(()), |expected| compare_output(&output.contents(), &expected)),
        Some(outcome) => Err(Failure::new("outcome", describe(outcome))),
        None => Err(Failure::new(verdict.conclusion().name(), verdict)),
    }
}

fn compare_output(printed: &[u8], expected: &[u8]) -> Result<(), Failure> {
    if printed == expected {
        return Ok(());
    }
    let same = printed.iter().zip(expected).take_while(|(x, y)| x == y);
    let line = same.filter(|(byte, _)| **byte == b'\n').count();
    let shown = |text: &[u8]| {
        text.split_inclusive(|&byte| byte == b'\n').nth(line).unwrap_or_default().escape_ascii().to_string()
    };
    Err(Failure::new("output", format!("line {} is \"{}\", not \"{}\"", line + 1, shown(printed), shown(expected))))
}
