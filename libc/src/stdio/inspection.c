/* The functions of <stdio_ext.h>, which show and change a stream's inner state. */
#include <stdio_ext.h>

#include "stream.h"

size_t __fbufsize(FILE *f) { return f->buffering == _IONBF ? 1 : f->size; }
size_t __fpending(FILE *f) { return f->write_next - f->buffer; }
int __flbf(FILE *f) { return f->buffering == _IOLBF; }
int __freadable(FILE *f) { return (f->flags & STREAM_READABLE) != 0; }
int __fwritable(FILE *f) { return (f->flags & STREAM_WRITABLE) != 0; }
int __freading(FILE *f) { return !(f->flags & STREAM_WRITABLE) || f->flags & STREAM_WAS_READ; }
int __fwriting(FILE *f) { return !(f->flags & STREAM_READABLE) || f->flags & STREAM_WAS_WRITTEN; }
void __freadptrinc(FILE *f, size_t count) { f->read_next += count; }
void __fseterr(FILE *f) { f->flags |= STREAM_FAILED; }

size_t __freadahead(FILE *f) {
    __stream_claim(f);
    return f->read_end - f->read_next;
}

const char *__freadptr(FILE *f, size_t *count) {
    *count = __freadahead(f);
    return *count ? (const char *)f->read_next : NULL;
}

void __fpurge(FILE *f) {
    __stream_claim(f);
    f->read_next = f->read_end = f->write_next = f->buffer;
    f->write_room = 0;
    f->flags &= ~STREAM_WRITING;
}

/* Locking costs nothing here, so the choice is only kept. */
int __fsetlocking(FILE *f, int choice) {
    int earlier = f->flags & STREAM_LOCKED_BY_CALLER ? FSETLOCKING_BYCALLER : FSETLOCKING_INTERNAL;
    if (choice == FSETLOCKING_BYCALLER)
        f->flags |= STREAM_LOCKED_BY_CALLER;
    else if (choice != FSETLOCKING_QUERY)
        f->flags &= ~STREAM_LOCKED_BY_CALLER;
    return earlier;
}

void _flushlbf(void) {
    for (FILE *f = __open_streams; f; f = f->next)
        if (f->buffering == _IOLBF && f->flags & STREAM_WRITING)
            __stream_flush(f);
}
