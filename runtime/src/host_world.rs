//! The real world, behind a sandbox: standard streams, granted folders, clocks, random bytes, signals and children.

mod channels;
mod children;
mod descriptors;
mod folders;
mod hints;
mod path_events;
mod paths;
mod records;
mod signals;
mod streams;
mod terminal;
mod user;
mod voice;
mod waiting;
mod zones;

use std::ffi::OsString;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use rustix::fs::Mode;
use rustix::io::Errno;
use rustix::time::ClockId;

use self::children::Children;
use self::descriptors::Descriptors;
pub use self::folders::GrantError;
use self::folders::{Current, Folders};
use self::hints::Hints;
use self::paths::Paths;
pub use self::streams::Capture;
use self::streams::Stream;
use self::user::User;
pub use self::voice::{Start, Voice};
use self::waiting::{Patience, Waiter};
use self::zones::Zones;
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
    /// Whether the program has every right of this process: its files, its environment, its identity and its children.
    pub is_trusted: bool,
    pub start: Start,
    /// Whether the signals that are sent to this process go to the program's handlers.
    pub takes_signals: bool,
    /// The seed that picks an interleaving of threads. It is not negative.
    pub schedule: i64,
}

/// Why the host did not do what was asked.
#[derive(Debug)]
enum Failure {
    Errno(Errno),
    /// A path leads out of the granted folders, to this place on the host.
    Outside(PathBuf),
    /// The same for a folder on the way to a granted one.
    OnTheWay(PathBuf),
    /// The guest may not change the file behind a standard stream.
    Protected,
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
            (None, io::ErrorKind::PermissionDenied) => Errno::ACCESS.into(),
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
    user: User,
    zones: Zones,
    /// What the guest gets back when its child of `vfork` ends or starts a program.
    parent: Option<Parent>,
    schedule: i64,
    hints: Hints,
    /// The processor time that the running thread had used at the first event.
    processor_start: Option<i64>,
    stop: StopFlag,
}

/// What a child of `vfork` has a copy of.
struct Parent {
    descriptors: Descriptors,
    directory: Current,
    mask: Option<Mode>,
}

impl HostOptions {
    /// Spells out what `is_trusted` grants.
    fn with_trust(mut self) -> Self {
        if self.is_trusted {
            let is_new = |(name, _): &(OsString, OsString)| self.environment.iter().all(|(given, _)| given != name);
            let inherited: Vec<_> = std::env::vars_os().filter(is_new).collect();
            self.environment.splice(..0, inherited);
            self.directories.push("/".into());
            self.may_run_programs = true;
        }
        self
    }

    /// The output of [`EventKind::Arguments`].
    fn all_arguments(&self) -> Vec<u8> {
        let mut arguments = Vec::new();
        for (name, value) in &self.environment {
            arguments.extend([name.as_bytes(), b"=", value.as_bytes(), b"\0"].concat());
        }
        arguments.push(0);
        for argument in &self.arguments {
            arguments.extend([argument.as_bytes(), b"\0"].concat());
        }
        arguments
    }

    /// Takes the standard input, which may be large.
    fn take_descriptors(&mut self) -> Descriptors {
        let is_replaced = [self.stdin.is_some(), self.stdout.is_some(), self.stderr.is_some()];
        let is_protected = !self.is_trusted;
        let mut descriptors = Descriptors::new([
            self.stdin.take().map_or_else(|| Stream::inherited(io::stdin(), is_protected), Stream::supplied),
            self.stdout.clone().map_or_else(|| Stream::inherited(io::stdout(), is_protected), Stream::Capture),
            self.stderr.clone().map_or_else(|| Stream::inherited(io::stderr(), is_protected), Stream::Capture),
        ]);
        if matches!(self.start, Start::Library) {
            return descriptors;
        }
        for number in tandem_host::closed_at_start().filter(|&number| !is_replaced[number as usize]) {
            let _ = descriptors.close(number.into());
        }
        if self.is_trusted {
            descriptors.inherit_all();
        }
        descriptors
    }
}

impl HostWorld {
    pub fn new(options: HostOptions) -> Result<Self, GrantError> {
        let mut options = options.with_trust();
        Ok(Self {
            arguments: options.all_arguments(),
            descriptors: options.take_descriptors(),
            folders: Folders::new(options.working_directory.as_deref().unwrap_or(".".as_ref()), &options.directories)?,
            waiter: Waiter::new(&options),
            children: Children::new(options.may_run_programs, Voice::of(&options)),
            user: User::new(&options),
            zones: Zones::new(&options),
            parent: None,
            schedule: options.schedule,
            hints: Hints::new(&options),
            processor_start: None,
            stop: options.stop,
        })
    }

