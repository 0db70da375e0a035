/* Between seconds since 1970 and the Gregorian calendar. */
#include "calendar.h"

#include <errno.h>
#include <limits.h>

enum { DAYS_IN_400_YEARS = 146097, THURSDAY = 4 };

struct tm __shared_tm;

static long long leap_days_before(long long year) {
    return floor_divide(year - 1, 4) - floor_divide(year - 1, 100) + floor_divide(year - 1, 400);
}

static long long first_day_of(long long year) {
    return (year - 1970) * 365 + leap_days_before(year) - leap_days_before(1970);
}

static int days_before_month(long long year, int month) {
    static const short days[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334};
    return days[month] + (month > 1 && year % 4 == 0 && (year % 100 != 0 || year % 400 == 0));
}

long long __first_day_of_month(long long year, int month) {
    year += floor_divide(month, 12);
    return first_day_of(year) + days_before_month(year, (month % 12 + 12) % 12);
}

long long __year_of_day(long long day) {
    long long year = 1970 + floor_divide(day * 400, DAYS_IN_400_YEARS) + 1;
    while (first_day_of(year) > day)
        year--;
    return year;
}

int __weekday(long long day) {
    return (day % 7 + 7 + THURSDAY) % 7;
}

struct tm *__break_down(time_t time, struct tm *result, const char *zone) {
    long long day = floor_divide(time, SECONDS_IN_DAY), year = __year_of_day(day);
    if (year - 1900 < INT_MIN || year - 1900 > INT_MAX) {
        errno = EOVERFLOW;
        return NULL;
    }
    int second = time - day * SECONDS_IN_DAY, day_of_year = day - first_day_of(year), month = 11;
    while (days_before_month(year, month) > day_of_year)
        month--;
    *result = (struct tm){
        .tm_sec = second % 60,
        .tm_min = second / 60 % 60,
        .tm_hour = second / 3600,
        .tm_mday = day_of_year - days_before_month(year, month) + 1,
        .tm_mon = month,
        .tm_year = year - 1900,
        .tm_wday = __weekday(day),
        .tm_yday = day_of_year,
        .tm_zone = zone,
    };
    return result;
}

time_t __seconds_of(const struct tm *tm) {
    long long day = __first_day_of_month(1900LL + tm->tm_year, tm->tm_mon) + tm->tm_mday - 1;
    return day * SECONDS_IN_DAY + (long long)tm->tm_hour * SECONDS_IN_HOUR + tm->tm_min * 60LL + tm->tm_sec;
}

time_t timegm(struct tm *tm) {
    time_t time = __seconds_of(tm);
    return __break_down(time, tm, "GMT") ? time : -1;
}

struct tm *gmtime(const time_t *time) { return __break_down(*time, &__shared_tm, "GMT"); }
struct tm *gmtime_r(const time_t *time, struct tm *result) { return __break_down(*time, result, "GMT"); }
