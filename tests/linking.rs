//! Every engine, in every data model, links the same programs in the same way and refuses the others in the same words.

mod support;

use support::{Finished, Folder};

const ILP32: [&str; 6] = ["jit", "dlx", "dlx-jit", "cminor", "clight", "strict"];
/// With these, only the linker for block memory runs.
const OTHER_TARGETS: [&str; 3] = ["clight --data-model lp64", "strict --data-model lp64", "strict --big-endian"];

fn on_every_engine(folder: &Folder, inputs: &str) -> Vec<(&'static str, Finished)> {
    let run = |engine| (engine, folder.tandem(&format!("run -w --engine {engine} {inputs}")));
    ILP32.into_iter().chain(OTHER_TARGETS).map(run).collect()
}

fn names(files: &[(&str, &str)]) -> String {
    files.iter().map(|&(name, _)| name).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn exits(status: i32, files: &[(&str, &str)]) {
    for (engine, finished) in on_every_engine(&Folder::with(files), &names(files)) {
        assert_eq!((finished.status, &*finished.stderr), (Some(status), ""), "on {engine}");
    }
}

/// All give one message, which holds each of the parts.
#[track_caller]
fn is_refused(parts: &[&str], files: &[(&str, &str)]) {
    let mut runs = on_every_engine(&Folder::with(files), &names(files)).into_iter();
    let first = runs.next().unwrap().1.exits(125).says(parts);
    for (engine, finished) in runs {
        assert_eq!((finished.status, &finished.stderr), (first.status, &first.stderr), "on {engine}");
    }
}

#[test]
fn a_name_that_is_reached_must_be_defined() {
    let text =
        "int absent(void);\nextern int lost;\nint main(int count) {\n if (count > 9) return absent();\n return lost; }";
    is_refused(&["undefined symbol `absent`", "a.c:4:", "undefined symbol `lost`", "a.c:5:"], &[("a.c", text)]);
    let in_data = "int absent(void);\nint (*table[])(void) = {absent};\nint main(void) { return !table[0]; }";
    is_refused(&["undefined symbol `absent`", "a.c:2:"], &[("a.c", in_data)]);
}

#[test]
fn a_name_that_is_not_reached_need_not_be() {
    let text = "int absent(void); extern int lost, optind;
        int unused(void) { return absent(); }
        int main(void) {
            if (sizeof(int) == 1) absent();
            switch (2) { case 1: absent(); }
            (void)lost, (void)optind;
            return 3;
            absent();
        }";
    exits(3, &[("a.c", text)]);
}

#[test]
fn a_name_may_have_one_strong_definition() {
    let files = [("a.c", "int twice = 1;\nint main(void) { return 0; }"), ("b.c", "\n\nint twice = 2;")];
    is_refused(&["`twice` is defined twice", "b.c:3:", "the first definition", "a.c:1:"], &files);
}

#[test]
fn a_program_needs_main() {
    is_refused(&["the program has no function `main`"], &[("a.c", "int helper(void) { return 0; }")]);
    is_refused(&["the program has no function `main`"], &[("a.c", "static int main(void) { return 0; }")]);
}

#[test]
fn a_weak_name_gives_way_or_is_null() {
    let weak = "__attribute__((weak)) int chosen(void) { return 1; }
        __attribute__((weak)) int first(void) { return 10; }
        int absent(void);
        int unused(void) { return absent(); }";
    let main = "int chosen(void) { return 2; }
        __attribute__((weak)) int first(void) { return 20; }
        __attribute__((weak)) int absent(void);
        int main(void) { return chosen() + first() + (absent ? 100 : 0); }";
    exits(12, &[("weak.c", weak), ("main.c", main)]);
}

#[test]
fn tentative_definitions_merge() {
    let main = "int shared, sized[1]; int last(void); int main(void) { return shared + last(); }";
    let other = "int shared = 5, sized[8]; int last(void) { return sized[7] = 2; }";
    exits(7, &[("main.c", main), ("other.c", other)]);
}

#[test]
fn an_alias_is_its_target() {
    let aliases = "static int hidden(void) { return 4; }
        int shown(void) __attribute__((alias(\"hidden\")));
        int object = 1;
        extern int same __attribute__((alias(\"object\")));";
    let main = "int shown(void); extern int object, same; int main(void) { same = 2; return shown() + object; }";
    exits(6, &[("aliases.c", aliases), ("main.c", main)]);
}

#[test]
fn constructors_run_by_priority_and_then_in_order() {
    let main = "int log;
        __attribute__((constructor)) static void start(void) { log = 4 * log + 2; }
        int main(void) { return log; }";
    let other = "extern int log;
        __attribute__((constructor)) static void start(void) { log = 4 * log + 3; }
        __attribute__((constructor(200))) static void early(void) { log = 4 * log + 1; }";
    exits(0b01_10_11, &[("main.c", main), ("other.c", other)]);
}

const OWN_MALLOC: &str = "#include <stddef.h>
    int allocations;
    void *malloc(size_t size) { static _Alignas(16) char room[64]; allocations++; return room; }";
const USES_MALLOC: &str = "#include <string.h>
    int allocations;
    int main(void) { return *strdup(\"\\5\") + 10 * allocations; }";

#[test]
fn the_library_calls_the_programs_own_malloc() {
    exits(15, &[("main.c", USES_MALLOC), ("malloc.c", OWN_MALLOC)]);
}

#[test]
fn an_archive_gives_only_the_members_that_are_reached() {
    let folder = Folder::with(&[
        (
            "main.c",
            "int first(void), spare(void); int unused(void) { return spare(); } int main(void) { return first(); }",
        ),
        ("first.c", "int second(void); int first(void) { return 1 + second(); }"),
        ("second.c", "int second(void) { return 2; }"),
        ("later.c", "int second(void) { return 20; }"),
        ("spare.c", "int spare(void) { return 0; } int main(void) { return 99; }"),
        ("malloc.c", OWN_MALLOC),
        ("uses_malloc.c", USES_MALLOC),
        ("alone.c", "int main(void) { return 4; }"),
    ]);
    folder.tandem("cc -c second.c first.c later.c spare.c malloc.c").exits(0);
    folder.archive("parts.a", &["second.o", "first.o", "later.o", "spare.o", "malloc.o"]);
    for engine in ILP32 {
        folder.tandem(&format!("run --engine {engine} main.c parts.a")).exits(3);
        folder.tandem(&format!("run --engine {engine} uses_malloc.c parts.a")).exits(15);
    }
    // A member is compiled for one target, which matters only if it is needed.
    for engine in OTHER_TARGETS {
        folder.tandem(&format!("run --engine {engine} alone.c parts.a")).exits(4);
        folder
            .tandem(&format!("run --engine {engine} main.c parts.a"))
            .exits(125)
            .says(&["first.c", "it was compiled for"]);
    }
}
