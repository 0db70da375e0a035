//! The events by which the library tells the user that a call does not work as on Linux, or that threads are stuck.

use std::collections::BTreeSet;
use std::fmt::Write;

use tandem_midend::stacks::MAX_STACKS;

use crate::calls::EventKind;
use crate::event::Request;
use crate::outcome::{Frame, Stop};

/// More than the library has functions to name, so that only a wild program meets it.
const MAX_NOTICES: usize = 256;
/// The most bytes of a text that are shown.
const MAX_TEXT: usize = 256;
/// The most threads that a message lists.
const MAX_LISTED: usize = 40;

/// Whoever runs the program, and knows its source.
pub trait Audience: Sync {
    /// The place that an event's site stands for.
    fn place(&self, site: u32) -> Option<Frame>;

    /// Shows the user a message.
    fn tell(&self, message: &str);
}

#[derive(Default)]
pub(crate) struct Notices<'a> {
    pub audience: Option<&'a dyn Audience>,
    /// The functions that the user has been told about.
    named: BTreeSet<String>,
    /// The threads that have said what they wait for.
    waiting: Vec<(String, Option<Frame>)>,
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(&bytes[..bytes.len().min(MAX_TEXT)]).replace(char::is_control, "?")
}

/// The lines that follow the first in a message about a deadlock. Each starts with its line break.
pub fn list_threads(threads: &[(String, Option<Frame>)]) -> String {
    let mut lines = String::new();
    for (wait, place) in threads.iter().take(MAX_LISTED) {
        let _ = write!(lines, "\n  {wait}");
        if let Some(place) = place {
            let _ = write!(lines, "\n    --> {place}");
        }
    }
    if threads.len() > MAX_LISTED {
        let _ = write!(lines, "\n  and {} more threads", threads.len() - MAX_LISTED);
    }
    lines
}

impl Notices<'_> {
    /// Whether the event of this number needs its site in any run.
    pub fn needs_site(number: u32) -> bool {
        [EventKind::Unavailable, EventKind::Differs, EventKind::Waiting].iter().any(|&kind| number == kind as u32)
    }

    fn place(&self, request: &Request<'_>) -> Option<Frame> {
        self.audience?.place(request.site)
    }

    fn tell(&self, message: &str) {
        if let Some(audience) = self.audience {
            audience.tell(message);
        }
    }

    /// Acts on an event that the world has answered.
    pub fn follow(&mut self, kind: EventKind, request: &Request<'_>) -> Result<(), Stop> {
        match (kind, request.scalars) {
            (EventKind::Unavailable | EventKind::Differs, _) => {
                let verb = if kind == EventKind::Differs { "differs from Linux" } else { "fails" };
                let [function, reason] = request.inputs.map(text);
                if self.named.len() < MAX_NOTICES && self.named.insert(format!("{function} {verb}")) {
                    let place = self.place(request).map_or(String::new(), |place| format!("\n  --> {place}"));
                    self.tell(&format!("tandem: `{function}` {verb}: {reason}{place}"));
                }
            }
            (EventKind::Waiting, &[thread, other]) if self.waiting.len() <= MAX_STACKS as usize => {
                let object = text(request.inputs[0]).replace('%', &other.to_string());
                self.waiting.push((format!("thread {thread} waits for {object}"), self.place(request)));
            }
            (EventKind::Deadlock, &[0]) => {
                let threads = list_threads(&std::mem::take(&mut self.waiting));
                self.tell(&format!("tandem: no thread can go on, unless a signal's handler wakes one{threads}"));
            }
            (EventKind::Deadlock, _) => return Err(Stop::Deadlock(std::mem::take(&mut self.waiting))),
            _ => {}
        }
        Ok(())
    }
}
