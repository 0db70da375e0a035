//! Starting a host program with exactly the descriptors that it is to have.
//!
//! `std::process` passes on only the first three, and those by copies. Closing a copy would release this process's
//! locks on the file.

use std::ffi::{CStr, CString};
use std::io;
use std::mem::zeroed;
use std::os::fd::{AsRawFd, BorrowedFd, RawFd};
use std::ptr::null_mut;
use std::sync::{Mutex, PoisonError};

use libc::{c_char, c_int, c_short, pid_t, posix_spawn_file_actions_t, posix_spawnattr_t};

use crate::inherited::STANDARD_STREAMS;
use crate::termination::{bits_of, signal_set};

/// The signals that a child can be made to ignore. This process needs the others for itself.
const INHERITABLE: [c_int; 11] = {
    use libc::*;
    [SIGHUP, SIGINT, SIGQUIT, SIGUSR1, SIGUSR2, SIGPIPE, SIGALRM, SIGTERM, SIGTSTP, SIGTTIN, SIGTTOU]
};

/// What a new process starts with.
pub struct Spawn<'a> {
    pub arguments: &'a [CString],
    pub environment: &'a [CString],
    pub directory: &'a CStr,
    /// Each with the number that it is to have.
    pub descriptors: &'a [(RawFd, BorrowedFd<'a>)],
    /// 0 starts a new one.
    pub group: Option<pid_t>,
    pub starts_session: bool,
    /// Bit `n` stands for signal `n`.
    pub blocked_signals: u32,
    pub ignored_signals: u32,
}

fn checked(error: c_int) -> io::Result<()> {
    if error == 0 { Ok(()) } else { Err(io::Error::from_raw_os_error(error)) }
}

fn pointers(strings: &[CString]) -> Vec<*mut c_char> {
    strings.iter().map(|string| string.as_ptr().cast_mut()).chain([null_mut()]).collect()
}

/// A process inherits the signals that its parent ignores, and can get them in no other way. So this process ignores
/// them while it starts one.
fn while_ignoring<T>(signals: u32, start: impl FnOnce() -> T) -> T {
    static ALONE: Mutex<()> = Mutex::new(());
    let _alone = ALONE.lock().unwrap_or_else(PoisonError::into_inner);
    let exchange = |signal: c_int, action: &libc::sigaction| {
        // SAFETY: all zeros is a valid record, and the action is either to ignore or one that was there before.
        unsafe {
            let mut old = zeroed();
            libc::sigaction(signal, action, &mut old);
            (signal, old)
        }
    };
    // SAFETY: as above.
    let ignore = libc::sigaction { sa_sigaction: libc::SIG_IGN, ..unsafe { zeroed() } };
    let chosen = INHERITABLE.into_iter().filter(|signal| signals >> signal & 1 == 1);
    let previous: Vec<_> = chosen.map(|signal| exchange(signal, &ignore)).collect();
    let result = start();
    previous.iter().for_each(|(signal, action)| _ = exchange(*signal, action));
    result
}

impl Spawn<'_> {
    /// Gives the number of the process.
    pub fn start(&self, program: &CStr) -> io::Result<pid_t> {
        while_ignoring(self.ignored_signals, || self.start_now(program))
    }

    fn start_now(&self, program: &CStr) -> io::Result<pid_t> {
        let arguments = pointers(self.arguments);
        let environment = pointers(self.environment);
        let mut process = 0;
        // SAFETY: both records are initialised before their use and destroyed after it. The strings and the lists of
        // them end as C expects, and outlive the call.
        unsafe {
            let mut actions = zeroed();
            let mut attributes = zeroed();
            checked(libc::posix_spawn_file_actions_init(&mut actions))?;
            checked(libc::posix_spawnattr_init(&mut attributes))?;
            let started = self.add_actions(&mut actions).and_then(|()| {
                self.set_attributes(&mut attributes)?;
                let (arguments, environment) = (arguments.as_ptr(), environment.as_ptr());
                checked(libc::posix_spawn(
                    &mut process,
                    program.as_ptr(),
                    &actions,
                    &attributes,
                    arguments,
                    environment,
                ))
            });
            libc::posix_spawn_file_actions_destroy(&mut actions);
            libc::posix_spawnattr_destroy(&mut attributes);
            started.map(|()| process)
        }
    }

    /// A descriptor's new number may be another's old one, so each first goes to a number that is neither.
    ///
    /// # Safety
    /// `actions` is initialised.
    unsafe fn add_actions(&self, actions: &mut posix_spawn_file_actions_t) -> io::Result<()> {
        let is_in_use = |number| self.descriptors.iter().any(|(new, old)| number == *new || number == old.as_raw_fd());
        let spares = (STANDARD_STREAMS..).filter(|&number| !is_in_use(number));
        let moves: Vec<_> = self.descriptors.iter().zip(spares).collect();
        // SAFETY: the caller has initialised the record, and the directory's name is copied.
        unsafe {
            for &((_, old), spare) in &moves {
                checked(libc::posix_spawn_file_actions_adddup2(actions, old.as_raw_fd(), spare))?;
            }
            for standard in 0..STANDARD_STREAMS {
                checked(libc::posix_spawn_file_actions_addclose(actions, standard))?;
            }
            for &(&(new, _), spare) in &moves {
                checked(libc::posix_spawn_file_actions_adddup2(actions, spare, new))?;
                checked(libc::posix_spawn_file_actions_addclose(actions, spare))?;
            }
            checked(libc::posix_spawn_file_actions_addchdir_np(actions, self.directory.as_ptr()))
        }
    }

    /// # Safety
    /// `attributes` is initialised.
    unsafe fn set_attributes(&self, attributes: &mut posix_spawnattr_t) -> io::Result<()> {
        let mut flags = (libc::POSIX_SPAWN_SETSIGDEF | libc::POSIX_SPAWN_SETSIGMASK) as c_short;
        if self.group.is_some() {
            flags |= libc::POSIX_SPAWN_SETPGROUP as c_short;
        }
        if self.starts_session {
            flags |= libc::POSIX_SPAWN_SETSID as c_short;
        }
        let usual = bits_of(INHERITABLE) & !self.ignored_signals;
        // SAFETY: the caller has initialised the record, and the sets are copied.
        unsafe {
            checked(libc::posix_spawnattr_setsigdefault(attributes, signal_set(usual).as_ref()))?;
            checked(libc::posix_spawnattr_setsigmask(attributes, signal_set(self.blocked_signals).as_ref()))?;
            checked(libc::posix_spawnattr_setpgroup(attributes, self.group.unwrap_or(0)))?;
            checked(libc::posix_spawnattr_setflags(attributes, flags))
        }
    }
}
