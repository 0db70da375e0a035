//! The host programs that a guest starts. No sandbox holds them.
//!
//! Both inputs of `spawn` are lists of C strings. The first has the program's path and then its arguments; if it is
//! empty, the event only asks whether programs may run. Each string of the second is a step, with a letter first:
//!
//! | Step | Meaning |
//! |---|---|
//! | `e` NAME=VALUE | Adds to the environment |
//! | `p` FOLDERS | Looks for the program as along `PATH` |
//! | `c` FD, `d` FD TO, `o` FD FLAGS MODE PATH | Closes, duplicates or opens a descriptor |
//! | `w` PATH | Changes the working directory |
//! | `g` GROUP, `s` | Joins a process group, or starts a session |
//! | `m` SIGNALS, `i` SIGNALS | Blocks or ignores signals |
//!
//! A number is decimal, and is followed by a space.

mod stand_in;

use std::ffi::{CString, OsStr};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::thread;

use rustix::io::Errno;
use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, WaitOptions};
use tandem_host::Spawn;

use self::stand_in::StandIn;
use super::descriptors::Descriptors;
use super::folders::Folders;
use super::paths::{Name, Paths};
use super::records::CLOSE_ON_EXEC;
use super::waiting::Waiter;
use super::{Answer, Failure, Voice, locked, records};

/// What a child's status is taken to be if this process ignores `SIGCHLD`, and so cannot learn it.
const UNKNOWN_STATUS: i32 = 127 << 8;

/// Linux gives no process so high a number.
const BEYOND_PROCESSES: i32 = (1 << 22) + 1;

struct Child {
    process: Pid,
    /// As `waitpid` gives it, once the child has ended.
    status: Option<i32>,
}

impl Child {
    fn number(&self) -> i64 {
        self.process.as_raw_nonzero().get().into()
    }
}

pub(super) struct Children {
    may_run: bool,
    /// A child may have passed a pipe on to its own children, so from then on any wait for one may end.
    pub has_started: bool,
    /// Those that the guest has not reaped.
    all: Arc<Mutex<Vec<Child>>>,
    voice: Voice,
    has_hinted: bool,
}

/// What the steps of a request add up to.
struct Setup<'a> {
    environment: Vec<CString>,
    search_path: Option<&'a [u8]>,
    descriptors: Descriptors,
    /// As the guest would name it.
    directory: PathBuf,
    group: Option<i32>,
    starts_session: bool,
    blocked_signals: u32,
    ignored_signals: u32,
}

fn strings(list: &[u8]) -> impl Iterator<Item = &[u8]> {
    list.strip_suffix(&[0]).into_iter().flat_map(|list| list.split(|&byte| byte == 0))
}

fn c_string(bytes: &[u8]) -> Answer<CString> {
    CString::new(bytes).map_err(|_| Errno::INVAL.into())
}

fn take_number(rest: &mut &[u8]) -> Answer {
    let end = rest.iter().position(|&byte| byte == b' ').ok_or(Errno::INVAL)?;
    let number = str::from_utf8(&rest[..end]).ok().and_then(|digits| digits.parse().ok()).ok_or(Errno::INVAL)?;
    *rest = &rest[end + 1..];
    Ok(number)
}

impl<'a> Setup<'a> {
    fn follow(&mut self, step: &'a [u8], paths: Paths<'_>) -> Answer<()> {
        let (letter, mut rest) = step.split_first().ok_or(Errno::INVAL)?;
        match letter {
            b'e' => self.environment.push(c_string(rest)?),
            b'p' => self.search_path = Some(rest),
            b'c' => _ = self.descriptors.close(take_number(&mut rest)?),
            b'd' => {
                let from = take_number(&mut rest)?;
                let to = self.descriptors.duplicate_to(from, take_number(&mut rest)?)?;
                self.descriptors.close_on_exec(to, Some(false))?;
            }
            b'o' => self.open(rest, paths)?,
            b'w' => self.directory.push(OsStr::from_bytes(rest)),
            b'g' => self.group = Some(take_number(&mut rest)? as i32),
            b's' => self.starts_session = true,
            b'm' => self.blocked_signals = take_number(&mut rest)? as u32,
            b'i' => self.ignored_signals = take_number(&mut rest)? as u32,
            _ => return Err(Errno::INVAL.into()),
        }
        Ok(())
    }

