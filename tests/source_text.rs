//! Source as people save it gives the same result as clean source.

mod support;

use support::{Finished, Folder, TANDEM};

const CLEAN: &str = "#include <stdio.h>
/* café */
#define TWICE(x) \\
    ((x) * 2)
int main(void) { // déjà vu
    printf(\"%d on line %d\\n\", TWICE(21), __LINE__);
}
";

fn run(source: impl AsRef<[u8]>) -> Finished {
    let folder = Folder::with(&[]);
    folder.write("main.c", source);
    folder.tandem("run --timeout 3 main.c")
}

#[track_caller]
fn reads_as_clean(source: impl AsRef<[u8]>) {
    assert_eq!(run(source).exits(0).prints("42 on line 6\n").stderr, "");
}

fn latin_1(text: &str) -> Vec<u8> {
    text.chars().map(|character| u8::try_from(character).unwrap()).collect()
}

#[test]
fn line_ends_do_not_matter() {
    for source in [CLEAN, &CLEAN.replace('\n', "\r\n"), &CLEAN.replace('\n', "\r"), CLEAN.trim_end()] {
        reads_as_clean(source);
    }
}

#[test]
fn encodings_do_not_matter() {
    let marked = format!("\u{FEFF}{CLEAN}");
    reads_as_clean(&marked);
    reads_as_clean(latin_1(CLEAN));
    for bytes_of in [u16::to_le_bytes, u16::to_be_bytes] {
        reads_as_clean(marked.encode_utf16().flat_map(bytes_of).collect::<Vec<_>>());
    }
}

#[test]
fn latin_1_in_a_string_keeps_its_bytes() {
    run(latin_1("int main(void) { return sizeof \"é\" == 2 ? (unsigned char)*\"é\" - 200 : 0; }")).exits(0xE9 - 200);
}

#[test]
fn paths_may_have_spaces_and_accents() {
    let folder = Folder::with(&[("mes données/été 1.c", "#include \"en tête.h\"\n"), ("mes données/en tête.h", CLEAN)]);
    let output = folder.command(TANDEM).args(["run", "--timeout", "3", "mes données/été 1.c"]).output().unwrap();
    Finished::from(output).exits(0).prints("42 on line 6\n");
}

#[test]
fn a_word_processors_punctuation_is_named() {
    run("char *s = “hi”;").exits(125).says(&["a smart quote (U+201C)", "main.c:1:11", "write `\"`"]);
    run(b"char *s = \x93hi\x94;").exits(125).says(&["a smart quote (U+201C)", "a smart quote (U+201D)"]);
    run("int\u{A0}x;").exits(125).says(&["a non-breaking space"]);
    run(latin_1("int\u{A0}x;")).exits(125).says(&["a non-breaking space"]);
    run("int x = 3 – 1;").exits(125).says(&["a typographic dash"]);
}
