//! `tandem emit clight` prints C that behaves like the original, that gcc accepts, and that prints as itself.

mod support;

use std::fs;
use std::path::Path;

use support::{Finished, Folder, TANDEM};

/// Prints each test of the language, with the files that it links, and runs the text. The shell command `also`
/// must succeed on each printed file.
fn language_tests_survive_printing(machine: &str, also: Option<&str>) {
    let tests = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/c/language");
    for path in fs::read_dir(&tests).unwrap().map(|entry| entry.unwrap().path()) {
        if path.extension().is_none_or(|ending| ending != "expected") {
            continue;
        }
        let (folder, main) = (Folder::with(&[]), path.with_extension("c"));
        let source = fs::read_to_string(&main).unwrap();
        let others = source.lines().filter_map(|line| line.strip_prefix("// with: ")).map(|name| tests.join(name));
        let mut line = format!("run -w --timeout 60 --machine {machine}");
        for file in others.chain([main]) {
            let output = folder.command(TANDEM).args(["emit", "clight", "--machine", machine]).arg(&file).output();
            let name = file.file_name().unwrap().to_str().unwrap();
            let printed = Finished::from(output.unwrap()).exits(0).stdout;
            folder.write(name, &printed);
            folder.tandem(&format!("emit clight --machine {machine} {name}")).exits(0).prints(&printed);
            if let Some(command) = also {
                folder.shell(&format!("{command} {name}")).exits(0);
            }
            line += &format!(" {name}");
        }
        folder.tandem(&line).exits(0).prints(&fs::read_to_string(path).unwrap());
    }
}

#[test]
fn printed_programs_behave_alike() {
    language_tests_survive_printing("vamp", None);
}

#[test]
fn printed_programs_behave_alike_when_big_endian() {
    language_tests_survive_printing("textbook", None);
}

#[test]
#[ignore = "needs gcc for 32 bits"]
fn gcc_accepts_printed_programs() {
    for machine in ["vamp", "textbook"] {
        language_tests_survive_printing(machine, Some("gcc -m32 -w -fsyntax-only"));
    }
}

#[test]
fn effects_become_statements_and_the_text_prints_as_itself() {
    let source = "struct point { int x, y; } origin = {0, 2};
        int next(void);
        int f(struct point *p) { return p->y++ + next(); }";
    let printed = "\
struct point;
struct point {
    int x;
    int y;
};

extern int next(void);
extern struct point origin;
extern int f(struct point *);

struct point origin = {.y = 2};

int f(struct point *p) {
    int t;
    int t_2;
    t = p->y;
    p->y = t + 1;
    t_2 = next();
    return t + t_2;
}
";
    let folder = Folder::with(&[("source.c", source), ("printed.c", printed)]);
    folder.tandem("emit clight source.c").exits(0).prints(printed);
    folder.tandem("emit clight printed.c").exits(0).prints(printed);
}
