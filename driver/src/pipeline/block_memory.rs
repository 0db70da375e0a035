//! Compiles and links a program for the interpreters over block memory.

use std::sync::Arc;

use rayon::prelude::*;
use tandem_frontend::{MacroOption, Options, SourceMap, clight, typed};
use tandem_midend::csharpminor::{self, Home};
use tandem_midend::link::Link;
use tandem_runtime::CallTable;
use tandem_semantics::{LIBRARY_MACRO, Linkable, Linker};

use super::{Input, Pipeline, Unit, Warned, Warnings};
use crate::Error;
use crate::objects::Object;
use crate::threads::on_all_cores;

impl Pipeline {
    /// The warnings of the C files among the inputs, for a target that Cminor does not have.
    pub fn source_warnings(&self) -> Result<Warnings, Error> {
        let (inputs, _) = self.inputs()?;
        let read = |input: &Input<'_>| match input {
            Input::Source(path) if !self.is_assembly(input) => {
                Some(self.source(path).and_then(|unit| self.typed(unit)))
            }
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
        let linkable = |(typed, sources): (typed::Unit, SourceMap), home| {
            let clight = tandem_frontend::make_expressions_pure(&typed);
            let symbols = csharpminor::Unit { home, ..tandem_midend::resolve_operators(&clight, Arc::new(sources)) };
            Linkable::new(choose(typed, clight), symbols)
        };
        let translate = |unit: Unit<'_>| Ok(self.typed(unit)?.map(|typed| linkable(typed, Home::default())));
        let translate_input = |input: &Input<'_>| {
            if self.is_assembly(input) {
                return Err(Error::file("run", input.path(), "assembly runs only on DLX"));
            }
            let adjust = |options: &mut Options| {
                options.strict = strict;
                options.suppress_warnings = true;
            };
            Ok(self.typed_input(input, adjust)?.map(|typed| linkable(typed, input.home())))
        };
        let translate_object = |object: &Object| translate_input(&object.clone().into());

        let (inputs, members) = self.inputs()?;
        let mut linker = Linker::new(calls);
        self.options.link.wanted.iter().for_each(|name| linker.resolver().want(name));
        for unit in Warned::gather(inputs.par_iter().map(translate_input).collect())?.value {
            linker.add(unit, false);
        }
        let mut library = self.library_options();
        library.macros.push(MacroOption::Define(LIBRARY_MACRO.into()));
        self.supply(&mut linker, &members, &library, translate_object, translate)?;
        Ok(linker)
    }
}
