//! What to say when a command line does not start with a command.

use std::ffi::OsString;
use std::path::Path;

use clap::Command;
use tandem_driver::Error;

/// A word is taken for a slip if so many edits, or fewer, make it a command.
const MAX_EDITS: usize = 2;

/// The error for these words after `tandem`, or `None` if they start with a command or ask for help.
pub fn missing_command(words: &[OsString], command_line: &Command) -> Option<Error> {
    let first = words.first()?.to_string_lossy();
    let commands: Vec<&str> = command_line.get_subcommands().map(Command::get_name).collect();
    if commands.contains(&&*first) || ["help", "--help", "-h", "--version", "-V"].contains(&&*first) {
        return None;
    }
    let line = |command: &str, rest: &[OsString]| {
        let rest = rest.iter().map(|word| format!(" {}", word.to_string_lossy()));
        format!("tandem {command}{}", rest.collect::<String>())
    };
    let looks_like_input = first.starts_with('-') || first.contains(['.', '/']) || Path::new(&words[0]).exists();
    let nearest = commands.iter().map(|name| (strsim::damerau_levenshtein(&first.to_lowercase(), name), name)).min();
    let later_command = words.iter().position(|word| commands.iter().any(|name| word == name));
    let help = match (nearest, later_command) {
        (_, Some(at)) if looks_like_input => {
            let others = [&words[..at], &words[at + 1..]].concat();
            format!("the command comes first: `{}`", line(&words[at].to_string_lossy(), &others))
        }
        _ if looks_like_input => format!("to run a program, say `{}`", line("run", words)),
        (Some((edits, name)), _) if edits <= MAX_EDITS && edits < name.len() => {
            format!("did you mean `{}`?", line(name, &words[1..]))
        }
        _ => "`tandem run FILE.c` compiles and runs a program, and `tandem --help` tells of the rest".into(),
    };
    let problem = format!("`{first}` is not a command; the commands are {}", commands.join(", "));
    Some(Error::new(problem).with_help(help))
}
