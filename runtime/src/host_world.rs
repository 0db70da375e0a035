//! The real world, behind a sandbox: standard streams, granted folders, clocks, random bytes, signals and children.

mod channels;
mod children;
mod descriptors;
mod folders;
mod paths;
mod records;
mod signals;
mod streams;
mod voice;
mod waiting;

use std::ffi::OsString;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use rustix::io::Errno;
use rustix::time::ClockId;

use self::children::Children;
use self::descriptors::Descriptors;
use self::folders::Folders;
pub use self::folders::GrantError;
pub use self::streams::Capture;
use self::streams::Stream;
pub use self::voice::Voice;
use self::waiting::{Patience, Waiter};
use crate::calls::{CallKind, EventKind};
use crate::event::{Reply, Request, World};
use crate::outcome::Stop;
use crate::stop_flag::StopFlag;

/// What a guest is given. The default is this process's standard streams and working directory.
#[derive(Clone, Debug, Default)]
pub struct HostOptions {
    /// The program's `argv`, starting with its name.
    pub arguments: Vec<OsString>,
    pub environment: Vec<(OsString, OsString)>,
    /// Replaces this process's working directory.
    pub working_directory: Option<PathBuf>,
    /// Folders granted besides the working directory.
    pub directories: Vec<PathBuf>,
    /// Replaces standard input.
    pub stdin: Option<Vec<u8>>,
    pub stdout: Option<Capture>,
    pub stderr: Option<Capture>,
    /// Takes what tandem has to say about the run. Without one, that goes to `stderr` if it is captured.
    pub listener: Option<fn(&str)>,
    pub stop: StopFlag,
    /// Whether the program may start host programs, which no sandbox holds.
    pub may_run_programs: bool,
    /// Whether the signals that are sent to this process go to the program's handlers.
    pub takes_signals: bool,
    /// The seed that picks an interleaving of threads. It is not negative.
    pub schedule: i64,
}

/// Why the host did not do what was asked.
#[derive(Debug)]
enum Failure {
    Errno(Errno),
    /// The path leads out of the granted folders.
    Outside,
}

impl From<Errno> for Failure {
    fn from(errno: Errno) -> Self {
        Self::Errno(errno)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        // cap-std reports an escape as an error of its own making.
        match (Errno::from_io_error(&error), error.kind()) {
            (Some(errno), _) => errno.into(),
            (None, io::ErrorKind::PermissionDenied) => Self::Outside,
            (None, _) => Errno::INVAL.into(),
        }
    }
}

type Answer<T = i64> = Result<T, Failure>;

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The world in which events really happen. Dropping it closes the guest's files and removes its `/tmp`.
///
/// Writing to a closed pipe gives `EPIPE`, on which the guest's library raises `SIGPIPE`.
pub struct HostWorld {
    /// The output of [`EventKind::Arguments`].
    arguments: Vec<u8>,
    descriptors: Descriptors,
    folders: Folders,
    waiter: Waiter,
    children: Children,
    schedule: i64,
    voice: Voice,
    /// Whether the hint about `--dir` has been given.
    has_hinted: bool,
    /// The processor time that the running thread had used at the first event.
    processor_start: Option<i64>,
    stop: StopFlag,
}

impl HostWorld {
    pub fn new(options: HostOptions) -> Result<Self, GrantError> {
        let mut arguments = Vec::new();
        for (name, value) in &options.environment {
            arguments.extend([name.as_bytes(), b"=", value.as_bytes(), b"\0"].concat());
        }
        arguments.push(0);
        for argument in &options.arguments {
            arguments.extend([argument.as_bytes(), b"\0"].concat());
        }
        let voice = Voice::of(&options);
        let waiter = Waiter::new(&options);
        let stderr = options.stderr.map_or_else(|| Stream::inherited(io::stderr()), Stream::Capture);
        let stdin = options.stdin.map_or_else(|| Stream::inherited(io::stdin()), Stream::supplied);
        let stdout = options.stdout.map_or_else(|| Stream::inherited(io::stdout()), Stream::Capture);
        Ok(Self {
            arguments,
            descriptors: Descriptors::new([stdin, stdout, stderr]),
            folders: Folders::new(options.working_directory.unwrap_or_else(|| ".".into()), &options.directories)?,
            waiter,
            children: Children::new(options.may_run_programs, voice.clone()),
            schedule: options.schedule,
            voice,
            has_hinted: false,
            processor_start: None,
            stop: options.stop,
        })
    }

