//! The table of external calls. The numbers are DLX trap numbers and are stored in traces: they never change.
//!
//! Events are numbered from 16, pure services from 256 and the user's own functions from 1024. The guest's
//! prototypes are in the C library's `tandem.h`.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::LazyLock;

use tandem_midend::value::{External, Signature, Type};

use crate::services::{SERVICES, Service};

/// No external call takes more values than this.
pub const MAX_ARGUMENTS: usize = 6;

/// The error of an event that would block while the program has something else to do. The library then makes a `wait`.
pub(crate) const WOULD_WAIT: i32 = 512;

const FIRST_USER_NUMBER: u32 = 1024;

/// What an argument means. An event has at most two inputs and one output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Param {
    Scalar(Type),
    /// A pointer and a length: bytes that the guest gives.
    Bytes,
    /// A pointer to a C string that the guest gives.
    String,
    /// A pointer and a capacity: room for the bytes of the reply.
    Output,
}

impl Param {
    fn types(self) -> impl Iterator<Item = Type> {
        match self {
            Self::Scalar(ty) => std::iter::repeat_n(ty, 1),
            Self::String => std::iter::repeat_n(Type::I32, 1),
            Self::Bytes | Self::Output => std::iter::repeat_n(Type::I32, 2),
        }
    }
}

/// Who answers a call.
#[derive(Clone, Copy, Debug)]
pub enum CallKind {
    /// An event of the C library.
    Event(EventKind),
    /// An event that the user declared.
    User,
    Service(Service),
}

/// One external call.
#[derive(Clone, Debug)]
pub struct Call {
    pub number: u32,
    /// The name in traces. In C, the built-in calls have `__tandem_` before it.
    pub name: Cow<'static, str>,
    pub params: Cow<'static, [Param]>,
    pub result: Option<Type>,
    pub kind: CallKind,
}

impl PartialEq for Call {
    fn eq(&self, other: &Self) -> bool {
        self.number == other.number && self.name == other.name
    }
}

impl Eq for Call {}

impl Call {
    /// The call as the linker sees it.
    pub fn external(&self) -> External {
        let prefix = if matches!(self.kind, CallKind::User) { "" } else { "__tandem_" };
        let params = self.params.iter().flat_map(|param| param.types()).collect();
        let signature = Signature { params, result: self.result };
        External { name: format!("{prefix}{}", self.name), number: self.number, signature }
    }
}

