//! Temporary files and folders that go even when a signal ends the process.

use std::fs::{self, Permissions};
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::{NamedTempFile, TempDir};

/// A guest may be filling a folder while it is removed, so that is tried so many times.
const ATTEMPTS: usize = 100;

static PATHS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn paths() -> MutexGuard<'static, Vec<PathBuf>> {
    PATHS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Keeps a path in `PATHS` until it is dropped.
struct Listed(PathBuf);

impl Drop for Listed {
    fn drop(&mut self) {
        paths().retain(|path| *path != self.0);
    }
}

/// Makes something and lists its path in one step, so that no signal comes between.
fn make<T: AsRef<Path>>(create: impl FnOnce() -> io::Result<T>) -> io::Result<(T, Listed)> {
    let mut paths = paths();
    let made = create()?;
    let path = made.as_ref().to_owned();
    paths.push(path.clone());
    Ok((made, Listed(path)))
}

/// A private folder in the system's temporary one. Dropping it removes it.
pub struct Folder {
    folder: TempDir,
    _listed: Listed,
}

impl Folder {
    /// An empty one.
    pub fn new() -> io::Result<Self> {
        let private = Permissions::from_mode(0o700);
        let (folder, listed) = make(|| tempfile::Builder::new().prefix("tandem-").permissions(private).tempdir())?;
        Ok(Self { folder, _listed: listed })
    }

    /// It is absolute.
    pub fn path(&self) -> &Path {
        self.folder.path()
    }
}

/// Writes a new file with this mode beside `path`, and then puts it in that place in one step.
pub fn replace_file(path: &Path, mode: u32, fill: impl FnOnce(&mut fs::File) -> io::Result<()>) -> io::Result<()> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let create =
        || tempfile::Builder::new().prefix(".tandem").permissions(Permissions::from_mode(mode)).tempfile_in(folder);
    // The error would name the temporary file, which means nothing to the user.
    let made: (NamedTempFile, _) = make(create).map_err(|error| io::Error::from(error.kind()))?;
    let (mut file, _listed) = made;
    fill(file.as_file_mut())?;
    file.persist(path).map(drop).map_err(|error| error.error)
}

/// Removes all that is listed, and calls `end_process` before anything more can be made.
pub(crate) fn remove_all_and(end_process: impl FnOnce()) {
    let paths = paths();
    for path in paths.iter() {
        for _ in 0..ATTEMPTS {
            if !path.exists() || fs::remove_file(path).is_ok() || fs::remove_dir_all(path).is_ok() {
                break;
            }
        }
    }
    end_process();
}
