//! What the front end is given for each kind of input, and what becomes of its messages.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use rayon::prelude::*;
use tandem_dlx::assemble::Source;
use tandem_frontend::{
    self as frontend, DataModel, Files, LayoutFlags, MacroOption, Options, Report, SourceMap, typed,
};
use tandem_midend::address_map::ByteOrder;
use tandem_midend::sources::LIBRARY_FOLDER;

use super::{Pipeline, Warned, Warnings, misfits};
use crate::files::{Snapshot, decode, has_ending, library_headers};
use crate::objects::{self, Contents, Object};
use crate::threads::on_all_cores;
use crate::{CompileOptions, Error};

/// What the front end is to read.
#[derive(Clone, Copy)]
pub struct Unit<'a> {
    pub(super) path: &'a Path,
    pub(crate) options: &'a Options,
    pub(super) files: &'a dyn Files,
}

/// Whether an input is DLX assembly, by its name.
pub fn is_assembly(path: &Path) -> bool {
    has_ending(path, &["s"])
}

impl Object {
    /// Fails unless the object can be part of a program in this data model.
    pub fn require_model(&self, model: DataModel) -> Result<(), Error> {
        let own = self.data_model;
        if own == model {
            return Ok(());
        }
        let problem = format!("it was compiled for the data model {own}, and is linked for {model}");
        let help = format!("compile and link every file with `{}`, or every file with `{}`", own.flag(), model.flag());
        Err(Error::file("link", Path::new(&self.name), problem).with_help(help))
    }
}

impl Files for Object {
    fn read(&self, path: &Path) -> Option<Arc<[u8]>> {
        (path == Path::new(&self.name)).then(|| self.text.clone())
    }
}

impl Pipeline {
    /// Compiles nothing yet.
    pub fn new(mut options: CompileOptions) -> Self {
        if options.core.machine.byte_order() == ByteOrder::Big {
            options.frontend.target.byte_order = frontend::ByteOrder::Big;
        }
        options.frontend.system_dirs.push(library_headers());
        options.frontend.library_dir = Some(library_headers());
        if options.freestanding {
            options.frontend.warnings.obey("-ffreestanding");
            let undefine = MacroOption::Undefine("__STDC_HOSTED__".into());
            let define = MacroOption::Define("__STDC_HOSTED__=0".into());
            options.frontend.macros.splice(..0, [undefine, define]);
        }
        let files = Snapshot::new(options.library());
        for (name, text) in &options.texts {
            files.insert(name.clone(), text.clone());
        }
        let mut pipeline = Self::with_files(options, files);
        if !pipeline.options.has_chosen_model
            && let Some(model) = pipeline.model_of_objects()
        {
            pipeline.options.choose_model(model);
        }
        pipeline.options.frontend.notes_long_arithmetic = !pipeline.options.has_chosen_model;
        pipeline
    }

    /// The same compilation, of the files as this one has seen them, for the replay of a trace of version 1.
    pub fn for_version_1(&self) -> Self {
        let mut options = self.options.clone();
        options.keep_to_version_1();
        let files = Snapshot::new(options.library());
        for (path, contents) in self.files.consulted() {
            contents.into_iter().for_each(|contents| files.insert(path.clone(), contents));
        }
        Self::with_files(options, files)
    }

    fn with_files(options: CompileOptions, files: Snapshot) -> Self {
        Self {
            options,
            files,
            used_clock: AtomicBool::new(false),
            integer_results: Mutex::default(),
            linked: OnceLock::new(),
        }
    }

    /// The data model of the first object, if no input is C source.
    fn model_of_objects(&self) -> Option<DataModel> {
        let mut first = None;
        for path in self.options.inputs.iter().filter(|path| !is_assembly(path)) {
            let bytes = self.files.peek(path).ok()?;
            let (Contents::Objects(objects) | Contents::Archive(objects)) = objects::read(&bytes).ok()? else {
                return None;
            };
            first = first.or(objects.first().map(|object| object.data_model));
        }
        first
    }

    /// Whether the target is the DLX machine's. Only the interpreters over block memory have others.
    pub fn is_for_machine(&self) -> bool {
        let target = self.options.frontend.target;
        let is_target_big = target.byte_order == frontend::ByteOrder::Big;
        let is_machine_big = self.options.core.machine.byte_order() == ByteOrder::Big;
        target.data_model != DataModel::Llp64 && is_target_big == is_machine_big
    }

