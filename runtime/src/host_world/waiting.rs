//! The events that may block.
//!
//! While the guest has nothing else to do they simply block. Once it has threads, or a signal has come for it, or only
//! its own doing could end the wait, they fail with `WOULD_WAIT`. The guest's scheduler then runs whatever can run, and
//! waits for everything at once with a `wait`.

use std::sync::Arc;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags};
use rustix::fs::OFlags;
use rustix::io::Errno;
use rustix::time::ClockId;

use super::descriptors::Descriptors;
use super::signals::Signals;
use super::streams::{SET_LOCK, Stream, WAIT_FOR_LOCK};
use super::{Answer, Failure, HostOptions, Voice, now, records};
use crate::calls::WOULD_WAIT;
use crate::stop_flag::StopFlag;

/// How long a `wait` goes on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Patience {
    None,
    /// For as long as something besides the program could end it.
    WhileHopeful,
    Endless,
}

pub fn would_wait() -> Failure {
    Errno::from_raw_os_error(WOULD_WAIT).into()
}

pub(super) struct Waiter {
    pub has_threads: bool,
    /// Made when it is first needed.
    signals: Option<Arc<Signals>>,
    takes_signals: bool,
    is_trusted: bool,
    stop: StopFlag,
    voice: Voice,
}

/// One descriptor of a `wait`.
struct Wanted<'a> {
    /// `None` if it is not open.
    stream: Option<&'a Stream>,
    flags: PollFlags,
}

impl Wanted<'_> {
    /// The flags that hold, unless the host must be asked. A stream that is not the host's never blocks.
    fn known_flags(&self) -> Option<PollFlags> {
        match self.stream {
            None => Some(PollFlags::NVAL),
            Some(stream) => stream.host().is_none().then_some(self.flags - PollFlags::PRI),
        }
    }
}

fn parse_list<'a>(descriptors: &'a Descriptors, list: &[u8]) -> Vec<Wanted<'a>> {
    let wanted = |&[fd_low, fd_high, flags_low, flags_high]: &[u8; 4]| Wanted {
        stream: descriptors.get(u16::from_le_bytes([fd_low, fd_high]).into()).ok().map(|stream| &**stream),
        flags: PollFlags::from_bits_truncate(u16::from_le_bytes([flags_low, flags_high])),
    };
    list.as_chunks().0.iter().map(wanted).collect()
}

fn is_nonblocking(stream: &Stream) -> Answer<bool> {
    Ok(records::host_flags(stream.flags()?).contains(OFlags::NONBLOCK))
}

impl Waiter {
    pub fn new(options: &HostOptions) -> Self {
        Self {
            has_threads: false,
            signals: None,
            takes_signals: options.takes_signals,
            is_trusted: options.is_trusted,
            stop: options.stop.clone(),
            voice: Voice::of(options),
        }
    }

    pub fn signals(&mut self) -> Answer<&Arc<Signals>> {
        let signals = match self.signals.take() {
            Some(signals) => signals,
            None => Signals::start(self.stop.clone(), self.voice.clone(), self.takes_signals, self.is_trusted)?,
        };
        Ok(self.signals.insert(signals))
    }

    fn has_signals(&self, test: impl Fn(&Signals) -> bool) -> bool {
        self.signals.as_deref().is_some_and(test)
    }

    pub fn may_be_busy(&self) -> bool {
        self.has_threads || self.has_signals(Signals::may_interrupt)
    }

    /// Whether a transfer needs more than the host's own call.
    fn needs_care(&self, stream: &Stream) -> bool {
        matches!(stream, Stream::Channel(_)) || (self.may_be_busy() || stream.is_impatient()) && stream.may_block()
    }

