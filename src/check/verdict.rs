//! What a check found, and how that is told.

use std::fmt;
use std::mem::discriminant;

use serde_json::json;
use tandem_midend::sources::LIBRARY_FOLDER;
use tandem_runtime::{Event, Fault, Frame, Limit, Outcome};

use super::culprit::Culprit;
use super::memory::Difference;
use crate::Engine;
use crate::output::grouped;
use crate::program::Execution;

/// The result of a check. It displays as a report.
#[derive(Debug)]
pub struct Verdict {
    pub(super) events: u64,
    pub(super) finding: Finding,
    pub(super) culprit: Option<Culprit>,
    /// What the strict engine found, where the engines disagree.
    pub(super) undefined: Option<Outcome>,
    /// How many engines agree.
    pub(super) engines: usize,
}

#[derive(Debug)]
pub(super) enum Finding {
    Same(Outcome),
    /// What each engine did after the events that they share.
    Different(Box<[Side; 2]>),
    /// The events and the outcome are the same, but the memory at exit is not.
    Memory(Difference),
}

#[derive(Debug)]
pub(super) struct Side {
    pub engine: Engine,
    pub step: Step,
    pub place: Option<Frame>,
}

#[derive(Debug)]
pub(super) enum Step {
    Event { event: Box<Event>, answered: bool },
    End(Outcome),
}

/// The innermost frame of an outcome that is in the user's own code.
fn place_of(outcome: &Outcome) -> Option<Frame> {
    let frames = outcome.backtrace();
    frames.iter().find(|frame| !frame.file.starts_with(LIBRARY_FOLDER)).or(frames.first()).cloned()
}

impl Step {
    /// The event, or else the end of the run.
    pub fn new(event: Option<Event>, answered: bool, outcome: &Outcome) -> Self {
        event.map_or_else(|| Self::End(outcome.clone()), |event| Self::Event { event: Box::new(event), answered })
    }

    pub fn is_limit(&self) -> bool {
        matches!(self, Self::End(Outcome::Limit { .. }))
    }

    /// Faults count as the same if their kinds are: the engines may order the accesses of one statement differently.
    pub fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Event { event: x, .. }, Self::Event { event: y, .. }) => x.request() == y.request(),
            (Self::End(x), Self::End(y)) => match (x, y) {
                (Outcome::Fault { kind: x, .. }, Outcome::Fault { kind: y, .. }) => discriminant(x) == discriminant(y),
                (Outcome::Limit { kind: x, .. }, Outcome::Limit { kind: y, .. }) => [*x, *y] == [Limit::Stack; 2],
                _ => matches!((x, y), (Outcome::Exit(x), Outcome::Exit(y)) if x == y),
            },
            _ => false,
        }
    }
}

impl Side {
    pub fn new(execution: &Execution<'_>, event: Option<Event>, answered: bool, outcome: &Outcome) -> Self {
        let place = event.as_ref().map_or_else(|| place_of(outcome), |event| execution.site(event.site));
        Self { engine: execution.engine, step: Step::new(event, answered, outcome), place }
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Event { event, answered: true } => event.fmt(f),
            Self::Event { event, answered: false } => event.request().fmt(f),
            Self::End(outcome) => outcome.fmt(f),
        }
    }
}

impl Verdict {
    /// Whether the engines made the same events and ended the same way.
    pub fn agrees(&self) -> bool {
        matches!(self.finding, Finding::Same(_))
    }

    /// Whether a limit ended the check before either agreement or a difference was seen.
    pub fn is_inconclusive(&self) -> bool {
        let Finding::Different(sides) = &self.finding else { return false };
        sides.iter().any(|side| side.step.is_limit())
    }

    /// The number of events on which the engines agree.
    pub fn events(&self) -> u64 {
        self.events
    }

    /// How both engines ended, if they agree.
    pub fn outcome(&self) -> Option<&Outcome> {
        if let Finding::Same(outcome) = &self.finding { Some(outcome) } else { None }
    }

    pub(crate) fn exit_status(&self) -> u8 {
        if self.is_inconclusive() { 3 } else { u8::from(!self.agrees()) }
    }

