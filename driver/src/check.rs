//! Two engines side by side. The leader runs against the host; the follower is given the leader's events, and must
//! ask for the same ones in the same order.

mod culprit;
mod follower;
mod history;
mod memory;
mod queue;
mod side;
pub mod steps;
#[cfg(test)]
mod tests;
mod verdict;

use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use tandem_runtime::{Event, Fault, Finished, Limit, Outcome, Reply, Request, Stop, StopFlag, World};

use self::follower::{Follower, Parting};
use self::history::{History, Recorder};
use self::queue::Producer;
use self::side::{Side, Step};
use self::verdict::Finding;
pub use self::verdict::{Conclusion, Verdict, first_difference};
use crate::{Engine, Error, Execution, Program, Sandbox, threads};

/// The engines that `--all-stages` adds.
const STAGES: [Engine; 3] = [Engine::Strict, Engine::Clight, Engine::Cminor];

/// How often a leader that has ended looks whether the follower has had its events.
const CATCH_UP_INTERVAL: Duration = Duration::from_millis(1);

/// What to compare.
pub struct Check<'a> {
    pub program: &'a Program,
    /// Runs on the DLX side in place of `program`.
    pub image: Option<&'a Program>,
    pub sandbox: &'a Sandbox,
    pub dlx_engine: Engine,
    pub compare_memory: bool,
    /// Whether the three interpreters are then given the same events.
    pub all_stages: bool,
    /// Told now and then how many events have been compared.
    pub progress: &'a (dyn Fn(u64) + Sync),
}

/// The leader's world: the host, whose answers it passes on.
struct Leader<W> {
    host: W,
    events: Producer,
    /// How many of them are of record.
    count: u64,
}

impl<W: World> World for Leader<W> {
    fn answer(&mut self, request: &Request<'_>, reply: &mut Reply) -> Result<(), Stop> {
        self.events.wait_for_room().ok_or(Limit::Interrupt)?;
        self.host.answer(request, reply)?;
        // Looks that find nothing fill the queue too, so a leader that spins on a timer keeps the follower's pace.
        self.events.push(Event::new(request, reply.clone()));
        self.count += u64::from(request.is_of_record(reply));
        Ok(())
    }
}

fn is_killed(run: &Finished) -> bool {
    matches!(run.outcome, Outcome::Fault { kind: Fault::Signal(_), .. })
}

/// How the two runs ended.
struct Runs {
    led: Finished,
    followed: Finished,
    parting: Parting,
    /// The events on which they agreed.
    recorder: Recorder,
}

impl<'a> Check<'a> {
    /// The JIT against the DLX interpreter.
    pub fn new(program: &'a Program, sandbox: &'a Sandbox) -> Self {
        Self {
            program,
            image: None,
            sandbox,
            dlx_engine: Engine::Dlx,
            compare_memory: false,
            all_stages: false,
            progress: &|_| (),
        }
    }

