/* Pipes, and transfers of several parts at once, which must not block or end a message between two parts. */
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../files.h"
#include "../threads/scheduler.h"
#include "channels.h"

int __take_pair(int result, const unsigned char record[2][8], int fds[2]) {
    if (result < 0)
        return __checked(result);
    __is_scheduling = 1;
    fds[0] = record_number(record[0]);
    fds[1] = record_number(record[1]);
    return 0;
}

int pipe2(int fds[2], int flags) {
    unsigned char record[2][8];
    if (flags & ~(O_CLOEXEC | O_NONBLOCK))
        return __checked(-EINVAL);
    return __take_pair(__tandem_pipe(flags, record, sizeof record), record, fds);
}

int pipe(int fds[2]) { return pipe2(fds, 0); }

char *__join_parts(const struct iovec *parts, long count, int copies, size_t *size) {
    int is_valid = count >= 0 && count <= IOV_MAX;
    *size = 0;
    for (long i = 0; is_valid && i < count; i++) {
        is_valid = parts[i].iov_len <= INT_MAX - *size;
        *size += parts[i].iov_len;
    }
    if (!is_valid) {
        errno = EINVAL;
        return NULL;
    }
    char *joined = malloc(*size), *next = joined;
    for (long i = 0; joined && copies && i < count; next += parts[i++].iov_len)
        if (parts[i].iov_len)
            COPY_AS_DATA(next, parts[i].iov_base, parts[i].iov_len);
    return joined;
}

void __spread_over_parts(const struct iovec *part, const char *bytes, size_t size) {
    for (; size; part++) {
        size_t length = part->iov_len < size ? part->iov_len : size;
        if (length)
            COPY_AS_DATA(part->iov_base, bytes, length);
        bytes += length;
        size -= length;
    }
}

ssize_t readv(int fd, const struct iovec *parts, int count) {
    size_t size;
    char *joined = __join_parts(parts, count, 0, &size);
    if (!joined)
        return -1;
    int result = __read(fd, joined, size, NULL);
    if (result > 0)
        __spread_over_parts(parts, joined, result);
    free(joined);
    return __checked(result);
}

ssize_t writev(int fd, const struct iovec *parts, int count) {
    size_t size;
    char *joined = __join_parts(parts, count, 1, &size);
    if (!joined)
        return -1;
    int result = __write(fd, joined, size, NULL);
    free(joined);
    return __checked(result);
}
