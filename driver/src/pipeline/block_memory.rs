//! Compiles and links a program for the interpreters over block memory.

use std::collections::BTreeSet;

use rayon::prelude::*;
use tandem_frontend::{MacroOption, Options, SourceMap, typed};
use tandem_runtime::CallTable;
use tandem_semantics::{LIBRARY_MACRO, Linker, is_native};

use super::link::Input;
use super::{Pipeline, Unit, Warned, is_assembly};
use crate::Error;
use crate::files::library_source;

impl Pipeline {
    pub(super) fn link_over_block_memory<U: tandem_semantics::Unit + Send>(
        &self,
        calls: &CallTable,
        strict: bool,
        translate: fn(typed::Unit) -> U,
    ) -> Result<Linker<U>, Error> {
        if self.options.freestanding {
            return Err(Error::new("this engine needs the C library, which `--freestanding` leaves out"));
        }
        let read = |unit: Unit<'_>| -> Result<Warned<(U, SourceMap)>, Error> {
            Ok(self.typed(unit)?.map(|(typed, sources)| (translate(typed), sources)))
        };
        let read_input = |input: &Input<'_>| match input {
            Input::Source(path) if is_assembly(path) => Err(Error::file("run", path, "assembly runs only on DLX")),
            Input::Source(path) => {
                let options = &Options { strict, suppress_warnings: true, ..self.options.frontend.clone() };
                read(Unit { options, ..self.source(path)? })
            }
            Input::Object(object) => {
                let options = &Options { strict, ..self.object_options(object)? };
                read(Unit { path: object.name.as_ref(), options, files: object })
            }
        };
        let (mut inputs, mut members) = self.inputs()?;
        let library = &Options { macros: vec![MacroOption::Define(LIBRARY_MACRO.into())], ..self.library_options() };
        let (mut linker, mut missing, mut added) = (Linker::new(calls), BTreeSet::new(), BTreeSet::new());
        loop {
            let is_library = inputs.is_empty();
            let units: Vec<_> = if is_library {
                let sources = std::mem::take(&mut missing)
                    .into_iter()
                    .filter(|name: &String| !is_native(name))
                    .filter_map(|name| tandem_libc::source_defining(&name));
                let paths: Vec<_> = sources.filter(|source| added.insert(source.name)).map(library_source).collect();
                paths.par_iter().map(|path| read(Unit { path, options: library, files: &self.files })).collect()
            } else {
                inputs.par_iter().map(read_input).collect()
            };
            if units.is_empty() {
                return Ok(linker);
            }
            Warned::gather(units)?.value.into_iter().for_each(|(unit, sources)| linker.add(unit, sources, is_library));
            missing.extend(linker.newly_used());
            missing.retain(|name| !linker.defines(name));
            let is_wanted = |member: &mut crate::objects::Object| {
                member.exports.iter().filter(|&name| missing.remove(name)).count() > 0
            };
            inputs = members.extract_if(.., is_wanted).map(Input::Object).collect();
        }
    }
}
