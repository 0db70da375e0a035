//! What the user is told when the sandbox is in a program's way. Each kind of hint comes once in a run.

use std::collections::BTreeSet;
use std::ffi::{OsStr, OsString};
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use super::folders::TEMPORARY;
use super::{HostOptions, Voice};
use crate::calls::EventKind;
use crate::event::Request;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Path,
    Variable(OsString),
    SpecialMode,
    StandardStream,
    Temporary,
}

pub(super) struct Hints {
    voice: Voice,
    /// The names of the environment's variables that the guest was given.
    variables: BTreeSet<OsString>,
    given: BTreeSet<Kind>,
    is_trusted: bool,
}

/// Whether an event may bring the file that it names into being.
fn may_create(kind: EventKind, scalars: &[i64]) -> bool {
    use EventKind::*;
    let has_create = |flags: &i64| flags & i64::from(libc::O_CREAT) != 0;
    match kind {
        Open => scalars.first().is_some_and(has_create),
        OpenAt => scalars.get(1).is_some_and(has_create),
        _ => matches!(kind, Rename | RenameAt | MakeDirectory | MakeAt | Link | LinkAt | Symlink | SymlinkAt),
    }
}

impl Hints {
    pub fn new(options: &HostOptions) -> Self {
        let variables = options.environment.iter().map(|(name, _)| name.clone()).collect();
        Self { voice: Voice::of(options), variables, given: BTreeSet::new(), is_trusted: options.is_trusted }
    }

    fn say(&mut self, kind: Kind, message: impl AsRef<str>) {
        if !self.is_trusted && self.given.insert(kind) {
            self.voice.say(&format!("tandem: {}", message.as_ref()));
        }
    }

    /// An event could not reach this path of the host's. There is no hint if it would have failed there too, or
    /// would have found tandem's process in place of the program's.
    pub fn outside(&mut self, kind: EventKind, request: &Request<'_>, path: &Path) {
        let folder = if path.is_dir() { path } else { path.parent().unwrap_or(path) };
        let could_work = path.symlink_metadata().is_ok() || may_create(kind, request.scalars) && folder.is_dir();
        let is_about_mounts = path.ends_with("mounts") || path.ends_with("mountinfo");
        if !could_work || path.starts_with(format!("/proc/{}", std::process::id())) && !is_about_mounts {
            return;
        }
        let advice = if folder.starts_with("/proc") || folder.starts_with("/dev/fd") {
            "grant everything with `--trusted`".to_owned()
        } else {
            let folder = folder.to_string_lossy().replace(char::is_control, "?");
            format!("grant the folder with `--dir {folder}`, or everything with `--trusted`")
        };
        self.say(Kind::Path, format!("{request:.512} leads out of the sandbox; {advice}"));
    }

    /// An event found nothing at this path of the guest's, which may lie in its private folder.
    pub fn missing(&mut self, kind: EventKind, request: &Request<'_>) {
        let path = Path::new(OsStr::from_bytes(request.inputs[0]));
        if kind == EventKind::Open && path.starts_with(TEMPORARY) && path.exists() {
            self.outside(kind, request, path);
        }
    }

    pub fn missing_variable(&mut self, name: &[u8]) {
        let name = OsStr::from_bytes(name);
        let is_plain = name.as_bytes().iter().all(|byte| byte.is_ascii_alphanumeric() || *byte == b'_');
        if is_plain && !name.is_empty() && !self.variables.contains(name) && std::env::var_os(name).is_some() {
            let shown = name.display();
            let advice = format!("pass it with `--env {shown}`, or grant everything with `--trusted`");
            self.say(Kind::Variable(name.into()), format!("the program finds no {shown} in the sandbox; {advice}"));
        }
    }

    /// The guest has changed a file's mode to this, as far as it may.
    pub fn changed_mode(&mut self, mode: i64) {
        if mode & i64::from(libc::S_ISUID | libc::S_ISGID) != 0 {
            self.say(Kind::SpecialMode, "a file becomes set-user-ID or set-group-ID only with `--trusted`");
        }
    }

    pub fn protected(&mut self, request: &Request<'_>) {
        let problem = format!("{request:.512} would change the file behind a standard stream");
        self.say(Kind::StandardStream, format!("{problem}, which needs `--trusted`"));
    }

    /// The guest is ending, and this is where its `/tmp` lies.
    pub fn ending(&mut self, private_folder: &Path) {
        let entries = fs::read_dir(private_folder).into_iter().flatten().flatten();
        let names: BTreeSet<OsString> = entries.map(|entry| entry.file_name()).collect();
        let Some(first) = names.first() else { return };
        let first = first.to_string_lossy().replace(char::is_control, "?");
        let others = if names.len() > 1 { format!(" and {} more", names.len() - 1) } else { String::new() };
        let loss =
            format!("the program leaves {TEMPORARY}/{first}{others} in its private folder, which is now removed");
        self.say(Kind::Temporary, format!("{loss}; give it the host's with `--dir {TEMPORARY}`"));
    }
}
