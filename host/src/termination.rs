//! The signals that come from outside, most of which ask a process to end. Only the command handles them; the
//! library leaves them to its caller.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError, Weak};
use std::{io, ptr, thread};

use libc::{SIGALRM, SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGWINCH, c_int};
use signal_hook::iterator::{Handle, Signals};

use crate::inherited::{is_ignored, was_sigpipe_ignored};
use crate::scratch;
use crate::spawn::signal_set;

/// All but the last end a process that does not handle them.
const SIGNALS: [c_int; 8] = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGALRM, SIGWINCH];

/// A running program that may want signals for itself.
pub trait Recipient: Send + Sync {
    /// Gives whether the signal is dealt with.
    fn take(&self, signal: c_int) -> bool;
}

static RECIPIENTS: Mutex<Vec<Weak<dyn Recipient>>> = Mutex::new(Vec::new());

/// What [`watch`] has set up, with the signals that it found ignored. In a set, bit `n` stands for signal `n`.
static WATCH: OnceLock<(Handle, u32)> = OnceLock::new();

/// Whether some run has said that it stops on Ctrl-C.
static IS_HEEDED: AtomicBool = AtomicBool::new(false);
static INTERRUPTED: AtomicBool = AtomicBool::new(false);

fn recipients() -> MutexGuard<'static, Vec<Weak<dyn Recipient>>> {
    let mut recipients = RECIPIENTS.lock().unwrap_or_else(PoisonError::into_inner);
    recipients.retain(|recipient| recipient.strong_count() > 0);
    recipients
}

fn take_default_action(signal: c_int) {
    scratch::remove_all_and(|| _ = signal_hook::low_level::emulate_default_handler(signal));
}

/// For as long as it lives, this is offered each signal that [`watch`] sees.
pub fn offer_signals_to(recipient: Weak<dyn Recipient>) {
    recipients().push(recipient);
}

/// From now on, a signal that no program takes removes the [`scratch`] files, and then ends the process as usual.
pub fn watch() -> io::Result<()> {
    let (ignored, heeded): (Vec<_>, Vec<_>) = SIGNALS.into_iter().partition(|&signal| is_ignored(signal));
    let mut signals = Signals::new(heeded)?;
    let _ = WATCH.set((signals.handle(), ignored.iter().map(|signal| 1 << signal).sum()));
    let watch = move || {
        for signal in signals.forever() {
            let is_taken = recipients().iter().filter_map(Weak::upgrade).any(|recipient| recipient.take(signal));
            if is_taken || signal == SIGWINCH {
                continue;
            }
            let is_left_to_run =
                signal == SIGINT && IS_HEEDED.load(Ordering::Relaxed) && !INTERRUPTED.swap(true, Ordering::Relaxed);
            if !is_left_to_run {
                take_default_action(signal);
            }
        }
    };
    thread::Builder::new().spawn(watch).map(drop)
}

/// The set of the signals that were ignored when this process started.
pub fn ignored_at_start() -> u32 {
    let pipe = u32::from(was_sigpipe_ignored()) << SIGPIPE;
    WATCH.get().map_or(0, |&(_, ignored)| ignored | pipe)
}

/// Stops ignoring those of them that are in this set, since a [`Recipient`] wants them.
pub fn stop_ignoring(set: u32) -> io::Result<()> {
    let Some((handle, ignored)) = WATCH.get() else { return Ok(()) };
    SIGNALS
        .into_iter()
        .filter(|signal| set & ignored & 1 << signal != 0)
        .try_for_each(|signal| handle.add_signal(signal))
}

/// Lets the signals of this set reach the calling thread.
pub fn unblock(set: u32) {
    if set != 0 {
        // SAFETY: the call only reads the set.
        unsafe { libc::pthread_sigmask(libc::SIG_UNBLOCK, &signal_set(set), ptr::null_mut()) };
    }
}

/// From now on, the first Ctrl-C only sets the flag that this gives. A second still ends the process.
pub fn heed_interrupt() -> &'static AtomicBool {
    IS_HEEDED.store(true, Ordering::Relaxed);
    &INTERRUPTED
}

/// Ends this process by a signal, as a native program would end, but with no core dump. Returns if the signal does not.
pub fn die_of(signal: c_int) {
    // SAFETY: the call touches no memory.
    unsafe { libc::prctl(libc::PR_SET_DUMPABLE, 0) };
    take_default_action(signal);
}

/// Has this process sent `SIGTERM` when the thread that started it ends.
pub fn end_with_parent() {
    // SAFETY: the call touches no memory.
    unsafe { libc::prctl(libc::PR_SET_PDEATHSIG, SIGTERM) };
}