    fn perform(&mut self, kind: EventKind, request: &Request<'_>, output: &mut Vec<u8>) -> Answer {
        let [a, b, c, d] = std::array::from_fn(|index| request.scalars.get(index).copied().unwrap_or(0));
        let [input, second_input] = request.inputs;
        let capacity = request.capacity.min(i32::MAX as u32) as usize;
        let processor_start = *self.processor_start.get_or_insert_with(|| now(ClockId::ThreadCPUTime));
        let Self { descriptors, folders, waiter, children, .. } = self;
        match kind {
            EventKind::Exit | EventKind::Kill => Ok(0),
            EventKind::Unavailable | EventKind::Waiting | EventKind::Deadlock => Ok(0),
            EventKind::VolatileLoad | EventKind::VolatileStore => Ok(0),
            EventKind::VolatileFloatLoad | EventKind::VolatileFloatStore => Ok(0),
            EventKind::Arguments => {
                if self.arguments.len() <= capacity {
                    output.extend(&self.arguments);
                }
                Ok(self.arguments.len() as i64)
            }
            EventKind::Clock => clock(a, processor_start),
            EventKind::Sleep => sleep(a, &self.stop),
            EventKind::Random => Stream::Random.read(None, capacity, output),
            EventKind::Schedule => {
                waiter.has_threads = true;
                Ok(self.schedule)
            }
            EventKind::Look => waiter.wait(descriptors, input, a, Patience::None, output),
            EventKind::Wait => {
                let may_give_up = b == 1 && (input.is_empty() || !children.has_started);
                let patience = if may_give_up { Patience::WhileHopeful } else { Patience::Endless };
                waiter.wait(descriptors, input, a, patience, output)
            }
            EventKind::HoldSignals => waiter.signals()?.hold(a as u32, b as u32),
            EventKind::Timer => waiter.signals()?.exchange_timer(a, b, c, output),

            EventKind::Read => waiter.read(descriptors.get(a)?, capacity, output),
            EventKind::Write => waiter.write(descriptors.get(a)?, input),
            EventKind::ReadAt => descriptors.get(a)?.read(Some(unsigned(b)?), capacity, output),
            EventKind::WriteAt => descriptors.get(a)?.write(Some(unsigned(b)?), input),
            EventKind::Seek => descriptors.get(a)?.seek(b, c),
            EventKind::Close => descriptors.close(a),
            EventKind::IsTerminal => Ok(descriptors.get(a)?.is_terminal().into()),
            EventKind::DescriptorStatus => descriptors.get(a)?.status(output),
            EventKind::Truncate => descriptors.get(a)?.truncate(unsigned(b)?),
            EventKind::Sync => descriptors.get(a)?.sync(),
            EventKind::Duplicate => descriptors.duplicate(a, b),
            EventKind::DuplicateTo => descriptors.duplicate_to(a, b),
            EventKind::GetFlags => descriptors.get(a)?.flags(),
            EventKind::SetFlags => descriptors.get(a)?.set_flags(b),
            EventKind::Lock => waiter.lock(descriptors.get(a)?, b / 16, b % 16, [c, d], output),
            EventKind::ChangeDescriptorMode => descriptors.get(a)?.change_mode(b),
            EventKind::ReadDirectory => descriptors.get(a)?.read_directory(capacity, output),
            EventKind::Poll => descriptors.get(a)?.poll(b, Duration::from_millis(unsigned(c)?)),
            EventKind::Pipe => descriptors.add_pair(channels::pipe(a)?, a, output),
            EventKind::SocketPair => descriptors.add_pair(channels::socket_pair(a)?, a, output),
            EventKind::Send => channels::send(descriptors.get(a)?, input, b),
            EventKind::Receive => channels::receive(descriptors.get(a)?, capacity, b, output),
            EventKind::Shutdown => channels::shut_down(descriptors.get(a)?, b),
            EventKind::SocketOption => channels::socket_option(descriptors.get(a)?, b, c),
            EventKind::Unread => descriptors.get(a)?.unread(),
            EventKind::CloseOnExec => descriptors.close_on_exec(a, (b >= 0).then_some(b != 0)),

            EventKind::Open => descriptors.open(input, a, || paths::open(folders, input, a, b)),
            EventKind::Status => paths::status(folders, input, true, output),
            EventKind::LinkStatus => paths::status(folders, input, false, output),
            EventKind::Access => paths::access(folders, input, a),
            EventKind::Unlink => paths::unlink(folders, input),
            EventKind::Rename => paths::rename(folders, input, second_input),
            EventKind::MakeDirectory => paths::make_directory(folders, input, a),
            EventKind::RemoveDirectory => paths::remove_directory(folders, input),
            EventKind::Link => paths::link(folders, input, second_input),
            EventKind::Symlink => paths::symlink(folders, input, second_input),
            EventKind::ReadLink => paths::read_link(folders, input, capacity, output),
            EventKind::ChangeMode => paths::change_mode(folders, input, a),
            EventKind::SetTimes => paths::set_times(folders, input, a, b),
            EventKind::ChangeDirectory => folders.change_directory(input).map(|()| 0),
            EventKind::RealPath => paths::real_path(folders, input, output),

            EventKind::Spawn => children.spawn(input, second_input, descriptors, folders, waiter),
            EventKind::Reap => children.reap(a, b, waiter, output),
            EventKind::SignalChild => children.signal(a, b),
        }
    }

