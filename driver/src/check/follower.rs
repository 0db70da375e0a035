//! A world that answers with the events of another run, for as long as they are what is asked for.

use std::iter::Peekable;
use std::sync::atomic::{AtomicU64, Ordering};

use tandem_runtime::{Event, Reply, Request, Stop, World};

use super::history::Recorder;

pub struct Follower<'a, I: Iterator> {
    events: Peekable<I>,
    matched: &'a AtomicU64,
    recorder: Option<&'a mut Recorder>,
    /// Set by the first request that did not match.
    parting: Option<Parting>,
}

/// What two runs did after the events that they share.
#[derive(Default)]
pub struct Parting {
    /// What the follower asked for in vain, or `None` if it ended.
    pub asked: Option<Event>,
    /// The leader's next event, or `None` if it had ended.
    pub due: Option<Event>,
}

fn is_of_record(event: &Event) -> bool {
    event.request().is_of_record(&event.reply)
}

impl<'a, I: Iterator<Item = Event>> Follower<'a, I> {
    /// Each event that matches is counted in `matched`, and goes to the recorder.
    pub fn new(events: I, matched: &'a AtomicU64, recorder: Option<&'a mut Recorder>) -> Self {
        Self { events: events.peekable(), matched, recorder, parting: None }
    }

    /// Called after the run. It may wait for the leader's next event.
    pub fn parting(mut self) -> Parting {
        self.parting.take().unwrap_or_else(|| Parting { asked: None, due: self.events.find(is_of_record) })
    }
}

impl<I: Iterator<Item = Event> + Send> World for Follower<'_, I> {
    fn answer(&mut self, request: &Request<'_>, reply: &mut Reply) -> Result<(), Stop> {
        if request.is_look() {
            let is_same = |event: &Event| event.request() == *request;
            let is_empty = self.events.next_if(|event| is_same(event) && !is_of_record(event)).is_some();
            if is_empty || !self.events.peek().is_some_and(is_same) {
                return Ok(());
            }
        }
        match self.events.find(is_of_record) {
            Some(event) if event.request() == *request => {
                self.matched.fetch_add(1, Ordering::Relaxed);
                if let Some(recorder) = &mut self.recorder {
                    recorder.add(&event);
                }
                *reply = event.reply;
                Ok(())
            }
            due => {
                let asked = Some(Event::new(request, Reply::default()));
                self.parting = Some(Parting { asked, due });
                Err(Stop::Refused("the engines disagree".into()))
            }
        }
    }
}
