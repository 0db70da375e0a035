//! The flag by which a timer or Ctrl-C asks a run to end.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use crate::outcome::Limit;

const LIMITS: [Limit; 6] = [Limit::Fuel, Limit::Time, Limit::Stack, Limit::Memory, Limit::Events, Limit::Interrupt];

/// Clones share one flag. Engines poll it, and so do the host's blocking calls when a signal wakes them.
#[derive(Clone, Debug, Default)]
pub struct StopFlag(Arc<AtomicU32>);

impl StopFlag {
    /// Asks the run to end. The first request stands. A signal handler may call this.
    pub fn request(&self, limit: Limit) {
        let code = LIMITS.iter().position(|&known| known == limit).map_or(0, |index| index as u32 + 1);
        let _ = self.0.compare_exchange(0, code, Ordering::Relaxed, Ordering::Relaxed);
    }

    #[inline]
    pub fn requested(&self) -> Option<Limit> {
        LIMITS.get(self.0.load(Ordering::Relaxed).checked_sub(1)? as usize).copied()
    }
}
