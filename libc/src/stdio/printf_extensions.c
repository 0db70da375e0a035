/* Formatted output to a descriptor or to a new string. */
#define _GNU_SOURCE
#include <stdarg.h>
#include <stdlib.h>

#include "stream.h"

static int print_to_descriptor(int fd, const char *format, va_list list) {
    unsigned char storage[PUSHBACK + 1024];
    FILE f = {STREAM_IN(storage, sizeof storage), .buffering = _IONBF, .flags = STREAM_WRITABLE,
              .device = &__descriptor_device, .fd = fd};
    return vfprintf(&f, format, list);
}

static int print_to_new_string(char **result, const char *format, va_list list) {
    va_list copy;
    va_copy(copy, list);
    int length = vsnprintf(NULL, 0, format, copy);
    va_end(copy);
    if (length < 0 || !(*result = malloc(length + 1U)))
        return -1;
    return vsnprintf(*result, length + 1U, format, list);
}

int vdprintf(int fd, const char *format, va_list list) {
    return print_to_descriptor(fd, format, list);
}

int vasprintf(char **result, const char *format, va_list list) {
    return print_to_new_string(result, format, list);
}

int dprintf(int fd, const char *format, ...) {
    va_list list;
    va_start(list, format);
    int count = print_to_descriptor(fd, format, list);
    va_end(list);
    return count;
}

int asprintf(char **result, const char *format, ...) {
    va_list list;
    va_start(list, format);
    int count = print_to_new_string(result, format, list);
    va_end(list);
    return count;
}
