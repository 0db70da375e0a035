/* Reading, writing and controlling descriptors. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>

#include "../files.h"

enum { LOCK_RETRY_NANOSECONDS = 10 * 1000 * 1000 };

ssize_t read(int fd, void *buffer, size_t capacity) {
    __cancellation_point();
    return __checked(__read(fd, buffer, clamped(capacity), NULL));
}

ssize_t write(int fd, const void *bytes, size_t length) {
    __cancellation_point();
    return __checked(__write(fd, bytes, clamped(length), NULL));
}

off_t lseek(int fd, off_t offset, int whence) { return __checked_wide(__tandem_seek(fd, offset, whence)); }
int close(int fd) { return __checked(__tandem_close(fd)); }
int dup(int fd) { return __checked(__tandem_dup(fd, 0)); }
int dup2(int fd, int target) { return __checked(__tandem_dup2(fd, target)); }
int fsync(int fd) { return __checked(__tandem_fsync(fd)); }
int fdatasync(int fd) { return __checked(__tandem_fsync(fd)); }
int ftruncate(int fd, off_t length) { return __checked(__tandem_ftruncate(fd, length)); }
int fchmod(int fd, mode_t mode) { return __checked(__tandem_fchmod(fd, mode)); }

ssize_t pread(int fd, void *buffer, size_t capacity, off_t offset) {
    return __checked(__tandem_pread(fd, buffer, clamped(capacity), offset));
}

ssize_t pwrite(int fd, const void *bytes, size_t length, off_t offset) {
    return __checked(__tandem_pwrite(fd, bytes, clamped(length), offset));
}

static ssize_t transfer_parts(int fd, const struct iovec *parts, int count, int writing) {
    ssize_t total = 0;
    for (const struct iovec *part = parts; count > 0; count--, part++) {
        unsigned length = clamped(part->iov_len);
        int done = writing ? __write(fd, part->iov_base, length, NULL) : __read(fd, part->iov_base, length, NULL);
        if (done < 0)
            return total ? total : __checked(done);
        total += done;
        if ((size_t)done < part->iov_len)
            break;
    }
    return total;
}

/* A program that can have pipes or sockets gets others, which make one transfer of all the parts. */
WEAK ssize_t readv(int fd, const struct iovec *parts, int count) { return transfer_parts(fd, parts, count, 0); }
WEAK ssize_t writev(int fd, const struct iovec *parts, int count) { return transfer_parts(fd, parts, count, 1); }

int isatty(int fd) {
    int result = __tandem_isatty(fd);
    return __checked(result ? result : -ENOTTY) > 0;
}

ssize_t getrandom(void *buffer, size_t length, unsigned flags) {
    (void)flags;
    return __checked(__tandem_random(buffer, clamped(length)));
}

int getentropy(void *buffer, size_t length) {
    return __checked(length > 256 ? -EIO : __tandem_random(buffer, length)) < 0 ? -1 : 0;
}

int posix_fallocate(int fd, off_t offset, off_t length) {
    struct stat status;
    if (offset < 0 || length <= 0 || length > LLONG_MAX - offset)
        return EINVAL;
    if (fstat(fd, &status) < 0)
        return errno;
    return status.st_size < offset + length ? -__tandem_ftruncate(fd, offset + length) : 0;
}

static int lock(int fd, int command, struct flock *range) {
    struct stat status = {0};
    if (range->l_type < F_RDLCK || range->l_type > F_UNLCK || range->l_whence < SEEK_SET || range->l_whence > SEEK_END)
        return -EINVAL;
    if (range->l_whence == SEEK_END && fstat(fd, &status) < 0)
        return -errno;
    off_t origin = range->l_whence == SEEK_CUR ? __tandem_seek(fd, 0, SEEK_CUR) : status.st_size;
    if (origin < 0)
        return (int)origin;
    off_t start = origin + range->l_start, length = range->l_len;
    if (length < 0) {
        start += length;
        length = -length;
    }

    unsigned char holder[3][8];
    int result;
    do
        result = __tandem_lock(fd, command * 16 + range->l_type, start, length, holder, sizeof holder);
    while (result == -WOULD_WAIT && (result = __await(NULL, 0, &(long long){LOCK_RETRY_NANOSECONDS})) == 0);
    if (command != F_GETLK || result < 0)
        return result;
    range->l_type = result;
    if (result != F_UNLCK)
        *range = (struct flock){result, SEEK_SET, record_number(holder[0]), record_number(holder[1]),
                                (pid_t)record_number(holder[2])};
    return 0;
}

static int control(int fd, int command, va_list list) {
    switch (command) {
    case F_DUPFD:
    case F_DUPFD_CLOEXEC:
        fd = __tandem_dup(fd, va_arg(list, int));
        if (fd >= 0 && command == F_DUPFD_CLOEXEC)
            __tandem_close_on_exec(fd, 1);
        return fd;
    case F_GETFD:
    case F_SETFD:
        /* Older traces have only the first of these events. */
        if (__tandem_get_flags(fd) < 0)
            return -EBADF;
        if (command == F_GETFD)
            return __tandem_close_on_exec(fd, NO_CHANGE);
        __tandem_close_on_exec(fd, va_arg(list, int) & FD_CLOEXEC);
        return 0;
    case F_GETFL:
        return __tandem_get_flags(fd);
    case F_SETFL:
        return __tandem_set_flags(fd, va_arg(list, int));
    case F_GETLK:
    case F_SETLK:
    case F_SETLKW:
        return lock(fd, command, va_arg(list, struct flock *));
    default:
        return -EINVAL;
    }
}

int fcntl(int fd, int command, ...) {
    va_list list;
    va_start(list, command);
    int result = control(fd, command, list);
    va_end(list);
    return __checked(result);
}
