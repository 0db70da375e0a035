//! Finds the stage that is to blame for a mismatch. The events that both engines agreed on are replayed to the Cminor
//! interpreter, and to the JIT without the optimiser, to see what those do next.

use std::fmt;
use std::fs::File;
use std::io::{BufReader, Seek};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use tandem_runtime::trace::{Entry, Header, Reader, Writer};
use tandem_runtime::{Event, Fault, Outcome, StopFlag};

use super::verdict::{Side, Step};
use super::{Check, Follower};
use crate::program::Execution;
use crate::{Engine, Program, Sandbox};

/// A longer history is given up.
const MAX_BYTES: usize = 1 << 30;
/// Each further run may take so many times as long as the check did, and this much besides.
const PATIENCE: (u32, Duration) = (20, Duration::from_secs(10));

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

/// The events so far, in a temporary file that has no name.
pub struct History {
    trace: Option<Writer<File>>,
    bytes: usize,
}

impl History {
    pub fn new(program: &Program) -> Self {
        let header = Header { externals: program.calls.user_externals(), ..Header::default() };
        Self { trace: tempfile::tempfile().and_then(|file| Writer::new(file, &header)).ok(), bytes: 0 }
    }

    pub fn add(&mut self, event: &Event) {
        self.bytes += 16 + event.inputs[0].len() + event.reply.output.len();
        self.trace
            .take_if(|trace| self.bytes > MAX_BYTES || trace.event(&event.request(), &event.reply, |_| None).is_err());
    }
}

/// `None` if the further runs could not be made, or took too long.
pub fn find(
    check: &Check<'_>,
    history: History,
    events: u64,
    [jit, dlx]: &[Side; 2],
    taken: Duration,
) -> Option<Culprit> {
    if matches!(dlx.step, Step::End(Outcome::Fault { kind: Fault::Misaligned { .. }, .. })) {
        return Some(Culprit::Program);
    }
    let file = history.trace?.finish(&(&Outcome::Exit(0)).into()).ok()?;
    let sandbox = Sandbox { timeout: Some(taken * PATIENCE.0 + PATIENCE.1), fuel: None, ..check.sandbox.clone() };
    // The inner `None` is a run that departs before the end of the history.
    let next_step = |engine| -> Option<Option<Step>> {
        (&file).rewind().ok()?;
        let mut trace = Reader::new(BufReader::new(&file)).ok()?;
        let recorded =
            std::iter::from_fn(|| if let Ok(Entry::Event(event)) = trace.read() { Some(event) } else { None });
        let (stop, matched) = (StopFlag::default(), AtomicU64::new(0));
        let mut following = Follower { events: recorded, matched: &matched, history: None, departure: None };
        let execution = Execution { may_optimise: false, ..Execution::new(check.program, engine, &sandbox, &stop) };
        let outcome = execution.run(&mut following).ok()?.outcome;
        let step = Step::new(following.departure.map(|(asked, _)| asked), false, &outcome);
        (!step.is_limit()).then(|| Some(step).filter(|_| matched.load(Ordering::Relaxed) == events))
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
