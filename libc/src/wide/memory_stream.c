/* A stream on a wide string that grows. It has no buffering, so that its position counts characters. */
#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <wchar.h>

#include "../locale/encoding.h"
#include "../stdio/stream.h"

struct memory {
    /* All beyond `length` are zero. */
    wchar_t *characters;
    size_t capacity, length, position;
    wchar_t **reported_characters;
    size_t *reported_length;
    mbstate_t state;
};

/* Makes room for so many characters and a terminator. */
static int reserve(struct memory *m, size_t count) {
    if (count < m->capacity)
        return 1;
    size_t capacity = count + count / 2 + 1;
    wchar_t *grown = realloc(m->characters, capacity * sizeof *grown);
    if (!grown)
        return 0;
    wmemset(grown + m->capacity, 0, capacity - m->capacity);
    *m->reported_characters = m->characters = grown;
    m->capacity = capacity;
    return 1;
}

static void move_to(struct memory *m, size_t position) {
    *m->reported_length = m->position = position;
    if (position > m->length)
        m->length = position;
}

static int write_memory(FILE *f, const unsigned char *bytes, size_t count) {
    struct memory *m = f->cookie;
    if (!reserve(m, m->position + count))
        return -1;
    enum encoding earlier = use_encoding(UTF8);
    for (size_t i = 0; i < count; i++)
        if (mbrtowc(m->characters + m->position, (const char *)bytes + i, 1, &m->state) <= 1)
            move_to(m, m->position + 1);
    use_encoding(earlier);
    return (int)count;
}

static long long seek_memory(FILE *f, long long offset, int whence) {
    struct memory *m = f->cookie;
    unsigned long long position = offset;
    position += whence == SEEK_CUR ? m->position : whence == SEEK_END ? m->length : 0;
    if (whence < SEEK_SET || whence > SEEK_END || position > INT32_MAX / sizeof(wchar_t))
        return __checked(-EINVAL);
    if (!reserve(m, position))
        return -1;
    move_to(m, position);
    return position;
}

static int close_memory(FILE *f) {
    (void)f;
    return 0;
}

FILE *open_wmemstream(wchar_t **characters, size_t *length) {
    static const struct __device memory_device = {NULL, write_memory, seek_memory, close_memory};
    struct memory m = {.reported_characters = characters, .reported_length = length};
    FILE *f = reserve(&m, 0) ? __stream_new(&memory_device, O_WRONLY, sizeof m) : NULL;
    if (!f) {
        free(m.characters);
        return NULL;
    }
    *(struct memory *)f->cookie = m;
    *length = 0;
    f->flags |= STREAM_IS_UTF8;
    f->buffering = _IONBF;
    f->orientation = 1;
    return f;
}
