//! What the command says about ordinary mistakes.

mod support;

use support::{Finished, Folder};

fn run(source: &str) -> Finished {
    Folder::with(&[("main.c", source)]).tandem("run --timeout 3 main.c")
}

#[test]
fn the_macro_and_include_chains_are_shown() {
    let inner = "#define INNER (1 + missing)\n#define OUTER INNER\nint f(void) { return OUTER; }\n";
    let files = [("main.c", "#include \"outer.h\"\n"), ("outer.h", "\n#include \"inner.h\"\n"), ("inner.h", inner)];
    Folder::with(&files).tandem("run --timeout 3 main.c").exits(125).says(&[
        "inner.h:3:22",
        "included from outer.h:2",
        "included from main.c:1",
        "macro `OUTER`",
        "macro `INNER`",
    ]);
}

#[test]
fn a_clash_shows_the_earlier_declaration() {
    run("int f(int);\nlong f(int);").exits(125).says(&["main.c:2:6", "the earlier declaration", "main.c:1:5"]);
}

#[test]
fn misspellings_get_a_suggestion() {
    for (source, meant) in [
        ("int main(void) { int count = 0; return cuont; }", "count"),
        ("struct { int width; } box; int main(void) { return box.widht; }", "width"),
        ("#include <stdio.h>\nint main(void) { prinft(\"x\"); }", "printf"),
        ("int main(void) { retrun 0; }", "return"),
        ("int main(void) { itn x; }", "int"),
        ("#incldue <stdio.h>", "include"),
    ] {
        run(source).exits(125).says(&[&format!("did you mean `{meant}`?")]);
    }
}

#[test]
fn a_missing_name_points_to_its_header() {
    run("uint8_t byte;\nDIR *folder;").exits(125).says(&["#include <stdint.h>", "#include <dirent.h>"]);
    run("int main(void) { puts(\"hi\"); }").exits(0).prints("hi\n").says(&["warning", "#include <stdio.h>"]);
}

#[test]
fn missing_features_are_named() {
    run("int main(void) { int f(void) { return 0; } }").exits(125).says(&["nested functions"]);
    run("typedef int four __attribute__((vector_size(16)));").exits(125).says(&["vector types"]);
    run("__int128 wide;").exits(125).says(&["__int128"]);
}
