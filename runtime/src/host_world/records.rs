//! How flags and structured replies are encoded, whatever the host's and the guest's own conventions are.

use rustix::fs::{FileType, Mode, OFlags};

/// The guest's `open` flags, other than the access mode, and the host's.
const OPEN_FLAGS: [(i64, OFlags); 8] = [
    (0o100, OFlags::CREATE),
    (0o200, OFlags::EXCL),
    (0o1000, OFlags::TRUNC),
    (0o2000, OFlags::APPEND),
    (0o4000, OFlags::NONBLOCK),
    (0o4010000, OFlags::SYNC),
    (0o200000, OFlags::DIRECTORY),
    (0o400000, OFlags::NOFOLLOW),
];

/// The bits of the access mode, which are the same everywhere.
pub const ACCESS_MODE: i64 = 3;

/// `O_CLOEXEC`, which belongs to the guest's descriptor and not to the host's file.
pub const CLOSE_ON_EXEC: i64 = 0o2000000;

pub fn host_flags(guest: i64) -> OFlags {
    OPEN_FLAGS.iter().filter(|(bits, _)| guest & bits != 0).map(|&(_, flag)| flag).collect()
}

pub fn guest_flags(host: OFlags) -> i64 {
    let access = i64::from(host.bits()) & ACCESS_MODE;
    OPEN_FLAGS.iter().filter(|(_, flag)| host.contains(*flag)).fold(access, |all, (bits, _)| all | bits)
}

/// A guest cannot make a file set-user-ID or set-group-ID.
pub fn permissions(guest: i64) -> Mode {
    Mode::from_raw_mode(guest as u32 & 0o1777)
}

pub fn nanoseconds(seconds: i64, nanoseconds: i64) -> i64 {
    seconds.saturating_mul(1_000_000_000).saturating_add(nanoseconds)
}

pub fn put_numbers(output: &mut Vec<u8>, numbers: &[i64]) {
    output.extend(numbers.iter().flat_map(|number| number.to_le_bytes()));
}

/// The reply to `stat`. The guest is user and group 1000, and owns whatever this process's user owns.
pub fn put_status(output: &mut Vec<u8>, file: &cap_std::fs::Metadata) {
    use cap_std::fs::MetadataExt;
    let owner = if file.uid() == rustix::process::geteuid().as_raw() { 1000 } else { 0 };
    put_numbers(output, &[file.dev() as i64, file.ino() as i64, file.mode().into(), file.nlink() as i64]);
    put_numbers(output, &[owner, owner, file.size() as i64, file.blocks() as i64]);
    let times =
        [(file.atime(), file.atime_nsec()), (file.mtime(), file.mtime_nsec()), (file.ctime(), file.ctime_nsec())];
    put_numbers(output, &times.map(|(seconds, rest)| nanoseconds(seconds, rest)));
}

/// The reply to `stat` for something of which the guest may know only the type and permissions.
pub fn put_bare_status(output: &mut Vec<u8>, file_type: FileType, permissions: u32) {
    put_numbers(output, &[0, 0, (file_type.as_raw_mode() | permissions).into(), 1, 0, 0, 0, 0, 0, 0, 0]);
}

pub fn directory_entry(entry: &rustix::fs::DirEntry) -> Vec<u8> {
    let file_type = match entry.file_type() {
        FileType::Unknown => 0,
        known => (known.as_raw_mode() >> 12) as u8,
    };
    [&entry.ino().to_le_bytes(), &[file_type][..], entry.file_name().to_bytes_with_nul()].concat()
}
