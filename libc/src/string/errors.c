/* The descriptions and the names of errors. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "error_text.h"

enum { ERROR_COUNT = EHWPOISON + 1, NAME_SIZE = 16 };

/* Each error has room of its own, since programs keep these texts. */
static char *description(int number) {
    static char texts[ERROR_COUNT][ERROR_TEXT_SIZE];
    int exists = (unsigned)number < ERROR_COUNT && __tandem_error_text(number, 0, texts[number], ERROR_TEXT_SIZE - 1);
    return exists ? texts[number] : NULL;
}

const char *strerrorname_np(int number) {
    static char names[ERROR_COUNT][NAME_SIZE];
    int exists = (unsigned)number < ERROR_COUNT && __tandem_error_text(number, 1, names[number], NAME_SIZE - 1);
    return exists ? names[number] : NULL;
}

const char *strerrordesc_np(int number) { return description(number); }

/* This is `strerror_r` under _GNU_SOURCE. It uses the buffer only for an unknown error. */
char *__gnu_strerror_r(int number, char *buffer, size_t size) {
    char *known = description(number);
    if (known)
        return known;
    snprintf(buffer, size, "Unknown error %d", number);
    return buffer;
}

int __xpg_strerror_r(int number, char *buffer, size_t size) {
    const char *text = __gnu_strerror_r(number, buffer, size);
    if (text == buffer)
        return EINVAL;
    return (size_t)snprintf(buffer, size, "%s", text) < size ? 0 : ERANGE;
}

int strerror_r(int number, char *buffer, size_t size) { return __xpg_strerror_r(number, buffer, size); }

char *strerror(int number) {
    static char unknown[ERROR_TEXT_SIZE];
    return __gnu_strerror_r(number, unknown, sizeof unknown);
}
