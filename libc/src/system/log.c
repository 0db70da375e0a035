/* The system's log, which a sandboxed program cannot reach. Only a message's copy on standard error is written. */
#define _GNU_SOURCE
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <syslog.h>
#include <unistd.h>

#include "../tandem.h"

static const char *identity;
static int options;
static int levels = LOG_UPTO(LOG_DEBUG);

void openlog(const char *name, int new_options, int facility) {
    (void)facility;
    if (name)
        identity = name;
    options = new_options;
}

void closelog(void) { identity = NULL; }

int setlogmask(int mask) {
    int earlier = levels;
    if (mask)
        levels = mask;
    return earlier;
}

static void record(int priority, const char *format, va_list list) {
    if (!(levels & LOG_MASK(LOG_PRI(priority))))
        return;
    if (!(options & LOG_PERROR)) {
        UNAVAILABLE("syslog", "a program cannot reach the system's log; with LOG_PERROR it writes to standard error");
        return;
    }
    int saved = errno;
    fputs(identity ? identity : program_invocation_short_name, stderr);
    if (options & LOG_PID)
        fprintf(stderr, "[%d]", getpid());
    fputs(": ", stderr);
    errno = saved;
    vfprintf(stderr, format, list);
    if (!*format || format[strlen(format) - 1] != '\n')
        fputc('\n', stderr);
}

void vsyslog(int priority, const char *format, va_list list) { record(priority, format, list); }

void syslog(int priority, const char *format, ...) {
    va_list list;
    va_start(list, format);
    record(priority, format, list);
    va_end(list);
}
