//! Random programs from Csmith, on every engine and in both data models, against gcc's checksum.
//!
//! It needs Debian's `csmith`, `libcsmith-dev` and `gcc-multilib`, so it runs only with `--ignored`. `TANDEM_SEEDS`
//! gives the first seed and the number of terminating programs, as in `0+5000`.

mod support;

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;
use std::{env, fs, thread};

use support::Folder;
use tandem::{Capture, Compiler, DataModel, Engine, Machine, Program, Sandbox};

const HEADERS: &str = "/usr/include/csmith";
/// A program that takes gcc's code longer than this counts as endless.
const NATIVE_SECONDS: f32 = 0.1;
/// Each seed takes the next of these, for programs of different shapes. Csmith would take the address of a packed
/// member, and an access through that is undefined, so no shape has both pointers and packed structures.
const SHAPES: [&str; 4] = [
    "--no-packed-struct",
    "--max-funcs 3 --no-packed-struct --no-volatiles --no-volatile-pointers --inline-function",
    "--max-funcs 3 --no-packed-struct --no-unions --max-expr-complexity 14 --max-block-depth 3",
    "--max-funcs 3 --no-volatiles --no-volatile-pointers --no-unions --no-pointers",
];

fn output(program: &Program, engine: Engine) -> Result<String, tandem::Error> {
    let output = Capture::default();
    let outcome = program.run(engine, &Sandbox::new().stdout(&output).timeout(Duration::from_secs(300)))?;
    Ok(format!("{}{outcome}", String::from_utf8_lossy(&output.contents())))
}

/// What each configuration gives, if that is not what it should.
fn differences(text: &str, model: DataModel, expected: &str) -> Result<Vec<String>, tandem::Error> {
    let compiler = Compiler::new().include_dir(HEADERS).source("random.c", text).data_model(model);
    let (tiered, compiler) = (compiler.compile()?, compiler.check_passes(true));
    let [vamp, plain, textbook] =
        [compiler.clone(), compiler.clone().optimise(false), compiler.machine(Machine::Textbook)];
    let (vamp, plain, textbook) = (vamp.compile()?, plain.compile()?, textbook.compile()?);
    // A union shows the byte order, so there the JIT stands in for gcc.
    let big_endian = if text.contains("union U") { output(&textbook, Engine::Jit)? } else { expected.to_owned() };
    let runs = [
        ("jit in tiers", &tiered, Engine::Jit, expected),
        ("jit", &vamp, Engine::Jit, expected),
        ("jit -O0", &plain, Engine::Jit, expected),
        ("dlx", &vamp, Engine::Dlx, expected),
        ("dlx-jit", &vamp, Engine::DlxJit, expected),
        ("dlx on textbook", &textbook, Engine::Dlx, &big_endian),
        ("cminor", &vamp, Engine::Cminor, expected),
        ("clight", &vamp, Engine::Clight, expected),
    ];
    let compare = |(name, program, engine, expected): (&str, &Program, Engine, &str)| match output(program, engine) {
        Ok(found) if found == expected => None,
        found => Some(found.map(|found| format!("{name} gives {found:?}, not {expected:?}"))),
    };
    runs.into_iter().filter_map(compare).collect()
}

/// The same for the strict engine. Csmith uses one member of a union while it holds another, through a pointer or where
/// the other has padding. C gives that no meaning, so those two kinds are let pass.
fn strict_difference(folder: &Folder, model: DataModel, expected: &str) -> Option<String> {
    let flag = if model == DataModel::Lp64 { "-m64" } else { "-m32" };
    let run = folder.tandem(&format!("run -w {flag} --engine strict --allow aliasing,padding -I{HEADERS} random.c"));
    (run.status != Some(0) || run.stdout != expected).then(|| format!("strict gives {run:?}, not {expected:?}"))
}

/// `None` if the program does not end. One that fails is kept in cargo's folder for tests.
fn try_seed(seed: u64, model: DataModel) -> Option<Vec<String>> {
    let (folder, shape) = (Folder::with(&[]), SHAPES[seed as usize % SHAPES.len()]);
    let target = if model == DataModel::Lp64 { "-m64" } else { "-m32 -msse2 -mfpmath=sse -malign-double" };
    let gcc = format!("gcc -w {target} -I{HEADERS} random.c");
    folder.shell(&format!("csmith --seed {seed} {shape} > random.c; {gcc}")).exits(0);
    let native =
        Some(folder.shell(&format!("timeout {NATIVE_SECONDS} ./a.out"))).filter(|run| run.status == Some(0))?;
    let text = String::from_utf8(folder.read("random.c")).unwrap();
    let expected = format!("{}exit with status 0", native.stdout);
    let mut found = differences(&text, model, &expected).unwrap_or_else(|error| vec![error.to_string()]);
    found.extend(strict_difference(&folder, model, &native.stdout));
    let kept = format!("{}/csmith-{model:?}-{seed}.c", env!("CARGO_TARGET_TMPDIR"));
    found.first().inspect(|_| fs::write(&kept, text).unwrap());
    Some(found.into_iter().map(|difference| format!("{kept}: {difference}")).collect())
}

#[test]
#[ignore = "needs Csmith and gcc for 32 bits"]
fn random_programs_give_gccs_checksum_in_ilp32() {
    campaign(DataModel::Ilp32);
}

#[test]
#[ignore = "needs Csmith and gcc"]
fn random_programs_give_gccs_checksum_in_lp64() {
    campaign(DataModel::Lp64);
}

fn campaign(model: DataModel) {
    let seeds = env::var("TANDEM_SEEDS").unwrap_or("0+16".into());
    let (first, count) = seeds.split_once('+').expect("TANDEM_SEEDS is FIRST+COUNT");
    let (next, count): (AtomicU64, u64) = (AtomicU64::new(first.parse().unwrap()), count.parse().unwrap());
    let (ended, failures) = (AtomicU64::new(0), Mutex::new(Vec::new()));
    let work = || {
        while ended.load(Ordering::Relaxed) < count {
            let seed = next.fetch_add(1, Ordering::Relaxed);
            let Some(found) = try_seed(seed, model) else { continue };
            found.iter().for_each(|failure| println!("{failure}"));
            failures.lock().unwrap().extend(found);
            let ended = ended.fetch_add(1, Ordering::Relaxed) + 1;
            if ended.is_multiple_of(100) {
                println!("{ended} programs, up to seed {seed}");
            }
        }
    };
    thread::scope(|scope| (0..thread::available_parallelism().unwrap().get()).for_each(|_| drop(scope.spawn(work))));
    assert_eq!(failures.into_inner().unwrap(), [""; 0]);
}
