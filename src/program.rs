//! A compiled program, and the forms of it that the engines run.

mod blocks;
mod execute;

use std::ffi::OsString;
use std::ops::Range;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use tandem_dlx::image::Image;
use tandem_dlx::{Core, Generator, assemble, elf};
use tandem_jit::Jit;
use tandem_midend::cminor;
use tandem_runtime::{CallTable, Outcome, Reply, Request, StopFlag, World};
use tandem_semantics::{clight, strict};

pub use self::execute::{Engine, Execution};
use crate::cache::Cache;
use crate::check::Check;
use crate::pipeline::{Pipeline, is_assembly};
use crate::threads::on_all_cores;
use crate::{Answer, Call, Compiler, Error, Sandbox, Verdict, files, output, record, replay};

/// A linked C program, or a DLX image. It can run any number of times, on several threads at once.
#[derive(Default)]
pub struct Program {
    /// What the program sees as its own name.
    pub(crate) name: OsString,
    /// `None` for an image.
    source: Option<Arc<Pipeline>>,
    cache: Option<Cache>,
    /// The JIT's progress when the cache last had all of it.
    saved: AtomicUsize,
    warnings: Vec<String>,
    pub(crate) jit: OnceLock<Jit>,
    /// Serves only to find out whether the optimiser is at fault.
    pub(crate) unoptimised: OnceLock<Jit>,
    pub(crate) image: OnceLock<Result<Image, Error>>,
    clight: OnceLock<Result<clight::Program, Error>>,
    strict: OnceLock<Result<strict::Program, Error>>,
    pub(crate) calls: CallTable,
}

/// A file's name without its folder and ending, so that a source and its image give a program the same name.
fn name_of(path: &Path) -> OsString {
    path.file_stem().unwrap_or_default().to_owned()
}

fn jit_options(source: &Pipeline) -> tandem_jit::Options {
    let settings = &source.settings;
    tandem_jit::Options {
        optimise: !settings.unoptimised,
        check_passes: settings.check_passes,
        perf_map: settings.perf_map,
    }
}

/// The warnings and the image.
fn cached_image(cache: &Cache, source: &Pipeline) -> Option<(Vec<String>, Image)> {
    cache.for_image().load(source, |warnings, bytes| Some((warnings, elf::read(bytes).ok()?)))
}

impl Program {
    /// Runs the program to its end. Whatever it does, the host is unharmed and the answer is an outcome.
    pub fn run(&self, engine: Engine, sandbox: &Sandbox) -> Result<Outcome, Error> {
        self.run_with(engine, sandbox, |_| None)
    }

    /// Runs the program with a closure as its world. The sandbox answers the calls for which that gives `None`.
    ///
    /// ```
    /// use tandem::{Answer, Compiler, Engine, Outcome, Sandbox};
    ///
    /// let source = "int sensor(int channel); int main(void) { return sensor(2) + sensor(3); }";
    /// let program = Compiler::new().source("a.c", source).external("sensor").compile()?;
    /// let outcome = program.run_with(Engine::Dlx, &Sandbox::new(), |call| {
    ///     (call.name() == "sensor").then(|| Answer::int(10 * call.int(0).unwrap()))
    /// })?;
    /// assert_eq!(outcome, Outcome::Exit(50));
    /// # Ok::<(), tandem::Error>(())
    /// ```
    pub fn run_with(
        &self,
        engine: Engine,
        sandbox: &Sandbox,
        mut world: impl FnMut(&Call<'_>) -> Option<Answer> + Send,
    ) -> Result<Outcome, Error> {
        let stop = StopFlag::default();
        let mut host = sandbox.open(self, &stop)?;
        let mut world = |request: &Request<'_>, reply: &mut Reply| match world(&Call(request)) {
            Some(answer) => {
                *reply = answer.for_request(request);
                Ok(())
            }
            None => host.answer(request, reply),
        };
        Ok(Execution::new(self, engine, sandbox, &stop).run(&mut world)?.outcome)
    }

    /// Runs the program, and writes its trace to a file as it goes.
    ///
    /// ```
    /// use tandem::{Capture, Compiler, Engine, Sandbox};
    ///
    /// let source = "#include <stdio.h>\nint main(void) { putchar(getchar() + 1); }";
    /// let program = Compiler::new().source("next.c", source).compile()?;
    /// let (trace, output) = (tempfile::NamedTempFile::new().unwrap(), Capture::default());
    /// program.record(Engine::Jit, &Sandbox::new().stdin("a").stdout(&output), trace.path())?;
    /// program.replay(Engine::Dlx, &Sandbox::new().stdout(&output), trace.path())?;
    /// assert_eq!(output.contents(), b"bb");
    /// # Ok::<(), tandem::Error>(())
    /// ```
    pub fn record(&self, engine: Engine, sandbox: &Sandbox, trace: impl AsRef<Path>) -> Result<Outcome, Error> {
        record::record(self, engine, sandbox, trace.as_ref())
    }