    pub(crate) fn to_json(&self) -> serde_json::Value {
        let sides = match &self.finding {
            Finding::Same(outcome) => {
                return json!({
                    "verdict": "agree",
                    "events": self.events,
                    "outcome": outcome.to_string(),
                    "status": outcome.exit_status(),
                });
            }
            Finding::Memory(Difference { variable, place, values: [jit, dlx] }) => {
                return json!({
                    "verdict": "mismatch",
                    "events": self.events,
                    "memory": {"variable": variable, "place": place, "jit": jit, "dlx": dlx},
                });
            }
            Finding::Different(sides) => sides.iter().map(|Side { engine, step, place }| {
                let place = place
                    .as_ref()
                    .map(|at| json!({"function": at.function, "file": at.file, "line": at.line, "column": at.column}));
                json!({"engine": engine.to_string(), "did": step.to_string(), "place": place})
            }),
        };
        let verdict = if self.is_inconclusive() { "inconclusive" } else { "mismatch" };
        json!({
            "verdict": verdict,
            "events": self.events,
            "engines": sides.collect::<Vec<_>>(),
            "culprit": self.culprit.map(Culprit::name),
            "undefined": self.undefined.as_ref().map(Outcome::to_string),
        })
    }
}

/// Where the bytes of two events first differ, if that is past what their text shows.
pub fn first_difference(x: &Event, y: &Event, [first, second]: [&str; 2]) -> Option<String> {
    const CONTEXT: usize = 24;
    let outputs = (&x.reply.output, &y.reply.output);
    let (x, y) = x.inputs.iter().zip(&y.inputs).chain([outputs]).find(|(x, y)| x != y)?;
    let at = x.iter().zip(y).take_while(|(x, y)| x == y).count();
    let around = |bytes: &[u8]| bytes[at - CONTEXT..bytes.len().min(at + CONTEXT)].escape_ascii().to_string();
    (at > 2 * CONTEXT)
        .then(|| format!("the bytes differ at offset {at}\n    {first} …{}\n    {second} …{}", around(x), around(y)))
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let events = format!("{} event{}", grouped(self.events), if self.events == 1 { "" } else { "s" });
        let sides = match &self.finding {
            Finding::Same(outcome) => {
                let engines =
                    if self.engines == 2 { "the engines".into() } else { format!("all {} engines", self.engines) };
                write!(f, "ok: {engines} agree on {events} and on the outcome: {outcome}")?;
                return place_of(outcome).map_or(Ok(()), |place| write!(f, "\n  --> {place}"));
            }
            Finding::Memory(Difference { place, values: [jit, dlx], .. }) => {
                return write!(
                    f,
                    "error: the engines agree on {events}, but at exit they differ in {place}\n  jit: {jit}\n  dlx: {dlx}"
                );
            }
            Finding::Different(sides) => sides,
        };
        if self.is_inconclusive() {
            write!(f, "inconclusive: the engines agree on {events}, and then a limit was reached")?;
        } else {
            write!(f, "error: the engines disagree at event {}", grouped(self.events + 1))?;
        }
        for Side { engine, step, place } in sides.iter() {
            write!(f, "\n  {engine}: {step}")?;
            place.iter().try_for_each(|place| write!(f, "\n    --> {place}"))?;
        }
        if let [Step::Event { event: x, .. }, Step::Event { event: y, .. }] = [&sides[0].step, &sides[1].step] {
            let names = [0, 1].map(|index| format!("{}:", sides[index].engine));
            first_difference(x, y, [&names[0], &names[1]])
                .iter()
                .try_for_each(|note| write!(f, "\n  = note: {note}"))?;
        }
        self.culprit.iter().try_for_each(|culprit| write!(f, "\n  = note: {culprit}"))?;
        if matches!(sides[1].step, Step::End(Outcome::Fault { kind: Fault::Misaligned { .. }, .. })) {
            write!(f, "\n  = help: the host allows this access and DLX does not; copy the bytes with memcpy")?;
        }
        if let Some(Outcome::Undefined { report, .. }) = &self.undefined {
            write!(f, "\n  = note: the program is at fault, for it has undefined behaviour:\n{report}")?;
        }
        Ok(())
    }
}