    fn dlx_program(&self) -> &'a Program {
        self.image.unwrap_or(self.program)
    }

    /// Compiles for every engine, so that nothing takes effect unless all can start.
    pub fn prepare(&self) -> Result<(), Error> {
        self.program.prepare(Engine::Jit)?;
        self.dlx_program().prepare(self.dlx_engine)?;
        if self.all_stages {
            STAGES.into_iter().try_for_each(|engine| self.program.prepare(engine))?;
        }
        Ok(())
    }

    /// Runs both engines to their first difference, and then looks for its cause.
    pub fn run(&self) -> Result<Verdict, Error> {
        self.prepare()?;
        let started = Instant::now();
        let stop = StopFlag::default();
        let matched = AtomicU64::new(0);
        let show_progress = || (self.progress)(matched.load(Ordering::Relaxed));
        let usual = Execution::new(self.program, Engine::Jit, self.sandbox, &stop);
        let leader = Execution { sites: true, tiered: false, ..usual };
        let follower = Execution {
            program: self.dlx_program(),
            engine: self.dlx_engine,
            stop: &StopFlag::default(),
            tells: false,
            tick: &show_progress,
            ..leader
        };

        let Runs { led, followed, parting, recorder } = self.run_both(&leader, &follower, &matched)?;
        if let Outcome::Refused { reason, .. } = &led.outcome {
            return Err(Error::new(reason));
        }
        let mut verdict = Verdict::agreement(matched.load(Ordering::Relaxed), led.outcome.clone());

        let jit = Side::answered(&leader, parting.due, &led.outcome);
        let dlx = Side::asking(&follower, parting.asked, &followed.outcome);
        if !jit.step.is_same(&dlx.step) {
            let sides = [jit, dlx];
            if !sides.iter().any(|side| side.step.is_limit()) {
                let history = recorder.finish();
                verdict.departure = culprit::find(self, history.as_ref(), verdict.events, &sides, started.elapsed());
                verdict.undefined = history.and_then(|history| culprit::undefined_behaviour(self, &history));
            }
            verdict.finding = Finding::Different(Box::new(sides));
            return Ok(verdict);
        }

        if self.compare_memory
            && matches!(led.outcome, Outcome::Exit(_))
            && let Some(difference) = memory::compare(&self.program.globals()?, &led, &followed)
        {
            verdict.finding = Finding::Memory(difference);
            return Ok(verdict);
        }
        // No event says where a timer's signal ended the run, so the other stages would not stop there.
        if self.all_stages && stop.signal().is_none() {
            let history = recorder.finish().ok_or_else(|| Error::new("cannot keep the events for the other stages"))?;
            self.compare_stages(&history, &leader, &led.outcome, &mut verdict)?;
        }
        Ok(verdict)
    }

    /// The leader gets a new thread, and is stopped once the follower has ended. If a timer's signal kills the
    /// leader, it kills the follower too, once that has had all the events.
    fn run_both(&self, leader: &Execution<'_>, follower: &Execution<'_>, matched: &AtomicU64) -> Result<Runs, Error> {
        let (producer, consumer) = queue::bounded();
        let mut recorder = Recorder::new(self.program);
        let mut leader_world =
            Leader { host: self.sandbox.open(self.program, leader.stop)?, events: producer, count: 0 };
        let lead = move || {
            let led = leader.run(&mut leader_world);
            let count = leader_world.count;
            drop(leader_world);
            if let Some(signal) = leader.stop.signal().filter(|_| led.as_ref().is_ok_and(is_killed)) {
                while matched.load(Ordering::Relaxed) < count && follower.stop.requested().is_none() {
                    thread::sleep(CATCH_UP_INTERVAL);
                }
                follower.stop.kill(signal);
            }
            led
        };
        thread::scope(|scope| {
            let leading = threads::spawn(scope, lead)?;
            let mut follower_world = Follower::new(consumer, matched, Some(&mut recorder));
            let followed = follower.run(&mut follower_world);
            // Either way the queue is closed here, which frees a leader that waits for room in it.
            let mut parting = if followed.is_ok() {
                follower_world.parting()
            } else {
                drop(follower_world);
                Parting::default()
            };
            leader.stop.request(Limit::Interrupt);
            follower.stop.request(Limit::Interrupt);
            let led = threads::join(leading)?;
            let mut followed = followed?;
            // The follower may have got further than the leader, in the time before the signal reached it.
            if leader.stop.signal().is_some()
                && is_killed(&led)
                && parting.due.is_none()
                && parting.asked.take().is_some()
            {
                followed.outcome = led.outcome.clone();
            }
            Ok(Runs { led, followed, parting, recorder })
        })
    }

    /// Gives the history to each further engine, up to the first that departs from it.
    fn compare_stages(
        &self,
        history: &History,
        leader: &Execution<'_>,
        outcome: &Outcome,
        verdict: &mut Verdict,
    ) -> Result<(), Error> {
        for engine in STAGES.into_iter().filter(|engine| engine.has_scheduling_points() || !history.needs_points) {
            let rerun = history.rerun(self.program, engine, self.sandbox)?;
            let mut expected = Side::answered(leader, rerun.due, outcome);
            if let Step::Event { .. } = expected.step {
                // The history keeps no sites.
                expected.place = None;
            }
            if expected.step.is_same(&rerun.side.step) {
                verdict.engines += 1;
                continue;
            }
            verdict.undefined = rerun.side.step.undefined_behaviour();
            verdict.events = rerun.matched;
            verdict.finding = Finding::Different(Box::new([expected, rerun.side]));
            break;
        }
        Ok(())
    }
}
