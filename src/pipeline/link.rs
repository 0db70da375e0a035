//! Compiles the inputs, and whatever they need of their archives and of the C library, and links them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rayon::prelude::*;
use tandem_frontend::limits::INITIAL_DATA;
use tandem_frontend::{Options, Severity};
use tandem_midend::csharpminor::{self, Definition, Linkage};
use tandem_midend::value::External;
use tandem_midend::{LinkError, LinkFailure, Linker, cminor};
use tandem_runtime::CallTable;

use super::{Pipeline, Unit, Warned, is_assembly};
use crate::Error;
use crate::files::{library_headers, library_source};
use crate::objects::{self, Contents, Object};

/// Where the C library starts a program.
const ENTRY: &str = "__tandem_start";
const FREESTANDING_ENTRY: &str = "__tandem_start_freestanding";

/// Whether a freestanding program may take this from the library: only what the compiler itself calls.
fn is_support(name: &str) -> bool {
    name.starts_with("__") || ["memcpy", "memmove", "memset", "memcmp"].contains(&name)
}

pub struct Linked {
    pub program: Arc<cminor::Program>,
    /// The objects that went into it, in order.
    pub objects: Vec<Object>,
    pub timings: [(&'static str, Duration); 3],
}

pub enum Input<'a> {
    Source(&'a Path),
    Object(Object),
}

impl Pipeline {
    /// What is linked in any case, and the members of archives.
    pub(super) fn inputs(&self) -> Result<(Vec<Input<'_>>, Vec<Object>), Error> {
        let (mut inputs, mut members) = (Vec::new(), Vec::new());
        for path in &self.settings.inputs {
            let bytes = self.files.open(path).map_err(|error| Error::file("read", path, error))?;
            match objects::read(&bytes).map_err(|problem| Error::file("link", path, problem))? {
                Contents::Source => inputs.push(Input::Source(path)),
                Contents::Objects(objects) => inputs.extend(objects.into_iter().map(Input::Object)),
                Contents::Archive(objects) => members.extend(objects),
            }
        }
        Ok((inputs, members))
    }

    pub(super) fn library_options(&self) -> Options {
        let target = tandem_frontend::Target { unsigned_char: false, ..self.settings.frontend.target };
        Options { target, system_dirs: vec![library_headers()], ..Options::default() }
    }

    pub(super) fn link(&self) -> Result<Warned<Linked>, Error> {
        let (settings, started, (inputs, members)) = (&self.settings, Instant::now(), self.inputs()?);
        let units = inputs.par_iter().with_max_len(1).map(|input| match input {
            Input::Source(path) if is_assembly(path) => {
                let unit = tandem_dlx::assemble::unit(&self.assembly(path)?).map_err(Error::new)?;
                Ok(Warned { value: unit, warnings: Vec::new() })
            }
            Input::Source(path) => self.csharpminor(self.source(path)?),
            Input::Object(object) => self.compile_object(object),
        });
        let Warned { value: units, mut warnings } = Warned::gather(units.collect())?;
        let mut objects: Vec<Object> = inputs
            .into_iter()
            .filter_map(|input| if let Input::Object(object) = input { Some(object) } else { None })
            .collect();
        let compiled = Instant::now();

        let entry = if settings.freestanding { FREESTANDING_ENTRY } else { ENTRY };
        let mut linker = Linker::new(entry, self.declare_externals(&units)?.externals());
        tandem_dlx::routines(settings.core).for_each(|routine| linker.keep(routine));
        units.into_iter().for_each(|unit| linker.add(unit, false));
        objects.extend(self.supply(&mut linker, &members)?);
        let supplied = Instant::now();

        let mut program = linker.finish(settings.memory, settings.core.machine.byte_order()).map_err(|failure| {
            warnings.extend(failure.errors.iter().flat_map(|error| explain(error, &failure, settings.colour)));
            Error(warnings.join("\n\n"))
        })?;
        if settings.trace_volatile {
            tandem_midend::watch_volatiles(&mut program, CallTable::volatile_reports());
        }
        if settings.check_passes {
            cminor::verify(&program).map_err(Error::new)?;
        }
        let timings = [
            ("inputs to C#minor", compiled - started),
            ("libraries", supplied - compiled),
            ("link to Cminor", supplied.elapsed()),
        ];
        Ok(Warned { value: Linked { program: Arc::new(program), objects, timings }, warnings })
    }

    /// Numbers the user's external functions in the order of their names.
    fn declare_externals(&self, units: &[csharpminor::Unit]) -> Result<CallTable, Error> {
        let names: BTreeSet<&String> = self.settings.externals.iter().collect();
        let declare = |(number, name): (u32, &String)| {
            let symbols = units.iter().flat_map(|unit| unit.symbols.values()).filter(|symbol| symbol.name == *name);
            let signatures: Vec<_> =
                symbols.filter(|symbol| symbol.linkage != Linkage::Internal).map(|symbol| &symbol.definition).collect();
            let problem = match signatures[..] {
                [] => "the program calls no function of that name",
                _ if signatures.iter().any(|definition| !matches!(definition, Definition::Elsewhere(_))) => {
                    "the program defines it"
                }
                [Definition::Elsewhere(Some(signature)), ..] => {
                    return Ok(External { name: name.clone(), number, signature: signature.clone() });
                }
                _ => "it must be a function with a fixed number of scalar arguments, and a scalar result or none",
            };
            Err(Error::new(format_args!("cannot make `{name}` an external function: {problem}")))
        };
        let externals: Vec<External> =
            (CallTable::FIRST_USER_NUMBER..).zip(names).map(declare).collect::<Result<_, _>>()?;
        CallTable::with(&externals).map_err(Error::new)
    }

    /// Adds archive members and library files for as long as they define something that is missing. Gives the members.
    fn supply(&self, linker: &mut Linker, members: &[Object]) -> Result<Vec<Object>, Error> {
        let options = self.library_options();
        let exports = members
            .iter()
            .enumerate()
            .rev()
            .flat_map(|(index, member)| member.exports.iter().map(move |name| (name, index)));
        let definers: BTreeMap<&String, usize> = exports.collect();
        let (mut taken, mut added) = (BTreeSet::new(), BTreeSet::new());
        loop {
            let missing = linker.missing();
            let wanted: Vec<usize> = missing
                .iter()
                .filter_map(|name| definers.get(name).copied())
                .filter(|&index| taken.insert(index))
                .collect();
            let library = wanted.is_empty();
            let units: Vec<_> = if library {
                let sources = missing
                    .iter()
                    .filter(|name| !self.settings.freestanding || is_support(name))
                    .filter_map(|name| tandem_libc::source_defining(name));
                let paths: Vec<_> = sources.filter(|source| added.insert(source.name)).map(library_source).collect();
                paths
                    .par_iter()
                    .map(|path| self.csharpminor(Unit { path, options: &options, files: &self.files }))
                    .collect()
            } else {
                wanted.par_iter().map(|&index| self.compile_object(&members[index])).collect()
            };
            if units.is_empty() {
                return Ok(taken.into_iter().map(|index| members[index].clone()).collect());
            }
            Warned::gather(units)?.value.into_iter().for_each(|unit| linker.add(unit, library));
        }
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
