//! The options that say what to compile, which every command shares.

use std::io::Read;
use std::path::{Path, PathBuf};

use clap::Args;
use tandem_frontend::{MacroOption, Options, Standard};

use super::target::Target;
use crate::files::read_all;
use crate::output::report;
use crate::pipeline::is_assembly;
use crate::{Compiler, Engine, Error, Program};

const BUILT_IN_LIBRARIES: [&str; 8] = ["c", "m", "dl", "rt", "pthread", "util", "gcc", "atomic"];

const COMPILER_FLAGS: &str = "\
Compiler flags:
  -D NAME[=BODY], -U NAME      Define or undefine a macro
  -include FILE                Read a file before each input
  -isystem DIR, -iquote DIR    Search a folder for system headers, or for quoted ones
  -std=STANDARD                c89, c99, c11, c17, c23, or a gnu form of one [default: gnu17]
Flags such as -O2, -g, -Wall and -lm are accepted and change nothing.";

#[derive(Args)]
#[command(after_help = COMPILER_FLAGS)]
pub struct Input {
    /// C files, DLX assembly files, and object files and archives from `tandem cc`; `-` is standard input
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// Search a folder for headers
    #[arg(short = 'I', value_name = "DIR")]
    include_dirs: Vec<PathBuf>,
    /// Search a folder for the libraries that -l names
    #[arg(short = 'L', value_name = "DIR")]
    library_dirs: Vec<PathBuf>,
    /// Link libNAME.a
    #[arg(short = 'l', value_name = "NAME")]
    libraries: Vec<String>,
    /// Show no warnings
    #[arg(short = 'w', overrides_with = "no_warnings")]
    no_warnings: bool,
    /// 0 turns the JIT's optimiser off
    #[arg(short = 'O', value_name = "LEVEL", overrides_with = "level")]
    level: Option<String>,
    /// Accept only this subset of C
    #[arg(long, value_parser = ["c0"])]
    subset: Option<String>,
    /// Make each call of this declared function an event, and a trap on DLX
    #[arg(long = "extern", value_name = "NAME", value_delimiter = ',')]
    pub externals: Vec<String>,
    /// Make each access to a volatile global an event
    #[arg(long)]
    pub trace_volatile: bool,
    /// Make plain `char` unsigned
    #[arg(long, overrides_with = "unsigned_char")]
    unsigned_char: bool,
    /// Neither use nor keep machine code from other runs
    #[arg(long)]
    pub no_cache: bool,
    /// Name the JIT's functions in /tmp/perf-PID.map, for Linux perf
    #[arg(long)]
    perf_map: bool,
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
    #[command(flatten)]
    pub target: Target,
}

fn macro_option(text: &str) -> Result<MacroOption, &'static str> {
    match text.split_at_checked(1) {
        Some(("D", definition)) if !definition.is_empty() => Ok(MacroOption::Define(definition.into())),
        Some(("U", name)) if !name.is_empty() => Ok(MacroOption::Undefine(name.into())),
        _ => Err("-D and -U need the name of a macro"),
    }
}

/// Only an ordinary file is looked into: a pipe could not be read again.
pub fn starts_with(path: &Path, magic: &[u8]) -> bool {
    let mut start = vec![0; magic.len()];
    path.is_file()
        && std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == magic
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
        let cache = crate::cache::default_folder().filter(|_| !self.no_cache);
        let compiler = Compiler {
            frontend,
            colour: super::wants_colour(),
            cache,
            perf_map: self.perf_map,
            only_c0: self.subset.is_some(),
            ..self.target.compiler()
        }
        .optimise(self.level.as_deref() != Some("0"))
        .trace_volatile(self.trace_volatile)
        .check_passes(self.check_passes);
        let compiler = self.externals.iter().fold(compiler, Compiler::external);
        let libraries = self.libraries.iter().filter_map(|name| self.find_library(name));
        self.inputs.iter().cloned().chain(libraries).try_fold(compiler, |compiler, path| {
            if path != Path::new("-") {
                return Ok(compiler.file(path));
            }
            let text = read_all(std::io::stdin(), 0).map_err(|error| Error::file("read", &path, error))?;
            Ok(compiler.source("<stdin>", text))
        })
    }

    fn find_library(&self, name: &str) -> Option<PathBuf> {
        let files = name
            .strip_prefix(':')
            .map_or_else(|| vec![format!("lib{name}.a"), format!("lib{name}.so")], |file| vec![file.into()]);
        self.library_dirs
            .iter()
            .flat_map(|folder| files.iter().map(|file| folder.join(file)))
            .find(|path| path.is_file())
    }

    /// Fails if a library is neither in a folder of `-L` nor part of the C library, as a build system expects.
    pub fn require_libraries(&self) -> Result<(), Error> {
        let is_missing =
            |name: &&String| !BUILT_IN_LIBRARIES.contains(&name.as_str()) && self.find_library(name).is_none();
        let missing = self.libraries.iter().find(is_missing);
        missing.map_or(Ok(()), |name| {
            Err(Error::new(format_args!("cannot find the library `-l{name}`; give its folder with `-L`")))
        })
    }

    pub fn refuse_to_overwrite(&self, output: &Path) -> Result<(), Error> {
        let real = output.canonicalize().ok();
        let is_input = real.is_some() && self.inputs.iter().any(|input| input.canonicalize().ok() == real);
        if is_input { Err(Error::file("write", output, "it is also an input")) } else { Ok(()) }
    }

    pub fn usual_engine(&self) -> Engine {
        if self.image().is_some() || self.inputs.iter().any(|path| is_assembly(path)) {
            Engine::Dlx
        } else {
            Engine::Jit
        }
    }

    fn image(&self) -> Option<&Path> {
        if let [only] = &self.inputs[..] { (starts_with(only, &object::elf::ELFMAG)).then_some(only) } else { None }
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
