/* Output to streams, and the two standard streams for it. */
#include <errno.h>

#include "../tandem.h"
#include "stream.h"

void *memcpy(void *, const void *, size_t);
void *memchr(const void *, int, size_t);
size_t strlen(const char *);

#define MAX_TRANSFER 0x40000000U

static int read_descriptor(FILE *f, unsigned char *buffer, size_t capacity) {
    __cancellation_point();
    return __checked(__read(f->fd, buffer, capacity < MAX_TRANSFER ? capacity : MAX_TRANSFER, f));
}

/* The bytes have left the buffer, and may be another thread's, so a cancelled thread ends only after the write. */
static int write_descriptor(FILE *f, const unsigned char *bytes, size_t length) {
    int count = __checked(__write(f->fd, bytes, length < MAX_TRANSFER ? length : MAX_TRANSFER, f));
    __cancellation_point();
    return count;
}

static long long seek_descriptor(FILE *f, long long offset, int whence) {
    return __checked_wide(__tandem_seek(f->fd, offset, whence));
}

static int close_descriptor(FILE *f) {
    return __checked(__tandem_close(f->fd));
}

const struct __device __descriptor_device = {read_descriptor, write_descriptor, seek_descriptor, close_descriptor};

static unsigned char output_storage[PUSHBACK + 2 * BUFSIZ], error_storage[PUSHBACK + 1024];

static FILE standard_error = {STREAM_IN(error_storage, sizeof error_storage), .buffering = _IONBF,
                              .flags = STREAM_WRITABLE, .device = &__descriptor_device, .fd = 2};
static FILE standard_output = {STREAM_IN(output_storage, sizeof output_storage), .buffering = _IOFBF,
                               .flags = STREAM_WRITABLE | STREAM_MAY_BE_TERMINAL, .device = &__descriptor_device,
                               .fd = 1, .next = &standard_error};

FILE *stdout = &standard_output;
FILE *stderr = &standard_error;
FILE *__open_streams = &standard_output;

static size_t write_through(FILE *f, const unsigned char *bytes, size_t length) {
    size_t done = 0;
    while (done < length) {
        int count = f->device->write(f, bytes + done, length - done);
        if (count <= 0) {
            f->flags |= STREAM_FAILED;
            break;
        }
        done += count;
    }
    return done;
}

int __stream_flush(FILE *f) {
    __stream_claim(f);
    if (f->flags & STREAM_WRITING) {
        size_t length = f->write_next - f->buffer;
        f->flags &= ~STREAM_WRITING;
        f->write_next = f->buffer;
        f->write_room = 0;
        return write_through(f, f->buffer, length) == length ? 0 : EOF;
    }
    /* Input from a pipe cannot be put back, so it stays in the buffer. */
    int saved = errno;
    if (f->read_next != f->read_end && f->device->seek(f, f->read_next - f->read_end, SEEK_CUR) >= 0)
        f->read_next = f->read_end = f->buffer;
    errno = saved;
    return 0;
}

static int flush_all(void) {
    int result = 0;
    for (FILE *f = __open_streams; f; f = f->next)
        if (f->flags & STREAM_WRITING)
            result |= __stream_flush(f);
    return result;
}

void __finish_streams(void) {
    flush_all();
    for (FILE *f = __open_streams; f; f = f->next)
        if (f->fd >= 0 && f->read_next != f->read_end)
            __stream_flush(f);
}

int fflush(FILE *f) {
    return f ? __stream_flush(f) : flush_all();
}

static size_t put_after_flush(FILE *f, const unsigned char *bytes, size_t length) {
    if (!(f->flags & STREAM_WRITABLE)) {
        f->flags |= STREAM_FAILED;
        errno = EBADF;
        return 0;
    }
    if (f->flags & STREAM_MAY_BE_TERMINAL && __tandem_isatty(f->fd) == 1)
        f->buffering = _IOLBF;
    f->flags = (f->flags & ~(STREAM_MAY_BE_TERMINAL | STREAM_WAS_READ)) | STREAM_WAS_WRITTEN;
    if (__stream_flush(f))
        return 0;
    f->read_next = f->read_end = f->buffer;
    if (length >= f->size)
        return write_through(f, bytes, length);
    __flush_at_exit = __finish_streams;
    f->flags |= STREAM_WRITING;
    f->write_next = (unsigned char *)COPY_AS_DATA(f->buffer, bytes, length) + length;
    f->write_room = f->size - length;
    return length;
}

size_t __stream_put(FILE *f, const void *bytes, size_t length) {
    if (length > f->write_room)
        return put_after_flush(f, bytes, length);
    COPY_AS_DATA(f->write_next, bytes, length);
    f->write_next += length;
    f->write_room -= length;
    return length;
}

int __stream_settle(FILE *f) {
    if (f->buffering == _IOFBF || (f->buffering == _IOLBF && !memchr(f->buffer, '\n', f->write_next - f->buffer)))
        return 0;
    return __stream_flush(f);
}

static int put_byte_slowly(unsigned char byte, FILE *f) {
    if (!__stream_put(f, &byte, 1))
        return EOF;
    return (f->buffering == _IOLBF && byte != '\n') || !__stream_settle(f) ? byte : EOF;
}

static inline int put_byte(int c, FILE *f) {
    if (!f->write_room || f->buffering != _IOFBF)
        return put_byte_slowly(c, f);
    f->write_room--;
    return *f->write_next++ = c;
}

int fputc(int c, FILE *f) { return put_byte(c, f); }
int putc(int c, FILE *f) { return put_byte(c, f); }
int putchar(int c) { return put_byte(c, stdout); }

size_t fwrite(const void *items, size_t size, size_t count, FILE *f) {
    size_t length = size == 1 ? count : size * count;
    if (!length)
        return 0;
    size_t done = __stream_put(f, items, length);
    if (__stream_settle(f))
        return 0;
    return done == length ? count : done / size;
}

int fputs(const char *s, FILE *f) {
    size_t length = strlen(s);
    return __stream_put(f, s, length) == length && !__stream_settle(f) ? 1 : EOF;
}

int puts(const char *s) {
    size_t length = strlen(s);
    return __stream_put(stdout, s, length) == length && put_byte('\n', stdout) != EOF ? (int)length + 1 : EOF;
}
