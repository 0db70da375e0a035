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

/// One compilation of a test, and the engines that run it.
struct Configuration {
    name: &'static str,
    changes: &'static [Change],
    engines: &'static [Engine],
}

const USUAL: &[Configuration] = &[
    Configuration {
        name: "usual",
        changes: &[],
        engines: &[Engine::Jit, Engine::Dlx, Engine::DlxJit, Engine::Cminor, Engine::Clight, Engine::Strict],
    },
    Configuration { name: "textbook", changes: &[TEXTBOOK], engines: &[Engine::Jit, Engine::Dlx] },
];

/// These vary only how the code is made. To save time, the long tests have them only with `--ignored`.
const VARIED: &[Configuration] = &[
    Configuration { name: "tiered", changes: &[TIERED], engines: &[Engine::Jit] },
    Configuration { name: "promoted-early", changes: &[PROMOTED_EARLY], engines: &[Engine::Jit] },
    Configuration { name: "O0", changes: &[UNOPTIMISED], engines: &[Engine::Jit] },
    Configuration { name: "no-delay-slot", changes: &[TEXTBOOK, NO_DELAY_SLOT], engines: &[Engine::DlxJit] },
    Configuration { name: "small", changes: &[SMALL_CORE], engines: &[Engine::Dlx] },
    Configuration { name: "textbook-small", changes: &[TEXTBOOK, SMALL_CORE], engines: &[Engine::Dlx] },
];

fn is_on_block_memory(engine: Engine) -> bool {
    matches!(engine, Engine::Clight | Engine::Strict)
}

fn compile_and_run(test: &CTest, configuration: &Configuration) -> Result<(), Failed> {
    let mut options = CompileOptions { inputs: test.files(), check_passes: true, ..CompileOptions::default() };
    options.choose_model(test.model);
    configuration.changes.iter().for_each(|change| change(&mut options));
    let program = Program::compile(options)?;
    let needs_points = test.directives("needs").any(|need| need == "scheduling points");
    let mut engines = configuration.engines.iter().filter(|&&engine| !(needs_points && is_on_block_memory(engine)));
    engines.try_for_each(|&engine| run(test, &program, engine))
}

fn run(test: &CTest, program: &Program, engine: Engine) -> Result<(), Failed> {
    let directive = |name| test.directives(name);
    let output = Capture::default();
    let errors = Capture::default();
    let folder = tempfile::tempdir()?;
    let mut sandbox = Sandbox { timeout: Some(Duration::from_secs(120)), ..Sandbox::default() };
    sandbox.host.working_directory = Some(folder.path().into());
    sandbox.host.stdin = Some(Vec::new());
    sandbox.host.stdout = Some(output.clone());
    sandbox.host.stderr = Some(errors.clone());
    let stop = StopFlag::default();
    let finished = Execution::new(program, engine, &sandbox, &stop).run(&mut sandbox.open(program, &stop)?);
    if is_on_block_memory(engine) && directive("needs").any(|need| need == "threads") {
        let refusal = finished.err().ok_or("the engine has run threads")?.to_string();
        assert!(refusal.contains("`pthread_create`, `thrd_create`, `makecontext`"), "{refusal}");
        return Ok(());
    }
    let outcome = finished?.outcome;
    let context = format!("on {engine:?}: {outcome:#?}\n{}", String::from_utf8_lossy(&errors.contents()));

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
        let path = test.path.strip_prefix(&root).unwrap();
        let is_long = path.starts_with("library") || path.starts_with("threads");
        for (configurations, is_ignored) in [(USUAL, false), (VARIED, is_long)] {
            for configuration in configurations {
                let title = format!("{}::{}::{}", path.display(), test.model, configuration.name);
                let test = test.clone();
                let trial = Trial::test(title, move || compile_and_run(&test, configuration));
                trials.push(trial.with_ignored_flag(is_ignored));
            }
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}
