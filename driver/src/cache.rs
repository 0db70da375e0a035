//! Host code and DLX images that are kept between processes.
//!
//! An entry's name is a hash of tandem's build, the processor, the working directory and the options. It lists every
//! file that the compilation looked for, with a hash of what was there, and ends with a checksum of itself. An
//! executable needs no other file, so its contents take the place of the directory, its path and that list.
//!
//! Anything that goes wrong here only means that the program is compiled again.

use std::ffi::OsStr;
use std::fs::{self, DirBuilder, File};
use std::io::{Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};

use crate::pipeline::{Pipeline, Warnings};
use crate::{CompileOptions, objects};

/// Beyond either of these, the entries that were used longest ago are removed.
const MAX_BYTES: u64 = 256 << 20;
const MAX_ENTRIES: usize = 1024;

/// An entry's time of use is brought up to date no more often than this.
const TIME_GRAIN: Duration = Duration::from_secs(3600);

type Hash = [u8; blake3::OUT_LEN];

#[derive(Serialize, Deserialize)]
struct Header {
    /// A file that was not there has no hash.
    files: Vec<(Vec<u8>, Option<Hash>)>,
    warnings: Warnings,
}

/// The place of one program's entry.
pub(crate) struct Cache {
    folder: PathBuf,
    path: PathBuf,
    /// Whether the name covers every file that the program depends on.
    pub is_named_by_contents: bool,
}

/// Where the command keeps its cache.
pub fn default_folder() -> Option<PathBuf> {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let shared = || variable("XDG_CACHE_HOME").or_else(|| Some(variable("HOME")?.join(".cache")));
    variable("TANDEM_CACHE_DIR").or_else(|| Some(shared()?.join("tandem")))
}

/// Whether this user, and nobody else, can have written it.
fn is_private(metadata: &fs::Metadata) -> bool {
    metadata.uid() == rustix::process::geteuid().as_raw() && metadata.mode() & 0o022 == 0
}

fn hash(bytes: &[u8]) -> Hash {
    blake3::hash(bytes).into()
}

/// The hash of the only input, if that is an executable.
fn executable_hash(source: &Pipeline) -> Option<Hash> {
    let [only] = &source.options.inputs[..] else { return None };
    let bytes = source.files.open(only).ok()?;
    objects::is_executable(&bytes).then(|| hash(&bytes))
}

impl Cache {
    /// `None` if the options ask for no cache.
    pub fn of(source: &Pipeline) -> Option<Self> {
        let options = &source.options;
        let folder = options.cache.as_ref()?.join(format!("code-{}", rustix::process::geteuid().as_raw()));
        let build = fs::metadata("/proc/self/exe").ok()?;
        let build = (env!("CARGO_PKG_VERSION"), build.ino(), build.size(), build.ctime(), build.ctime_nsec());
        // The texts are among the files that an entry lists.
        let mut options = CompileOptions { texts: Vec::new(), ..options.clone() };
        let executable = executable_hash(source);
        let mut directory = None;
        if executable.is_some() {
            options.inputs.clear();
            options.modes.clear();
            options.colour = false;
        } else {
            directory = std::env::current_dir().ok();
        }
        let key = format!("{:?}", (build, tandem_host::processor(), executable, directory, options));
        let path = folder.join(blake3::hash(key.as_bytes()).to_hex().as_str());
        Some(Self { folder, path, is_named_by_contents: executable.is_some() })
    }

    /// The place of the same program's DLX image.
    pub fn for_image(&self) -> Self {
        Self { folder: self.folder.clone(), path: self.path.with_extension("dlx"), ..*self }
    }

