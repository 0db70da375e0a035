//! The files that `tandem cc` writes, as the host's kernel and tools see them.

mod support;

use std::os::unix::process::CommandExt;

use support::{Finished, Folder, c_program};

fn with_echo() -> Folder {
    let echo = r#"int main(int count, char **args) {
        for (int i = 0; i < count; i++) printf("[%s]", args[i]);
        if (getenv("WORD")) printf(" %s", getenv("WORD"));
        putchar('\n');
        return count;
    }"#;
    let folder = Folder::with(&[("echo.c", &c_program(echo))]);
    folder.tandem("cc echo.c -o app").exits(0);
    folder
}

#[test]
fn a_program_gets_its_arguments_as_they_were_given() {
    let folder = with_echo();
    folder.write("words", "expanded");
    folder
        .shell("./app '' 'a b' -- --help @words -Wl,x")
        .exits(7)
        .prints("[./app][][a b][--][--help][@words][-Wl,x]\n");
    folder.shell("mkdir bin; ln -s ../app bin/un.link; PATH=bin un.link").exits(1).prints("[un.link]\n");
    folder
        .shell("echo \"#!$PWD/app -f\" > script; chmod +x script; ./script x | sed 's/.*app//'")
        .prints("][-f][./script][x]\n");
    let output = folder.command(folder.path("app").to_str().unwrap()).arg0("-login").output().unwrap();
    Finished::from(output).exits(1).prints("[-login]\n");
}

#[test]
fn the_variable_gives_options_to_run() {
    let folder = with_echo();
    folder.shell("TANDEM_RUN_FLAGS=\"--env 'WORD=a *' --engine dlx -m32\" ./app").exits(1).prints("[./app] a *\n");
    folder.shell("TANDEM_RUN_FLAGS=\"'\" ./app").exits(125).says(&["TANDEM_RUN_FLAGS", "never closed"]);
}

#[test]
fn a_program_keeps_the_options_of_its_link() {
    let text = c_program("return malloc(8 << 20) ? 1 : 2;");
    let folder = Folder::with(&[("a.c", &text)]);
    folder.shell("$TANDEM cc a.c --memory-size 4M -o small; ./small").exits(2);
    folder.shell("TANDEM_RUN_FLAGS='--memory-size 64M' ./small").exits(1);
}

#[test]
fn cached_code_serves_every_copy_in_every_folder() {
    let folder = with_echo();
    let is_cold = |script: &str| {
        let run = folder.shell(&format!("export TANDEM_RUN_FLAGS=--timings; {script}")).exits(1);
        run.stderr.contains("inputs to C#minor")
    };
    assert!(is_cold("./app"));
    assert!(!is_cold("mkdir inner; cd inner; ../app"));
    assert!(!is_cold("cp app inner/copy; inner/copy"));
    assert!(is_cold("echo 'int main(void) { return 1; }' > one.c; $TANDEM cc one.c -o app; ./app"));
}

#[test]
fn a_program_that_keeps_calling_new_functions_is_soon_compiled_whole() {
    let functions: String = (1..=3).map(|n| format!("int f{n}(void) {{ return {n}; }}\n")).collect();
    let main = "int (*volatile table[])(void) = {0, f1, f2, f3}; int main(int count) { return table[count](); }";
    let folder = Folder::with(&[("a.c", &(functions + main))]);
    folder.shell("$TANDEM cc -w a.c; ./a.out").exits(1);
    let timed = |arguments: &str| folder.shell(&format!("TANDEM_RUN_FLAGS=--timings ./a.out {arguments}"));
    timed("x").exits(2).says(&["inputs to C#minor"]);
    assert!(!timed("x y").exits(3).stderr.contains("inputs to C#minor"));
}

#[test]
fn a_program_says_so_if_tandem_has_moved() {
    let folder = with_echo();
    folder.shell("cp $TANDEM cc; ./cc echo.c -o app; ./app").exits(1);
    folder.shell("rm cc; ./app").exits(127).says(&["cannot start", "/cc`", "link the program again"]);
}

#[test]
fn the_compiler_has_names_of_one_word() {
    let folder = Folder::with(&[("a.c", "int main(void) { return sizeof(long) + (__STDC_VERSION__ == 199901L); }")]);
    folder.shell(&format!("'{}' a.c; ./a.out", env!("CARGO_BIN_EXE_tandem-cc"))).exits(4);
    folder.shell(&format!("ln -s '{}' link; ./link a.c; ./a.out", env!("CARGO_BIN_EXE_tandem-cc64"))).exits(8);
    for (name, status) in [("cc", 4), ("x86_64-linux-gnu-gcc-12", 4), ("c99", 5), ("tandem-cc64", 8)] {
        folder.shell(&format!("ln -s $TANDEM {name}; ./{name} a.c; ./a.out")).exits(status);
    }
}

#[test]
fn an_object_holds_its_initial_data() {
    let folder = Folder::with(&[("a.c", "double probe = 0x1.1414141414141p+21;")]);
    folder.tandem("cc -c a.c").exits(0);
    assert!(folder.read("a.o").windows(8).any(|bytes| bytes == b"AAAAAAAA"));
}

#[test]
fn machine_code_is_refused() {
    with_echo().shell("cp /bin/sh sh.o; $TANDEM cc echo.c sh.o").exits(2).says(&["sh.o", "machine code"]);
}

#[test]
#[ignore = "needs binutils"]
fn the_hosts_tools_work_on_every_kind_of_file() {
    let part = "int common, zero = 0, data = 1; const int constant = 2; static int own = 3; int outside(void);
        __attribute__((weak)) int weak(void) { return own; } int text(void) { return outside() + weak(); }";
    let main = "int text(void); int outside(void) { return 4; } int main(void) { return text(); }";
    let folder = Folder::with(&[("part.c", part), ("main.c", main)]);
    let listed = folder.shell("$TANDEM cc -c part.c main.c; LC_ALL=C nm part.o | cut -c 18- | tr '\\n' ,");
    listed.exits(0).prints("C common,R constant,D data,U outside,d own,T text,W weak,B zero,");

    for make_input in [
        "strip part.o -o input",
        "objcopy -g part.o input",
        "ar rc input part.o; ranlib input; strip -g input",
        "mkdir thin; ar rcsT thin/input part.o; cd thin; ln -s ../main.o",
        "$TANDEM cc -shared part.o -o input; nm -D input | grep -q 'T text'; strip --strip-unneeded input",
        "$TANDEM cc -r part.o -o input",
        "ld -r part.o main.o -o input 2> /dev/null; $TANDEM cc -c -x c /dev/null -o main.o",
    ] {
        let tools = "readelf -a input app > /dev/null; nm app | grep -q 'T main'; strip app";
        let script = format!("rm -f input; {make_input}; $TANDEM cc main.o input -o app; {tools}; ./app");
        assert_eq!(folder.shell(&script).exits(7).stderr, "", "{make_input}");
    }
    let renamed = folder.shell("objcopy --redefine-sym text=new part.o; $TANDEM cc main.c part.o");
    renamed.exits(2).says(&["another tool", "`new`"]);
}
