//! A compiled program, and the forms of it that the engines run. Each form is made when it is first needed.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::ops::Range;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use tandem_dlx::image::Image;
use tandem_dlx::{Core, StackUse, assemble, elf};
use tandem_frontend::DataModel;
use tandem_jit::Jit;
use tandem_midend::cminor;
use tandem_runtime::{Call, CallKind, CallTable, IntegerType};
use tandem_semantics::{clight, strict};

use crate::cache::Cache;
use crate::pipeline::{Pipeline, Warnings};
use crate::threads::on_all_cores;
use crate::{CompileOptions, Engine, Error, files};

/// A linked C program, or a DLX image. It can run any number of times, on several threads at once.
#[derive(Default)]
pub struct Program {
    /// What the program sees as its own name.
    pub name: OsString,
    pub calls: CallTable,
    pub warnings: Warnings,
    /// `None` for an image.
    source: Option<Arc<Pipeline>>,
    cache: Option<Cache>,
    /// The JIT's progress when the cache last had all of it.
    saved: AtomicUsize,
    /// Whether its host code came from the cache entry of an executable.
    is_warm_executable: bool,
    pub(crate) jit: OnceLock<Result<Jit, Error>>,
    /// Serves only to find out whether the optimiser is at fault.
    pub(crate) unoptimised: OnceLock<Result<Jit, Error>>,
    pub(crate) image: OnceLock<Result<Image, Error>>,
    clight: OnceLock<Result<clight::Program, Error>>,
    strict: OnceLock<Result<strict::Program, Error>>,
    integer_results: OnceLock<BTreeMap<String, IntegerType>>,
}

/// A file's name without its folder and ending, so that a source and its image give a program the same name.
fn name_of(path: &Path) -> OsString {
    path.file_stem().unwrap_or_default().to_owned()
}

/// Makes a form once, and keeps it or its error.
fn once<T>(cell: &OnceLock<Result<T, Error>>, make: impl FnOnce() -> Result<T, Error>) -> Result<&T, Error> {
    cell.get_or_init(make).as_ref().map_err(Error::clone)
}

impl Pipeline {
    pub(crate) fn jit_options(&self, may_optimise: bool) -> tandem_jit::Options {
        let CompileOptions { unoptimised, check_passes, promote_early, perf_map, .. } = self.options;
        tandem_jit::Options { optimise: may_optimise && !unoptimised, check_passes, promote_early, perf_map }
    }
}

/// The warnings and the host code.
fn cached_jit(cache: &Cache, source: &Arc<Pipeline>) -> Option<(Warnings, Jit)> {
    let pipeline = source.clone();
    let link = move || pipeline.cminor().cloned().map_err(|error| error.0);
    cache.load(source, |warnings, code| Some((warnings, Jit::restore(code, Arc::new(link), source.jit_options(true))?)))
}

/// The warnings and the image.
fn cached_image(cache: &Cache, source: &Pipeline) -> Option<(Warnings, Image)> {
    cache.for_image().load(source, |warnings, bytes| Some((warnings, elf::read(bytes).ok()?)))
}

impl Program {
    /// Compiles and links, unless the cache shows that this would succeed.
    pub fn compile(options: CompileOptions) -> Result<Self, Error> {
        Self::from_pipeline(Pipeline::new(options))
    }

    pub(crate) fn from_pipeline(source: Pipeline) -> Result<Self, Error> {
        if let [only] = &source.options.inputs[..]
            && source.options.language(only).is_assembly()
        {
            let assembly = source.assembly(only)?;
            if assembly.text_size() == 0 {
                return Err(Error::file("assemble", only, "it has no instructions"));
            }
            let image = assemble::standalone(&assembly, source.options.memory);
            return Self::of_image(only, image.map_err(Error::new)?);
        }
        let source = Arc::new(source);
        let cache = Cache::of(&source);
        let program = match cache.as_ref().and_then(|cache| Self::from_cache(cache, &source)) {
            Some(program) => program,
            None => Self::from_source(&source)?,
        };
        Ok(Self {
            name: source.options.inputs.first().map(|path| name_of(path)).unwrap_or_default(),
            cache: cache.filter(|_| !source.used_clock()),
            source: Some(source),
            ..program
        })
    }

