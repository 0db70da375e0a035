//! The signals on their way to a guest: from its timers, from its children, and from outside.
//!
//! One that the guest holds waits here until a `look` or a `wait` takes it. A timer's signal that it does not hold ends
//! the run at once, so a thread watches the timers while the guest computes.

use std::ffi::c_int;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::sync::{Arc, Mutex, Weak};
use std::thread;
use std::time::{Duration, Instant};

use rustix::event::EventfdFlags;
use rustix::io::Errno;
use tandem_host::ThreadClock;
use tandem_host::termination::{self, Recipient};

use super::{Answer, Voice, locked, records, unsigned};
use crate::outcome::signal_name;
use crate::stop_flag::StopFlag;

/// The signal of each timer, by its number in `setitimer`. All but the first count processor time.
const TIMER_SIGNALS: [c_int; 3] = [libc::SIGALRM, libc::SIGVTALRM, libc::SIGPROF];
const REAL_TIMER: usize = 0;

const WATCH_INTERVAL: Duration = Duration::from_millis(10);

/// The user is told when the guest has computed so long while a signal waits. A long wait for its code to be compiled
/// does not count, since it is not the program's doing.
const LONG_WAIT: Duration = Duration::from_secs(2);

fn bit(signal: c_int) -> u32 {
    1 << signal
}

#[derive(Clone, Copy)]
struct Timer {
    /// On the timer's own clock.
    due: Duration,
    /// Zero if it rings once.
    interval: Duration,
}

#[derive(Default)]
struct State {
    held: u32,
    ignored: u32,
    pending: u32,
    /// Since when a held signal has been pending, in the guest's processor time.
    waiting_since: Option<Duration>,
    has_told_of_wait: bool,
    has_had_ctrl_c: bool,
    timers: [Option<Timer>; TIMER_SIGNALS.len()],
}

pub(super) struct Signals {
    state: Mutex<State>,
    /// Becomes readable when a signal is added.
    doorbell: OwnedFd,
    started: Instant,
    processor: ThreadClock,
    takes_outside_signals: bool,
    /// Those that the program inherits as ignored.
    ignored_at_start: u32,
    /// Those that it inherits as blocked. They stay so for this process until the program holds them.
    pub blocked_at_start: u32,
    /// Whether the program gets every Ctrl-C, and not only the first.
    is_trusted: bool,
    stop: StopFlag,
    voice: Voice,
}

impl Signals {
    /// Called on the thread that runs the guest.
    pub fn start(stop: StopFlag, voice: Voice, takes_outside_signals: bool, is_trusted: bool) -> Answer<Arc<Self>> {
        let signals = Arc::new(Self {
            state: Mutex::default(),
            doorbell: rustix::event::eventfd(0, EventfdFlags::CLOEXEC | EventfdFlags::NONBLOCK)?,
            started: Instant::now(),
            processor: ThreadClock::of_this_thread(),
            takes_outside_signals,
            ignored_at_start: if takes_outside_signals { termination::ignored_at_start() } else { 0 },
            blocked_at_start: if takes_outside_signals { tandem_host::blocked_at_start() } else { 0 },
            is_trusted,
            stop,
            voice,
        });
        let watched = Arc::downgrade(&signals);
        if takes_outside_signals {
            termination::offer_signals_to(watched.clone());
        }
        thread::Builder::new().spawn(move || watch(&watched))?;
        Ok(signals)
    }

