//! The descriptors that this process was started with, and the signals that it found ignored or blocked.

use std::os::fd::{FromRawFd, OwnedFd, RawFd};
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU32, Ordering};
use std::{fs, mem, ptr};

pub(crate) const STANDARD_STREAMS: RawFd = 3;

static CLOSED_AT_START: AtomicU8 = AtomicU8::new(0);
static WAS_SIGPIPE_IGNORED: AtomicBool = AtomicBool::new(false);
static BLOCKED_AT_START: AtomicU32 = AtomicU32::new(0);

/// Before `main`, Rust opens `/dev/null` in place of a closed standard stream, and ignores `SIGPIPE`. So how those were
/// is noted earlier still.
#[used]
#[unsafe(link_section = ".init_array")]
static NOTE_START: extern "C" fn() = {
    extern "C" fn note() {
        // SAFETY: the call touches no memory, and takes any number.
        let closed = (0..STANDARD_STREAMS).filter(|&number| unsafe { libc::fcntl(number, libc::F_GETFD) } < 0);
        CLOSED_AT_START.store(closed.map(|number| 1 << number).sum(), Ordering::Relaxed);
        WAS_SIGPIPE_IGNORED.store(is_ignored(libc::SIGPIPE), Ordering::Relaxed);
        BLOCKED_AT_START.store(blocked_now(), Ordering::Relaxed);
    }
    note
};

/// A shell has its background jobs ignore Ctrl-C, and `nohup` its command a hang-up.
pub(crate) fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and the call only fills it.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut action);
        action.sa_sigaction == libc::SIG_IGN
    }
}

fn blocked_now() -> u32 {
    // SAFETY: all zeros is a valid set, which the first call only fills and the others only read.
    unsafe {
        let mut set = mem::zeroed();
        libc::pthread_sigmask(libc::SIG_BLOCK, ptr::null(), &mut set);
        let blocked = (1..u32::BITS).filter(|&signal| libc::sigismember(&set, signal as libc::c_int) == 1);
        blocked.map(|signal| 1 << signal).sum()
    }
}

/// The signals that were blocked when this process started. Bit `n` stands for signal `n`.
pub fn blocked_at_start() -> u32 {
    BLOCKED_AT_START.load(Ordering::Relaxed)
}

pub(crate) fn was_sigpipe_ignored() -> bool {
    WAS_SIGPIPE_IGNORED.load(Ordering::Relaxed)
}

/// The standard streams that this process was started without.
pub fn closed_at_start() -> impl Iterator<Item = RawFd> {
    (0..STANDARD_STREAMS).filter(|number| CLOSED_AT_START.load(Ordering::Relaxed) >> number & 1 == 1)
}

/// Takes each of the others, once.
///
/// Only the command may call this, since it opens nothing that a child would inherit.
pub fn take_inherited_descriptors() -> Vec<OwnedFd> {
    let entries = fs::read_dir("/proc/self/fd").into_iter().flatten().flatten();
    let numbers: Vec<RawFd> = entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok()).collect();
    let take = |number: RawFd| {
        // SAFETY: whatever this process opens is closed on exec, so a descriptor without that flag has no owner here.
        // Setting the flag keeps it from being taken twice.
        unsafe {
            let is_inherited = libc::fcntl(number, libc::F_GETFD) == 0;
            (is_inherited && libc::fcntl(number, libc::F_SETFD, libc::FD_CLOEXEC) == 0)
                .then(|| OwnedFd::from_raw_fd(number))
        }
    };
    numbers.into_iter().filter(|&number| number >= STANDARD_STREAMS).filter_map(take).collect()
}
