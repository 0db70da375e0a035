//! `run`, `check`, `build` and `emit`, as a user meets them.

mod support;

use support::Folder;

const HELLO: &str = "#include <stdio.h>\nint main(int argc, char **argv) {\n    printf(\"hello %s\\n\", argv[argc - 1]);\n    return 3;\n}\n";

#[test]
fn run_passes_arguments_and_the_exit_status() {
    let folder = Folder::with(&[("hello.c", HELLO)]);
    folder.tandem("run -O2 -g -Wall -std=c11 hello.c -lm -- -Dworld").exits(3).prints("hello -Dworld\n");
    folder.tandem("run --engine dlx hello.c -- dlx").exits(3).prints("hello dlx\n");
}

#[test]
fn run_reads_standard_input_and_scripts() {
    let folder = Folder::with(&[("hello.c", HELLO), ("script", &format!("#!/usr/bin/env -S tandem run\n{HELLO}"))]);
    folder.shell("$TANDEM run - -- pipe < hello.c").exits(3).prints("hello pipe\n");
    folder.tandem("run script --flag").exits(3).prints("hello --flag\n");
}

#[test]
fn macro_flags_apply_in_order() {
    let folder = Folder::with(&[("a.c", "int main(void) { return A + B; }"), ("b.h", "#define B 10\n")]);
    folder.tandem("run -DA=1 -UA -D A=2 -include b.h a.c").exits(12);
}

#[test]
fn an_image_runs_without_its_source() {
    let folder = Folder::with(&[("hello.c", HELLO)]);
    folder.tandem("build hello.c -o prog.elf").exits(0);
    std::fs::remove_file(folder.path("hello.c")).unwrap();
    folder.tandem("run prog.elf -- image").exits(3).prints("hello image\n");
    folder.tandem("run --engine jit prog.elf").exits(125).says(&["only DLX code"]);
    folder.write("cut.elf", &folder.read("prog.elf")[..200]);
    folder.tandem("run cut.elf").exits(125).says(&["cut.elf", "damaged"]);
}

#[test]
fn build_does_not_overwrite_an_input() {
    let folder = Folder::with(&[("hello.c", HELLO)]);
    folder.tandem("build hello.c -o ./hello.c").exits(2).says(&["also an input"]);
    assert_eq!(folder.read("hello.c"), HELLO.as_bytes());
}

#[test]
fn addresses_are_the_same_on_both_engines() {
    let program = r#"
        #include <stdio.h>
        #include <stdlib.h>
        int global;
        static void show(int depth) { int local[3] = {depth}; printf("%p\n", (void *)local); }
        static int unseen(int x) { struct { int a[5]; } s = {{x}}; show(s.a[0]); return s.a[0]; }
        int main(void) {
            int local = unseen(1);
            printf("%p %p %p %p\n", (void *)&global, (void *)&local, (void *)main, malloc(40));
        }"#;
    Folder::with(&[("a.c", program)]).tandem("check a.c").exits(0).says(&["agree"]);
}

