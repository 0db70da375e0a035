//! Whole programs, unmodified, on both engines. The expected output is that of gcc's build.

mod support;

use support::workloads::{compiler, sandbox};
use tandem::{Capture, Outcome, Sandbox};

fn check(name: &str, sandbox: Sandbox, expected: &str) {
    let output = Capture::default();
    let verdict = compiler(name).check_passes(true).compile().unwrap().check(&sandbox.stdout(&output)).unwrap();
    assert_eq!(verdict.outcome(), Some(&Outcome::Exit(0)), "{name}: {verdict}");
    assert_eq!(String::from_utf8(output.contents()).unwrap(), expected, "{name}");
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
        check(name, sandbox(name, size), expected);
    }
}

#[test]
fn lua_agrees() {
    check("lua", sandbox("lua", 2), "116387\t16626.71429\n");
}

#[test]
fn sqlite_agrees_and_writes_a_database() {
    let folder = tempfile::tempdir().unwrap();
    let expected = "4|20|2675.0\n64|20|2670.0\n23|20|2665.0\n0\n2599.75\nok\n";
    check("sqlite", sandbox("sqlite", 2000).working_dir(folder.path()).args(["sales.db"]), expected);
    assert!(std::fs::read(folder.path().join("sales.db")).unwrap().starts_with(b"SQLite format 3\0"));
}
