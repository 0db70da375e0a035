//! Reads inputs. One compilation sees the embedded C library, and each other file as it was when first read.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{fs, io};

use tandem_midend::sources::LIBRARY_FOLDER;

/// `None` for a file that could not be read.
type Contents = Option<Arc<[u8]>>;

#[derive(Default)]
pub struct Snapshot(Mutex<BTreeMap<PathBuf, Contents>>);

/// The most that tandem reads of an input, which may be a stream without an end.
const MAX_MEBIBYTES: u64 = 512;

pub fn read_all(input: impl Read, likely_size: u64) -> io::Result<Vec<u8>> {
    let most = MAX_MEBIBYTES << 20;
    let mut bytes = Vec::with_capacity(likely_size.min(most) as usize + 1);
    if likely_size > most || input.take(most + 1).read_to_end(&mut bytes)? as u64 > most {
        return Err(io::Error::other(format!("it passes the limit of {MAX_MEBIBYTES} MiB in a file")));
    }
    Ok(bytes)
}

pub fn read_file(path: &Path) -> io::Result<Vec<u8>> {
    let file = fs::File::open(path)?;
    read_all(&file, file.metadata()?.len())
}

pub fn library_headers() -> PathBuf {
    Path::new(LIBRARY_FOLDER).join("include")
}

pub fn library_source(file: &tandem_libc::File) -> PathBuf {
    Path::new(LIBRARY_FOLDER).join("src").join(file.name)
}

fn library_file(path: &str) -> Option<&'static tandem_libc::File> {
    let Some(source) = path.strip_prefix("src/") else { return tandem_libc::header(path.strip_prefix("include/")?) };
    tandem_libc::sources().iter().find(|file| file.name == source).or_else(|| tandem_libc::private_header(source))
}

impl Snapshot {
    fn files(&self) -> MutexGuard<'_, BTreeMap<PathBuf, Contents>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Gives `path` these contents, whatever is on the disk.
    pub fn insert(&self, path: PathBuf, contents: Arc<[u8]>) {
        self.files().insert(path, Some(contents));
    }

    /// Every file that was looked for, with what was found.
    pub fn consulted(&self) -> Vec<(PathBuf, Contents)> {
        self.files().iter().map(|(path, contents)| (path.clone(), contents.clone())).collect()
    }

    pub fn open(&self, path: &Path) -> io::Result<Arc<[u8]>> {
        if let Some(known) = self.files().get(path) {
            return known.clone().ok_or_else(|| io::ErrorKind::NotFound.into());
        }
        let read = read_file(path).map(Arc::from);
        let kept = self.files().entry(path.to_owned()).or_insert_with(|| read.as_ref().ok().cloned()).clone();
        kept.map_or(read, Ok)
    }
}

impl tandem_frontend::Files for Snapshot {
    fn read(&self, path: &Path) -> Contents {
        match path.strip_prefix(LIBRARY_FOLDER) {
            Ok(inside) => Some(library_file(inside.to_str()?)?.text.as_bytes().into()),
            Err(_) => self.open(path).ok(),
        }
    }

    fn problem(&self, path: &Path) -> Option<String> {
        fs::metadata(path).ok().filter(|found| !found.is_dir())?;
        read_file(path).err().map(|error| error.to_string())
    }
}
