//! From the input files to a linked Cminor program.

mod blocks;
mod link;

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use tandem_dlx::assemble::Source;
use tandem_frontend::{self as frontend, Files, MacroOption, Options, Report, SourceMap, clight};
use tandem_midend::address_map::ByteOrder;
use tandem_midend::sources::LIBRARY_FOLDER;
use tandem_midend::{self as midend, csharpminor};

pub use self::link::Linked;
use crate::files::{Snapshot, library_headers};
use crate::objects::Object;
use crate::threads::on_all_cores;
use crate::{Compiler, Error};

pub struct Pipeline {
    pub settings: Compiler,
    pub files: Snapshot,
    /// Whether `__TIME__` or its like was used, so that the same files may give another program.
    used_clock: AtomicBool,
    linked: OnceLock<Result<Warned<Linked>, Error>>,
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

    /// All the values, or an error with the messages of all.
    fn gather(results: Vec<Result<Self, Error>>) -> Result<Warned<Vec<T>>, Error> {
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
}

/// What the front end is to read.
pub struct Unit<'a> {
    path: &'a Path,
    options: &'a Options,
    files: &'a dyn Files,
}

pub fn is_assembly(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending == "s")
}

impl Files for Object {
    fn read(&self, path: &Path) -> Option<Arc<[u8]>> {
        (path == Path::new(&self.name)).then(|| self.text.clone())
    }
}

impl Pipeline {
    pub fn new(mut settings: Compiler) -> Self {
        if settings.core.machine.byte_order() == ByteOrder::Big {
            settings.frontend.target.byte_order = frontend::ByteOrder::Big;
        }
        settings.frontend.system_dirs.push(library_headers());
        if settings.freestanding {
            let hosted =
                [MacroOption::Undefine("__STDC_HOSTED__".into()), MacroOption::Define("__STDC_HOSTED__=0".into())];
            settings.frontend.macros.splice(..0, hosted);
        }
        let files = Snapshot::default();
        settings.texts.iter().for_each(|(name, text)| files.insert(name.clone(), text.clone()));
        Self { settings, files, used_clock: AtomicBool::new(false), linked: OnceLock::new() }
    }

    /// Whether the target is the DLX machine's. Only the interpreters over block memory have others.
    pub fn is_for_machine(&self) -> bool {
        let (target, big) = (self.settings.frontend.target, self.settings.core.machine.byte_order() == ByteOrder::Big);
        target.data_model == frontend::DataModel::Ilp32 && (target.byte_order == frontend::ByteOrder::Big) == big
    }

    pub fn used_clock(&self) -> bool {
        self.used_clock.load(Ordering::Relaxed)
    }

    fn reported<T>(&self, report: Report<T>) -> Result<Warned<(T, SourceMap)>, Error> {
        let Report { value, diagnostics, sources, used_clock } = report;
        self.used_clock.fetch_or(used_clock, Ordering::Relaxed);
        let warnings: Vec<_> =
            diagnostics.iter().map(|message| message.render(&sources, self.settings.colour)).collect();
        match value {
            Some(value) => Ok(Warned { value: (value, sources), warnings }),
            None => Err(Error(warnings.join("\n\n"))),
        }
    }

    pub fn preprocessed(&self, unit: Unit<'_>) -> Result<Warned<Vec<u8>>, Error> {
        Ok(self.reported(frontend::preprocess(unit.path, unit.options, unit.files))?.map(|(text, _)| text))
    }

    pub fn clight(&self, unit: Unit<'_>) -> Result<Warned<(clight::Unit, SourceMap)>, Error> {
        let mut report = frontend::parse(unit.path, unit.options, unit.files);
        if let Some(typed) =
            report.value.as_ref().filter(|_| self.settings.only_c0 && !unit.path.starts_with(LIBRARY_FOLDER))
        {
            let outside = frontend::outside_c0(typed, &report.sources);
            report.value.take_if(|_| !outside.is_empty());
            report.diagnostics.extend(outside);
        }
        let typed = self.reported(report)?;
        Ok(typed.map(|(typed, sources)| (frontend::make_expressions_pure(&typed), sources)))
    }