    fn from_cache(cache: &Cache, source: &Arc<Pipeline>) -> Option<Self> {
        if let Some((warnings, jit)) = cached_jit(cache, source) {
            let calls = CallTable::with(jit.externals()).ok()?;
            let saved = jit.progress().into();
            let is_warm_executable = cache.is_named_by_contents;
            return Some(Self { warnings, calls, saved, is_warm_executable, jit: Ok(jit).into(), ..Self::default() });
        }
        // An image may lack some of the user's external functions, so a program with any is linked.
        if !source.options.externals.is_empty() {
            return None;
        }
        let (warnings, image) = cached_image(cache, source)?;
        let calls = CallTable::with(&image.externals).ok()?;
        Some(Self { warnings, calls, image: Ok(image).into(), ..Self::default() })
    }

    fn from_source(source: &Pipeline) -> Result<Self, Error> {
        if !source.is_for_machine() {
            if !source.options.externals.is_empty() {
                return Err(Error::new("`--extern` needs ILP32 or LP64, and the byte order of the DLX machine"));
            }
            let warnings = source.source_warnings()?;
            let calls = CallTable::with(&[]).map_err(Error::new)?;
            return Ok(Self { warnings, calls, ..Self::default() });
        }
        let linked = source.linked()?;
        let calls = CallTable::with(linked.value.program.externals.values()).map_err(Error::new)?;
        Ok(Self { warnings: linked.warnings.clone(), calls, ..Self::default() })
    }

    /// The program as a trace of version 1 needs it. `None` if it is that already, or is an image.
    pub(crate) fn for_version_1(&self) -> Result<Option<Self>, Error> {
        let source = self.source.as_ref().filter(|source| !source.options.is_for_version_1);
        source.map(|source| Self::from_pipeline(source.for_version_1())).transpose()
    }

    /// Opens an ELF image.
    pub fn from_image(path: &Path) -> Result<Self, Error> {
        let bytes = files::read_file(path).map_err(|error| Error::file("read", path, error))?;
        let image = elf::read(&bytes).map_err(|error| Error::file("run", path, error))?;
        Self::of_image(path, image)
    }

    fn of_image(path: &Path, image: Image) -> Result<Self, Error> {
        let calls = CallTable::with(&image.externals).map_err(|error| Error::file("run", path, error))?;
        Ok(Self { name: name_of(path), image: Ok(image).into(), calls, ..Self::default() })
    }

    /// Makes the form that an engine runs, which is all that can fail before the program starts.
    pub fn prepare(&self, engine: Engine) -> Result<(), Error> {
        match engine {
            Engine::Jit => self.jit(true).map(drop),
            Engine::Dlx | Engine::DlxJit => self.image().map(drop),
            Engine::Cminor => self.source()?.portable_cminor().map(drop),
            Engine::Clight => self.clight().map(drop),
            Engine::Strict => self.strict().map(drop),
        }
    }

    pub(crate) fn source(&self) -> Result<&Pipeline, Error> {
        let problem = "an image holds only DLX code: run it on a DLX engine, or give its source";
        self.source.as_deref().ok_or_else(|| Error::new(problem))
    }

    pub(crate) fn cminor(&self) -> Result<&Arc<cminor::Program>, Error> {
        self.source()?.cminor()
    }

    pub(crate) fn jit(&self, may_optimise: bool) -> Result<&Jit, Error> {
        let source = self.source()?;
        let is_as_asked = may_optimise || source.options.unoptimised;
        once(if is_as_asked { &self.jit } else { &self.unoptimised }, || source.jit(may_optimise))
    }

    /// The program for the DLX engines.
    pub fn image(&self) -> Result<&Image, Error> {
        once(&self.image, || {
            let source = self.source()?;
            let Some(cache) = &self.cache else { return source.image() };
            if let Some((_, image)) = cached_image(cache, source) {
                return Ok(image);
            }
            let image = source.image()?;
            if let Ok(bytes) = elf::write(&image) {
                cache.for_image().store(source, &self.warnings, &bytes);
            }
            Ok(image)
        })
    }

    pub(crate) fn clight(&self) -> Result<&clight::Program, Error> {
        once(&self.clight, || self.source()?.clight_program(&self.calls))
    }

    pub(crate) fn strict(&self) -> Result<&strict::Program, Error> {
        once(&self.strict, || self.source()?.strict_program(&self.calls, false))
    }

    /// The most that the program's two stacks can hold on DLX.
    pub fn stack_use(&self) -> Result<StackUse, Error> {
        on_all_cores(|| self.source()?.generator()?.stack_use().map_err(Error::new))
    }

    pub(crate) fn core(&self) -> Result<Core, Error> {
        match &self.source {
            Some(source) => Ok(source.options.core),
            None => Ok(self.image()?.core),
        }
    }

    /// The widths of its `long` and pointers.
    pub fn data_model(&self) -> Result<DataModel, Error> {
        match &self.source {
            Some(source) => Ok(source.options.frontend.target.data_model),
            None => Ok(self.image()?.data_model),
        }
    }

