//! `tandem cc`

pub mod queries;
mod rule;

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use tandem_driver::objects::{self, Contents};
use tandem_driver::output::write_file;
use tandem_driver::pipeline::{Pipeline, Warnings};
use tandem_driver::toolchain::{self, Compiled, Dynamic, LibraryOptions};
use tandem_driver::{CompileOptions, Error};
use tandem_frontend::{Definitions, Printing};

use self::rule::RuleFlags;
use super::input::Input;
use super::messages::{report, show_warnings};
use super::overwrite::{Output, Writes};

const FLAGS: &str = "\
Also, as gcc takes them: -shared, -r, -static, -Wl,…, -M and its kin, -P, -dM, -fsyntax-only, -x and @FILE.
`tandem-cc` is this command as one word, and `tandem-cc64` adds -m64. A link to tandem named `cc` works too.
An executable that this writes starts tandem on itself, with any options in TANDEM_RUN_FLAGS.";

/// Stand in for `cc` under make, autoconf, CMake and Meson
#[derive(Args)]
#[command(after_help = FLAGS, version, args_override_self = true)]
pub struct Cc {
    #[command(flatten)]
    pub input: Input,
    /// Write an object file for each input, and do not link
    #[arg(short = 'c')]
    compile_only: bool,
    /// Only preprocess
    #[arg(short = 'E')]
    preprocess_only: bool,
    /// Where to write [default: a.out, or the input's name with .o]
    #[arg(short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[arg(long, hide = true)]
    syntax_only: bool,
    #[arg(long, hide = true)]
    assembly: bool,
    #[arg(long, hide = true)]
    verbose: bool,
    #[arg(long, hide = true)]
    no_line_markers: bool,
    #[arg(long, hide = true)]
    definitions: Option<ShownDefinitions>,
    #[command(flatten)]
    rule: RuleFlags,
    #[command(flatten)]
    link: LinkFlags,
}

#[derive(Clone, Copy, ValueEnum)]
enum ShownDefinitions {
    InPlace,
    Alone,
}

/// The linker's flags that concern the file that it writes.
#[derive(Args)]
struct LinkFlags {
    #[arg(long, hide = true)]
    relocatable: bool,
    #[arg(long, hide = true)]
    shared: bool,
    #[arg(long, hide = true)]
    soname: Option<String>,
    #[arg(long, hide = true)]
    rpath: Vec<String>,
    #[arg(long, hide = true)]
    version_script: Vec<PathBuf>,
    #[arg(long, hide = true)]
    no_undefined: Option<bool>,
    #[arg(long, hide = true)]
    symbolic: bool,
    #[arg(long, hide = true)]
    symbolic_functions: bool,
    #[arg(long, hide = true)]
    gc_sections: bool,
}

/// An input's name in the working directory, with another ending.
fn beside(input: &Path, extension: &str) -> PathBuf {
    Path::new(input.file_name().unwrap_or_default()).with_extension(extension)
}

/// The folders that an environment variable lists. An empty one among them is the working directory.
fn folders_in(variable: &str) -> Vec<PathBuf> {
    let list = std::env::var_os(variable).filter(|list| !list.is_empty());
    let or_here = |folder: PathBuf| if folder.as_os_str().is_empty() { ".".into() } else { folder };
    list.iter().flat_map(std::env::split_paths).map(or_here).collect()
}

impl LinkFlags {
    fn write(self, options: CompileOptions, output: &Path) -> Result<(), Error> {
        let dynamic = Dynamic { soname: self.soname, run_path: self.rpath };
        let bytes = if self.relocatable {
            toolchain::join(options)?
        } else if self.shared {
            let library = LibraryOptions {
                version_scripts: self.version_script,
                must_be_complete: self.no_undefined == Some(true),
                binds_functions: self.symbolic || self.symbolic_functions,
                binds_data: self.symbolic,
            };
            toolchain::shared_library(options, &library, &dynamic, output)?
        } else {
            toolchain::executable(options, &dynamic, self.gc_sections)?
        };
        write_file(output, &bytes, !self.relocatable)
    }
}

