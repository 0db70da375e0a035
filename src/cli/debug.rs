//! `tandem debug`

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::Args;
use tandem_dlx::abi::STACK;
use tandem_dlx::image::{Image, Symbol};
use tandem_dlx::isa::Format;
use tandem_dlx_sim::{Simulator, frame_at};
use tandem_midend::ops::Chunk;
use tandem_midend::sources::LIBRARY_FOLDER;
use tandem_runtime::{Runtime, StopFlag};

use super::input::Input;
use super::run::describe;
use super::target::number;
use super::world::Grants;
use crate::files::read_file;
use crate::output::print;
use crate::program::Execution;
use crate::{Engine, Error, Outcome};

const COMMANDS: &str = "\
Commands, one a line on standard input:
  stepi [N]           Execute N instructions
  step [N], next [N]  Go to another source line, into calls or over them
  continue            Run to a breakpoint, a watchpoint or the end
  break PLACE         Stop at a function, FILE:LINE or an address
  watch PLACE         Stop when the word at a global or an address changes
  delete              Remove all breakpoints and watchpoints
  registers, floats   Show the integer or the floating-point registers
  memory PLACE [N]    Show N words at a global, an address or a register such as r30
  backtrace           Show the calls in progress
  quit";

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

struct Debugger<'a, 'r> {
    image: &'a Image,
    simulator: Simulator<'a>,
    runtime: &'a mut Runtime<'r>,
    breakpoints: Vec<u32>,
    /// Each address with the word that it held.
    watchpoints: Vec<(u32, Option<u64>)>,
    /// The state stays open to inspection after the end.
    outcome: Option<Outcome>,
}

impl Debug {
    pub fn execute(self) -> Result<u8, Error> {
        let (program, stop) = (self.input.program()?, StopFlag::default());
        let read = |path: &PathBuf| read_file(path).map_err(|error| Error::file("read", path, error));
        let sandbox = self.grants.sandbox()?.stdin(self.stdin.as_ref().map_or(Ok(Vec::new()), read)?);
        let image = program.image()?;
        Execution::new(&program, Engine::Dlx, &sandbox, &stop).drive(&mut sandbox.open(&program, &stop)?, |runtime| {
            let simulator = Simulator::new(image).map_err(Error::new)?;
            Debugger { image, simulator, runtime, breakpoints: Vec::new(), watchpoints: Vec::new(), outcome: None }
                .converse()
        })
    }
}

impl Debugger<'_, '_> {
    /// Gives 2 if a command from a pipe was not understood.
    fn converse(&mut self) -> Result<u8, Error> {
        let (interactive, mut status) = (io::stdin().is_terminal(), 0);
        loop {
            print(if interactive { "(tandem) " } else { "" })?;
            let Some(Ok(line)) = io::stdin().lines().next() else { return Ok(status) };
            match line.split_whitespace().collect::<Vec<_>>()[..] {
                [] => {}
                ["quit" | "q"] => return Ok(status),
                [command, ref operands @ ..] => print(
                    self.command(command, operands).unwrap_or_else(|problem| {
                        status = if interactive { 0 } else { super::BAD_INPUT };
                        format!("error: {problem}")
                    }) + "\n",
                )?,
            }
        }
    }

    fn command(&mut self, command: &str, operands: &[&str]) -> Result<String, String> {
        let count = |operands: &[&str]| {
            operands
                .first()
                .map_or(Ok(1), |text| number(text).filter(|&count| count > 0).ok_or(format!("`{text}` is no count")))
        };
        let (cpu, rows) = (&self.simulator.cpu, |cells: Vec<String>| {
            cells.chunks(4).map(|row| row.join("  ")).collect::<Vec<_>>().join("\n")
        });
        Ok(match (command, operands) {
            ("stepi" | "si", _) => {
                let mut left = count(operands)?;
                self.resume(|_| {
                    left -= 1;
                    left == 0
                })
            }
            ("step" | "s" | "next" | "n", _) => self.step_lines(count(operands)?, command.starts_with('n')),
            ("continue" | "c", []) => self.resume(|_| false),
            ("break" | "b", [place]) => {
                let address = self.code_address(place)?;
                self.breakpoints.push(address);
                format!("breakpoint at {}", self.show(address))
            }
            ("watch" | "w", [place]) => {
                let address = self.address(place, &self.image.globals)? / 4 * 4;
                self.watchpoints.push((address, self.simulator.load(Chunk::I32, address)));
                format!("watching {address:08x}")
            }
            ("delete" | "d", []) => {
                (self.breakpoints, self.watchpoints) = Default::default();
                "no breakpoints or watchpoints".into()
            }
            ("registers" | "r", []) => {
                let registers = (0..32).map(|register| format!("r{register:<2} {:08x}", cpu.integer(register)));
                rows(registers.chain([format!("dpc {:08x}", cpu.dpc), format!("pc  {:08x}", cpu.pc)]).collect())
            }
            ("floats" | "f", []) => rows(
                (0..32).map(|register| format!("f{register:<2} {:08x}", cpu.float(register, Format::Single))).collect(),
            ),
            ("memory" | "x", [place, rest @ ..]) => {
                let addresses = (self.address(place, &self.image.globals)? / 4 * 4..=u32::MAX).step_by(4);
                let word = |address| Some(format!("{address:08x}: {:08x}", self.simulator.load(Chunk::I32, address)?));
                let words: Vec<_> = addresses.take(count(rest)?.min(1 << 16) as usize).map_while(word).collect();
                Some(rows(words)).filter(|text| !text.is_empty()).ok_or(format!("`{place}` is not in data memory"))?
            }
            ("backtrace" | "bt", []) => self
                .simulator
                .backtrace()
                .iter()
                .enumerate()
                .map(|(depth, frame)| format!("#{depth} {frame}"))
                .collect::<Vec<_>>()
                .join("\n"),
            ("help" | "h", _) => COMMANDS.into(),
            _ => {
                return Err(format!("cannot make sense of `{command}` with these operands; `help` lists the commands"));
            }
        })
    }

