//! The host's descriptor that a child gets for one of the guest's, even if that exists only in this process.

use std::fs::{File, OpenOptions};
use std::io::{Read, Seek, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::Arc;

use rustix::fs::MemfdFlags;

use crate::host_world::streams::Stream;
use crate::host_world::{Answer, locked};

pub struct StandIn {
    stream: Arc<Stream>,
    /// `None` if the stream is the host's own.
    file: Option<File>,
}

/// A file that holds a child's input or output, for a stream that is bytes in memory.
pub struct Buffer {
    stream: Arc<Stream>,
    file: File,
}

fn file_in_memory() -> Answer<File> {
    Ok(rustix::fs::memfd_create("tandem", MemfdFlags::CLOEXEC)?.into())
}

impl StandIn {
    pub fn new(stream: &Arc<Stream>) -> Answer<Self> {
        let device = |path| OpenOptions::new().read(true).write(true).open(path);
        let file = match &**stream {
            Stream::Inherited { .. } | Stream::Channel(_) | Stream::File { .. } => None,
            Stream::Null => Some(device("/dev/null")?),
            Stream::Zero => Some(device("/dev/zero")?),
            Stream::Random => Some(device("/dev/urandom")?),
            Stream::Capture(_) => Some(file_in_memory()?),
            Stream::Supplied(bytes) => {
                let mut file = file_in_memory()?;
                file.write_all(locked(bytes).make_contiguous())?;
                file.rewind()?;
                Some(file)
            }
        };
        Ok(Self { stream: stream.clone(), file })
    }

    pub fn fd(&self) -> BorrowedFd<'_> {
        let own = self.file.as_ref().map(File::as_fd);
        own.or_else(|| self.stream.host()).expect("a stream that is not the host's has a file")
    }

    /// Lets go of anything else, so that the end of a pipe closes when the guest and the child have closed it.
    pub fn into_buffer(self) -> Option<Buffer> {
        let is_in_memory = matches!(*self.stream, Stream::Capture(_) | Stream::Supplied(_));
        self.file.filter(|_| is_in_memory).map(|file| Buffer { stream: self.stream, file })
    }
}

impl Buffer {
    /// Gives the stream what the child has written, or takes from it what the child has read.
    pub fn settle(mut self) {
        match &*self.stream {
            Stream::Capture(capture) => {
                let mut written = Vec::new();
                let _ = self.file.rewind().and_then(|()| self.file.read_to_end(&mut written));
                capture.append(&written);
            }
            Stream::Supplied(bytes) => {
                let mut bytes = locked(bytes);
                let read = bytes.len().min(self.file.stream_position().unwrap_or(0) as usize);
                bytes.drain(..read);
            }
            _ => {}
        }
    }
}
