//! The folders that a guest may use, and where a path leads among them.
//!
//! A path is first followed on the host, links and all, to learn where it ends. That only chooses a folder: cap-std
//! then opens it from inside a grant, and the last step follows no link. So nothing that changes meanwhile leads out.

mod walk;

use std::cell::OnceCell;
use std::ffi::{OsStr, OsString};
use std::io;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use cap_std::ambient_authority;
use cap_std::fs::Dir;
use rustix::fs::{AtFlags, Mode, OFlags};
use rustix::io::Errno;
use tandem_host::scratch;

use self::walk::End;
use super::{Answer, Failure};

/// Where the guest sees its private temporary folder.
pub(super) const TEMPORARY: &str = "/tmp";

/// Programs look for these before they settle on `/tmp`. To a guest they do not exist, unless they are granted.
const OTHER_TEMPORARIES: [&str; 2] = ["/var/tmp", "/usr/tmp"];

#[derive(Debug, thiserror::Error)]
#[error("cannot open the folder {}: {source}", path.display())]
pub struct GrantError {
    pub path: PathBuf,
    pub source: io::Error,
}

/// What a path means if its last step is a symbolic link.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LastLink {
    Follow,
    /// The link itself, unless a slash comes after it.
    Keep,
    /// The entry in its folder, which is to be made, moved or removed.
    Entry,
}

struct Grant {
    /// Absolute, and without links.
    path: PathBuf,
    dir: Dir,
}

impl Grant {
    fn open(path: &Path) -> io::Result<Self> {
        let path = path.canonicalize()?;
        Ok(Self { dir: Dir::open_ambient_dir(&path, ambient_authority())?, path })
    }
}

/// The arguments with which an `*at` call of the host reaches what a path of the guest names.
pub(super) struct Place<'a> {
    folder: Box<dyn AsFd + 'a>,
    pub name: OsString,
    pub follows: bool,
}

impl Place<'_> {
    pub fn folder(&self) -> BorrowedFd<'_> {
        self.folder.as_fd()
    }

    pub fn flags(&self) -> AtFlags {
        if self.follows { AtFlags::empty() } else { AtFlags::SYMLINK_NOFOLLOW }
    }

    pub fn open(&self, flags: OFlags, mode: Mode) -> Answer<OwnedFd> {
        let links = if self.follows { OFlags::empty() } else { OFlags::NOFOLLOW };
        Ok(rustix::fs::openat(self.folder(), &self.name, flags | links | OFlags::CLOEXEC | OFlags::NOCTTY, mode)?)
    }

    /// A descriptor that only names the file. Unlike any other, closing it releases no lock.
    pub fn handle(&self) -> Answer<OwnedFd> {
        self.open(OFlags::PATH, Mode::empty())
    }
}

/// The path by which this process reaches what one of its descriptors names.
pub(super) fn by_descriptor(fd: impl AsFd) -> PathBuf {
    format!("/proc/self/fd/{}", fd.as_fd().as_raw_fd()).into()
}

/// Where an open file now lies on the host.
fn path_of(fd: BorrowedFd<'_>) -> Answer<PathBuf> {
    if rustix::fs::fstat(fd)?.st_nlink == 0 {
        return Err(Errno::NOENT.into());
    }
    Ok(std::fs::read_link(by_descriptor(fd))?)
}

/// The guest's working directory.
#[derive(Clone)]
pub(super) struct Current {
    folder: Arc<OwnedFd>,
    /// Where it lay on the host when the run started, until the guest moves. This serves a host without `/proc`.
    first_path: Option<PathBuf>,
}

pub(super) struct Folders {
    /// Outer folders come first.
    grants: Vec<Grant>,
    /// The folders and links that the paths of the grants pass, as the user wrote them and as they really are.
    ways: Vec<PathBuf>,
    temporary: OnceCell<(Grant, scratch::Folder)>,
    pub current: Current,
}

/// Each step of a path, with the links before it resolved.
fn steps_of(path: &Path) -> impl Iterator<Item = PathBuf> {
    path.ancestors().filter_map(|step| Some(step.parent()?.canonicalize().ok()?.join(step.file_name()?)))
}

impl Folders {
    pub fn new(working_directory: &Path, others: &[PathBuf]) -> Result<Self, GrantError> {
        let failed = |path: &Path, source| GrantError { path: path.into(), source };
        let mut grants = Vec::new();
        let mut ways = Vec::new();
        for path in [working_directory].into_iter().chain(others.iter().map(PathBuf::as_path)) {
            let grant = Grant::open(path).map_err(|source| failed(path, source))?;
            ways.extend(grant.path.ancestors().map(Path::to_owned));
            if let Some(written) = std::path::absolute(path).ok().filter(|written| *written != grant.path) {
                ways.extend(steps_of(&written));
            }
            grants.push(grant);
        }
        let folder = grants[0].dir.as_fd().try_clone_to_owned().map_err(|source| failed(working_directory, source))?;
        let current = Current { folder: Arc::new(folder), first_path: Some(grants[0].path.clone()) };
        grants.sort_by_key(|grant| grant.path.components().count());
        Ok(Self { grants, ways, temporary: OnceCell::new(), current })
    }

