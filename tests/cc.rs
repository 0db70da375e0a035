//! `tandem cc` under make and CMake.

mod support;

use support::Folder;

fn project() -> Folder {
    let makefile = "app: main.o libshapes.a\n\t$(CC) main.o -L. -lshapes -lm -o $@\n\
        libshapes.a: area.o unused.o\n\tar rcs $@ $^\nCFLAGS = -O2 -Wall -MD -MP\n-include *.d\n";
    Folder::with(&[
        ("shapes.h", "#define SIDE 3\nint area(void);\n"),
        ("area.c", "#include \"shapes.h\"\nint area(void) { return SIDE * SIDE; }\n"),
        ("unused.c", "int absent(void);\nint main(void) { return absent(); }\n"),
        (
            "main.c",
            "#include <stdio.h>\n#include \"shapes.h\"\n\
            int main(int n, char **args) { printf(\"%d %s\\n\", area(), args[n - 1]); }\n",
        ),
        ("Makefile", makefile),
    ])
}

#[test]
#[ignore = "needs make and ar"]
fn make_builds_a_project_and_follows_its_headers() {
    let folder = project();
    folder.shell("make -s CC=\"$TANDEM cc\"; ./app 'a b'").exits(0).prints("9 a b\n");
    folder.write("shapes.h", "#define SIDE 4\nint area(void);\n");
    folder.shell("make -s -W shapes.h CC=\"$TANDEM cc\"; ./app --engine").exits(0).prints("16 --engine\n");

    folder.shell("rm *.c *.h").exits(0);
    folder.tandem("run main.o libshapes.a -- x").exits(0).prints("16 x\n");
    folder.tandem("check app -- y").exits(0).prints("16 y\n");
    folder.shell("$TANDEM build app -o app.elf; $TANDEM run app.elf -- z").exits(0).prints("16 z\n");
    folder.tandem("run --machine textbook main.o libshapes.a").exits(125).says(&["other byte order"]);
}

#[test]
fn failures_leave_no_output() {
    let folder = project();
    folder.tandem("cc main.c -o app").exits(2).says(&["undefined symbol `area`", "main.c:3:"]);
    folder.tandem("cc main.c area.c -lnothing -o app").exits(2).says(&["-lnothing"]);
    assert!(!folder.path("app").exists());
    folder.tandem("cc -c area.c").exits(0);
    folder.write("cut.o", &folder.read("area.o")[..60]);
    folder.tandem("run main.c cut.o").exits(125).says(&["cut.o", "damaged"]);
}

#[test]
fn preprocessing_and_rules_go_to_standard_output() {
    let folder = project();
    assert!(folder.tandem("cc -E area.c").exits(0).stdout.contains("3 * 3"));
    folder.tandem("cc -MM area.c").exits(0).prints("area.o: area.c \\\n shapes.h\n");
}
