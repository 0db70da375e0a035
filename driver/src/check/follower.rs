//! A world that answers with the events of another run, for as long as they are what is asked for.

use std::sync::atomic::{AtomicU64, Ordering};

use tandem_runtime::{Event, Reply, Request, Stop, World};

use super::history::Recorder;

pub struct Follower<'a, I> {
    events: I,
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

impl<'a, I: Iterator<Item = Event>> Follower<'a, I> {
    /// Each event that matches is counted in `matched`, and goes to the recorder.
    pub fn new(events: I, matched: &'a AtomicU64, recorder: Option<&'a mut Recorder>) -> Self {
        Self { events, matched, recorder, parting: None }
    }

    /// Called after the run. It may wait for the leader's next event.
    pub fn parting(mut self) -> Parting {
        self.parting.take().unwrap_or_else(|| Parting { asked: None, due: self.events.next() })
    }
}

impl<I: Iterator<Item = Event> + Send> World for Follower<'_, I> {
    fn answer(&mut self, request: &Request<'_>, reply: &mut Reply) -> Result<(), Stop> {
        match self.events.next() {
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
