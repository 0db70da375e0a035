//! A compiled program, and the engines that run it.

use std::ffi::OsString;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use tandem_dlx::elf;
use tandem_dlx::image::Image;
use tandem_dlx_sim::Simulator;
use tandem_jit::{Interrupter, Jit};
use tandem_runtime::{CallTable, Frame, Limit, Outcome, Runtime, StopFlag};

use crate::cache::Cache;
use crate::pipeline::Pipeline;
use crate::threads::{self, on_all_cores};
use crate::{Error, Sandbox, Verdict, check, output};

/// How soon a run notices that it is to stop.
const WATCH_INTERVAL: Duration = Duration::from_millis(10);

/// A way to run a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Engine {
    /// Host code, through the optimiser and Cranelift
    Jit,
    /// DLX code, on the interpreter
    Dlx,
}

impl std::fmt::Display for Engine {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        clap::ValueEnum::to_possible_value(self).map_or(Ok(()), |value| f.pad(value.get_name()))
    }
}

/// A linked C program, or a DLX image. It can run any number of times, on several threads at once.
pub struct Program {
    /// What the program sees as its own name.
    pub(crate) name: OsString,
    /// `None` for an image.
    source: Option<Arc<Pipeline>>,
    cache: Option<Cache>,
    /// How many of the functions that this process compiled are in the cache.
    saved: AtomicUsize,
    warnings: Vec<String>,
    jit: OnceLock<Jit>,
    image: OnceLock<Result<Image, Error>>,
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

impl Program {
    fn new(name: OsString) -> Self {
        let (warnings, jit, image, calls) = Default::default();
        Self { name, source: None, cache: None, saved: AtomicUsize::new(0), warnings, jit, image, calls }
    }

    pub(crate) fn from_source(source: Pipeline) -> Result<Self, Error> {
        let (source, name) =
            (Arc::new(source), |source: &Pipeline| source.settings.inputs.first().map(|path| name_of(path)));
        let cache = Cache::of(&source.settings);
        let cached = cache.as_ref().and_then(|cache| {
            cache.load(&source, |warnings, code| {
                let pipeline = source.clone();
                let link =
                    move || pipeline.linked().map(|linked| linked.value.program.clone()).map_err(|error| error.0);
                Some((warnings, Jit::restore(code, Arc::new(link), jit_options(&source))?.into()))
            })
        });
        let (warnings, jit) = match cached {
            Some(cached) => cached,
            None => (source.linked()?.warnings.clone(), OnceLock::new()),
        };
        let blank = Self::new(name(&source).unwrap_or_default());
        Ok(Self { cache: cache.filter(|_| !source.used_clock()), source: Some(source), warnings, jit, ..blank })
    }

    /// Opens an image that [`Program::write_image`] or `tandem build` wrote.
    pub fn from_image(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let bytes = std::fs::read(path).map_err(|error| Error::file("read", path, error))?;
        let image = elf::read(&bytes).map_err(|error| Error::file("run", path, error))?;
        Ok(Self { image: Ok(image).into(), ..Self::new(name_of(path)) })
    }

    /// The compiler's warnings, each with its source line.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Runs the program to its end. Whatever it does, the host is unharmed and the answer is an outcome.
    pub fn run(&self, engine: Engine, sandbox: &Sandbox) -> Result<Outcome, Error> {
        let stop = StopFlag::default();
        let mut world = sandbox.open(self.name.clone(), &stop)?;
        self.execute(engine, Runtime::new(&self.calls, &mut world).with_stop_flag(stop), sandbox.timeout)
    }

    /// Runs the JIT and the DLX interpreter side by side and compares their events. Effects happen once.
    pub fn check(&self, sandbox: &Sandbox) -> Result<Verdict, Error> {
        check::check((self, Engine::Jit), (self, Engine::Dlx), sandbox)
    }