    /// Gives `take` the warnings and the saved code, if the entry is whole and no file has changed.
    pub fn load<T>(&self, source: &Pipeline, take: impl FnOnce(Warnings, &[u8]) -> Option<T>) -> Option<T> {
        let mut file = File::open(&self.path).ok()?;
        let metadata = file.metadata().ok().filter(is_private)?;
        let mut bytes = Vec::with_capacity(usize::try_from(metadata.len().min(MAX_BYTES)).ok()? + 1);
        Read::by_ref(&mut file).take(MAX_BYTES).read_to_end(&mut bytes).ok()?;
        let (body, checksum) = bytes.split_last_chunk::<{ blake3::OUT_LEN }>()?;
        let (header, code): (Header, _) =
            postcard::take_from_bytes(Some(body).filter(|body| self.checksum(body) == *checksum)?).ok()?;
        let files = || header.files.iter().map(|(path, hash)| (Path::new(OsStr::from_bytes(path)), *hash));
        let hash_now = |path| source.files.peek(path).ok().map(|contents| hash(&contents));
        if !files().all(|(path, hash_then)| hash_now(path) == hash_then) {
            return None;
        }
        // Only an entry that fits says which files this program depends on.
        for (path, _) in files() {
            let _ = source.files.open(path);
        }
        if metadata.modified().ok()?.elapsed().is_ok_and(|age| age > TIME_GRAIN) {
            let _ = file.set_modified(SystemTime::now());
        }
        take(header.warnings, code)
    }

    /// It covers the entry's name, so an entry is of no use under another.
    fn checksum(&self, body: &[u8]) -> Hash {
        blake3::Hasher::new()
            .update(self.path.file_name().unwrap_or_default().as_bytes())
            .update(body)
            .finalize()
            .into()
    }

    /// Replaces the entry in one step, so that a concurrent run sees the old one or the new.
    pub fn store(&self, source: &Pipeline, warnings: &Warnings, code: &[u8]) -> Option<()> {
        let files = source.files.consulted().into_iter().filter(|_| !self.is_named_by_contents);
        let files = files
            .map(|(path, contents)| (path.as_os_str().as_bytes().to_vec(), contents.map(|contents| hash(&contents))));
        let mut bytes = postcard::to_stdvec(&Header { files: files.collect(), warnings: warnings.clone() }).ok()?;
        bytes.extend_from_slice(code);
        bytes.extend(self.checksum(&bytes));
        DirBuilder::new().recursive(true).mode(0o700).create(&self.folder).ok()?;
        fs::metadata(&self.folder).ok().filter(is_private)?;
        let mut file = tempfile::NamedTempFile::new_in(&self.folder).ok()?;
        file.write_all(&bytes).ok()?;
        file.persist(&self.path).ok()?;
        trim(&self.folder, MAX_ENTRIES, MAX_BYTES)
    }
}

fn trim(folder: &Path, max_entries: usize, max_bytes: u64) -> Option<()> {
    let entries = fs::read_dir(folder).ok()?.filter_map(|entry| {
        let entry = entry.ok()?;
        let metadata = entry.metadata().ok()?;
        Some((metadata.modified().ok()?, metadata.len(), entry.path()))
    });
    let mut entries: Vec<_> = entries.collect();
    entries.sort_unstable();
    let mut kept = 0;
    for (newer, (_, size, path)) in entries.into_iter().rev().enumerate() {
        kept += size;
        if newer >= max_entries || kept > max_bytes {
            let _ = fs::remove_file(path);
        }
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn trimming_keeps_the_entries_used_last() {
        let folder = tempfile::tempdir().unwrap();
        for (name, age) in [("old", 300), ("middle", 200), ("new", 100)] {
            let mut file = File::create(folder.path().join(name)).unwrap();
            file.write_all(&[0; 10]).unwrap();
            file.set_modified(SystemTime::now() - Duration::from_secs(age)).unwrap();
        }
        let left = || ["old", "middle", "new"].map(|name| folder.path().join(name).exists());
        trim(folder.path(), 2, 100);
        assert_eq!(left(), [false, true, true]);
        trim(folder.path(), 2, 15);
        assert_eq!(left(), [false, false, true]);
    }
}
