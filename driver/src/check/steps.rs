//! The C0 paper's simulation theorem as a check at run time. The Cminor interpreter leads, one statement at a time;
//! DLX follows to the start of the same statement, where the two states must be consistent.

mod relations;
#[cfg(test)]
mod tests;

use std::collections::HashSet;
use std::fmt;
use std::sync::mpsc;

use serde_json::json;
use tandem_dlx::Relation;
use tandem_dlx::image::Image;
use tandem_dlx_sim::Simulator;
use tandem_midend::cminor::FuncId;
use tandem_runtime::{Event, Frame, Limit, Outcome, Reply, Request, Runtime, Settings, Stop, StopFlag, World};
use tandem_semantics::cminor::Interpreter;

use self::relations::{Broken, States};
use super::Conclusion;
use super::side::is_same_end;
use crate::text::grouped;
use crate::threads::on_all_cores;
use crate::{Engine, Error, Execution, Program, Sandbox};

/// No statement's own code, with the routines that it calls, runs longer.
const MAX_INSTRUCTIONS: u64 = 1 << 34;

/// A program with an image in which each statement's code stands apart.
pub struct Stepper<'a> {
    program: &'a Program,
    image: Image,
    relation: Relation,
}

/// The result of stepping. It displays as a report.
pub struct Verdict {
    statements: u64,
    finding: Finding,
}

enum Finding {
    /// Both sides ended so.
    Same(Outcome),
    /// A limit stopped one side.
    Cut(Outcome),
    /// The states were inconsistent before the statement at this place.
    Broken(Broken, Option<Frame>),
}

impl<'a> Stepper<'a> {
    /// Generates the image.
    pub fn new(program: &'a Program) -> Result<Self, Error> {
        program.prepare(Engine::Cminor)?;
        let source = program.source()?;
        let (image, relation) = on_all_cores(|| source.generator()?.image_for_stepping().map_err(Error::new))?;
        Ok(Self { program, image, relation })
    }

    /// Steps both sides to the end of the program, or to the first inconsistency.
    pub fn run(&self, sandbox: &Sandbox) -> Result<Verdict, Error> {
        let Self { program, image, relation } = self;
        let cminor = program.cminor()?;
        let stop = StopFlag::default();
        let mut host = sandbox.open(program, &stop)?;

        let (sender, events) = mpsc::channel();
        let mut leader_world = |request: &Request<'_>, reply: &mut Reply| {
            host.answer(request, reply)?;
            // The two go in step, so even a look that finds nothing is passed on.
            let _ = sender.send(Event::new(request, reply.clone()));
            Ok(())
        };
        let mut follower_world = move |request: &Request<'_>, reply: &mut Reply| match events.try_recv() {
            Ok(event) if event.request() == *request => {
                *reply = event.reply;
                Ok(())
            }
            _ => Err(Stop::Refused(format!("it calls {request}, unlike the interpreter"))),
        };

        Execution::new(program, Engine::Cminor, sandbox, &stop).drive(&mut leader_world, |leader| {
            let settings = Settings { stop: stop.clone(), globals: program.globals()?, ..Settings::default() };
            let interpreter = Interpreter::new(cminor).map_err(Error::new)?;
            let simulator = Simulator::new(image).map_err(Error::new)?;
            let mut walk = Walk {
                states: States::new(cminor, image, relation, interpreter, simulator),
                with_code: relation.starts.values().copied().collect(),
                leader,
                follower: Runtime::new(&program.calls, &mut follower_world, settings),
                statements: 0,
            };
            let finding = walk.run().and_then(|stops| walk.compare_ends(stops));
            let finding = finding.unwrap_or_else(|broken| Finding::Broken(broken, walk.states.place()));
            Ok(Verdict { statements: walk.statements, finding })
        })
    }
}

/// The two sides on their way through the program.
struct Walk<'a, 'leader> {
    states: States<'a>,
    /// The statements that have DLX code. The states are compared before each.
    with_code: HashSet<(FuncId, u32)>,
    leader: &'a mut Runtime<'leader>,
    follower: Runtime<'a>,
    /// How many comparisons have passed.
    statements: u64,
}

/// Why each side stopped, or `None` for one that would go on.
struct Stops {
    interpreter: Option<Stop>,
    dlx: Option<Stop>,
}

