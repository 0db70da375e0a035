//! Steps through an image on the plain DLX interpreter, one command at a time.

use std::path::Path;

use tandem_dlx::abi::STACK;
use tandem_dlx::image::{Image, Symbol};
use tandem_dlx::isa::Format;
use tandem_dlx_sim::{Simulator, frame_at};
use tandem_midend::ops::Chunk;
use tandem_midend::sources::LIBRARY_FOLDER;
use tandem_runtime::{Outcome, Runtime, StopFlag};

use crate::explain::describe;
use crate::text::parse_number;
use crate::{Engine, Error, Execution, Program, Sandbox};

/// The help.
pub const COMMANDS: &str = "\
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

/// A run that goes on only when it is told to.
pub struct Debugger<'a, 'r> {
    image: &'a Image,
    simulator: Simulator<'a>,
    runtime: &'a mut Runtime<'r>,
    breakpoints: Vec<u32>,
    /// Each address with the word that it held.
    watchpoints: Vec<(u32, Option<u64>)>,
    /// The state stays open to inspection after the end.
    outcome: Option<Outcome>,
}

/// Starts a program, and gives it to `converse` before its first instruction.
pub fn debug<T: Send>(
    program: &Program,
    sandbox: &Sandbox,
    converse: impl FnOnce(&mut Debugger<'_, '_>) -> Result<T, Error> + Send,
) -> Result<T, Error> {
    let image = program.image()?;
    let stop = StopFlag::default();
    let mut host = sandbox.open(program, &stop)?;
    Execution::new(program, Engine::Dlx, sandbox, &stop).drive(&mut host, |runtime| {
        let simulator = Simulator::new(image).map_err(Error::new)?;
        converse(&mut Debugger {
            image,
            simulator,
            runtime,
            breakpoints: Vec::new(),
            watchpoints: Vec::new(),
            outcome: None,
        })
    })
}

impl Debugger<'_, '_> {
    /// Carries out one of [`COMMANDS`], and gives its answer or what is wrong with it.
    pub fn command(&mut self, command: &str, operands: &[&str]) -> Result<String, String> {
        let count = |operands: &[&str]| {
            operands.first().map_or(Ok(1), |text| {
                parse_number(text).filter(|&count| count > 0).ok_or(format!("`{text}` is no count"))
            })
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
        symbol.or_else(register).or_else(|| parse_number(place)).ok_or(format!("the image has nothing named `{place}`"))
    }

    fn code_address(&self, place: &str) -> Result<u32, String> {
        let Some((file, line)) = place.rsplit_once(':') else { return self.address(place, &self.image.functions) };
        let mut lines =
            self.image.lines.iter().filter(|at| Path::new(&self.image.files[at.file as usize]).ends_with(file));
        lines
            .find(|at| Some(at.line) == parse_number(line))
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
                self.outcome =
                    Some(self.runtime.stop_flag().conclude(stop.into_outcome(|| self.simulator.backtrace())));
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
