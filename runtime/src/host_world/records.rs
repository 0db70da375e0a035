//! How flags and structured replies are encoded, whatever the host's and the guest's own conventions are.

use std::os::fd::BorrowedFd;

use rustix::fs::{FileType, OFlags, Stat, Timespec, Timestamps};
use rustix::io::Errno;

use super::Answer;
use super::user::User;

/// The guest's `open` flags, other than the access mode, and the host's.
const OPEN_FLAGS: [(i64, OFlags); 10] = [
    (0o100, OFlags::CREATE),
    (0o200, OFlags::EXCL),
    (0o1000, OFlags::TRUNC),
    (0o2000, OFlags::APPEND),
    (0o4000, OFlags::NONBLOCK),
    (0o10000, OFlags::DSYNC),
    (0o4000000, OFlags::SYNC),
    (0o200000, OFlags::DIRECTORY),
    (0o400000, OFlags::NOFOLLOW),
    (0o10000000, OFlags::PATH),
];

/// The bits of the access mode, which are the same everywhere.
pub const ACCESS_MODE: i64 = 3;

/// `O_CLOEXEC`, which belongs to the guest's descriptor and not to the host's file.
pub const CLOSE_ON_EXEC: i64 = 0o2000000;

pub fn host_flags(guest: i64) -> OFlags {
    OPEN_FLAGS.iter().filter(|(bits, _)| guest & bits != 0).map(|&(_, flag)| flag).collect()
}

pub fn host_access(guest: i64) -> Answer<OFlags> {
    const MODES: [OFlags; 3] = [OFlags::RDONLY, OFlags::WRONLY, OFlags::RDWR];
    Ok(*MODES.get((guest & ACCESS_MODE) as usize).ok_or(Errno::INVAL)?)
}

pub fn guest_flags(host: OFlags) -> i64 {
    let access = i64::from(host.bits()) & ACCESS_MODE;
    OPEN_FLAGS.iter().filter(|(_, flag)| host.contains(*flag)).fold(access, |all, (bits, _)| all | bits)
}

const SECOND: i64 = 1_000_000_000;

pub fn nanoseconds(seconds: i64, nanoseconds: i64) -> i64 {
    seconds.saturating_mul(SECOND).saturating_add(nanoseconds)
}

pub fn put_numbers(output: &mut Vec<u8>, numbers: &[i64]) {
    output.extend(numbers.iter().flat_map(|number| number.to_le_bytes()));
}

pub fn numbers(input: &[u8]) -> Vec<i64> {
    input.as_chunks().0.iter().copied().map(i64::from_le_bytes).collect()
}

/// The times of access and modification, in nanoseconds.
pub fn times(accessed: i64, modified: i64) -> Timestamps {
    let time =
        |nanoseconds: i64| Timespec { tv_sec: nanoseconds.div_euclid(SECOND), tv_nsec: nanoseconds.rem_euclid(SECOND) };
    Timestamps { last_access: time(accessed), last_modification: time(modified) }
}

/// The same from four numbers, as `utimensat` takes them.
pub fn exact_times(input: &[u8]) -> Answer<Timestamps> {
    let numbers = numbers(input);
    let (&[accessed, modified], []) = numbers.as_chunks() else { return Err(Errno::INVAL.into()) };
    let time = |[tv_sec, tv_nsec]: [i64; 2]| Timespec { tv_sec, tv_nsec };
    Ok(Timestamps { last_access: time(accessed), last_modification: time(modified) })
}

/// The size of the reply to `stat`, `lstat` and `fstat`. It is the start of the reply to `stat_at`.
pub const SHORT_STATUS: usize = 11 * size_of::<i64>();

pub fn put_status(output: &mut Vec<u8>, file: &Stat, user: &User) {
    put_numbers(output, &[file.st_dev as i64, file.st_ino as i64, file.st_mode.into(), file.st_nlink as i64]);
    put_numbers(output, &user.owners(file).map(i64::from));
    put_numbers(output, &[file.st_size, file.st_blocks]);
    let times =
        [(file.st_atime, file.st_atime_nsec), (file.st_mtime, file.st_mtime_nsec), (file.st_ctime, file.st_ctime_nsec)];
    put_numbers(output, &times.map(|(seconds, rest)| nanoseconds(seconds, rest as i64)));
    put_numbers(output, &[file.st_rdev as i64]);
}

pub fn put_file_system(output: &mut Vec<u8>, file: BorrowedFd<'_>) -> Answer {
    let system = rustix::fs::fstatvfs(file)?;
    let blocks = [system.f_bsize, system.f_frsize, system.f_blocks, system.f_bfree, system.f_bavail];
    let others = [system.f_files, system.f_ffree, system.f_fsid, system.f_flag.bits(), system.f_namemax];
    put_numbers(output, &blocks.map(u64::cast_signed));
    put_numbers(output, &others.map(u64::cast_signed));
    put_numbers(output, &[rustix::fs::fstatfs(file)?.f_type]);
    Ok(0)
}

/// The reply to `stat` for something of which the guest may know only the type and permissions.
pub fn put_bare_status(output: &mut Vec<u8>, file_type: FileType, permissions: u32) {
    put_numbers(output, &[0, 0, (file_type.as_raw_mode() | permissions).into(), 1, 0, 0, 0, 0, 0, 0, 0, 0]);
}

pub fn directory_entry(entry: &rustix::fs::DirEntry) -> Vec<u8> {
    let file_type = match entry.file_type() {
        FileType::Unknown => 0,
        known => (known.as_raw_mode() >> 12) as u8,
    };
    [&entry.ino().to_le_bytes(), &[file_type][..], entry.file_name().to_bytes_with_nul()].concat()
}
