//! The events that both engines of a check agreed on, kept so that further engines can be given them.

use std::fs::File;
use std::io::{BufReader, Seek};
use std::sync::atomic::{AtomicU64, Ordering};

use tandem_runtime::trace::{Entry, Header, Reader, Writer};
use tandem_runtime::{Event, Outcome, StopFlag};

use super::Follower;
use super::verdict::Side;
use crate::program::Execution;
use crate::{Engine, Error, Program, Sandbox};

/// A longer history is given up.
const MAX_BYTES: usize = 1 << 30;

/// The events so far, in a temporary file that has no name.
pub struct Recorder {
    trace: Option<Writer<File>>,
    bytes: usize,
}

impl Recorder {
    pub fn new(program: &Program) -> Self {
        let header = Header { externals: program.calls.user_externals(), ..Header::default() };
        Self { trace: tempfile::tempfile().and_then(|file| Writer::new(file, &header)).ok(), bytes: 0 }
    }

    pub fn add(&mut self, event: &Event) {
        self.bytes += 16 + event.inputs[0].len() + event.reply.output.len();
        self.trace
            .take_if(|trace| self.bytes > MAX_BYTES || trace.event(&event.request(), &event.reply, |_| None).is_err());
    }

    pub fn finish(self) -> Option<History> {
        self.trace?.finish(&(&Outcome::Exit(0)).into()).ok().map(History)
    }
}

pub struct History(File);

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
        (&self.0).rewind().map_err(Error::new)?;
        let mut trace = Reader::new(BufReader::new(&self.0)).map_err(Error::new)?;
        let events = std::iter::from_fn(|| if let Ok(Entry::Event(event)) = trace.read() { Some(event) } else { None });
        let (stop, matched) = (StopFlag::default(), AtomicU64::new(0));
        let mut following = Follower { events: events.fuse(), matched: &matched, history: None, departure: None };
        let execution =
            Execution { may_optimise: false, sites: true, ..Execution::new(program, engine, sandbox, &stop) };
        let outcome = execution.run(&mut following)?.outcome;
        let (asked, due) = following.parting();
        // After undefined behaviour, an event only writes what was left in a buffer.
        let asked = asked.filter(|_| !matches!(outcome, Outcome::Undefined { .. }));
        Ok(Rerun { matched: matched.load(Ordering::Relaxed), side: Side::new(&execution, asked, false, &outcome), due })
    }
}
