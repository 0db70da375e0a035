//! The events that name a file by its path.

use std::ffi::OsStr;
use std::fs::File;
use std::os::unix::ffi::OsStrExt;
use std::time::{Duration, UNIX_EPOCH};

use cap_std::fs::{DirBuilder, DirBuilderExt, MetadataExt, OpenOptions, OpenOptionsExt, Permissions, PermissionsExt};
use rustix::fs::{FileType, OFlags};
use rustix::io::Errno;

use super::folders::{Folders, Place};
use super::streams::Stream;
use super::{Answer, records};

pub fn open(folders: &Folders, path: &[u8], flags: i64, mode: i64) -> Answer<File> {
    let Place { dir, rest, .. } = folders.locate(path)?;
    let (read, write) = match flags & records::ACCESS_MODE {
        0 => (true, false),
        1 => (false, true),
        2 => (true, true),
        _ => return Err(Errno::INVAL.into()),
    };
    // Passed raw, because the portable options refuse combinations that POSIX allows.
    let flags = records::host_flags(flags) | OFlags::NOCTTY;
    let mut options = OpenOptions::new();
    options.read(read).write(write).custom_flags(flags.bits() as i32).mode(records::permissions(mode).bits());
    Ok(dir.open_with(rest, &options)?.into_std())
}

pub fn status(folders: &Folders, path: &[u8], follow_link: bool, output: &mut Vec<u8>) -> Answer {
    if let Some(device) = Stream::device(path) {
        return device.status(output);
    }
    if folders.leads_to_grant(path) {
        records::put_bare_status(output, FileType::Directory, 0o111);
        return Ok(0);
    }
    let Place { dir, rest, .. } = folders.locate(path)?;
    records::put_status(output, &if follow_link { dir.metadata(rest)? } else { dir.symlink_metadata(rest)? });
    Ok(0)
}

/// Judges by the permission bits for this process's user and primary group.
pub fn access(folders: &Folders, path: &[u8], wanted: i64) -> Answer {
    if Stream::device(path).is_some() {
        return Ok(0);
    }
    let Place { dir, rest, .. } = folders.locate(path)?;
    let file = dir.metadata(rest)?;
    let user = rustix::process::geteuid();
    let allowed = if user.is_root() {
        0o6 | u32::from(file.is_dir() || file.mode() & 0o111 != 0)
    } else if file.uid() == user.as_raw() {
        file.mode() >> 6
    } else if file.gid() == rustix::process::getegid().as_raw() {
        file.mode() >> 3
    } else {
        file.mode()
    };
    if wanted as u32 & 0o7 & !allowed == 0 { Ok(0) } else { Err(Errno::ACCESS.into()) }
}

pub fn unlink(folders: &Folders, path: &[u8]) -> Answer {
    let Place { dir, rest, .. } = folders.locate(path)?;
    dir.remove_file(rest)?;
    Ok(0)
}

pub fn rename(folders: &Folders, from: &[u8], to: &[u8]) -> Answer {
    let (from, to) = (folders.locate(from)?, folders.locate(to)?);
    from.dir.rename(from.rest, to.dir, to.rest)?;
    Ok(0)
}

pub fn make_directory(folders: &Folders, path: &[u8], mode: i64) -> Answer {
    if folders.leads_to_grant(path) {
        return Err(Errno::EXIST.into());
    }
    let Place { dir, rest, .. } = folders.locate(path)?;
    dir.create_dir_with(rest, DirBuilder::new().mode(records::permissions(mode).bits()))?;
    Ok(0)
}

pub fn remove_directory(folders: &Folders, path: &[u8]) -> Answer {
    let Place { dir, rest, .. } = folders.locate(path)?;
    dir.remove_dir(rest)?;
    Ok(0)
}

pub fn link(folders: &Folders, from: &[u8], to: &[u8]) -> Answer {
    let (from, to) = (folders.locate(from)?, folders.locate(to)?);
    from.dir.hard_link(from.rest, to.dir, to.rest)?;
    Ok(0)
}

pub fn symlink(folders: &Folders, target: &[u8], path: &[u8]) -> Answer {
    let Place { dir, rest, .. } = folders.locate(path)?;
    dir.symlink(OsStr::from_bytes(target), rest)?;
    Ok(0)
}

pub fn read_link(folders: &Folders, path: &[u8], capacity: usize, output: &mut Vec<u8>) -> Answer {
    if folders.leads_to_grant(path) {
        return Err(Errno::INVAL.into());
    }
    let Place { dir, rest, .. } = folders.locate(path)?;
    output.extend(dir.read_link_contents(rest)?.as_os_str().as_bytes().iter().take(capacity));
    Ok(output.len() as i64)
}

pub fn change_mode(folders: &Folders, path: &[u8], mode: i64) -> Answer {
    let Place { dir, rest, .. } = folders.locate(path)?;
    dir.set_permissions(rest, Permissions::from_mode(records::permissions(mode).bits()))?;
    Ok(0)
}

pub fn set_times(folders: &Folders, path: &[u8], accessed: i64, modified: i64) -> Answer {
    let time = |nanoseconds: i64| {
        let distance = Duration::from_nanos(nanoseconds.unsigned_abs());
        if nanoseconds < 0 { UNIX_EPOCH - distance } else { UNIX_EPOCH + distance }
    };
    let file = open(folders, path, records::guest_flags(OFlags::RDONLY | OFlags::NONBLOCK), 0)?;
    file.set_times(std::fs::FileTimes::new().set_accessed(time(accessed)).set_modified(time(modified)))?;
    Ok(0)
}

pub fn real_path(folders: &Folders, path: &[u8], output: &mut Vec<u8>) -> Answer {
    output.extend(folders.real_path(path)?.as_os_str().as_bytes());
    output.push(0);
    Ok(output.len() as i64)
}
