/* Opening and closing streams, and the files behind them. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

#include "../files.h"
#include "stream.h"

int __open_flags(const char *mode) {
    int update = strchr(mode, '+') != NULL;
    int create = (update ? O_RDWR : O_WRONLY) | O_CREAT | (strchr(mode, 'x') ? O_EXCL : 0);
    switch (*mode) {
    case 'r':
        return update ? O_RDWR : O_RDONLY;
    case 'w':
        return create | O_TRUNC;
    case 'a':
        return create | O_APPEND;
    default:
        return __checked(-EINVAL);
    }
}

static int stream_flags(int open_flags) {
    int access = open_flags & O_ACCMODE;
    return (access != O_WRONLY ? STREAM_READABLE : 0) | (access != O_RDONLY ? STREAM_WRITABLE : 0) |
           (open_flags & O_APPEND ? STREAM_APPENDS : 0);
}

FILE *__stream_new(const struct __device *device, int open_flags, size_t cookie_size) {
    FILE *f = malloc(sizeof *f + cookie_size + PUSHBACK + BUFSIZ);
    if (!f)
        return NULL;
    unsigned char *storage = (unsigned char *)(f + 1) + cookie_size;
    *f = (FILE){STREAM_IN(storage, PUSHBACK + BUFSIZ), .flags = stream_flags(open_flags) | STREAM_ALLOCATED,
                .device = device, .fd = -1, .cookie = f + 1, .next = __open_streams};
    return __open_streams = f;
}

FILE *__stream_of_descriptor(int fd, int open_flags) {
    FILE *f = __stream_new(&__descriptor_device, open_flags, 0);
    if (f)
        f->fd = fd;
    return f;
}

static int open_file(const char *path, int flags) {
    int fd = flags < 0 ? -1 : __checked(__open_at(AT_FDCWD, path, flags, 0666));
    if (fd >= 0 && flags & O_APPEND && (flags & O_ACCMODE) == O_WRONLY)
        __tandem_seek(fd, 0, SEEK_END);
    return fd;
}

FILE *fopen(const char *path, const char *mode) {
    int flags = __open_flags(mode);
    int fd = open_file(path, flags);
    if (fd < 0)
        return NULL;
    if (strchr(mode, 'e'))
        __tandem_close_on_exec(fd, 1);
    FILE *f = __stream_of_descriptor(fd, flags);
    if (!f)
        __tandem_close(fd);
    return f;
}

FILE *fdopen(int fd, const char *mode) {
    int flags = __open_flags(mode);
    int actual = flags < 0 ? -1 : __checked(__tandem_get_flags(fd));
    if (actual < 0)
        return NULL;
    if ((actual & O_ACCMODE) != O_RDWR && (actual & O_ACCMODE) != (flags & O_ACCMODE)) {
        errno = EINVAL;
        return NULL;
    }
    if (flags & ~actual & O_APPEND)
        __tandem_set_flags(fd, actual | O_APPEND);
    return __stream_of_descriptor(fd, flags);
}

FILE *freopen(const char *path, const char *mode, FILE *f) {
    int flags = __open_flags(mode);
    __stream_flush(f);
    int fd = path ? open_file(path, flags) : f->fd;
    if (flags < 0 || fd < 0) {
        int saved = errno;
        fclose(f);
        errno = saved;
        return NULL;
    }
    /* The stream keeps its descriptor, so that a reopened stdout is still 1. */
    if (f->fd < 0) {
        f->device->close(f);
        f->fd = fd;
    } else if (f->fd != fd) {
        __tandem_dup2(fd, f->fd);
        __tandem_close(fd);
    }
    if (strchr(mode, 'e'))
        __tandem_close_on_exec(f->fd, 1);
    f->device = &__descriptor_device;
    f->flags = stream_flags(flags) | (f->flags & (STREAM_ALLOCATED | STREAM_OWNS_BUFFER | STREAM_MAY_BE_TERMINAL));
    f->read_next = f->read_end = f->buffer;
    f->orientation = 0;
    return f;
}

int fclose(FILE *f) {
    __stream_claim(f);
    int result = __stream_flush(f);
    result |= f->device->close(f);
    __stream_forget_locks(f);
    if (f->flags & STREAM_ALLOCATED) {
        FILE **link = &__open_streams;
        while (*link != f)
            link = &(*link)->next;
        *link = f->next;
        if (f->flags & STREAM_OWNS_BUFFER)
            free(f->buffer - PUSHBACK);
        free(f);
    } else {
        f->flags = 0;
        f->read_next = f->read_end;
    }
    return result;
}

int remove(const char *path) {
    int result = __tandem_unlink(path);
    return __checked(result == -EISDIR ? __tandem_rmdir(path) : result);
}

int rename(const char *from, const char *to) {
    return __checked(__tandem_rename(from, to));
}
