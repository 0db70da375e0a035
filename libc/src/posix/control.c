/* The flags of descriptors, and locks on files. A lock is also a time at which shared mappings meet their file. */
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "../files.h"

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
    __agree_with_file(fd, 0);
    do
        result = __tandem_lock(fd, command * 16 + range->l_type, start, length, holder, sizeof holder);
    while (tries_again(&result));
    __agree_with_file(fd, 0);
    if (command != F_GETLK || result < 0)
        return result;
    range->l_type = result;
    if (result != F_UNLCK)
        *range = (struct flock){result, SEEK_SET, record_number(holder[0]), record_number(holder[1]),
                                (pid_t)record_number(holder[2])};
    return 0;
}

static int refuse_signals(int fd) {
    if (__tandem_get_flags(fd) < 0)
        return -EBADF;
    UNAVAILABLE("fcntl", "a descriptor cannot send SIGIO");
    return -EINVAL;
}

static int set_flags(int fd, int flags) {
    return flags & O_ASYNC ? refuse_signals(fd) : __tandem_set_flags(fd, flags);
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
        return set_flags(fd, va_arg(list, int));
    case F_GETLK:
    case F_SETLK:
    case F_SETLKW:
        return lock(fd, command, va_arg(list, struct flock *));
    case F_GETOWN:
        return __tandem_get_flags(fd) < 0 ? -EBADF : 0;
    case F_SETOWN:
        return refuse_signals(fd);
    default:
        return __tandem_get_flags(fd) < 0 ? -EBADF : -EINVAL;
    }
}

int fcntl(int fd, int command, ...) {
    va_list list;
    va_start(list, command);
    int result = control(fd, command, list);
    va_end(list);
    return __checked(result);
}

int lockf(int fd, int command, off_t length) {
    static const int commands[] = {[F_ULOCK] = F_SETLK, [F_LOCK] = F_SETLKW, [F_TLOCK] = F_SETLK, [F_TEST] = F_GETLK};
    if (command < F_ULOCK || command > F_TEST)
        return __checked(-EINVAL);
    struct flock range = {.l_type = command == F_ULOCK ? F_UNLCK : F_WRLCK, .l_whence = SEEK_CUR, .l_len = length};
    int result = lock(fd, commands[command], &range);
    return __checked(result == 0 && command == F_TEST && range.l_type != F_UNLCK ? -EACCES : result);
}

int flock(int fd, int operation) {
    int result;
    __agree_with_file(fd, 0);
    do
        result = __tandem_flock(fd, operation);
    while (tries_again(&result));
    __agree_with_file(fd, 0);
    return __checked(result);
}
