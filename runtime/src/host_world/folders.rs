//! The folders that a guest may use, and which of them a path belongs to.
//!
//! This module only chooses a folder. cap-std resolves the rest of the path and keeps it, links and all, inside.

use std::cell::OnceCell;
use std::ffi::OsStr;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::{Component, Path, PathBuf};

use cap_std::ambient_authority;
use cap_std::fs::Dir;
use rustix::io::Errno;
use tandem_host::scratch;

use super::{Answer, Failure};

/// Where the guest sees its private temporary folder.
const TEMPORARY: &str = "/tmp";

/// Programs look for these before they settle on `/tmp`. To a guest they do not exist, unless they are granted.
const OTHER_TEMPORARIES: [&str; 2] = ["/var/tmp", "/usr/tmp"];

#[derive(Debug, thiserror::Error)]
#[error("cannot open the folder {}: {source}", path.display())]
pub struct GrantError {
    pub path: PathBuf,
    pub source: io::Error,
}

struct Grant {
    /// The absolute path by which the guest knows the folder.
    path: PathBuf,
    dir: Dir,
}

/// A path, split at the folder that it belongs to.
pub(super) struct Place<'a> {
    pub dir: &'a Dir,
    pub rest: PathBuf,
    root: &'a Path,
}

pub(super) struct Folders {
    /// Outer folders come first, so that `..` can climb as far as any grant allows.
    grants: Vec<Grant>,
    temporary: OnceCell<(Dir, scratch::Folder)>,
    /// The guest's working directory: absolute, and without links.
    current: PathBuf,
}

impl Folders {
    pub fn new(working_directory: PathBuf, others: &[PathBuf]) -> Result<Self, GrantError> {
        let mut folders = Self { grants: Vec::new(), temporary: OnceCell::new(), current: PathBuf::new() };
        let mut grant = |path: &Path| folders.grant(path).map_err(|source| GrantError { path: path.into(), source });
        let current = grant(&working_directory)?;
        for path in others {
            grant(path)?;
        }
        folders.current = current;
        folders.grants.sort_by_key(|grant| grant.path.components().count());
        Ok(folders)
    }

    /// Grants a folder under its real path, which is returned, and under the one that the user wrote.
    fn grant(&mut self, path: &Path) -> io::Result<PathBuf> {
        let (real, written) = (path.canonicalize()?, std::path::absolute(path)?);
        let dir = Dir::open_ambient_dir(&real, ambient_authority())?;
        if written != real {
            self.grants.push(Grant { path: written, dir: dir.try_clone()? });
        }
        self.grants.push(Grant { path: real.clone(), dir });
        Ok(real)
    }

    pub fn locate(&self, path: &[u8]) -> Answer<Place<'_>> {
        if path.is_empty() {
            return Err(Errno::NOENT.into());
        }
        let absolute = self.absolute(path);
        // `..` from a granted folder means the host's parent, even if that is the host's /tmp.
        let may_be_temporary = path.starts_with(b"/") || self.granted(&self.current).is_none();
        let (root, dir) = match self.granted(&absolute) {
            Some(grant) => (grant.path.as_path(), &grant.dir),
            None if may_be_temporary && absolute.starts_with(TEMPORARY) => (Path::new(TEMPORARY), self.temporary()?),
            None if OTHER_TEMPORARIES.iter().any(|other| absolute == Path::new(other)) => {
                return Err(Errno::NOENT.into());
            }
            None => return Err(Failure::Outside),
        };
        let mut rest: PathBuf = absolute.components().skip(root.components().count()).collect();
        if rest.as_os_str().is_empty() || path.ends_with(b"/.") {
            rest.push(".");
        } else if path.ends_with(b"/") {
            rest.push("");
        }
        Ok(Place { dir, rest, root })
    }

    /// Whether `path` is a folder on the way to a granted one. Programs that resolve a path examine each step.
    pub fn leads_to_grant(&self, path: &[u8]) -> bool {
        let absolute = self.absolute(path);
        self.granted(&absolute).is_none()
            && absolute != Path::new(TEMPORARY)
            && self.grants.iter().any(|grant| grant.path.starts_with(&absolute))
    }

    /// Whether `path` names a file of the host's `/tmp`, which the private folder covers.
    pub fn hides(&self, path: &[u8]) -> bool {
        let absolute = self.absolute(path);
        absolute.starts_with(TEMPORARY) && self.granted(&absolute).is_none() && absolute.exists()
    }

    /// Where a path leads for a process outside the sandbox.
    pub fn on_host(&self, path: &[u8]) -> PathBuf {
        let absolute = self.absolute(path);
        match (self.granted(&absolute), self.temporary.get(), absolute.strip_prefix(TEMPORARY)) {
            (None, Some((_, folder)), Ok(rest)) => folder.path().join(rest),
            _ => absolute,
        }
    }

    pub fn has_used_temporary(&self) -> bool {
        self.temporary.get().is_some()
    }

    pub fn real_path(&self, path: &[u8]) -> Answer<PathBuf> {
        let Place { dir, rest, root } = self.locate(path)?;
        Ok(root.join(dir.canonicalize(rest)?).components().collect())
    }

    pub fn change_directory(&mut self, path: &[u8]) -> Answer<()> {
        let Place { dir, rest, .. } = self.locate(path)?;
        dir.open_dir(rest)?;
        self.current = self.real_path(path)?;
        Ok(())
    }

    /// Only a leading `..` is resolved here: a later one may follow a link.
    fn absolute(&self, path: &[u8]) -> PathBuf {
        let mut absolute = self.current.clone();
        let mut leading = true;
        for component in Path::new(OsStr::from_bytes(path)).components() {
            match component {
                Component::CurDir => {}
                Component::ParentDir if leading => _ = absolute.pop(),
                _ => {
                    leading &= component == Component::RootDir;
                    absolute.push(component);
                }
            }
        }
        absolute
    }

    fn granted(&self, absolute: &Path) -> Option<&Grant> {
        self.grants.iter().find(|grant| absolute.starts_with(&grant.path))
    }

    fn temporary(&self) -> io::Result<&Dir> {
        if let Some((dir, _)) = self.temporary.get() {
            return Ok(dir);
        }
        let folder = scratch::Folder::new()?;
        let dir = Dir::open_ambient_dir(folder.path(), ambient_authority())?;
        Ok(&self.temporary.get_or_init(|| (dir, folder)).0)
    }
}
