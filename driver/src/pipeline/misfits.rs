//! Inputs that are not C: says what each is, and which command takes it.
//!
//! A file is looked at here only after it has failed to compile, so C under any name still works.

use std::path::Path;

use tandem_runtime::trace;

use crate::Error;
use crate::files::has_ending;

const MAKEFILES: [&str; 3] = ["Makefile", "makefile", "GNUmakefile"];
const CPP_ENDINGS: [&str; 8] = ["cpp", "cc", "cxx", "c++", "C", "CPP", "hpp", "hh"];
const UTF16_MARKS: [&[u8]; 2] = [b"\xFF\xFE", b"\xFE\xFF"];

fn is_named(path: &Path, names: &[&str]) -> bool {
    path.file_name().is_some_and(|name| names.iter().any(|known| name == *known))
}

/// The command that builds a project from this file with tandem as its compiler.
fn build_command(path: &Path) -> Option<&'static str> {
    if is_named(path, &MAKEFILES) || has_ending(path, &["mk", "mak"]) {
        Some("make CC=\"tandem cc\"")
    } else if is_named(path, &["CMakeLists.txt"]) {
        Some("CC=\"tandem cc\" cmake -B build && cmake --build build")
    } else if is_named(path, &["meson.build"]) {
        Some("CC=\"tandem cc\" meson setup build && meson compile -C build")
    } else if is_named(path, &["configure"]) {
        Some("./configure CC=\"tandem cc\" && make")
    } else {
        None
    }
}

/// Whether a file tells make or its kin how to build a project, by its name.
pub fn is_build_file(path: &Path) -> bool {
    build_command(path).is_some()
}

/// Whether the text is words in hexadecimal, with addresses after `@`, or Intel HEX.
fn is_hex_dump(bytes: &[u8]) -> bool {
    let is_hex = |byte: &u8| byte.is_ascii_hexdigit() || byte.is_ascii_whitespace() || b"@:".contains(byte);
    let has_word = |word: &[u8]| word.len() >= size_of::<u32>() * 2;
    bytes.iter().all(is_hex) && bytes.split(u8::is_ascii_whitespace).any(has_word)
}

fn is_binary(bytes: &[u8]) -> bool {
    bytes.contains(&0) && !UTF16_MARKS.iter().any(|mark| bytes.starts_with(mark))
}

/// The error for a folder in place of a file.
pub fn folder(path: &Path) -> Error {
    let files = path.join("*.c");
    let help = format!(
        "give the files of one program, as in `{}`; `tandem test {}` checks each file as a program of its own",
        files.display(),
        path.display()
    );
    Error::new(format_args!("`{}` is a folder", path.display())).with_help(help)
}

/// What to say of a file that did not compile, or `None` if it is meant to be C and its errors should stand.
pub fn explain(path: &Path, bytes: &[u8], first_error: &str) -> Option<Error> {
    const USE_AN_IMAGE: &str = "tandem runs C, or the ELF image that `tandem build` writes by default";
    let name = path.display();
    let is = |what: &str| Error::new(format_args!("`{name}` is {what}, not C"));
    let after_first_error = |note: &str| Error(format!("{first_error}\n\nnote: `{name}` {note}"));

    if bytes.starts_with(trace::MAGIC) {
        let help = format!("`tandem replay {name} INPUT…` runs it again, and `tandem trace show {name}` lists it");
        return Some(is("a trace").with_help(help));
    }
    if bytes.starts_with(&object::elf::ELFMAG) {
        return Some(is("machine code").with_help("give its source"));
    }
    if let Some(command) = build_command(path) {
        return Some(is("a build script").with_help(format_args!("build the project with `{command}`")));
    }
    if has_ending(path, &["c", "h", "i", "S"]) || path == Path::new("<stdin>") {
        return None;
    }
    if has_ending(path, &["hex", "ihex", "bin", "mem"]) || is_hex_dump(bytes) {
        return Some(is("a dump of a core's memory").with_help(USE_AN_IMAGE));
    }
    if is_binary(bytes) {
        return Some(is("a binary file").with_help(USE_AN_IMAGE));
    }
    if has_ending(path, &CPP_ENDINGS) {
        let note = after_first_error("is named as C++, and tandem compiles only C");
        return Some(note.with_help("build it with a C++ compiler, or rewrite it in C"));
    }
    if has_ending(path, &["asm", "dlx"]) {
        return Some(after_first_error("was read as C").with_help("the name of a DLX assembly file must end in `.s`"));
    }
    // Text from the Rust API may have any name, and keeps all its errors.
    path.is_file().then(|| after_first_error("was read as C, as every input is"))
}
