/* Error messages on standard error. */
#include <err.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../tandem.h"

static void report(const char *format, va_list list, const char *cause) {
    const char *slash = strrchr(__program_name, '/');
    fprintf(stderr, "%s: ", slash ? slash + 1 : __program_name);
    if (format)
        vfprintf(stderr, format, list);
    fprintf(stderr, "%s%s\n", format && *cause ? ": " : "", cause);
}

void perror(const char *prefix) {
    fprintf(stderr, "%s%s%s\n", prefix ? prefix : "", prefix && *prefix ? ": " : "", strerror(errno));
}

void vwarn(const char *format, va_list list) {
    report(format, list, strerror(errno));
}

void vwarnx(const char *format, va_list list) {
    report(format, list, "");
}

void warn(const char *format, ...) {
    va_list list;
    va_start(list, format);
    report(format, list, strerror(errno));
    va_end(list);
}

void warnx(const char *format, ...) {
    va_list list;
    va_start(list, format);
    report(format, list, "");
    va_end(list);
}

void err(int status, const char *format, ...) {
    va_list list;
    va_start(list, format);
    report(format, list, strerror(errno));
    va_end(list);
    exit(status);
}

void errx(int status, const char *format, ...) {
    va_list list;
    va_start(list, format);
    report(format, list, "");
    va_end(list);
    exit(status);
}
