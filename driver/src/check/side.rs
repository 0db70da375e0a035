//! What one engine did at the point where two are compared.

use std::fmt;
use std::mem::discriminant;

use tandem_runtime::{Event, Fault, Frame, Limit, Outcome};

use crate::explain::place_of;
use crate::{Engine, Execution};

#[derive(Debug)]
pub struct Side {
    pub engine: Engine,
    pub step: Step,
    pub place: Option<Frame>,
}

#[derive(Debug)]
pub enum Step {
    /// It made an event. Only the leader's has a reply.
    Event { event: Box<Event>, answered: bool },
    /// Its run ended.
    End(Outcome),
}

impl Side {
    /// A leader, which made this event or else ended.
    pub fn answered(execution: &Execution<'_>, event: Option<Event>, outcome: &Outcome) -> Self {
        Self::new(execution, event, true, outcome)
    }

    /// A follower, which asked for this event or else ended.
    pub fn asking(execution: &Execution<'_>, event: Option<Event>, outcome: &Outcome) -> Self {
        Self::new(execution, event, false, outcome)
    }

    fn new(execution: &Execution<'_>, event: Option<Event>, answered: bool, outcome: &Outcome) -> Self {
        let engine = execution.engine;
        let Some(event) = event else {
            return Self { engine, step: Step::End(outcome.clone()), place: place_of(outcome).cloned() };
        };
        let place = execution.site(event.site);
        Self { engine, step: Step::Event { event: Box::new(event), answered }, place }
    }
}

/// Whether two runs ended alike. A run that a limit cut short is like no other, unless the limit is its stack.
pub fn is_same_end(x: &Outcome, y: &Outcome) -> bool {
    match (x, y) {
        (Outcome::Exit(x), Outcome::Exit(y)) => x == y,
        // Addresses are left out: the engines may order the accesses of one statement differently.
        (Outcome::Fault { kind: x, .. }, Outcome::Fault { kind: y, .. }) => discriminant(x) == discriminant(y),
        (Outcome::Deadlock { .. }, Outcome::Deadlock { .. }) => true,
        (Outcome::Limit { kind: Limit::Stack, .. }, Outcome::Limit { kind: Limit::Stack, .. }) => true,
        _ => false,
    }
}

impl Step {
    pub fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Event { event: x, .. }, Self::Event { event: y, .. }) => x.request() == y.request(),
            (Self::End(x), Self::End(y)) => is_same_end(x, y),
            _ => false,
        }
    }

    pub fn is_limit(&self) -> bool {
        matches!(self, Self::End(Outcome::Limit { .. }))
    }

    pub fn is_misaligned_access(&self) -> bool {
        matches!(self, Self::End(Outcome::Fault { kind: Fault::Misaligned { .. }, .. }))
    }

    /// The outcome, if the run ended in a report of undefined behaviour.
    pub fn undefined_behaviour(&self) -> Option<Outcome> {
        match self {
            Self::End(outcome @ Outcome::Undefined { .. }) => Some(outcome.clone()),
            _ => None,
        }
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
