/* Functions on streams from older systems, and the names from when offsets had 32 bits. */
#define _GNU_SOURCE
#include "stream.h"

FILE *fopen64(const char *path, const char *mode) { return fopen(path, mode); }
FILE *freopen64(const char *path, const char *mode, FILE *f) { return freopen(path, mode, f); }
FILE *tmpfile64(void) { return tmpfile(); }
int fseeko64(FILE *f, off64_t offset, int whence) { return fseeko(f, offset, whence); }
off64_t ftello64(FILE *f) { return ftello(f); }
int fgetpos64(FILE *f, fpos64_t *position) { return fgetpos(f, position); }
int fsetpos64(FILE *f, const fpos64_t *position) { return fsetpos(f, position); }

int putw(int word, FILE *f) { return fwrite(&word, sizeof word, 1, f) ? 0 : EOF; }

int getw(FILE *f) {
    int word;
    return fread(&word, sizeof word, 1, f) ? word : EOF;
}

/* As with glibc, the streams are only emptied, so that a later fclose is harmless. */
int fcloseall(void) {
    int result = fflush(NULL);
    __finish_streams();
    return result;
}
