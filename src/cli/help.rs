//! The examples in `--help`, and `tandem completions` and `tandem man`.

use std::io::{self, Write};

use clap::{Args, Command};
use clap_mangen::Man;
use tandem_driver::Error;
use tandem_driver::output::print;

/// Each starts with its command. The first of a command is also in the help of `tandem` itself.
const EXAMPLES: &[(&str, &str)] = &[
    ("run main.c util.c -- input.txt", "Run a program, with an argument"),
    ("run main.c --trace run.trace", "Record its external calls"),
    ("run --engine strict main.c", "Stop at the first undefined behaviour"),
    ("check main.c util.c", "Run it on the JIT and on DLX, and compare"),
    ("check --all-stages main.c", "Compare the three interpreters too"),
    ("build main.c -o main.elf", "Write a DLX image"),
    ("build main.c --format hex -o main.hex", "Write one for $readmemh"),
    ("replay run.trace main.c --engine dlx", "Run again from a trace, on DLX"),
    ("trace show run.trace", "List a trace's events"),
    ("bench main.c --native", "Time the engines, and cc -O2"),
    ("explore main.c", "Show every order of evaluation"),
    ("emit cminor main.c", "Print one stage of the compilation"),
    ("debug main.elf", "Step through a DLX image"),
    ("disasm main.elf", "List its instructions"),
    ("cc -c main.c", "Compile as cc does"),
    ("test tests/c --recursive", "Check a folder of programs"),
    ("completions bash > tandem.bash", "Write completions for a shell"),
    ("man > tandem.1", "Write the manual page"),
];

fn name_of(example: &(&'static str, &str)) -> &'static str {
    example.0.split(' ').next().unwrap_or_default()
}

fn listed<'a>(examples: impl Iterator<Item = &'a (&'a str, &'a str)>) -> String {
    examples.fold("Examples:".to_owned(), |text, (line, gloss)| format!("{text}\n  tandem {line:39} {gloss}"))
}

pub fn with_examples(command: Command) -> Command {
    let groups = || EXAMPLES.chunk_by(|x, y| name_of(x) == name_of(y));
    let command = command.after_help(listed(groups().map(|group| &group[0])));
    command.mut_subcommands(|command| {
        let own = listed(EXAMPLES.iter().filter(|example| name_of(example) == command.get_name()));
        let earlier = command.get_after_help().map_or(String::new(), |text| format!("{text}\n\n"));
        command.after_help(earlier + &own)
    })
}

/// Print completions for a shell
#[derive(Args)]
pub struct Completions {
    shell: clap_complete::Shell,
}

impl Completions {
    pub fn execute(self, mut command: Command) -> Result<u8, Error> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "tandem", &mut script);
        print(script).map(|()| 0)
    }
}

/// Writes a section for each command below this one.
fn sections(command: &Command, page: &mut Vec<u8>) -> io::Result<()> {
    for command in command.get_subcommands() {
        let (man, mut parts) = (Man::new(command.clone()), Vec::new());
        man.render_synopsis_section(&mut parts)?;
        man.render_description_section(&mut parts)?;
        man.render_options_section(&mut parts)?;
        writeln!(page, ".SH \"{}\"", command.get_bin_name().unwrap_or_default().to_uppercase())?;
        page.extend(String::from_utf8_lossy(&parts).replace("\n.SH ", "\n.SS ").bytes());
        command.get_after_help().map_or(Ok(()), |examples| writeln!(page, ".PP\n.nf\n{examples}\n.fi"))?;
        sections(command, page)?;
    }
    Ok(())
}

pub fn print_manual(command: Command) -> Result<u8, Error> {
    let (mut command, mut page) = (command.disable_help_subcommand(true), Vec::new());
    command.build();
    let man = Man::new(command.clone());
    let head = man.render_title(&mut page).and_then(|()| man.render_name_section(&mut page));
    head.and_then(|()| man.render_synopsis_section(&mut page))
        .and_then(|()| sections(&command, &mut page))
        .map_err(Error::new)?;
    print(page).map(|()| 0)
}