    /// Clight as C that prints as itself. Reading the text can simplify it, so it is printed until it stays the same.
    pub fn clight_text(&self, unit: Unit<'_>) -> Result<Warned<String>, Error> {
        const ROUNDS: usize = 4;
        let options = &Options { target: unit.options.target, suppress_warnings: true, ..Options::default() };
        let (path, clight) = (Path::new("<clight>"), self.clight(unit)?.map(|(unit, _)| unit));
        // An `asm` statement is printed as a comment, which reading would drop.
        let is_assembly = |global: &clight::Global| {
            clight.value.types.is_function(global.ty) && matches!(global.definition, clight::Definition::Object(_))
        };
        let rounds = if clight.value.globals.values().any(is_assembly) { 0 } else { ROUNDS };
        let mut text = clight.map(|unit| unit.to_string());
        for _ in 0..rounds {
            let files = &Snapshot::default();
            files.insert(path.into(), text.value.as_bytes().into());
            let again =
                frontend::parse(path, options, files).value.map(|typed| frontend::make_expressions_pure(&typed));
            match again.map(|unit| unit.to_string()) {
                Some(again) if again != text.value => text.value = again,
                _ => break,
            }
        }
        Ok(text)
    }

    pub fn csharpminor(&self, unit: Unit<'_>) -> Result<Warned<csharpminor::Unit>, Error> {
        Ok(self.clight(unit)?.map(|(clight, sources)| midend::resolve_operators(&clight, Arc::new(sources))))
    }

    pub fn assembly(&self, path: &Path) -> Result<Source, Error> {
        let bytes = self.files.open(path).map_err(|error| Error::file("read", path, error))?;
        Source::parse(self.settings.core, &path.to_string_lossy(), &String::from_utf8_lossy(&bytes)).map_err(Error::new)
    }

    /// A C file among the inputs.
    pub fn source<'a>(&'a self, path: &'a Path) -> Result<Unit<'a>, Error> {
        self.files.open(path).map_err(|error| Error::file("read", path, error))?;
        Ok(Unit { path, options: &self.settings.frontend, files: &self.files })
    }

    /// Takes every input, as C, through `stage`, in parallel.
    pub fn each_input<T: Send>(
        &self,
        stage: impl Fn(Unit<'_>) -> Result<Warned<T>, Error> + Sync,
    ) -> Result<Warned<Vec<T>>, Error> {
        on_all_cores(|| {
            Warned::gather(self.settings.inputs.par_iter().map(|path: &PathBuf| stage(self.source(path)?)).collect())
        })
    }

    /// Checks a C file, and gives it as an object.
    pub fn object(&self, path: &Path) -> Result<Warned<Object>, Error> {
        let checked = self.csharpminor(self.source(path)?)?;
        let (text, options) = (self.preprocessed(self.source(path)?)?.value.into(), &self.settings.frontend);
        Ok(checked.map(|unit| Object {
            name: path.to_string_lossy().into_owned(),
            standard: format!(
                "{}{}",
                if options.standard.gnu { "gnu" } else { "c" },
                &format!("{:?}", options.standard.edition)[1..]
            ),
            big_endian: options.target.byte_order == frontend::ByteOrder::Big,
            unsigned_char: options.target.unsigned_char,
            exports: unit.exports().map(str::to_owned).collect(),
            text,
        }))
    }

    fn compile_object(&self, object: &Object) -> Result<Warned<csharpminor::Unit>, Error> {
        self.csharpminor(Unit { path: object.name.as_ref(), options: &self.object_options(object)?, files: object })
    }

    /// Its warnings were shown when it was made.
    fn object_options(&self, object: &Object) -> Result<Options, Error> {
        let (path, target) = (Path::new(&object.name), self.settings.frontend.target);
        if target.data_model != frontend::DataModel::Ilp32 {
            return Err(Error::file("link", path, "it was compiled for ILP32; give its source"));
        }
        if object.big_endian != (target.byte_order == frontend::ByteOrder::Big) {
            return Err(Error::file(
                "link",
                path,
                "it was compiled for the other byte order; give the same `--machine` each time",
            ));
        }
        Ok(Options {
            target: frontend::Target { unsigned_char: object.unsigned_char, ..target },
            standard: object.standard.parse().map_err(|problem| Error::file("link", path, problem))?,
            suppress_warnings: true,
            preprocessed: true,
            ..Options::default()
        })
    }

    pub fn linked(&self) -> Result<&Warned<Linked>, Error> {
        self.linked.get_or_init(|| on_all_cores(|| self.link())).as_ref().map_err(Error::clone)
    }

    /// The linked program, if something has needed it.
    pub fn linked_so_far(&self) -> Option<&Linked> {
        Some(&self.linked.get()?.as_ref().ok()?.value)
    }
}
