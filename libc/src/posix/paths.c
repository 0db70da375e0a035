/* Files by name, and their status. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <unistd.h>
#include <utime.h>

#include "../files.h"
#include "../time/durations.h"

int open(const char *path, int flags, ...) {
    va_list list;
    va_start(list, flags);
    mode_t mode = flags & O_CREAT ? va_arg(list, mode_t) : 0;
    va_end(list);
    return __checked(__tandem_open(path, flags, mode & ~__creation_mask));
}

int creat(const char *path, mode_t mode) {
    return __checked(__tandem_open(path, O_WRONLY | O_CREAT | O_TRUNC, mode & ~__creation_mask));
}

/* The host's own mask applies as well. The guest is told the customary one until it sets another. */
mode_t umask(mode_t mask) {
    static int is_set;
    mode_t previous = is_set ? __creation_mask : 022;
    __creation_mask = mask & 0777;
    is_set = 1;
    return previous;
}

int access(const char *path, int mode) { return __checked(__tandem_access(path, mode)); }
int unlink(const char *path) { return __checked(__tandem_unlink(path)); }
int mkdir(const char *path, mode_t mode) { return __checked(__tandem_mkdir(path, mode & ~__creation_mask)); }
int rmdir(const char *path) { return __checked(__tandem_rmdir(path)); }
int link(const char *from, const char *to) { return __checked(__tandem_link(from, to)); }
int symlink(const char *target, const char *path) { return __checked(__tandem_symlink(target, path)); }
int chmod(const char *path, mode_t mode) { return __checked(__tandem_chmod(path, mode)); }
int chdir(const char *path) { return __checked(__tandem_chdir(path)); }

ssize_t readlink(const char *path, char *buffer, size_t capacity) {
    /* Stored traces have this capacity with all its 32 bits, so it is not `clamped`. */
    return __checked(__tandem_readlink(path, buffer, capacity < __UINT32_MAX__ ? capacity : __UINT32_MAX__));
}

int truncate(const char *path, off_t length) {
    int fd = __checked(__tandem_open(path, O_WRONLY, 0));
    if (fd < 0)
        return -1;
    int result = __tandem_ftruncate(fd, length);
    __tandem_close(fd);
    return __checked(result);
}

/* Allocates the result if there is no buffer: `capacity` bytes, or as many as it needs if that is 0. */
static char *resolve(const char *path, char *buffer, size_t capacity) {
    char resolved[PATH_MAX];
    int size = __tandem_realpath(path, resolved, sizeof resolved);
    if (!buffer && !capacity)
        capacity = size;
    if (__checked(size > 0 && (size_t)size > capacity ? -ERANGE : size) < 0)
        return NULL;
    return buffer || (buffer = malloc(capacity)) ? memcpy(buffer, resolved, size) : NULL;
}

char *getcwd(char *buffer, size_t capacity) { return resolve(".", buffer, capacity); }
char *realpath(const char *path, char *buffer) { return resolve(path, buffer, buffer ? PATH_MAX : 0); }

int utimes(const char *path, const struct timeval times[2]) {
    enum { REAL_TIME = 0 };
    long long stamps[2];
    for (int i = 0; i < 2; i++)
        stamps[i] = times ? times[i].tv_sec * SECOND + times[i].tv_usec * 1000LL : __tandem_clock(REAL_TIME);
    return __checked(__tandem_utimes(path, stamps[0], stamps[1]));
}

int utime(const char *path, const struct utimbuf *times) {
    return utimes(path, times ? (struct timeval[]){{times->actime, 0}, {times->modtime, 0}} : NULL);
}

/* The numbers in the reply to a status event. */
enum { DEVICE, INODE, MODE, LINKS, OWNER, GROUP, SIZE, BLOCKS, ACCESSED, MODIFIED, CHANGED, FIELDS };

static struct timespec time_from(const unsigned char field[8]) {
    long long nanoseconds = record_number(field);
    long long seconds = nanoseconds / SECOND;
    long rest = nanoseconds - seconds * SECOND;
    return rest < 0 ? (struct timespec){seconds - 1, rest + SECOND} : (struct timespec){seconds, rest};
}

static int decode_status(int result, unsigned char record[FIELDS][8], struct stat *status) {
    if (result < 0)
        return __checked(result);
    *status = (struct stat){
        .st_dev = record_number(record[DEVICE]),
        .st_ino = record_number(record[INODE]),
        .st_mode = record_number(record[MODE]),
        .st_nlink = record_number(record[LINKS]),
        .st_uid = record_number(record[OWNER]),
        .st_gid = record_number(record[GROUP]),
        .st_size = record_number(record[SIZE]),
        .st_blksize = 4096,
        .st_blocks = record_number(record[BLOCKS]),
        .st_atim = time_from(record[ACCESSED]),
        .st_mtim = time_from(record[MODIFIED]),
        .st_ctim = time_from(record[CHANGED]),
    };
    return 0;
}

int stat(const char *path, struct stat *status) {
    unsigned char record[FIELDS][8];
    return decode_status(__tandem_stat(path, record, sizeof record), record, status);
}

int lstat(const char *path, struct stat *status) {
    unsigned char record[FIELDS][8];
    return decode_status(__tandem_lstat(path, record, sizeof record), record, status);
}

int fstat(int fd, struct stat *status) {
    unsigned char record[FIELDS][8];
    return decode_status(__tandem_fstat(fd, record, sizeof record), record, status);
}
