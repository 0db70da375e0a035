//! `tandem emit clight` prints C that behaves like the original, that gcc accepts, and that prints as itself.

mod support;

use support::{Finished, Folder, TANDEM, c_tests};
use tandem_frontend::DataModel;

/// Prints each test of the language, with the files that it links, and runs the text. The shell command `also`
/// must succeed on each file that is printed for ILP32.
fn language_tests_survive_printing(machine: &str, also: Option<&str>) {
    for test in c_tests::find(&c_tests::root().join("language")) {
        let folder = Folder::with(&[]);
        let target = format!("--machine={machine} {}", test.model.flag());
        let mut line = format!("run -w --timeout 60 {target}");
        for file in test.files() {
            let output = folder.command(TANDEM).args(["emit", "clight"]).args(target.split(' ')).arg(&file).output();
            let name = file.file_name().unwrap().to_str().unwrap();
            let printed = Finished::from(output.unwrap()).exits(0).stdout;
            folder.write(name, &printed);
            folder.tandem(&format!("emit clight {target} {name}")).exits(0).prints(&printed);
            if let (Some(command), DataModel::Ilp32) = (also, test.model) {
                folder.shell(&format!("{command} {name}")).exits(0);
            }
            line += &format!(" {name}");
        }
        folder.tandem(&line).exits(0).prints(&String::from_utf8(test.expected_output()).unwrap());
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
