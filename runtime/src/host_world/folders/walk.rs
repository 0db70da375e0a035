//! Follows a guest's path over the host's files, step by step, as the kernel would.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use rustix::io::Errno;

use super::{Folders, LastLink, TEMPORARY};
use crate::host_world::{Answer, Failure};

/// As in Linux.
const MAX_LINKS: usize = 40;

/// Each time that a path enters `/tmp` the rest is followed twice, so the number of times is bounded.
const MAX_FORKS: usize = 16;

/// Where a path ends on the host.
pub struct End {
    /// Absolute, and without links.
    pub folder: PathBuf,
    /// The last step, which need not exist. It is `.` for the folder itself.
    pub name: OsString,
}

impl End {
    pub fn path(&self) -> PathBuf {
        if self.name == "." { self.folder.clone() } else { self.folder.join(&self.name) }
    }
}

struct Walk<'a> {
    folders: &'a Folders,
    last: LastLink,
    forks: usize,
}

/// How far a walk has come.
#[derive(Clone)]
struct Position {
    folder: PathBuf,
    /// The steps still to take, the next one last.
    steps: Vec<OsString>,
    links: usize,
}

impl Position {
    /// Puts the steps of a path before the others. A slash at its end may ask for a folder, as `/.` does.
    fn insert(&mut self, path: &[u8], heeds_slash: bool) {
        if path.starts_with(b"/") {
            self.folder = "/".into();
        }
        if heeds_slash && path.ends_with(b"/") {
            self.steps.push(".".into());
        }
        let steps = path.rsplit(|&byte| byte == b'/').filter(|step| !step.is_empty());
        self.steps.extend(steps.map(|step| OsStr::from_bytes(step).into()));
    }
}

pub fn follow(folders: &Folders, start: PathBuf, path: &[u8], last: LastLink) -> Answer<End> {
    let mut position = Position { folder: start, steps: Vec::new(), links: 0 };
    position.insert(path, last != LastLink::Entry);
    Walk { folders, last, forks: 0 }.finish(position)
}

impl Walk<'_> {
    fn finish(&mut self, mut at: Position) -> Answer<End> {
        while let Some(name) = at.steps.pop() {
            let next = at.folder.join(&name);
            if name == ".." && self.folders.private_folder() == Some(&at.folder) {
                at.folder = "/".into();
            } else if name == ".." {
                at.folder.pop();
            } else if name == "." {
                continue;
            } else if next == Path::new(TEMPORARY) && self.folders.holder(&next).is_none() {
                if let Some(end) = self.through_temporary_of_host(&at)? {
                    return Ok(end);
                }
                at.folder = self.folders.make_private_folder()?.into();
            } else if at.steps.is_empty() && (self.last != LastLink::Follow || !next.is_symlink()) {
                return Ok(End { folder: at.folder, name });
            } else if let Err(failure) = step(&mut at, &next) {
                // Why a step fails outside is none of the guest's business.
                return Err(if self.folders.holder(&at.folder).is_some() { failure } else { outside(next, at.steps) });
            }
        }
        Ok(End { folder: at.folder, name: ".".into() })
    }

    /// The guest's `/tmp` is its own, but for the paths that reach a granted folder through the host's.
    fn through_temporary_of_host(&mut self, at: &Position) -> Answer<Option<End>> {
        self.forks += 1;
        if self.forks > MAX_FORKS {
            return Err(Errno::LOOP.into());
        }
        let Ok(temporary) = fs::canonicalize(TEMPORARY) else { return Ok(None) };
        let Folders { grants, ways, .. } = self.folders;
        let is_wanted = |path: PathBuf| {
            path != temporary && (ways.contains(&path) || grants.iter().any(|grant| path.starts_with(&grant.path)))
        };
        match self.finish(Position { folder: temporary.clone(), ..at.clone() }) {
            Ok(end) => Ok(Some(end).filter(|end| is_wanted(end.path()))),
            Err(Failure::Outside(_)) => Ok(None),
            Err(failure) => Err(failure),
        }
    }
}

/// Enters a folder, or puts a link's steps in its place.
fn step(at: &mut Position, next: &Path) -> Answer<()> {
    let kind = fs::symlink_metadata(next)?.file_type();
    if kind.is_dir() {
        at.folder = next.into();
        return Ok(());
    }
    if !kind.is_symlink() {
        return Err(Errno::NOTDIR.into());
    }
    at.links += 1;
    if at.links > MAX_LINKS {
        return Err(Errno::LOOP.into());
    }
    at.insert(fs::read_link(next)?.as_os_str().as_bytes(), true);
    Ok(())
}

fn outside(mut path: PathBuf, steps: Vec<OsString>) -> Failure {
    path.extend(steps.iter().rev());
    Failure::Outside(path)
}
