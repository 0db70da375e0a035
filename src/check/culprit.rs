//! Finds the stage that is to blame for a mismatch. The events that both engines agreed on are replayed to the Cminor
//! interpreter, and to the JIT without the optimiser, to see what those do next.

use std::fmt;
use std::time::Duration;

use tandem_runtime::{Fault, Outcome};

use super::Check;
use super::history::History;
use super::verdict::{Side, Step};
use crate::{Engine, Sandbox};

/// Each further run may take so many times as long as the check did, and this much besides.
const PATIENCE: (u32, Duration) = (20, Duration::from_secs(10));
const STRICT_TIME: Duration = Duration::from_secs(10);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Culprit {
    Optimiser,
    Jit,
    DlxGenerator,
    DlxJit,
    Image,
    /// It does what DLX forbids, or what differs from engine to engine.
    Program,
}

impl Culprit {
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimiser => "optimiser",
            Self::Jit => "jit",
            Self::DlxGenerator => "dlx-generator",
            Self::DlxJit => "dlx-jit",
            Self::Image => "image",
            Self::Program => "program",
        }
    }
}

impl fmt::Display for Culprit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Optimiser => "the optimiser departs: the Cminor interpreter and the JIT at -O0 both do as DLX does",
            Self::Jit => "the JIT departs, also at -O0: the Cminor interpreter does as DLX does",
            Self::DlxJit => "the DLX translator departs: both interpreters do as the JIT does",
            Self::DlxGenerator => "the DLX generator departs: the Cminor interpreter does as the JIT does",
            Self::Image => "the image departs: the Cminor interpreter does as the JIT does",
            Self::Program => "no stage departs; the program depends on something that differs between engines",
        })
    }
}

/// The program's first undefined behaviour, if the strict engine finds any in time.
pub fn undefined_behaviour(check: &Check<'_>, history: &History) -> Option<Outcome> {
    let sandbox = Sandbox { timeout: Some(STRICT_TIME), fuel: None, ..check.sandbox.clone() };
    match history.rerun(check.program, Engine::Strict, &sandbox).ok()?.side.step {
        Step::End(outcome @ Outcome::Undefined { .. }) => Some(outcome),
        _ => None,
    }
}

/// `None` if the further runs could not be made, or took too long.
pub fn find(
    check: &Check<'_>,
    history: Option<&History>,
    events: u64,
    [jit, dlx]: &[Side; 2],
    taken: Duration,
) -> Option<Culprit> {
    if matches!(dlx.step, Step::End(Outcome::Fault { kind: Fault::Misaligned { .. }, .. })) {
        return Some(Culprit::Program);
    }
    let sandbox = Sandbox { timeout: Some(taken * PATIENCE.0 + PATIENCE.1), fuel: None, ..check.sandbox.clone() };
    // The inner `None` is a run that departs before the end of the history.
    let next_step = |engine| -> Option<Option<Step>> {
        let rerun = history?.rerun(check.program, engine, &sandbox).ok()?;
        (!rerun.side.step.is_limit()).then(|| Some(rerun.side.step).filter(|_| rerun.matched == events))
    };
    let does_as = |step: &Option<Step>, side: &Side| step.as_ref().is_some_and(|step| step.is_same(&side.step));
    let reference = next_step(Engine::Cminor)?;
    Some(match (does_as(&reference, jit), does_as(&reference, dlx)) {
        (true, _) if check.image.is_some() => Culprit::Image,
        (true, _) if dlx.engine == Engine::DlxJit && does_as(&next_step(Engine::Dlx)?, jit) => Culprit::DlxJit,
        (true, _) => Culprit::DlxGenerator,
        (_, true) if does_as(&next_step(Engine::Jit)?, dlx) => Culprit::Optimiser,
        (_, true) => Culprit::Jit,
        _ => Culprit::Program,
    })
}