    fn perform(&mut self, kind: EventKind, request: &Request<'_>, output: &mut Vec<u8>) -> Answer {
        let [a, b, c, d] = std::array::from_fn(|index| request.scalars.get(index).copied().unwrap_or(0));
        let [input, second_input] = request.inputs;
        let capacity = request.capacity.min(i32::MAX as u32) as usize;
        let processor_start = *self.processor_start.get_or_insert_with(|| now(ClockId::ThreadCPUTime));
        let Self { descriptors, folders, waiter, children, user, hints, .. } = self;
        match kind {
            EventKind::Exit => {
                folders.private_folder().inspect(|folder| hints.ending(folder));
                Ok(0)
            }
            EventKind::MissingVariable => {
                hints.missing_variable(input);
                Ok(0)
            }
            EventKind::Kill
            | EventKind::Unavailable
            | EventKind::Differs
            | EventKind::Waiting
            | EventKind::Deadlock => Ok(0),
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
            EventKind::BlockedAtStart => Ok(waiter.signals()?.blocked_at_start.cast_signed().into()),
            EventKind::Timer => waiter.signals()?.exchange_timer(a, b, c, output),
            EventKind::Identity => user.identity(output),
            EventKind::Groups => user.groups(capacity, output),
            EventKind::Mask => user.exchange_mask(a),
            EventKind::Zone => self.zones.read(input, Paths { folders, descriptors, user }, capacity, output),

            EventKind::Read => waiter.read(descriptors.get(a)?, capacity, output),
            EventKind::Write => waiter.write(descriptors.get(a)?, input),
            EventKind::ReadAt => descriptors.get(a)?.read(Some(unsigned(b)?), capacity, output),
            EventKind::WriteAt => descriptors.get(a)?.write(Some(unsigned(b)?), input),
            EventKind::Seek => descriptors.get(a)?.seek(b, c),
            EventKind::Close => descriptors.close(a),
            EventKind::IsTerminal => Ok(descriptors.get(a)?.is_terminal().into()),
            EventKind::DescriptorStatus => {
                descriptors.get(a)?.status(user, output).inspect(|_| output.truncate(records::SHORT_STATUS))
            }
            EventKind::Truncate => descriptors.get(a)?.truncate(unsigned(b)?),
            EventKind::Sync => descriptors.get(a)?.sync(),
            EventKind::Duplicate => descriptors.duplicate(a, b),
            EventKind::DuplicateTo => descriptors.duplicate_to(a, b),
            EventKind::GetFlags => descriptors.get(a)?.flags(),
            EventKind::SetFlags => descriptors.get(a)?.set_flags(b),
            EventKind::Lock => waiter.lock(descriptors.get(a)?, b / 16, b % 16, [c, d], output),
            EventKind::ChangeDescriptorMode => {
                descriptors.get(a)?.change_mode(user.permissions(b)).inspect(|_| hints.changed_mode(b))
            }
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
            EventKind::LockWhole => waiter.lock_whole(descriptors.get(a)?, b),
            EventKind::Terminal => terminal::control(descriptors.get(a)?, b, input, output),
            EventKind::DuplicateHidden => descriptors.duplicate_hidden(a),
            EventKind::LimitDescriptors => descriptors.set_limit(a),

            EventKind::Spawn => children.spawn(input, second_input, Paths { folders, descriptors, user }, waiter),
            EventKind::Reap => children.reap(a, b, waiter, output),
            EventKind::SignalChild => children.signal(a, b, user.is_trusted),
            EventKind::EnterChild => {
                let directory = folders.current.clone();
                self.parent = Some(Parent { descriptors: descriptors.clone(), directory, mask: user.mask });
                Ok(0)
            }
            EventKind::LeaveChild => {
                let parent = self.parent.take().ok_or(Errno::INVAL)?;
                *descriptors = parent.descriptors;
                folders.current = parent.directory;
                user.mask = parent.mask;
                if a < 0 { Ok(0) } else { children.add_ended(a, waiter) }
            }

            _ => self.perform_on_path(kind, request.inputs, [a, b, c, d], capacity, output),
        }
    }
}

impl World for HostWorld {
    fn answer(&mut self, request: &Request<'_>, reply: &mut Reply) -> Result<(), Stop> {
        let CallKind::Event(kind) = request.call.kind else {
            return Err(Stop::Refused(format!("the host has no answer to {request}")));
        };
        let errno = loop {
            // A signal stops host code only where it finds the guest's own, which may be seldom between calls.
            if let Some(limit) = self.stop.requested() {
                return Err(limit.into());
            }
            reply.output.clear();
            match self.perform(kind, request, &mut reply.output) {
                Ok(_) if reply.output.len() > request.capacity as usize => break Errno::RANGE,
                Ok(result) => {
                    reply.result = result;
                    return Ok(());
                }
                Err(Failure::Errno(Errno::INTR)) => {}
                Err(Failure::Errno(errno)) => {
                    if errno == Errno::NOENT {
                        self.hints.missing(kind, request);
                    }
                    break errno;
                }
                Err(Failure::Outside(path) | Failure::OnTheWay(path)) => {
                    self.hints.outside(kind, request, &path);
                    break Errno::ACCESS;
                }
                Err(Failure::Protected) => {
                    self.hints.protected(request);
                    break Errno::PERM;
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
