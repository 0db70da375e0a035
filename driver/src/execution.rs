//! One run of a program on one engine. It has a thread of its own, while the calling thread watches the time.

mod block_memory;

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;
use std::time::{Duration, Instant};
use std::{fmt, thread};

use tandem_dlx_sim::{Commit, Simulator};
use tandem_host::faults::Interrupter;
use tandem_host::{huge_pages, termination};
use tandem_midend::sources::Loc;
use tandem_runtime::{Audience, Finished, Frame, Limit, Outcome, Runtime, Settings, StopFlag, Voice, World};
use tandem_semantics::cminor::Interpreter;

pub use self::block_memory::{Explorer, Search};
use crate::{Error, Program, Sandbox, threads};

/// How soon a run notices that it is to stop.
const WATCH_INTERVAL: Duration = Duration::from_millis(10);
const TICK_INTERVAL: Duration = Duration::from_millis(200);

/// A way to run a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Engine {
    /// Host code, through the optimiser and Cranelift
    Jit,
    /// DLX code, on the interpreter
    Dlx,
    /// DLX code, translated to host code as it runs
    DlxJit,
    /// The reference interpreter for Cminor, from which all of those are made
    Cminor,
    /// Clight's small-step semantics, on block memory
    Clight,
    /// Typed C before any simplification, which stops at the first undefined behaviour
    Strict,
}

impl Engine {
    /// The engines over block memory have none, and so no threads.
    pub(crate) fn has_scheduling_points(self) -> bool {
        !matches!(self, Self::Clight | Self::Strict)
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        clap::ValueEnum::to_possible_value(self).map_or(Ok(()), |value| f.pad(value.get_name()))
    }
}

/// A program, an engine and the limits of a run.
#[derive(Clone, Copy)]
pub struct Execution<'a> {
    pub program: &'a Program,
    pub engine: Engine,
    /// Only its limits count.
    pub sandbox: &'a Sandbox,
    pub stop: &'a StopFlag,
    pub may_optimise: bool,
    /// Whether the JIT may run code that is not optimised yet.
    pub tiered: bool,
    /// Whether events get their sites.
    pub sites: bool,
    /// Whether the user is told of calls that fail because of tandem. Of several runs on the same events, one does.
    pub tells: bool,
    /// Called now and then while the run lasts.
    pub tick: &'a (dyn Fn() + Sync),
    /// Told now and then of the DLX interpreter's address, and of its instructions since the last time.
    pub sample: &'a (dyn Fn(u32, u64) + Sync),
}

impl<'a> Execution<'a> {
    /// An ordinary run, which `stop` can end.
    pub fn new(program: &'a Program, engine: Engine, sandbox: &'a Sandbox, stop: &'a StopFlag) -> Self {
        // The optimiser's passes can be verified only where they run, so every function goes through them at once.
        let optimises_all = program.options().is_some_and(|options| options.check_passes && !options.promote_early);
        Self {
            program,
            engine,
            sandbox,
            stop,
            may_optimise: true,
            tiered: !optimises_all,
            sites: false,
            tells: true,
            tick: &|| (),
            sample: &|_, _| (),
        }
    }

    /// Does whatever can fail before the program starts.
    pub fn prepare(&self) -> Result<(), Error> {
        match self.engine {
            Engine::Jit => self.program.jit(self.may_optimise).map(drop),
            engine => self.program.prepare(engine),
        }
    }

    /// The place that an event's site stands for.
    pub fn site(&self, site: u32) -> Option<Frame> {
        match self.engine {
            Engine::Jit => self.program.jit(self.may_optimise).ok()?.site(site),
            Engine::Dlx | Engine::DlxJit => tandem_dlx_sim::frame_at(self.program.image().ok()?, site),
            Engine::Cminor => Frame::in_program(self.program.cminor().ok()?, Loc(site)),
            Engine::Clight => self.program.clight().ok()?.globals.frame(Loc(site)),
            Engine::Strict => self.program.strict().ok()?.globals.frame(Loc(site)),
        }
    }

    fn on_this_thread(&self, runtime: &mut Runtime<'_>) -> Result<Finished, Error> {
        match self.engine {
            Engine::Jit => self.program.jit(self.may_optimise)?.run(runtime, self.tiered).map_err(Error::new),
            Engine::Dlx => Ok(Simulator::new(self.program.image()?).map_err(Error::new)?.run(runtime, self.sample)),
            Engine::DlxJit => {
                let simulator = Simulator::new(self.program.image()?).map_err(Error::new)?;
                let is_eager = self.program.options().is_some_and(|options| options.check_passes);
                let finished = simulator.run_translated(runtime, is_eager);
                finished.map_err(|problem| Error::new(format_args!("cannot translate DLX code: {problem}")))
            }
            Engine::Cminor => Ok(Interpreter::new(self.program.cminor()?).map_err(Error::new)?.run(runtime)),
            Engine::Clight => Ok(Finished { outcome: self.run_clight(runtime)?, memory: None }),
            Engine::Strict => Ok(Finished { outcome: self.run_strict(runtime)?, memory: None }),
        }
    }

