//! A run whose world is a trace. It shows the program's output, and changes nothing.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;

use tandem_frontend::DataModel;
use tandem_runtime::trace::{End, Entry, Reader, TraceError};
use tandem_runtime::{
    CallKind, Event, EventKind, HostOptions, HostWorld, Limit, Outcome, Reply, Request, Stop, StopFlag, World,
};

use crate::text::grouped;
use crate::{Engine, Error, Execution, Program, Sandbox};

/// A trace on the disk.
pub type TraceFile = Reader<BufReader<File>>;

/// Opens a trace and reads its header.
pub fn open(path: &Path) -> Result<TraceFile, Error> {
    let file = File::open(path).map_err(TraceError::Io);
    file.and_then(|file| Reader::new(BufReader::new(file))).map_err(|error| Error::file("read the trace", path, error))
}

/// The standard output and error, under whatever descriptors the program has for them.
struct Streams {
    host: HostWorld,
    descriptors: BTreeMap<i64, i64>,
}

impl Streams {
    fn follow(&mut self, event: &Event) -> Result<(), Stop> {
        let (CallKind::Event(kind), Some(descriptor), result @ 0..) =
            (event.call.kind, event.scalars.first(), event.reply.result)
        else {
            return Ok(());
        };
        match (kind, self.descriptors.get(descriptor).copied()) {
            (EventKind::Write, Some(stream)) => {
                let (mut rest, mut reply) =
                    (event.inputs[0].get(..result as usize).unwrap_or(&event.inputs[0]), Reply::default());
                while !rest.is_empty() && reply.result >= 0 {
                    self.host
                        .answer(&Request { scalars: &[stream], inputs: [rest, &[]], ..event.request() }, &mut reply)?;
                    rest = rest.get(reply.result as usize..).unwrap_or_default();
                }
            }
            (EventKind::Close, _) => _ = self.descriptors.remove(descriptor),
            (EventKind::Duplicate | EventKind::DuplicateTo, Some(stream)) => {
                _ = self.descriptors.insert(result, stream)
            }
            (EventKind::DuplicateTo, None) => _ = self.descriptors.remove(&result),
            _ => {}
        }
        Ok(())
    }
}

struct Replayer<'a, R> {
    trace: Reader<R>,
    next: Result<Entry, TraceError>,
    replayed: u64,
    streams: Streams,
    stop: &'a StopFlag,
    /// The program's, which need not be the trace's.
    data_model: DataModel,
    /// Whether the engine has scheduling points.
    has_points: bool,
}

impl<R: Read> Replayer<'_, R> {
    /// The limit that ended the recorded run here, unless that was of the program's own making.
    fn limit(&self) -> Option<Limit> {
        if let Ok(Entry::End(End { limit, .. })) = self.next {
            limit.filter(|&limit| limit != Limit::Stack)
        } else {
            None
        }
    }

    /// The signal that ended the recorded run here.
    fn signal(&self) -> Option<u8> {
        if let Ok(Entry::End(End { signal, .. })) = self.next { signal } else { None }
    }

    /// A program that either stopped may never make another event, so it is stopped at once.
    fn heed_end(&self) {
        self.limit().into_iter().for_each(|limit| self.stop.request(limit));
        self.signal().into_iter().for_each(|signal| self.stop.kill(signal));
    }

    /// The result of an event that the trace is too old to have.
    fn fixed_result(&self, request: &Request<'_>) -> Option<i64> {
        let CallKind::Event(kind) = request.call.kind else { return None };
        kind.result_in_version_1().filter(|_| self.trace.header().is_of_version_1())
    }

    fn departure(&self, did: impl std::fmt::Display) -> String {
        let recorded = match &self.next {
            Ok(Entry::Event(event)) => match self.trace.site(event) {
                Some(site) => format!("{event}\n    --> {}", site.to_string().escape_debug()),
                None => event.to_string(),
            },
            Ok(Entry::End(end)) => end.message.escape_debug().to_string(),
            Err(error) => {
                return format!("the replay cannot go on, since the trace has no more: {error}\n  program: {did}");
            }
        };
        let event = grouped(self.replayed + 1);
        let models = match self.trace.header().data_model.unwrap_or_default() {
            model if model == self.data_model => String::new(),
            model => format!(
                "\n  = note: the trace is from {model} and the program is {}; unless it has changed, this is its first \
                 event that depends on the width of `long` or of pointers",
                self.data_model
            ),
        };
        let points = match &self.next {
            Ok(Entry::Event(event)) if event.request().is_look() && !self.has_points => {
                "\n  = note: this event came at a scheduling point, and only jit, dlx, dlx-jit and cminor have those"
            }
            _ => "",
        };
        format!(
            "the program departs from the trace at event {event}\n  trace: {recorded}\n  program: {did}{models}{points}"
        )
    }
}

impl<R: Read + Send> World for Replayer<'_, R> {
    fn answer(&mut self, request: &Request<'_>, reply: &mut Reply) -> Result<(), Stop> {
        if let Some(result) = self.fixed_result(request) {
            reply.result = result;
            return Ok(());
        }
        match &mut self.next {
            Ok(Entry::Event(event)) if event.request() == *request => {
                self.streams.follow(event)?;
                std::mem::swap(reply, &mut event.reply);
            }
            _ if request.is_look() => return Ok(()),
            _ => return Err(self.stop.requested().map_or_else(|| Stop::Refused(self.departure(request)), Stop::Limit)),
        }
        (self.next, self.replayed) = (self.trace.read(), self.replayed + 1);
        self.heed_end();
        Ok(())
    }
}

/// Where the program departs from the trace, the outcome is [`Outcome::Refused`].
pub fn replay(
    program: &Program,
    engine: Engine,
    sandbox: &Sandbox,
    trace: Reader<impl Read + Send>,
) -> Result<Outcome, Error> {
    replay_sampled(program, engine, sandbox, trace, &|_, _| ())
}

/// As [`replay`], with an [`Execution::sample`].
pub(crate) fn replay_sampled(
    program: &Program,
    engine: Engine,
    sandbox: &Sandbox,
    mut trace: Reader<impl Read + Send>,
    sample: &(dyn Fn(u32, u64) + Sync),
) -> Result<Outcome, Error> {
    let older = if trace.header().is_of_version_1() { program.for_version_1()? } else { None };
    let program = older.as_ref().unwrap_or(program);
    let stop = StopFlag::default();
    let (stdout, stderr) = (sandbox.host.stdout.clone(), sandbox.host.stderr.clone());
    let host = HostWorld::new(HostOptions { stdout, stderr, stop: stop.clone(), ..HostOptions::default() })
        .map_err(Error::new)?;
    let streams = Streams { host, descriptors: [(1, 1), (2, 2)].into() };
    let data_model = program.data_model()?;
    let has_points = engine.has_scheduling_points();
    let mut replayer =
        Replayer { next: trace.read(), trace, replayed: 0, streams, stop: &stop, data_model, has_points };
    replayer.heed_end();
    let outcome = Execution { sample, ..Execution::new(program, engine, sandbox, &stop) }.run(&mut replayer)?.outcome;
    Ok(match (&replayer.next, replayer.limit(), outcome) {
        (_, Some(kind), outcome) => Outcome::Limit { kind, backtrace: outcome.backtrace().to_vec() },
        (Ok(Entry::End(end)), _, outcome) if end.status == outcome.exit_status() => outcome,
        (.., outcome @ (Outcome::Refused { .. } | Outcome::Limit { .. })) => outcome,
        (.., outcome) => {
            Outcome::Refused { reason: replayer.departure(&outcome), backtrace: outcome.backtrace().to_vec() }
        }
    })
}