    /// Runs the program with a trace as its world. Of the sandbox, only the output streams and the limits count.
    ///
    /// Where the program departs from the trace, the outcome is [`Outcome::Refused`].
    pub fn replay(&self, engine: Engine, sandbox: &Sandbox, trace: impl AsRef<Path>) -> Result<Outcome, Error> {
        replay::replay(self, engine, sandbox, replay::open(trace.as_ref())?)
    }

    /// Runs the JIT and the DLX interpreter side by side and compares their events. Effects happen once.
    pub fn check(&self, sandbox: &Sandbox) -> Result<Verdict, Error> {
        Check::new(self, sandbox).run()
    }

    /// Writes the program as an ELF image for its DLX machine.
    pub fn write_image(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let bytes = elf::write(self.image()?).map_err(|error| Error::file("write", path.as_ref(), error))?;
        output::write_file(path.as_ref(), &bytes, false)
    }

    /// Opens an image that [`Program::write_image`] or `tandem build` wrote.
    pub fn from_image(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let bytes = files::read_file(path).map_err(|error| Error::file("read", path, error))?;
        let image = elf::read(&bytes).map_err(|error| Error::file("run", path, error))?;
        Self::of_image(path, image)
    }

    fn of_image(path: &Path, image: Image) -> Result<Self, Error> {
        let calls = CallTable::with(&image.externals).map_err(|error| Error::file("run", path, error))?;
        Ok(Self { name: name_of(path), image: Ok(image).into(), calls, ..Self::default() })
    }

