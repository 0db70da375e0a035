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
use tandem_runtime::{Event, Frame, Limit, Outcome, Reply, Request, Runtime, Settings, Stop, StopFlag, World};
use tandem_semantics::cminor::Interpreter;

use self::relations::{Broken, States};
use super::verdict::Step;
use crate::output::grouped;
use crate::program::Execution;
use crate::threads::on_all_cores;
use crate::{Engine, Error, Program, Sandbox};

/// No statement's own code, with the routines that it calls, runs longer.
const MAX_INSTRUCTIONS: u64 = 1 << 34;

pub struct Verdict {
    statements: u64,
    /// How the run ended, or what was inconsistent before which statement.
    finding: Result<End, (Broken, Option<Frame>)>,
}

enum End {
    Same(Outcome),
    /// A limit stopped one side.
    Cut(Outcome),
}

pub fn run(program: &Program, sandbox: &Sandbox) -> Result<Verdict, Error> {
    program.portable_cminor()?;
    let (image, relation) = on_all_cores(|| program.generator()?.image_for_stepping().map_err(Error::new))?;
    run_image(program, &image, &relation, sandbox)
}

fn run_image(program: &Program, image: &Image, relation: &Relation, sandbox: &Sandbox) -> Result<Verdict, Error> {
    let (stop, (sender, events), cminor) = (StopFlag::default(), mpsc::channel(), program.cminor()?);
    let mut host = sandbox.open(program, &stop)?;
    let mut leader = |request: &Request<'_>, reply: &mut Reply| {
        host.answer(request, reply).map(|()| _ = sender.send(Event::new(request, reply.clone())))
    };
    let mut follower = move |request: &Request<'_>, reply: &mut Reply| {
        let event = events.try_recv().ok().filter(|event| event.request() == *request);
        event
            .map(|event| *reply = event.reply)
            .ok_or_else(|| Stop::Refused(format!("it calls {request}, unlike the interpreter")))
    };
    Execution::new(program, Engine::Cminor, sandbox, &stop).drive(&mut leader, |leading| {
        let settings = Settings { stop: stop.clone(), globals: program.globals()?, ..Settings::default() };
        let (interpreter, simulator) =
            (Interpreter::new(cminor).map_err(Error::new)?, Simulator::new(image).map_err(Error::new)?);
        let (mut states, mut statements) = (States::new(cminor, image, relation, interpreter, simulator), 0);
        let finding = lock_step(
            &mut states,
            leading,
            &mut Runtime::new(&program.calls, &mut follower, settings),
            &mut statements,
        );
        Ok(Verdict { statements, finding: finding.map_err(|broken| (broken, states.place())) })
    })
}

fn lock_step(
    states: &mut States<'_>,
    leading: &mut Runtime<'_>,
    following: &mut Runtime<'_>,
    statements: &mut u64,
) -> Result<End, Broken> {
    let starts = &states.relation.starts;
    let with_code: HashSet<_> = starts.values().copied().collect();
    let mut advance = |states: &mut States<'_>| {
        for _ in 0..MAX_INSTRUCTIONS {
            following.stop_flag().requested().map_or(Ok(()), Err)?;
            states.simulator.step(following)?;
            if starts.contains_key(&states.simulator.cpu.dpc) {
                break;
            }
        }
        Ok::<_, Stop>(())
    };
    let (led, followed) = loop {
        if with_code.contains(&states.statement()) {
            if let Err(stop) = advance(states) {
                // The two sides need not run out of stack at the same depth.
                break (
                    matches!(stop, Stop::Limit(Limit::Stack)).then(|| states.run_to_next_event(leading)).flatten(),
                    Some(stop),
                );
            }
            states.compare()?;
            *statements += 1;
        }
        states.note_store();
        let out_of_fuel = leading.fuel().is_some_and(|fuel| *statements >= fuel).then_some(Limit::Fuel);
        let limit = leading.stop_flag().requested().or(out_of_fuel);
        if let Err(stop) = limit.map_or_else(|| states.interpreter.step(leading), |limit| Err(limit.into())) {
            let followed = match stop {
                Stop::Limit(Limit::Stack) => std::iter::repeat_with(|| advance(states)).find_map(Result::err),
                Stop::Limit(_) | Stop::Refused(_) => None,
                Stop::Exit(_) | Stop::Fault(_) => advance(states).err(),
            };
            break (Some(stop), followed);
        }
    };
    let (led, followed) =
        (led.map(|stop| states.interpreter.outcome(stop)), followed.map(|stop| stop.into_outcome(Vec::new)));
    match (led, followed) {
        (Some(led), Some(followed)) if Step::End(led.clone()).is_same(&Step::End(followed.clone())) => {
            Ok(End::Same(led))
        }
        (Some(limit @ (Outcome::Limit { .. } | Outcome::Refused { .. })), _)
        | (_, Some(limit @ Outcome::Limit { .. })) => Ok(End::Cut(limit)),
        (led, followed) => {
            let [led, followed] =
                [led, followed].map(|end| end.map_or("goes on".into(), |end| format!("ends ({end})")));
            Err(Broken::new("control", format!("the interpreter {led}, but DLX {followed}")))
        }
    }
}

impl Verdict {
    pub fn exit_status(&self) -> u8 {
        match self.finding {
            Ok(End::Cut(_)) => 3,
            Ok(End::Same(_)) => 0,
            Err(_) => 1,
        }
    }

    pub fn to_json(&self) -> serde_json::Value {
        let verdict = ["agree", "mismatch", "", "inconclusive"][usize::from(self.exit_status())];
        let relation = self.finding.as_ref().err().map(|(broken, _)| broken.relation);
        json!({ "verdict": verdict, "statements": self.statements, "relation": relation, "message": self.to_string() })
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let statements = grouped(self.statements);
        match &self.finding {
            Ok(End::Same(outcome) | End::Cut(outcome)) => {
                let verdict = if self.exit_status() == 0 { "ok" } else { "inconclusive" };
                write!(f, "{verdict}: cminor and dlx are consistent at {statements} statements; {outcome}")
            }
            Err((Broken { relation, detail }, place)) => {
                write!(f, "mismatch: {relation} consistency fails after {statements} statements: {detail}")?;
                place.iter().try_for_each(|place| write!(f, "\n  --> before the statement {place}"))
            }
        }
    }
}
