/* The status of files, and their owners and times. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <unistd.h>
#include <utime.h>

#include "../files.h"
#include "../time/durations.h"

/* The numbers in the reply to a status event. Only `stat_at` gives the last. */
enum { DEVICE, INODE, MODE, LINKS, OWNER, GROUP, SIZE, BLOCKS, ACCESSED, MODIFIED, CHANGED, OWN_DEVICE, FIELDS };

static struct timespec time_from(const unsigned char field[8]) {
    long long nanoseconds = record_number(field);
    long long seconds = nanoseconds / SECOND;
    long rest = nanoseconds - seconds * SECOND;
    return rest < 0 ? (struct timespec){seconds - 1, rest + SECOND} : (struct timespec){seconds, rest};
}

static int ask_status(int base, const char *path, int flags, unsigned char record[FIELDS][8]) {
    unsigned short_size = OWN_DEVICE * sizeof record[0];
    int result;
    if (base == AT_FDCWD && !(flags & AT_EMPTY_PATH))
        result = flags ? __tandem_lstat(path, record, short_size) : __tandem_stat(path, record, short_size);
    else if (base != AT_FDCWD && flags & AT_EMPTY_PATH && !*path)
        result = __tandem_fstat(base, record, short_size);
    else
        return __tandem_stat_at(base, path, flags, record, FIELDS * sizeof record[0]);
    if (result < 0)
        return result;
    mode_t mode = record_number(record[MODE]);
    if (record_number(record[INODE]) && (S_ISCHR(mode) || S_ISBLK(mode)))
        return __tandem_stat_at(base, path, flags, record, FIELDS * sizeof record[0]);
    set_record_number(record[OWN_DEVICE], 0);
    return 0;
}

int __status_at(int base, const char *path, struct stat *status, int flags) {
    unsigned char record[FIELDS][8];
    int result = ask_status(base, path, flags, record);
    if (result < 0)
        return result;
    *status = (struct stat){
        .st_dev = record_number(record[DEVICE]),
        .st_ino = record_number(record[INODE]),
        .st_mode = record_number(record[MODE]),
        .st_nlink = record_number(record[LINKS]),
        .st_uid = record_number(record[OWNER]),
        .st_gid = record_number(record[GROUP]),
        .st_rdev = record_number(record[OWN_DEVICE]),
        .st_size = record_number(record[SIZE]),
        .st_blksize = 4096,
        .st_blocks = record_number(record[BLOCKS]),
        .st_atim = time_from(record[ACCESSED]),
        .st_mtim = time_from(record[MODIFIED]),
        .st_ctim = time_from(record[CHANGED]),
    };
    return 0;
}

int stat(const char *path, struct stat *status) { return __checked(__status_at(AT_FDCWD, path, status, 0)); }

int lstat(const char *path, struct stat *status) {
    return __checked(__status_at(AT_FDCWD, path, status, AT_SYMLINK_NOFOLLOW));
}

int fstat(int fd, struct stat *status) {
    return __checked(fd < 0 ? -EBADF : __status_at(fd, "", status, AT_EMPTY_PATH));
}

int fstatat(int base, const char *path, struct stat *status, int flags) {
    flags &= ~AT_NO_AUTOMOUNT;
    return __checked(flags & ~(AT_SYMLINK_NOFOLLOW | AT_EMPTY_PATH) ? -EINVAL : __status_at(base, path, status, flags));
}

static int change_owner(int base, const char *path, uid_t owner, gid_t group, int flags) {
    int is_known = !(flags & ~(AT_SYMLINK_NOFOLLOW | AT_EMPTY_PATH));
    return __checked(is_known ? __tandem_fchownat(base, path, owner, group, flags) : -EINVAL);
}

int chown(const char *path, uid_t owner, gid_t group) { return change_owner(AT_FDCWD, path, owner, group, 0); }

int lchown(const char *path, uid_t owner, gid_t group) {
    return change_owner(AT_FDCWD, path, owner, group, AT_SYMLINK_NOFOLLOW);
}

int fchown(int fd, uid_t owner, gid_t group) {
    return fd < 0 ? __checked(-EBADF) : change_owner(fd, "", owner, group, AT_EMPTY_PATH);
}

int fchownat(int base, const char *path, uid_t owner, gid_t group, int flags) {
    return change_owner(base, path, owner, group, flags);
}

/* A null path stands for `base` itself, and null times for the present. */
static int set_times(int base, const char *path, const struct timespec times[2], int flags) {
    unsigned char record[2][2][8];
    if (!path && base < 0)
        return __checked(-EBADF);
    for (int i = 0; i < 2; i++) {
        long fraction = times ? times[i].tv_nsec : UTIME_NOW;
        set_record_number(record[i][0], is_fraction(fraction) ? times[i].tv_sec : 0);
        set_record_number(record[i][1], fraction);
    }
    return __checked(__tandem_utimensat(base, path ? path : "", record, sizeof record, path ? flags : AT_EMPTY_PATH));
}

int futimens(int fd, const struct timespec times[2]) { return set_times(fd, NULL, times, 0); }

int utimensat(int base, const char *path, const struct timespec times[2], int flags) {
    int is_valid = path && !(flags & ~(AT_SYMLINK_NOFOLLOW | AT_EMPTY_PATH));
    return is_valid ? set_times(base, path, times, flags) : __checked(-EINVAL);
}

static int set_microseconds(int base, const char *path, const struct timeval times[2], int flags) {
    struct timespec exact[2];
    for (int i = 0; times && i < 2; i++) {
        if (times[i].tv_usec < 0 || times[i].tv_usec >= SECOND / MICROSECOND)
            return __checked(-EINVAL);
        exact[i] = (struct timespec){times[i].tv_sec, times[i].tv_usec * MICROSECOND};
    }
    return set_times(base, path, times ? exact : NULL, flags);
}

int utimes(const char *path, const struct timeval times[2]) { return set_microseconds(AT_FDCWD, path, times, 0); }
int futimes(int fd, const struct timeval times[2]) { return set_microseconds(fd, NULL, times, 0); }

int lutimes(const char *path, const struct timeval times[2]) {
    return set_microseconds(AT_FDCWD, path, times, AT_SYMLINK_NOFOLLOW);
}

int futimesat(int base, const char *path, const struct timeval times[2]) {
    return set_microseconds(base, path, times, 0);
}

int utime(const char *path, const struct utimbuf *times) {
    return set_times(AT_FDCWD, path, times ? (struct timespec[]){{times->actime, 0}, {times->modtime, 0}} : NULL, 0);
}
