/* Opening files. */
#include <fcntl.h>
#include <stdarg.h>

#include "../files.h"

int __open_at(int base, const char *path, int flags, int mode) {
    int result;
    do
        result = base == AT_FDCWD ? __tandem_open(path, flags, mode) : __tandem_openat(base, path, flags, mode);
    while (tries_again(&result));
    return result;
}

/* Takes the mode from the list if there is one. */
int __open_with_list(int base, const char *path, int flags, va_list list) {
    return __checked(__open_at(base, path, flags, flags & O_CREAT ? va_arg(list, mode_t) : 0));
}

int open(const char *path, int flags, ...) {
    va_list list;
    va_start(list, flags);
    int fd = __open_with_list(AT_FDCWD, path, flags, list);
    va_end(list);
    return fd;
}

int openat(int base, const char *path, int flags, ...) {
    va_list list;
    va_start(list, flags);
    int fd = __open_with_list(base, path, flags, list);
    va_end(list);
    return fd;
}

int creat(const char *path, mode_t mode) {
    return __checked(__open_at(AT_FDCWD, path, O_WRONLY | O_CREAT | O_TRUNC, mode));
}
