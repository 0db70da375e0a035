//! The flag by which a timer or Ctrl-C asks a run to end.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use crate::outcome::{Fault, Limit, Outcome};

const LIMITS: [Limit; 6] = [Limit::Fuel, Limit::Time, Limit::Stack, Limit::Memory, Limit::Events, Limit::Interrupt];

/// The flag holds one more than the limit's index in its low byte, and above that a signal or 0.
const SIGNAL_SHIFT: u32 = u8::BITS;

/// Clones share one flag. Engines poll it, and so do the host's blocking calls when a signal wakes them.
#[derive(Clone, Debug, Default)]
pub struct StopFlag(Arc<AtomicU32>);

impl StopFlag {
    fn set(&self, limit: Limit, signal: u8) {
        let code = LIMITS.iter().position(|&known| known == limit).map_or(0, |index| index as u32 + 1);
        let _ =
            self.0.compare_exchange(0, code | u32::from(signal) << SIGNAL_SHIFT, Ordering::Relaxed, Ordering::Relaxed);
    }

    /// Asks the run to end. The first request stands. A signal handler may call this.
    pub fn request(&self, limit: Limit) {
        self.set(limit, 0);
    }

    /// Asks it to end as the default action of a signal does. To an engine that is an interruption.
    pub fn kill(&self, signal: u8) {
        self.set(Limit::Interrupt, signal);
    }

    #[inline]
    pub fn requested(&self) -> Option<Limit> {
        LIMITS.get((self.0.load(Ordering::Relaxed) as u8).checked_sub(1)? as usize).copied()
    }

    /// The signal that `kill` was given.
    pub fn signal(&self) -> Option<u8> {
        Some((self.0.load(Ordering::Relaxed) >> SIGNAL_SHIFT) as u8).filter(|&signal| signal != 0)
    }

    /// An engine's outcome, with the signal in place of the interruption that it caused.
    pub fn conclude(&self, outcome: Outcome) -> Outcome {
        match (outcome, self.signal()) {
            (Outcome::Limit { kind: Limit::Interrupt, backtrace }, Some(signal)) => {
                Outcome::Fault { kind: Fault::Signal(signal), backtrace }
            }
            (outcome, _) => outcome,
        }
    }
}
