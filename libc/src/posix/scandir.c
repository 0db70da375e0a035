/* Reading a whole directory, in order. */
#define _GNU_SOURCE
#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

int alphasort(const struct dirent **a, const struct dirent **b) {
    return strcoll((*a)->d_name, (*b)->d_name);
}

int versionsort(const struct dirent **a, const struct dirent **b) {
    return strverscmp((*a)->d_name, (*b)->d_name);
}

int scandir(const char *path, struct dirent ***result, int (*keep)(const struct dirent *),
            int (*compare)(const struct dirent **, const struct dirent **)) {
    DIR *directory = opendir(path);
    if (!directory)
        return -1;
    struct dirent **list = NULL, *entry;
    int count = 0, capacity = 0, caller_error = errno;
    while ((errno = 0, entry = readdir(directory))) {
        if (keep && !keep(entry))
            continue;
        if (count == capacity) {
            capacity = 2 * capacity + 1;
            struct dirent **grown = realloc(list, capacity * sizeof *list);
            if (!grown)
                break;
            list = grown;
        }
        if (!(list[count] = malloc(sizeof *entry)))
            break;
        *list[count++] = *entry;
    }
    int failed = entry || errno;
    closedir(directory);
    if (failed) {
        while (count)
            free(list[--count]);
        free(list);
        return -1;
    }
    if (compare)
        qsort(list, count, sizeof *list, (int (*)(const void *, const void *))compare);
    errno = caller_error;
    *result = list;
    return count;
}
