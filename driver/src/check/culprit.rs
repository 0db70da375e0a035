//! Finds the stage that is to blame for a mismatch. The events that both engines agreed on are replayed to the Cminor
//! interpreter, and to the JIT without the optimiser, to see what those do next.

use std::fmt;
use std::time::Duration;

use tandem_runtime::Outcome;

use super::Check;
use super::history::History;
use super::side::{Side, Step};
use crate::{Engine, Sandbox};

/// Each further run may take so many times as long as the check did, and `SPARE_TIME` besides.
const PATIENCE: u32 = 20;
const SPARE_TIME: Duration = Duration::from_secs(10);
/// How long the strict engine may look for undefined behaviour.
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
    history.rerun(check.program, Engine::Strict, &sandbox).ok()?.side.step.undefined_behaviour()
}

/// What a further engine makes of the history.
enum Opinion {
    /// It follows the history to its end, and then does this.
    Next(Step),
    /// It departs earlier, and so agrees with neither side.
    Neither,
}

impl Opinion {
    fn sides_with(&self, side: &Side) -> bool {
        matches!(self, Self::Next(step) if step.is_same(&side.step))
    }
}

/// The history has so many `events`, and the check has `taken` so long.
///
/// `None` if the further runs could not be made, or took too long.
pub fn find(
    check: &Check<'_>,
    history: Option<&History>,
    events: u64,
    [jit, dlx]: &[Side; 2],
    taken: Duration,
) -> Option<Culprit> {
    if dlx.step.is_misaligned_access() {
        return Some(Culprit::Program);
    }
    let history = history?;
    let sandbox = Sandbox { timeout: Some(taken * PATIENCE + SPARE_TIME), fuel: None, ..check.sandbox.clone() };
    let ask = |engine: Engine| -> Option<Opinion> {
        let rerun = history.rerun(check.program, engine, &sandbox).ok()?;
        if rerun.side.step.is_limit() {
            return None;
        }
        Some(if rerun.matched == events { Opinion::Next(rerun.side.step) } else { Opinion::Neither })
    };

    let reference = ask(Engine::Cminor)?;
    let culprit = if reference.sides_with(jit) {
        if check.image.is_some() {
            Culprit::Image
        } else if dlx.engine == Engine::DlxJit && ask(Engine::Dlx)?.sides_with(jit) {
            Culprit::DlxJit
        } else {
            Culprit::DlxGenerator
        }
    } else if reference.sides_with(dlx) {
        let unoptimised = ask(Engine::Jit)?;
        if unoptimised.sides_with(dlx) { Culprit::Optimiser } else { Culprit::Jit }
    } else {
        Culprit::Program
    };
    Some(culprit)
}
