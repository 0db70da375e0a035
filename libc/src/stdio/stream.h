/* The inside of a FILE. Its one buffer holds either input or output, never both.
 *
 * Threads are switched inside a function on streams only while it waits. A stream that another thread holds seems to
 * have no input and no room, so only the slow paths need call __stream_claim. */
#ifndef _TANDEM_STREAM_H
#define _TANDEM_STREAM_H

#include <stdio.h>

#include "../tandem.h"

/* So many bytes before the buffer are kept for ungetc. For more, it takes a larger buffer. */
#define PUSHBACK 8

enum {
    STREAM_READABLE = 1,
    STREAM_WRITABLE = 2,
    STREAM_APPENDS = 4,
    STREAM_AT_END = 8,
    STREAM_FAILED = 16,
    /* The buffer holds output. */
    STREAM_WRITING = 32,
    /* The first write decides on line buffering, by whether the descriptor is a terminal. */
    STREAM_MAY_BE_TERMINAL = 64,
    /* The stream came from malloc and is on the list of open streams. */
    STREAM_ALLOCATED = 128,
    /* The direction of the latest transfer, if there was one. */
    STREAM_WAS_READ = 256,
    STREAM_WAS_WRITTEN = 512,
    /* The buffer is a block of its own from malloc. */
    STREAM_OWNS_BUFFER = 1024,
    /* Wide characters are written as UTF-8 in any locale. */
    STREAM_IS_UTF8 = 2048,
    STREAM_LOCKED_BY_CALLER = 4096
};

/* What lies behind a stream. Each function sets errno and returns -1 when it fails. */
struct __device {
    int (*read)(FILE *, unsigned char *buffer, size_t capacity);
    int (*write)(FILE *, const unsigned char *bytes, size_t length);
    long long (*seek)(FILE *, long long offset, int whence);
    int (*close)(FILE *);
};

struct __stream {
    unsigned char *read_next, *read_end, *write_next;
    /* Zero unless the stream is writing. */
    size_t write_room;
    int buffering, flags;
    unsigned char *buffer;
    size_t size;
    const struct __device *device;
    int fd, orientation;
    /* The device's own state. */
    void *cookie;
    FILE *next;
};

/* An initialiser for a stream whose buffer, with room for pushback, is `storage`. */
#define STREAM_IN(storage, storage_size) \
    .read_next = (storage) + PUSHBACK, .read_end = (storage) + PUSHBACK, .write_next = (storage) + PUSHBACK, \
    .buffer = (storage) + PUSHBACK, .size = (storage_size) - PUSHBACK

extern const struct __device __descriptor_device;
extern FILE *__open_streams;

/* Adds bytes to the output, whatever the kind of buffering, and returns how many were taken. */
size_t __stream_put(FILE *, const void *bytes, size_t length);
/* Ends an operation that put bytes, by flushing as the kind of buffering demands. */
int __stream_settle(FILE *);
/* Empties the buffer: output is written, and the device goes back to the first unread byte. */
int __stream_flush(FILE *);
/* Empties the buffers of all open streams, as the program ends. */
void __finish_streams(void);
/* Makes at least one byte of input available, or returns EOF. */
int __stream_fill(FILE *);

/* The open flags for a mode string, or -1. */
int __open_flags(const char *mode);
/* A new stream on the list of open ones, with `cookie_size` bytes for its device. */
FILE *__stream_new(const struct __device *, int open_flags, size_t cookie_size);
FILE *__stream_of_descriptor(int fd, int open_flags);

/* vfprintf, except that widths, precisions and %n count characters and not bytes. */
int __print_counting_characters(FILE *, const char *format, __builtin_va_list);
/* The same for vfscanf and for vsscanf, whose sets then hold characters too. `is_space` is iswspace. */
int __scan_characters(FILE *, const char *format, __builtin_va_list, int (*is_space)(unsigned));
int __scan_string(const char *text, const char *format, __builtin_va_list, int (*is_space)(unsigned));

/* Adds a wide character to the output, or `?` if the encoding lacks it. Returns 0 or EOF. */
int __stream_put_wide(FILE *, unsigned character, int is_utf8);

#endif