    /// The compiler's warnings, each with its source line.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub(crate) fn from_source(source: Pipeline) -> Result<Self, Error> {
        if let [only] = &source.settings.inputs[..]
            && is_assembly(only)
        {
            let image = assemble::standalone(&source.assembly(only)?, source.settings.memory);
            return Self::of_image(only, image.map_err(Error::new)?);
        }
        let (cache, source) = (Cache::of(&source.settings), Arc::new(source));
        let cached = cache.as_ref().and_then(|cache| {
            cache.load(&source, |warnings, code| {
                let pipeline = source.clone();
                let link =
                    move || pipeline.linked().map(|linked| linked.value.program.clone()).map_err(|error| error.0);
                Some((warnings, Jit::restore(code, Arc::new(link), jit_options(&source))?))
            })
        });
        let (mut jit, mut image) = Default::default();
        let (warnings, calls) = if let Some((warnings, saved)) = cached {
            jit = OnceLock::from(saved);
            (warnings, CallTable::with(jit.get().map_or(&[][..], Jit::externals)))
        } else if let Some((warnings, saved)) = cache
            .as_ref()
            .filter(|_| source.settings.externals.is_empty())
            .and_then(|cache| cached_image(cache, &source))
        {
            // An image may lack some of the user's external functions, so a program with any is linked.
            let calls = CallTable::with(&saved.externals);
            image = OnceLock::from(Ok(saved));
            (warnings, calls)
        } else if !source.is_for_machine() {
            if !source.settings.externals.is_empty() {
                return Err(Error::new("`--extern` needs the data model and the byte order of the DLX machine"));
            }
            (source.each_input(|unit| source.clight(unit))?.warnings, CallTable::with(&[]))
        } else {
            let linked = source.linked()?;
            (linked.warnings.clone(), CallTable::with(linked.value.program.externals.values()))
        };
        Ok(Self {
            name: source.settings.inputs.first().map(|path| name_of(path)).unwrap_or_default(),
            cache: cache.filter(|_| !source.used_clock()),
            source: Some(source),
            saved: jit.get().map_or(0, Jit::progress).into(),
            warnings,
            jit,
            image,
            calls: calls.map_err(Error::new)?,
            ..Self::default()
        })
    }

    fn source(&self) -> Result<&Pipeline, Error> {
        let problem = "an image holds only DLX code: run it on a DLX engine, or give its source";
        self.source.as_deref().ok_or_else(|| Error::new(problem))
    }

    pub(crate) fn cminor(&self) -> Result<&Arc<cminor::Program>, Error> {
        Ok(&self.source()?.linked()?.value.program)
    }

    /// The program, if an engine other than DLX can run it.
    pub(crate) fn portable_cminor(&self) -> Result<&Arc<cminor::Program>, Error> {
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

    pub(crate) fn jit(&self, may_optimise: bool) -> Result<&Jit, Error> {
        let options = jit_options(self.source()?);
        let cell = if may_optimise || !options.optimise { &self.jit } else { &self.unoptimised };
        if let Some(jit) = cell.get() {
            return Ok(jit);
        }
        let program = self.portable_cminor()?.clone();
        Ok(cell.get_or_init(|| {
            Jit::new(program, tandem_jit::Options { optimise: options.optimise && may_optimise, ..options })
        }))
    }

    pub(crate) fn image(&self) -> Result<&Image, Error> {
        let generate = || {
            let source = self.source()?;
            if let Some((_, image)) = self.cache.as_ref().and_then(|cache| cached_image(cache, source)) {
                return Ok(image);
            }
            let image = on_all_cores(|| self.generator()?.image().map_err(Error::new))?;
            self.cache
                .as_ref()
                .and_then(|cache| cache.for_image().store(source, &self.warnings, &elf::write(&image).ok()?));
            Ok(image)
        };
        self.image.get_or_init(generate).as_ref().map_err(Error::clone)
    }

    pub(crate) fn generator(&self) -> Result<Generator<'_>, Error> {
        let Compiler { core, freestanding, .. } = self.source()?.settings;
        Generator::new(self.cminor()?, tandem_dlx::Options { core, freestanding }).map_err(Error::new)
    }

    pub(crate) fn core(&self) -> Result<Core, Error> {
        self.source.as_ref().map_or_else(|| Ok(self.image()?.core), |source| Ok(source.settings.core))
    }

    /// The names and addresses of the globals.
    pub(crate) fn globals(&self) -> Result<Vec<(String, Range<u32>)>, Error> {
        let global = |name: &String, address: u32, size: u32| (name.clone(), address..address.saturating_add(size));
        Ok(match self.source {
            Some(_) => self
                .cminor()?
                .globals
                .values()
                .map(|object| global(&object.name, object.address, object.size))
                .collect(),
            None => {
                self.image()?.globals.iter().map(|object| global(&object.name, object.address, object.size)).collect()
            }
        })
    }

    pub(crate) fn checks_passes(&self) -> bool {
        self.source.as_ref().is_some_and(|source| source.settings.check_passes)
    }

    pub(crate) fn traces_volatile(&self) -> bool {
        let reports = |image: &Image| image.externals.contains(&CallTable::volatile_reports()[0]);
        self.source.as_ref().map_or_else(|| self.image().is_ok_and(reports), |source| source.settings.trace_volatile)
    }

    /// A hash of every file that went into the program, or of an image's code and data.
    pub(crate) fn hash(&self) -> String {
        let mut hasher = blake3::Hasher::new();
        match (&self.source, self.image.get()) {
            (Some(source), _) => source.files.consulted().into_iter().filter_map(|file| file.1).for_each(|bytes| {
                hasher.update(&bytes);
            }),
            (None, image) => image.into_iter().flatten().for_each(|image| {
                hasher.update(&image.code_bytes()).update(&image.memory.constants).update(&image.memory.variables);
            }),
        }
        hasher.finalize().to_string()
    }

    /// Puts the machine code in the cache, if there is more of it than when that was last done.
    fn save_code(&self) -> Option<()> {
        let (cache, source, jit) = (self.cache.as_ref()?, self.source.as_ref()?, self.jit.get()?);
        let progress = jit.progress();
        (self.saved.fetch_max(progress, Ordering::Relaxed) < progress)
            .then(|| cache.store(source, &self.warnings, &jit.save()?))?
    }

    /// The phases of compilation so far, and what each took.
    pub(crate) fn timings(&self) -> Vec<(String, Duration)> {
        let linked = self.source.as_ref().and_then(|source| source.linked_so_far());
        let mut timings: Vec<_> =
            linked.iter().flat_map(|linked| linked.timings).map(|(phase, time)| (phase.to_owned(), time)).collect();
        if let Some(effort) = self.jit.get().map(Jit::effort) {
            timings.push((
                format!(
                    "compiling to host code, on all threads: {} functions quickly, {} fully",
                    effort.quick, effort.optimised
                ),
                effort.compiling,
            ));
            timings.push(("waiting for host code".to_owned(), effort.waiting));
        }
        timings
    }
}
