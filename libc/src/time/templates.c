/* getdate, which reads a time by the first template that fits, from the file that DATEMSK names. */
#define _GNU_SOURCE
#include <ctype.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "names.h"

/* The numbers that POSIX gives the errors. */
enum { NO_VARIABLE = 1, NOT_OPENED, NO_STATUS, NOT_REGULAR, NOT_READ, NO_MEMORY, NO_TEMPLATE, INVALID_DATE };

#define UNSET INT_MIN

int getdate_err;

static int fits(const char *text, const char *template, struct tm *tm) {
    *tm = (struct tm){UNSET, UNSET, UNSET, UNSET, UNSET, UNSET, UNSET, .tm_isdst = -1};
    while (isspace((unsigned char)*text))
        text++;
    const char *rest = strptime(text, template, tm);
    return rest && !rest[strspn(rest, " \t\n")];
}

static int read_by_templates(const char *text, struct tm *tm) {
    const char *path = getenv("DATEMSK");
    struct stat status;
    if (!path || !*path)
        return NO_VARIABLE;
    if (stat(path, &status) != 0)
        return NO_STATUS;
    if (!S_ISREG(status.st_mode))
        return NOT_REGULAR;
    FILE *templates = fopen(path, "r");
    if (!templates)
        return NOT_OPENED;
    char *line = NULL;
    size_t capacity = 0;
    int is_read = 0;
    while (!is_read && getline(&line, &capacity, templates) >= 0)
        is_read = fits(text, line, tm);
    int error = is_read ? 0 : ferror(templates) ? NOT_READ : feof(templates) ? NO_TEMPLATE : NO_MEMORY;
    free(line);
    fclose(templates);
    return error;
}

static void or_else(int *member, int otherwise) {
    if (*member == UNSET)
        *member = otherwise;
}

static int days_until(int weekday, int from) { return (weekday - from + DAYS_IN_WEEK) % DAYS_IN_WEEK; }

static int first_weekday_of_month(const struct tm *tm) {
    struct tm first = {.tm_year = tm->tm_year, .tm_mon = tm->tm_mon, .tm_mday = 1, .tm_hour = 12};
    mktime(&first);
    return first.tm_wday;
}

/* What the text leaves out is that of the next time that fits, from now on. */
static void complete(struct tm *tm, const struct tm *now) {
    int has_time = tm->tm_hour != UNSET || tm->tm_min != UNSET || tm->tm_sec != UNSET;
    or_else(&tm->tm_hour, has_time ? 0 : now->tm_hour);
    or_else(&tm->tm_min, has_time ? 0 : now->tm_min);
    or_else(&tm->tm_sec, has_time ? 0 : now->tm_sec);
    if (tm->tm_mon != UNSET && tm->tm_mday == UNSET) {
        or_else(&tm->tm_year, now->tm_year + (tm->tm_mon < now->tm_mon));
        tm->tm_mday = 1 + (tm->tm_wday == UNSET ? 0 : days_until(tm->tm_wday, first_weekday_of_month(tm)));
    }
    int days_ahead = tm->tm_wday == UNSET ? tm->tm_hour < now->tm_hour : days_until(tm->tm_wday, now->tm_wday);
    or_else(&tm->tm_mday, now->tm_mday + days_ahead);
    or_else(&tm->tm_mon, now->tm_mon);
    or_else(&tm->tm_year, now->tm_year);
}

static int read_date(const char *text, struct tm *tm) {
    int error = read_by_templates(text, tm);
    if (error)
        return error;
    int given_day = tm->tm_mday;
    time_t seconds = time(NULL);
    struct tm now;
    complete(tm, localtime_r(&seconds, &now));
    return mktime(tm) == -1 || (given_day != UNSET && tm->tm_mday != given_day) ? INVALID_DATE : 0;
}

int getdate_r(const char *text, struct tm *tm) { return read_date(text, tm); }

struct tm *getdate(const char *text) {
    static struct tm shared;
    int error = read_date(text, &shared);
    if (error)
        getdate_err = error;
    return error ? NULL : &shared;
}