    /// The names and addresses of the globals.
    pub(crate) fn globals(&self) -> Result<Vec<(String, Range<u32>)>, Error> {
        let global = |name: &String, address: u32, size: u32| (name.clone(), address..address.saturating_add(size));
        if self.source.is_some() {
            let objects = self.cminor()?.globals.values();
            Ok(objects.map(|object| global(&object.name, object.address, object.size)).collect())
        } else {
            let symbols = self.image()?.globals.iter();
            Ok(symbols.map(|symbol| global(&symbol.name, symbol.address, symbol.size)).collect())
        }
    }

    /// `None` for an image.
    pub(crate) fn options(&self) -> Option<&CompileOptions> {
        self.source.as_ref().map(|source| &source.options)
    }

    /// Whether each access to a volatile global is an event.
    pub fn traces_volatile(&self) -> bool {
        match self.options() {
            Some(options) => options.trace_volatile,
            None => self.image().is_ok_and(|image| image.externals.contains(&CallTable::volatile_reports()[0])),
        }
    }

    /// The C types of the results of the user's external functions that give integers. An image does not keep them.
    pub(crate) fn integer_results(&self) -> &BTreeMap<String, IntegerType> {
        self.integer_results.get_or_init(|| match &self.source {
            Some(source) if !source.options.externals.is_empty() => source.integer_results(),
            _ => BTreeMap::new(),
        })
    }

    /// The same for one call.
    pub fn integer_result(&self, call: &Call) -> Option<&IntegerType> {
        if matches!(call.kind, CallKind::User) { self.integer_results().get(&*call.name) } else { None }
    }

    /// Whether the file at `path`, under any name, went into the program.
    pub fn has_read(&self, path: &Path) -> bool {
        let (Some(source), Ok(real)) = (&self.source, path.canonicalize()) else { return false };
        let mut read = source.files.consulted().into_iter().filter(|(_, contents)| contents.is_some());
        read.any(|(path, _)| path.canonicalize().is_ok_and(|path| path == real))
    }

    /// A hash of every file that went into the program, or of an image's code and data.
    pub(crate) fn hash(&self) -> String {
        let mut hasher = blake3::Hasher::new();
        if let Some(source) = &self.source {
            for contents in source.files.consulted().into_iter().filter_map(|(_, contents)| contents) {
                hasher.update(&contents);
            }
        } else if let Ok(image) = self.image() {
            hasher.update(&image.code_bytes()).update(&image.memory.constants).update(&image.memory.variables);
        }
        hasher.finalize().to_string()
    }

    fn jit_so_far(&self) -> Option<&Jit> {
        self.jit.get()?.as_ref().ok()
    }

    /// A test suite starts an executable many times, and each start that calls a new function pays for the whole front
    /// end. So once that has happened, a like amount of time goes to the functions that later starts may call.
    pub(crate) fn prepare_for_later_starts(&self) {
        const FRONT_END_TIMES: u32 = 4;
        let linked = self.source.as_ref().and_then(|source| source.linked_so_far());
        let (true, Some(linked), Some(jit)) = (self.is_warm_executable, linked, self.jit_so_far()) else { return };
        let front_end: Duration = linked.timings.iter().map(|&(_, time)| time).sum();
        let _ = on_all_cores(|| {
            jit.compile_uncalled(front_end * FRONT_END_TIMES);
            Ok(())
        });
    }

    /// Puts the machine code in the cache, if there is more of it than when that was last done.
    pub(crate) fn save_code(&self) {
        let (Some(cache), Some(source), Some(jit)) = (&self.cache, &self.source, self.jit_so_far()) else { return };
        let progress = jit.progress();
        if self.saved.fetch_max(progress, Ordering::Relaxed) < progress
            && let Some(code) = jit.save()
        {
            cache.store(source, &self.warnings, &code);
        }
    }

    /// The phases of compilation so far, and what each took.
    pub fn timings(&self) -> Vec<(String, Duration)> {
        let mut timings = Vec::new();
        if let Some(linked) = self.source.as_ref().and_then(|source| source.linked_so_far()) {
            timings.extend(linked.timings.map(|(phase, time)| (phase.to_owned(), time)));
        }
        if let Some(effort) = self.jit_so_far().map(Jit::effort) {
            let amount = format!("{} functions quickly, {} fully", effort.quick, effort.optimised);
            timings.push((format!("compiling to host code, on all threads: {amount}"), effort.compiling));
            timings.push(("waiting for host code".to_owned(), effort.waiting));
        }
        timings
    }
}
