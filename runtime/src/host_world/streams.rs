//! What a guest's descriptor refers to, and the events on one.

use std::collections::VecDeque;
use std::io::IoSlice;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use nix::fcntl::FcntlArg;
use rustix::event::{PollFd, PollFlags};
use rustix::fs::{FileType, FlockOperation, Mode, OFlags, SeekFrom};
use rustix::io::{Errno, ReadWriteFlags};
use rustix::process::{Flock, FlockOffsetType, FlockType};

use super::user::User;
use super::{Answer, Failure, locked, records, unsigned};

/// Long reads go in pieces of this size, so that a large buffer costs only as much as arrives.
const READ_PIECE: usize = 256 << 10;

/// The commands of `fcntl` on locks.
const GET_LOCK: i64 = 5;
pub const SET_LOCK: i64 = 6;
pub const WAIT_FOR_LOCK: i64 = 7;

/// Collects what a guest writes to a standard stream. Clones share the bytes.
#[derive(Clone, Debug, Default)]
pub struct Capture {
    bytes: Arc<Mutex<Vec<u8>>>,
    /// Anything past so many bytes is dropped.
    limit: Option<usize>,
}

impl Capture {
    /// Everything written so far.
    pub fn contents(&self) -> Vec<u8> {
        locked(&self.bytes).clone()
    }

    /// Keeps only the start of what is written.
    #[doc(hidden)]
    pub fn keeping(limit: usize) -> Self {
        Self { limit: Some(limit), ..Self::default() }
    }

    pub(super) fn append(&self, bytes: &[u8]) {
        let mut kept = locked(&self.bytes);
        let room = self.limit.map_or(usize::MAX, |limit| limit - kept.len());
        kept.extend_from_slice(&bytes[..bytes.len().min(room)]);
    }
}

/// What a descriptor refers to.
pub(super) enum Stream {
    /// A stream that this process was started with.
    Inherited {
        stream: Box<dyn AsFd + Send + Sync>,
        /// Whether the guest may only use it, and not change the file behind it otherwise.
        is_protected: bool,
        /// The guest's `O_NONBLOCK`. The stream keeps its own flags, since the shell shares them.
        is_impatient: AtomicBool,
    },
    /// An end of a pipe or of a pair of sockets that the guest has made.
    Channel(OwnedFd),
    File {
        file: OwnedFd,
        /// For a directory that is being read, the entries still to come.
        entries: Mutex<Option<VecDeque<Vec<u8>>>>,
    },
    Supplied(Mutex<VecDeque<u8>>),
    Capture(Capture),
    Null,
    Zero,
    Random,
}

impl Stream {
    pub fn inherited(stream: impl AsFd + Send + Sync + 'static, is_protected: bool) -> Self {
        Self::Inherited { stream: Box::new(stream), is_protected, is_impatient: false.into() }
    }

    pub fn supplied(bytes: Vec<u8>) -> Self {
        Self::Supplied(Mutex::new(bytes.into()))
    }

    pub fn file(file: OwnedFd) -> Self {
        Self::File { file, entries: Mutex::default() }
    }

    /// The devices that every guest has.
    pub fn device(path: &[u8]) -> Option<Self> {
        match path {
            b"/dev/null" => Some(Self::Null),
            b"/dev/zero" => Some(Self::Zero),
            b"/dev/random" | b"/dev/urandom" => Some(Self::Random),
            _ => None,
        }
    }

