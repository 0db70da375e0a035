//! The events on their way from the leader of a check to the follower, bounded by their size in bytes.

use std::collections::VecDeque;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use tandem_runtime::Event;

/// How far the leader may be ahead. Its effects up to there have happened when a difference is found.
const MAX_BYTES: usize = 256 << 10;

#[derive(Default)]
struct State {
    events: VecDeque<Event>,
    bytes: usize,
    closed: bool,
    /// Waking a thread costs a system call, which is saved when none waits.
    waiting: bool,
}

#[derive(Default)]
struct Shared {
    state: Mutex<State>,
    changed: Condvar,
}

pub struct Producer(Arc<Shared>);
pub struct Consumer(Arc<Shared>);

pub fn bounded() -> (Producer, Consumer) {
    let shared = Arc::<Shared>::default();
    (Producer(shared.clone()), Consumer(shared))
}

fn weight(event: &Event) -> usize {
    size_of::<Event>() + event.inputs[0].len() + event.inputs[1].len() + event.reply.output.len()
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn lock_when(&self, ready: impl Fn(&State) -> bool) -> MutexGuard<'_, State> {
        let mut state = self.lock();
        while !state.closed && !ready(&state) {
            state.waiting = true;
            state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
        }
        state
    }

    fn wake(&self, state: &mut State) {
        if std::mem::take(&mut state.waiting) {
            self.changed.notify_all();
        }
    }

    fn close(&self) {
        self.lock().closed = true;
        self.changed.notify_all();
    }
}

impl Producer {
    /// `None` if the consumer wants no more.
    pub fn wait_for_room(&self) -> Option<()> {
        (!self.0.lock_when(|state| state.bytes < MAX_BYTES).closed).then_some(())
    }

    pub fn push(&self, event: Event) {
        let mut state = self.0.lock();
        state.bytes += weight(&event);
        state.events.push_back(event);
        self.0.wake(&mut state);
    }
}

impl Iterator for Consumer {
    type Item = Event;

    /// `None` once the producer has gone and every event has been taken.
    fn next(&mut self) -> Option<Event> {
        let mut state = self.0.lock_when(|state| !state.events.is_empty());
        let event = state.events.pop_front()?;
        state.bytes -= weight(&event);
        if state.bytes < MAX_BYTES / 2 {
            self.0.wake(&mut state);
        }
        Some(event)
    }
}

impl Drop for Consumer {
    fn drop(&mut self) {
        self.0.close();
    }
}

impl Drop for Producer {
    fn drop(&mut self) {
        self.0.close();
    }
}
