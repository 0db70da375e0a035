//! The command line. It parses options and prints results; the driver crate does the work.

mod bench;
mod build;
mod cc;
mod check;
mod debug;
mod disasm;
mod emit;
mod explore;
mod flags;
mod help;
mod input;
mod inspection;
mod layout;
mod limits;
mod messages;
mod observe;
mod overwrite;
mod replay;
mod run;
mod status;
mod target;
mod test;
mod trace;
mod usage;
mod world;

use std::ffi::OsString;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use tandem_driver::Error;
use tandem_driver::files::starts_with;
use tandem_host::termination;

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
    let failure = if args.get(1).is_some_and(|command| command == "run" || command == "replay") {
        COULD_NOT_RUN
    } else {
        BAD_INPUT
    };
    if let Err(problem) = termination::watch() {
        report(Error::new(format_args!("cannot watch for signals: {problem}")));
        return failure;
    }
    let query = args.get(1).filter(|command| *command == "cc").and_then(|_| cc::answer_query(&args[2..]));
    query.unwrap_or_else(|| execute(args, failure)).unwrap_or_else(|error| {
        report(error);
        failure
    })
}

/// A C file whose `#!` line starts tandem gets its arguments without a `--` before them.
fn parse(mut args: Vec<OsString>) -> Result<Command, clap::Error> {
    let parse = |args: &[OsString]| {
        let matches = command_line().try_get_matches_from(flags::translate(args.iter().cloned()))?;
        Cli::from_arg_matches(&matches).map(|cli| cli.command)
    };
    let plain = parse(&args);
    if args.get(1).is_none_or(|command| command != "run")
        || matches!(&plain, Ok(Command::Run(run)) if run.has_usual_inputs())
    {
        return plain;
    }
    let script = args.iter().skip(2).take_while(|arg| *arg != "--").position(|arg| starts_with(arg.as_ref(), b"#!"));
    let Some(script) = script else { return plain };
    args.insert(script + 3, "--".into());
    parse(&args)
}

fn execute(args: Vec<OsString>, failure: u8) -> Result<u8, Error> {
    match parse(args.clone()) {
        Ok(Command::Run(command)) => command.execute(),
        Ok(Command::Check(command)) => command.execute(),
        Ok(Command::Build(command)) => command.execute(),
        Ok(Command::Replay(command)) => command.execute(),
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
        Err(usage) => {
            if let Some(error) = usage::missing_command(&args[1..], &Cli::command()) {
                return Err(error);
            }
            let _ = usage.print();
            Ok(if usage.use_stderr() { failure } else { 0 })
        }
    }
}