#[test]
fn check_finds_a_misaligned_load() {
    let program = "char bytes[8];\nint main(void) {\n    return *(int *)(bytes + 1);\n}\n";
    let folder = Folder::with(&[("a.c", program)]);
    folder.tandem("check a.c").exits(1).says(&[
        "disagree",
        "jit: exit(0)",
        "dlx: misaligned 4-byte load",
        "a.c:3",
        "memcpy",
    ]);
    folder.tandem("check --json a.c").exits(1).says(&[r#""verdict":"mismatch""#]);
}

#[test]
fn check_finds_an_image_of_another_program() {
    let program = |n| {
        format!(
            "#include <stdio.h>\nint main(void) {{\n    printf(\"%d\\n\", {n});\n    fflush(stdout);\n    for (;;) {{}}\n}}\n"
        )
    };
    let folder = Folder::with(&[("a.c", &program(41)), ("b.c", &program(42))]);
    folder.tandem("build b.c -o b.elf").exits(0);
    let both = [r#"jit: write(1, "41\n") = 3"#, r#"dlx: write(1, "42\n")"#, "a.c:4", "b.c:4"];
    folder.tandem("check a.c --image b.elf").exits(1).prints("41\n").says(&both);
    folder.tandem("check a.c --timeout 0.3").exits(3).says(&["inconclusive"]);
}

#[test]
fn a_fault_names_its_function_and_line() {
    let program = "int get(int *p) {\n    return *p;\n}\nint main(int argc, char **argv) {\n    return get((int *)argv[argc]);\n}\n";
    let folder = Folder::with(&[("a.c", program)]);
    for engine in ["jit", "dlx"] {
        folder.tandem(&format!("run --engine {engine} a.c")).exits(139).says(&[
            "null pointer",
            "a.c:2:",
            "in get",
            "a.c:5:",
            "in main",
        ]);
    }
}

#[test]
fn errors_have_a_place_and_a_caret() {
    let folder = Folder::with(&[
        ("syntax.c", "int main(void) {\n    return 1 +;\n}\n"),
        ("type.c", "struct s { int a; } x;\nint main(void) {\n    return x * 2;\n}\n"),
        ("undefined.c", "int absent(void);\nint main(void) {\n    return absent();\n}\n"),
        ("one.c", "int twice = 1;\nint main(void) { return twice; }\n"),
        ("two.c", "\nint twice = 2;\n"),
    ]);
    folder.tandem("run syntax.c").exits(125).says(&["syntax.c:2:", "^"]);
    folder.tandem("check type.c").exits(2).says(&["type.c:3:", "^"]);
    folder.tandem("run undefined.c").exits(125).says(&["undefined symbol `absent`", "undefined.c:3:", "^"]);
    folder.tandem("run one.c two.c").exits(125).says(&["defined twice", "one.c:1:", "two.c:2:"]);
    folder.tandem("run two.c").exits(125).says(&["no function `main`"]);
    folder.tandem("run nowhere.c").exits(125).says(&["cannot read `nowhere.c`"]);
}

#[test]
fn every_stage_can_be_emitted() {
    let folder = Folder::with(&[("a.c", "#define N 7\nint g;\nint main(void) { while (g < N) g++; return g; }\n")]);
    let stages = [
        ("preprocessed", "g < 7"),
        ("csharpminor", "if i32[&g] < 7"),
        ("cminor", "global g[4] at"),
        ("clif", "; main"),
        ("dlx", "\nmain:"),
    ];
    for (stage, part) in stages {
        let text = folder.tandem(&format!("emit {stage} a.c")).exits(0).stdout;
        assert!(text.contains(part), "no `{part}` in {stage}:\n{text}");
    }
}

#[test]
fn test_checks_a_folder() {
    let puts = "#include <stdio.h>\nint main(void) { puts(\"a\"); }";
    let files = [
        ("t/good.c", puts),
        ("t/good.expected", "a\n"),
        ("t/wrong.c", puts),
        ("t/wrong.c.expected", "<b>\n"),
        ("t/bad.c", "int"),
    ];
    let folder = Folder::with(&files);
    let report = folder.tandem("test t --junit results.xml").exits(1).stdout;
    assert!(report.contains("FAIL t/wrong.c (output)") && report.ends_with("1 passed, 2 failed\n"), "{report}");
    let xml = String::from_utf8(folder.read("results.xml")).unwrap();
    assert!(xml.contains(r#"tests="3" failures="2""#) && xml.contains("&lt;b&gt;"), "{xml}");
    folder.tandem("test t --shard 2/3").exits(0).prints("1 passed, 0 failed\n");
}

#[test]
fn a_junit_report_holds_only_characters_that_xml_allows() {
    let folder = Folder::with(&[("a.c", "int main(void) { \"\u{FFFF}\u{FFFE}\u{1}<&\" x; }")]);
    folder.tandem("test a.c --junit report.xml").exits(1);
    let report = String::from_utf8(folder.read("report.xml")).unwrap();
    assert!(report.contains("&lt;&amp;") && !report.contains(['\u{FFFF}', '\u{FFFE}', '\u{1}']), "{report}");
}
