//! What a check found, and how that is told.

use std::fmt;

use serde_json::json;
use tandem_runtime::{Event, Outcome};

use super::culprit::Culprit;
use super::memory::Difference;
use super::side::{Side, Step};
use crate::explain::place_of;
use crate::text::{counted, grouped};

/// The bytes shown on each side of a difference within an event.
const CONTEXT: usize = 24;

/// The short answer of a check.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Conclusion {
    Agree,
    Mismatch,
    /// A limit came before either was seen.
    Inconclusive,
}

impl Conclusion {
    /// As reports in JSON spell it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Agree => "agree",
            Self::Mismatch => "mismatch",
            Self::Inconclusive => "inconclusive",
        }
    }

    /// The status with which `tandem check` exits.
    pub fn exit_status(self) -> u8 {
        match self {
            Self::Agree => 0,
            Self::Mismatch => 1,
            Self::Inconclusive => 3,
        }
    }
}

/// The result of a check. It displays as a report.
#[derive(Debug)]
pub struct Verdict {
    /// How many events the engines agree on.
    pub events: u64,
    pub(super) finding: Finding,
    /// What further runs show of the stage at which the engines part.
    pub(super) departure: Option<Culprit>,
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

impl Verdict {
    pub(super) fn agreement(events: u64, outcome: Outcome) -> Self {
        Self { events, finding: Finding::Same(outcome), departure: None, undefined: None, engines: 2 }
    }

    /// Whether the engines agree.
    pub fn conclusion(&self) -> Conclusion {
        match &self.finding {
            Finding::Same(_) => Conclusion::Agree,
            Finding::Different(sides) if sides.iter().any(|side| side.step.is_limit()) => Conclusion::Inconclusive,
            Finding::Different(_) | Finding::Memory(_) => Conclusion::Mismatch,
        }
    }

    /// How both engines ended, if they agree.
    pub fn outcome(&self) -> Option<&Outcome> {
        if let Finding::Same(outcome) = &self.finding { Some(outcome) } else { None }
    }

    /// What is to blame. Any stage may depart on a program that has undefined behaviour.
    pub(super) fn culprit(&self) -> Option<Culprit> {
        if self.undefined.is_some() { Some(Culprit::Program) } else { self.departure }
    }

    /// The same report for programs to read.
    pub fn to_json(&self) -> serde_json::Value {
        let verdict = self.conclusion().name();
        match &self.finding {
            Finding::Same(outcome) => json!({
                "verdict": verdict,
                "events": self.events,
                "outcome": outcome.to_string(),
                "status": outcome.exit_status(),
            }),
            Finding::Memory(Difference { variable, place, jit, dlx }) => json!({
                "verdict": verdict,
                "events": self.events,
                "memory": {"variable": variable, "place": place, "jit": jit, "dlx": dlx},
            }),
            Finding::Different(sides) => json!({
                "verdict": verdict,
                "events": self.events,
                "engines": sides.each_ref().map(side_to_json),
                "culprit": self.culprit().map(Culprit::name),
                "undefined": self.undefined.as_ref().map(Outcome::to_string),
            }),
        }
    }

    fn write_sides(&self, f: &mut fmt::Formatter<'_>, sides: &[Side; 2]) -> fmt::Result {
        for Side { engine, step, place } in sides {
            write!(f, "\n  {engine}: {step}")?;
            if let Some(place) = place {
                write!(f, "\n    --> {place}")?;
            }
        }
        let [first, second] = sides;
        if let (Step::Event { event: x, .. }, Step::Event { event: y, .. }) = (&first.step, &second.step)
            && let Some(note) = first_difference(x, y, [&format!("{}:", first.engine), &format!("{}:", second.engine)])
        {
            write!(f, "\n  = note: {note}")?;
        }
        if let Some(departure) = self.departure {
            write!(f, "\n  = note: {departure}")?;
        }
        if second.step.is_misaligned_access() {
            write!(f, "\n  = help: the host allows this access and DLX does not; copy the bytes with memcpy")?;
        }
        if let Some(Outcome::Undefined { report, .. }) = &self.undefined {
            write!(f, "\n  = note: the program is at fault, for it has undefined behaviour:\n{report}")?;
        }
        Ok(())
    }
}

fn side_to_json(Side { engine, step, place }: &Side) -> serde_json::Value {
    json!({"engine": engine.to_string(), "did": step.to_string(), "place": place})
}

/// Where the bytes of two events first differ, if that is past what their text shows. Each gets its label.
pub fn first_difference(x: &Event, y: &Event, [x_label, y_label]: [&str; 2]) -> Option<String> {
    let inputs = x.inputs.iter().zip(&y.inputs);
    let outputs = (&x.reply.output, &y.reply.output);
    let (x, y) = inputs.chain([outputs]).find(|(x, y)| x != y)?;
    let offset = x.iter().zip(y).take_while(|(x, y)| x == y).count();
    if offset <= 2 * CONTEXT {
        return None;
    }
    let around = |bytes: &[u8]| bytes[offset - CONTEXT..bytes.len().min(offset + CONTEXT)].escape_ascii().to_string();
    Some(format!("the bytes differ at offset {offset}\n    {x_label} …{}\n    {y_label} …{}", around(x), around(y)))
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let events = counted(self.events, "event");
        match &self.finding {
            Finding::Same(outcome) => {
                let engines = match self.engines {
                    2 => "the engines".into(),
                    count => format!("all {count} engines"),
                };
                write!(f, "ok: {engines} agree on {events} and on the outcome: {outcome}")?;
                place_of(outcome).map_or(Ok(()), |place| write!(f, "\n  --> {place}"))
            }
            Finding::Memory(Difference { place, jit, dlx, .. }) => {
                write!(f, "error: the engines agree on {events}, but at exit they differ in {place}")?;
                write!(f, "\n  jit: {jit}\n  dlx: {dlx}")
            }
            Finding::Different(sides) if self.conclusion() == Conclusion::Inconclusive => {
                write!(f, "inconclusive: the engines agree on {events}, and then a limit was reached")?;
                self.write_sides(f, sides)
            }
            Finding::Different(sides) => {
                write!(f, "error: the engines disagree at event {}", grouped(self.events + 1))?;
                self.write_sides(f, sides)
            }
        }
    }
}
