//! What a name stands for when a program links shared libraries, or is given the linker's flags. Each script gives the
//! same output with gcc, which an ignored test shows.

mod support;

use support::Folder;

const FILES: &[(&str, &str)] = &[
    (
        "main.c",
        "#include <stdio.h>\nint low(void), high(void);\nint main(void) { printf(\"%d %d\\n\", low(), high()); }",
    ),
    ("only_high.c", "#include <stdio.h>\nint high(void);\nint main(void) { printf(\"%d\\n\", high()); }"),
    ("low.c", "int low(void) { return VALUE; }"),
    ("weak.c", "__attribute__((weak)) int low(void) { return 5; }"),
    ("high.c", "int low(void); int high(void) { return 10 * low(); }"),
    ("both.c", "ATTRIBUTE int low(void) { return 3; }\nint high(void) { return 10 * low(); }"),
    (
        "pragma.c",
        "#pragma GCC visibility push(hidden)\nint low(void) { return 3; }\n#pragma GCC visibility pop\n\
        int high(void) { return 10 * low(); }",
    ),
    ("declared.c", "__attribute__((visibility(\"hidden\"))) int low(void); int high(void) { return 10 * low(); }"),
    ("counter.c", "static int count; int low(void) { return ++count; }"),
    (
        "hooks.c",
        "#include <stdio.h>\n__attribute__((constructor)) static void start(void) { puts(\"start \" NAME); }\n\
        __attribute__((destructor)) static void end(void) { puts(\"end \" NAME); }",
    ),
    ("wrap.c", "int __real_low(void); int __wrap_low(void) { return 100 + __real_low(); }"),
    ("other.c", "int other(void) { return 8; }"),
    (
        "versions.c",
        "int old(void) { return 1; }\nint new(void) { return 2; }\n\
        __asm__(\".symver old, low@V1\\n.symver new, low@@V2\");\n\
        __attribute__((symver(\"high@@V2\"))) int newest(void) { return 7; }",
    ),
    ("uses_old.c", "int was(void);\n__asm__(\".symver was, low@V1\");\nint high(void) { return 10 * was(); }"),
    ("versions.map", "V1 { global: low; local: *; };\nV2 { global: low; high; } V1;"),
    ("high.map", "{ global: hi*; local: *; };"),
];

/// `lib NAME ARG…` makes `libNAME.so`, and `app ARG…` links a program and runs it.
const PRELUDE: &str = r#"
    lib() { name=$1; shift; $CC -shared -fPIC -L. -Wl,-rpath,$PWD -o lib$name.so -DVALUE=1 -DATTRIBUTE= "$@"; }
    app() { $CC -L. -Wl,-rpath,$PWD -o app -DVALUE=2 -Wl,--no-as-needed "$@" && ./app; }
    refused() { if "$@" 2> errors; then exit 1; fi; }
    $CC -c -fPIC -DVALUE=4 low.c -o four.o
    $CC -c -fPIC -DNAME='"member"' hooks.c
"#;