    /// Runs the program to its end, with `world` answering its events.
    pub fn run(&self, world: &mut dyn World) -> Result<Finished, Error> {
        self.prepare()?;
        let Finished { outcome, memory } = self.drive(world, |runtime| self.on_this_thread(runtime))?;
        Ok(Finished { outcome: self.stop.conclude(outcome), memory })
    }

    /// Runs on the plain DLX interpreter, which tells `observer` of each instruction.
    pub fn run_observed(&self, world: &mut dyn World, observer: impl FnMut(&Commit) + Send) -> Result<Outcome, Error> {
        let image = self.program.image()?;
        self.drive(world, |runtime| {
            let simulator = Simulator::new(image).map_err(Error::new)?;
            Ok(self.stop.conclude(simulator.run_observed(runtime, observer).outcome))
        })
    }

    /// Gives `engine` a thread and a runtime, and keeps it to the limits.
    pub fn drive<T: Send>(
        &self,
        world: &mut dyn World,
        engine: impl FnOnce(&mut Runtime<'_>) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let program = self.program;
        let Sandbox { fuel, max_events, .. } = *self.sandbox;
        let globals = match self.engine {
            _ if !program.traces_volatile() => Vec::new(),
            Engine::Clight => program.clight()?.globals.objects.clone(),
            Engine::Strict => program.strict()?.globals.objects.clone(),
            _ => program.globals()?,
        };
        let settings = Settings { stop: self.stop.clone(), fuel, max_events, sites: self.sites, globals };
        self.watched(|| engine(&mut Runtime::new(&program.calls, world, settings).with_audience(self)))
    }

    /// Gives `work` a thread, and sets the stop flag when its time is up.
    fn watched<T: Send>(&self, work: impl FnOnce() -> Result<T, Error> + Send) -> Result<T, Error> {
        let interrupted = self.sandbox.interruptible.then(termination::heed_interrupt);
        let (running, watched) = mpsc::channel();
        thread::scope(|scope| {
            let guest = threads::spawn(scope, move || {
                let _ = running.send(Interrupter::for_this_thread());
                work()
            })?;
            self.watch(&watched, interrupted);
            if self.stop.requested().is_none() {
                self.program.prepare_for_later_starts();
            }
            self.program.save_code();
            threads::join(guest)
        })
    }

    /// Returns when the guest's thread drops its end of the channel.
    fn watch(&self, guest: &mpsc::Receiver<Interrupter>, interrupted: Option<&AtomicBool>) {
        let Ok(interrupter) = guest.recv() else { return };
        let started = Instant::now();
        let mut ticks = 1;
        while matches!(guest.recv_timeout(WATCH_INTERVAL), Err(mpsc::RecvTimeoutError::Timeout)) {
            if self.sandbox.timeout.is_some_and(|timeout| started.elapsed() >= timeout) {
                self.stop.request(Limit::Time);
            }
            if interrupted.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
                self.stop.request(Limit::Interrupt);
            }
            if self.stop.requested().is_some() {
                interrupter.interrupt();
            }
            huge_pages::tend();
            if started.elapsed() >= TICK_INTERVAL * ticks {
                ticks += 1;
                (self.tick)();
            }
        }
    }
}

impl Audience for Execution<'_> {
    fn place(&self, site: u32) -> Option<Frame> {
        self.site(site)
    }

    fn tell(&self, message: &str) {
        if self.tells {
            Voice::of(&self.sandbox.host).say(message);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::CompileOptions;

    /// How many functions a run compiles quickly, and how many fully.
    fn tiers(promote_early: bool) -> (usize, usize) {
        let mut options = CompileOptions { check_passes: true, promote_early, ..CompileOptions::default() };
        options.add_text("a.c", "int next(int x) { return x + 1; } int main(void) { return next(next(next(0))); }");
        let program = Program::compile(options).unwrap();
        let sandbox = Sandbox::default();
        let stop = StopFlag::default();
        let mut host = sandbox.open(&program, &stop).unwrap();
        let finished = Execution::new(&program, Engine::Jit, &sandbox, &stop).run(&mut host).unwrap();
        assert_eq!(finished.outcome, Outcome::Exit(3));
        let effort = program.jit(true).unwrap().effort();
        (effort.quick, effort.optimised)
    }

    #[test]
    fn early_promotion_takes_a_short_run_through_both_tiers() {
        assert!(matches!(tiers(false), (0, 1..)));
        assert!(matches!(tiers(true), (1.., 1..)));
    }
}
