//! `tandem bench`. The tests look at what it reports, never at how long anything took.

mod support;

use support::Folder;

const COUNT: &str = "#include <stdio.h>
int spin(int n) { int x = n; for (int i = 0; i < 200000; i++) x ^= x << 3 ^ i; return x; }
int main(void) { for (int c; (c = getchar()) != EOF;) printf(\"%d\\n\", spin(c) & 1); }";

#[test]
fn every_engine_replays_the_recorded_input() {
    let folder = Folder::with(&[("a<b>.c", COUNT)]);
    let text = folder.shell("echo abc | $TANDEM bench 'a<b>.c' --runs 2 --json --html page.html").exits(0).stdout;
    let report: serde_json::Value = serde_json::from_str(&text).unwrap();
    let engines = report["engines"].as_array().unwrap();
    assert_eq!(engines.iter().map(|result| &result["engine"]).collect::<Vec<_>>(), ["jit", "dlx-jit", "dlx"]);
    assert!(engines[2]["dlx_instructions"].as_u64().unwrap() > 4 * 200_000 * 4, "{text}");
    assert_eq!(engines[2]["hottest"][0][0], "spin");
    let page = String::from_utf8(folder.read("page.html")).unwrap();
    assert!(page.contains("<h1>a&lt;b&gt;</h1>") && page.contains("<th>spin<"), "{page}");
}

#[test]
fn a_program_that_faults_is_not_timed() {
    let folder = Folder::with(&[("a.c", "int main(void) { return *(int *)0; }")]);
    folder.tandem("bench a.c").exits(2).says(&["only a program that exits"]);
}

#[test]
fn translated_code_stops_at_the_time_limit() {
    let folder = Folder::with(&[("a.c", "int main(void) { for (;;); }")]);
    folder.tandem("run a.c --engine dlx-jit --check-passes --timeout 0.2").exits(124);
}
