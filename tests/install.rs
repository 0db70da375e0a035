//! What a newcomer meets first: the README's commands, the help, the manual page and the completions.

mod support;

use support::Folder;

const MAIN: &str = "#include <stdio.h>\nint main(void) { puts(\"hello\"); }\n";

/// Runs those of the README's commands that start with `program`, and gives their number.
fn run_readme_commands(program: &str) -> usize {
    let makefile = "main: main.c\n\t$(CC) -o $@ main.c\n";
    let folder = Folder::with(&[("main.c", MAIN), ("util.c", "int unused;"), ("Makefile", makefile)]);
    let install = "mkdir bin; ln -s $TANDEM $TANDEM-cc64 bin";
    let setup = format!("{install}; cp -r '{}/examples' .", env!("CARGO_MANIFEST_DIR"));
    folder.shell(&setup).exits(0);
    let blocks = include_str!("../README.md").split("```sh\n").skip(1).map(|block| block.split("```").next().unwrap());
    let lines = blocks.flat_map(str::lines).map(|line| line.replace("cargo run --release --", "tandem"));
    let commands: Vec<_> = lines.filter(|line| line.starts_with(program)).collect();
    for command in &commands {
        let status = i32::from(command.contains("# find a fault"));
        folder.shell(&format!("PATH=$PWD/bin:$PATH; {command}")).exits(status);
    }
    commands.len()
}

#[test]
fn the_readmes_commands_work() {
    assert!(run_readme_commands("tandem") > 5);
}

#[test]
#[ignore = "needs make"]
fn the_readmes_make_command_works() {
    assert_eq!(run_readme_commands("make"), 1);
}

#[test]
fn a_check_needs_no_other_program() {
    Folder::with(&[("main.c", MAIN)]).shell("PATH= $TANDEM check main.c").exits(0).prints("hello\n");
}

#[test]
fn each_command_has_an_example_in_its_help_and_a_section_in_the_manual() {
    let folder = Folder::with(&[]);
    let (help, manual) = (folder.tandem("--help").exits(0).stdout, folder.tandem("man").exits(0).stdout);
    let listed = help.split("Commands:\n").nth(1).unwrap().lines().map_while(|line| line.split_whitespace().next());
    let commands: Vec<_> = listed.filter(|&name| name != "help").collect();
    assert!(commands.contains(&"explore") && manual.contains(".TH tandem 1"), "{help}");
    for name in commands {
        let help = folder.tandem(&format!("{name} --help")).exits(0).stdout;
        assert!(help.contains(&format!("Examples:\n  tandem {name} ")), "{help}");
        assert!(manual.contains(&format!(".SH \"TANDEM {}\"", name.to_uppercase())), "{name}");
    }
}

#[test]
#[ignore = "needs bash"]
fn bash_completes_commands_and_values() {
    let complete = "COMP_WORDS=(tandem run --engine st); COMP_CWORD=3; _tandem tandem st --engine; echo $COMPREPLY";
    let script = format!("$TANDEM completions bash > tandem.bash; bash -c '. ./tandem.bash; {complete}'");
    Folder::with(&[]).shell(&script).exits(0).prints("strict\n");
}
