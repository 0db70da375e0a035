//! Times one engine, or the system's compiler, on a recorded run.

use std::collections::BTreeMap;
use std::error::Error as AnyError;
use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use serde::{Deserialize, Serialize};
use tandem_frontend::MacroOption;
use tandem_host::termination;
use tandem_runtime::trace::Entry;
use tandem_runtime::{CallKind, Capture, EventKind, Outcome};

use crate::{CompileOptions, Engine, Error, Program, Sandbox, replay};

const HOTTEST: usize = 12;

/// What one engine took.
#[derive(Default, Serialize, Deserialize)]
pub struct Measurement {
    pub engine: String,
    pub compile_seconds: f64,
    /// In ascending order.
    pub run_seconds: Vec<f64>,
    pub peak_bytes: Option<u64>,
    /// Only the interpreter counts these.
    pub dlx_instructions: Option<u64>,
    /// Functions with their sampled share of those instructions.
    pub hottest: Vec<(String, f64)>,
}

impl Measurement {
    /// In seconds.
    pub fn median(&self) -> f64 {
        let runs = &self.run_seconds;
        (runs[(runs.len() - 1) / 2] + runs[runs.len() / 2]) / 2.0
    }
}

fn timed<E>(runs: u32, mut run: impl FnMut() -> Result<(), E>) -> Result<Vec<f64>, E> {
    let time = |_| {
        let started = Instant::now();
        run().map(|()| started.elapsed().as_secs_f64())
    };
    let mut times = (0..runs).map(time).collect::<Result<Vec<_>, E>>()?;
    times.sort_by(f64::total_cmp);
    Ok(times)
}

fn peak_bytes() -> Option<u64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    Some(status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse::<u64>().ok()? << 10)
}

/// Times `compile`, and then so many replays of a trace.
pub fn engine(
    compile: impl FnOnce() -> Result<Program, Error>,
    engine: Engine,
    trace: &Path,
    runs: u32,
) -> Result<Measurement, Error> {
    let started = Instant::now();
    let program = compile()?;
    let samples = Mutex::new(BTreeMap::<u32, u64>::new());
    let image = matches!(engine, Engine::Dlx | Engine::DlxJit).then(|| program.image()).transpose()?;
    let mut compile_time = started.elapsed();
    let sample =
        |address, count| *samples.lock().unwrap_or_else(PoisonError::into_inner).entry(address).or_default() += count;
    let run = || {
        let sandbox = Sandbox::default().with_output(&Capture::keeping(0));
        match replay::replay_sampled(&program, engine, &sandbox, replay::open(trace)?, &sample)? {
            Outcome::Exit(_) => Ok(()),
            outcome => Err(Error::new(outcome)),
        }
    };
    // The JIT compiles as it goes, so a first run is made for that.
    if engine == Engine::Jit {
        run()?;
        compile_time += program.jit(true)?.effort().compiling;
    }
    let run_seconds = timed(runs, run)?;

    let mut functions = BTreeMap::<&str, u64>::new();
    for (&address, count) in &*samples.lock().unwrap_or_else(PoisonError::into_inner) {
        let function = image.and_then(|image| image.function_at(address));
        *functions.entry(function.map_or("(other)", |function| &function.name)).or_default() += count;
    }
    let total: u64 = functions.values().sum();
    let mut hottest: Vec<_> =
        functions.into_iter().map(|(name, count)| (name.to_owned(), count as f64 / total as f64)).collect();
    hottest.sort_by(|x, y| y.1.total_cmp(&x.1));
    hottest.truncate(HOTTEST);
    Ok(Measurement {
        engine: engine.to_string(),
        compile_seconds: compile_time.as_secs_f64(),
        run_seconds,
        peak_bytes: peak_bytes(),
        dlx_instructions: (total > 0).then(|| total / u64::from(runs)),
        hottest,
    })
}

/// What the recorded run read from its standard input.
fn standard_input(trace: &Path) -> Result<Vec<u8>, Box<dyn AnyError>> {
    let (mut trace, mut bytes) = (replay::open(trace)?, Vec::new());
    while let Entry::Event(event) = trace.read()? {
        if matches!(event.call.kind, CallKind::Event(EventKind::Read)) && event.scalars.first() == Some(&0) {
            bytes.extend(&event.reply.output);
        }
    }
    Ok(bytes)
}

/// Builds the inputs with `cc -O2` and times the result.
///
/// `expected` is the recorded run's standard output and exit status.
pub fn native(
    compiler: &CompileOptions,
    sandbox: &Sandbox,
    trace: &Path,
    expected: &(Vec<u8>, u8),
    runs: u32,
) -> Result<Measurement, Box<dyn AnyError>> {
    let (executable, input, options) =
        (trace.with_file_name("native"), trace.with_file_name("input"), &compiler.frontend);
    let mut cc = Command::new("cc");
    cc.args(["-O2", "-w", "-o"]).arg(&executable).args(&compiler.inputs).arg("-lm");
    let paths = [
        ("-I", &options.include_dirs),
        ("-iquote", &options.quote_dirs),
        ("-isystem", &options.system_dirs),
        ("-include", &options.forced_includes),
    ];
    cc.args(paths.into_iter().flat_map(|(flag, paths)| paths.iter().flat_map(move |path| [Path::new(flag), path])));
    cc.args(options.macros.iter().map(|option| match option {
        MacroOption::Define(definition) => format!("-D{definition}"),
        MacroOption::Undefine(name) => format!("-U{name}"),
    }));
    cc.args(options.layout.spellings());
    cc.args(options.target.unsigned_char.then_some("-funsigned-char"));
    let (started, built) = (Instant::now(), termination::output(&mut cc, Stdio::null())?);
    if !built.status.success() {
        return Err(String::from_utf8_lossy(&built.stderr).trim().into());
    }
    let compile_seconds = started.elapsed().as_secs_f64();
    fs::write(&input, standard_input(trace)?)?;
    let run_seconds = timed::<Box<dyn AnyError>>(runs, || {
        let mut program = Command::new(&executable);
        program
            .args(&sandbox.host.arguments)
            .env_clear()
            .envs(sandbox.host.environment.iter().map(|(name, value)| (name, value)));
        let output = termination::output(&mut program, File::open(&input)?)?;
        let is_same = output.stdout == expected.0 && output.status.code() == Some(expected.1.into());
        is_same.then_some(()).ok_or("its output or its exit status is not that of the recorded run".into())
    })?;
    Ok(Measurement { engine: "cc -O2".into(), compile_seconds, run_seconds, ..Measurement::default() })
}
