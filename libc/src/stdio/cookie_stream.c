/* Streams on the program's own functions. */
#define _GNU_SOURCE
#include <errno.h>

#include "stream.h"

struct client {
    void *cookie;
    cookie_io_functions_t functions;
};

static int read_client(FILE *f, unsigned char *buffer, size_t capacity) {
    struct client *c = f->cookie;
    return c->functions.read ? c->functions.read(c->cookie, (char *)buffer, clamped(capacity)) : -1;
}

static int write_client(FILE *f, const unsigned char *bytes, size_t length) {
    struct client *c = f->cookie;
    return c->functions.write ? c->functions.write(c->cookie, (const char *)bytes, clamped(length)) : 0;
}

static long long seek_client(FILE *f, long long offset, int whence) {
    struct client *c = f->cookie;
    off64_t position = offset;
    if (!c->functions.seek)
        return __checked(-ESPIPE);
    return c->functions.seek(c->cookie, &position, whence) == -1 ? -1 : position;
}

static int close_client(FILE *f) {
    struct client *c = f->cookie;
    return c->functions.close ? c->functions.close(c->cookie) : 0;
}

FILE *fopencookie(void *cookie, const char *mode, cookie_io_functions_t functions) {
    static const struct __device client_device = {read_client, write_client, seek_client, close_client};
    int flags = __open_flags(mode);
    FILE *f = flags < 0 ? NULL : __stream_new(&client_device, flags, sizeof(struct client));
    if (f)
        *(struct client *)f->cookie = (struct client){cookie, functions};
    return f;
}
