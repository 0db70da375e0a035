//! The guest's descriptors. Its numbers are its own: none of them names a descriptor of this process.

use std::ops::Range;
use std::os::fd::AsRawFd;
use std::sync::Arc;

use rustix::io::Errno;

use super::records::{self, CLOSE_ON_EXEC};
use super::streams::Stream;
use super::{Answer, unsigned};

const MAX_DESCRIPTORS: usize = 1024;

/// The numbers of the descriptors that the library keeps for itself, where a program does not come across them.
const HIDDEN: Range<usize> = 4096..1 << 16;

#[derive(Clone)]
struct Descriptor {
    /// Duplicates share it.
    stream: Arc<Stream>,
    closes_on_exec: bool,
}

#[derive(Clone)]
pub(super) struct Descriptors {
    by_number: Vec<Option<Descriptor>>,
    /// The guest's `RLIMIT_NOFILE`.
    limit: usize,
}

impl Descriptors {
    pub fn new(standard: [Stream; 3]) -> Self {
        let by_number = standard.map(|stream| Some(Descriptor { stream: Arc::new(stream), closes_on_exec: false }));
        Self { by_number: by_number.into(), limit: MAX_DESCRIPTORS }
    }

    /// Adds the other descriptors that this process was started with, by the same numbers.
    pub fn inherit_all(&mut self) {
        for fd in tandem_host::take_inherited_descriptors() {
            let number = fd.as_raw_fd() as usize;
            if number < MAX_DESCRIPTORS {
                self.set(number, Arc::new(Stream::inherited(fd, false)), 0);
            }
        }
    }

    pub fn set_limit(&mut self, limit: i64) -> Answer {
        self.limit = MAX_DESCRIPTORS.min(unsigned(limit)? as usize);
        Ok(0)
    }

    /// Whether a terminal is among the streams that the guest was started with.
    pub fn has_terminal(&self) -> bool {
        let mut streams = self.by_number.iter().flatten().map(|entry| &*entry.stream);
        streams.any(|stream| matches!(stream, Stream::Inherited { .. }) && stream.is_terminal())
    }

    pub fn get(&self, descriptor: i64) -> Answer<&Arc<Stream>> {
        Ok(&self.by_number.get(descriptor as usize).and_then(Option::as_ref).ok_or(Errno::BADF)?.stream)
    }

    /// Gives a number to what `open` gives, which is not called if no number is free.
    pub fn add(&mut self, flags: i64, open: impl FnOnce(&Self) -> Answer<Arc<Stream>>) -> Answer {
        let free = self.first_free(0..self.limit)?;
        Ok(self.set(free, open(self)?, flags))
    }

    /// Gives the two ends of a channel their numbers, as the output.
    pub fn add_pair(&mut self, ends: [Stream; 2], flags: i64, output: &mut Vec<u8>) -> Answer {
        let first = self.first_free(0..self.limit)?;
        let second = self.first_free(first + 1..self.limit)?;
        for (number, end) in [first, second].into_iter().zip(ends) {
            records::put_numbers(output, &[self.set(number, Arc::new(end), flags)]);
        }
        Ok(0)
    }

    pub fn close(&mut self, descriptor: i64) -> Answer {
        self.by_number.get_mut(descriptor as usize).and_then(Option::take).ok_or(Errno::BADF)?;
        Ok(0)
    }

    pub fn duplicate(&mut self, descriptor: i64, lowest: i64) -> Answer {
        let stream = self.get(descriptor)?.clone();
        let lowest = usize::try_from(lowest).ok().filter(|&lowest| lowest < self.limit).ok_or(Errno::INVAL)?;
        Ok(self.set(self.first_free(lowest..self.limit)?, stream, 0))
    }

    pub fn duplicate_hidden(&mut self, descriptor: i64) -> Answer {
        let stream = self.get(descriptor)?.clone();
        Ok(self.set(self.first_free(HIDDEN)?, stream, CLOSE_ON_EXEC))
    }

    pub fn duplicate_to(&mut self, descriptor: i64, target: i64) -> Answer {
        let stream = self.get(descriptor)?.clone();
        match target as usize {
            _ if target == descriptor => Ok(target),
            index if index >= self.limit => Err(Errno::BADF.into()),
            index => Ok(self.set(index, stream, 0)),
        }
    }

    /// Gives the flag, after any change.
    pub fn close_on_exec(&mut self, descriptor: i64, change: Option<bool>) -> Answer {
        let entry = self.by_number.get_mut(descriptor as usize).and_then(Option::as_mut).ok_or(Errno::BADF)?;
        entry.closes_on_exec = change.unwrap_or(entry.closes_on_exec);
        Ok(entry.closes_on_exec.into())
    }

    /// Those that a child process gets.
    pub fn inheritable(&self) -> impl Iterator<Item = (i32, &Arc<Stream>)> {
        let open = (0..).zip(&self.by_number).filter_map(|(number, entry)| Some((number, entry.as_ref()?)));
        open.filter(|(_, entry)| !entry.closes_on_exec).map(|(number, entry)| (number, &entry.stream))
    }

    fn first_free(&self, mut numbers: Range<usize>) -> Answer<usize> {
        Ok(numbers.find(|&number| self.by_number.get(number).is_none_or(Option::is_none)).ok_or(Errno::MFILE)?)
    }

    fn set(&mut self, index: usize, stream: Arc<Stream>, flags: i64) -> i64 {
        if self.by_number.len() <= index {
            self.by_number.resize(index + 1, None);
        }
        self.by_number[index] = Some(Descriptor { stream, closes_on_exec: flags & CLOSE_ON_EXEC != 0 });
        index as i64
    }
}
