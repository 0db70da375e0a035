/* Packs generated text with four workers of zstd, and unpacks it again. The argument is its size in KiB. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "zstd.h"

/* A job has the least size that zstd allows. */
enum { WORKERS = 4, JOB_SIZE = 512 << 10 };

static char *make_text(size_t size) {
    char *text = malloc(size + sizeof "line 4294967295\n");
    unsigned state = 1;
    for (size_t at = 0; at < size;) {
        state = state * 1664525u + 1013904223u;
        at += sprintf(text + at, "line %u\n", state >> 24);
        size_t repeated = at < 4096 || size < at + 500 ? 0 : 500;
        memmove(text + at, text + at - (repeated ? repeated + state % 3000 : 0), repeated);
        at += repeated;
    }
    return text;
}

int main(int argc, char **argv) {
    size_t size = (size_t)(argc > 1 ? atoi(argv[1]) : 4096) * 1024, room = ZSTD_compressBound(size);
    char *text = make_text(size), *packed = malloc(room), *unpacked = malloc(size);
    ZSTD_CCtx *context = ZSTD_createCCtx();
    ZSTD_CCtx_setParameter(context, ZSTD_c_compressionLevel, 3);
    ZSTD_CCtx_setParameter(context, ZSTD_c_jobSize, JOB_SIZE);
    if (ZSTD_isError(ZSTD_CCtx_setParameter(context, ZSTD_c_nbWorkers, WORKERS)))
        return 1;
    size_t length = ZSTD_compress2(context, packed, room, text, size);
    ZSTD_freeCCtx(context);
    if (ZSTD_isError(length) || ZSTD_decompress(unpacked, size, packed, length) != size || memcmp(text, unpacked, size))
        return 2;
    printf("%d workers: %u bytes become %u\n", WORKERS, (unsigned)size, (unsigned)length);
}
