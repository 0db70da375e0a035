//! The guest's descriptors. Its numbers are its own: none of them names a descriptor of this process.

use std::collections::VecDeque;
use std::fs::File;
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use nix::fcntl::FcntlArg;
use rustix::event::{PollFd, PollFlags};
use rustix::fs::{FileType, OFlags, SeekFrom};
use rustix::io::Errno;
use rustix::process::{Flock, FlockOffsetType, FlockType};

use super::{Answer, records, unsigned};

const MAX_DESCRIPTORS: usize = 1024;

/// Long reads go in pieces of this size, so that a large buffer costs only as much as arrives.
const READ_PIECE: usize = 256 << 10;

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

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What a descriptor refers to.
pub(super) enum Stream {
    /// A standard stream of this process. The guest may use it, but not change the file behind it otherwise.
    Inherited(Box<dyn AsFd + Send + Sync>),
    File {
        file: File,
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
    pub fn inherited(stream: impl AsFd + Send + Sync + 'static) -> Self {
        Self::Inherited(Box::new(stream))
    }

    pub fn supplied(bytes: Vec<u8>) -> Self {
        Self::Supplied(Mutex::new(bytes.into()))
    }

    pub fn file(file: File) -> Self {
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

    fn host(&self) -> Option<BorrowedFd<'_>> {
        match self {
            Self::Inherited(stream) => Some(stream.as_fd()),
            Self::File { file, .. } => Some(file.as_fd()),
            _ => None,
        }
    }

    /// The file, if the guest opened it itself.
    fn own_file(&self) -> Answer<&File> {
        match self {
            Self::File { file, .. } => Ok(file),
            _ => Err(Errno::INVAL.into()),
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

    fn may_block(&self) -> bool {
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

    pub fn seek(&self, offset: i64, whence: i64) -> Answer {
        let target = match whence {
            0 => SeekFrom::Start(unsigned(offset)?),
            1 => SeekFrom::Current(offset),
            2 => SeekFrom::End(offset),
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

    pub fn status(&self, output: &mut Vec<u8>) -> Answer {
        match self {
            // Not through a copy of the descriptor: closing that would release the guest's locks.
            Self::File { file, .. } => records::put_status(output, &cap_std::fs::Metadata::from_file(file)?),
            Self::Inherited(stream) => return Self::file(stream.as_fd().try_clone_to_owned()?.into()).status(output),
            Self::Supplied(_) | Self::Capture(_) => records::put_bare_status(output, FileType::Fifo, 0o600),
            Self::Null | Self::Zero | Self::Random => {
                records::put_bare_status(output, FileType::CharacterDevice, 0o666);
            }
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
            (_, Some(fd)) => rustix::fs::fcntl_getfl(fd)?,
            (Self::Supplied(_), _) => OFlags::RDONLY,
            (Self::Capture(_), _) => OFlags::WRONLY,
            _ => OFlags::RDWR,
        }))
    }

    /// An inherited stream keeps its flags, since the shell shares them.
    pub fn set_flags(&self, flags: i64) -> Answer {
        if let Self::File { file, .. } = self {
            rustix::fs::fcntl_setfl(file, records::host_flags(flags) & (OFlags::APPEND | OFlags::NONBLOCK))?;
        }
        Ok(0)
    }

    pub fn change_mode(&self, mode: i64) -> Answer {
        rustix::fs::fchmod(self.own_file()?, records::permissions(mode))?;
        Ok(0)
    }

    pub fn lock(&self, command: i64, kind: i64, start: i64, length: i64, output: &mut Vec<u8>) -> Answer {
        const KINDS: [FlockType; 3] = [FlockType::ReadLock, FlockType::WriteLock, FlockType::Unlocked];
        const GET: i64 = 5;
        const SET: i64 = 6;
        const SET_AND_WAIT: i64 = 7;
        let file = self.own_file()?;
        let typ = *KINDS.get(kind as usize).ok_or(Errno::INVAL)?;
        let (start, length) = (unsigned(start)?, unsigned(length)?);
        match command {
            GET => {
                let wanted = Flock { start, length, pid: None, typ, offset_type: FlockOffsetType::Set };
                let Some(held) = rustix::process::fcntl_getlk(file, &wanted)? else {
                    return Ok(FlockType::Unlocked as i64);
                };
                let process = held.pid.map_or(-1, |pid| pid.as_raw_nonzero().get());
                records::put_numbers(output, &[held.start as i64, held.length as i64, process.into()]);
                Ok(held.typ as i64)
            }
            SET | SET_AND_WAIT => {
                let lock = libc::flock {
                    l_type: typ as libc::c_short,
                    l_whence: libc::SEEK_SET as libc::c_short,
                    l_start: start as i64,
                    l_len: length as i64,
                    l_pid: 0,
                };
                let action = if command == SET { FcntlArg::F_SETLK(&lock) } else { FcntlArg::F_SETLKW(&lock) };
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

/// The streams by guest descriptor. Duplicates share one stream.
pub(super) struct Descriptors(Vec<Option<Arc<Stream>>>);

impl Descriptors {
    pub fn new(standard: [Stream; 3]) -> Self {
        Self(standard.map(|stream| Some(Arc::new(stream))).into())
    }

    pub fn get(&self, descriptor: i64) -> Answer<&Arc<Stream>> {
        Ok(self.0.get(descriptor as usize).and_then(Option::as_ref).ok_or(Errno::BADF)?)
    }

    /// Opens a device, or else whatever `open_file` gives.
    pub fn open(&mut self, path: &[u8], open_file: impl FnOnce() -> Answer<File>) -> Answer {
        let free = self.first_free(0)?;
        let stream = match path {
            b"/dev/stdin" => self.get(0)?.clone(),
            b"/dev/stdout" => self.get(1)?.clone(),
            b"/dev/stderr" => self.get(2)?.clone(),
            _ => Arc::new(Stream::device(path).map_or_else(|| open_file().map(Stream::file), Ok)?),
        };
        Ok(self.set(free, stream))
    }

    pub fn close(&mut self, descriptor: i64) -> Answer {
        self.0.get_mut(descriptor as usize).and_then(Option::take).ok_or(Errno::BADF)?;
        Ok(0)
    }

    pub fn duplicate(&mut self, descriptor: i64, lowest: i64) -> Answer {
        let stream = self.get(descriptor)?.clone();
        Ok(self.set(self.first_free(unsigned(lowest)? as usize)?, stream))
    }

    pub fn duplicate_to(&mut self, descriptor: i64, target: i64) -> Answer {
        let stream = self.get(descriptor)?.clone();
        if target as usize >= MAX_DESCRIPTORS { Err(Errno::BADF.into()) } else { Ok(self.set(target as usize, stream)) }
    }

    fn first_free(&self, lowest: usize) -> Answer<usize> {
        Ok((lowest..MAX_DESCRIPTORS)
            .find(|&index| self.0.get(index).is_none_or(Option::is_none))
            .ok_or(Errno::MFILE)?)
    }

    fn set(&mut self, index: usize, stream: Arc<Stream>) -> i64 {
        if self.0.len() <= index {
            self.0.resize(index + 1, None);
        }
        self.0[index] = Some(stream);
        index as i64
    }
}
