//! `tandem explore`: every behaviour, and no other.

mod support;

use serde_json::Value;
use support::{Finished, Folder, c_program};

fn explore(options: &str, text: &str) -> Finished {
    Folder::with(&[("a.c", &c_program(text))]).tandem(&format!("explore -w --timeout 60 {options} a.c"))
}

/// The exit status of the command, and each behaviour as `outcome status stdout`.
fn behaviours(options: &str, text: &str) -> (i32, Vec<String>) {
    let finished = explore(&format!("--json {options}"), text);
    let describe = |line: &str| {
        let found: Value = serde_json::from_str(line).unwrap();
        format!("{} {} {}", found["outcome"].as_str().unwrap(), found["status"], found["stdout"].as_str().unwrap())
    };
    (finished.status.unwrap(), finished.stdout.lines().map(describe).collect())
}

#[track_caller]
fn exits_with(text: &str, statuses: &[u8]) {
    let mut expected: Vec<String> = statuses.iter().map(|status| format!("exit {status} ")).collect();
    expected.sort();
    assert_eq!(behaviours("", text), (0, expected));
}

const THREE_CALLS: &str = "printf(\"a\") + (printf(\"b\") + printf(\"c\"));";

#[test]
fn three_calls_have_six_orders() {
    let expected = ["abc", "acb", "bac", "bca", "cab", "cba"].map(|output| format!("exit 0 {output}"));
    assert_eq!(behaviours("", THREE_CALLS), (0, expected.into()));
    let text = explore("", THREE_CALLS).exits(0).says(&["6 behaviours"]).stdout;
    assert!(text.contains("stdout: \"bca\"\n  first call at a.c:"), "{text}");
}

#[test]
fn reads_interleave_with_a_call() {
    exits_with(
        "int x, y; int set(void) { x = 1; y = 2; return 0; } int main(void) { return set() + (x + y); }",
        &[0, 1, 2, 3],
    );
}

#[test]
fn a_compound_assignment_is_whole_to_a_call() {
    exits_with(
        "int x = 1; int twice(void) { x *= 2; return 0; } int main(void) { (x += 3) + twice(); return x; }",
        &[5, 8],
    );
}

#[test]
fn the_items_of_an_initialiser_are_ordered_but_not_interleaved() {
    exits_with("int i = 1, a[2] = {i++, i++}; return 10 * a[0] + a[1];", &[12, 21]);
    let text = "int a[2] = {(putchar('a'), putchar('b')), putchar('c')};";
    assert_eq!(behaviours("", text).1, ["exit 0 abc", "exit 0 cab"]);
}

#[test]
fn an_operand_that_exits_may_come_first_or_last() {
    exits_with("int quit(int n) { exit(n); } int main(void) { return quit(1) + quit(2); }", &[1, 2]);
}

#[test]
fn undefined_behaviour_in_one_order_is_found() {
    let text = "int *p; int aim(void) { static int n = 4; p = &n; return 0; } int main(void) { return aim() + *p; }";
    assert_eq!(behaviours("", text), (1, vec!["exit 4 ".into(), "undefined 132 ".into()]));
}

#[test]
fn operands_that_do_not_interfere_make_no_states() {
    let text =
        "int depth(int n) { int *p = malloc(4); *p = n; n = n ? depth(*p - 1) + depth(n - 1) : 1; free(p); return n; }
        int main(void) { return depth(12) != 4096; }";
    explore("", text).exits(0).says(&["1 behaviour over 0 states"]);
}

#[test]
fn states_that_differ_only_in_the_names_of_blocks_are_merged() {
    let text = "int count; void *make(void) { count++; return malloc(1); } void keep(void *x, void *y) { static void *all[60]; all[count - 1] = x; all[count - 2] = y; }
        int main(void) { for (int i = 0; i < 30; i++) keep(make(), make()); }";
    explore("--max-states 200", text).exits(0).says(&["1 behaviour "]);
}

#[test]
fn a_limit_is_inconclusive() {
    let text = "for (int i = 0; i < 30; i++) putchar('a') + putchar('b');";
    assert_eq!(behaviours("--max-states 50", text), (3, vec!["limit null ".into()]));
    assert_eq!(behaviours("--fuel 100000", "for (;;);").0, 3);
    assert_eq!(behaviours("", "return !fopen(\"a.c\", \"r\");").0, 3);
    let endless = "int x; int set(int n) { return x = n; } int main(void) { do set(0) + set(1); while (x); }";
    assert_eq!(behaviours("", endless), (3, vec!["exit 0 ".into(), "limit null ".into()]));
}

#[test]
fn allocations_may_fail() {
    let text = "char *p = malloc(1); if (!p) return 1; char *q = malloc(1); *q = 0;";
    assert_eq!(behaviours("", text), (0, vec!["exit 0 ".into()]));
    assert_eq!(
        behaviours("--malloc-may-fail", text),
        (1, ["exit 0 ", "exit 1 ", "undefined 132 "].map(String::from).into())
    );
}

#[test]
fn a_seed_chooses_one_path() {
    let paths: Vec<_> = (0..8).map(|seed| behaviours(&format!("--random {seed}"), THREE_CALLS).1).collect();
    assert!(paths.iter().all(|path| path.len() == 1) && paths.iter().any(|path| *path != paths[0]), "{paths:?}");
    assert_eq!(behaviours("--random 3", THREE_CALLS).1, paths[3]);
}

#[test]
fn every_path_reads_the_same_input() {
    let folder = Folder::with(&[("a.c", &c_program("printf(\"%d\", getchar() - getchar());"))]);
    let output = folder.shell("printf 13 | $TANDEM explore a.c").exits(0).stdout;
    assert!(output.contains("\"-2\"") && output.contains("\"2\""), "{output}");
}
