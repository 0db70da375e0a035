//! A compiled program, and the engines that run it.

use std::ffi::OsString;
use std::path::Path;
use std::sync::{Arc, OnceLock, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use tandem_dlx::elf;
use tandem_dlx::image::Image;
use tandem_dlx_sim::Simulator;
use tandem_jit::{Interrupter, Jit};
use tandem_runtime::{CallTable, Frame, Limit, Outcome, Runtime, StopFlag};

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
    source: Option<Pipeline>,
    jit: OnceLock<Jit>,
    image: OnceLock<Result<Image, Error>>,
    pub(crate) calls: CallTable,
}

/// A file's name without its folder and ending, so that a source and its image give a program the same name.
fn name_of(path: &Path) -> OsString {
    path.file_stem().unwrap_or_default().to_owned()
}

impl Program {
    pub(crate) fn from_source(source: Pipeline) -> Result<Self, Error> {
        source.cminor()?;
        let name = source.settings.inputs.first().map(|path| name_of(path)).unwrap_or_default();
        Ok(Self {
            name,
            source: Some(source),
            jit: OnceLock::new(),
            image: OnceLock::new(),
            calls: CallTable::default(),
        })
    }

    /// Opens an image that [`Program::write_image`] or `tandem build` wrote.
    pub fn from_image(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let bytes = std::fs::read(path).map_err(|error| Error::file("read", path, error))?;
        let image = elf::read(&bytes).map_err(|error| Error::file("run", path, error))?;
        Ok(Self {
            name: name_of(path),
            source: None,
            jit: OnceLock::new(),
            image: Ok(image).into(),
            calls: CallTable::default(),
        })
    }

    /// The compiler's warnings, each with its source line.
    pub fn warnings(&self) -> &[String] {
        self.source.as_ref().and_then(|source| source.cminor().ok()).map_or(&[], |linked| &linked.warnings)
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
            .as_ref()
            .ok_or_else(|| Error::new("an image holds only DLX code: run it on a DLX engine, or give its source"))
    }

    pub(crate) fn jit(&self) -> Result<&Jit, Error> {
        let source = self.source()?;
        let options =
            tandem_jit::Options { optimise: !source.settings.unoptimised, check_passes: source.settings.check_passes };
        let program = &source.cminor()?.value;
        Ok(self.jit.get_or_init(|| Jit::new(Arc::clone(program), options)))
    }

    pub(crate) fn image(&self) -> Result<&Image, Error> {
        let generate = || {
            let source = self.source()?;
            let program = &source.cminor()?.value;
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
            threads::join(guest)
        })
    }
}
