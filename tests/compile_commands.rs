//! `compile_commands.json` as an input.

mod support;

use support::Folder;

const ENTRIES: [&str; 3] = [
    r#"{"directory": ".", "file": "../src/app.c", "command": "ccache gcc -I../include '-DSUM=1 + 2' -c ../src/app.c"}"#,
    r#"{"directory": "../src", "file": "part.c",
        "arguments": ["clang", "@flags", "-Weverything", "-Werror", "-c", "part.c"]}"#,
    r#"{"directory": "../src", "file": "part.c",
        "arguments": ["cc", "-DPART=0", "-fPIC", "-c", "part.c", "-o", "x.o"]}"#,
];

fn project(more_entries: &[&str]) -> Folder {
    let entries = format!("[{}]", [&ENTRIES[..], more_entries].concat().join(","));
    Folder::with(&[
        ("build/compile_commands.json", &entries),
        ("include/part.h", "int part(void);"),
        ("src/flags", "-DPART=10"),
        ("src/app.c", "#include <part.h>\nint main(void) { return SUM + part() + sizeof(long); }"),
        ("src/part.c", "#ifdef SUM\n#error\n#endif\nint part(void) { return PART; }"),
        ("src/tool.c", "int part(void); int main(void) { return TOOL + part(); }"),
        ("own.c", "int part(void); int main(void) { return part(); }"),
    ])
}

#[test]
fn each_file_has_its_own_flags() {
    let folder = project(&[]);
    folder.tandem("run build/compile_commands.json").exits(17).says(&["option '-Weverything'"]);
    folder.tandem("run -w -m64 -UPART -DPART=20 build/compile_commands.json").exits(31);
    folder.tandem("check build/compile_commands.json").exits(0);
    folder.shell("$TANDEM cc build/compile_commands.json -o app; ./app").exits(17);
}

#[test]
fn one_of_several_programs_must_be_named() {
    let tool = r#"{"directory": "../src", "file": "tool.c", "command": "cc -DTOOL=30 -c tool.c"}"#;
    let other_language = r#"{"directory": ".", "file": "a.cpp", "command": "c++ -c a.cpp"}"#;
    let folder = project(&[tool, other_language]);
    folder.tandem("run build/compile_commands.json").exits(125).says(&["2 files with a `main`", "src/tool.c"]);
    folder.tandem("run build/compile_commands.json src/tool.c").exits(40).says(&["a.cpp", "not C"]);
    folder.tandem("run own.c build/compile_commands.json").exits(10);
}

#[test]
fn a_malformed_file_gets_an_error() {
    for (text, problem) in [
        ("[{", "EOF"),
        (r#"[{"file": "a.c"}]"#, "directory"),
        (r#"[{"directory": ".", "file": "a.c"}]"#, "`command`"),
        (r#"[{"directory": ".", "file": "a.c", "command": "cc a.c"}]"#, "cannot read"),
        ("[]", "no function `main`"),
    ] {
        Folder::with(&[("compile_commands.json", text)])
            .tandem("run compile_commands.json")
            .exits(125)
            .says(&[problem]);
    }
}

#[test]
fn a_flag_in_a_legacy_encoding_is_refused_and_not_changed() {
    let folder = Folder::with(&[("a.c", "int main(void) { return sizeof WORD; }")]);
    folder.write("flags", b"'-DWORD=\"caf\xE9\"' a.c");
    folder.tandem("run @flags").exits(125).says(&["UTF-8"]);
    folder.write(
        "compile_commands.json",
        b"[{\"directory\": \".\", \"file\": \"a.c\",\n\"command\": \"cc -DWORD=\xE9\"}]",
    );
    folder.tandem("run compile_commands.json").exits(125).says(&["unicode", "line 2"]);
}
