//! The Clight engine's rules, and its three kinds of result.

mod support;

use support::{Folder, c_program};

#[test]
fn each_step_is_shown_with_its_rule() {
    let text = "int main(void) {\n int i = 0;\n for (; i < 1; i++) continue;\n switch (i) { case 1: goto end; }\n end: return i;\n}";
    let steps = Folder::with(&[("a.c", text)]).tandem("run --engine clight --show-steps a.c").exits(1).stderr;
    let rules = steps.lines().filter(|line| line.ends_with("in main")).map(|line| line.split(' ').next().unwrap());
    let rules: Vec<_> = rules.filter(|rule| !rule.ends_with("seq")).collect();
    let expected =
        "internal-function assign loop if-true continue-loop1 assign skip-loop2 loop if-false break-loop1 switch goto";
    assert_eq!(rules.join(" "), expected);
}

#[test]
fn a_run_terminates_runs_out_of_fuel_or_goes_wrong() {
    let folder = Folder::with(&[]);
    let run = |text: &str| {
        folder.write("a.c", c_program(text));
        folder.tandem("run -w --engine clight --fuel 100000 a.c")
    };
    run("int unset, copy = unset; return INT_MAX + 1 < 0;").exits(1);
    run("write(1, \"so far\", 6); for (;;);").exits(124).prints("so far");
    run("int unset, copy = unset; return copy + 1;").exits(132).says(&["uninitialised"]);
    run("int a[2]; a[2] = 0;").exits(132).says(&["offset 8 of an object of 8 bytes"]);
}

#[test]
fn deep_recursion_stays_off_the_hosts_stack() {
    let text =
        "int depth(int n) { return n ? depth(n - 1) + 1 : 0; } int main(void) { return depth(500000) != 500000; }";
    for engine in ["clight", "strict"] {
        Folder::with(&[("a.c", text)]).tandem(&format!("run --engine {engine} a.c")).exits(0);
    }
}
