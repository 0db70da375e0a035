//! From C files to a linked Cminor program.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use tandem_frontend::{self as frontend, Options, Report, Severity, SourceMap, clight};
use tandem_midend::address_map::ByteOrder;
use tandem_midend::{self as midend, LinkError, LinkFailure, Linker, cminor, csharpminor};
use tandem_runtime::CallTable;

use crate::files::{Snapshot, library_headers, library_source};
use crate::threads::on_all_cores;
use crate::{Compiler, Error};

/// Where the C library starts a program.
const ENTRY: &str = "__tandem_start";

pub struct Pipeline {
    pub settings: Compiler,
    pub files: Snapshot,
    linked: OnceLock<Result<Warned<Arc<cminor::Program>>, Error>>,
}

/// A result, with the warnings met on the way to it.
pub struct Warned<T> {
    pub value: T,
    pub warnings: Vec<String>,
}

impl<T> Warned<T> {
    pub fn map<U>(self, map: impl FnOnce(T) -> U) -> Warned<U> {
        Warned { value: map(self.value), warnings: self.warnings }
    }
}

impl Pipeline {
    pub fn new(mut settings: Compiler) -> Self {
        let big = settings.machine.byte_order() == ByteOrder::Big;
        settings.frontend.target.byte_order = if big { frontend::ByteOrder::Big } else { frontend::ByteOrder::Little };
        settings.frontend.system_dirs.push(library_headers());
        let files = Snapshot::default();
        settings.texts.iter().for_each(|(name, text)| files.insert(name.clone(), text.clone()));
        Self { settings, files, linked: OnceLock::new() }
    }

    fn reported<T>(
        &self,
        Report { value, diagnostics, sources, .. }: Report<T>,
    ) -> Result<Warned<(T, SourceMap)>, Error> {
        let warnings: Vec<String> =
            diagnostics.iter().map(|message| message.render(&sources, self.settings.colour)).collect();
        match value {
            Some(value) => Ok(Warned { value: (value, sources), warnings }),
            None => Err(Error(warnings.join("\n\n"))),
        }
    }

    pub fn preprocessed(&self, path: &Path) -> Result<Warned<Vec<u8>>, Error> {
        Ok(self.reported(frontend::preprocess(path, &self.settings.frontend, &self.files))?.map(|(text, _)| text))
    }

    pub fn clight(&self, path: &Path, options: &Options) -> Result<Warned<(clight::Unit, SourceMap)>, Error> {
        let typed = self.reported(frontend::check(path, options, &self.files))?;
        Ok(typed.map(|(typed, sources)| (frontend::make_expressions_pure(&typed), sources)))
    }

    pub fn csharpminor(&self, path: &Path, options: &Options) -> Result<Warned<csharpminor::Unit>, Error> {
        Ok(self.clight(path, options)?.map(|(clight, sources)| midend::resolve_operators(&clight, Arc::new(sources))))
    }

    /// Takes every input through `stage`, in parallel. The error has the messages of all of them.
    pub fn each_input<T: Send>(
        &self,
        stage: impl Fn(&Path) -> Result<Warned<T>, Error> + Sync,
    ) -> Result<Warned<Vec<T>>, Error> {
        let one = |path: &PathBuf| {
            self.files.open(path).map_err(|error| Error::file("read", path, error)).and_then(|_| stage(path))
        };
        let results: Vec<_> = on_all_cores(|| Ok(self.settings.inputs.par_iter().map(one).collect()))?;
        let (count, mut all) = (results.len(), Warned { value: Vec::new(), warnings: Vec::new() });
        for result in results {
            match result {
                Ok(Warned { value, mut warnings }) => {
                    all.value.push(value);
                    all.warnings.append(&mut warnings);
                }
                Err(Error(messages)) => all.warnings.push(messages),
            }
        }
        if all.value.len() == count { Ok(all) } else { Err(Error(all.warnings.join("\n\n"))) }
    }

    pub fn cminor(&self) -> Result<&Warned<Arc<cminor::Program>>, Error> {
        self.linked.get_or_init(|| on_all_cores(|| self.link())).as_ref().map_err(Error::clone)
    }

    fn link(&self) -> Result<Warned<Arc<cminor::Program>>, Error> {
        let settings = &self.settings;
        let Warned { value: units, mut warnings } =
            self.each_input(|path| self.csharpminor(path, &settings.frontend))?;
        let mut linker = Linker::new(ENTRY, CallTable::default().externals());
        tandem_dlx::ROUTINES.iter().for_each(|routine| linker.keep(routine));
        units.into_iter().for_each(|unit| linker.add(unit, false));
        self.add_library(&mut linker)?;
        let program = linker.finish(settings.memory, settings.machine.byte_order()).map_err(|failure| {
            warnings.extend(failure.errors.iter().flat_map(|error| explain(error, &failure, settings.colour)));
            Error(warnings.join("\n\n"))
        })?;
        if settings.check_passes {
            cminor::check(&program).map_err(Error::new)?;
        }
        Ok(Warned { value: Arc::new(program), warnings })
    }

    /// Compiles the library's files as the program turns out to need them.
    fn add_library(&self, linker: &mut Linker) -> Result<(), Error> {
        let options = Options {
            target: self.settings.frontend.target,
            system_dirs: vec![library_headers()],
            ..Options::default()
        };
        let mut added = BTreeSet::new();
        loop {
            let sources = linker.missing().into_iter().filter_map(|name| tandem_libc::source_defining(&name));
            let paths: Vec<PathBuf> = sources.filter(|source| added.insert(source.name)).map(library_source).collect();
            if paths.is_empty() {
                return Ok(());
            }
            let units: Result<Vec<_>, Error> = paths.par_iter().map(|path| self.csharpminor(path, &options)).collect();
            units?.into_iter().for_each(|unit| linker.add(unit.value, true));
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
        LinkError::TooLarge { what, loc } => {
            vec![at(Severity::Error, loc.unwrap_or_default(), format!("guest memory has no room for {what}"), None)]
        }
    }
}
