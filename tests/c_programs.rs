//! Runs every C test on every engine.
//!
//! A test is a `.c` file under `tests/c` with its standard output in a `.expected` file beside it. It must exit with
//! status 0, unless comment lines at its start say otherwise:
//!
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
use tandem::{Capture, Compiler, Engine, Machine, Outcome, Sandbox};

type Configure = fn(Compiler) -> Compiler;

fn small_core(compiler: Compiler) -> Compiler {
    compiler.soft_float(true).soft_multiply(true).no_delay_slot(true)
}

const CONFIGURATIONS: &[(&str, Engine, Configure)] = &[
    ("jit", Engine::Jit, |compiler| compiler),
    ("jit-O0", Engine::Jit, |compiler| compiler.optimise(false)),
    ("dlx", Engine::Dlx, |compiler| compiler),
    ("dlx-jit", Engine::DlxJit, |compiler| compiler),
    ("dlx-jit-textbook", Engine::DlxJit, |compiler| compiler.machine(Machine::Textbook).no_delay_slot(true)),
    ("cminor", Engine::Cminor, |compiler| compiler),
    ("clight", Engine::Clight, |compiler| compiler),
    ("strict", Engine::Strict, |compiler| compiler),
    ("jit-textbook", Engine::Jit, |compiler| compiler.machine(Machine::Textbook)),
    ("dlx-textbook", Engine::Dlx, |compiler| compiler.machine(Machine::Textbook)),
    ("dlx-small", Engine::Dlx, small_core),
    ("dlx-textbook-small", Engine::Dlx, |compiler| small_core(compiler.machine(Machine::Textbook))),
];

fn find_tests(folder: &Path, found: &mut Vec<PathBuf>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            find_tests(&path, found);
        } else if path.extension().is_some_and(|ending| ending == "expected") {
            found.push(path.with_extension("c"));
        }
    }
}

fn run(path: &Path, engine: Engine, configure: Configure) -> Result<(), Failed> {
    let text = String::from_utf8_lossy(&fs::read(path)?).into_owned();
    let directive = |name: &'static str| {
        text.lines().filter_map(move |line| line.strip_prefix("// ")?.strip_prefix(name)?.strip_prefix(": "))
    };
    let compiler = configure(Compiler::new()).check_passes(true).file(path);
    let program =
        directive("with").fold(compiler, |compiler, other| compiler.file(path.with_file_name(other))).compile()?;

    let (output, errors, folder) = (Capture::default(), Capture::default(), tempfile::tempdir()?);
    let sandbox = Sandbox::new().working_dir(folder.path()).stdin([]).stdout(&output).stderr(&errors);
    let outcome = program.run(engine, &sandbox.timeout(Duration::from_secs(120)))?;
    let context = format!("{outcome:#?}\n{}", String::from_utf8_lossy(&errors.contents()));

    let found = if let Outcome::Undefined { kind, .. } = outcome { Some(kind) } else { None };
    if let Some(kind) = directive("undefined").next().filter(|_| engine == Engine::Strict || found.is_some()) {
        assert!(found == Some(kind) || engine == Engine::Clight, "{context}");
        return Ok(());
    }
    let (printed, expected) = (output.contents(), fs::read(path.with_extension("expected"))?);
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
    let trials = tests.iter().flat_map(|path| {
        CONFIGURATIONS.iter().map(|&(name, engine, configure)| {
            let (title, path) = (format!("{}::{name}", path.strip_prefix(&root).unwrap().display()), path.clone());
            Trial::test(title, move || run(&path, engine, configure))
        })
    });
    libtest_mimic::run(&Arguments::from_args(), trials.collect()).exit();
}
