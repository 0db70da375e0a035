/* Between seconds since 1970 and the Gregorian calendar. */
#include <errno.h>
#include <limits.h>
#include <time.h>

enum { SECONDS_IN_DAY = 86400, DAYS_IN_400_YEARS = 146097, THURSDAY = 4 };

char *tzname[2] = {"UTC", "UTC"};
long timezone;
int daylight;

static long long floor_divide(long long a, int b) {
    return a / b - (a % b < 0);
}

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

static struct tm *break_down(time_t time, struct tm *result, const char *zone) {
    long long day = floor_divide(time, SECONDS_IN_DAY);
    long long year = 1970 + floor_divide(day * 400, DAYS_IN_400_YEARS) + 1;
    while (first_day_of(year) > day)
        year--;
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
        .tm_wday = (day % 7 + 7 + THURSDAY) % 7,
        .tm_yday = day_of_year,
        .tm_zone = zone,
    };
    return result;
}

time_t mktime(struct tm *tm) {
    long long year = 1900 + floor_divide(tm->tm_mon, 12) + tm->tm_year;
    long long day = first_day_of(year) + days_before_month(year, (tm->tm_mon % 12 + 12) % 12) + tm->tm_mday - 1;
    time_t time = day * SECONDS_IN_DAY + tm->tm_hour * 3600LL + tm->tm_min * 60LL + tm->tm_sec;
    return break_down(time, tm, "UTC") ? time : -1;
}

static struct tm shared;

time_t timegm(struct tm *tm) { return mktime(tm); }
struct tm *gmtime(const time_t *time) { return break_down(*time, &shared, "GMT"); }
struct tm *localtime(const time_t *time) { return break_down(*time, &shared, "UTC"); }
struct tm *gmtime_r(const time_t *time, struct tm *result) { return break_down(*time, result, "GMT"); }
struct tm *localtime_r(const time_t *time, struct tm *result) { return break_down(*time, result, "UTC"); }

/* The time zone is always UTC. */
void tzset(void) {}
