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
//! - `// needs: threads` says that the strict and Clight engines must refuse it by name;
//! - `// needs: scheduling points` leaves those two out;
//! - `// undefined: KIND` says that the strict engine must report this instead. The Clight engine may go wrong.
//!
//! A line that ends in `// stops here` must be the innermost place of the test's own in the backtrace.

mod support;

use std::path::Path;
use std::time::Duration;

use libtest_mimic::{Arguments, Failed, Trial};
use support::c_tests::{self, CTest};
use tandem_dlx::Machine;
use tandem_driver::{CompileOptions, Engine, Execution, Program, Sandbox};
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

fn is_on_block_memory(engine: Engine) -> bool {
    matches!(engine, Engine::Clight | Engine::Strict)
}

fn run(test: &CTest, engine: Engine, changes: &[Change]) -> Result<(), Failed> {
    let directive = |name| test.directives(name);
    let mut options = CompileOptions { inputs: test.files(), check_passes: true, ..CompileOptions::default() };
    options.choose_model(test.model);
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
    let finished = Execution::new(&program, engine, &sandbox, &stop).run(&mut sandbox.open(&program, &stop)?);
    if is_on_block_memory(engine) && directive("needs").any(|need| need == "threads") {
        let refusal = finished.err().ok_or("the engine has run threads")?.to_string();
        assert!(refusal.contains("`pthread_create`, `thrd_create`, `makecontext`"), "{refusal}");
        return Ok(());
    }
    let outcome = finished?.outcome;
    let context = format!("{outcome:#?}\n{}", String::from_utf8_lossy(&errors.contents()));

    let found = if let Outcome::Undefined { kind, .. } = outcome { Some(kind) } else { None };
    if let Some(kind) = directive("undefined").next().filter(|_| engine == Engine::Strict || found.is_some()) {
        assert!(found == Some(kind) || engine == Engine::Clight, "{context}");
        return Ok(());
    }
    let printed = output.contents();
    let expected = test.expected_output();
    let lines = |bytes: &[u8]| {
        bytes.split(|&byte| byte == b'\n').map(|line| line.escape_ascii().to_string()).collect::<Vec<_>>()
    };
    for (number, (printed, expected)) in (1..).zip(lines(&printed).into_iter().zip(lines(&expected))) {
        assert_eq!(printed, expected, "line {number} of the output; {context}");
    }
    assert_eq!(printed.len(), expected.len(), "the length of the output; {context}");
    assert_eq!(outcome.exit_status(), directive("status").next().map_or(Ok(0), str::parse)?, "{context}");
    assert!(directive("outcome").all(|part| outcome.to_string().contains(part)), "{context}");
    if let Some(index) = test.text.lines().position(|line| line.ends_with("// stops here")) {
        let own = outcome.backtrace().iter().find(|frame| Path::new(&frame.file) == test.path);
        assert_eq!(own.map(|frame| frame.line as usize), Some(index + 1), "{context}");
    }
    Ok(())
}

fn main() {
    let root = c_tests::root();
    let mut trials = Vec::new();
    for test in c_tests::find(&root) {
        let needs_points = test.directives("needs").any(|need| need == "scheduling points");
        for &(name, engine, changes) in CONFIGURATIONS {
            if needs_points && is_on_block_memory(engine) {
                continue;
            }
            let title = format!("{}::{}::{name}", test.path.strip_prefix(&root).unwrap().display(), test.model);
            let test = test.clone();
            trials.push(Trial::test(title, move || run(&test, engine, changes)));
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}