    /// Whether the result so far depends on when it was compiled.
    pub fn used_clock(&self) -> bool {
        self.used_clock.load(Ordering::Relaxed)
    }

    fn open(&self, path: &Path) -> Result<Arc<[u8]>, Error> {
        self.files.open(path).map_err(|problem| match problem.is_folder() {
            true => misfits::folder(path),
            false => Error::file("read", path, problem),
        })
    }

    /// Whether an input is source text, objects or an archive.
    pub fn contents(&self, path: &Path) -> Result<Contents, Error> {
        objects::read(&self.open(path)?).map_err(|problem| Error::file("link", path, problem))
    }

    /// A C file among the inputs.
    pub fn source<'a>(&'a self, path: &'a Path) -> Result<Unit<'a>, Error> {
        self.open(path)?;
        Ok(Unit { path, options: &self.options.frontend, files: &self.files })
    }

    /// An assembly file among the inputs.
    pub fn assembly(&self, path: &Path) -> Result<Source, Error> {
        let text = decode(&self.open(path)?);
        Source::parse(self.options.core, &path.to_string_lossy(), &text).map_err(Error::new)
    }

    /// Takes every input, as C, through `stage`, in parallel.
    pub fn each_input<T: Send>(
        &self,
        stage: impl Fn(Unit<'_>) -> Result<Warned<T>, Error> + Sync,
    ) -> Result<Warned<Vec<T>>, Error> {
        on_all_cores(|| Warned::gather(self.options.inputs.par_iter().map(|path| stage(self.source(path)?)).collect()))
    }

    /// The options for a file of the C library, which the user's do not reach.
    pub(super) fn library_options(&self) -> Options {
        let target = frontend::Target { unsigned_char: false, ..self.options.frontend.target };
        Options { target, system_dirs: vec![library_headers()], ..Options::default() }
    }

    /// The options that an object was made with. Its warnings were shown then.
    pub(super) fn object_options(&self, object: &Object) -> Result<Options, Error> {
        let target = self.options.frontend.target;
        let cannot_link = |problem: &str| Error::file("link", Path::new(&object.name), problem);
        object.require_model(target.data_model)?;
        if object.big_endian != (target.byte_order == frontend::ByteOrder::Big) {
            return Err(cannot_link("it was compiled for the other byte order; give the same `--machine` each time"));
        }
        if object.layout.member_limit.is_some_and(|limit| !LayoutFlags::MEMBER_LIMITS.contains(&limit)) {
            return Err(cannot_link("the object file is damaged"));
        }
        Ok(Options {
            target: frontend::Target { unsigned_char: object.unsigned_char, ..target },
            layout: object.layout,
            library_dir: Some(library_headers()),
            standard: object.standard.parse().map_err(|problem: String| cannot_link(&problem))?,
            suppress_warnings: true,
            preprocessed: true,
            lenient: true,
            has_plain_jumps: self.options.is_for_version_1,
            ..Options::default()
        })
    }

    /// Turns what is outside the subset that `--subset` names into errors.
    pub(super) fn keep_to_subset(&self, unit: Unit<'_>, report: &mut Report<typed::Unit>) {
        if !self.options.only_c0 || unit.path.starts_with(LIBRARY_FOLDER) {
            return;
        }
        let Some(typed) = &report.value else { return };
        let outside = frontend::outside_c0(typed, &report.sources);
        if !outside.is_empty() {
            report.value = None;
        }
        report.diagnostics.extend(outside);
    }

    /// Renders the front end's messages. A file that was never C gets one that says what it is.
    pub(super) fn reported<T>(&self, unit: Unit<'_>, report: Report<T>) -> Result<Warned<(T, SourceMap)>, Error> {
        let Report { value, diagnostics, long_note, sources, used_clock } = report;
        self.used_clock.fetch_or(used_clock, Ordering::Relaxed);
        let render = |message: &frontend::Diagnostic| message.render(&sources, self.options.colour);
        if let Some(value) = value {
            let warnings = Warnings::of_unit(&diagnostics, long_note, &sources, self.options.colour);
            return Ok(Warned { value: (value, sources), warnings });
        }
        let first_error = diagnostics.iter().find(|message| message.severity == frontend::Severity::Error);
        let bytes = unit.files.read(unit.path).unwrap_or_default();
        if let Some(misfit) = misfits::explain(unit.path, &bytes, &first_error.map(render).unwrap_or_default()) {
            return Err(misfit);
        }
        Err(Error(diagnostics.iter().map(render).collect::<Vec<_>>().join("\n\n")))
    }
}
