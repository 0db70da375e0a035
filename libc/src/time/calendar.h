/* The Gregorian calendar, within the library. */
#ifndef _TANDEM_CALENDAR_H
#define _TANDEM_CALENDAR_H

#include <time.h>

enum { SECONDS_IN_HOUR = 3600, SECONDS_IN_DAY = 86400 };

/* Days count from the first of 1970, and months from 0. A month may lie outside the year. */
long long __first_day_of_month(long long year, int month);
long long __year_of_day(long long day);
int __weekday(long long day);
/* The seconds since 1970 at which a clock in Greenwich shows this. */
time_t __seconds_of(const struct tm *);
/* Its inverse. Sets errno and gives null if the year does not fit. */
struct tm *__break_down(time_t, struct tm *, const char *zone);

/* The result of gmtime and localtime. */
extern struct tm __shared_tm;

static inline long long floor_divide(long long a, int b) {
    return a / b - (a % b < 0);
}

#endif
