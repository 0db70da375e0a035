/* What reading and writing a time share: the names, the compound conversions and the lengths of years. */
#ifndef _TANDEM_TIME_NAMES_H
#define _TANDEM_TIME_NAMES_H

#include <langinfo.h>
#include <time.h>

enum { DAYS_IN_WEEK = 7, MONTHS_IN_YEAR = 12, FIRST_YEAR = 1900 };

char *__locale_text(nl_item);

static inline int days_in(long long year) {
    return 365 + (year % 4 == 0 && (year % 100 != 0 || year % 400 == 0));
}

static inline const char *expansion(char conversion) {
    switch (conversion) {
    case 'c': return __locale_text(D_T_FMT);
    case 'D': case 'x': return __locale_text(D_FMT);
    case 'F': return "%Y-%m-%d";
    case 'r': return __locale_text(T_FMT_AMPM);
    case 'R': return "%H:%M";
    case 'T': case 'X': return __locale_text(T_FMT);
    default: return NULL;
    }
}

#endif
