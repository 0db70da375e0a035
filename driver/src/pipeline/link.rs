//! Links the inputs for the engines that share the address map, and words the errors of linking for all engines.

use std::sync::Arc;
use std::time::Duration;

use rayon::prelude::*;
use tandem_dlx::assemble::{self, Source};
use tandem_frontend::limits::INITIAL_DATA;
use tandem_frontend::{DataModel, Severity};
use tandem_midend::link::{ENTRY, Link, LinkError, LinkFailure, Linker, Resolver};
use tandem_midend::{cminor, csharpminor};

use super::{Input, Pipeline, Warned, Warnings};
use crate::Error;
use crate::files::decode;
use crate::objects::Object;
use crate::threads::on_all_cores;

/// Where a program without the C library starts.
const FREESTANDING_ENTRY: &str = "__tandem_start_freestanding";

/// A whole program, and how it came about.
pub struct Linked {
    pub program: Arc<cminor::Program>,
    /// The objects that went into it, in order.
    pub objects: Vec<Object>,
    pub timings: [(&'static str, Duration); 3],
}

impl Pipeline {
    /// The linked program, with the warnings of its inputs.
    pub fn linked(&self) -> Result<&Warned<Linked>, Error> {
        self.linked.get_or_init(|| on_all_cores(|| self.link())).as_ref().map_err(Error::clone)
    }

    /// The linked program, if something has needed it.
    pub fn linked_so_far(&self) -> Option<&Linked> {
        Some(&self.linked.get()?.as_ref().ok()?.value)
    }

    /// The linked program's code and data.
    pub fn cminor(&self) -> Result<&Arc<cminor::Program>, Error> {
        Ok(&self.linked()?.value.program)
    }

    /// The same, if an engine other than DLX can run it.
    pub fn portable_cminor(&self) -> Result<&Arc<cminor::Program>, Error> {
        let program = self.cminor()?;
        let Some(function) = program.functions.values().find(|function| function.assembly.is_some()) else {
            return Ok(program);
        };
        let what = match (&function.assembly, program.sources.place(function.loc)) {
            (Some(cminor::Assembly::Statement(_)), Some(place)) => format!("the `asm` statement at {place}"),
            _ => format!("`{}`", function.name),
        };
        Err(Error::new(format_args!("{what} is DLX assembly, which runs only with `--engine dlx`")))
    }

    /// Whether an input is DLX assembly.
    pub(super) fn is_assembly(&self, input: &Input<'_>) -> bool {
        match input {
            Input::Source(path) => self.options.language(path).is_assembly(),
            Input::Object(object) => object.is_assembly,
        }
    }

    /// An input as the linker takes it.
    pub(crate) fn translate(&self, input: &Input<'_>) -> Result<Warned<csharpminor::Unit>, Error> {
        let unit = if self.is_assembly(input) {
            Warned { value: self.assemble(input)?, warnings: Warnings::default() }
        } else {
            self.typed_input(input, |_| {})?.map(|(typed, sources)| {
                tandem_midend::resolve_operators(&tandem_frontend::make_expressions_pure(&typed), Arc::new(sources))
            })
        };
        Ok(unit.map(|unit| csharpminor::Unit { home: input.home(), ..unit }))
    }

    fn assemble(&self, input: &Input<'_>) -> Result<csharpminor::Unit, Error> {
        let source = match input {
            Input::Source(path) => self.assembly(path)?,
            Input::Object(object) => {
                self.object_options(object)?;
                Source::parse(self.options.core, &object.name, &decode(&object.unpack()?)).map_err(Error::new)?
            }
        };
        let mut unit = assemble::unit(&source).map_err(Error::new)?;
        self.naming(input).apply_to_assembly(&mut unit);
        Ok(unit)
    }

    pub(crate) fn translate_inputs(&self, inputs: &[Input<'_>]) -> Result<Warned<Vec<csharpminor::Unit>>, Error> {
        Warned::gather(inputs.par_iter().with_max_len(1).map(|input| self.translate(input)).collect())
    }

    /// The errors that a program would get if it used all of the wanted names, whether or not it has a `main`.
    pub(crate) fn require_wanted_names(&self) -> Result<(), Error> {
        let (inputs, members) = self.inputs()?;
        let mut linker = self.linker_for(self.translate_inputs(&inputs)?.value)?;
        self.complete(&mut linker, &members)?;
        let Err(mut failure) = linker.finish(self.options.memory, self.options.core.machine.byte_order()) else {
            return Ok(());
        };
        failure.errors.retain(|error| !matches!(error, LinkError::Undefined { name, .. } if name == "main"));
        if failure.errors.is_empty() { Ok(()) } else { Err(self.link_error(&failure, &[])) }
    }

    /// Fails if two of the units define one name.
    pub(crate) fn refuse_duplicates(&self, units: Vec<csharpminor::Unit>) -> Result<(), Error> {
        let mut resolver = Resolver::new(ENTRY, [], |_| false);
        units.into_iter().for_each(|unit| _ = resolver.add(unit, false));
        let (sources, mut errors) = resolver.conclude();
        errors.retain(|error| matches!(error, LinkError::Duplicate { .. }));
        if errors.is_empty() { Ok(()) } else { Err(self.link_error(&LinkFailure { errors, sources }, &[])) }
    }

    /// A linker that holds the program's own units.
    pub(super) fn linker_for(&self, units: Vec<csharpminor::Unit>) -> Result<Linker, Error> {
        let entry = if self.options.freestanding { FREESTANDING_ENTRY } else { ENTRY };
        let model = self.options.frontend.target.data_model;
        if model == DataModel::Llp64 {
            return Err(Error::new("`--data-model llp64` needs `--engine strict` or `clight`"));
        }
        let mut linker = Linker::new(entry, self.declare_externals(&units)?.externals(), model);
        tandem_dlx::routines(self.options.core).for_each(|routine| linker.resolver().keep(routine));
        self.options.link.wanted.iter().for_each(|name| linker.resolver().want(name));
        units.into_iter().for_each(|unit| linker.add(unit, false));
        Ok(linker)
    }

    /// Adds what the program needs of its archives and of the library. Gives the members that it needs.
    pub(super) fn complete(&self, linker: &mut Linker, members: &[Object]) -> Result<Vec<Object>, Error> {
        let translate_member = |member: &Object| self.translate(&member.clone().into());
        self.supply(linker, members, &self.library_options(), translate_member, |unit| self.csharpminor(unit))
    }

    /// Gives everything its address. An error comes after the `warnings` so far.
    pub(super) fn lay_out(&self, linker: Linker, warnings: &[String]) -> Result<cminor::Program, Error> {
        let program = linker.finish(self.options.memory, self.options.core.machine.byte_order());
        program.map_err(|failure| self.link_error(&failure, warnings))
    }

    /// The messages for a failure of either linker, after the `warnings` so far.
    pub(super) fn link_error(&self, failure: &LinkFailure, warnings: &[String]) -> Error {
        let errors = failure.errors.iter().flat_map(|error| explain(error, failure, self.options.colour));
        Error(warnings.iter().cloned().chain(errors).collect::<Vec<_>>().join("\n\n"))
    }
}

fn explain(error: &LinkError, failure: &LinkFailure, colour: bool) -> Vec<String> {
    let at = |severity, loc, message: String, help: Option<&str>| {
        failure.sources.render(severity, loc, &message, help.map(str::to_owned), colour)
    };
    match error {
        LinkError::Undefined { name, .. } if name == "main" => {
            vec![at(Severity::Error, Default::default(), "the program has no function `main`".into(), None)]
        }
        LinkError::Undefined { name, used } => {
            let help = "define it, or add the file that does to the inputs";
            vec![at(Severity::Error, used.unwrap_or_default(), format!("undefined symbol `{name}`"), Some(help))]
        }
        LinkError::Duplicate { name, first, second } => vec![
            at(
                Severity::Error,
                *second,
                format!("`{name}` is defined twice"),
                Some("make one of the two `static`, or remove it"),
            ),
            at(Severity::Note, *first, "the first definition".into(), None),
        ],
        LinkError::TooMuchData => {
            let message = format!("the program passes the limit of {INITIAL_DATA} bytes of initial data");
            vec![at(Severity::Error, Default::default(), message, None)]
        }
        LinkError::TooLarge { what, loc } => {
            vec![at(Severity::Error, loc.unwrap_or_default(), format!("guest memory has no room for {what}"), None)]
        }
    }
}
