//! The descriptors that this process was started with, besides its standard streams.

use std::fs;
use std::os::fd::{FromRawFd, OwnedFd, RawFd};

const STANDARD_STREAMS: RawFd = 3;

/// Takes each of them, once. Only the command may call this, since it opens nothing that a child would inherit.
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