    fn open(&mut self, mut rest: &[u8], paths: Paths<'_>) -> Answer<()> {
        let target = take_number(&mut rest)?;
        let flags = take_number(&mut rest)?;
        let mode = take_number(&mut rest)?;
        let path = self.directory.join(OsStr::from_bytes(rest));
        let name = Name::plain(path.as_os_str().as_bytes());
        let open = |descriptors: &Descriptors| Paths { descriptors, ..paths }.open(name, flags, mode, false);
        let opened = self.descriptors.add(CLOSE_ON_EXEC, open)?;
        self.descriptors.duplicate_to(opened, target)?;
        self.descriptors.close_on_exec(target, Some(flags & CLOSE_ON_EXEC != 0)).map(drop)
    }

    /// The files to try, in order.
    fn candidates(&self, program: &[u8]) -> Vec<PathBuf> {
        let name = Path::new(OsStr::from_bytes(program));
        match self.search_path.filter(|_| !program.is_empty() && !program.contains(&b'/')) {
            Some(folders) => {
                std::env::split_paths(OsStr::from_bytes(folders)).map(|folder| folder.join(name)).collect()
            }
            None => vec![name.into()],
        }
    }
}

/// Starts the first of the candidates that is there and may be run.
fn start_any(spawn: &Spawn<'_>, candidates: &[PathBuf]) -> Answer<i32> {
    let mut error = Errno::NOENT;
    for candidate in candidates {
        match spawn.start(&c_string(candidate.as_os_str().as_bytes())?).map_err(Failure::from) {
            Err(Failure::Errno(Errno::NOENT | Errno::NOTDIR)) => {}
            Err(Failure::Errno(Errno::ACCESS)) => error = Errno::ACCESS,
            started => return started,
        }
    }
    Err(error.into())
}

impl Children {
    pub fn new(may_run: bool, voice: Voice) -> Self {
        Self { may_run, has_started: false, all: Arc::default(), voice, has_hinted: false }
    }

    pub fn spawn(&mut self, command: &[u8], steps: &[u8], paths: Paths<'_>, waiter: &mut Waiter) -> Answer {
        if !self.may_run {
            return Err(Errno::NOSYS.into());
        }
        let mut words = strings(command);
        let Some(program) = words.next() else { return Ok(0) };
        let arguments = words.map(c_string).collect::<Answer<Vec<_>>>()?;
        let mut setup = Setup {
            environment: Vec::new(),
            search_path: None,
            descriptors: paths.descriptors.clone(),
            directory: ".".into(),
            group: None,
            starts_session: false,
            blocked_signals: 0,
            ignored_signals: 0,
        };
        strings(steps).try_for_each(|step| setup.follow(step, paths))?;
        self.hint_at_private_files(command, paths.folders);

        let signals = waiter.signals()?.clone();
        let inherited = setup.descriptors.inheritable().map(|(number, stream)| Ok((number, StandIn::new(stream)?)));
        let inherited = inherited.collect::<Answer<Vec<_>>>()?;
        let directory = paths.folders.on_host(setup.directory.as_os_str().as_bytes())?;
        let spawn = Spawn {
            arguments: &arguments,
            environment: &setup.environment,
            directory: &c_string(directory.as_os_str().as_bytes())?,
            descriptors: &inherited.iter().map(|(number, stand_in)| (*number, stand_in.fd())).collect::<Vec<_>>(),
            group: setup.group,
            starts_session: setup.starts_session,
            blocked_signals: setup.blocked_signals,
            ignored_signals: setup.ignored_signals,
        };
        let number = paths.user.with_own_mask(|| start_any(&spawn, &setup.candidates(program)))?;
        let process = Pid::from_raw(number).ok_or(Errno::CHILD)?;
        self.has_started = true;
        locked(&self.all).push(Child { process, status: None });

        let buffers: Vec<_> = inherited.into_iter().filter_map(|(_, stand_in)| stand_in.into_buffer()).collect();
        let all = self.all.clone();
        thread::Builder::new().spawn(move || {
            // The number stays the child's until the status is taken, so a signal never reaches another process.
            let ended = WaitIdOptions::EXITED | WaitIdOptions::NOWAIT;
            while matches!(rustix::process::waitid(WaitId::Pid(process), ended), Err(Errno::INTR)) {}
            buffers.into_iter().for_each(|buffer| buffer.settle());
            let mut all = locked(&all);
            let status = rustix::process::waitpid(Some(process), WaitOptions::empty()).ok().flatten();
            if let Some(child) = all.iter_mut().find(|child| child.process == process && child.status.is_none()) {
                child.status = Some(status.map_or(UNKNOWN_STATUS, |(_, status)| status.as_raw()));
            }
            signals.note_ended_child();
        })?;
        Ok(number.into())
    }

