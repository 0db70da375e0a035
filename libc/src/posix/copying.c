/* Transfers that are made of simpler ones. */
#define _GNU_SOURCE
#include <errno.h>
#include <limits.h>
#include <sys/sendfile.h>
#include <sys/uio.h>
#include <unistd.h>

#include "../tandem.h"

enum { PIECE = 16 << 10 };

static ssize_t transfer_parts_at(int fd, const struct iovec *part, int count, off_t offset, int writes) {
    if (count < 0 || count > IOV_MAX)
        return __checked(-EINVAL);
    ssize_t total = 0;
    for (; count > 0; count--, part++) {
        ssize_t done = writes ? pwrite(fd, part->iov_base, part->iov_len, offset + total)
                              : pread(fd, part->iov_base, part->iov_len, offset + total);
        if (done < 0)
            return total ? total : -1;
        total += done;
        if ((size_t)done < part->iov_len)
            break;
    }
    return total;
}

ssize_t preadv(int fd, const struct iovec *parts, int count, off_t offset) {
    return transfer_parts_at(fd, parts, count, offset, 0);
}

ssize_t pwritev(int fd, const struct iovec *parts, int count, off_t offset) {
    return transfer_parts_at(fd, parts, count, offset, 1);
}

/* The source is read at offsets, so that what cannot be written is not lost. */
ssize_t sendfile(int to, int from, off_t *offset, size_t count) {
    off_t start = offset ? *offset : lseek(from, 0, SEEK_CUR);
    ssize_t total = 0, done = start < 0 && !offset ? -1 : 1;
    while (done > 0 && (size_t)total < count && total <= __INT_MAX__ - PIECE) {
        char piece[PIECE];
        done = pread(from, piece, count - total < PIECE ? count - total : PIECE, start + total);
        if (done > 0 && (done = write(to, piece, done)) > 0)
            total += done;
    }
    if (done < 0 && !total)
        return -1;
    if (offset)
        *offset += total;
    else
        lseek(from, start + total, SEEK_SET);
    return total;
}

void swab(const void *from, void *to, ssize_t count) {
    const unsigned char *source = from;
    unsigned char *target = to;
    for (ssize_t i = 0; i + 1 < count; i += 2) {
        unsigned char first = source[i];
        target[i] = source[i + 1];
        target[i + 1] = first;
    }
}
