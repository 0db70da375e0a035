//! What a check found, and how that is told.

use std::fmt;

use serde_json::json;
use tandem_midend::sources::LIBRARY_FOLDER;
use tandem_runtime::{Event, Fault, Frame, Outcome};

use crate::Engine;

/// The result of a check. It displays as a report.
#[derive(Debug)]
pub struct Verdict {
    pub(super) events: u64,
    pub(super) finding: Finding,
}

#[derive(Debug)]
pub(super) enum Finding {
    Same(Outcome),
    /// What each engine did after the events that they share.
    Different(Box<[Side; 2]>),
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
pub(super) fn place_of(outcome: &Outcome) -> Option<Frame> {
    let frames = outcome.backtrace();
    frames.iter().find(|frame| !frame.file.starts_with(LIBRARY_FOLDER)).or(frames.first()).cloned()
}

/// A number with its thousands set apart.
pub fn grouped(number: u64) -> String {
    if number < 1000 { number.to_string() } else { format!("{},{:03}", grouped(number / 1000), number % 1000) }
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
        sides.iter().any(|side| matches!(side.step, Step::End(Outcome::Limit { .. })))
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
                return json!({"verdict": "agree", "events": self.events, "outcome": outcome.to_string(), "status": outcome.exit_status()});
            }
            Finding::Different(sides) => sides.iter().map(|Side { engine, step, place }| {
                let place = place
                    .as_ref()
                    .map(|at| json!({"function": at.function, "file": at.file, "line": at.line, "column": at.column}));
                json!({"engine": engine.to_string(), "did": step.to_string(), "place": place})
            }),
        };
        let verdict = if self.is_inconclusive() { "inconclusive" } else { "mismatch" };
        json!({"verdict": verdict, "events": self.events, "engines": sides.collect::<Vec<_>>()})
    }
}

/// Where the bytes of two events first differ, if that is past what their text shows.
fn hidden_difference([left, right]: &[Side; 2]) -> Option<String> {
    const CONTEXT: usize = 24;
    let (Step::Event { event: x, .. }, Step::Event { event: y, .. }) = (&left.step, &right.step) else { return None };
    let (x, y) = x.inputs.iter().zip(&y.inputs).find(|(x, y)| x != y)?;
    let at = x.iter().zip(y).take_while(|(x, y)| x == y).count();
    let around = |bytes: &[u8]| bytes[at - CONTEXT..bytes.len().min(at + CONTEXT)].escape_ascii().to_string();
    let engines = (left.engine, right.engine);
    (at > 2 * CONTEXT).then(|| {
        format!("the bytes differ at offset {at}\n    {}: …{}\n    {}: …{}", engines.0, around(x), engines.1, around(y))
    })
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let events = format!("{} event{}", grouped(self.events), if self.events == 1 { "" } else { "s" });
        let sides = match &self.finding {
            Finding::Same(outcome) => {
                write!(f, "ok: the engines agree on {events} and on the outcome: {outcome}")?;
                return place_of(outcome).map_or(Ok(()), |place| write!(f, "\n  --> {place}"));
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
        hidden_difference(sides).iter().try_for_each(|note| write!(f, "\n  = note: {note}"))?;
        if matches!(sides[1].step, Step::End(Outcome::Fault { kind: Fault::Misaligned { .. }, .. })) {
            write!(f, "\n  = help: the host allows this access and DLX does not; copy the bytes with memcpy")?;
        }
        Ok(())
    }
}
