/* The names and the compound conversions that reading and writing a time share. */
#ifndef _TANDEM_TIME_NAMES_H
#define _TANDEM_TIME_NAMES_H

#include <time.h>

static const char *day_name(const struct tm *tm) {
    static const char *const names[] = {"Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"};
    return (unsigned)tm->tm_wday < 7 ? names[tm->tm_wday] : "?";
}

static const char *month_name(const struct tm *tm) {
    static const char *const names[] = {"January", "February", "March",     "April",   "May",      "June",
                                        "July",    "August",   "September", "October", "November", "December"};
    return (unsigned)tm->tm_mon < 12 ? names[tm->tm_mon] : "?";
}

static const char *expansion(char conversion) {
    switch (conversion) {
    case 'c': return "%a %b %e %H:%M:%S %Y";
    case 'D': case 'x': return "%m/%d/%y";
    case 'F': return "%Y-%m-%d";
    case 'r': return "%I:%M:%S %p";
    case 'R': return "%H:%M";
    case 'T': case 'X': return "%H:%M:%S";
    default: return NULL;
    }
}

#endif
