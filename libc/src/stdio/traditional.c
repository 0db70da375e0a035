/* Functions on streams from older systems, and the names from when offsets had 32 bits. */
#define _GNU_SOURCE
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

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

char *tmpnam_r(char *name) { return name ? tmpnam(name) : NULL; }

static int is_folder(const char *path) {
    struct stat status;
    return path && stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

char *tempnam(const char *folder, const char *prefix) {
    enum { PREFIX_LENGTH = 5, RANDOM_LETTERS = 6 };
    if (is_folder(getenv("TMPDIR")))
        folder = getenv("TMPDIR");
    else if (!is_folder(folder))
        folder = P_tmpdir;
    int length = strlen(folder);
    while (length && folder[length - 1] == '/')
        length--;
    size_t size = length + sizeof "/" + PREFIX_LENGTH + RANDOM_LETTERS;
    const char *start = prefix && *prefix ? prefix : "file";
    char *path = malloc(size), model[L_tmpnam];
    while (path && tmpnam(model)) {
        const char *letters = model + strlen(model) - RANDOM_LETTERS;
        snprintf(path, size, "%.*s/%.*s%s", length, folder, PREFIX_LENGTH, start, letters);
        if (lstat(path, &(struct stat){0}) != 0)
            return path;
    }
    free(path);
    return NULL;
}
