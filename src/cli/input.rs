//! The options that say what to compile, which every command shares.

use std::path::{Path, PathBuf};

use clap::Args;
use tandem_driver::files::{has_ending, read_all, read_file, starts_with};
use tandem_driver::objects::{self, Contents};
use tandem_driver::pipeline::is_assembly;
use tandem_driver::{CompileOptions, Engine, Error, Program, cache};
use tandem_frontend::{MacroOption, Options, Standard};
use tandem_runtime::trace::Header;

use super::layout::Layout;
use super::messages::{report, show_warnings, wants_colour};
use super::target::Target;

/// The endings of C, assembly, objects and archives.
const USUAL_ENDINGS: [&str; 8] = ["c", "i", "h", "s", "o", "lo", "a", "so"];

const BUILT_IN_LIBRARIES: [&str; 8] = ["c", "m", "dl", "rt", "pthread", "util", "gcc", "atomic"];

const COMPILER_FLAGS: &str = "\
Compiler flags:
  -m64, -m32                   Give `long` and pointers 64 bits, as on x86-64 Linux, or 32 [default: -m32]
  -D NAME[=BODY], -U NAME      Define or undefine a macro
  -include FILE                Read a file before each input
  -isystem DIR, -iquote DIR    Search a folder for system headers, or for quoted ones
  -std=STANDARD                c89, c99, c11, c17, c23, or a gnu form of one [default: gnu17]
  -WNAME, -Wno-NAME            Turn a warning on or off; its message shows its name [default: all on]
  -Werror, -Werror=NAME        Fail on the warnings that gcc would give with these flags, or on one kind
  -fshort-enums                Give an enumeration the smallest type that holds its values
  -fpack-struct[=N]            Pack every structure, or align no member to more than N bytes
  -fshort-wchar                Give `wchar_t` 16 bits
  -funsigned-bitfields         Make a bit-field unsigned unless it says `signed`
Flags such as -O2, -g and -lm are accepted and change nothing.";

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
    #[command(flatten)]
    pub layout: Layout,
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
    #[arg(long, hide = true, overrides_with = "pthread")]
    pub pthread: bool,
    #[arg(long = "warning", hide = true)]
    warning_flags: Vec<String>,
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

impl Input {
    /// Reads standard input, if that is among the inputs.
    pub fn options(&self) -> Result<CompileOptions, Error> {
        let for_target = self.target.options();
        let for_threads = self.pthread.then(|| MacroOption::Define("_REENTRANT".into()));
        let mut frontend = Options {
            quote_dirs: self.iquote.clone(),
            include_dirs: self.include_dirs.clone(),
            system_dirs: self.isystem.clone(),
            macros: for_threads.into_iter().chain(self.macros.iter().cloned()).collect(),
            forced_includes: self.include.clone(),
            standard: self.std.unwrap_or_default(),
            suppress_warnings: self.no_warnings,
            ..for_target.frontend
        };
        self.layout.apply(&mut frontend);
        self.warning_flags.iter().for_each(|flag| frontend.warnings.obey(flag));
        let mut options = CompileOptions {
            frontend,
            only_c0: self.subset.is_some(),
            externals: self.externals.clone(),
            trace_volatile: self.trace_volatile,
            unoptimised: self.level.as_deref() == Some("0"),
            check_passes: self.check_passes,
            colour: wants_colour(),
            perf_map: self.perf_map,
            cache: cache::default_folder().filter(|_| !self.no_cache),
            ..for_target
        };
        let libraries = self.libraries.iter().filter_map(|name| self.find_library(name));
        for path in self.inputs.iter().cloned().chain(libraries) {
            if path == Path::new("-") {
                let text = read_all(std::io::stdin(), 0).map_err(|error| Error::file("read", &path, error))?;
                options.add_text("<stdin>", text);
            } else {
                options.inputs.push(path);
            }
        }
        Ok(options)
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

    /// The engine to use if none is named.
    pub fn usual_engine(&self) -> Engine {
        if self.image().is_some() || self.inputs.iter().any(|path| is_assembly(path)) {
            Engine::Dlx
        } else {
            Engine::Jit
        }
    }

    pub fn image(&self) -> Option<&Path> {
        if let [only] = &self.inputs[..] { (starts_with(only, &object::elf::ELFMAG)).then_some(only) } else { None }
    }

    fn open_image(&self, path: &Path) -> Result<Program, Error> {
        let program = Program::from_image(path)?;
        let built_for = program.data_model()?;
        if let Some(asked) = self.target.data_model.filter(|&asked| asked != built_for && !self.no_warnings) {
            let (path, flag) = (path.display(), asked.flag());
            report(format_args!("warning: `{path}` was built for {built_for}, which `{flag}` cannot change\n"));
        }
        Ok(program)
    }

    /// Compiles the inputs, or opens them if they are one image.
    pub fn program(&self) -> Result<Program, Error> {
        match self.image() {
            Some(image) => self.open_image(image),
            None => compile(self.options()?),
        }
    }

    /// The same for a program that has a trace. The release that recorded it may have accepted more than this one.
    pub fn recorded_program(&self, header: &Header) -> Result<Program, Error> {
        if let Some(image) = self.image() {
            return self.open_image(image);
        }
        let mut options = self.options()?;
        options.frontend.warnings.never_fail = true;
        if header.is_of_version_1() {
            options.keep_to_version_1();
        }
        compile(options.clone()).or_else(|error| {
            options.frontend.lenient = true;
            compile(options).map_err(|_| error)
        })
    }

    /// The same for a command that runs the program, on this engine.
    pub fn program_for(&self, engine: Engine) -> Result<Program, Error> {
        let program = self.minding_arguments(self.program())?;
        program.prepare(engine)?;
        Ok(program)
    }

    /// Whether all inputs but the first are named as C, assembly, objects or archives are.
    pub fn has_usual_names(&self) -> bool {
        self.inputs.iter().skip(1).all(|path| has_ending(path, &USUAL_ENDINGS))
    }

    /// The first input that may be meant as an argument of the program.
    fn stray_argument(&self) -> Option<&PathBuf> {
        let holds_objects = |path: &Path| {
            let contents = read_file(path).ok().and_then(|bytes| objects::read(&bytes).ok());
            matches!(contents, Some(Contents::Objects(_) | Contents::Archive(_)))
        };
        self.inputs.iter().skip(1).find(|path| {
            let is_stream = *path == Path::new("-") || path.exists() && !path.is_file() && !path.is_dir();
            !is_stream && !has_ending(path, &USUAL_ENDINGS) && !holds_objects(path)
        })
    }

    /// Passes on the result of compiling, with a word on `--` if an input looks like the program's argument.
    pub fn minding_arguments<T>(&self, compiled: Result<T, Error>) -> Result<T, Error> {
        let Some(stray) = self.stray_argument() else { return compiled };
        let stray = stray.display();
        let help = format!("the program's own arguments follow `--`, as in `{} -- {stray}`", self.inputs[0].display());
        if compiled.is_ok() && !self.no_warnings {
            report(format_args!("warning: `{stray}` is compiled as C, as every input is\n  = help: {help}\n"));
        }
        compiled.map_err(|error| error.with_help(help))
    }
}

/// Compiles, and shows the warnings.
pub fn compile(options: CompileOptions) -> Result<Program, Error> {
    Program::compile(options).inspect(|program| show_warnings(program.warnings.texts()))
}
