/* Reading and writing descriptors. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>

#include "../files.h"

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
int fchmod(int fd, mode_t mode) { return __checked(__tandem_fchmod(fd, mode)); }

static int save(int fd) {
    __store_mappings();
    return __checked(__tandem_fsync(fd));
}

int fsync(int fd) { return save(fd); }
int fdatasync(int fd) { return save(fd); }

static int resize(int fd, off_t length) {
    __store_mappings();
    int result = __tandem_ftruncate(fd, length);
    __agree_with_file(fd, 1);
    return result;
}

int ftruncate(int fd, off_t length) { return __checked(resize(fd, length)); }

int dup3(int fd, int target, int flags) {
    int result = fd == target || flags & ~O_CLOEXEC ? -EINVAL : __tandem_dup2(fd, target);
    if (result >= 0 && flags)
        __tandem_close_on_exec(target, 1);
    return __checked(result);
}

ssize_t pread(int fd, void *buffer, size_t capacity, off_t offset) {
    __before_transfer(fd, offset, clamped(capacity));
    return __checked(__tandem_pread(fd, buffer, clamped(capacity), offset));
}

ssize_t pwrite(int fd, const void *bytes, size_t length, off_t offset) {
    __before_transfer(fd, offset, clamped(length));
    return __checked(__after_write(fd, offset, __tandem_pwrite(fd, bytes, clamped(length), offset)));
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
    return status.st_size < offset + length ? -resize(fd, offset + length) : 0;
}

/* The advice changes nothing that a program could see. */
int posix_fadvise(int fd, off_t offset, off_t length, int advice) {
    long long position = __tandem_seek(fd, 0, SEEK_CUR);
    (void)offset;
    if (position < 0)
        return -position;
    return length < 0 || advice < POSIX_FADV_NORMAL || advice > POSIX_FADV_NOREUSE ? EINVAL : 0;
}
