//! Whole programs, unmodified, on both engines. The expected output is that of gcc's build.

mod support;

use support::workloads::{compiler, sandbox};
use tandem::{Capture, Compiler, DataModel, Machine, Outcome, Sandbox};

const MODELS: [DataModel; 2] = [DataModel::Ilp32, DataModel::Lp64];

fn check(compiler: Compiler, sandbox: Sandbox, expected: &str) {
    let compiler = compiler.check_passes(true);
    let output = Capture::default();
    let verdict = compiler.compile().unwrap().check(&sandbox.stdout(&output)).unwrap();
    assert_eq!(verdict.outcome(), Some(&Outcome::Exit(0)), "{compiler:?}: {verdict}");
    assert_eq!(String::from_utf8(output.contents()).unwrap(), expected, "{compiler:?}");
}

#[test]
fn the_kernels_agree() {
    for (name, size, expected) in [
        ("arrays", 1, "36358\n"),
        ("bits", 3, "0569a81d 673f34985cee3f43\n"),
        ("calls", 8, "92 46368\n"),
        ("floats", 20, "3.036357171887\n"),
        ("heap", 5, "269579\n"),
        ("text", 1, "41942455270.77301 483767 2.97303e+06 b57586d3 3795\n"),
    ] {
        for model in MODELS {
            check(compiler(name).data_model(model), sandbox(name, size), expected);
        }
    }
}

fn check_lua(model: DataModel) {
    for machine in [Machine::Vamp, Machine::Textbook] {
        check(compiler("lua").machine(machine).data_model(model), sandbox("lua", 2), "116387\t16626.71429\n");
    }
}

#[test]
fn lua_agrees() {
    check_lua(DataModel::Ilp32);
}

#[test]
fn lua_agrees_with_64_bit_pointers() {
    check_lua(DataModel::Lp64);
}

#[test]
fn lua_runs_on_block_memory() {
    let script = "local t = {} for i = 1, 40 do t[i] = tostring(i) end table.sort(t) print(t[2], pcall(error, 'e'))";
    let folder = support::Folder::with(&[("short.lua", script)]);
    let lua = support::workloads::crate_folder("lua-src").join("lua-5.4.9");
    let host = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/workloads/lua/host.c");
    for engine in ["clight", "strict --allow misaligned,padding"] {
        let line = format!("$TANDEM run --engine {engine} -I '{0}' '{host}' '{0}'/*.c -- short.lua", lua.display());
        folder.shell(&line).exits(0).prints("10\tfalse\te\n");
    }
}

#[test]
fn lua_assembles_back_to_the_same_image_with_most_slots_filled() {
    let folder = support::Folder::with(&[]);
    compiler("lua").compile().unwrap().write_image(folder.path("lua.elf")).unwrap();
    let report = folder.tandem("build lua.elf --format asm -o lua.s").exits(0).stderr;
    folder.tandem("build lua.s -o again.elf").exits(0);
    assert!(folder.read("lua.elf") == folder.read("again.elf"));
    let filled: u32 = report.split_once("% of").unwrap().0.rsplit(' ').next().unwrap().parse().unwrap();
    assert!(filled >= 60, "{report}");
}

#[test]
fn sqlite_agrees_and_writes_a_database() {
    let expected = "4|20|2675.0\n64|20|2670.0\n23|20|2665.0\n0\n2599.75\nok\n";
    for model in MODELS {
        let folder = tempfile::tempdir().unwrap();
        let sandbox = sandbox("sqlite", 2000).working_dir(folder.path()).args(["sales.db"]);
        check(compiler("sqlite").data_model(model), sandbox, expected);
        assert!(std::fs::read(folder.path().join("sales.db")).unwrap().starts_with(b"SQLite format 3\0"));
    }
}

#[test]
fn sqlite_agrees_with_two_threads() {
    let expected = "thread-safe: 1\n0|80|1560\n1|80|1560\nok\n";
    for (model, seed) in MODELS.into_iter().zip(0..) {
        let folder = tempfile::tempdir().unwrap();
        let sandbox = sandbox("threads/sqlite", 40).working_dir(folder.path()).schedule(seed);
        check(compiler("threads/sqlite").data_model(model), sandbox, expected);
    }
}

#[test]
fn zstd_agrees_with_four_workers() {
    let sandbox = sandbox("threads/zstd", 2500);
    check(compiler("threads/zstd").data_model(DataModel::Lp64), sandbox, "4 workers: 2560000 bytes become 74342\n");
}
