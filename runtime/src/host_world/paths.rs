//! The events that name a file by its path.

use std::ffi::OsStr;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustix::fs::{Access, AtFlags, FileType, Mode, OFlags, RenameFlags, Timestamps};
use rustix::io::Errno;

use super::descriptors::Descriptors;
use super::folders::{Folders, LastLink, Place, by_descriptor};
use super::streams::Stream;
use super::user::User;
use super::waiting::would_wait;
use super::{Answer, Failure, records};

/// `AT_FDCWD`: the base of a path that starts at the working directory.
pub const WORKING_DIRECTORY: i64 = -100;

/// The flags of the `*at` calls.
pub const NO_FOLLOW: i64 = 0x100;
pub const REMOVE_DIRECTORY: i64 = 0x200;
const EFFECTIVE_USER: i64 = 0x200;
const FOLLOW: i64 = 0x400;
pub const EMPTY_PATH: i64 = 0x1000;

/// The folders in which Linux lists a process's descriptors. The host's would show tandem's own.
const DESCRIPTOR_FOLDERS: [&[u8]; 2] = [b"/dev/fd", b"/proc/self/fd"];
const STANDARD_STREAMS: [&[u8]; 3] = [b"/dev/stdin", b"/dev/stdout", b"/dev/stderr"];
const OWN_EXECUTABLE: &[u8] = b"/proc/self/exe";
const TERMINAL: &str = "/dev/tty";

/// A path, and the descriptor of the folder at which it starts if it is relative.
#[derive(Clone, Copy)]
pub struct Name<'a> {
    pub base: i64,
    pub path: &'a [u8],
}

impl<'a> Name<'a> {
    pub fn plain(path: &'a [u8]) -> Self {
        Self { base: WORKING_DIRECTORY, path }
    }
}

/// What a name stands for.
enum Target<'a> {
    Stream(Arc<Stream>),
    Place(Place<'a>),
}

/// All that the meaning of a name depends on.
#[derive(Clone, Copy)]
pub struct Paths<'a> {
    pub folders: &'a Folders,
    pub descriptors: &'a Descriptors,
    pub user: &'a User,
}

fn last_link(flags: i64) -> LastLink {
    if flags & NO_FOLLOW == 0 { LastLink::Follow } else { LastLink::Keep }
}

fn file_type(place: &Place<'_>) -> Option<FileType> {
    Some(FileType::from_raw_mode(rustix::fs::statat(place.folder(), &place.name, place.flags()).ok()?.st_mode))
}

