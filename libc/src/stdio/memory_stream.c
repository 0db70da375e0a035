/* Streams on memory: a fixed buffer (fmemopen) or one that grows (open_memstream). */
#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "../tandem.h"
#include "stream.h"

struct memory {
    char *bytes;
    size_t capacity, length, position;
    int owns_bytes;
    /* Where a growing stream reports its contents; null for a fixed one. */
    char **reported_bytes;
    size_t *reported_length;
};

static void report(const struct memory *m) {
    if (m->reported_bytes) {
        *m->reported_bytes = m->bytes;
        *m->reported_length = m->position < m->length ? m->position : m->length;
    }
}

static int read_memory(FILE *f, unsigned char *buffer, size_t capacity) {
    struct memory *m = f->cookie;
    size_t available = m->position < m->length ? m->length - m->position : 0;
    size_t count = capacity < available ? capacity : available;
    COPY_AS_DATA(buffer, m->bytes + m->position, count);
    m->position += count;
    return (int)count;
}

static int write_memory(FILE *f, const unsigned char *bytes, size_t count) {
    struct memory *m = f->cookie;
    if (f->flags & STREAM_APPENDS)
        m->position = m->length;
    if (m->reported_bytes && m->position + count >= m->capacity) {
        size_t capacity = m->position + count + m->capacity / 2 + 1;
        char *grown = realloc(m->bytes, capacity);
        if (!grown)
            return -1;
        m->bytes = grown;
        m->capacity = capacity;
    }
    if (count > m->capacity - m->position && !(count = m->capacity - m->position))
        return __checked(-ENOSPC);
    if (m->position > m->length)
        memset(m->bytes + m->length, 0, m->position - m->length);
    COPY_AS_DATA(m->bytes + m->position, bytes, count);
    m->position += count;
    if (m->position > m->length) {
        m->length = m->position;
        if (m->length < m->capacity)
            m->bytes[m->length] = 0;
        else if (!(f->flags & STREAM_READABLE))
            m->bytes[m->capacity - 1] = 0;
    }
    report(m);
    return (int)count;
}

static long long seek_memory(FILE *f, long long offset, int whence) {
    struct memory *m = f->cookie;
    size_t origin = whence == SEEK_CUR ? m->position : whence == SEEK_END ? m->length : 0;
    unsigned long long position = (unsigned long long)offset + origin;
    if (whence < SEEK_SET || whence > SEEK_END || position > (m->reported_bytes ? SIZE_MAX / 4 : m->capacity))
        return __checked(-EINVAL);
    m->position = position;
    report(m);
    return position;
}

static int close_memory(FILE *f) {
    struct memory *m = f->cookie;
    if (m->owns_bytes)
        free(m->bytes);
    return 0;
}

static const struct __device memory_device = {read_memory, write_memory, seek_memory, close_memory};

/* Allocates the bytes if there are none. */
static FILE *open_memory(struct memory m, int flags) {
    char *allocated = m.bytes ? NULL : (m.bytes = calloc(1, m.capacity + 1));
    FILE *f = m.bytes ? __stream_new(&memory_device, flags, sizeof m) : NULL;
    if (!f) {
        free(allocated);
        return NULL;
    }
    *(struct memory *)f->cookie = m;
    report(&m);
    return f;
}

FILE *fmemopen(void *buffer, size_t size, const char *mode) {
    int flags = __open_flags(mode);
    if (flags < 0)
        return NULL;
    struct memory m = {.bytes = buffer, .capacity = size, .length = flags & O_CREAT ? 0 : size, .owns_bytes = !buffer};
    if (buffer && flags & O_APPEND) {
        char *end = memchr(buffer, 0, size);
        m.position = m.length = end ? (size_t)(end - m.bytes) : size;
    } else if (buffer && size && flags & O_TRUNC) {
        m.bytes[0] = 0;
    }
    return open_memory(m, flags);
}

FILE *open_memstream(char **bytes, size_t *length) {
    return open_memory((struct memory){.reported_bytes = bytes, .reported_length = length}, O_WRONLY);
}