    /// Says, once in a run, how to grant the path that an event could not reach.
    fn hint(&mut self, request: &Request<'_>) {
        if std::mem::replace(&mut self.has_hinted, true) {
            return;
        }
        self.voice.say(&format!("tandem: {request:.512} leads out of the sandbox; grant a folder with `--dir PATH`"));
    }
}

impl World for HostWorld {
    fn answer(&mut self, request: &Request<'_>, reply: &mut Reply) -> Result<(), Stop> {
        let CallKind::Event(kind) = request.call.kind else {
            return Err(Stop::Refused(format!("the host has no answer to {request}")));
        };
        let errno = loop {
            reply.output.clear();
            match self.perform(kind, request, &mut reply.output) {
                Ok(_) if reply.output.len() > request.capacity as usize => break Errno::RANGE,
                Ok(result) => {
                    reply.result = result;
                    return Ok(());
                }
                Err(Failure::Errno(Errno::INTR)) => {
                    if let Some(limit) = self.stop.requested() {
                        return Err(limit.into());
                    }
                }
                Err(Failure::Errno(errno)) => {
                    if errno == Errno::NOENT && kind == EventKind::Open && self.folders.hides(request.inputs[0]) {
                        self.hint(request);
                    }
                    break errno;
                }
                Err(Failure::Outside) => {
                    self.hint(request);
                    break Errno::ACCESS;
                }
            }
        };
        reply.output.clear();
        reply.result = -i64::from(errno.raw_os_error());
        Ok(())
    }
}

fn unsigned(value: i64) -> Answer<u64> {
    value.try_into().map_err(|_| Errno::INVAL.into())
}

fn now(clock: ClockId) -> i64 {
    let time = rustix::time::clock_gettime(clock);
    records::nanoseconds(time.tv_sec, time.tv_nsec)
}

/// Processor time is the running thread's, so that it leaves out the compiler and any other engine.
fn clock(id: i64, processor_start: i64) -> Answer {
    match id as libc::clockid_t {
        libc::CLOCK_REALTIME | libc::CLOCK_REALTIME_COARSE => Ok(now(ClockId::Realtime)),
        libc::CLOCK_MONOTONIC | libc::CLOCK_MONOTONIC_RAW | libc::CLOCK_MONOTONIC_COARSE | libc::CLOCK_BOOTTIME => {
            Ok(now(ClockId::Monotonic))
        }
        libc::CLOCK_PROCESS_CPUTIME_ID | libc::CLOCK_THREAD_CPUTIME_ID => {
            Ok((now(ClockId::ThreadCPUTime) - processor_start).max(0))
        }
        _ => Err(Errno::INVAL.into()),
    }
}

fn sleep(nanoseconds: i64, stop: &StopFlag) -> Answer {
    const POLL_INTERVAL: Duration = Duration::from_millis(20);
    let (start, duration) = (Instant::now(), Duration::from_nanos(unsigned(nanoseconds)?));
    while let Some(rest) = duration.checked_sub(start.elapsed()) {
        if stop.requested().is_some() {
            return Err(Errno::INTR.into());
        }
        std::thread::sleep(rest.min(POLL_INTERVAL));
    }
    Ok(0)
}
