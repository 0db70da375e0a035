//! Runs every C test on every engine, in both data models.
//!
//! A test is a `.c` file under `tests/c` with its standard output in a `.expected` file beside it. If that differs with
//! `-m64`, the other is in a `.expected64` file. It must exit with status 0, unless comment lines at its start say
//! otherwise:
//!
//! - `// model: ilp32` or `lp64` leaves the other model out;
//! - `// status: N` gives the exit status;
//! - `// outcome: TEXT` gives a part of the outcome's message;
//! - `// with: FILE` names another file to link;
//! - `// undefined: KIND` says that the strict engine must report this instead. The Clight engine may go wrong.
//!
//! A line that ends in `// stops here` must be the innermost place of the test's own in the backtrace.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use libtest_mimic::{Arguments, Failed, Trial};
use tandem_dlx::Machine;
use tandem_driver::{CompileOptions, Engine, Execution, Program, Sandbox};
use tandem_frontend::DataModel;
use tandem_runtime::{Capture, Outcome, StopFlag};

/// A change to the options that every configuration starts from, which verify the result of each pass.
type Change = fn(&mut CompileOptions);

const UNOPTIMISED: Change = |options| options.unoptimised = true;
/// As users run the JIT: functions start as quick code, and the hot ones are optimised on another thread.
const TIERED: Change = |options| options.check_passes = false;
/// Each function starts as quick code, and is replaced while that runs.
const PROMOTED_EARLY: Change = |options| options.promote_early = true;
const TEXTBOOK: Change = |options| options.core.machine = Machine::Textbook;
const NO_DELAY_SLOT: Change = |options| options.core.no_delay_slot = true;
const SMALL_CORE: Change = |options| {
    options.core.soft_float = true;
    options.core.soft_multiply = true;
    options.core.no_delay_slot = true;
};

const CONFIGURATIONS: &[(&str, Engine, &[Change])] = &[
    ("jit", Engine::Jit, &[]),
    ("jit-tiered", Engine::Jit, &[TIERED]),
    ("jit-promoted-early", Engine::Jit, &[PROMOTED_EARLY]),
    ("jit-O0", Engine::Jit, &[UNOPTIMISED]),
    ("dlx", Engine::Dlx, &[]),
    ("dlx-jit", Engine::DlxJit, &[]),
    ("dlx-jit-textbook", Engine::DlxJit, &[TEXTBOOK, NO_DELAY_SLOT]),
    ("cminor", Engine::Cminor, &[]),
    ("clight", Engine::Clight, &[]),
    ("strict", Engine::Strict, &[]),
    ("jit-textbook", Engine::Jit, &[TEXTBOOK]),
    ("dlx-textbook", Engine::Dlx, &[TEXTBOOK]),
    ("dlx-small", Engine::Dlx, &[SMALL_CORE]),
    ("dlx-textbook-small", Engine::Dlx, &[TEXTBOOK, SMALL_CORE]),
];

const MODELS: [(&str, DataModel); 2] = [("ilp32", DataModel::Ilp32), ("lp64", DataModel::Lp64)];

fn find_tests(folder: &Path, found: &mut Vec<PathBuf>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            find_tests(&path, found);
        } else if path.extension().is_some_and(|ending| ending == "expected") {
            found.push(path.with_extension("c"));
        }
    }
}

fn source_text(path: &Path) -> String {
    String::from_utf8_lossy(&fs::read(path).unwrap()).into_owned()
}

/// What follows `// NAME: ` on each line that starts so.
fn directives<'a>(text: &'a str, name: &'a str) -> impl Iterator<Item = &'a str> {
    text.lines().filter_map(move |line| line.strip_prefix("// ")?.strip_prefix(name)?.strip_prefix(": "))
}

fn expected_output(path: &Path, model: DataModel) -> Vec<u8> {
    let for_lp64 = path.with_extension("expected64");
    let has_own = model == DataModel::Lp64 && for_lp64.exists();
    fs::read(if has_own { for_lp64 } else { path.with_extension("expected") }).unwrap()
}

fn run(path: &Path, model: DataModel, engine: Engine, changes: &[Change]) -> Result<(), Failed> {
    let text = source_text(path);
    let directive = |name| directives(&text, name);
    let mut options = CompileOptions { inputs: vec![path.into()], check_passes: true, ..CompileOptions::default() };
    options.inputs.extend(directive("with").map(|other| path.with_file_name(other)));
    options.choose_model(model);
    changes.iter().for_each(|change| change(&mut options));
    let program = Program::compile(options)?;

    let output = Capture::default();
    let errors = Capture::default();
    let folder = tempfile::tempdir()?;
    let mut sandbox = Sandbox { timeout: Some(Duration::from_secs(120)), ..Sandbox::default() };
    sandbox.host.working_directory = Some(folder.path().into());
    sandbox.host.stdin = Some(Vec::new());
    sandbox.host.stdout = Some(output.clone());
    sandbox.host.stderr = Some(errors.clone());
    let stop = StopFlag::default();
    let outcome = Execution::new(&program, engine, &sandbox, &stop).run(&mut sandbox.open(&program, &stop)?)?.outcome;
    let context = format!("{outcome:#?}\n{}", String::from_utf8_lossy(&errors.contents()));

    let found = if let Outcome::Undefined { kind, .. } = outcome { Some(kind) } else { None };
    if let Some(kind) = directive("undefined").next().filter(|_| engine == Engine::Strict || found.is_some()) {
        assert!(found == Some(kind) || engine == Engine::Clight, "{context}");
        return Ok(());
    }
    let printed = output.contents();
    let expected = expected_output(path, model);
    let lines = |bytes: &[u8]| {
        bytes.split(|&byte| byte == b'\n').map(|line| line.escape_ascii().to_string()).collect::<Vec<_>>()
    };
    for (number, (printed, expected)) in (1..).zip(lines(&printed).into_iter().zip(lines(&expected))) {
        assert_eq!(printed, expected, "line {number} of the output; {context}");
    }
    assert_eq!(printed.len(), expected.len(), "the length of the output; {context}");
    assert_eq!(outcome.exit_status(), directive("status").next().map_or(Ok(0), str::parse)?, "{context}");
    assert!(directive("outcome").all(|part| outcome.to_string().contains(part)), "{context}");
    if let Some(index) = text.lines().position(|line| line.ends_with("// stops here")) {
        let own = outcome.backtrace().iter().find(|frame| Path::new(&frame.file) == path);
        assert_eq!(own.map(|frame| frame.line as usize), Some(index + 1), "{context}");
    }
    Ok(())
}

fn main() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/c");
    let mut tests = Vec::new();
    find_tests(&root, &mut tests);
    tests.sort();
    let mut trials = Vec::new();
    for path in &tests {
        let text = source_text(path);
        let is_wanted = |&(name, _): &(&str, DataModel)| directives(&text, "model").all(|only| only == name);
        let models: Vec<_> = MODELS.into_iter().filter(is_wanted).collect();
        assert!(!models.is_empty(), "{} names no model", path.display());
        for (model_name, model) in models {
            for &(name, engine, changes) in CONFIGURATIONS {
                let title = format!("{}::{model_name}::{name}", path.strip_prefix(&root).unwrap().display());
                let path = path.clone();
                trials.push(Trial::test(title, move || run(&path, model, engine, changes)));
            }
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}