    /// Whether every file is granted, so that the host can follow paths by itself.
    pub fn is_all_granted(&self) -> bool {
        self.grants[0].path == Path::new("/")
    }

    /// A relative path starts at `base`, or else at the working directory.
    pub fn locate<'a>(&'a self, base: Option<BorrowedFd<'a>>, path: &[u8], last: LastLink) -> Answer<Place<'a>> {
        if self.is_all_granted() {
            let folder = Box::new(base.unwrap_or(self.current.folder.as_fd()));
            return Ok(Place { folder, name: OsStr::from_bytes(path).into(), follows: last == LastLink::Follow });
        }
        let end = self.follow(base, path, last)?;
        let whole = end.path();
        if let Some(grant) = self.holder(&end.folder) {
            let inside = end.folder.strip_prefix(&grant.path).unwrap_or(&end.folder);
            let folder: Box<dyn AsFd> = if inside.as_os_str().is_empty() {
                Box::new(&grant.dir)
            } else {
                Box::new(grant.dir.open_dir(inside)?)
            };
            let mut name = end.name;
            if last == LastLink::Entry && path.ends_with(b"/") {
                name.push("/");
            }
            return Ok(Place { folder, name, follows: false });
        }
        match self.holder(&whole) {
            Some(grant) => Ok(Place { folder: Box::new(&grant.dir), name: ".".into(), follows: false }),
            None if self.ways.contains(&whole) => Err(Failure::OnTheWay(whole)),
            None if OTHER_TEMPORARIES.iter().any(|other| whole == Path::new(other)) => Err(Errno::NOENT.into()),
            None => Err(Failure::Outside(whole)),
        }
    }

    fn follow(&self, base: Option<BorrowedFd<'_>>, path: &[u8], last: LastLink) -> Answer<End> {
        let start = match base {
            _ if path.is_empty() => return Err(Errno::NOENT.into()),
            _ if path.len() >= libc::PATH_MAX as usize => return Err(Errno::NAMETOOLONG.into()),
            _ if path.starts_with(b"/") => PathBuf::from("/"),
            Some(base) if !rustix::fs::FileType::from_raw_mode(rustix::fs::fstat(base)?.st_mode).is_dir() => {
                return Err(Errno::NOTDIR.into());
            }
            Some(base) => path_of(base)?,
            None => self.working_directory()?,
        };
        walk::follow(self, start, path, last)
    }

    /// Its path on the host.
    pub fn working_directory(&self) -> Answer<PathBuf> {
        match (path_of(self.current.folder.as_fd()), &self.current.first_path) {
            (Err(_), Some(first)) if first.exists() => Ok(first.clone()),
            (path, _) => path,
        }
    }

    /// Where a path leads for a process outside the sandbox.
    pub fn on_host(&self, path: &[u8]) -> Answer<PathBuf> {
        match self.follow(None, path, LastLink::Follow) {
            Ok(end) => Ok(end.path()),
            Err(Failure::Outside(path)) => Ok(path),
            Err(failure) => Err(failure),
        }
    }

    /// The absolute path without links, as the guest sees it.
    pub fn real_path(&self, path: &[u8]) -> Answer<PathBuf> {
        match self.locate(None, path, LastLink::Follow) {
            Ok(place) => drop(place.handle()?),
            Err(Failure::OnTheWay(_)) => {}
            Err(failure) => return Err(failure),
        }
        let real = self.on_host(path)?;
        Ok(match self.private_folder().and_then(|private| real.strip_prefix(private).ok()) {
            Some(rest) => Path::new(TEMPORARY).join(rest).components().collect(),
            None => real,
        })
    }

    pub fn change_directory(&mut self, base: Option<BorrowedFd<'_>>, path: &[u8]) -> Answer {
        let folder =
            self.locate(base, path, LastLink::Follow)?.open(OFlags::PATH | OFlags::DIRECTORY, Mode::empty())?;
        rustix::fs::accessat(&folder, ".", rustix::fs::Access::EXEC_OK, AtFlags::empty())?;
        self.current = Current { folder: Arc::new(folder), first_path: None };
        Ok(0)
    }

    /// Where the guest's `/tmp` lies on the host, once it has been used.
    pub fn private_folder(&self) -> Option<&Path> {
        self.temporary.get().map(|(grant, _)| grant.path.as_path())
    }

    fn make_private_folder(&self) -> io::Result<&Path> {
        if let Some(path) = self.private_folder() {
            return Ok(path);
        }
        let folder = scratch::Folder::new()?;
        let grant = Grant::open(folder.path())?;
        Ok(&self.temporary.get_or_init(|| (grant, folder)).0.path)
    }

    /// The grant in which a path of the host lies.
    fn holder(&self, path: &Path) -> Option<&Grant> {
        let private = self.temporary.get().map(|(grant, _)| grant);
        self.grants.iter().chain(private).find(|grant| path.starts_with(&grant.path))
    }
}
