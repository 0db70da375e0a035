//! Who the guest is, and what that means for the owners and modes of files.
//!
//! A trusted guest is this process. Any other is user and group 1000, and owns whatever this process's user owns.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use rustix::fs::{Gid, Mode, Stat, Uid};
use rustix::io::Errno;
use rustix::process::{self, Pid};

use super::{Answer, HostOptions, locked, records};

const USUAL_USER: u32 = 1000;
const ROOT: u32 = 0;
/// The owner or group with which `chown` changes nothing.
const UNCHANGED: u32 = u32::MAX;

/// The mask belongs to the whole process, and can only be read by setting it.
static MASK_OF_PROCESS: Mutex<()> = Mutex::new(());

/// Does something while this process has another mask, which is given the true one.
fn with_mask<T>(mask: Mode, action: impl FnOnce(Mode) -> T) -> T {
    let _alone = locked(&MASK_OF_PROCESS);
    let true_mask = process::umask(mask);
    let result = action(true_mask);
    process::umask(true_mask);
    result
}

pub(super) struct User {
    pub is_trusted: bool,
    /// The file that the program was started as, if it is a built one.
    pub executable: Option<PathBuf>,
    /// The guest's `umask`, once it has set one. This process keeps its own.
    pub mask: Option<Mode>,
    mask_of_host: OnceCell<Mode>,
}

impl User {
    pub fn new(options: &HostOptions) -> Self {
        let executable = options.start.executable().map(Path::to_owned);
        Self { is_trusted: options.is_trusted, executable, mask: None, mask_of_host: OnceCell::new() }
    }

    /// Gives 0 and no output unless the guest is trusted.
    pub fn identity(&self, output: &mut Vec<u8>) -> Answer {
        if !self.is_trusted {
            return Ok(0);
        }
        let processes =
            [Some(process::getpid()), process::getppid(), Some(process::getpgrp()), process::getsid(None).ok()];
        records::put_numbers(output, &processes.map(|process| Pid::as_raw(process).into()));
        records::put_numbers(output, &[process::geteuid().as_raw().into(), process::getegid().as_raw().into()]);
        Ok(1)
    }

    /// Gives as many of the further groups as fit, and the number of them all.
    pub fn groups(&self, capacity: usize, output: &mut Vec<u8>) -> Answer {
        let groups = if self.is_trusted { process::getgroups()? } else { Vec::new() };
        let numbers: Vec<i64> = groups.iter().map(|group| group.as_raw().into()).collect();
        records::put_numbers(output, &numbers[..numbers.len().min(capacity / size_of::<i64>())]);
        Ok(numbers.len() as i64)
    }

    /// The owner and the group of a file, as the guest sees them.
    pub fn owners(&self, file: &Stat) -> [u32; 2] {
        match self.is_trusted {
            true => [file.st_uid, file.st_gid],
            false if file.st_uid == process::geteuid().as_raw() => [USUAL_USER; 2],
            false => [ROOT; 2],
        }
    }

    /// An ordinary user in one group can only leave them as they are.
    pub fn change_owner(&self, path: &Path, owner: u32, group: u32) -> rustix::io::Result<()> {
        let [owner, group] = [owner, group].map(|id| Some(id).filter(|&id| id != UNCHANGED));
        if self.is_trusted {
            return rustix::fs::chown(path, owner.map(Uid::from_raw), group.map(Gid::from_raw));
        }
        let [old_owner, old_group] = self.owners(&rustix::fs::stat(path)?);
        let is_same = owner.is_none_or(|owner| owner == old_owner) && group.is_none_or(|group| group == old_group);
        if is_same { Ok(()) } else { Err(Errno::PERM) }
    }

    /// Only a trusted guest can make a file set-user-ID or set-group-ID.
    pub fn permissions(&self, mode: i64) -> Mode {
        let mode = Mode::from_raw_mode(mode as u32);
        if self.is_trusted { mode } else { mode - Mode::SUID - Mode::SGID }
    }

    pub fn mode_of_new_file(&self, mode: i64) -> Mode {
        self.permissions(mode) - self.mask.unwrap_or(Mode::empty())
    }

    fn mask_of_host(&self) -> Mode {
        // Whatever another thread makes meanwhile is at worst private.
        *self.mask_of_host.get_or_init(|| with_mask(Mode::RWXG | Mode::RWXO, |mask| mask))
    }

    /// Whether the host's mask takes bits from a new file that the guest's leaves to it.
    pub fn is_cut_by_host(&self, mode: Mode) -> bool {
        self.mask.is_some() && mode.intersects(self.mask_of_host())
    }

    pub fn exchange_mask(&mut self, mask: i64) -> Answer {
        let new = Mode::from_raw_mode(mask as u32) & (Mode::RWXU | Mode::RWXG | Mode::RWXO);
        let old = self.mask.replace(new);
        Ok(old.unwrap_or_else(|| self.mask_of_host()).bits().into())
    }

    /// Starts a process, which inherits the guest's mask.
    pub fn with_own_mask<T>(&self, start: impl FnOnce() -> T) -> T {
        match self.mask {
            Some(mask) => with_mask(mask, |_| start()),
            None => start(),
        }
    }
}