macro_rules! events {
    ($($(#[$doc:meta])* $number:literal $kind:ident $name:ident($($param:expr),*) $(-> $result:ident)?;)*) => {
        /// The events of the C library. Flags, modes and error numbers are those of Linux on x86; a negative
        /// result is an error number, and times are nanoseconds since 1970.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum EventKind {
            $($(#[$doc])* $kind = $number,)*
        }

        fn events() -> Vec<Call> {
            use Param::{Bytes, Output, String};
            const INT: Param = Param::Scalar(Type::I32);
            const DOUBLE: Param = Param::Scalar(Type::F64);
            const LONG: Param = Param::Scalar(Type::I64);
            vec![$(Call {
                number: $number,
                name: Cow::Borrowed(stringify!($name)),
                params: Cow::Borrowed(&[$($param),*]),
                result: [$(Type::$result)?].into_iter().next(),
                kind: CallKind::Event(EventKind::$kind),
            }),*]
        }
    };
}

events! {
    /// Ends the run with a status.
    16 Exit exit(INT);
    /// Ends the run as a signal does; `abort` is signal 6.
    17 Kill kill(INT);
    /// Gives the environment's strings, an empty string and the arguments, each with its zero byte. The result is
    /// their size; if that exceeds the capacity, there is no output.
    18 Arguments arguments(Output) -> I32;
    /// Reads the clock with this `clockid_t`.
    19 Clock clock(INT) -> I64;
    20 Sleep sleep(LONG) -> I32;
    21 Random random(Output) -> I32;
    /// Names a function that has failed only because of tandem, and the reason.
    22 Unavailable unavailable(String, String);
    /// Gives the seed of the schedule. From then on, an event that would block fails with `WOULD_WAIT`.
    23 Schedule schedule() -> I64;
    /// A `wait` that does not block; the last number counts these calls. With nothing to tell it gives 0, and is then
    /// no part of the trace.
    24 Look look(Bytes, LONG, INT, Output) -> I32;
    /// Waits for a signal, a time on the monotonic clock (unless that is negative), or some descriptors: each is two
    /// 16-bit little-endian numbers, itself and its `poll` flags. The output is the time if one was asked for and the
    /// signals, in the form of `fstat`, and then the flags that hold for each. If the last number is 1 and only the
    /// program itself could end the wait, that fails with `EDEADLK`.
    25 Wait wait(Bytes, LONG, INT, Output) -> I32;
    /// Takes the signals that are to be kept for `wait`, and those that are to be dropped. Gives those that were
    /// ignored when the run started. Bit `n` is signal `n`.
    26 HoldSignals hold_signals(INT, INT) -> I32;
    /// Sets an interval timer to a time and an interval, unless the time is negative. Gives the two as they were.
    27 Timer timer(INT, LONG, LONG, Output) -> I32;
    /// Takes a thread's number and what it waits for. A `%` in that stands for the last number.
    28 Waiting waiting(INT, String, INT);
    /// Says that those were all the threads. With 1 it ends the run; with 0 a signal may yet help.
    29 Deadlock deadlock(INT);
    /// Names a function that works, but not quite as on Linux, and says how.
    30 Differs differs(String, String);
    /// Names a variable that the program has looked for in its environment, in vain.
    31 MissingVariable missing_variable(String);

    32 Read read(INT, Output) -> I32;
    33 Write write(INT, Bytes) -> I32;
    34 ReadAt pread(INT, Output, LONG) -> I32;
    35 WriteAt pwrite(INT, Bytes, LONG) -> I32;
    /// Takes the offset and whence it counts.
    36 Seek seek(INT, LONG, INT) -> I64;
    37 Close close(INT) -> I32;
    /// Gives 1 for a terminal and 0 for anything else.
    38 IsTerminal isatty(INT) -> I32;
    /// Gives eleven 64-bit little-endian numbers: device, inode, mode, links, owner, group, size, blocks, and the
    /// times of access, modification and change.
    39 DescriptorStatus fstat(INT, Output) -> I32;
    40 Truncate ftruncate(INT, LONG) -> I32;
    41 Sync fsync(INT) -> I32;
    /// Copies a descriptor to the first free one from the second argument on.
    42 Duplicate dup(INT, INT) -> I32;
    43 DuplicateTo dup2(INT, INT) -> I32;
    44 GetFlags get_flags(INT) -> I32;
    45 SetFlags set_flags(INT, INT) -> I32;
    /// Takes the `fcntl` command times 16 plus the lock's type, a start and a length. `F_GETLK` gives the type of a
    /// lock that is in the way, and as output its start, length and process, in the form of `fstat`.
    46 Lock lock(INT, INT, LONG, LONG, Output) -> I32;
    47 ChangeDescriptorMode fchmod(INT, INT) -> I32;
    /// Gives as many entries as fit: a 64-bit little-endian inode, a `d_type` byte and a C string each.
    48 ReadDirectory readdir(INT, Output) -> I32;
    /// Waits at most so many milliseconds for these `poll` flags, and gives those that hold.
    49 Poll poll(INT, INT, INT) -> I32;
    /// These two take flags, or a type with flags, and give the two descriptors in the form of `fstat`.
    50 Pipe pipe(INT, Output) -> I32;
    51 SocketPair socketpair(INT, Output) -> I32;
    52 Send send(INT, Bytes, INT) -> I32;
    53 Receive recv(INT, Output, INT) -> I32;
    54 Shutdown shutdown(INT, INT) -> I32;
    /// Takes the name of an option of `SOL_SOCKET`, and its new value or -1. Gives its value.
    55 SocketOption socket_option(INT, INT, INT) -> I32;
    /// Gives the number of bytes that can be read at once.
    56 Unread unread(INT) -> I32;
    /// Sets the flag, unless the second argument is negative, and gives it.
    57 CloseOnExec close_on_exec(INT, INT) -> I32;
    58 LockWhole flock(INT, INT) -> I32;
    /// Takes a request; `host_world/terminal.rs` has them.
    59 Terminal terminal(INT, INT, Bytes, Output) -> I32;
    /// Copies a descriptor to a number that only the library knows.
    60 DuplicateHidden dup_hidden(INT) -> I32;
    /// Takes the number below which new descriptors must lie.
    61 LimitDescriptors limit_descriptors(INT) -> I32;

    /// Takes the flags and the mode.
    64 Open open(String, INT, INT) -> I32;
    65 Status stat(String, Output) -> I32;
    66 LinkStatus lstat(String, Output) -> I32;
    67 Access access(String, INT) -> I32;
    68 Unlink unlink(String) -> I32;
    69 Rename rename(String, String) -> I32;
    70 MakeDirectory mkdir(String, INT) -> I32;
    71 RemoveDirectory rmdir(String) -> I32;
    72 Link link(String, String) -> I32;
    73 Symlink symlink(String, String) -> I32;
    74 ReadLink readlink(String, Output) -> I32;
    75 ChangeMode chmod(String, INT) -> I32;
    /// Takes the times of access and modification.
    76 SetTimes utimes(String, LONG, LONG) -> I32;
    77 ChangeDirectory chdir(String) -> I32;
    /// Gives the absolute path without links, as a C string.
    78 RealPath realpath(String, Output) -> I32;
    79 TruncatePath truncate(String, LONG) -> I32;

    /// Starts a host program and gives its number. `host_world/children.rs` has the form of the two inputs.
    80 Spawn spawn(Bytes, Bytes) -> I32;
    /// Takes a process and the options of `waitpid`. Gives the process, and its status in the form of `fstat`.
    81 Reap reap(INT, INT, Output) -> I32;
    82 SignalChild signal_child(INT, INT) -> I32;
    /// Starts the child of a `vfork`, which has its own copy of the descriptors, the working directory and the mask.
    83 EnterChild enter_child() -> I32;
    /// Drops those copies. A status that is not negative ends the child, and the result is then its number.
    84 LeaveChild leave_child(INT) -> I32;

    /// For a trusted program, gives 1, and its process, parent, process group, session, user and group in the form of
    /// `fstat`. For any other it gives 0.
    88 Identity identity(Output) -> I32;
    /// Gives the number of further groups, and as many of them as fit, in the same form.
    89 Groups groups(Output) -> I32;
    /// Sets the mask for the modes of new files, and gives the one before.
    90 Mask umask(INT) -> I32;
    /// Gives the file of a time zone, like `arguments`. For an empty name that is the host's zone, which may be a rule.
    91 Zone zone(String, Output) -> I32;
    /// Gives the signals that were blocked when the run started, as a set like those of `hold_signals`.
    92 BlockedAtStart blocked_at_start() -> I32;

    /// These four take a global's name, an offset in it, and the value.
    96 VolatileLoad volatile_load(String, INT, LONG);
    97 VolatileStore volatile_store(String, INT, LONG);
    98 VolatileFloatLoad volatile_float_load(String, INT, DOUBLE);
    99 VolatileFloatStore volatile_float_store(String, INT, DOUBLE);

    /// These take the arguments of the `*at` calls, in their order.
    100 OpenAt openat(INT, String, INT, INT) -> I32;
    /// Gives the numbers of `fstat`, and then a device's own number.
    101 StatusAt stat_at(INT, String, INT, Output) -> I32;
    102 AccessAt faccessat(INT, String, INT, INT) -> I32;
    103 UnlinkAt unlinkat(INT, String, INT) -> I32;
    104 RenameAt renameat(INT, String, INT, String, INT) -> I32;
    /// Makes a directory, a named pipe or an ordinary file, by the type in the mode.
    105 MakeAt mknodat(INT, String, INT) -> I32;
    106 LinkAt linkat(INT, String, INT, String, INT) -> I32;
    107 SymlinkAt symlinkat(String, INT, String) -> I32;
    108 ReadLinkAt readlinkat(INT, String, Output) -> I32;
    109 ChangeModeAt fchmodat(INT, String, INT, INT) -> I32;
    /// The times are four numbers in the form of `fstat`: the seconds and nanoseconds of each.
    110 SetTimesAt utimensat(INT, String, Bytes, INT) -> I32;
    111 ChangeOwnerAt fchownat(INT, String, INT, INT, INT) -> I32;
    /// Gives the sizes of a block and of a fragment; all, free and available fragments; all and free inodes; and the
    /// file system's identity, flags, longest name and type.
    112 FileSystemAt statvfs_at(INT, String, INT, Output) -> I32;
    113 ChangeToDescriptor fchdir(INT) -> I32;
}

impl EventKind {
    /// For an event that traces of version 1 lack: the result with which the library behaves as it did then.
    pub fn result_in_version_1(self) -> Option<i64> {
        use EventKind::*;
        match self {
            Unavailable | Look | Waiting | Deadlock | CloseOnExec => Some(0),
            Differs | MissingVariable | Identity | Groups | LimitDescriptors | BlockedAtStart => Some(0),
            Mask => Some(0o022),
            Zone => Some((-libc::ENOENT).into()),
            Terminal => Some((-libc::ENOTTY).into()),
            Schedule | Wait | HoldSignals | Timer | Spawn => Some((-libc::ENOSYS).into()),
            SignalChild => Some((-libc::ESRCH).into()),
            Pipe | SocketPair | Send | Receive | Shutdown | SocketOption => Some((-libc::ENOSYS).into()),
            Unread => Some((-libc::ENOTTY).into()),
            Reap => Some((-libc::ECHILD).into()),
            _ => None,
        }
    }

    pub(crate) fn is_volatile(self) -> bool {
        matches!(self, Self::VolatileLoad | Self::VolatileStore | Self::VolatileFloatLoad | Self::VolatileFloatStore)
    }
}

/// The built-in calls, indexed by number.
static BUILT_IN: LazyLock<Vec<Option<Box<Call>>>> = LazyLock::new(|| {
    let services = SERVICES.iter().map(|&(number, name, service)| {
        let (params, result) = service.signature();
        let kind = CallKind::Service(service);
        Call { number, name: Cow::Borrowed(name), params: Cow::Borrowed(params), result: Some(result), kind }
    });
    let mut table = vec![None; FIRST_USER_NUMBER as usize];
    for call in events().into_iter().chain(services) {
        let number = call.number as usize;
        table[number] = Some(Box::new(call));
    }
    table
});

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("the external function `{0}` has more than {MAX_ARGUMENTS} parameters")]
pub struct DeclareError(String);

/// The built-in calls, and those that the user has declared. The default has only the former.
#[derive(Clone, Debug, Default)]
pub struct CallTable {
    user: BTreeMap<u32, Call>,
}

impl CallTable {
    /// The number of the first of the user's functions.
    pub const FIRST_USER_NUMBER: u32 = FIRST_USER_NUMBER;

    /// The table that has the user's functions among `externals` as events.
    pub fn with<'a>(externals: impl IntoIterator<Item = &'a External>) -> Result<Self, DeclareError> {
        let users = externals.into_iter().filter(|external| external.number >= FIRST_USER_NUMBER);
        let declare = |External { name, number, signature }: &External| {
            let params = signature.params.iter().copied().map(Param::Scalar).collect();
            let call = Call {
                number: *number,
                name: name.clone().into(),
                params,
                result: signature.result,
                kind: CallKind::User,
            };
            if signature.params.len() > MAX_ARGUMENTS { Err(DeclareError(name.clone())) } else { Ok((*number, call)) }
        };
        Ok(Self { user: users.map(declare).collect::<Result<_, _>>()? })
    }

    /// The calls by which a program reports a volatile access, in the order that `watch_volatiles` takes them. They
    /// pass an address and a value, and become events if the address is in a global.
    pub fn volatile_reports() -> [External; 4] {
        use EventKind::{VolatileFloatLoad, VolatileFloatStore, VolatileLoad, VolatileStore};
        [
            (VolatileLoad, Type::I64),
            (VolatileStore, Type::I64),
            (VolatileFloatLoad, Type::F64),
            (VolatileFloatStore, Type::F64),
        ]
        .map(|(kind, ty)| {
            let signature = Signature { params: vec![Type::I32, ty], result: None };
            External {
                signature,
                ..BUILT_IN[kind as usize].as_ref().expect("every kind of event is in the table").external()
            }
        })
    }

    #[inline]
    pub fn get(&self, number: u32) -> Option<&Call> {
        BUILT_IN.get(number as usize).map_or_else(|| self.user.get(&number), Option::as_deref)
    }

    /// Every call, in order of number.
    pub fn calls(&self) -> impl Iterator<Item = &Call> {
        BUILT_IN.iter().filter_map(Option::as_deref).chain(self.user.values())
    }

    /// Whether a call of this function is an event after which the program goes on.
    pub fn is_returning_event(external: &External) -> bool {
        match BUILT_IN.get(external.number as usize).and_then(Option::as_deref).map(|call| call.kind) {
            Some(CallKind::Service(_) | CallKind::Event(EventKind::Exit | EventKind::Kill)) => false,
            Some(CallKind::Event(_) | CallKind::User) | None => true,
        }
    }

    pub fn user_externals(&self) -> Vec<External> {
        self.user.values().map(Call::external).collect()
    }

    pub fn externals(&self) -> impl Iterator<Item = External> {
        self.calls().map(Call::external)
    }
}