impl Cc {
    pub fn execute(mut self) -> Result<u8, Error> {
        self.input.source.include_dirs.extend(folders_in("CPATH"));
        self.input.source.isystem.extend(folders_in("C_INCLUDE_PATH"));
        self.input.library_dirs.extend(folders_in("LIBRARY_PATH"));
        let prints = self.preprocess_only || self.rule.stands_alone();
        let links = !(prints || self.compile_only || self.syntax_only);
        self.refuse_mistakes(prints, links)?;

        let options = self.input.options()?;
        // A pipeline that is told of inputs reads them all for their data model, which only the link needs.
        let without_inputs = CompileOptions { inputs: Vec::new(), ..options.clone() };
        if self.verbose {
            report(queries::search_for_headers(&Pipeline::new(without_inputs.clone()).options.frontend));
        }
        let mut linking = without_inputs.clone();
        let mut shown = Warnings::default();
        for path in &options.inputs {
            // A library that `-l` has found matters only to a link.
            if !links && !self.input.inputs.contains(path) && !options.texts.iter().any(|(name, _)| name == path) {
                continue;
            }
            let pipeline = Pipeline::new(without_inputs.clone());
            match pipeline.contents(path)? {
                Contents::Source if prints => self.preprocess(&pipeline, path, &mut shown)?,
                Contents::Source => {
                    let compiled = self.compile(&pipeline, path, &mut shown)?;
                    linking.add_text(path, objects::bundle(&compiled.object));
                }
                _ => linking.inputs.push(path.clone()),
            }
        }
        if links {
            self.link.write(linking, self.output.as_deref().unwrap_or(Path::new("a.out")))?;
        }
        Ok(0)
    }

    fn refuse_mistakes(&self, prints: bool, links: bool) -> Result<(), Error> {
        if self.assembly && !prints {
            let help = "`tandem emit dlx` prints the DLX assembly of a whole program";
            return Err(Error::new("`-S` is not supported: an object holds C, not machine code").with_help(help));
        }
        if links {
            self.input.require_libraries()?;
        }
        let writes = match prints {
            true if self.rule.stands_alone() => Writes::Rule,
            true => Writes::C,
            false => Writes::Other,
        };
        let outputs = [Output::of("-o", &self.output, writes), Output::of("-MF", &self.rule.rule_file, Writes::Rule)];
        outputs.iter().flatten().try_for_each(|output| output.spare_sources(&self.input.inputs))?;
        if (prints || self.compile_only) && self.output.is_some() && self.input.inputs.len() > 1 {
            return Err(Error::new("`-o` names one file, but `-c` and `-E` write one for each input"));
        }
        Ok(())
    }

    fn preprocess(&self, pipeline: &Pipeline, input: &Path, shown: &mut Warnings) -> Result<(), Error> {
        let definitions = match self.definitions {
            None => Definitions::Omitted,
            Some(ShownDefinitions::InPlace) => Definitions::InPlace,
            Some(ShownDefinitions::Alone) => Definitions::Alone,
        };
        let printing = Printing { omits_line_markers: self.no_line_markers, definitions };
        let preprocessed = toolchain::preprocess(pipeline, input, printing)?;
        show_warnings(shown.add(preprocessed.warnings));
        let (text, sources) = preprocessed.value;

        let output = self.output.as_deref().unwrap_or(Path::new("-"));
        let object = beside(input, "o");
        if self.rule.stands_alone() {
            return self.rule.write(pipeline, input, &sources, &object, output);
        }
        let rule_file = self.output.as_ref().unwrap_or(&object).with_extension("d");
        self.rule.write(pipeline, input, &sources, &object, &rule_file)?;
        write_file(output, &text, false)
    }

    fn compile(&self, pipeline: &Pipeline, input: &Path, shown: &mut Warnings) -> Result<Compiled, Error> {
        let compiled = toolchain::compile(pipeline, input)?;
        show_warnings(shown.add(compiled.warnings));
        let output = self.output.clone().unwrap_or_else(|| beside(input, "o"));
        self.rule.write(pipeline, input, compiled.value.sources(), &output, &output.with_extension("d"))?;
        if self.compile_only && !self.syntax_only {
            write_file(&output, &compiled.value.file()?, false)?;
        }
        Ok(compiled.value)
    }
}