    /// Gives the flags that hold for each descriptor. Unless the time is zero, it also returns when a signal comes.
    fn poll(&self, list: &[Wanted<'_>], time: Option<Duration>) -> Answer<Vec<PollFlags>> {
        let has_known = list.iter().any(|wanted| wanted.known_flags().is_some_and(|flags| !flags.is_empty()));
        let until_alarm = self.signals.as_ref().and_then(|signals| signals.until_alarm());
        let time = if has_known { Some(Duration::ZERO) } else { time.into_iter().chain(until_alarm).min() };
        let may_block = time != Some(Duration::ZERO);

        let on_host = list.iter().filter_map(|wanted| Some((wanted.stream?.host()?, wanted.flags)));
        let signals = self.signals.as_ref().filter(|_| may_block);
        let doorbell = signals.map(|signals| (signals.doorbell(), PollFlags::IN));
        let mut asked: Vec<_> =
            on_host.chain(doorbell).map(|(fd, flags)| PollFd::from_borrowed_fd(fd, flags)).collect();
        if may_block && self.stop.requested().is_some() {
            return Err(Errno::INTR.into());
        }
        if may_block || !asked.is_empty() {
            rustix::event::poll(&mut asked, time.and_then(|time| time.try_into().ok()).as_ref())?;
        }
        if let Some(signals) = signals {
            signals.silence_doorbell();
        }

        let mut answers = asked.iter().map(PollFd::revents);
        Ok(list.iter().filter_map(|wanted| wanted.known_flags().or_else(|| answers.next())).collect())
    }

    /// Blocks for a while, unless the guest has something better to do. A child's end cuts that short.
    pub fn linger(&self) -> Answer<()> {
        self.linger_for(&[])
    }

    fn linger_for(&self, list: &[Wanted<'_>]) -> Answer<()> {
        if self.has_threads || self.has_signals(Signals::interrupts) {
            return Err(would_wait());
        }
        self.poll(list, None).map(drop)
    }

    /// Called when a stream is not ready. It may be by the time that this returns.
    fn linger_on(&self, stream: &Stream, flags: PollFlags) -> Answer<()> {
        match stream {
            _ if is_nonblocking(stream)? => Err(Errno::AGAIN.into()),
            Stream::Channel(_) => Err(would_wait()),
            _ => self.linger_for(&[Wanted { stream: Some(stream), flags }]),
        }
    }

    pub fn read(&self, stream: &Stream, capacity: usize, output: &mut Vec<u8>) -> Answer {
        const WRITE_ONLY: i64 = 1;
        if capacity > 0 && self.needs_care(stream) {
            while !stream.is_ready(PollFlags::IN)? && stream.flags()? & records::ACCESS_MODE != WRITE_ONLY {
                self.linger_on(stream, PollFlags::IN)?;
            }
        }
        stream.read(None, capacity, output)
    }

    pub fn write(&self, stream: &Stream, bytes: &[u8]) -> Answer {
        if bytes.is_empty() || !self.needs_care(stream) {
            return stream.write(None, bytes);
        }
        let bytes = &bytes[..bytes.len().min(i32::MAX as usize)];
        let mut done = 0;
        while done < bytes.len() {
            let written = match stream.write_at_once(&bytes[done..]) {
                Err(Failure::Errno(Errno::AGAIN)) => self.linger_on(stream, PollFlags::OUT).map(|()| 0),
                written => written,
            };
            match written {
                Ok(count) => done += count,
                Err(_) if done > 0 => break,
                Err(failure) => return Err(failure),
            }
        }
        Ok(done as i64)
    }

    /// Nothing tells when a lock is free, so a busy guest tries again and again.
    pub fn lock(&self, stream: &Stream, command: i64, kind: i64, range: [i64; 2], output: &mut Vec<u8>) -> Answer {
        let [start, length] = range;
        if command != WAIT_FOR_LOCK || !self.may_be_busy() {
            return stream.lock(command, kind, start, length, output);
        }
        match stream.lock(SET_LOCK, kind, start, length, output) {
            Err(Failure::Errno(Errno::AGAIN | Errno::ACCESS)) => Err(would_wait()),
            answer => answer,
        }
    }

    /// The same for `flock`.
    pub fn lock_whole(&self, stream: &Stream, operation: i64) -> Answer {
        const AT_ONCE: i64 = libc::LOCK_NB as i64;
        if operation & AT_ONCE != 0 || !self.may_be_busy() {
            return stream.lock_whole(operation);
        }
        match stream.lock_whole(operation | AT_ONCE) {
            Err(Failure::Errno(Errno::AGAIN)) => Err(would_wait()),
            answer => answer,
        }
    }

    /// Whether nothing but the program could make one of these ready, or send it a signal on its behalf.
    fn is_hopeless(&self, list: &[Wanted<'_>]) -> bool {
        list.iter().all(|wanted| matches!(wanted.stream, Some(Stream::Channel(_))))
            && !self.has_signals(|signals| signals.until_alarm().is_some() || signals.is_pending())
    }

    /// The events `look` and `wait`.
    pub fn wait(
        &self,
        descriptors: &Descriptors,
        list: &[u8],
        deadline: i64,
        patience: Patience,
        output: &mut Vec<u8>,
    ) -> Answer {
        let list = parse_list(descriptors, list);
        let deadline = Some(deadline).filter(|&deadline| deadline >= 0);
        let mut time = Some(Duration::ZERO);
        loop {
            let flags = self.poll(&list, time)?;
            let signals = self.signals.as_ref().map_or(0, |signals| signals.take_pending());
            let now = deadline.map_or(0, |_| now(ClockId::Monotonic));
            time = deadline.map(|deadline| Duration::from_nanos((deadline - now).max(0) as u64));
            if signals != 0 || time == Some(Duration::ZERO) || flags.iter().any(|flags| !flags.is_empty()) {
                records::put_numbers(output, &[now, signals.into()]);
                output.extend(flags.iter().flat_map(|flags| flags.bits().to_le_bytes()));
                return Ok(1);
            }
            match patience {
                Patience::None => return Ok(0),
                // A timer may just have ended the run.
                _ if self.stop.requested().is_some() => return Err(Errno::INTR.into()),
                Patience::WhileHopeful if time.is_none() && self.is_hopeless(&list) => return Err(Errno::DEADLK.into()),
                Patience::WhileHopeful | Patience::Endless => {}
            }
        }
    }
}
