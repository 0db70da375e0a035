//! Reads inputs. One compilation sees the embedded C library, and each other file as it was when first read.

use std::collections::BTreeMap;
use std::io::Read;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{fs, io};

use tandem_libc::Library;
use tandem_midend::sources::LIBRARY_FOLDER;

/// The most that tandem reads of an input, which may be a stream without an end.
const MAX_MEBIBYTES: u64 = 512;

/// Why a file could not be read.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{error}")]
pub struct Unreadable {
    error: Arc<io::Error>,
    /// Whether there is a file there all the same, so that a search for a header ends at it.
    is_file: bool,
}

impl Unreadable {
    /// Whether the path names a folder.
    pub fn is_folder(&self) -> bool {
        self.error.kind() == io::ErrorKind::IsADirectory
    }
}

struct Entry {
    contents: Result<Arc<[u8]>, Unreadable>,
    /// Whether the compilation depends on it. The cache also reads files that only an earlier compilation needed.
    is_consulted: bool,
}

/// The files of one compilation.
pub struct Snapshot {
    pub(crate) library: &'static Library,
    entries: Mutex<BTreeMap<PathBuf, Entry>>,
}

/// Reads a stream to its end, unless that is past the limit on a file's size.
pub fn read_all(input: impl Read, likely_size: u64) -> io::Result<Vec<u8>> {
    let most = MAX_MEBIBYTES << 20;
    let mut bytes = Vec::with_capacity(likely_size.min(most) as usize + 1);
    if likely_size > most || input.take(most + 1).read_to_end(&mut bytes)? as u64 > most {
        return Err(io::Error::other(format!("it passes the limit of {MAX_MEBIBYTES} MiB in a file")));
    }
    Ok(bytes)
}

/// Reads a whole file, within the same limit.
pub fn read_file(path: &Path) -> io::Result<Vec<u8>> {
    let file = fs::File::open(path)?;
    read_all(&file, file.metadata()?.len())
}

/// The text of a file, in whichever encoding and with whichever line ends a C file may have.
pub fn decode(bytes: &[u8]) -> String {
    String::from_utf8_lossy(&tandem_frontend::decode_text(bytes)).into_owned()
}

/// Whether a file starts with these bytes. Only an ordinary file is looked into: a pipe could not be read again.
pub fn starts_with(path: &Path, magic: &[u8]) -> bool {
    let mut start = vec![0; magic.len()];
    path.is_file() && fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok() && start == magic
}

/// Whether the name ends in a dot and one of `endings`.
pub fn has_ending(path: &Path, endings: &[&str]) -> bool {
    path.extension().is_some_and(|ending| endings.iter().any(|known| ending == *known))
}

pub(crate) fn library_headers() -> PathBuf {
    Path::new(LIBRARY_FOLDER).join("include")
}

pub(crate) fn library_source(file: &tandem_libc::File) -> PathBuf {
    Path::new(LIBRARY_FOLDER).join("src").join(file.name)
}

impl Snapshot {
    pub(crate) fn new(library: &'static Library) -> Self {
        Self { library, entries: Mutex::default() }
    }

    fn entries(&self) -> MutexGuard<'_, BTreeMap<PathBuf, Entry>> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Gives `path` these contents, whatever is on the disk.
    pub fn insert(&self, path: PathBuf, contents: Arc<[u8]>) {
        self.entries().insert(path, Entry { contents: Ok(contents), is_consulted: true });
    }

    /// Every file that the compilation looked for, with its contents if it could be read.
    pub fn consulted(&self) -> Vec<(PathBuf, Option<Arc<[u8]>>)> {
        let entries = self.entries();
        let consulted = entries.iter().filter(|(_, entry)| entry.is_consulted);
        consulted.map(|(path, entry)| (path.clone(), entry.contents.clone().ok())).collect()
    }

    /// Reads a file for the compilation.
    pub fn open(&self, path: &Path) -> Result<Arc<[u8]>, Unreadable> {
        self.look_up(path, |entry| entry.is_consulted = true)
    }

    /// Reads a file without making the compilation depend on it.
    pub fn peek(&self, path: &Path) -> Result<Arc<[u8]>, Unreadable> {
        self.look_up(path, |_| {})
    }

    /// The file's contents, which are read if they are not yet known. `mark` is given its entry.
    fn look_up(&self, path: &Path, mark: impl FnOnce(&mut Entry)) -> Result<Arc<[u8]>, Unreadable> {
        if let Some(known) = self.entries().get_mut(path) {
            mark(known);
            return known.contents.clone();
        }
        let contents = read_file(path).map(Arc::from).map_err(|error| {
            let is_file = error.kind() != io::ErrorKind::NotFound && path.exists() && !path.is_dir();
            Unreadable { error: Arc::new(error), is_file }
        });
        // Another thread may have read it meanwhile, and the first reading stands.
        let mut entries = self.entries();
        let entry = entries.entry(path.to_owned()).or_insert(Entry { contents, is_consulted: false });
        mark(entry);
        entry.contents.clone()
    }
}

impl tandem_frontend::Files for Snapshot {
    fn read(&self, path: &Path) -> Option<Arc<[u8]>> {
        match path.strip_prefix(LIBRARY_FOLDER) {
            Ok(inside) => Some(self.library.file(inside.to_str()?)?.text.as_bytes().into()),
            Err(_) => self.open(path).ok(),
        }
    }

    fn peek(&self, path: &Path) -> Option<Arc<[u8]>> {
        if path.starts_with(LIBRARY_FOLDER) { self.read(path) } else { Snapshot::peek(self, path).ok() }
    }

    fn modified(&self, path: &Path) -> Option<i64> {
        Some(fs::metadata(path).ok()?.mtime())
    }

    fn problem(&self, path: &Path) -> Option<String> {
        let entries = self.entries();
        let unreadable = entries.get(path)?.contents.as_ref().err()?;
        unreadable.is_file.then(|| unreadable.to_string())
    }
}
