//! The command line. It parses options and prints results; the driver crate does the work.

mod bench;
mod build;
mod cc;
mod check;
mod database;
mod debug;
mod disasm;
mod emit;
mod explore;
mod flags;
mod help;
mod input;
mod inspection;
mod invocation;
mod layout;
mod limits;
mod link_line;
mod messages;
mod observe;
mod overwrite;
mod replay;
mod run;
mod source_flags;
mod status;
mod target;
mod test;
mod trace;
mod usage;
mod world;

use std::ffi::OsString;

use clap::error::{ContextKind, ErrorKind};
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use tandem_driver::Error;
use tandem_driver::files::starts_with;
use tandem_driver::output::print;
use tandem_host::termination;

use self::flags::{Reader, Translation};
use self::messages::report;
use self::status::{BAD_INPUT, COULD_NOT_RUN};

/// Runs C programs as host code and as DLX code, and checks that the two agree
#[derive(Parser)]
#[command(name = "tandem", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Run(run::Run),
    Check(check::Check),
    Build(build::Build),
    Replay(replay::Replay),
    #[command(subcommand)]
    Trace(trace::Trace),
    Bench(bench::Bench),
    Explore(explore::Explore),
    Emit(emit::Emit),
    Debug(debug::Debug),
    Disasm(disasm::Disasm),
    Cc(cc::Cc),
    Test(test::Test),
    Completions(help::Completions),
    /// Print the manual page
    Man,
}

fn command_line() -> clap::Command {
    help::with_examples(Cli::command())
}

/// Runs the command that `args` spell, and gives its exit status.
pub fn main(args: Vec<OsString>) -> u8 {
    let args = match invocation::command_line(args) {
        Ok(args) => args,
        Err(error) => {
            report(error);
            return COULD_NOT_RUN;
        }
    };
    let failure = if args.get(1).is_some_and(|command| command == "run" || command == "replay") {
        COULD_NOT_RUN
    } else {
        BAD_INPUT
    };
    if let Err(problem) = termination::watch() {
        report(Error::new(format_args!("cannot watch for signals: {problem}")));
        return failure;
    }
    let answer = args.get(1).filter(|command| *command == "cc").and_then(|_| cc::queries::answer(&args[2..]));
    let status = match answer {
        Some(answer) => print(answer).map(|()| 0),
        None => execute(args, failure),
    };
    status.unwrap_or_else(|error| {
        report(error);
        failure
    })
}

fn parse_as(reader: Reader, args: &[OsString]) -> (Result<Command, clap::Error>, Translation) {
    let translation = Translation::of(args.iter().cloned(), reader);
    let mut command_line = command_line();
    // TANDEM_RUN_FLAGS may give again an option that the executable gives.
    if args.get(2).is_some_and(|first| first.as_encoded_bytes().starts_with(invocation::BUILT_AS.as_bytes())) {
        command_line = command_line.args_override_self(true);
    }
    let matches = command_line.try_get_matches_from(&translation.args);
    (matches.and_then(|matches| Cli::from_arg_matches(&matches)).map(|cli| cli.command), translation)
}

/// A C file whose `#!` line starts tandem gets its arguments without a `--` before them.
fn parse(args: &[OsString]) -> (Result<Command, clap::Error>, Translation) {
    let is_command = |name| args.get(1).is_some_and(|command| command == name);
    let reader = if is_command("cc") { Reader::Cc } else { Reader::OtherCommand };
    let plain = parse_as(reader, args);
    if !is_command("run") || matches!(&plain.0, Ok(Command::Run(run)) if run.has_usual_inputs()) {
        return plain;
    }
    let script = args.iter().skip(2).take_while(|arg| *arg != "--").position(|arg| starts_with(arg.as_ref(), b"#!"));
    let Some(script) = script else { return plain };
    let mut args = args.to_vec();
    args.insert(script + 3, "--".into());
    parse_as(reader, &args)
}

fn replay_as_in_version_1(args: &[OsString]) -> Option<replay::Replay> {
    if let (Ok(Command::Replay(replay)), _) = parse_as(Reader::Version1, args) { Some(replay) } else { None }
}

fn execute(args: Vec<OsString>, failure: u8) -> Result<u8, Error> {
    let (command, translation) = parse(&args);
    if command.is_ok() {
        translation.report_left_out()?;
    }
    match command {
        Ok(Command::Run(command)) => command.execute(),
        Ok(Command::Check(command)) => command.execute(),
        Ok(Command::Build(command)) => command.execute(),
        Ok(Command::Replay(command)) => command.execute(|| replay_as_in_version_1(&args)),
        Ok(Command::Trace(command)) => command.execute(),
        Ok(Command::Bench(command)) => command.execute(&args[2..]),
        Ok(Command::Explore(command)) => command.execute(),
        Ok(Command::Emit(command)) => command.execute(),
        Ok(Command::Debug(command)) => command.execute(),
        Ok(Command::Disasm(command)) => command.execute(),
        Ok(Command::Cc(command)) => command.execute(),
        Ok(Command::Test(command)) => command.execute(&args[2..]),
        Ok(Command::Completions(command)) => command.execute(command_line()),
        Ok(Command::Man) => help::print_manual(command_line()),
        Err(usage) if usage.kind() == ErrorKind::UnknownArgument && args[1] == "cc" => {
            // clap names only the first letter of a word with one dash.
            let named = usage.get(ContextKind::InvalidArg).map(ToString::to_string).unwrap_or_default();
            let flag = translation.first_stranger.filter(|_| !named.starts_with("--")).unwrap_or(named);
            Err(Error::new(flags::unrecognized(&flag)))
        }
        Err(usage) => {
            if let Some(error) = usage::missing_command(&args[1..], &Cli::command()) {
                return Err(error);
            }
            let _ = usage.print();
            Ok(if usage.use_stderr() { failure } else { 0 })
        }
    }
}
