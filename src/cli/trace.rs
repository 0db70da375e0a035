//! `tandem trace`

mod diff;
mod show;
mod stats;

use std::fmt::Write;
use std::path::{Path, PathBuf};

use clap::Subcommand;
use serde_json::{Value, json};
use tandem_driver::Error;
use tandem_driver::replay::{self, TraceFile};
use tandem_runtime::trace::{End, Entry, TraceError};
use tandem_runtime::{Argument, Event, Frame};

use super::messages::report;

/// Read traces
#[derive(Subcommand)]
pub enum Trace {
    Show(show::Show),
    Stats(stats::Stats),
    Diff(diff::Diff),
}

impl Trace {
    pub fn execute(self) -> Result<u8, Error> {
        match self {
            Self::Show(command) => command.execute(),
            Self::Stats(command) => command.execute(),
            Self::Diff(command) => command.execute(),
        }
    }
}

/// An event with its number, counting from 1, and its place.
struct Numbered {
    index: u64,
    event: Event,
    site: Option<Frame>,
}

/// The events of a trace, for as long as it is sound.
struct Events {
    path: PathBuf,
    trace: TraceFile,
    ending: Option<Result<End, TraceError>>,
}

impl Events {
    fn open(path: &Path) -> Result<Self, Error> {
        Ok(Self { path: path.to_owned(), trace: replay::open(path)?, ending: None })
    }

    /// How the run ended. A trace that is cut short gets a warning, and a damaged one is an error.
    fn end(self) -> Result<Option<End>, Error> {
        match self.ending.transpose() {
            Err(problem @ TraceError::CutShort { .. }) => {
                report(format_args!("warning: `{}` has no outcome: {problem}", self.path.display()));
                Ok(None)
            }
            ending => ending.map_err(|problem| Error::file("read the trace", &self.path, problem)),
        }
    }
}

impl Iterator for Events {
    type Item = Numbered;

    fn next(&mut self) -> Option<Numbered> {
        match self.ending.is_none().then(|| self.trace.read())? {
            Ok(Entry::Event(event)) => {
                return Some(Numbered { index: self.trace.events(), site: self.trace.site(&event).cloned(), event });
            }
            Ok(Entry::End(end)) => self.ending = Some(Ok(end)),
            Err(problem) => self.ending = Some(Err(problem)),
        }
        None
    }
}

/// Text from a trace, with nothing in it that could drive a terminal.
fn harmless(text: &str) -> String {
    text.chars().flat_map(|c| if c.is_control() { c.escape_default().collect() } else { vec![c] }).collect()
}

/// JSON on one line, in ASCII alone for the same reason.
fn json_line(value: &Value) -> String {
    let mut line = String::new();
    for unit in value.to_string().encode_utf16() {
        let _ = if unit < 0x7F { line.write_char(unit as u8 as char) } else { write!(line, "\\u{unit:04x}") };
    }
    line + "\n"
}

fn argument_json(argument: Argument<'_>) -> Value {
    match argument {
        Argument::Int(number) => number.into(),
        Argument::Float(number) if number.is_finite() => number.into(),
        Argument::Float(number) => number.to_string().into(),
        Argument::Capacity(capacity) => capacity.into(),
        Argument::Bytes(bytes) => match str::from_utf8(bytes) {
            Ok(text) => text.into(),
            Err(_) => json!({"hex": bytes.iter().map(|byte| format!("{byte:02x}")).collect::<String>()}),
        },
    }
}

impl Numbered {
    /// Byte strings are cut after `width` bytes.
    fn text(&self, width: usize) -> String {
        let site = self.site.as_ref().map_or(String::new(), |site| format!("  @ {}:{}", site.file, site.line));
        harmless(&format!("{:>6}  {:.width$}{site}", self.index, self.event)) + "\n"
    }

    fn json(&self) -> Value {
        let (Event { call, reply, .. }, request) = (&self.event, self.event.request());
        let args: Vec<Value> = request.arguments().map(argument_json).collect();
        let result = call.result.map(|ty| argument_json(Argument::scalar(ty, reply.result)));
        let output = (!reply.output.is_empty()).then(|| argument_json(Argument::Bytes(&reply.output)));
        json!({
            "index": self.index,
            "call": call.name,
            "args": args,
            "result": result,
            "output": output,
            "site": self.site,
        })
    }
}
