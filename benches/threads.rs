//! Threads on the JIT beside glibc's, in the same run. Both sides are whole processes, and `cc` builds the native one.

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use criterion::{Criterion, criterion_group, criterion_main};

/// Each program in `workloads/threads`, with its argument.
const PROGRAMS: [(&str, &str); 2] = [("handover", "100000"), ("crowd", "100")];

fn output_of(command: &mut Command) -> Vec<u8> {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

fn threads(criterion: &mut Criterion) {
    let scratch = tempfile::tempdir().unwrap();
    for (name, size) in PROGRAMS {
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("benches/workloads/threads/{name}.c"));
        let built = scratch.path().join(name);
        output_of(Command::new("cc").args(["-O2", "-pthread", "-o"]).args([&built, &source]));

        let mut glibc = Command::new(&built);
        let mut tandem = Command::new(env!("CARGO_BIN_EXE_tandem"));
        glibc.arg(size);
        tandem.env("TANDEM_CACHE_DIR", scratch.path()).arg("run").arg(&source).args(["--", size]);
        let expected = output_of(&mut glibc);
        for (side, mut command) in [("glibc", glibc), ("tandem", tandem)] {
            criterion.bench_function(&format!("{name}/{side}"), |bench| {
                bench.iter(|| assert_eq!(output_of(&mut command), expected))
            });
        }
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).measurement_time(Duration::from_secs(10));
    targets = threads
}
criterion_main!(benches);
