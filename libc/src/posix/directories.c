/* Reading directories. */
#define _GNU_SOURCE
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "../files.h"

/* Where the parts of an entry lie in the runtime's reply. */
enum { INODE = 0, TYPE = 8, NAME = 9 };

struct __directory {
    int fd, next, end;
    /* The number of entries that have been given. */
    long position;
    struct dirent entry;
    unsigned char entries[4096];
};

static DIR *new_directory(int fd) {
    DIR *directory = malloc(sizeof *directory);
    if (directory) {
        directory->fd = fd;
        directory->next = directory->end = directory->position = 0;
    }
    return directory;
}

DIR *fdopendir(int fd) {
    struct stat status;
    if (fstat(fd, &status) < 0 || __checked(S_ISDIR(status.st_mode) ? 0 : -ENOTDIR) < 0)
        return NULL;
    __tandem_close_on_exec(fd, 1);
    return new_directory(fd);
}

DIR *opendir(const char *path) {
    int fd = __checked(__tandem_open(path, O_RDONLY | O_DIRECTORY, 0));
    if (fd < 0)
        return NULL;
    __tandem_close_on_exec(fd, 1);
    DIR *directory = new_directory(fd);
    if (!directory)
        __tandem_close(fd);
    return directory;
}

struct dirent *readdir(DIR *directory) {
    if (directory->next >= directory->end) {
        directory->next = 0;
        directory->end = __checked(__tandem_readdir(directory->fd, directory->entries, sizeof directory->entries));
        if (directory->end <= 0)
            return NULL;
    }
    const unsigned char *record = directory->entries + directory->next;
    const char *name = (const char *)record + NAME;
    struct dirent *entry = &directory->entry;
    directory->next += NAME + strlen(name) + 1;
    entry->d_ino = record_number(record + INODE);
    entry->d_type = record[TYPE];
    entry->d_reclen = sizeof *entry;
    entry->d_off = ++directory->position;
    entry->d_name[0] = 0;
    strncat(entry->d_name, name, sizeof entry->d_name - 1);
    return entry;
}

void rewinddir(DIR *directory) {
    __tandem_seek(directory->fd, 0, SEEK_SET);
    directory->next = directory->end = directory->position = 0;
}

long telldir(DIR *directory) {
    return directory->position;
}

void seekdir(DIR *directory, long position) {
    if (position < directory->position)
        rewinddir(directory);
    while (directory->position < position && readdir(directory))
        continue;
}

/* The caller's entry need have room only up to the end of the name. */
int readdir_r(DIR *directory, struct dirent *entry, struct dirent **result) {
    struct dirent *found = readdir(directory);
    *result = found ? memcpy(entry, found, offsetof(struct dirent, d_name) + strlen(found->d_name) + 1) : NULL;
    return directory->end < 0 ? errno : 0;
}

int closedir(DIR *directory) {
    int fd = directory->fd;
    free(directory);
    return __checked(__tandem_close(fd));
}

int dirfd(DIR *directory) {
    return directory->fd;
}
