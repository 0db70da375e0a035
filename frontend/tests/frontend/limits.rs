//! Large programs are accepted, and endless ones get an error that names the limit.

use crate::support::{Project, rendered, with_stack};

fn numbered(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

#[test]
fn large_programs_are_accepted() {
    let sources = [
        format!("int f(int x) {{ {} return 0; }}", numbered(5_000, |n| format!("if (x == {n}) return 1; else "))),
        format!("int f(int x) {{ return x{}; }}", " + x".repeat(100_000)),
        format!("int f(int x) {{ return x{}; }}", " && x".repeat(100_000)),
        format!("int f(int x) {{ switch (x) {{ {} }} }}", numbered(100_000, |n| format!("case {n}: return {n};"))),
        format!("int a[] = {{ {} }};", "1,".repeat(1_000_000)),
        format!("int x = {}1{};", "(".repeat(10_000), ")".repeat(10_000)),
    ];
    for source in sources {
        with_stack(|| drop(Project::new(&source).clight()));
    }
}

#[test]
fn passing_a_limit_names_it() {
    let doubling = numbered(40, |n| format!("#define M{} M{n} M{n}\n", n + 1));
    let cases = [
        (format!("int x = {};", "(".repeat(200_000)), "levels of nesting"),
        (format!("void f(void) {}", "{".repeat(200_000)), "levels of nesting"),
        (format!("#if {}\n#endif", "!".repeat(200_000)), "levels of nesting"),
        (format!("int f(int x) {{ return x{}; }}", "+x".repeat(300_000)), "operators inside one another"),
        (format!("int {}p;", "*".repeat(2_000)), "derivations in a type"),
        (format!("#define M0\n{doubling}M40"), "tokens in the expansion of one macro"),
        ("#include \"main.c\"".into(), "files that include one another"),
        ("char a[1 << 16][1 << 16];".into(), "bytes in an object"),
        ("char a[] = {[0 ... 2000000000] = 1};".into(), "items in an initialiser"),
    ];
    for (source, limit) in cases {
        let report = Project::new(&source).check();
        assert!(report.value.is_none() && rendered(&report).contains(limit), "{limit}");
    }
}