    fn address(&self, place: &str, symbols: &[Symbol]) -> Result<u32, String> {
        let register = || {
            place
                .strip_prefix('r')?
                .parse()
                .ok()
                .filter(|&register| register < 32)
                .map(|register| self.simulator.cpu.integer(register))
        };
        let symbol = symbols.iter().find(|symbol| symbol.name == place).map(|symbol| symbol.address);
        symbol.or_else(register).or_else(|| number(place)).ok_or(format!("the image has nothing named `{place}`"))
    }

    fn code_address(&self, place: &str) -> Result<u32, String> {
        let Some((file, line)) = place.rsplit_once(':') else { return self.address(place, &self.image.functions) };
        let mut lines =
            self.image.lines.iter().filter(|at| Path::new(&self.image.files[at.file as usize]).ends_with(file));
        lines
            .find(|at| Some(at.line) == number(line))
            .map(|at| at.address)
            .ok_or(format!("there is no code for {place}"))
    }

    fn show(&self, address: u32) -> String {
        let frame = frame_at(self.image, address).map_or(String::new(), |frame| format!("  ; {frame}"));
        format!("{address:08x}  {}{frame}", self.image.instruction_at(address).unwrap_or_default())
    }

    /// Lines of the C library are passed over. So are those of a call, which lasts until the stack is as it was.
    fn step_lines(&mut self, mut count: u32, over_calls: bool) -> String {
        let (image, cpu) = (self.image, &self.simulator.cpu);
        let line = |address| {
            image
                .line_at(address)
                .filter(|at| !image.files[at.file as usize].starts_with(LIBRARY_FOLDER))
                .map(|at| (at.file, at.line))
        };
        let (mut current, mut previous, mut awaited) = (line(cpu.dpc), cpu.dpc, None);
        self.resume(|simulator| {
            let (address, stack) = (simulator.cpu.dpc, simulator.cpu.integer(STACK));
            let jumped = address != std::mem::replace(&mut previous, address).wrapping_add(4);
            let enters = jumped && image.function_at(address).is_none_or(|function| function.address == address);
            match awaited {
                Some((link, frame)) if stack > frame || (address, stack) == (link, frame) => awaited = None,
                None if over_calls && enters && current.is_some() => {
                    awaited = Some((simulator.cpu.integer(tandem_dlx::abi::LINK), stack))
                }
                _ => {}
            }
            if let Some(reached) = line(address).filter(|_| awaited.is_none()) {
                count -= u32::from(current.replace(reached) != Some(reached));
            }
            count == 0
        })
    }

    fn resume(&mut self, mut is_there: impl FnMut(&Simulator<'_>) -> bool) -> String {
        loop {
            if let Some(outcome) = &self.outcome {
                return if matches!(outcome, Outcome::Exit(_)) { outcome.to_string() } else { describe(outcome) };
            }
            let requested = self.runtime.stop_flag().requested();
            if let Err(stop) = requested.map_or_else(|| self.simulator.step(self.runtime), |limit| Err(limit.into())) {
                self.outcome = Some(stop.into_outcome(|| self.simulator.backtrace()));
                continue;
            }
            let mut changes = String::new();
            for (address, held) in &mut self.watchpoints {
                let now = self.simulator.load(Chunk::I32, *address);
                if let Some((old, new)) = std::mem::replace(held, now).zip(now).filter(|(old, new)| old != new) {
                    changes += &format!("{address:08x} changed from {old:08x} to {new:08x}\n");
                }
            }
            let address = self.simulator.cpu.dpc;
            if is_there(&self.simulator) || self.breakpoints.contains(&address) || !changes.is_empty() {
                return changes + &self.show(address);
            }
        }
    }
}
