//! Compiles and links a program for the interpreters over block memory.

use std::sync::Arc;

use rayon::prelude::*;
use tandem_frontend::{MacroOption, Options, clight, typed};
use tandem_midend::link::Link;
use tandem_runtime::CallTable;
use tandem_semantics::{LIBRARY_MACRO, Linkable, Linker};

use super::link::Input;
use super::{Pipeline, Unit, Warned, Warnings, is_assembly};
use crate::Error;
use crate::objects::Object;
use crate::threads::on_all_cores;

impl Pipeline {
    /// The warnings of the C files among the inputs, for a target that Cminor does not have.
    pub fn source_warnings(&self) -> Result<Warnings, Error> {
        let (inputs, _) = self.inputs()?;
        let read = |input: &Input<'_>| match input {
            Input::Source(path) if !is_assembly(path) => Some(self.source(path).and_then(|unit| self.typed(unit))),
            _ => None,
        };
        on_all_cores(|| Ok(Warned::gather(inputs.par_iter().filter_map(read).collect())?.warnings))
    }

    /// A linker that has all the program's units. `choose` picks the language that the interpreter runs.
    pub(super) fn link_over_block_memory<U: tandem_semantics::Unit + Send>(
        &self,
        calls: &CallTable,
        strict: bool,
        choose: fn(typed::Unit, clight::Unit) -> U,
    ) -> Result<Linker<U>, Error> {
        if self.options.freestanding {
            return Err(Error::new("this engine needs the C library, which `--freestanding` leaves out"));
        }
        let translate = |unit: Unit<'_>| -> Result<Warned<Linkable<U>>, Error> {
            Ok(self.typed(unit)?.map(|(typed, sources)| {
                let clight = tandem_frontend::make_expressions_pure(&typed);
                let symbols = tandem_midend::resolve_operators(&clight, Arc::new(sources));
                Linkable::new(choose(typed, clight), symbols)
            }))
        };
        let translate_object = |object: &Object| {
            let options = &Options { strict, ..self.object_options(object)? };
            translate(Unit { path: object.name.as_ref(), options, files: object })
        };
        let translate_input = |input: &Input<'_>| match input {
            Input::Source(path) if is_assembly(path) => Err(Error::file("run", path, "assembly runs only on DLX")),
            Input::Source(path) => {
                let options = &Options { strict, suppress_warnings: true, ..self.options.frontend.clone() };
                translate(Unit { options, ..self.source(path)? })
            }
            Input::Object(object) => translate_object(object),
        };

        let (inputs, members) = self.inputs()?;
        let mut linker = Linker::new(calls);
        for unit in Warned::gather(inputs.par_iter().map(translate_input).collect())?.value {
            linker.add(unit, false);
        }
        let mut library = self.library_options();
        library.macros.push(MacroOption::Define(LIBRARY_MACRO.into()));
        self.supply(&mut linker, &members, &library, translate_object, translate)?;
        Ok(linker)
    }
}
