//! What the front end is given for each kind of input, and what becomes of its messages.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use rayon::prelude::*;
use tandem_dlx::assemble::Source;
use tandem_frontend::{
    self as frontend, DataModel, Files, LayoutFlags, MacroOption, Options, Printing, Report, SourceMap, typed,
};
use tandem_midend::address_map::ByteOrder;
use tandem_midend::sources::LIBRARY_FOLDER;

use super::{Input, Pipeline, Warned, Warnings, header_folders, misfits};
use crate::files::{Snapshot, decode, library_headers};
use crate::objects::{self, Contents, Object};
use crate::threads::on_all_cores;
use crate::{CompileOptions, Error, Language};

/// What the front end is to read.
#[derive(Clone, Copy)]
pub struct Unit<'a> {
    pub(super) path: &'a Path,
    pub(crate) options: &'a Options,
    pub(super) files: &'a dyn Files,
}

impl Object {
    pub(super) fn unpack(&self) -> Result<Vec<u8>, Error> {
        self.text.unpack().ok_or_else(|| Error::file("link", Path::new(&self.name), objects::DAMAGED))
    }

    /// Fails unless the object can be part of a program in this data model.
    pub fn require_model(&self, model: DataModel) -> Result<(), Error> {
        let own = self.data_model;
        if own == model || self.is_assembly {
            return Ok(());
        }
        let problem = format!("it was compiled for the data model {own}, and is linked for {model}");
        let help = format!("compile and link every file with `{}`, or every file with `{}`", own.flag(), model.flag());
        Err(Error::file("link", Path::new(&self.name), problem).with_help(help))
    }
}

/// The text of an object, as the only file that there is.
struct Unpacked<'a> {
    path: &'a Path,
    text: Arc<[u8]>,
}

impl Files for Unpacked<'_> {
    fn read(&self, path: &Path) -> Option<Arc<[u8]>> {
        (path == self.path).then(|| self.text.clone())
    }
}

impl Pipeline {
    /// Compiles nothing yet.
    pub fn new(mut options: CompileOptions) -> Self {
        if options.core.machine.byte_order() == ByteOrder::Big {
            options.frontend.target.byte_order = frontend::ByteOrder::Big;
        }
        if !options.is_for_version_1 {
            header_folders::tidy(&mut options.frontend);
        }
        if !options.omits_library_headers {
            options.frontend.system_dirs.push(library_headers());
        }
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
            other_options: OnceLock::new(),
            linked: OnceLock::new(),
        }
    }

    /// The data model of the first object, if no input is C source.
    fn model_of_objects(&self) -> Option<DataModel> {
        let mut first = None;
        for path in self.options.inputs.iter().filter(|path| !self.options.language(path).is_assembly()) {
            let (Contents::Objects(objects) | Contents::Archive(objects) | Contents::Library(objects)) =
                self.contents(path).ok()?
            else {
                return None;
            };
            first = first.or(objects.iter().find(|object| !object.is_assembly).map(|object| object.data_model));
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

    /// Whether an input is source text, objects, an archive or a shared library.
    pub fn contents(&self, path: &Path) -> Result<Contents, Error> {
        let open_member = |name| self.files.open(&path.with_file_name("").join(name)).map_err(|why| why.to_string());
        objects::read(&self.open(path)?, &open_member).map_err(|problem| Error::file("link", path, problem))
    }

    /// A source file among the inputs.
    pub fn source<'a>(&'a self, path: &'a Path) -> Result<Unit<'a>, Error> {
        self.open(path)?;
        let for_c = &self.options.frontend;
        let make = || [Options { preprocessed: true, ..for_c.clone() }, Options { is_assembly: true, ..for_c.clone() }];
        let options = match self.options.language(path) {
            Language::C => for_c,
            Language::Preprocessed => &self.other_options.get_or_init(make)[0],
            Language::Assembly | Language::AssemblyWithMacros => &self.other_options.get_or_init(make)[1],
        };
        Ok(Unit { path, options, files: &self.files })
    }

    /// What the assembler reads for an assembly file among the inputs.
    pub fn assembly_text(&self, path: &Path) -> Result<String, Error> {
        if self.options.language(path) == Language::Assembly {
            return Ok(decode(&self.open(path)?));
        }
        let printing = Printing { omits_line_markers: true, ..Printing::default() };
        let (text, _) = on_all_cores(|| self.preprocessed(self.source(path)?, printing))?.value;
        Ok(decode(&text))
    }

    /// An assembly file among the inputs.
    pub fn assembly(&self, path: &Path) -> Result<Source, Error> {
        Source::parse(self.options.core, &path.to_string_lossy(), &self.assembly_text(path)?).map_err(Error::new)
    }

    /// The C of an input, with the names that the linker is to see.
    pub(super) fn typed_input(
        &self,
        input: &Input<'_>,
        adjust: impl FnOnce(&mut Options),
    ) -> Result<Warned<(typed::Unit, SourceMap)>, Error> {
        let unpacked;
        let (path, mut options, files): (_, _, &dyn Files) = match input {
            Input::Source(path) => (*path, self.source(path)?.options.clone(), &self.files),
            Input::Object(object) => {
                unpacked = Unpacked { path: object.name.as_ref(), text: object.unpack()?.into() };
                (unpacked.path, self.object_options(object)?, &unpacked)
            }
        };
        adjust(&mut options);
        let mut typed = self.typed(Unit { path, options: &options, files })?;
        self.naming(input).apply_to_c(&mut typed.value.0);
        Ok(typed)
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
            return Err(cannot_link(objects::DAMAGED));
        }
        Ok(Options {
            target: frontend::Target { unsigned_char: object.unsigned_char, ..target },
            layout: object.layout,
            library_dir: Some(library_headers()),
            standard: object.standard.parse().map_err(|problem: String| cannot_link(&problem))?,
            gnu_inline: object.gnu_inline,
            suppress_warnings: true,
            preprocessed: true,
            lenient: true,
            is_for_version_1: self.options.is_for_version_1,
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
