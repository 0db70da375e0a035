//! What a new user gets wrong is answered with the cause and the way out, and loses nothing.

mod support;

use support::{Folder, c_program};

const MAIN: &str = "int main(int argc, char **argv) { return argc; }\n";

fn with_main(others: &[(&str, &str)]) -> Folder {
    Folder::with(&[&[("a.c", MAIN)], others].concat())
}

fn utf16(text: &str) -> Vec<u8> {
    format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn a_missing_or_misspelt_command_is_supplied() {
    let folder = with_main(&[]);
    for (line, help) in [
        ("a.c", "`tandem run a.c`"),
        ("--engine dlx a.c", "`tandem run --engine dlx a.c`"),
        ("a.c check", "`tandem check a.c`"),
        ("rnu a.c", "did you mean `tandem run a.c`?"),
        ("Check a.c", "did you mean `tandem check a.c`?"),
        ("compile a.c", "the commands are run, check, build"),
    ] {
        folder.tandem(line).exits(2).says(&["is not a command", help]);
    }
}

#[test]
fn an_argument_among_the_inputs_is_pointed_to_the_dashes() {
    let folder = with_main(&[("input.txt", "one two\nthree four;\nfive six;\n"), ("empty", ""), ("data/x", "")]);
    for (command, status) in [("run", 125), ("run --engine strict", 125), ("check", 2), ("explore", 2), ("debug", 2)] {
        for argument in ["input.txt", "5", "data"] {
            let failed = folder.tandem(&format!("{command} a.c {argument}")).exits(status);
            assert_eq!(failed.stderr.matches("error").count() - failed.stderr.matches("os error").count(), 1);
            failed.says(&[&format!("a.c -- {argument}")]);
        }
    }
    folder.tandem("run a.c empty").exits(1).says(&["warning: `empty` is compiled as C", "a.c -- empty"]);
    assert_eq!(folder.tandem("run a.c -- input.txt 5").exits(3).stderr, "");
}

#[test]
fn an_input_that_is_not_c_is_named_for_what_it_is() {
    let folder = with_main(&[
        ("src/b.c", MAIN),
        ("Makefile", "a: a.c\n\t$(CC) a.c\n"),
        ("CMakeLists.txt", "project(a C)\n"),
        ("a.cpp", "class Shape { public: int sides; };\nint main() {}\n"),
        ("a.asm", "main: addi r1,r0,1\n"),
        ("c.cpp", MAIN),
        ("empty.s", "; nothing yet\n"),
    ]);
    folder.tandem("run a.c --trace a.trace").exits(1);
    for (format, name) in [("hex", "words"), ("ihex", "records"), ("bin", "a.bin"), ("bin", "bytes")] {
        let small = "--freestanding --memory-size 64K --data-base 4K";
        folder.write("b.c", "int main(void) { return 0; }");
        folder.tandem(&format!("build b.c {small} --format {format} -o {name}")).exits(0);
        folder.tandem(&format!("run {name}")).exits(125).says(&["not C", "ELF image"]);
    }
    for (input, parts) in [
        ("src", ["is a folder", "src/*.c"]),
        ("Makefile", ["is a build script", "make CC=\"tandem cc\""]),
        ("CMakeLists.txt", ["is a build script", "cmake"]),
        ("a.trace", ["is a trace", "tandem replay a.trace"]),
        ("a.cpp", ["C++", "only C"]),
        ("a.asm", ["was read as C", "`.s`"]),
    ] {
        folder.tandem(&format!("run {input}")).exits(125).says(&parts);
        folder.tandem(&format!("cc -c {input}")).exits(2).says(&parts);
    }
    folder.tandem("replay a.c a.trace").exits(125).says(&["the trace comes first"]);
    folder.tandem("run empty.s").exits(125).says(&["`empty.s`", "no instructions"]);
    // C compiles under any name.
    folder.tandem("run c.cpp").exits(1);
}

#[test]
fn a_trace_replaces_only_a_trace_or_an_empty_file() {
    let folder = with_main(&[("helper.c", "int helper;"), ("notes", "keep"), ("empty", "")]);
    for kept in ["helper.c", "notes"] {
        let before = folder.read(kept);
        folder.tandem(&format!("run --trace {kept} a.c")).exits(125).says(&["is not a trace", "`--trace` takes"]);
        assert_eq!(folder.read(kept), before);
    }
    for trace in ["new", "new", "empty", "/dev/null"] {
        folder.tandem(&format!("run --trace {trace} a.c")).exits(1);
    }
    folder.tandem("replay empty a.c").exits(1);
}

#[test]
fn no_output_replaces_a_source() {
    let sources = [("helper.c", "int helper;"), ("a.h", "int x;"), ("a.s", "nop"), ("Makefile", "all:")];
    let folder = with_main(&sources);
    folder.shell("ln -s helper.c link").exits(0);
    for (name, text) in sources.into_iter().chain([("link", "int helper;"), ("a.c", MAIN)]) {
        for (command, status) in [
            ("run a.c --commit-log", 125),
            ("build a.c -o", 2),
            ("build a.c -o a.elf --map", 2),
            ("bench a.c --html", 2),
            ("test a.c --junit", 2),
            ("cc a.c -o", 2),
            ("cc -c a.c -o", 2),
        ] {
            folder.tandem(&format!("{command} {name}")).exits(status).says(&["cannot write"]);
            assert_eq!(folder.read(name), text.as_bytes(), "{command} {name}");
        }
    }
    folder.tandem("cc -c a.c -MD -MF helper.c").exits(2).says(&["it is a source file"]);
    folder.write("table", "int table;");
    folder.tandem("build a.c -include table -o a.elf --map table").exits(2).says(&["the program includes it"]);
    folder.tandem("build a.c -o a.elf --map a.elf").exits(2).says(&["the same file"]);
    // These write source text, so they may write it again.
    folder.tandem("build a.c --format asm -o a.s").exits(0);
    folder.tandem("cc -E a.c -o a.h").exits(0);
}

#[test]
fn an_image_named_as_another_format_gets_a_warning() {
    let folder = with_main(&[]);
    folder.tandem("build a.c -o a.hex").exits(0).says(&["`a.hex` is written as ELF", "--format hex"]);
    for quiet in ["-o a.elf", "-o a.hex --format elf"] {
        assert!(!folder.tandem(&format!("build a.c {quiet}")).exits(0).stderr.contains("warning"));
    }
}

#[test]
fn a_bad_free_is_named() {
    for (body, message) in [
        ("char *volatile p = malloc(8); free(p); free(p);", "double free"),
        ("char *volatile p = malloc(4000); free(p); free(p);", "double free"),
        ("static int cells[4] = {4000}; free(malloc(1)); free(cells + 1);", "invalid free"),
        ("abort();", "called abort"),
    ] {
        let folder = Folder::with(&[("a.c", &c_program(body))]);
        for engine in ["jit", "jit --check-passes", "dlx", "dlx-jit", "cminor"] {
            folder.tandem(&format!("run a.c --engine {engine}")).exits(134).says(&[message, "a.c:10"]);
        }
    }
}

#[test]
fn a_worlds_result_must_fit_the_declared_type() {
    for (ty, fitting, misfits) in [
        ("unsigned char", "255", &["256", "-1"][..]),
        ("signed char", "-128", &["128"]),
        ("short", "32767.0", &["32768"]),
        ("_Bool", "true", &["2"]),
        ("int", "-2147483648", &["2147483648", "1.5", "\"7\"", "null"]),
        ("unsigned", "4294967295", &["4294967296"]),
        ("long long", "9223372036854775807", &["9223372036854775808"]),
        ("float", "0.5", &["1e300"]),
    ] {
        let program = format!("{ty} sensor(void); int main(void) {{ return sensor() == {fitting}; }}");
        let folder = Folder::with(&[("a.c", &program)]);
        let run = |result: &str| {
            folder.write("w", format!("{{\"call\": \"sensor\", \"result\": {result}}}"));
            folder.tandem("run a.c --extern sensor --world w")
        };
        run(fitting).exits(1);
        for misfit in misfits {
            run(misfit).exits(125).says(&["w:1:", "does not fit `sensor`"]);
        }
    }
}

#[test]
fn a_closures_answer_is_converted_to_the_declared_type() {
    use tandem::{Answer, Compiler, Engine, Outcome, Sandbox};
    let source = "signed char small(void); _Bool flag(void); int main(void) { return (small() == -56) + flag(); }";
    let program = Compiler::new().source("a.c", source).external("small").external("flag").compile().unwrap();
    let world = |call: &tandem::Call<'_>| ["small", "flag"].contains(&call.name()).then(|| Answer::int(200));
    assert_eq!(program.run_with(Engine::Jit, &Sandbox::new(), world).unwrap(), Outcome::Exit(2));
}

#[test]
fn worlds_assembly_and_response_files_are_read_however_they_were_saved() {
    let world = "{\"call\": \"sensor\", \"result\": 5}\n{\"call\": \"sensor\", \"result\": 2}\n";
    let assembly = ".global seven ; a comment\nseven: jr r31\naddi r1,r0,7\n";
    let folder = Folder::with(&[
        ("a.c", "int sensor(void); int main(void) { return sensor() + sensor(); }"),
        ("b.c", "int seven(void); int main(void) { return seven(); }"),
    ]);
    let savings: [fn(&str) -> Vec<u8>; 4] = [
        utf16,
        |text| text.replace('\n', "\r").into(),
        |text| utf16(&text.replace('\n', "\r\n")),
        |text| format!("\u{FEFF}{text}").into(),
    ];
    for save in savings {
        folder.write("w", save(world));
        folder.write("b.s", save(assembly));
        folder.write("flags", save("b.c\nb.s\n"));
        folder.tandem("run a.c --extern sensor --world w").exits(7);
        folder.tandem("run b.c b.s").exits(7);
        folder.tandem("run @flags").exits(7);
    }
}
