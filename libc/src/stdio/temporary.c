/* Files and folders with names that nothing else has. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "../files.h"
#include "stream.h"

enum { LETTERS = 6, ATTEMPTS = 100 };

/* Replaces the six X before a name's suffix with random letters, until `try` finds the name unused. */
static int with_unused_name(char *name, int suffix_length, int (*try)(const char *, int), int flags) {
    size_t length = strlen(name);
    if (suffix_length < 0 || length < (size_t)suffix_length + LETTERS)
        return __checked(-EINVAL);
    char *letters = name + length - suffix_length - LETTERS;
    if (strncmp(letters, "XXXXXX", LETTERS) != 0)
        return __checked(-EINVAL);
    int result = -EEXIST;
    for (int attempt = 0; attempt < ATTEMPTS && result == -EEXIST; attempt++) {
        __tandem_random(letters, LETTERS);
        for (int i = 0; i < LETTERS; i++)
            letters[i] = "abcdefghijklmnopqrstuvwxyz012345"[letters[i] & 31];
        result = try(name, flags);
    }
    return __checked(result);
}

static int try_file(const char *name, int flags) {
    return __tandem_open(name, (flags & ~O_ACCMODE) | O_RDWR | O_CREAT | O_EXCL, 0600);
}

static int try_directory(const char *name, int mode) {
    return __tandem_mkdir(name, mode);
}

static int try_name(const char *name, int mode) {
    return __tandem_access(name, mode) == 0 ? -EEXIST : 0;
}

int mkstemp(char *name) { return with_unused_name(name, 0, try_file, 0); }
int mkstemp64(char *name) { return with_unused_name(name, 0, try_file, 0); }
int mkostemp(char *name, int flags) { return with_unused_name(name, 0, try_file, flags); }
int mkstemps(char *name, int suffix_length) { return with_unused_name(name, suffix_length, try_file, 0); }

int mkostemps(char *name, int suffix_length, int flags) {
    return with_unused_name(name, suffix_length, try_file, flags);
}

char *mkdtemp(char *name) {
    return with_unused_name(name, 0, try_directory, 0700) < 0 ? NULL : name;
}

char *mktemp(char *name) {
    if (with_unused_name(name, 0, try_name, F_OK) < 0)
        name[0] = 0;
    return name;
}

char *tmpnam(char *name) {
    static char shared[L_tmpnam];
    name = strcpy(name ? name : shared, P_tmpdir "/fileXXXXXX");
    return with_unused_name(name, 0, try_name, F_OK) < 0 ? NULL : name;
}

char *tmpnam_r(char *name) { return name ? tmpnam(name) : NULL; }

static int is_folder(const char *path) {
    struct stat status;
    return path && __status_at(AT_FDCWD, path, &status, 0) == 0 && S_ISDIR(status.st_mode);
}

char *tempnam(const char *folder, const char *prefix) {
    enum { PREFIX_LENGTH = 5 };
    if (is_folder(__find_variable("TMPDIR")))
        folder = __find_variable("TMPDIR");
    else if (!is_folder(folder))
        folder = P_tmpdir;
    int length = strlen(folder);
    while (length && folder[length - 1] == '/')
        length--;
    char *name = malloc(length + PREFIX_LENGTH + sizeof "/XXXXXX");
    if (!name)
        return NULL;
    sprintf(name, "%.*s/%.*sXXXXXX", length, folder, PREFIX_LENGTH, prefix && *prefix ? prefix : "file");
    if (with_unused_name(name, 0, try_name, F_OK) == 0)
        return name;
    free(name);
    return NULL;
}

FILE *tmpfile(void) {
    char name[] = P_tmpdir "/fileXXXXXX";
    int fd = with_unused_name(name, 0, try_file, 0);
    if (fd < 0)
        return NULL;
    __tandem_unlink(name);
    FILE *f = __stream_of_descriptor(fd, O_RDWR);
    if (!f)
        __tandem_close(fd);
    return f;
}
