//! Large programs run on every engine, and one past a limit gets an error that names it. Neither takes 2 GB.

mod support;

use nix::sys::resource::{UsageWho, getrusage};
use support::{Finished, Folder, c_program};

const ENGINES: [&str; 6] = ["jit", "dlx", "dlx-jit", "cminor", "clight", "strict"];

fn run(options: &str, text: &str) -> Finished {
    let finished = Folder::with(&[("a.c", text)]).tandem(&format!("run -w --timeout 120 {options} a.c"));
    let kilobytes = getrusage(UsageWho::RUSAGE_CHILDREN).unwrap().max_rss();
    assert!(kilobytes < 2_000_000, "a run took {kilobytes} KB");
    finished
}

fn exits_everywhere(status: i32, text: &str) {
    ENGINES.iter().for_each(|engine| drop(run(&format!("--engine {engine}"), text).exits(status)));
}

fn numbered(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

#[test]
fn five_thousand_else_ifs() {
    let chain = numbered(5_000, |n| format!("if (x == {n}) return {}; else ", n % 100));
    exits_everywhere(99, &format!("volatile int v = 4999; int main(void) {{ int x = v; {chain} return 0; }}"));
}

#[test]
fn a_sum_of_a_hundred_thousand_terms() {
    let sum = " + x".repeat(99_999);
    exits_everywhere(3, &format!("volatile int v = 3; int main(void) {{ int x = v; return (x{sum}) / 100000; }}"));
}

#[test]
fn other_long_constructs() {
    let cases = numbered(20_000, |n| format!("case {n}: return {};", n % 100));
    for (status, body) in [
        (1, format!("return x{};", " && x".repeat(20_000))),
        (99, format!("switch (x) {{ {cases} }}")),
        (9, format!("{} x--; return x;", "while (x > 9) ".repeat(2_000))),
        (7, format!("return {}7{};", "(".repeat(10_000), ")".repeat(10_000))),
    ] {
        exits_everywhere(status, &format!("volatile int v = 19999; int main(void) {{ int x = v; {body} }}"));
    }
}

#[test]
fn an_initialiser_of_a_million_items() {
    let items = numbered(1_000_000, |n| format!("{},", n % 200));
    exits_everywhere(199, &format!("int a[] = {{{items}}}; int main(void) {{ return a[999999]; }}"));
    exits_everywhere(199, &format!("int main(void) {{ int a[] = {{{items}}}; return a[999999]; }}"));
}

#[test]
fn the_zeros_of_a_huge_object_cost_nothing() {
    let text = "char huge[1500000000] = {1}, small = 2; int main(int c, char **v) { return huge[c - 1] + small; }";
    ["jit", "dlx"].iter().for_each(|engine| drop(run(&format!("--engine {engine}"), text).exits(3)));
}

#[test]
fn recursion_a_hundred_thousand_calls_deep() {
    let text = "int depth(int n) { volatile char own[40] = {1}; return n ? depth(n - 1) + own[0] : 0; }";
    exits_everywhere(100, &format!("{text} int main(void) {{ return depth(100000) / 1000; }}"));
}

#[test]
fn malloc_gives_null_when_memory_runs_out() {
    let text = "void *last = 0; for (void *p; (p = malloc(1 << 24));) last = p; free(last); return !malloc(1 << 24);";
    exits_everywhere(0, &c_program(text));
    run("--memory-size 1M", &c_program("int n = 0; while (malloc(1000)) n++; return n < 100 || n > 1000;")).exits(0);
}

#[test]
fn passing_a_limit_names_it() {
    let doubling = numbered(40, |n| format!("#define M{} M{n} M{n}\n", n + 1));
    for (text, limit) in [
        (format!("int x = {};", "(".repeat(200_000)), "levels of nesting"),
        (format!("void f(void) {}", "{".repeat(200_000)), "levels of nesting"),
        (format!("#if {}\n#endif", "!".repeat(200_000)), "levels of nesting"),
        (format!("int {}p;", "*".repeat(2_000)), "derivations in a type"),
        (format!("int f(int x) {{ return x{}; }}", "+x".repeat(300_000)), "operators inside one another"),
        (format!("#define M0\n{doubling}M40"), "tokens in the expansion of one macro"),
        ("#include \"a.c\"".into(), "files that include one another"),
        ("char a[1 << 16][1 << 16];".into(), "bytes in an object"),
        ("char a[] = {[0 ... 2000000000] = 1};".into(), "items in the ranges of initialisers"),
        ("void f(int x) { int a[] = {[0 ... 3000000] = x}; }".into(), "items in a local's initialiser"),
        ("char a[] = {[1500000000] = 1};".into(), "bytes of initial data"),
        ("char a[1 << 29] = {1}, b[1 << 29] = {1}; int main(int c) { return a[c] + b[c]; }".into(), "initial data"),
        (format!("void f(int n) {{ {} }}", numbered(600, |n| format!("int a{n}[n];"))), "arrays in scope"),
        ("#if __INCLUDE_LEVEL__ < 40\n#include \"a.c\"\n#include \"a.c\"\n#endif".into(), "inclusions of files"),
        ("#include \"/dev/zero\"".into(), "MiB in a file"),
        ("char a[2000000000], b[2000000000]; int main(void) { return a[1] + b[1]; }".into(), "no room for the data"),
    ] {
        run("", &text).exits(125).says(&[limit]);
    }
}
