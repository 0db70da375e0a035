//! The options that say what to compile, which every command shares.

use std::path::{Path, PathBuf};

use clap::Args;
use tandem_driver::files::{has_ending, read_all, starts_with};
use tandem_driver::{CompileOptions, Engine, Error, Language, LinkOptions, Program, cache};
use tandem_runtime::trace::Header;

use super::database::{self, is_database};
use super::link_line::{self, LinkLine, linkable_contents};
use super::messages::{report, show_warnings, wants_colour};
use super::source_flags::SourceFlags;
use super::target::Target;

/// The endings of C, assembly, objects and libraries.
const USUAL_ENDINGS: [&str; 9] = ["c", "i", "h", "s", "S", "o", "lo", "a", "so"];

/// How a DLX image starts. What `tandem cc` writes is of the 64-bit class.
const IMAGE_MAGIC: &[u8] = b"\x7FELF\x01";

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
gcc's other flags are obeyed, or are harmless as -O2, -g and -lm are, or get a warning.";

#[derive(Args)]
#[command(after_help = COMPILER_FLAGS)]
pub struct Input {
    #[command(flatten)]
    pub line: LinkLine,
    /// C files, DLX assembly files, objects and libraries from `tandem cc`, and `compile_commands.json`; `-` is
    /// standard input
    #[arg(id = link_line::FILES, required_unless_present = link_line::LIBRARIES, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// Search a folder for the libraries that -l names
    #[arg(short = 'L', value_name = "DIR")]
    pub library_dirs: Vec<PathBuf>,
    /// Link libNAME.so or libNAME.a
    #[arg(id = link_line::LIBRARIES, short = 'l', value_name = "NAME")]
    _libraries: Vec<String>,
    #[command(flatten)]
    pub source: SourceFlags,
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
    /// Neither use nor keep machine code from other runs
    #[arg(long)]
    pub no_cache: bool,
    /// Name the JIT's functions in /tmp/perf-PID.map, for Linux perf
    #[arg(long)]
    perf_map: bool,
    /// Type-check the result of every pass, to find a defect in tandem itself
    #[arg(long)]
    check_passes: bool,
    #[arg(long, hide = true)]
    wrap: Vec<String>,
    #[arg(long, hide = true)]
    defsym: Vec<String>,
    #[arg(long, hide = true)]
    undefined: Vec<String>,
    #[arg(long, hide = true)]
    exclude_libs: Vec<String>,
    #[command(flatten)]
    pub target: Target,
}

fn has_usual_name(path: &Path) -> bool {
    has_ending(path, &USUAL_ENDINGS) || is_database(path)
}

impl Input {
    /// Reads standard input, if that is among the inputs, and compiles what a `compile_commands.json` lists.
    pub fn options(&self) -> Result<CompileOptions, Error> {
        let mut options = self.options_before_source_flags();
        self.source.apply(&mut options);
        for (mut path, mode) in self.line.paths(&self.inputs, &self.library_dirs) {
            if path == Path::new("-") {
                let text = read_all(std::io::stdin(), 0).map_err(|error| Error::file("read", &path, error))?;
                path = "<stdin>".into();
                options.texts.push((path.clone(), text.into()));
            }
            let known = options.modes.entry(path.clone()).or_insert(mode);
            known.is_whole |= mode.is_whole;
            known.is_as_needed &= mode.is_as_needed;
            options.inputs.push(path);
        }
        if options.inputs.iter().any(|path| is_database(path)) {
            database::compile_entries(self, &mut options)?;
        }
        Ok(options)
    }

    /// The options without inputs, and without the flags that say how C is read.
    pub fn options_before_source_flags(&self) -> CompileOptions {
        CompileOptions {
            link: self.link_options(),
            only_c0: self.subset.is_some(),
            externals: self.externals.clone(),
            trace_volatile: self.trace_volatile,
            unoptimised: self.level.as_deref() == Some("0"),
            check_passes: self.check_passes,
            colour: wants_colour(),
            perf_map: self.perf_map,
            cache: cache::default_folder().filter(|_| !self.no_cache),
            ..self.target.options()
        }
    }

    fn link_options(&self) -> LinkOptions {
        let mut link = LinkOptions { wanted: self.undefined.clone(), ..LinkOptions::default() };
        for name in &self.wrap {
            link.redirected.insert(name.clone(), format!("__wrap_{name}"));
            link.redirected.insert(format!("__real_{name}"), name.clone());
        }
        let aliases = self.defsym.iter().filter_map(|definition| definition.split_once('='));
        link.redirected.extend(aliases.map(|(alias, name)| (alias.to_owned(), name.to_owned())));
        link.hidden_archives =
            self.exclude_libs.iter().flat_map(|list| list.split([',', ':'])).map(str::to_owned).collect();
        link
    }

    /// Fails if a library is neither in a folder of `-L` nor part of the C library, as a build system expects.
    pub fn require_libraries(&self) -> Result<(), Error> {
        self.line.missing_library(&self.library_dirs).map_or(Ok(()), |name| {
            Err(Error::new(format_args!("cannot find the library `-l{name}`; give its folder with `-L`")))
        })
    }

    /// The engine to use if none is named.
    pub fn usual_engine(&self) -> Engine {
        let paths = self.line.paths(&self.inputs, &[]);
        let mut languages = paths.iter().map(|(path, mode)| mode.language.unwrap_or_else(|| Language::of_name(path)));
        if self.image().is_some() || languages.any(Language::is_assembly) { Engine::Dlx } else { Engine::Jit }
    }

    pub fn image(&self) -> Option<&Path> {
        if let [only] = &self.inputs[..] { starts_with(only, IMAGE_MAGIC).then_some(only) } else { None }
    }

    fn open_image(&self, path: &Path) -> Result<Program, Error> {
        let program = Program::from_image(path)?;
        let built_for = program.data_model()?;
        if let Some(asked) = self.target.data_model.filter(|&asked| asked != built_for && !self.source.no_warnings) {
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
        self.inputs.iter().skip(1).all(|path| has_usual_name(path))
    }

    /// The first input that may be meant as an argument of the program.
    fn stray_argument(&self) -> Option<&PathBuf> {
        self.inputs.iter().skip(1).find(|path| {
            let is_stream = *path == Path::new("-") || path.exists() && !path.is_file() && !path.is_dir();
            !is_stream && !has_usual_name(path) && linkable_contents(path).is_none()
        })
    }

    /// Passes on the result of compiling, with a word on `--` if an input looks like the program's argument.
    pub fn minding_arguments<T>(&self, compiled: Result<T, Error>) -> Result<T, Error> {
        let Some(stray) = self.stray_argument() else { return compiled };
        let stray = stray.display();
        let help = format!("the program's own arguments follow `--`, as in `{} -- {stray}`", self.inputs[0].display());
        if compiled.is_ok() && !self.source.no_warnings {
            report(format_args!("warning: `{stray}` is compiled as C, as every input is\n  = help: {help}\n"));
        }
        compiled.map_err(|error| error.with_help(help))
    }
}

/// Compiles, and shows the warnings.
pub fn compile(options: CompileOptions) -> Result<Program, Error> {
    Program::compile(options).inspect(|program| show_warnings(program.warnings.texts()))
}
