//! The stages from the input files to what each engine runs, in their order.
//!
//! Each input goes through the first four by itself, in parallel with the others. The rest take the whole program.

mod block_memory;
mod externals;
mod gather;
mod header_folders;
mod inputs;
mod link;
mod misfits;
mod naming;
mod supply;
mod warned;

use std::collections::BTreeMap;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Instant;

use tandem_dlx::Generator;
use tandem_dlx::image::Image;
use tandem_frontend::{self as frontend, Printing, SourceMap, clight, typed};
use tandem_jit::Jit;
use tandem_midend::{self as midend, cminor, csharpminor};
use tandem_runtime::{CallTable, IntegerType};
use tandem_semantics as semantics;

pub(crate) use self::gather::{Gathered, Input};
pub use self::inputs::Unit;
pub use self::link::Linked;
pub use self::misfits::is_build_file;
pub use self::warned::{Warned, Warnings};
use crate::files::Snapshot;
use crate::threads::on_all_cores;
use crate::{CompileOptions, Error};

/// One compilation: its options, and the files as it saw them.
pub struct Pipeline {
    pub options: CompileOptions,
    pub files: Snapshot,
    /// Whether `__TIME__` or its like was used, so that the same files may give another program.
    used_clock: AtomicBool,
    /// The result types of the user's external functions, as far as they are integers and have been read.
    integer_results: Mutex<BTreeMap<String, IntegerType>>,
    /// The front end's options for preprocessed C, and for assembly.
    other_options: OnceLock<[frontend::Options; 2]>,
    linked: OnceLock<Result<Warned<Linked>, Error>>,
}

impl Pipeline {
    /// A unit's text after the preprocessor.
    pub fn preprocessed(&self, unit: Unit<'_>, printing: Printing) -> Result<Warned<(Vec<u8>, SourceMap)>, Error> {
        self.reported(unit, frontend::preprocess_as(printing, unit.path, unit.options, unit.files))
    }

    /// A unit as typed C.
    pub fn typed(&self, unit: Unit<'_>) -> Result<Warned<(typed::Unit, SourceMap)>, Error> {
        let mut report = frontend::parse(unit.path, unit.options, unit.files);
        self.keep_to_subset(unit, &mut report);
        report.value.iter().for_each(|typed| self.note_externals(typed));
        self.reported(unit, report)
    }

    /// A unit as Clight.
    pub fn clight(&self, unit: Unit<'_>) -> Result<Warned<(clight::Unit, SourceMap)>, Error> {
        let typed = self.typed(unit)?;
        Ok(typed.map(|(typed, sources)| (frontend::make_expressions_pure(&typed), sources)))
    }

    /// A unit as C#minor.
    pub fn csharpminor(&self, unit: Unit<'_>) -> Result<Warned<csharpminor::Unit>, Error> {
        let clight = self.clight(unit)?;
        Ok(clight.map(|(clight, sources)| midend::resolve_operators(&clight, Arc::new(sources))))
    }

    /// The whole program as Cminor. [`Pipeline::linked`] does this once.
    fn link(&self) -> Result<Warned<Linked>, Error> {
        let started = Instant::now();
        let (inputs, members) = self.inputs()?;
        let Warned { value: units, warnings } = self.translate_inputs(&inputs)?;
        let translated = Instant::now();

        let mut linker = self.linker_for(units)?;
        let needed_members = self.complete(&mut linker, &members)?;
        let supplied = Instant::now();

        let mut program = self.lay_out(linker, warnings.texts())?;
        midend::add_scheduling_points(&mut program, CallTable::is_returning_event);
        if self.options.trace_volatile {
            midend::watch_volatiles(&mut program, CallTable::volatile_reports());
        }
        if self.options.check_passes {
            cminor::verify(&program).map_err(Error::new)?;
        }

        let timings = [
            ("inputs to C#minor", translated - started),
            ("libraries", supplied - translated),
            ("link to Cminor", supplied.elapsed()),
        ];
        let objects = inputs.into_iter().filter_map(Input::into_object).chain(needed_members).collect();
        Ok(Warned { value: Linked { program: Arc::new(program), objects, timings }, warnings })
    }

    /// Cminor for the JIT. That takes each function through SSA, the optimiser and Cranelift when it is called.
    pub fn jit(&self, may_optimise: bool) -> Result<Jit, Error> {
        Ok(Jit::new(self.portable_cminor()?.clone(), self.jit_options(may_optimise)))
    }

    /// Cminor for the DLX generator. That takes each function through RTL, registers and delay slots.
    pub fn generator(&self) -> Result<Generator<'_>, Error> {
        let CompileOptions { core, freestanding, .. } = self.options;
        Generator::new(self.cminor()?, tandem_dlx::Options { core, freestanding }).map_err(Error::new)
    }

    /// The program as a DLX image.
    pub fn image(&self) -> Result<Image, Error> {
        on_all_cores(|| self.generator()?.image().map_err(Error::new))
    }

    /// The program for the Clight interpreter, which links it over block memory.
    pub fn clight_program(&self, calls: &CallTable) -> Result<semantics::clight::Program, Error> {
        on_all_cores(|| {
            let linker = self.link_over_block_memory(calls, false, |_, clight| clight)?;
            semantics::clight::Program::new(linker, self.options.frontend.target)
                .map_err(|failure| self.link_error(&failure, &[]))
        })
    }

    /// The program for the strict interpreter, which links typed C over block memory.
    pub fn strict_program(&self, calls: &CallTable, is_explored: bool) -> Result<semantics::strict::Program, Error> {
        on_all_cores(|| {
            let linker = self.link_over_block_memory(calls, true, |typed, _| typed)?;
            semantics::strict::Program::new(linker, self.options.frontend.target, is_explored)
                .map_err(|failure| self.link_error(&failure, &[]))
        })
    }
}