/// What each shows, its script, and what that prints.
const CASES: &[(&str, &str, &str)] = &[
    (
        "a library is there once",
        "lib low counter.c; lib high high.c -llow; ln -s liblow.so libalias.so.1
        app main.c -lhigh ./libalias.so.1 -llow | tr -d 0 | tr ' ' '\\n' | sort; app only_high.c -lhigh",
        "1\n2\n10\n",
    ),
    (
        "the first definition overrides, even if it is weak",
        "lib both both.c; lib low low.c; lib weak weak.c
        app main.c low.c -lboth; app main.c -llow -lboth; app main.c -lboth -llow; app only_high.c -lweak -lboth",
        "2 20\n1 10\n3 30\n50\n",
    ),
    (
        "within a library the strong definition stands",
        "lib low weak.c low.c high.c; app main.c -llow; refused lib twice low.c four.o",
        "1 10\n",
    ),
    (
        "a library can use what the program defines",
        "lib high high.c; app main.c low.c -lhigh; refused app only_high.c -lhigh",
        "2 20\n",
    ),
    (
        "a hidden name is the library's own",
        r#"lib a both.c -w -DATTRIBUTE='__attribute__((visibility("hidden")))'; lib b pragma.c
        lib f both.c -Wl,--version-script=high.map; lib d declared.c low.c
        lib e high.c -lfour -Wl,--exclude-libs,ALL
        for name in a b f d e; do app main.c low.c -l$name; refused app main.c -l$name; done"#,
        "2 30\n2 30\n2 30\n2 10\n2 40\n",
    ),
    (
        "the flag hides what does not say otherwise",
        r#"lib low low.c -fvisibility=hidden; refused app main.c high.c -llow
        lib both both.c -w -fvisibility=hidden -DATTRIBUTE='__attribute__((visibility("default")))'
        app main.c high.c -lboth; lib both both.c; app main.c low.c -fvisibility=hidden -lboth"#,
        "3 30\n2 30\n",
    ),
    (
        "a library can keep its own uses",
        "lib a both.c -Wl,-Bsymbolic-functions; lib b both.c -fvisibility=protected
        for name in a b; do app main.c low.c -l$name; app main.c -l$name; done",
        "2 30\n3 30\n2 30\n3 30\n",
    ),
    (
        "a library starts before its users",
        r#"lib low low.c hooks.c -DNAME='"low"'; lib high high.c hooks.c -DNAME='"high"' -llow
        app main.c hooks.c -DNAME='"app"' -llow -lhigh"#,
        "start low\nstart high\nstart app\n1 10\nend app\nend high\nend low\n",
    ),
    (
        "a library that is not needed can be left out",
        r#"lib hooks hooks.c other.c -DNAME='"it"'; app main.c high.c low.c -lhooks
        app main.c high.c low.c -Wl,--as-needed -lhooks"#,
        "start it\n2 20\nend it\n2 20\n",
    ),
    (
        "the shared form comes first unless the link is static",
        "lib four low.c; app main.c high.c -lfour; app main.c high.c -lfour -static
        app main.c high.c -Wl,--push-state,-Bstatic -lfour -Wl,--pop-state; app main.c high.c libfour.a libfour.so
        lib low low.c; refused app main.c high.c -static -llow",
        "1 10\n4 40\n4 40\n4 40\n",
    ),
    (
        "only some flags make a library complete",
        "refused lib high high.c -Wl,--no-undefined; grep -c low errors | tr 2-9 1; refused lib high high.c -z defs
        lib high high.c -Wl,-z,defs -lfour; app main.c -lhigh",
        "1\n4 40\n",
    ),
    (
        "an archive can be linked whole",
        "app main.c high.c -lfour; app main.c high.c -Wl,--whole-archive,-lfour,--no-whole-archive
        lib all -Wl,--whole-archive libfour.a -Wl,--no-whole-archive; app main.c high.c -lall",
        "4 40\nstart member\n4 40\nend member\nstart member\n4 40\nend member\n",
    ),
    (
        "names can be redirected",
        "app main.c high.c low.c wrap.c -Wl,--wrap=low
        app main.c both.c -DATTRIBUTE= wrap.c -Xlinker --wrap -Xlinker low
        lib high high.c; app main.c low.c wrap.c -Wl,-wrap,low -rdynamic -lhigh
        app main.c high.c other.c -Wl,--defsym=low=other",
        "102 1020\n103 30\n102 20\n8 80\n",
    ),
    (
        "a name can be asked for",
        "lib none other.c -lfour; refused app main.c high.c -lnone
        lib one other.c -u low -lfour; app main.c high.c -lone",
        "4 40\n",
    ),
    (
        "the default version has the plain name",
        "lib v versions.c -Wl,--version-script,versions.map; app main.c -lv; app main.c uses_old.c -lv",
        "2 7\n2 10\n",
    ),
];

fn run_cases(compiler: &str) {
    for (what, script, expected) in CASES {
        let folder = Folder::with(FILES);
        folder.shell(&format!("CC=\"{compiler}\"; {PRELUDE}")).exits(0);
        folder.archive("libfour.a", &["four.o", "hooks.o"]);
        let index = if compiler == "gcc" { "ranlib libfour.a" } else { "" };
        let run = folder.shell(&format!("CC=\"{compiler}\"; {PRELUDE} {index}\n{script}"));
        assert_eq!((run.status, &*run.stdout), (Some(0), *expected), "{what}: {}", run.stderr);
    }
}

#[test]
fn names_are_bound_as_on_linux() {
    run_cases("$TANDEM cc");
}

#[test]
#[ignore = "needs gcc"]
fn gcc_agrees() {
    run_cases("gcc");
}

#[test]
fn every_engine_binds_names_alike() {
    let folder = Folder::with(FILES);
    let link = "main.c low.c wrap.c -Wl,--wrap=low -L. -lpragma -lhooks";
    let script = r#"lib pragma pragma.c -Wl,-Bsymbolic; lib hooks hooks.c -DNAME='"it"'"#;
    let printed = "start it\n102 30\nend it\n";
    folder.shell(&format!("CC=\"$TANDEM cc\"; {PRELUDE} {script}; app {link}")).exits(0).prints(printed);
    for engine in ["jit", "dlx", "cminor", "clight", "strict"] {
        folder.tandem(&format!("run --engine {engine} app")).exits(0).prints(printed);
        folder.tandem(&format!("run --engine {engine} -DVALUE=2 {link}")).exits(0).prints(printed);
    }
}
