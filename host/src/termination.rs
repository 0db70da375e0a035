//! The signals that come from outside, most of which ask a process to end. Only the command handles them; the
//! library leaves them to its caller.
//!
//! Every thread blocks them, and they are read from a descriptor. A handler would run on some thread at some later
//! time, so a program could see what was sent after a signal, and act on that, while the signal was still on its way.

use std::os::fd::AsFd;
use std::process::{Child, Command, Output, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError, Weak};
use std::{io, thread};

use libc::{SIGALRM, SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGWINCH, c_int};
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::signal::{SigSet, SigmaskHow, Signal};
use nix::sys::signalfd::{SfdFlags, SignalFd};

use crate::inherited::{blocked_at_start, is_ignored, was_sigpipe_ignored};
use crate::scratch;

/// All but the last end a process that does not handle them.
const SIGNALS: [c_int; 8] = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGALRM, SIGWINCH];

/// A running program that may want signals for itself.
pub trait Recipient: Send + Sync {
    /// Gives whether the signal is dealt with.
    fn take(&self, signal: c_int) -> bool;
}

/// What [`watch`] has set up. In a set, bit `n` stands for signal `n`.
struct Watch {
    source: SignalFd,
    ignored_at_start: u32,
    /// The signals that a program has asked for. Whoever reads from the source holds this lock.
    wanted: Mutex<u32>,
}

static WATCH: OnceLock<Watch> = OnceLock::new();
static RECIPIENTS: Mutex<Vec<Weak<dyn Recipient>>> = Mutex::new(Vec::new());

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

pub(crate) fn signal_set(bits: u32) -> SigSet {
    Signal::iterator().filter(|&signal| bits & 1 << signal as c_int != 0).collect()
}

pub(crate) fn bits_of(signals: impl IntoIterator<Item = c_int>) -> u32 {
    signals.into_iter().map(|signal| 1 << signal).sum()
}

/// One that was blocked at the start stays with the kernel until it is wanted.
fn signals_to_read(wanted: u32) -> SigSet {
    signal_set(bits_of(SIGNALS) & (wanted | !blocked_at_start()))
}

fn pass_on(signal: c_int) {
    let is_taken = recipients().iter().filter_map(Weak::upgrade).any(|recipient| recipient.take(signal));
    if is_taken || signal == SIGWINCH {
        return;
    }
    let is_left_to_run =
        signal == SIGINT && IS_HEEDED.load(Ordering::Relaxed) && !INTERRUPTED.swap(true, Ordering::Relaxed);
    if !is_left_to_run {
        take_default_action(signal);
    }
}

/// When this returns, each signal that was sent before the call has been dealt with.
pub fn pass_on_arrived() {
    let Some(watch) = WATCH.get() else { return };
    let wanted = watch.wanted.lock().unwrap_or_else(PoisonError::into_inner);
    let ignored = watch.ignored_at_start & !*wanted;
    while let Ok(Some(arrival)) = watch.source.read_signal() {
        if ignored & 1 << arrival.ssi_signo == 0 {
            pass_on(arrival.ssi_signo as c_int);
        }
    }
}

/// From now on, a signal that no program takes removes the [`scratch`] files, and then ends the process as usual.
///
/// Called before the process has a second thread. It then starts other programs with [`spawn`].
pub fn watch() -> io::Result<()> {
    let source = SignalFd::with_flags(&signals_to_read(0), SfdFlags::SFD_CLOEXEC | SfdFlags::SFD_NONBLOCK)?;
    let ignored_at_start = bits_of(SIGNALS.into_iter().filter(|&signal| is_ignored(signal)));
    let watch = WATCH.get_or_init(|| Watch { source, ignored_at_start, wanted: Mutex::new(0) });
    signal_set(bits_of(SIGNALS)).thread_block()?;
    let pass_on_forever = || {
        loop {
            let _ = poll(&mut [PollFd::new(watch.source.as_fd(), PollFlags::POLLIN)], PollTimeout::NONE);
            pass_on_arrived();
        }
    };
    thread::Builder::new().spawn(pass_on_forever).map(drop)
}

/// The set of the signals that were ignored when this process started.
pub fn ignored_at_start() -> u32 {
    let pipe = u32::from(was_sigpipe_ignored()) << SIGPIPE;
    WATCH.get().map_or(0, |watch| watch.ignored_at_start | pipe)
}

/// From now on these are passed on, even if they were ignored or blocked at the start.
pub fn want(set: u32) -> io::Result<()> {
    let Some(watch) = WATCH.get() else { return Ok(()) };
    let mut wanted = watch.wanted.lock().unwrap_or_else(PoisonError::into_inner);
    let added = set & !*wanted;
    *wanted |= set;
    if added & blocked_at_start() != 0 {
        watch.source.set_mask(&signals_to_read(*wanted))?;
    }
    Ok(())
}

/// Starts a program without the blocked signals that it would inherit from [`watch`].
pub fn spawn(command: &mut Command) -> io::Result<Child> {
    if WATCH.get().is_none() {
        return command.spawn();
    }
    let mask = signals_to_read(0).thread_swap_mask(SigmaskHow::SIG_UNBLOCK)?;
    let child = command.spawn();
    mask.thread_set_mask()?;
    child
}

/// As [`Command::output`], but by [`spawn`].
pub fn output(command: &mut Command, input: impl Into<Stdio>) -> io::Result<Output> {
    spawn(command.stdin(input).stdout(Stdio::piped()).stderr(Stdio::piped()))?.wait_with_output()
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
