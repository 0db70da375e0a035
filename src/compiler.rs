//! What to compile, and how.

use std::path::PathBuf;

use tandem_driver::CompileOptions;
use tandem_frontend::MacroOption;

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

/// The widths of `long` and of pointers. A program has at most 4 GiB of memory in either.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DataModel {
    /// Both have 32 bits, as on DLX.
    Ilp32,
    /// Both have 64 bits, as on x86-64 Linux.
    Lp64,
}

/// Collects the sources and options of a program.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Compiler(CompileOptions);

impl Compiler {
    /// A compiler without sources, for GNU C17, ILP32 and the `vamp` machine.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a C file, a DLX assembly file whose name ends in `.s`, or an object file, archive or executable that came
    /// from `tandem cc`.
    pub fn file(mut self, path: impl Into<PathBuf>) -> Self {
        self.0.inputs.push(path.into());
        self
    }

    /// Adds C text, which messages call `name`.
    pub fn source(mut self, name: impl Into<PathBuf>, text: impl AsRef<[u8]>) -> Self {
        self.0.add_text(name, text);
        self
    }

    /// Adds a folder to search for headers, as `-I` does.
    pub fn include_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.0.frontend.include_dirs.push(folder.into());
        self
    }

    /// Defines a macro as `-D` does: `NAME` or `NAME=BODY`.
    pub fn define(mut self, definition: impl Into<String>) -> Self {
        self.0.frontend.macros.push(MacroOption::Define(definition.into()));
        self
    }

    /// Makes each call of a function an event. The program declares it, over scalars, and does not define it.
    pub fn external(mut self, name: impl Into<String>) -> Self {
        self.0.externals.push(name.into());
        self
    }

    /// Makes each access to a volatile global an event.
    pub fn trace_volatile(mut self, trace_volatile: bool) -> Self {
        self.0.trace_volatile = trace_volatile;
        self
    }

    /// Chooses the widths of `long` and of pointers, as `-m32` and `-m64` do.
    ///
    /// ```
    /// use tandem::{Compiler, DataModel, Engine, Outcome, Sandbox};
    ///
    /// let compiler = Compiler::new().source("a.c", "int main(void) { return sizeof(long) + sizeof(void *); }");
    /// let program = compiler.data_model(DataModel::Lp64).compile()?;
    /// assert_eq!(program.run(Engine::Dlx, &Sandbox::new())?, Outcome::Exit(16));
    /// # Ok::<(), tandem::Error>(())
    /// ```
    pub fn data_model(mut self, model: DataModel) -> Self {
        self.0.choose_model(match model {
            DataModel::Ilp32 => tandem_frontend::DataModel::Ilp32,
            DataModel::Lp64 => tandem_frontend::DataModel::Lp64,
        });
        self
    }

    /// Chooses the DLX machine, whose byte order every engine follows.
    pub fn machine(mut self, machine: Machine) -> Self {
        self.0.core.machine = match machine {
            Machine::Vamp => tandem_dlx::Machine::Vamp,
            Machine::Textbook => tandem_dlx::Machine::Textbook,
        };
        self
    }

    /// Keeps DLX code from using floating-point instructions.
    pub fn soft_float(mut self, soft_float: bool) -> Self {
        self.0.core.soft_float = soft_float;
        self
    }

    /// Keeps DLX code from using the instructions that multiply and divide integers.
    pub fn soft_multiply(mut self, soft_multiply: bool) -> Self {
        self.0.core.soft_multiply = soft_multiply;
        self
    }

    /// Makes DLX code for a core whose jumps take effect at once.
    pub fn no_delay_slot(mut self, no_delay_slot: bool) -> Self {
        self.0.core.no_delay_slot = no_delay_slot;
        self
    }

    /// Turns the JIT's optimiser on or off.
    pub fn optimise(mut self, on: bool) -> Self {
        self.0.unoptimised = !on;
        self
    }

    /// Optimises every function that runs, and type-checks the result of every pass. This is slower, and is meant for
    /// finding defects in tandem itself.
    pub fn check_passes(mut self, check_passes: bool) -> Self {
        self.0.check_passes = check_passes;
        self
    }

    /// Keeps machine code in this folder, so that a later process need not compile the same program again.
    pub fn cache_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.0.cache = Some(folder.into());
        self
    }

    /// Compiles and links.
    pub fn compile(&self) -> Result<Program, Error> {
        tandem_driver::Program::compile(self.0.clone()).map(Program)
    }
}
