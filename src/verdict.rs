//! What a check found.

use std::fmt;

use tandem_driver::check::{self, Conclusion};

use crate::Outcome;

/// The result of a check. It displays as a report.
#[derive(Debug)]
pub struct Verdict(pub(crate) check::Verdict);

impl Verdict {
    /// Whether the engines made the same events and ended the same way.
    pub fn agrees(&self) -> bool {
        self.0.conclusion() == Conclusion::Agree
    }

    /// Whether a limit ended the check before either agreement or a difference was seen.
    pub fn is_inconclusive(&self) -> bool {
        self.0.conclusion() == Conclusion::Inconclusive
    }

    /// The number of events on which the engines agree.
    pub fn events(&self) -> u64 {
        self.0.events
    }

    /// How both engines ended, if they agree.
    pub fn outcome(&self) -> Option<&Outcome> {
        self.0.outcome()
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
