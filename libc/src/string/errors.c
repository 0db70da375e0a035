/* The descriptions and the names of errors. */
#include <errno.h>
#include <string.h>

#include "error_text.h"

enum { ERROR_COUNT = EHWPOISON + 1, NAME_SIZE = 16 };

/* Each error has room of its own, since programs keep these texts. Null if there is no such error. */
static char *description(int number) {
    static char texts[ERROR_COUNT][ERROR_TEXT_SIZE];
    if ((unsigned)number >= ERROR_COUNT)
        return NULL;
    return __tandem_error_text(number, 0, texts[number], ERROR_TEXT_SIZE - 1) > 0 ? texts[number] : NULL;
}

const char *strerrorname_np(int number) {
    static char names[ERROR_COUNT][NAME_SIZE];
    if ((unsigned)number >= ERROR_COUNT)
        return NULL;
    return __tandem_error_text(number, 1, names[number], NAME_SIZE - 1) > 0 ? names[number] : NULL;
}

const char *strerrordesc_np(int number) { return description(number); }

int __xpg_strerror_r(int number, char *buffer, size_t size) {
    char text[ERROR_TEXT_SIZE];
    int result = __tandem_error_text(number, 0, text, sizeof text);
    size_t length = result < 0 ? -result : result;
    if (size) {
        size_t kept = length < size ? length : size - 1;
        memcpy(buffer, text, kept);
        buffer[kept] = 0;
    }
    return result < 0 ? EINVAL : length < size ? 0 : ERANGE;
}

/* This is `strerror_r` under _GNU_SOURCE. It uses the buffer only for an unknown error. */
char *__gnu_strerror_r(int number, char *buffer, size_t size) {
    char *known = description(number);
    if (known)
        return known;
    __xpg_strerror_r(number, buffer, size);
    return buffer;
}

int strerror_r(int number, char *buffer, size_t size) { return __xpg_strerror_r(number, buffer, size); }

char *strerror(int number) {
    static char unknown[ERROR_TEXT_SIZE];
    return __gnu_strerror_r(number, unknown, sizeof unknown);
}