    pub fn host(&self) -> Option<BorrowedFd<'_>> {
        match self {
            Self::Inherited { stream, .. } => Some(stream.as_fd()),
            Self::Channel(end) => Some(end.as_fd()),
            Self::File { file, .. } => Some(file.as_fd()),
            _ => None,
        }
    }

    /// The host's file, if the guest may change it.
    pub fn own_file(&self) -> Answer<BorrowedFd<'_>> {
        let file = self.host().ok_or(Errno::INVAL)?;
        match self {
            Self::Inherited { is_protected: true, .. } if self.may_block() => Err(Errno::INVAL.into()),
            Self::Inherited { is_protected: true, .. } => Err(Failure::Protected),
            _ => Ok(file),
        }
    }

    pub fn read(&self, offset: Option<u64>, capacity: usize, output: &mut Vec<u8>) -> Answer {
        loop {
            let start = output.len();
            let wanted = (capacity - start).min(READ_PIECE);
            output.resize(start + wanted, 0);
            let count = self.read_piece(offset.map(|offset| offset + start as u64), &mut output[start..])?;
            output.truncate(start + count);
            if count < wanted || output.len() == capacity || self.may_block() {
                return Ok(output.len() as i64);
            }
        }
    }

    /// Whether the guest has asked not to block, and only the caller can see to that.
    pub fn is_impatient(&self) -> bool {
        matches!(self, Self::Inherited { is_impatient, .. } if is_impatient.load(Ordering::Relaxed))
    }

    pub fn may_block(&self) -> bool {
        self.host().is_some_and(|fd| rustix::fs::tell(fd).is_err())
    }

    /// `buffer` arrives zeroed.
    fn read_piece(&self, offset: Option<u64>, buffer: &mut [u8]) -> Answer<usize> {
        Ok(match (self, self.host(), offset) {
            (_, Some(fd), None) => rustix::io::read(fd, buffer)?,
            (_, Some(fd), Some(offset)) => rustix::io::pread(fd, buffer, offset)?,
            (Self::Supplied(bytes), _, None) => std::io::Read::read(&mut *locked(bytes), buffer)?,
            (Self::Supplied(_), _, Some(_)) => return Err(Errno::SPIPE.into()),
            (Self::Null, ..) => 0,
            (Self::Zero, ..) => buffer.len(),
            (Self::Random, ..) => rustix::rand::getrandom(buffer, rustix::rand::GetRandomFlags::empty())?,
            _ => return Err(Errno::BADF.into()),
        })
    }

    pub fn write(&self, offset: Option<u64>, bytes: &[u8]) -> Answer {
        let bytes = &bytes[..bytes.len().min(i32::MAX as usize)];
        let count = match (self, self.host(), offset) {
            (_, Some(fd), None) => rustix::io::write(fd, bytes)?,
            (_, Some(fd), Some(offset)) => rustix::io::pwrite(fd, bytes, offset)?,
            (Self::Capture(capture), _, None) => {
                capture.append(bytes);
                bytes.len()
            }
            (Self::Capture(_), _, Some(_)) => return Err(Errno::SPIPE.into()),
            (Self::Supplied(_), ..) => return Err(Errno::BADF.into()),
            _ => bytes.len(),
        };
        Ok(count as i64)
    }

    /// Writes what a stream that may block can take at once. Fails with `EAGAIN` if that is nothing.
    pub fn write_at_once(&self, bytes: &[u8]) -> Answer<usize> {
        const AT_THE_POSITION: u64 = u64::MAX;
        let fd = self.host().ok_or(Errno::BADF)?;
        match rustix::io::pwritev2(fd, &[IoSlice::new(bytes)], AT_THE_POSITION, ReadWriteFlags::NOWAIT) {
            // Terminals lack that flag, as do the pipes of older kernels. One that is ready takes this much.
            Err(Errno::OPNOTSUPP | Errno::NOSYS) if self.is_ready(PollFlags::OUT)? => {
                Ok(rustix::io::write(fd, &bytes[..bytes.len().min(rustix::pipe::PIPE_BUF)])?)
            }
            Err(Errno::OPNOTSUPP | Errno::NOSYS) => Err(Errno::AGAIN.into()),
            written => Ok(written?),
        }
    }

    pub fn is_ready(&self, wanted: PollFlags) -> Answer<bool> {
        Ok(self.poll(wanted.bits().into(), Duration::ZERO)? != 0)
    }

    pub fn unread(&self) -> Answer {
        let count = match (self, self.host()) {
            (_, Some(fd)) => rustix::io::ioctl_fionread(fd)?,
            (Self::Supplied(bytes), _) => locked(bytes).len() as u64,
            _ => return Err(Errno::NOTTY.into()),
        };
        Ok(count.min(i32::MAX as u64) as i64)
    }

    pub fn seek(&self, offset: i64, whence: i64) -> Answer {
        let target = match whence {
            0 => SeekFrom::Start(unsigned(offset)?),
            1 => SeekFrom::Current(offset),
            2 => SeekFrom::End(offset),
            3 => SeekFrom::Data(unsigned(offset)?),
            4 => SeekFrom::Hole(unsigned(offset)?),
            _ => return Err(Errno::INVAL.into()),
        };
        if let Self::File { entries, .. } = self {
            *locked(entries) = None;
        }
        match (self, self.host()) {
            (_, Some(fd)) => Ok(rustix::fs::seek(fd, target)? as i64),
            (Self::Supplied(_) | Self::Capture(_), _) => Err(Errno::SPIPE.into()),
            _ => Ok(0),
        }
    }

    /// A stream that is not the host's never blocks.
    pub fn poll(&self, flags: i64, timeout: Duration) -> Answer {
        let wanted = PollFlags::from_bits_truncate(flags as u16);
        let Some(fd) = self.host() else { return Ok((wanted - PollFlags::PRI).bits().into()) };
        let mut list = [PollFd::from_borrowed_fd(fd, wanted)];
        rustix::event::poll(&mut list, timeout.try_into().ok().as_ref())?;
        Ok(list[0].revents().bits().into())
    }

    pub fn is_terminal(&self) -> bool {
        self.host().is_some_and(rustix::termios::isatty)
    }

    pub fn status(&self, user: &User, output: &mut Vec<u8>) -> Answer {
        match (self, self.host()) {
            (_, Some(fd)) => records::put_status(output, &rustix::fs::fstat(fd)?, user),
            (Self::Supplied(_) | Self::Capture(_), _) => records::put_bare_status(output, FileType::Fifo, 0o600),
            _ => records::put_bare_status(output, FileType::CharacterDevice, 0o666),
        }
        Ok(0)
    }

    pub fn truncate(&self, length: u64) -> Answer {
        rustix::fs::ftruncate(self.own_file()?, length)?;
        Ok(0)
    }

    pub fn sync(&self) -> Answer {
        rustix::fs::fsync(self.host().ok_or(Errno::INVAL)?)?;
        Ok(0)
    }

    pub fn flags(&self) -> Answer {
        Ok(records::guest_flags(match (self, self.host()) {
            (_, Some(fd)) if self.is_impatient() => rustix::fs::fcntl_getfl(fd)? | OFlags::NONBLOCK,
            (_, Some(fd)) => rustix::fs::fcntl_getfl(fd)?,
            (Self::Supplied(_), _) => OFlags::RDONLY,
            (Self::Capture(_), _) => OFlags::WRONLY,
            _ => OFlags::RDWR,
        }))
    }

    pub fn set_flags(&self, flags: i64) -> Answer {
        let flags = records::host_flags(flags) & (OFlags::APPEND | OFlags::NONBLOCK);
        match (self, self.host()) {
            (Self::Inherited { is_impatient, .. }, Some(fd)) => {
                let old = rustix::fs::fcntl_getfl(fd)?;
                if (old ^ flags).contains(OFlags::APPEND) && !self.may_block() {
                    // Without the flag, a guest could write over what the file had before.
                    let file = if flags.contains(OFlags::APPEND) { fd } else { self.own_file()? };
                    rustix::fs::fcntl_setfl(file, old ^ OFlags::APPEND)?;
                }
                is_impatient.store(flags.contains(OFlags::NONBLOCK), Ordering::Relaxed)
            }
            (_, Some(fd)) => rustix::fs::fcntl_setfl(fd, flags)?,
            (_, None) => {}
        }
        Ok(0)
    }

    pub fn change_mode(&self, mode: Mode) -> Answer {
        rustix::fs::fchmod(self.own_file()?, mode)?;
        Ok(0)
    }

    /// Takes the operation of `flock`.
    pub fn lock_whole(&self, operation: i64) -> Answer {
        use FlockOperation::*;
        let all =
            [LockShared, LockExclusive, Unlock, NonBlockingLockShared, NonBlockingLockExclusive, NonBlockingUnlock];
        let operation = all.into_iter().find(|&known| known as i64 == operation).ok_or(Errno::INVAL)?;
        rustix::fs::flock(self.host().ok_or(Errno::INVAL)?, operation)?;
        Ok(0)
    }

    pub fn lock(&self, command: i64, kind: i64, start: i64, length: i64, output: &mut Vec<u8>) -> Answer {
        const KINDS: [FlockType; 3] = [FlockType::ReadLock, FlockType::WriteLock, FlockType::Unlocked];
        let file = self.host().ok_or(Errno::INVAL)?;
        let typ = *KINDS.get(kind as usize).ok_or(Errno::INVAL)?;
        let (start, length) = (unsigned(start)?, unsigned(length)?);
        match command {
            GET_LOCK => {
                let wanted = Flock { start, length, pid: None, typ, offset_type: FlockOffsetType::Set };
                let Some(held) = rustix::process::fcntl_getlk(file, &wanted)? else {
                    return Ok(FlockType::Unlocked as i64);
                };
                let process = held.pid.map_or(-1, |pid| pid.as_raw_nonzero().get());
                records::put_numbers(output, &[held.start as i64, held.length as i64, process.into()]);
                Ok(held.typ as i64)
            }
            SET_LOCK | WAIT_FOR_LOCK => {
                let lock = libc::flock {
                    l_type: typ as libc::c_short,
                    l_whence: libc::SEEK_SET as libc::c_short,
                    l_start: start as i64,
                    l_len: length as i64,
                    l_pid: 0,
                };
                let action = if command == SET_LOCK { FcntlArg::F_SETLK(&lock) } else { FcntlArg::F_SETLKW(&lock) };
                Ok(nix::fcntl::fcntl(file, action).map_err(std::io::Error::from)?.into())
            }
            _ => Err(Errno::INVAL.into()),
        }
    }

    pub fn read_directory(&self, capacity: usize, output: &mut Vec<u8>) -> Answer {
        let Self::File { file, entries } = self else { return Err(Errno::NOTDIR.into()) };
        let mut entries = locked(entries);
        let entries = match &mut *entries {
            Some(entries) => entries,
            unread => {
                let all = rustix::fs::Dir::read_from(file)?.map(|entry| Ok(records::directory_entry(&entry?)));
                unread.insert(all.collect::<Answer<_>>()?)
            }
        };
        while let Some(entry) = entries.pop_front_if(|entry| output.len() + entry.len() <= capacity) {
            output.extend(entry);
        }
        if output.is_empty() && !entries.is_empty() { Err(Errno::INVAL.into()) } else { Ok(output.len() as i64) }
    }
}
