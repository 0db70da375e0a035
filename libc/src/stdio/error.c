/* Error messages in the manner of GNU, and BSD's two that take a list of arguments and exit. */
#define _GNU_SOURCE
#include <err.h>
#include <errno.h>
#include <error.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

unsigned error_message_count;
int error_one_per_line;
void (*error_print_progname)(void);

static void begin(const char *separator) {
    fflush(stdout);
    if (error_print_progname)
        error_print_progname();
    else
        fprintf(stderr, "%s%s", program_invocation_name, separator);
}

static void finish(int status, int number, const char *format, va_list list) {
    vfprintf(stderr, format, list);
    fprintf(stderr, "%s%s\n", number ? ": " : "", number ? strerror(number) : "");
    fflush(stderr);
    error_message_count++;
    if (status)
        exit(status);
}

void error(int status, int number, const char *format, ...) {
    va_list list;
    va_start(list, format);
    begin(": ");
    finish(status, number, format, list);
    va_end(list);
}

static int repeats_place(const char *file, unsigned line) {
    static const char *last_file;
    static unsigned last_line;
    int is_same = line == last_line && (file == last_file || (file && last_file && strcmp(file, last_file) == 0));
    last_file = file;
    last_line = line;
    return is_same;
}

void error_at_line(int status, int number, const char *file, unsigned line, const char *format, ...) {
    if (error_one_per_line && repeats_place(file, line))
        return;
    va_list list;
    va_start(list, format);
    begin(":");
    if (file)
        fprintf(stderr, "%s:%u:", file, line);
    fputc(' ', stderr);
    finish(status, number, format, list);
    va_end(list);
}

void verr(int status, const char *format, va_list list) {
    vwarn(format, list);
    exit(status);
}

void verrx(int status, const char *format, va_list list) {
    vwarnx(format, list);
    exit(status);
}
