/* Input from streams, and standard input. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "stream.h"

static unsigned char input_storage[PUSHBACK + 2 * BUFSIZ];
static FILE standard_input = {STREAM_IN(input_storage, sizeof input_storage), .buffering = _IOFBF,
                              .flags = STREAM_READABLE, .device = &__descriptor_device, .fd = 0};

FILE *stdin = &standard_input;

/* At the program's end, unread input goes back to its descriptor, where the next program may find it. */
static void prepare_for_exit(FILE *f) {
    static int has_listed_input;
    __flush_at_exit = __finish_streams;
    if (f == &standard_input && !has_listed_input) {
        has_listed_input = 1;
        f->next = __open_streams;
        __open_streams = f;
    }
}

static int start_reading(FILE *f) {
    if (!(f->flags & STREAM_READABLE)) {
        f->flags |= STREAM_FAILED;
        errno = EBADF;
        return EOF;
    }
    if (!(f->flags & STREAM_WAS_READ))
        prepare_for_exit(f);
    f->flags = (f->flags & ~STREAM_WAS_WRITTEN) | STREAM_WAS_READ;
    return f->flags & STREAM_WRITING ? __stream_flush(f) : 0;
}

static size_t read_through(FILE *f, unsigned char *buffer, size_t capacity) {
    if (start_reading(f) || f->flags & STREAM_AT_END)
        return 0;
    /* A prompt shows before the program waits for its answer. */
    if (f == &standard_input && stdout->buffering == _IOLBF)
        __stream_flush(stdout);
    int count = f->device->read(f, buffer, capacity);
    if (count > 0)
        return count;
    f->flags |= count ? STREAM_FAILED : STREAM_AT_END;
    return 0;
}

int __stream_fill(FILE *f) {
    __stream_claim(f);
    if (f->read_next != f->read_end)
        return 0;
    size_t count = read_through(f, f->buffer, f->buffering == _IONBF ? 1 : f->size);
    f->read_next = f->buffer;
    f->read_end = f->buffer + count;
    return count ? 0 : EOF;
}

static inline int get_byte(FILE *f) {
    return f->read_next != f->read_end || !__stream_fill(f) ? *f->read_next++ : EOF;
}

int fgetc(FILE *f) { return get_byte(f); }
int getc(FILE *f) { return get_byte(f); }
int getchar(void) { return get_byte(stdin); }

/* Moves the unread input to the end of a larger buffer. */
static int make_room_for_pushback(FILE *f) {
    size_t unread = f->read_end - f->read_next, size = 2 * unread + BUFSIZ;
    unsigned char *storage = malloc(PUSHBACK + size);
    if (!storage)
        return EOF;
    f->read_end = storage + PUSHBACK + size;
    f->read_next = memcpy(f->read_end - unread, f->read_next, unread);
    if (f->flags & STREAM_OWNS_BUFFER)
        free(f->buffer - PUSHBACK);
    f->flags |= STREAM_OWNS_BUFFER;
    f->buffer = f->write_next = storage + PUSHBACK;
    f->size = size;
    return 0;
}

int ungetc(int c, FILE *f) {
    __stream_claim(f);
    if (c == EOF || start_reading(f) || (f->read_next == f->buffer - PUSHBACK && make_room_for_pushback(f)))
        return EOF;
    f->flags &= ~STREAM_AT_END;
    return *--f->read_next = c;
}

/* Moves buffered input to `to`, and returns how much. */
static size_t take(FILE *f, void *to, size_t limit) {
    size_t available = f->read_end - f->read_next;
    size_t count = limit < available ? limit : available;
    memcpy(to, f->read_next, count);
    f->read_next += count;
    return count;
}

/* How many buffered bytes there are up to and including a delimiter. */
static size_t line_length(FILE *f, int delimiter) {
    unsigned char *found = memchr(f->read_next, delimiter, f->read_end - f->read_next);
    return (found ? found + 1 : f->read_end) - f->read_next;
}

size_t fread(void *items, size_t size, size_t count, FILE *f) {
    unsigned char *to = items;
    size_t length = size == 1 ? count : size * count;
    if (!length)
        return 0;
    __stream_claim(f);
    for (size_t done = take(f, to, length), more; done < length; done += more) {
        if (length - done >= f->size || f->buffering == _IONBF)
            more = read_through(f, to + done, length - done);
        else
            more = __stream_fill(f) ? 0 : take(f, to + done, length - done);
        if (!more)
            return done / size;
    }
    return count;
}

char *fgets(char *line, int size, FILE *f) {
    if (size <= 0)
        return NULL;
    size_t length = 0, limit = size - 1;
    while (length < limit && (!length || line[length - 1] != '\n')) {
        if (__stream_fill(f)) {
            if (!length || !(f->flags & STREAM_AT_END || errno == EAGAIN))
                return NULL;
            break;
        }
        size_t wanted = line_length(f, '\n');
        length += take(f, line + length, wanted < limit - length ? wanted : limit - length);
    }
    line[length] = 0;
    return line;
}

char *gets(char *line) {
    size_t length = 0;
    int c;
    while ((c = get_byte(stdin)) != EOF && c != '\n')
        line[length++] = c;
    if (c == EOF && !length)
        return NULL;
    line[length] = 0;
    return line;
}

static ssize_t get_delimited(char **line, size_t *capacity, int delimiter, FILE *f) {
    enum { SPARE_ROOM = 120 };
    if (!line || !capacity) {
        errno = EINVAL;
        return -1;
    }
    /* Even at the end of the input there is a line, which programs read without asking. */
    if (!*line) {
        if (!(*line = malloc(SPARE_ROOM)))
            return -1;
        **line = 0;
        *capacity = SPARE_ROOM;
    }
    size_t length = 0;
    while ((!length || (*line)[length - 1] != (char)delimiter) && !__stream_fill(f)) {
        size_t more = line_length(f, delimiter);
        if (length + more >= *capacity) {
            size_t size = length + more + (length + more) / 2 + SPARE_ROOM;
            char *grown = realloc(*line, size);
            if (!grown)
                return -1;
            *line = grown;
            *capacity = size;
        }
        length += take(f, *line + length, more);
        (*line)[length] = 0;
    }
    return length ? (ssize_t)length : -1;
}

ssize_t getdelim(char **line, size_t *capacity, int delimiter, FILE *f) {
    return get_delimited(line, capacity, delimiter, f);
}

ssize_t getline(char **line, size_t *capacity, FILE *f) {
    return get_delimited(line, capacity, '\n', f);
}
