//! The guest's descriptors. Its numbers are its own: none of them names a descriptor of this process.

use std::fs::File;
use std::sync::Arc;

use rustix::io::Errno;

use super::records::{self, CLOSE_ON_EXEC};
use super::streams::Stream;
use super::{Answer, unsigned};

const MAX_DESCRIPTORS: usize = 1024;

#[derive(Clone)]
struct Descriptor {
    /// Duplicates share it.
    stream: Arc<Stream>,
    closes_on_exec: bool,
}

/// By number.
#[derive(Clone)]
pub(super) struct Descriptors(Vec<Option<Descriptor>>);

impl Descriptors {
    pub fn new(standard: [Stream; 3]) -> Self {
        Self(standard.map(|stream| Some(Descriptor { stream: Arc::new(stream), closes_on_exec: false })).into())
    }

    pub fn get(&self, descriptor: i64) -> Answer<&Arc<Stream>> {
        Ok(&self.0.get(descriptor as usize).and_then(Option::as_ref).ok_or(Errno::BADF)?.stream)
    }

    /// Opens a device, or else whatever `open_file` gives.
    pub fn open(&mut self, path: &[u8], flags: i64, open_file: impl FnOnce() -> Answer<File>) -> Answer {
        let free = self.first_free(0)?;
        let stream = match path {
            b"/dev/stdin" => self.get(0)?.clone(),
            b"/dev/stdout" => self.get(1)?.clone(),
            b"/dev/stderr" => self.get(2)?.clone(),
            _ => Arc::new(Stream::device(path).map_or_else(|| open_file().map(Stream::file), Ok)?),
        };
        Ok(self.set(free, stream, flags))
    }

    /// Gives the two ends of a channel their numbers, as the output.
    pub fn add_pair(&mut self, ends: [Stream; 2], flags: i64, output: &mut Vec<u8>) -> Answer {
        let first = self.first_free(0)?;
        let second = self.first_free(first + 1)?;
        for (number, end) in [first, second].into_iter().zip(ends) {
            records::put_numbers(output, &[self.set(number, Arc::new(end), flags)]);
        }
        Ok(0)
    }

    pub fn close(&mut self, descriptor: i64) -> Answer {
        self.0.get_mut(descriptor as usize).and_then(Option::take).ok_or(Errno::BADF)?;
        Ok(0)
    }

    pub fn duplicate(&mut self, descriptor: i64, lowest: i64) -> Answer {
        let stream = self.get(descriptor)?.clone();
        Ok(self.set(self.first_free(unsigned(lowest)? as usize)?, stream, 0))
    }

    pub fn duplicate_to(&mut self, descriptor: i64, target: i64) -> Answer {
        let stream = self.get(descriptor)?.clone();
        match target as usize {
            MAX_DESCRIPTORS.. => Err(Errno::BADF.into()),
            _ if target == descriptor => Ok(target),
            index => Ok(self.set(index, stream, 0)),
        }
    }

    /// Gives the flag, after any change.
    pub fn close_on_exec(&mut self, descriptor: i64, change: Option<bool>) -> Answer {
        let entry = self.0.get_mut(descriptor as usize).and_then(Option::as_mut).ok_or(Errno::BADF)?;
        entry.closes_on_exec = change.unwrap_or(entry.closes_on_exec);
        Ok(entry.closes_on_exec.into())
    }

    /// Those that a child process gets.
    pub fn inheritable(&self) -> impl Iterator<Item = (i32, &Arc<Stream>)> {
        let open = (0..).zip(&self.0).filter_map(|(number, entry)| Some((number, entry.as_ref()?)));
        open.filter(|(_, entry)| !entry.closes_on_exec).map(|(number, entry)| (number, &entry.stream))
    }

    fn first_free(&self, lowest: usize) -> Answer<usize> {
        Ok((lowest..MAX_DESCRIPTORS)
            .find(|&index| self.0.get(index).is_none_or(Option::is_none))
            .ok_or(Errno::MFILE)?)
    }

    fn set(&mut self, index: usize, stream: Arc<Stream>, flags: i64) -> i64 {
        if self.0.len() <= index {
            self.0.resize(index + 1, None);
        }
        self.0[index] = Some(Descriptor { stream, closes_on_exec: flags & CLOSE_ON_EXEC != 0 });
        index as i64
    }
}
