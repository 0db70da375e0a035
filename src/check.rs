//! Two engines side by side. The leader runs against the host; the follower is given the leader's events, and must
//! ask for the same ones in the same order.

mod culprit;
mod history;
mod memory;
mod queue;
pub mod steps;
#[cfg(test)]
mod tests;
mod verdict;

use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;
use std::time::Instant;

use tandem_runtime::{Event, Limit, Outcome, Reply, Request, Stop, StopFlag, World};

use self::history::{History, Recorder};
use self::queue::Producer;
use self::verdict::{Finding, Side, Step};
pub use self::verdict::{Verdict, first_difference};
use crate::program::Execution;
use crate::{Engine, Error, Program, Sandbox, threads};

/// The engines that `--all-stages` adds.
const STAGES: [Engine; 3] = [Engine::Strict, Engine::Clight, Engine::Cminor];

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

/// Passes each answered event on.
struct Leader<W> {
    host: W,
    events: Producer,
}

impl<W: World> World for Leader<W> {
    fn answer(&mut self, request: &Request<'_>, reply: &mut Reply) -> Result<(), Stop> {
        self.events.wait_for_room().ok_or(Limit::Interrupt)?;
        self.host.answer(request, reply)?;
        self.events.push(Event::new(request, reply.clone()));
        Ok(())
    }
}

/// Answers with the events of another run, for as long as they are what is asked for.
struct Follower<'a, I> {
    events: I,
    matched: &'a AtomicU64,
    history: Option<&'a mut Recorder>,
    /// The first request that did not match, and the event that was due there, unless the other run had ended.
    departure: Option<(Event, Option<Event>)>,
}

impl<I: Iterator<Item = Event>> Follower<'_, I> {
    /// After the run: what it asked for in vain, and the event that was due next.
    fn parting(mut self) -> (Option<Event>, Option<Event>) {
        self.departure.take().map_or_else(|| (None, self.events.next()), |(asked, due)| (Some(asked), due))
    }
}

impl<I: Iterator<Item = Event> + Send> World for Follower<'_, I> {
    fn answer(&mut self, request: &Request<'_>, reply: &mut Reply) -> Result<(), Stop> {
        match self.events.next() {
            Some(event) if event.request() == *request => {
                self.matched.fetch_add(1, Ordering::Relaxed);
                self.history.iter_mut().for_each(|history| history.add(&event));
                *reply = event.reply;
                Ok(())
            }
            other => {
                self.departure = Some((Event::new(request, Reply::default()), other));
                Err(Stop::Refused("the engines disagree".into()))
            }
        }
    }
}

impl<'a> Check<'a> {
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

    pub fn run(&self) -> Result<Verdict, Error> {
        let (stop, matched, started) = (StopFlag::default(), AtomicU64::new(0), Instant::now());
        let tick = || (self.progress)(matched.load(Ordering::Relaxed));
        let leader =
            Execution { sites: true, tiered: false, ..Execution::new(self.program, Engine::Jit, self.sandbox, &stop) };
        let follower =
            Execution { program: self.image.unwrap_or(self.program), engine: self.dlx_engine, tick: &tick, ..leader };
        // Nothing takes effect unless both can start.
        leader.prepare().and_then(|()| follower.prepare())?;
        STAGES.iter().filter(|_| self.all_stages).try_for_each(|&engine| Execution { engine, ..leader }.prepare())?;

        let ((events, consumer), mut history) = (queue::bounded(), Recorder::new(self.program));
        let mut leading = Leader { host: self.sandbox.open(self.program, &stop)?, events };
        let (led, followed, asked, due) = thread::scope(|scope| {
            let led = threads::spawn(scope, move || leader.run(&mut leading))?;
            let mut following =
                Follower { events: consumer, matched: &matched, history: Some(&mut history), departure: None };
            let followed = follower.run(&mut following);
            let (asked, due) = Some(following).filter(|_| followed.is_ok()).map(Follower::parting).unwrap_or_default();
            stop.request(Limit::Interrupt);
            Ok::<_, Error>((threads::join(led)?, followed?, asked, due))
        })?;

        if let Outcome::Refused { reason, .. } = &led.outcome {
            return Err(Error::new(reason));
        }
        let sides =
            [Side::new(&leader, due, true, &led.outcome), Side::new(&follower, asked, false, &followed.outcome)];
        let mut verdict = Verdict {
            events: matched.load(Ordering::Relaxed),
            finding: Finding::Same(led.outcome.clone()),
            culprit: None,
            undefined: None,
            engines: 2,
        };
        if !sides[0].step.is_same(&sides[1].step) {
            if !sides.iter().any(|side| side.step.is_limit()) {
                let history = history.finish();
                verdict.culprit = culprit::find(self, history.as_ref(), verdict.events, &sides, started.elapsed());
                verdict.undefined = history.and_then(|history| culprit::undefined_behaviour(self, &history));
            }
            verdict.finding = Finding::Different(Box::new(sides));
            return Ok(verdict);
        }
        if self.compare_memory && matches!(sides[0].step, Step::End(Outcome::Exit(_))) {
            let difference = memory::compare(&self.program.globals()?, [&led, &followed]);
            verdict.finding = difference.map_or(verdict.finding, Finding::Memory);
        }
        if self.all_stages && verdict.agrees() {
            let history = history.finish().ok_or_else(|| Error::new("cannot keep the events for the other stages"))?;
            self.compare_stages(&history, &leader, &led.outcome, &mut verdict)?;
        }
        Ok(verdict)
    }

    fn compare_stages(
        &self,
        history: &History,
        leader: &Execution<'_>,
        outcome: &Outcome,
        verdict: &mut Verdict,
    ) -> Result<(), Error> {
        for engine in STAGES {
            let rerun = history.rerun(self.program, engine, self.sandbox)?;
            let expected = Side::new(leader, rerun.due, true, outcome);
            // The history has no sites.
            let expected = Side { place: expected.place.filter(|_| matches!(expected.step, Step::End(_))), ..expected };
            if !expected.step.is_same(&rerun.side.step) {
                if let Step::End(outcome @ Outcome::Undefined { .. }) = &rerun.side.step {
                    verdict.undefined = Some(outcome.clone());
                }
                (verdict.events, verdict.finding) =
                    (rerun.matched, Finding::Different(Box::new([expected, rerun.side])));
                break;
            }
            verdict.engines += 1;
        }
        Ok(())
    }
}
