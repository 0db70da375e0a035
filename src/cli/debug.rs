//! `tandem debug`

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use clap::Args;
use tandem_driver::debugger::{self, COMMANDS, Debugger};
use tandem_driver::files::read_file;
use tandem_driver::output::print;
use tandem_driver::{Engine, Error};

use super::input::Input;
use super::status::BAD_INPUT;
use super::world::Grants;

/// Step through a program on DLX
#[derive(Args)]
#[command(after_help = COMMANDS)]
pub struct Debug {
    #[command(flatten)]
    input: Input,
    /// The program's standard input [default: empty]
    #[arg(long, value_name = "FILE")]
    stdin: Option<PathBuf>,
    #[command(flatten)]
    grants: Grants,
}

impl Debug {
    pub fn execute(self) -> Result<u8, Error> {
        let program = self.grants.limits.compile(BAD_INPUT, || self.input.program_for(Engine::Dlx))?;
        let mut sandbox = self.grants.sandbox()?;
        sandbox.host.stdin = Some(match &self.stdin {
            Some(path) => read_file(path).map_err(|error| Error::file("read", path, error))?,
            None => Vec::new(),
        });
        debugger::debug(&program, &sandbox, converse)
    }
}

/// Gives `BAD_INPUT` if a command from a pipe was not understood.
fn converse(debugger: &mut Debugger<'_, '_>) -> Result<u8, Error> {
    let is_interactive = io::stdin().is_terminal();
    let mut status = 0;
    loop {
        if is_interactive {
            print("(tandem) ")?;
        }
        let Some(Ok(line)) = io::stdin().lines().next() else { return Ok(status) };
        let answer = match line.split_whitespace().collect::<Vec<_>>()[..] {
            [] => continue,
            ["quit" | "q"] => return Ok(status),
            [command, ref operands @ ..] => debugger.command(command, operands),
        };
        if answer.is_err() && !is_interactive {
            status = BAD_INPUT;
        }
        print(answer.unwrap_or_else(|problem| format!("error: {problem}")) + "\n")?;
    }
}