impl<'a> Paths<'a> {
    fn base(&self, name: Name<'_>) -> Answer<Option<BorrowedFd<'a>>> {
        if name.base == WORKING_DIRECTORY || name.path.starts_with(b"/") {
            return Ok(None);
        }
        Ok(Some(self.descriptors.get(name.base)?.host().ok_or(Errno::NOTDIR)?))
    }

    fn locate(&self, name: Name<'_>, last: LastLink) -> Answer<Place<'a>> {
        self.folders.locate(self.base(name)?, name.path, last)
    }

    /// The descriptor or the device that a path such as `/dev/stdin` stands for.
    fn stream_named(&self, path: &[u8]) -> Answer<Option<Arc<Stream>>> {
        if let Some(number) = STANDARD_STREAMS.iter().position(|name| *name == path) {
            return Ok(Some(self.descriptors.get(number as i64).map_err(|_| Errno::NOENT)?.clone()));
        }
        let below = DESCRIPTOR_FOLDERS.iter().find_map(|folder| path.strip_prefix(*folder));
        let Some(rest) = below.filter(|rest| rest.is_empty() || rest.starts_with(b"/")) else {
            return Ok(Stream::device(path).filter(|_| !self.folders.is_all_granted()).map(Arc::new));
        };
        let number = str::from_utf8(rest).ok().and_then(|rest| rest.strip_prefix('/')?.parse().ok());
        match number.map(|number| self.descriptors.get(number)) {
            Some(Ok(stream)) => Ok(Some(stream.clone())),
            Some(Err(_)) if !self.user.is_trusted => Err(Failure::Outside(OsStr::from_bytes(path).into())),
            _ => Err(Errno::NOENT.into()),
        }
    }

    fn target(&self, name: Name<'_>, flags: i64) -> Answer<Target<'a>> {
        match name {
            Name { base: WORKING_DIRECTORY, path: b"" } if flags & EMPTY_PATH != 0 => {
                self.target(Name::plain(b"."), flags)
            }
            Name { base, path: b"" } if flags & EMPTY_PATH != 0 => {
                Ok(Target::Stream(self.descriptors.get(base)?.clone()))
            }
            _ => Ok(match self.stream_named(name.path)? {
                Some(stream) => Target::Stream(stream),
                None => Target::Place(self.locate(name, last_link(flags))?),
            }),
        }
    }

    /// Calls `change` with a path of the host's that names exactly this file, and follows no further link.
    fn change(&self, name: Name<'_>, flags: i64, change: impl FnOnce(&Path) -> rustix::io::Result<()>) -> Answer {
        match self.target(name, flags)? {
            Target::Stream(stream) => change(&by_descriptor(stream.own_file()?))?,
            Target::Place(place) => change(&by_descriptor(&place.handle()?))?,
        }
        Ok(0)
    }

    /// A guest that `is_busy` is not kept waiting for the other end of a named pipe.
    pub fn open(&self, name: Name<'_>, flags: i64, mode: i64, is_busy: bool) -> Answer<Arc<Stream>> {
        if let Some(stream) = self.stream_named(name.path)? {
            return Ok(stream);
        }
        let flags = records::host_flags(flags) | records::host_access(flags)?;
        if name.path == TERMINAL.as_bytes() && self.descriptors.has_terminal() {
            let flags = flags & (OFlags::ACCMODE | OFlags::NONBLOCK) | OFlags::CLOEXEC;
            return Ok(Arc::new(Stream::file(rustix::fs::open(TERMINAL, flags, Mode::empty())?)));
        }
        let keeps_link = flags.contains(OFlags::NOFOLLOW) || flags.contains(OFlags::CREATE | OFlags::EXCL);
        let place = match self.locate(name, if keeps_link { LastLink::Keep } else { LastLink::Follow }) {
            Err(Failure::Errno(Errno::NOENT)) if flags.contains(OFlags::CREATE) && name.path.ends_with(b"/") => {
                return Err(Errno::ISDIR.into());
            }
            place => place?,
        };
        let file = if is_busy && !flags.contains(OFlags::NONBLOCK) && file_type(&place) == Some(FileType::Fifo) {
            open_pipe_at_once(&place, flags)?
        } else {
            self.open_place(&place, flags, self.user.mode_of_new_file(mode))?
        };
        Ok(Arc::new(Stream::file(file)))
    }

    fn open_place(&self, place: &Place<'_>, flags: OFlags, mode: Mode) -> Answer<OwnedFd> {
        if flags.contains(OFlags::CREATE) && self.user.is_cut_by_host(mode) {
            match place.open(flags | OFlags::EXCL, mode) {
                Ok(new) => return Ok(rustix::fs::fchmod(&new, mode).map(|()| new)?),
                Err(Failure::Errno(Errno::EXIST)) => {}
                Err(failure) => return Err(failure),
            }
        }
        place.open(flags, mode)
    }

    pub fn status(&self, name: Name<'_>, flags: i64, output: &mut Vec<u8>) -> Answer {
        match self.target(name, flags) {
            Ok(Target::Stream(stream)) => return stream.status(self.user, output),
            Ok(Target::Place(place)) => {
                records::put_status(output, &rustix::fs::statat(place.folder(), &place.name, place.flags())?, self.user)
            }
            // Programs that resolve a path examine each step.
            Err(Failure::OnTheWay(_)) => records::put_bare_status(output, FileType::Directory, 0o111),
            Err(failure) => return Err(failure),
        }
        Ok(0)
    }

    pub fn file_system(&self, name: Name<'_>, flags: i64, output: &mut Vec<u8>) -> Answer {
        match self.target(name, flags)? {
            Target::Stream(stream) => records::put_file_system(output, stream.host().ok_or(Errno::NOSYS)?),
            Target::Place(place) => records::put_file_system(output, place.handle()?.as_fd()),
        }
    }

    pub fn access(&self, name: Name<'_>, wanted: i64, flags: i64) -> Answer {
        let all = Access::READ_OK | Access::WRITE_OK | Access::EXEC_OK;
        let wanted = Some(Access::from_bits_retain(wanted as _)).filter(|&bits| all.contains(bits));
        let wanted = wanted.ok_or(Errno::INVAL)?;
        let allow = |allowed: Access| if allowed.contains(wanted) { Ok(0) } else { Err(Errno::ACCESS.into()) };
        let place = match self.target(name, flags) {
            Ok(Target::Place(place)) => place,
            Ok(Target::Stream(_)) => return allow(Access::READ_OK | Access::WRITE_OK),
            Err(Failure::OnTheWay(_)) if Access::EXEC_OK.contains(wanted) => return Ok(0),
            Err(failure) => return Err(failure),
        };
        if flags & NO_FOLLOW != 0 && file_type(&place) == Some(FileType::Symlink) {
            return Ok(0);
        }
        let user = if flags & EFFECTIVE_USER == 0 { AtFlags::empty() } else { AtFlags::EACCESS };
        rustix::fs::accessat(place.folder(), &place.name, wanted, user)?;
        Ok(0)
    }

    pub fn remove(&self, name: Name<'_>, flags: i64) -> Answer {
        let place = self.locate(name, LastLink::Entry)?;
        let flags = if flags & REMOVE_DIRECTORY == 0 { AtFlags::empty() } else { AtFlags::REMOVEDIR };
        rustix::fs::unlinkat(place.folder(), &place.name, flags)?;
        Ok(0)
    }

    pub fn rename(&self, from: Name<'_>, to: Name<'_>, flags: i64) -> Answer {
        let from = self.locate(from, LastLink::Entry)?;
        let to = self.locate(to, LastLink::Entry)?;
        match RenameFlags::from_bits_retain(flags as u32) {
            flags if flags.is_empty() => rustix::fs::renameat(from.folder(), &from.name, to.folder(), &to.name)?,
            flags @ (RenameFlags::NOREPLACE | RenameFlags::EXCHANGE) => {
                rustix::fs::renameat_with(from.folder(), &from.name, to.folder(), &to.name, flags)?
            }
            _ => return Err(Errno::INVAL.into()),
        }
        Ok(0)
    }

    /// Makes a folder, a named pipe or an empty file, by the type in `mode`.
    pub fn make(&self, name: Name<'_>, mode: i64) -> Answer {
        let place = match self.locate(name, LastLink::Entry) {
            Err(Failure::OnTheWay(_)) => return Err(Errno::EXIST.into()),
            place => place?,
        };
        let permissions = self.user.mode_of_new_file(mode);
        match FileType::from_raw_mode(mode as u32) {
            FileType::Directory => rustix::fs::mkdirat(place.folder(), &place.name, permissions)?,
            kind @ (FileType::Fifo | FileType::RegularFile) => {
                rustix::fs::mknodat(place.folder(), &place.name, kind, permissions, 0)?
            }
            _ => return Err(Errno::PERM.into()),
        }
        if self.user.is_cut_by_host(permissions) {
            self.change(name, NO_FOLLOW, |path| {
                let inherited = Mode::from_raw_mode(rustix::fs::stat(path)?.st_mode) & Mode::SGID;
                rustix::fs::chmod(path, permissions | inherited)
            })?;
        }
        Ok(0)
    }

    pub fn link(&self, from: Name<'_>, to: Name<'_>, flags: i64) -> Answer {
        let from = self.locate(from, if flags & FOLLOW == 0 { LastLink::Keep } else { LastLink::Follow })?;
        let to = self.locate(to, LastLink::Entry)?;
        let flags = if from.follows { AtFlags::SYMLINK_FOLLOW } else { AtFlags::empty() };
        rustix::fs::linkat(from.folder(), &from.name, to.folder(), &to.name, flags)?;
        Ok(0)
    }

    pub fn symlink(&self, target: &[u8], name: Name<'_>) -> Answer {
        let place = self.locate(name, LastLink::Entry)?;
        rustix::fs::symlinkat(target, place.folder(), &place.name)?;
        Ok(0)
    }

    pub fn read_link(&self, name: Name<'_>, capacity: usize, output: &mut Vec<u8>) -> Answer {
        let target = match self.target(name, NO_FOLLOW) {
            _ if name.path == OWN_EXECUTABLE => self.executable()?.as_os_str().as_bytes().to_vec(),
            Ok(Target::Place(place)) => rustix::fs::readlinkat(place.folder(), &place.name, Vec::new())?.into_bytes(),
            Ok(Target::Stream(_)) | Err(Failure::OnTheWay(_)) => return Err(Errno::INVAL.into()),
            Err(failure) => return Err(failure),
        };
        output.extend(target.iter().take(capacity));
        Ok(output.len() as i64)
    }

    fn executable(&self) -> Answer<PathBuf> {
        Ok(self.user.executable.as_ref().ok_or(Errno::NOENT)?.canonicalize()?)
    }

    pub fn change_mode(&self, name: Name<'_>, mode: i64, flags: i64) -> Answer {
        if flags & NO_FOLLOW != 0 && file_type(&self.locate(name, LastLink::Keep)?) == Some(FileType::Symlink) {
            return Err(Errno::OPNOTSUPP.into());
        }
        self.change(name, flags, |path| rustix::fs::chmod(path, self.user.permissions(mode)))
    }

    pub fn change_owner(&self, name: Name<'_>, owner: i64, group: i64, flags: i64) -> Answer {
        self.change(name, flags, |path| self.user.change_owner(path, owner as u32, group as u32))
    }

    pub fn set_times(&self, name: Name<'_>, times: &Timestamps, flags: i64) -> Answer {
        match self.target(name, flags)? {
            Target::Stream(stream) => rustix::fs::futimens(stream.own_file()?, times)?,
            Target::Place(place) => rustix::fs::utimensat(place.folder(), &place.name, times, place.flags())?,
        }
        Ok(0)
    }

    pub fn truncate(&self, name: Name<'_>, length: i64) -> Answer {
        let truncate = |path: &Path| nix::unistd::truncate(path, length);
        self.change(name, 0, |path| truncate(path).map_err(|errno| Errno::from_raw_os_error(errno as i32)))
    }

    pub fn real_path(&self, path: &[u8], output: &mut Vec<u8>) -> Answer {
        let real = match self.stream_named(path)? {
            _ if path == OWN_EXECUTABLE => self.executable()?,
            Some(_) => OsStr::from_bytes(path).into(),
            None => self.folders.real_path(path)?,
        };
        output.extend(real.as_os_str().as_bytes());
        output.push(0);
        Ok(output.len() as i64)
    }
}

/// A writer tries again until there is a reader. A reader goes on at once, and its first read waits for the writer.
fn open_pipe_at_once(place: &Place<'_>, flags: OFlags) -> Answer<OwnedFd> {
    let pipe = match place.open(flags | OFlags::NONBLOCK, Mode::empty()) {
        Err(Failure::Errno(Errno::NXIO)) => return Err(would_wait()),
        pipe => pipe?,
    };
    rustix::fs::fcntl_setfl(&pipe, flags & OFlags::APPEND)?;
    Ok(pipe)
}
