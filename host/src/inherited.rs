//! The descriptors that this process was started with.

use std::fs;
use std::os::fd::{FromRawFd, OwnedFd, RawFd};
use std::sync::atomic::{AtomicU8, Ordering};

const STANDARD_STREAMS: RawFd = 3;

/// Rust opens `/dev/null` in place of a closed standard stream before `main`, so those are noted earlier still.
static CLOSED_AT_START: AtomicU8 = AtomicU8::new(0);

#[used]
#[unsafe(link_section = ".init_array")]
static NOTE_CLOSED: extern "C" fn() = {
    extern "C" fn note() {
        // SAFETY: the call touches no memory, and takes any number.
        let closed = (0..STANDARD_STREAMS).filter(|&number| unsafe { libc::fcntl(number, libc::F_GETFD) } < 0);
        CLOSED_AT_START.store(closed.map(|number| 1 << number).sum(), Ordering::Relaxed);
    }
    note
};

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
