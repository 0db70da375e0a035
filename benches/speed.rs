//! The speed of the front end, of compiling to host code, and of each workload on the JIT and on DLX.

#[allow(dead_code)]
#[path = "../tests/support/workloads.rs"]
mod workloads;

use std::time::Duration;

use criterion::{BatchSize, Criterion, criterion_group, criterion_main};
use tandem::{Capture, Engine, Outcome};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Each workload with a size that takes the JIT some milliseconds.
const SIZES: [(&str, u32); 8] = [
    ("arrays", 1),
    ("bits", 20),
    ("calls", 10),
    ("floats", 300),
    ("heap", 30),
    ("text", 1),
    ("lua", 2),
    ("sqlite", 3000),
];

fn front_end(criterion: &mut Criterion) {
    for name in ["text", "lua", "sqlite"] {
        let compiler = workloads::compiler(name);
        criterion
            .bench_function(&format!("source to Cminor/{name}"), |bench| bench.iter(|| compiler.compile().unwrap()));
    }
}

/// The smallest run of a fresh program is nearly all compilation to host code.
fn first_run(criterion: &mut Criterion) {
    for name in ["lua", "sqlite"] {
        let (compiler, sandbox) = (workloads::compiler(name), workloads::sandbox(name, 0).stdout(&Capture::default()));
        criterion.bench_function(&format!("compile to host code/{name}"), |bench| {
            bench.iter_batched_ref(
                || compiler.compile().unwrap(),
                |program| program.run(Engine::Jit, &sandbox),
                BatchSize::PerIteration,
            )
        });
    }
}

fn engines(criterion: &mut Criterion) {
    for (name, size) in SIZES {
        let (program, sandbox) =
            (workloads::compiler(name).compile().unwrap(), workloads::sandbox(name, size).stdout(&Capture::default()));
        for engine in [Engine::Jit, Engine::Dlx] {
            criterion.bench_function(&format!("{engine}/{name}"), |bench| {
                bench.iter(|| assert_eq!(program.run(engine, &sandbox).unwrap(), Outcome::Exit(0)))
            });
        }
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).measurement_time(Duration::from_secs(3));
    targets = front_end, first_run, engines
}
criterion_main!(benches);
