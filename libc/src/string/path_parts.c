/* The last part of a path, and what comes before it. */
#include <string.h>

/* The length of the first `length` characters without slashes at their end, but for a first one. */
static size_t without_slashes(const char *path, size_t length) {
    while (length > 1 && path[length - 1] == '/')
        length--;
    return length;
}

char *__xpg_basename(char *path) {
    if (!path || !*path)
        return ".";
    size_t length = without_slashes(path, strlen(path));
    if (path[length])
        path[length] = 0;
    char *slash = strrchr(path, '/');
    return slash && slash[1] ? slash + 1 : path;
}

char *basename(char *path) { return __xpg_basename(path); }

char *__gnu_basename(const char *path) {
    const char *slash = strrchr(path, '/');
    return (char *)(slash ? slash + 1 : path);
}

char *dirname(char *path) {
    size_t length = path ? without_slashes(path, strlen(path)) : 0;
    while (length && path[length - 1] != '/')
        length--;
    if (!length)
        return ".";
    length = without_slashes(path, length);
    if (path[length])
        path[length] = 0;
    return path;
}
