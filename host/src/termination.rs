//! The signals that ask a process to end. Only the command handles them; the library leaves them to its caller.

use std::sync::atomic::{AtomicBool, Ordering};
use std::{io, mem, ptr, thread};

use libc::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, c_int};
use signal_hook::iterator::Signals;

use crate::scratch;

const ENDING_SIGNALS: [c_int; 4] = [SIGHUP, SIGINT, SIGQUIT, SIGTERM];

/// Whether some run has said that it stops on Ctrl-C.
static IS_HEEDED: AtomicBool = AtomicBool::new(false);
static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// A shell has its background jobs ignore Ctrl-C, and `nohup` its command a hang-up.
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and the call only fills it.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut action);
        action.sa_sigaction == libc::SIG_IGN
    }
}

/// From now on, these signals remove the [`scratch`] files before they end the process as they would have.
pub fn watch() -> io::Result<()> {
    let mut signals = Signals::new(ENDING_SIGNALS.into_iter().filter(|&signal| !is_ignored(signal)))?;
    let watch = move || {
        for signal in signals.forever() {
            let is_left_to_run =
                signal == SIGINT && IS_HEEDED.load(Ordering::Relaxed) && !INTERRUPTED.swap(true, Ordering::Relaxed);
            if !is_left_to_run {
                scratch::remove_all_and(|| _ = signal_hook::low_level::emulate_default_handler(signal));
            }
        }
    };
    thread::Builder::new().spawn(watch).map(drop)
}

/// From now on, the first Ctrl-C only sets the flag that this gives. A second still ends the process.
pub fn heed_interrupt() -> &'static AtomicBool {
    IS_HEEDED.store(true, Ordering::Relaxed);
    &INTERRUPTED
}

/// Has this process sent `SIGTERM` when the thread that started it ends.
pub fn end_with_parent() {
    // SAFETY: the call touches no memory.
    unsafe { libc::prctl(libc::PR_SET_PDEATHSIG, SIGTERM) };
}