impl Walk<'_, '_> {
    /// Runs DLX to the start of a statement.
    fn advance_dlx(&mut self) -> Result<(), Stop> {
        for _ in 0..MAX_INSTRUCTIONS {
            if let Some(limit) = self.follower.stop_flag().requested() {
                return Err(limit.into());
            }
            self.states.simulator.step(&mut self.follower)?;
            if self.states.relation.starts.contains_key(&self.states.simulator.cpu.dpc) {
                break;
            }
        }
        Ok(())
    }

    fn step_interpreter(&mut self) -> Result<(), Stop> {
        self.states.note_store();
        if let Some(limit) = self.leader.stop_flag().requested() {
            return Err(limit.into());
        }
        if self.leader.fuel().is_some_and(|fuel| self.statements >= fuel) {
            return Err(Limit::Fuel.into());
        }
        self.states.interpreter.step(self.leader)
    }

    /// The two sides need not run out of stack at the same depth, so when one does, the other goes on alone.
    fn run(&mut self) -> Result<Stops, Broken> {
        loop {
            if self.with_code.contains(&self.states.statement()) {
                if let Err(stop) = self.advance_dlx() {
                    let interpreter = match stop {
                        Stop::Limit(Limit::Stack) => self.states.run_to_next_event(self.leader),
                        _ => None,
                    };
                    return Ok(Stops { interpreter, dlx: Some(stop) });
                }
                self.states.compare()?;
                self.statements += 1;
            }
            if let Err(stop) = self.step_interpreter() {
                let dlx = match stop {
                    Stop::Limit(Limit::Stack) => std::iter::repeat_with(|| self.advance_dlx()).find_map(Result::err),
                    Stop::Limit(_) | Stop::Refused(_) => None,
                    Stop::Exit(_) | Stop::Fault(_) | Stop::Deadlock(_) => self.advance_dlx().err(),
                };
                return Ok(Stops { interpreter: Some(stop), dlx });
            }
        }
    }

    fn compare_ends(&self, stops: Stops) -> Result<Finding, Broken> {
        let interpreter = stops.interpreter.map(|stop| self.states.interpreter.outcome(stop));
        let dlx = stops.dlx.map(|stop| stop.into_outcome(Vec::new));
        match (interpreter, dlx) {
            (Some(interpreter), Some(dlx)) if is_same_end(&interpreter, &dlx) => Ok(Finding::Same(interpreter)),
            (Some(cut @ (Outcome::Limit { .. } | Outcome::Refused { .. })), _) => Ok(Finding::Cut(cut)),
            (_, Some(cut @ Outcome::Limit { .. })) => Ok(Finding::Cut(cut)),
            (interpreter, dlx) => {
                let does = |end: Option<Outcome>| end.map_or("goes on".into(), |end| format!("ends ({end})"));
                Err(Broken::new("control", format!("the interpreter {}, but DLX {}", does(interpreter), does(dlx))))
            }
        }
    }
}

impl Verdict {
    /// Whether the two sides were consistent.
    pub fn conclusion(&self) -> Conclusion {
        match self.finding {
            Finding::Same(_) => Conclusion::Agree,
            Finding::Cut(_) => Conclusion::Inconclusive,
            Finding::Broken(..) => Conclusion::Mismatch,
        }
    }

    /// The same report for programs to read.
    pub fn to_json(&self) -> serde_json::Value {
        let relation = if let Finding::Broken(broken, _) = &self.finding { Some(broken.relation) } else { None };
        json!({
            "verdict": self.conclusion().name(),
            "statements": self.statements,
            "relation": relation,
            "message": self.to_string(),
        })
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let statements = grouped(self.statements);
        let consistent = format!("cminor and dlx are consistent at {statements} statements");
        match &self.finding {
            Finding::Same(outcome) => write!(f, "ok: {consistent}; {outcome}"),
            Finding::Cut(outcome) => write!(f, "inconclusive: {consistent}; {outcome}"),
            Finding::Broken(Broken { relation, detail }, place) => {
                write!(f, "mismatch: {relation} consistency fails after {statements} statements: {detail}")?;
                place.iter().try_for_each(|place| write!(f, "\n  --> before the statement {place}"))
            }
        }
    }
}
