//! What to compile, and how.

use std::path::PathBuf;
use std::sync::Arc;

use tandem_dlx::Core;
use tandem_frontend::{MacroOption, Options};
use tandem_midend::address_map::MemoryOptions;

use crate::pipeline::Pipeline;
use crate::{Error, Program};

/// A variant of the DLX processor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Machine {
    /// The DLX of the VAMP processor: little-endian, without multiply and divide.
    Vamp,
    /// Hennessy and Patterson's DLX: big-endian.
    Textbook,
}

/// Collects the sources and options of a program.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Compiler {
    pub(crate) inputs: Vec<PathBuf>,
    /// The files that are not on the disk.
    pub(crate) texts: Vec<(PathBuf, Arc<[u8]>)>,
    pub(crate) frontend: Options,
    pub(crate) core: Core,
    pub(crate) freestanding: bool,
    pub(crate) only_c0: bool,
    pub(crate) memory: MemoryOptions,
    pub(crate) externals: Vec<String>,
    pub(crate) trace_volatile: bool,
    pub(crate) unoptimised: bool,
    pub(crate) check_passes: bool,
    pub(crate) colour: bool,
    pub(crate) perf_map: bool,
    pub(crate) cache: Option<PathBuf>,
}

impl Compiler {
    /// A compiler without sources, for GNU C17 and the `vamp` machine.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a C file, a DLX assembly file whose name ends in `.s`, or an object file, archive or executable that came
    /// from `tandem cc`.
    pub fn file(mut self, path: impl Into<PathBuf>) -> Self {
        self.inputs.push(path.into());
        self
    }

    /// Adds C text, which messages call `name`.
    pub fn source(mut self, name: impl Into<PathBuf>, text: impl AsRef<[u8]>) -> Self {
        let name = name.into();
        self.texts.push((name.clone(), text.as_ref().into()));
        self.file(name)
    }

    /// Adds a folder to search for headers, as `-I` does.
    pub fn include_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.frontend.include_dirs.push(folder.into());
        self
    }

    /// Defines a macro as `-D` does: `NAME` or `NAME=BODY`.
    pub fn define(mut self, definition: impl Into<String>) -> Self {
        self.frontend.macros.push(MacroOption::Define(definition.into()));
        self
    }

    /// Makes each call of a function an event. The program declares it, over scalars, and does not define it.
    pub fn external(mut self, name: impl Into<String>) -> Self {
        self.externals.push(name.into());
        self
    }

    /// Makes each access to a volatile global an event.
    pub fn trace_volatile(self, trace_volatile: bool) -> Self {
        Self { trace_volatile, ..self }
    }

    /// Chooses the DLX machine, whose byte order every engine follows.
    pub fn machine(self, machine: Machine) -> Self {
        let machine = match machine {
            Machine::Vamp => tandem_dlx::Machine::Vamp,
            Machine::Textbook => tandem_dlx::Machine::Textbook,
        };
        Self { core: Core { machine, ..self.core }, ..self }
    }

    /// Keeps DLX code from using floating-point instructions.
    pub fn soft_float(self, soft_float: bool) -> Self {
        Self { core: Core { soft_float, ..self.core }, ..self }
    }

    /// Keeps DLX code from using the instructions that multiply and divide integers.
    pub fn soft_multiply(self, soft_multiply: bool) -> Self {
        Self { core: Core { soft_multiply, ..self.core }, ..self }
    }

    /// Makes DLX code for a core whose jumps take effect at once.
    pub fn no_delay_slot(self, no_delay_slot: bool) -> Self {
        Self { core: Core { no_delay_slot, ..self.core }, ..self }
    }

    /// Turns the JIT's optimiser on or off.
    pub fn optimise(self, on: bool) -> Self {
        Self { unoptimised: !on, ..self }
    }

    /// Optimises every function that runs, and type-checks the result of every pass. This is slower, and is meant for
    /// finding defects in tandem itself.
    pub fn check_passes(self, check_passes: bool) -> Self {
        Self { check_passes, ..self }
    }

    /// Keeps machine code in this folder, so that a later process need not compile the same program again.
    pub fn cache_dir(self, folder: impl Into<PathBuf>) -> Self {
        Self { cache: Some(folder.into()), ..self }
    }

    /// Compiles and links.
    pub fn compile(&self) -> Result<Program, Error> {
        Program::from_source(Pipeline::new(self.clone()))
    }
}
