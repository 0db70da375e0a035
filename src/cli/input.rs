//! The options that say what to compile, which every command shares.

use std::io::Read;
use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use tandem_dlx::{Machine, elf};
use tandem_frontend::{MacroOption, Options, Standard};

use crate::output::report;
use crate::{Compiler, Error, Program};

pub const COMPILER_FLAGS: &str = "\
Compiler flags:
  -D NAME[=BODY], -U NAME      Define or undefine a macro
  -include FILE                Read a file before each input
  -isystem DIR, -iquote DIR    Search a folder for system headers, or for quoted ones
  -std=STANDARD                c89, c99, c11, c17, c23, or a gnu form of one [default: gnu17]
Flags such as -O2, -g, -Wall and -lm are accepted and change nothing.";

#[derive(Args)]
#[command(after_help = COMPILER_FLAGS)]
pub struct Input {
    /// C files; `-` is standard input
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// Search a folder for headers
    #[arg(short = 'I', value_name = "DIR")]
    include_dirs: Vec<PathBuf>,
    /// Show no warnings
    #[arg(short = 'w', overrides_with = "no_warnings")]
    no_warnings: bool,
    /// 0 turns the JIT's optimiser off
    #[arg(short = 'O', value_name = "LEVEL", overrides_with = "level")]
    level: Option<String>,
    /// The DLX machine, whose byte order every engine follows [default: vamp]
    #[arg(long, value_parser = machine_parser())]
    pub machine: Option<Machine>,
    /// Make plain `char` unsigned
    #[arg(long, overrides_with = "unsigned_char")]
    unsigned_char: bool,
    /// Type-check the result of every pass, to find a defect in tandem itself
    #[arg(long)]
    check_passes: bool,
    #[arg(long = "macro", hide = true, value_parser = macro_option)]
    macros: Vec<MacroOption>,
    #[arg(long, hide = true)]
    include: Vec<PathBuf>,
    #[arg(long, hide = true)]
    isystem: Vec<PathBuf>,
    #[arg(long, hide = true)]
    iquote: Vec<PathBuf>,
    #[arg(long, hide = true, overrides_with = "std")]
    std: Option<Standard>,
}

fn machine_parser() -> impl TypedValueParser<Value = Machine> {
    let named = |name: String| Machine::ALL.into_iter().find(|machine| machine.name() == name).unwrap_or_default();
    PossibleValuesParser::new(Machine::ALL.map(Machine::name)).map(named)
}

fn macro_option(text: &str) -> Result<MacroOption, &'static str> {
    match text.split_at_checked(1) {
        Some(("D", definition)) if !definition.is_empty() => Ok(MacroOption::Define(definition.into())),
        Some(("U", name)) if !name.is_empty() => Ok(MacroOption::Undefine(name.into())),
        _ => Err("-D and -U need the name of a macro"),
    }
}

/// Only an ordinary file is looked into: a pipe could not be read again.
fn is_image(path: &Path) -> bool {
    let mut start = [0; 4];
    path.is_file()
        && std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && elf::is_elf(&start)
}

pub fn show_warnings(warnings: &[String]) {
    warnings.iter().for_each(|warning| report(format_args!("{warning}\n")));
}

impl Input {
    pub fn compiler(&self) -> Result<Compiler, Error> {
        let mut frontend = Options {
            quote_dirs: self.iquote.clone(),
            include_dirs: self.include_dirs.clone(),
            system_dirs: self.isystem.clone(),
            macros: self.macros.clone(),
            forced_includes: self.include.clone(),
            standard: self.std.unwrap_or_default(),
            suppress_warnings: self.no_warnings,
            ..Options::default()
        };
        frontend.target.unsigned_char = self.unsigned_char;
        let compiler = Compiler { frontend, colour: super::wants_colour(), ..Compiler::new() }
            .machine(self.machine.unwrap_or_default())
            .optimise(self.level.as_deref() != Some("0"))
            .check_passes(self.check_passes);
        self.inputs.iter().try_fold(compiler, |compiler, path| {
            if is_image(path) {
                return Err(Error::file(
                    "compile",
                    path,
                    "it is an ELF file, not C; an image can only be run, and on its own",
                ));
            }
            if path != Path::new("-") {
                return Ok(compiler.file(path));
            }
            let mut text = Vec::new();
            std::io::stdin().read_to_end(&mut text).map_err(|error| Error::file("read", path, error))?;
            Ok(compiler.source("<stdin>", text))
        })
    }

    pub fn refuse_to_overwrite(&self, output: &Path) -> Result<(), Error> {
        let real = output.canonicalize().ok();
        let is_input = real.is_some() && self.inputs.iter().any(|input| input.canonicalize().ok() == real);
        if is_input { Err(Error::file("write", output, "it is also an input")) } else { Ok(()) }
    }

    pub fn image(&self) -> Option<&Path> {
        if let [only] = &self.inputs[..] { is_image(only).then_some(only) } else { None }
    }

    /// Compiles the inputs and shows the warnings.
    pub fn compile(&self) -> Result<Program, Error> {
        self.compiler()?.compile().inspect(|program| show_warnings(program.warnings()))
    }

    /// Compiles the inputs, or opens them if they are one image.
    pub fn program(&self) -> Result<Program, Error> {
        self.image().map_or_else(|| self.compile(), Program::from_image)
    }
}