    pub fn doorbell(&self) -> BorrowedFd<'_> {
        self.doorbell.as_fd()
    }

    /// Called after a wait, and before the state is looked at again.
    pub fn silence_doorbell(&self) {
        let _ = rustix::io::read(&self.doorbell, &mut [0; size_of::<u64>()]);
    }

    fn add(&self, state: &mut State, signal: c_int) {
        state.pending |= bit(signal);
        if state.held & bit(signal) != 0 {
            state.waiting_since.get_or_insert_with(|| self.processor.read());
        }
        let _ = rustix::io::write(&self.doorbell, &1u64.to_ne_bytes());
    }

    /// Gives false if the signal is to have its default action.
    fn deliver(&self, state: &mut State, signal: c_int) -> bool {
        if state.held & bit(signal) != 0 {
            self.add(state, signal);
        }
        (state.held | state.ignored) & bit(signal) != 0
    }

    /// This signal is kept even if the guest does not hold it, since it also ends a wait for a child.
    pub fn note_ended_child(&self) {
        self.add(&mut locked(&self.state), libc::SIGCHLD);
    }

    /// Called when the guest has learnt of every child that has ended.
    pub fn forget_ended_children(&self) {
        let mut state = locked(&self.state);
        state.pending &= state.held | !bit(libc::SIGCHLD);
    }

    pub fn hold(&self, held: u32, ignored: u32) -> Answer {
        termination::pass_on_arrived();
        let no_longer_ignored = {
            let mut state = locked(&self.state);
            state.held = held;
            std::mem::replace(&mut state.ignored, ignored) & !ignored
        };
        if self.takes_outside_signals {
            termination::want(held | no_longer_ignored)?;
        }
        Ok(self.ignored_at_start.into())
    }

    /// Whether one may come that is to interrupt a call which blocks.
    pub fn may_interrupt(&self) -> bool {
        locked(&self.state).held != 0
    }

    /// Whether such a one has come.
    pub fn interrupts(&self) -> bool {
        let mut state = locked(&self.state);
        self.ring_timers(&mut state);
        state.pending & state.held != 0
    }

    pub fn is_pending(&self) -> bool {
        let mut state = locked(&self.state);
        self.ring_timers(&mut state);
        state.pending != 0
    }

    pub fn take_pending(&self) -> u32 {
        termination::pass_on_arrived();
        let mut state = locked(&self.state);
        self.ring_timers(&mut state);
        state.waiting_since = None;
        std::mem::take(&mut state.pending)
    }

    fn now(&self, timer: usize) -> Duration {
        if timer == REAL_TIMER { self.started.elapsed() } else { self.processor.read() }
    }

    /// The time until a timer rings, if the guest does nothing but wait.
    pub fn until_alarm(&self) -> Option<Duration> {
        locked(&self.state).timers[REAL_TIMER].map(|timer| timer.due.saturating_sub(self.now(REAL_TIMER)))
    }

    fn ring_timers(&self, state: &mut State) {
        for (index, signal) in TIMER_SIGNALS.into_iter().enumerate() {
            let Some(Timer { due, interval }) = state.timers[index] else { continue };
            let Some(late) = self.now(index).checked_sub(due) else { continue };
            // The rounds that were missed give one signal between them.
            let next = late.as_nanos().checked_rem(interval.as_nanos());
            let next = next.map(|into_round| due + late + interval - Duration::from_nanos(into_round as u64));
            state.timers[index] = next.map(|due| Timer { due, interval });
            if !self.deliver(state, signal) {
                self.stop.kill(signal as u8);
            }
        }
    }

    /// A negative `value` changes nothing, and 0 stops the timer.
    pub fn exchange_timer(&self, timer: i64, value: i64, interval: i64, output: &mut Vec<u8>) -> Answer {
        let timer = usize::try_from(timer).ok().filter(|&timer| timer < TIMER_SIGNALS.len()).ok_or(Errno::INVAL)?;
        let interval = Duration::from_nanos(unsigned(interval)?);
        let mut state = locked(&self.state);
        self.ring_timers(&mut state);
        let now = self.now(timer);
        let left = |old: Timer| old.due.saturating_sub(now).max(Duration::from_nanos(1));
        let old = state.timers[timer].map_or([Duration::ZERO; 2], |old| [left(old), old.interval]);
        records::put_numbers(output, &old.map(|time| time.as_nanos() as i64));
        if let Ok(value) = u64::try_from(value) {
            state.timers[timer] = (value > 0).then(|| Timer { due: now + Duration::from_nanos(value), interval });
        }
        Ok(0)
    }

    fn tell_of_long_wait(&self, state: &mut State) {
        let is_long = state.waiting_since.is_some_and(|since| self.processor.read() >= since + LONG_WAIT);
        let name = signal_name((state.pending & state.held).trailing_zeros() as u8);
        if let Some(name) = name.filter(|_| is_long && !state.has_told_of_wait) {
            state.has_told_of_wait = true;
            self.voice.say(&format!(
                "tandem: SIG{name} waits for the program to reach a scheduling point, such as a call that waits"
            ));
        }
    }
}

impl Recipient for Signals {
    /// Only the first Ctrl-C is the program's, so that the second ends the run. A job in the background is spared.
    fn take(&self, signal: c_int) -> bool {
        let mut state = locked(&self.state);
        if state.ignored & self.ignored_at_start & bit(signal) != 0 {
            return true;
        }
        let is_second_ctrl_c = signal == libc::SIGINT && std::mem::replace(&mut state.has_had_ctrl_c, true);
        (self.is_trusted || !is_second_ctrl_c) && self.deliver(&mut state, signal)
    }
}

/// Ends soon after the world does.
fn watch(signals: &Weak<Signals>) {
    loop {
        thread::sleep(WATCH_INTERVAL);
        let Some(signals) = signals.upgrade() else { return };
        let mut state = locked(&signals.state);
        signals.ring_timers(&mut state);
        signals.tell_of_long_wait(&mut state);
    }
}
