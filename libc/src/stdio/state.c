/* A stream's position, indicators and buffering. */
#include <errno.h>
#include <limits.h>

#include "../tandem.h"
#include "stream.h"

static int seek(FILE *f, long long offset, int whence) {
    __stream_claim(f);
    if (f->flags & STREAM_WRITING && __stream_flush(f))
        return -1;
    if (whence == SEEK_CUR)
        offset -= f->read_end - f->read_next;
    if (f->device->seek(f, offset, whence) < 0)
        return -1;
    f->read_next = f->read_end = f->buffer;
    f->flags &= ~STREAM_AT_END;
    return 0;
}

static long long tell(FILE *f) {
    __stream_claim(f);
    int appending = f->flags & STREAM_WRITING && f->flags & STREAM_APPENDS;
    long long position = f->device->seek(f, 0, appending ? SEEK_END : SEEK_CUR);
    return position < 0 ? -1 : position + (f->write_next - f->buffer) - (f->read_end - f->read_next);
}

int fseek(FILE *f, long offset, int whence) { return seek(f, offset, whence); }
int fseeko(FILE *f, off_t offset, int whence) { return seek(f, offset, whence); }
int fsetpos(FILE *f, const fpos_t *position) { return seek(f, position->__offset, SEEK_SET); }
off_t ftello(FILE *f) { return tell(f); }
int fgetpos(FILE *f, fpos_t *position) { return (position->__offset = tell(f)) < 0 ? -1 : 0; }

long ftell(FILE *f) {
    long long position = tell(f);
    return position > LONG_MAX ? __checked(-EOVERFLOW) : (long)position;
}

void rewind(FILE *f) {
    seek(f, 0, SEEK_SET);
    clearerr(f);
}

void clearerr(FILE *f) { f->flags &= ~(STREAM_AT_END | STREAM_FAILED); }
int feof(FILE *f) { return (f->flags & STREAM_AT_END) != 0; }
int ferror(FILE *f) { return (f->flags & STREAM_FAILED) != 0; }
int fileno(FILE *f) { return f->fd >= 0 ? f->fd : __checked(-EBADF); }

/* A stream keeps its own buffer, as the standard allows. */
int setvbuf(FILE *f, char *buffer, int buffering, size_t size) {
    (void)buffer, (void)size;
    if (buffering != _IOFBF && buffering != _IOLBF && buffering != _IONBF)
        return __checked(-EINVAL);
    f->buffering = buffering;
    f->flags &= ~STREAM_MAY_BE_TERMINAL;
    return f->flags & STREAM_WRITING ? __stream_flush(f) : 0;
}

void setbuf(FILE *f, char *buffer) { setvbuf(f, buffer, buffer ? _IOFBF : _IONBF, BUFSIZ); }
void setlinebuf(FILE *f) { setvbuf(f, NULL, _IOLBF, 0); }
void setbuffer(FILE *f, char *buffer, size_t size) { setvbuf(f, buffer, buffer ? _IOFBF : _IONBF, size); }
