//! Time zones. Every guest may read the host's own, and any in the host's database.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::Read;
use std::os::unix::ffi::OsStrExt;
use std::path::{Component, Path};

use rustix::io::Errno;

use super::paths::{Name, Paths};
use super::{Answer, HostOptions};

const DATABASE: &str = "/usr/share/zoneinfo";
const LOCAL_ZONE: &str = "/etc/localtime";
const MAGIC: &[u8] = b"TZif";

/// Zones have a few thousand bytes.
const MAX_SIZE: usize = 1 << 18;

pub(super) struct Zones {
    /// This process's `TZ`, unless the guest was given one and so has removed it.
    setting: Option<OsString>,
}

fn read_file(path: &Path) -> Answer<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(MAX_SIZE as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The file of a zone that any guest may read.
fn read_public(name: &Path) -> Option<Answer<Vec<u8>>> {
    let path = Path::new(DATABASE).join(name);
    let stays_inside = path.starts_with(DATABASE) && !path.components().any(|step| step == Component::ParentDir);
    (stays_inside || path == Path::new(LOCAL_ZONE)).then(|| read_file(&path))
}

impl Zones {
    pub fn new(options: &HostOptions) -> Self {
        let has_own = options.environment.iter().any(|(name, _)| name == "TZ");
        Self { setting: std::env::var_os("TZ").filter(|_| !has_own) }
    }

    /// The host's zone: its file, or else the rule in its `TZ`.
    fn local(&self) -> Answer<Vec<u8>> {
        let Some(setting) = &self.setting else { return read_file(Path::new(LOCAL_ZONE)) };
        let name = setting.as_bytes().strip_prefix(b":").unwrap_or(setting.as_bytes());
        let file = read_file(&Path::new(DATABASE).join(OsStr::from_bytes(name))).ok();
        Ok(file.filter(|bytes| bytes.starts_with(MAGIC)).unwrap_or_else(|| name.into()))
    }

    /// An empty name is the host's zone. The result is the size; if that exceeds the capacity, there is no output.
    pub fn read(&self, name: &[u8], paths: Paths<'_>, capacity: usize, output: &mut Vec<u8>) -> Answer {
        let zone = match read_public(Path::new(OsStr::from_bytes(name))) {
            _ if name.is_empty() => self.local()?,
            Some(file) => file?,
            None => {
                let mut bytes = Vec::new();
                paths.open(Name::plain(name), libc::O_NONBLOCK.into(), 0, false)?.read(
                    Some(0),
                    MAX_SIZE,
                    &mut bytes,
                )?;
                bytes
            }
        };
        if !name.is_empty() && !zone.starts_with(MAGIC) {
            return Err(Errno::INVAL.into());
        }
        if zone.len() <= capacity {
            output.extend(&zone);
        }
        Ok(zone.len() as i64)
    }
}