    /// Adds a child of `vfork` that has ended before it started a program, and so never was a process of the host's.
    pub fn add_ended(&mut self, status: i64, waiter: &mut Waiter) -> Answer {
        let mut all = locked(&self.all);
        let is_free = |number: &i32| all.iter().all(|child| child.number() != i64::from(*number));
        let process = (BEYOND_PROCESSES..).find(is_free).and_then(Pid::from_raw).ok_or(Errno::AGAIN)?;
        all.push(Child { process, status: Some(status as i32) });
        waiter.signals()?.note_ended_child();
        Ok(process.as_raw_nonzero().get().into())
    }

    /// Says once that a child cannot see what the guest has put in its own `/tmp`.
    fn hint_at_private_files(&mut self, command: &[u8], folders: &Folders) {
        const FOLDER: &[u8] = b"/tmp/";
        let names_folder = command.windows(FOLDER.len()).any(|window| window == FOLDER);
        if names_folder && folders.private_folder().is_some() && !std::mem::replace(&mut self.has_hinted, true) {
            self.voice.say(
                "tandem: the program's /tmp is private, and its child sees the host's; share that with `--dir /tmp`",
            );
        }
    }

    /// A `wanted` process that is not positive stands for any.
    pub fn reap(&self, wanted: i64, options: i64, waiter: &mut Waiter, output: &mut Vec<u8>) -> Answer {
        let has_option = |option: i32| options & i64::from(option) != 0;
        let is_wanted = |child: &Child| wanted <= 0 || wanted == child.number();
        loop {
            let mut all = locked(&self.all);
            if let Some(index) = all.iter().position(|child| is_wanted(child) && child.status.is_some()) {
                let number = all[index].number();
                let status = all[index].status;
                records::put_numbers(output, &[status.unwrap_or(UNKNOWN_STATUS).into()]);
                if !has_option(libc::WNOWAIT) {
                    all.remove(index);
                }
                // With threads, another may still be waiting for that signal.
                if all.iter().all(|child| child.status.is_none()) && !waiter.has_threads {
                    waiter.signals()?.forget_ended_children();
                }
                return Ok(number);
            }
            if !all.iter().any(is_wanted) {
                return Err(Errno::CHILD.into());
            }
            if has_option(libc::WNOHANG) {
                return Ok(0);
            }
            drop(all);
            waiter.linger()?;
        }
    }

    /// A negative `target` is a group. Unless the guest is trusted, this reaches only its children, and the groups that
    /// they lead.
    pub fn signal(&self, target: i64, signal: i64, is_trusted: bool) -> Answer {
        let all = locked(&self.all);
        let process = match all.iter().find(|child| target.abs() == child.number()) {
            Some(child) if child.status.is_some() => return Ok(0),
            Some(child) => child.process,
            None if is_trusted && target != -1 => {
                i32::try_from(target.abs()).ok().and_then(Pid::from_raw).ok_or(Errno::SRCH)?
            }
            None => return Err(Errno::SRCH.into()),
        };
        match (Signal::from_named_raw(signal as i32), target < 0) {
            (Some(signal), true) => rustix::process::kill_process_group(process, signal)?,
            (Some(signal), false) => rustix::process::kill_process(process, signal)?,
            (None, _) if signal != 0 => return Err(Errno::INVAL.into()),
            (None, true) => rustix::process::test_kill_process_group(process)?,
            (None, false) => rustix::process::test_kill_process(process)?,
        }
        Ok(0)
    }
}
