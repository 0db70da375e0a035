/* Reading directories. */
#include <dirent.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

#include "../files.h"

/* Where the parts of an entry lie in the runtime's reply. */
enum { INODE = 0, TYPE = 8, NAME = 9 };

struct __directory {
    int fd, next, end;
    struct dirent entry;
    unsigned char entries[4096];
};

DIR *fdopendir(int fd) {
    DIR *directory = malloc(sizeof *directory);
    if (directory) {
        directory->fd = fd;
        directory->next = directory->end = 0;
    }
    return directory;
}

DIR *opendir(const char *path) {
    int fd = __checked(__tandem_open(path, O_RDONLY | O_DIRECTORY, 0));
    if (fd < 0)
        return NULL;
    DIR *directory = fdopendir(fd);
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
    entry->d_name[0] = 0;
    strncat(entry->d_name, name, sizeof entry->d_name - 1);
    return entry;
}

void rewinddir(DIR *directory) {
    __tandem_seek(directory->fd, 0, SEEK_SET);
    directory->next = directory->end = 0;
}

int closedir(DIR *directory) {
    int fd = directory->fd;
    free(directory);
    return __checked(__tandem_close(fd));
}

int dirfd(DIR *directory) {
    return directory->fd;
}

int alphasort(const struct dirent **a, const struct dirent **b) {
    return strcoll((*a)->d_name, (*b)->d_name);
}

int scandir(const char *path, struct dirent ***result, int (*keep)(const struct dirent *),
            int (*compare)(const struct dirent **, const struct dirent **)) {
    DIR *directory = opendir(path);
    if (!directory)
        return -1;
    struct dirent **list = NULL, *entry;
    int count = 0;
    while ((entry = readdir(directory))) {
        if (keep && !keep(entry))
            continue;
        struct dirent **grown = realloc(list, (count + 1) * sizeof *list);
        if (grown)
            list = grown;
        if (!grown || !(list[count] = malloc(sizeof *entry)))
            break;
        *list[count++] = *entry;
    }
    int failed = entry || directory->end < 0;
    closedir(directory);
    if (failed) {
        while (count)
            free(list[--count]);
        free(list);
        return -1;
    }
    if (compare)
        qsort(list, count, sizeof *list, (int (*)(const void *, const void *))compare);
    *result = list;
    return count;
}
