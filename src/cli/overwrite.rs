//! Keeps an option that writes a file from replacing a source. `--map *.c`, with the name forgotten, would do that.

use std::fs;
use std::os::unix::fs::FileTypeExt;
use std::path::{Path, PathBuf};

use tandem_driver::files::{has_ending, starts_with};
use tandem_driver::pipeline::is_build_file;
use tandem_driver::{Error, Program};
use tandem_runtime::trace;

const C_ENDINGS: [&str; 11] = ["c", "h", "i", "inc", "def", "C", "cc", "cpp", "cxx", "hh", "hpp"];
const ASSEMBLY_ENDINGS: [&str; 3] = ["s", "S", "asm"];

/// What an option writes, which decides what it may replace.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Writes {
    /// It replaces only a trace.
    Trace,
    /// C text, which replaces any file but an input.
    C,
    /// Assembly text, which may replace assembly.
    Assembly,
    /// A make rule, which may replace a makefile.
    Rule,
    /// A report, an image or an object.
    Other,
}

/// A file that an option names.
pub struct Output<'a> {
    pub option: &'static str,
    pub path: &'a Path,
    pub writes: Writes,
}

fn is_same_file(x: &Path, y: &Path) -> bool {
    x.canonicalize().is_ok_and(|x| y.canonicalize().is_ok_and(|y| x == y))
}

impl<'a> Output<'a> {
    /// `None` if the option is not given.
    pub fn of(option: &'static str, path: &'a Option<PathBuf>, writes: Writes) -> Option<Self> {
        Some(Self { option, path: path.as_deref()?, writes })
    }

    fn refuse(&self, what: &str) -> Error {
        let help = format!("`{}` takes the name of the file to write; give another, or remove that file", self.option);
        Error::file("write", self.path, what).with_help(help)
    }

    fn is_source(&self, path: &Path) -> bool {
        has_ending(path, &C_ENDINGS) && self.writes != Writes::C
            || has_ending(path, &ASSEMBLY_ENDINGS) && !matches!(self.writes, Writes::Assembly | Writes::C)
            || is_build_file(path) && !matches!(self.writes, Writes::Rule | Writes::C)
    }

    /// Fails if writing would lose one of the `inputs`, or anything else that looks like a source.
    pub fn spare_sources(&self, inputs: &[PathBuf]) -> Result<(), Error> {
        // Makefiles try a flag by compiling `/dev/null` to itself.
        let is_device = fs::metadata(self.path).is_ok_and(|found| found.file_type().is_char_device());
        if !is_device && inputs.iter().any(|input| is_same_file(input, self.path)) {
            return Err(self.refuse("it is also an input"));
        }
        let has_contents = fs::metadata(self.path).is_ok_and(|found| found.is_file() && found.len() > 0);
        if !has_contents {
            return Ok(());
        }
        if self.writes == Writes::Trace {
            let is_trace = starts_with(self.path, trace::MAGIC);
            return if is_trace { Ok(()) } else { Err(self.refuse("it exists, and is not a trace")) };
        }
        let is_source = self.is_source(self.path) || self.path.canonicalize().is_ok_and(|real| self.is_source(&real));
        if is_source { Err(self.refuse("it is a source file")) } else { Ok(()) }
    }

    /// Fails if the program has read the file, as it may have a header with any name.
    pub fn spare_headers(&self, program: &Program) -> Result<(), Error> {
        if program.has_read(self.path) { Err(self.refuse("the program includes it")) } else { Ok(()) }
    }
}
