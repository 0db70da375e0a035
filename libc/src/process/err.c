/* Error messages on standard error. */
#include <err.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../tandem.h"

/* `%m` leaves alone the text that strerror has given the program. */
static void report(const char *format, va_list list, int has_cause) {
    const char *slash = strrchr(__program_name, '/');
    int error = errno;
    fprintf(stderr, "%s: ", slash ? slash + 1 : __program_name);
    if (format)
        vfprintf(stderr, format, list);
    errno = error;
    fprintf(stderr, has_cause ? "%s%m\n" : "%s\n", format && has_cause ? ": " : "");
}

void perror(const char *prefix) {
    fprintf(stderr, "%s%s%m\n", prefix ? prefix : "", prefix && *prefix ? ": " : "");
}

void vwarn(const char *format, va_list list) {
    report(format, list, 1);
}

void vwarnx(const char *format, va_list list) {
    report(format, list, 0);
}

void warn(const char *format, ...) {
    va_list list;
    va_start(list, format);
    report(format, list, 1);
    va_end(list);
}

void warnx(const char *format, ...) {
    va_list list;
    va_start(list, format);
    report(format, list, 0);
    va_end(list);
}

void err(int status, const char *format, ...) {
    va_list list;
    va_start(list, format);
    report(format, list, 1);
    va_end(list);
    exit(status);
}

void errx(int status, const char *format, ...) {
    va_list list;
    va_start(list, format);
    report(format, list, 0);
    va_end(list);
    exit(status);
}
