//! The events that both engines of a check agreed on, kept so that further engines can be given them.

use std::fs::File;
use std::io::{BufReader, Seek};
use std::sync::atomic::{AtomicU64, Ordering};

use tandem_runtime::trace::{End, Entry, Header, Reader, Writer};
use tandem_runtime::{Event, EventKind, Outcome, StopFlag};

use super::follower::{Follower, Parting};
use super::side::Side;
use crate::{Engine, Error, Execution, Program, Sandbox};

/// A longer history is given up.
const MAX_BYTES: usize = 1 << 30;
/// What an event is taken to need besides its buffers.
const EVENT_BYTES: usize = 16;

/// The events so far, in a temporary file that has no name.
pub struct Recorder {
    /// `None` once the history is given up.
    trace: Option<Writer<File>>,
    bytes: usize,
    needs_points: bool,
}

impl Recorder {
    pub fn new(program: &Program) -> Self {
        let header = Header { externals: program.calls.user_externals(), ..Header::default() };
        let trace = tempfile::tempfile().and_then(|file| Writer::new(file, &header));
        Self { trace: trace.ok(), bytes: 0, needs_points: false }
    }

    pub fn add(&mut self, event: &Event) {
        let Some(trace) = &mut self.trace else { return };
        self.needs_points |= event.request().is_look() || event.call.number == EventKind::Schedule as u32;
        self.bytes += EVENT_BYTES + event.inputs[0].len() + event.reply.output.len();
        let is_kept = self.bytes <= MAX_BYTES && trace.event(&event.request(), &event.reply, |_| None).is_ok();
        if !is_kept {
            self.trace = None;
        }
    }

    pub fn finish(self) -> Option<History> {
        // A trace must end with an outcome. Nothing reads this one.
        let end = End::from(&Outcome::Exit(0));
        Some(History { file: self.trace?.finish(&end).ok()?, needs_points: self.needs_points })
    }
}

pub struct History {
    file: File,
    /// Whether the run had threads, or took a signal at a scheduling point.
    pub needs_points: bool,
}

/// How far an engine followed a history.
pub struct Rerun {
    pub matched: u64,
    /// What it did then.
    pub side: Side,
    /// The event that was due, unless there are no more.
    pub due: Option<Event>,
}

impl History {
    /// The JIT runs without its optimiser.
    pub fn rerun(&self, program: &Program, engine: Engine, sandbox: &Sandbox) -> Result<Rerun, Error> {
        (&self.file).rewind().map_err(Error::new)?;
        let mut trace = Reader::new(BufReader::new(&self.file)).map_err(Error::new)?;
        let events = std::iter::from_fn(|| if let Ok(Entry::Event(event)) = trace.read() { Some(event) } else { None });
        let matched = AtomicU64::new(0);
        let mut follower = Follower::new(events.fuse(), &matched, None);

        let stop = StopFlag::default();
        let usual = Execution::new(program, engine, sandbox, &stop);
        let execution = Execution { may_optimise: false, sites: true, tells: false, ..usual };
        let outcome = execution.run(&mut follower)?.outcome;

        let Parting { asked, due } = follower.parting();
        // After undefined behaviour, an event only writes what was left in a buffer.
        let asked = asked.filter(|_| !matches!(outcome, Outcome::Undefined { .. }));
        let side = Side::asking(&execution, asked, &outcome);
        Ok(Rerun { matched: matched.load(Ordering::Relaxed), side, due })
    }
}
