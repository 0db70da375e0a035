//! `tandem cc`

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::Args;
use tandem_driver::objects::{self, Contents, Object};
use tandem_driver::output::{print, write_file};
use tandem_driver::pipeline::{Pipeline, Warnings};
use tandem_driver::{CompileOptions, Error, toolchain};

use super::input::Input;
use super::messages::show_warnings;
use super::overwrite::{Output, Writes};

const FLAGS: &str = "\
Also, as gcc takes them: -M, -MM, -MD, -MMD, -MF, -MT, -MQ, -MP, -fsyntax-only, -shared, -r, -x c and @FILE.
An executable that this writes starts tandem on itself, with any options in TANDEM_RUN_FLAGS.";

/// Stand in for `cc` under make and CMake
#[derive(Args)]
#[command(after_help = FLAGS, version)]
pub struct Cc {
    #[command(flatten)]
    input: Input,
    /// Write an object file for each input, and do not link
    #[arg(short = 'c')]
    compile_only: bool,
    /// Only preprocess
    #[arg(short = 'E')]
    preprocess_only: bool,
    /// Where to write [default: a.out, or the input's name with .o]
    #[arg(short, value_name = "FILE", overrides_with = "output")]
    output: Option<PathBuf>,
    #[arg(long, hide = true)]
    syntax_only: bool,
    /// Joins the inputs into one object file.
    #[arg(long, hide = true, overrides_with = "relocatable")]
    relocatable: bool,
    #[command(flatten)]
    rule: Rule,
}

/// The options for a make rule that lists the files which an input reads.
#[derive(Args)]
struct Rule {
    #[arg(long, hide = true, overrides_with = "rule_only")]
    rule_only: bool,
    #[arg(long, hide = true, overrides_with = "rule_too")]
    rule_too: bool,
    #[arg(long, hide = true, overrides_with = "rule_file")]
    rule_file: Option<PathBuf>,
    #[arg(long, hide = true)]
    rule_target: Vec<String>,
    #[arg(long, hide = true, overrides_with = "rule_phony")]
    rule_phony: bool,
}

/// An input's name in the working directory, with another ending.
fn beside(input: &Path, extension: &str) -> PathBuf {
    Path::new(input.file_name().unwrap_or_default()).with_extension(extension)
}

impl Rule {
    fn text(&self, pipeline: &Pipeline, input: &Path, target: &Path) -> String {
        let targets =
            if self.rule_target.is_empty() { toolchain::for_make(target) } else { self.rule_target.join(" ") };
        toolchain::make_rule(pipeline, input, &targets, self.rule_phony)
    }
}

impl Cc {
    pub fn execute(self) -> Result<u8, Error> {
        self.input.require_libraries()?;
        let writes = match self {
            Self { rule: Rule { rule_only: true, .. }, .. } => Writes::Rule,
            Self { preprocess_only: true, .. } => Writes::C,
            _ => Writes::Other,
        };
        let outputs = [Output::of("-o", &self.output, writes), Output::of("-MF", &self.rule.rule_file, Writes::Rule)];
        outputs.iter().flatten().try_for_each(|output| output.spare_sources(&self.input.inputs))?;
        let options = self.input.options()?;
        let prints = self.preprocess_only || self.rule.rule_only;
        if (prints || self.compile_only) && self.output.is_some() && self.input.inputs.len() > 1 {
            return Err(Error::new("`-o` names one file, but `-c` and `-E` write one for each input"));
        }
        // A pipeline that is told of inputs reads them all for their data model, which only the link needs.
        let without_inputs = CompileOptions { inputs: Vec::new(), ..options.clone() };
        let mut linking = without_inputs.clone();
        let mut joined = Vec::new();
        let mut shown = Warnings::default();
        for path in &options.inputs {
            let pipeline = Pipeline::new(without_inputs.clone());
            match pipeline.contents(path)? {
                Contents::Source if prints => self.preprocess(&pipeline, path, &mut shown)?,
                Contents::Source => {
                    let object = [self.compile(&pipeline, path, &mut shown)?];
                    linking.add_text(path, objects::write(&object));
                    joined.extend(object);
                }
                Contents::Objects(objects) | Contents::Archive(objects) => {
                    linking.inputs.push(path.clone());
                    joined.extend(objects);
                }
            }
        }
        let output = self.output.clone().unwrap_or_else(|| "a.out".into());
        match self {
            _ if prints || self.compile_only || self.syntax_only => {}
            Self { relocatable: true, .. } => write_file(&output, &toolchain::join(&options, &joined)?, false)?,
            _ => write_file(&output, &toolchain::executable(linking)?, true)?,
        }
        Ok(0)
    }

    fn preprocess(&self, pipeline: &Pipeline, input: &Path, shown: &mut Warnings) -> Result<(), Error> {
        let text = toolchain::preprocess(pipeline, input)?;
        show_warnings(shown.add(text.warnings));
        let output = self.output.as_deref().unwrap_or(Path::new("-"));
        if !self.rule.rule_only {
            self.write_rule(pipeline, input, &beside(input, "o"))?;
            return write_file(output, &text.value, false);
        }
        let rule = self.rule.text(pipeline, input, &beside(input, "o"));
        write_file(self.rule.rule_file.as_deref().unwrap_or(output), rule.as_bytes(), false)
    }

    fn compile(&self, pipeline: &Pipeline, input: &Path, shown: &mut Warnings) -> Result<Object, Error> {
        let object = toolchain::compile(pipeline, input)?;
        show_warnings(shown.add(object.warnings));
        let output = self.output.clone().unwrap_or_else(|| beside(input, "o"));
        self.write_rule(pipeline, input, &output)?;
        if self.compile_only && !self.syntax_only {
            write_file(&output, &objects::write(std::slice::from_ref(&object.value)), false)?;
        }
        Ok(object.value)
    }

    fn write_rule(&self, pipeline: &Pipeline, input: &Path, target: &Path) -> Result<(), Error> {
        if !self.rule.rule_too {
            return Ok(());
        }
        let file = self.rule.rule_file.clone().unwrap_or_else(|| target.with_extension("d"));
        write_file(&file, self.rule.text(pipeline, input, target).as_bytes(), false)
    }
}

/// Answers the questions that build systems put to a compiler in place of giving it an input.
pub fn answer_query(args: &[OsString]) -> Option<Result<u8, Error>> {
    let version = env!("CARGO_PKG_VERSION");
    let answer = args.iter().find_map(|arg| match arg.to_str()? {
        "-v" | "-V" if args.len() == 1 => Some(format!("tandem version {version}")),
        "-dumpversion" | "-dumpfullversion" => Some(version.to_owned()),
        "-dumpmachine" => Some("dlx-tandem-linux".to_owned()),
        query => query.strip_prefix("-print-file-name=").or(query.strip_prefix("-print-prog-name=")).map(str::to_owned),
    })?;
    Some(print(answer + "\n").map(|()| 0))
}
