//! Sorts out the arguments of the events that take a path. Each older one is a case of an `*at` call.

use rustix::fs::FileType;
use rustix::io::Errno;

use super::descriptors::Descriptors;
use super::paths::{NO_FOLLOW, Name, Paths, REMOVE_DIRECTORY};
use super::{Answer, HostWorld, records};
use crate::calls::EventKind;

impl HostWorld {
    pub(super) fn perform_on_path(
        &mut self,
        kind: EventKind,
        [path, second_path]: [&[u8]; 2],
        [a, b, c, d]: [i64; 4],
        capacity: usize,
        output: &mut Vec<u8>,
    ) -> Answer {
        let paths = Paths { folders: &self.folders, descriptors: &self.descriptors, user: &self.user };
        let plain = Name::plain(path);
        let based = Name { base: a, path };
        match kind {
            EventKind::Open => self.open(plain, a, b),
            EventKind::Status | EventKind::LinkStatus => {
                let flags = if kind == EventKind::Status { 0 } else { NO_FOLLOW };
                paths.status(plain, flags, output).inspect(|_| output.truncate(records::SHORT_STATUS))
            }
            EventKind::Access => paths.access(plain, a, 0),
            EventKind::Unlink => paths.remove(plain, 0),
            EventKind::Rename => paths.rename(plain, Name::plain(second_path), 0),
            EventKind::MakeDirectory => {
                let type_bits = i64::from(libc::S_IFMT);
                paths.make(plain, a & !type_bits | i64::from(FileType::Directory.as_raw_mode()))
            }
            EventKind::RemoveDirectory => paths.remove(plain, REMOVE_DIRECTORY),
            EventKind::Link => paths.link(plain, Name::plain(second_path), 0),
            EventKind::Symlink => paths.symlink(path, Name::plain(second_path)),
            EventKind::ReadLink => paths.read_link(plain, capacity, output),
            EventKind::ChangeMode => paths.change_mode(plain, a, 0).inspect(|_| self.hints.changed_mode(a)),
            EventKind::SetTimes => paths.set_times(plain, &records::times(a, b), 0),
            EventKind::ChangeDirectory => self.folders.change_directory(None, path),
            EventKind::RealPath => paths.real_path(path, output),
            EventKind::TruncatePath => paths.truncate(plain, a),

            EventKind::OpenAt => self.open(based, b, c),
            EventKind::StatusAt => paths.status(based, b, output),
            EventKind::AccessAt => paths.access(based, b, c),
            EventKind::UnlinkAt => paths.remove(based, b),
            EventKind::RenameAt => paths.rename(based, Name { base: b, path: second_path }, c),
            EventKind::MakeAt => paths.make(based, b),
            EventKind::LinkAt => paths.link(based, Name { base: b, path: second_path }, c),
            EventKind::SymlinkAt => paths.symlink(path, Name { base: a, path: second_path }),
            EventKind::ReadLinkAt => paths.read_link(based, capacity, output),
            EventKind::ChangeModeAt => paths.change_mode(based, b, c).inspect(|_| self.hints.changed_mode(b)),
            EventKind::SetTimesAt => paths.set_times(based, &records::exact_times(second_path)?, b),
            EventKind::ChangeOwnerAt => paths.change_owner(based, b, c, d),
            EventKind::FileSystemAt => paths.file_system(based, b, output),
            EventKind::ChangeToDescriptor => {
                self.folders.change_directory(Some(self.descriptors.get(a)?.host().ok_or(Errno::NOTDIR)?), b".")
            }
            _ => Err(Errno::NOSYS.into()),
        }
    }

    fn open(&mut self, name: Name<'_>, flags: i64, mode: i64) -> Answer {
        let Self { descriptors, folders, user, waiter, .. } = self;
        let open = |descriptors: &Descriptors| {
            Paths { folders, descriptors, user }.open(name, flags, mode, waiter.may_be_busy())
        };
        descriptors.add(flags, open)
    }
}