    /// Writes the program as an ELF image for its DLX machine.
    pub fn write_image(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let bytes = elf::write(self.image()?).map_err(|error| Error::file("write", path.as_ref(), error))?;
        output::write_file(path.as_ref(), &bytes, false)
    }

    fn source(&self) -> Result<&Pipeline, Error> {
        self.source
            .as_deref()
            .ok_or_else(|| Error::new("an image holds only DLX code: run it on a DLX engine, or give its source"))
    }

    pub(crate) fn jit(&self) -> Result<&Jit, Error> {
        if let Some(jit) = self.jit.get() {
            return Ok(jit);
        }
        let source = self.source()?;
        let program = &source.linked()?.value.program;
        Ok(self.jit.get_or_init(|| Jit::new(program.clone(), jit_options(source))))
    }

    /// Puts the machine code in the cache, if there is more of it than when that was last done.
    fn save_code(&self) -> Option<()> {
        let (cache, source, jit) = (self.cache.as_ref()?, self.source.as_ref()?, self.jit.get()?);
        let compiled = jit.effort().functions;
        (self.saved.fetch_max(compiled, Ordering::Relaxed) < compiled)
            .then(|| cache.store(source, &self.warnings, &jit.save()?))?
    }

    /// The phases of compilation so far, and what each took.
    pub(crate) fn timings(&self) -> Vec<(String, Duration)> {
        let linked = self.source.as_ref().and_then(|source| source.linked_so_far());
        let mut timings: Vec<_> =
            linked.iter().flat_map(|linked| linked.timings).map(|(phase, time)| (phase.to_owned(), time)).collect();
        if let Some(effort) = self.jit.get().map(Jit::effort) {
            timings.push((
                format!("compiling {} functions to host code, on all threads", effort.functions),
                effort.compiling,
            ));
            timings.push(("waiting for host code".to_owned(), effort.waiting));
        }
        timings
    }

    pub(crate) fn image(&self) -> Result<&Image, Error> {
        let generate = || {
            let source = self.source()?;
            let program = &source.linked()?.value.program;
            on_all_cores(|| tandem_dlx::generate(program, source.settings.machine).map_err(Error::new))
        };
        self.image.get_or_init(generate).as_ref().map_err(Error::clone)
    }

    /// The place that an event's site stands for on an engine.
    pub(crate) fn site(&self, engine: Engine, site: u32) -> Option<Frame> {
        match engine {
            Engine::Jit => self.jit().ok()?.site(site),
            Engine::Dlx => tandem_dlx_sim::frame_at(self.image().ok()?, site),
        }
    }

    /// Runs on a thread of its own, while this one watches the time and the stop flag.
    pub(crate) fn execute(
        &self,
        engine: Engine,
        mut runtime: Runtime<'_>,
        timeout: Option<Duration>,
    ) -> Result<Outcome, Error> {
        let stop = runtime.stop_flag().clone();
        let (running, watched) = mpsc::channel();
        let run = move || {
            let start = || drop(running.send(Interrupter::for_this_thread()));
            match engine {
                Engine::Jit => self.jit().inspect(|_| start())?.run(&mut runtime).map_err(Error::new),
                Engine::Dlx => {
                    Ok(Simulator::new(self.image()?).inspect(|_| start()).map_err(Error::new)?.run(&mut runtime))
                }
            }
        };
        thread::scope(|scope| {
            let guest = threads::spawn(scope, run)?;
            if let Ok(interrupter) = watched.recv() {
                let started = Instant::now();
                while matches!(watched.recv_timeout(WATCH_INTERVAL), Err(mpsc::RecvTimeoutError::Timeout)) {
                    if timeout.is_some_and(|timeout| started.elapsed() >= timeout) {
                        stop.request(Limit::Time);
                    }
                    if stop.requested().is_some() {
                        interrupter.interrupt();
                    }
                }
            }
            self.save_code();
            threads::join(guest)
        })
    }
}
