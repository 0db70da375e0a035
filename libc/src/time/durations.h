/* Spans of time, which events count in nanoseconds. */
#ifndef _TANDEM_DURATIONS_H
#define _TANDEM_DURATIONS_H

#include <bits/timespec.h>

/* In nanoseconds. */
enum { MICROSECOND = 1000, MILLISECOND = 1000 * MICROSECOND, SECOND = 1000 * MILLISECOND };

/* With any fraction of a second, so many still fit in a count of nanoseconds. */
#define MOST_SECONDS (__LONG_LONG_MAX__ / SECOND - 1)

static inline int is_fraction(long nanoseconds) {
    return nanoseconds >= 0 && nanoseconds < SECOND;
}

static inline int is_duration(const struct timespec *time) {
    return time->tv_sec >= 0 && is_fraction(time->tv_nsec);
}

/* The seconds are kept between 0 and MOST_SECONDS. */
static inline long long to_nanoseconds(time_t seconds, long fraction) {
    return (seconds < 0 ? 0 : seconds < MOST_SECONDS ? seconds : MOST_SECONDS) * SECOND + fraction;
}

#endif
