/* Times from text. */
#include <ctype.h>
#include <string.h>

#include "../tandem.h"
#include "calendar.h"
#include "names.h"

struct reading {
    const char *text;
    struct tm *tm;
    /* Each is -1 until it is read. */
    int century, short_year, short_hour, is_afternoon, week;
    /* The day that starts a week. */
    int first_weekday;
    int has_date, has_weekday, has_month, has_day_of_month, has_day_of_year;
};

static void skip_space(struct reading *r) {
    while (isspace((unsigned char)*r->text))
        r->text++;
}

/* Stores the number less `origin`. It takes no digit that would put it out of range. */
static int number(struct reading *r, int *field, int low, int high, int origin) {
    int value = 0, digits = 0;
    skip_space(r);
    for (int room = high; room && isdigit((unsigned char)*r->text) && value * 10 <= high; room /= 10, digits++)
        value = value * 10 + *r->text++ - '0';
    if (!digits || value < low || value > high)
        return 0;
    *field = value - origin;
    return 1;
}

static int word(struct reading *r, const char *name, size_t length) {
    if (strncasecmp(r->text, name, length) != 0)
        return 0;
    r->text += length;
    return 1;
}

static int name(struct reading *r, int *field, int count, nl_item first) {
    for (int i = 0; i < count; i++) {
        const char *full = __locale_text(first + i);
        if (word(r, full, strlen(full)) || word(r, full, 3)) {
            *field = i;
            return 1;
        }
    }
    return 0;
}

static int starts_with_two_digits(const char *text) {
    return isdigit((unsigned char)text[0]) && isdigit((unsigned char)text[1]);
}

/* zone: Z | (+ | -) hh [[:] mm] */
static int zone(struct reading *r) {
    int hours = 0, minutes = 0;
    skip_space(r);
    int is_west = word(r, "-", 1);
    if (is_west || word(r, "+", 1)) {
        if (!starts_with_two_digits(r->text) || !number(r, &hours, 0, 99, 0))
            return 0;
        r->text += *r->text == ':' && isdigit((unsigned char)r->text[1]);
        if (isdigit((unsigned char)*r->text) && !(starts_with_two_digits(r->text) && number(r, &minutes, 0, 59, 0)))
            return 0;
    } else if (*r->text++ != 'Z') {
        return 0;
    }
    r->tm->tm_gmtoff = (is_west ? -60 : 60) * (hours * 60 + minutes);
    return 1;
}

static int epoch_seconds(struct reading *r) {
    const char *start = r->text;
    time_t seconds = 0;
    while (isdigit((unsigned char)*r->text) && r->text - start < 18)
        seconds = seconds * 10 + *r->text++ - '0';
    return r->text != start && localtime_r(&seconds, r->tm);
}

static int field(struct reading *r, char conversion) {
    struct tm *tm = r->tm;
    int unused;
    r->has_date |= strchr("bBhCdemyY", conversion) != NULL;
    r->has_weekday |= strchr("aAuw", conversion) != NULL;
    r->has_month |= strchr("bBhm", conversion) != NULL;
    r->has_day_of_month |= strchr("de", conversion) != NULL;
    r->has_day_of_year |= conversion == 'j';
    if (conversion == 'H' || conversion == 'k')
        r->short_hour = -1;
    if (conversion == 'U' || conversion == 'W')
        r->first_weekday = conversion == 'W';
    if (conversion == 'Y')
        r->short_year = -1;
    switch (conversion) {
    case 'a': case 'A': return name(r, &tm->tm_wday, DAYS_IN_WEEK, DAY_1);
    case 'b': case 'B': case 'h': return name(r, &tm->tm_mon, MONTHS_IN_YEAR, MON_1);
    case 'C': return number(r, &r->century, 0, 99, 0);
    case 'd': case 'e': return number(r, &tm->tm_mday, 1, 31, 0);
    case 'g': return number(r, &unused, 0, 99, 0);
    case 'G': return number(r, &unused, 0, 9999, 0);
    case 'H': case 'k': return number(r, &tm->tm_hour, 0, 23, 0);
    case 'I': case 'l': return number(r, &r->short_hour, 1, 12, 0);
    case 'j': return number(r, &tm->tm_yday, 1, 366, 1);
    case 'm': return number(r, &tm->tm_mon, 1, 12, 1);
    case 'M': return number(r, &tm->tm_min, 0, 59, 0);
    case 'n': case 't': return skip_space(r), 1;
    case 'p': return (r->is_afternoon = word(r, "PM", 2)) || word(r, "AM", 2);
    case 's': return epoch_seconds(r);
    case 'S': return number(r, &tm->tm_sec, 0, 61, 0);
    case 'u': return number(r, &tm->tm_wday, 1, 7, 0) && (tm->tm_wday %= 7, 1);
    case 'U': case 'W': return number(r, &r->week, 0, 53, 0);
    case 'V': return number(r, &unused, 0, 53, 0);
    case 'w': return number(r, &tm->tm_wday, 0, 6, 0);
    case 'y': return number(r, &r->short_year, 0, 99, 0);
    case 'Y': return number(r, &tm->tm_year, 0, 9999, FIRST_YEAR);
    case 'z': return zone(r);
    case 'Z': return skip_space(r), r->text += strcspn(r->text, " \t\n"), 1;
    case '%': return word(r, "%", 1);
    default: return 0;
    }
}

static int read_all(struct reading *r, const char *format) {
    for (; *format; format++) {
        if (isspace((unsigned char)*format)) {
            skip_space(r);
        } else if (*format != '%') {
            if (*r->text++ != *format)
                return 0;
        } else {
            format += 1 + strspn(format + 1, "_-^#0123456789EO");
            if (expansion(*format) ? !read_all(r, expansion(*format)) : !field(r, *format))
                return 0;
        }
    }
    return 1;
}

static int days_before_month(long long year, int month) {
    return __first_day_of_month(year, month) - __first_day_of_month(year, 0);
}

static int weekday_of(long long year, long long day_of_year) {
    return __weekday(__first_day_of_month(year, 0) + day_of_year);
}

static void place_in_month(const struct reading *r, long long year) {
    int month = MONTHS_IN_YEAR - 1;
    while (month && days_before_month(year, month) > r->tm->tm_yday)
        month--;
    if (!r->has_month)
        r->tm->tm_mon = month;
    if (!r->has_day_of_month)
        r->tm->tm_mday = r->tm->tm_yday - days_before_month(year, month) + 1;
}

/* The text may give only a part of a date, and the caller need not have set the rest. */
static int member(const int *field) {
    int value;
    COPY_AS_DATA(&value, field, sizeof value);
    return value;
}

/* Works out the members that follow from those that were read. */
static void complete_date(const struct reading *r) {
    struct tm *tm = r->tm;
    long long year = member(&tm->tm_year) + (long long)FIRST_YEAR;
    if (r->week >= 0 && r->has_weekday) {
        int first_week = (DAYS_IN_WEEK + r->first_weekday - weekday_of(year, 0)) % DAYS_IN_WEEK;
        int day_in_week = (DAYS_IN_WEEK + tm->tm_wday - r->first_weekday) % DAYS_IN_WEEK;
        if (!r->has_day_of_year)
            tm->tm_yday = first_week + (r->week - 1) * DAYS_IN_WEEK + day_in_week;
        place_in_month(r, year);
        return;
    }
    if (!r->has_date)
        return;
    if (r->has_day_of_year && !r->has_weekday)
        place_in_month(r, year);
    int month = member(&tm->tm_mon);
    int day_of_month = member(&tm->tm_mday);
    if (month < 0 || month >= MONTHS_IN_YEAR || day_of_month < 0)
        return;
    long long day = days_before_month(year, month) - 1LL + day_of_month;
    if (!r->has_day_of_year)
        tm->tm_yday = day;
    if (!r->has_weekday)
        tm->tm_wday = weekday_of(year, day);
}

char *strptime(const char *text, const char *format, struct tm *tm) {
    struct reading r = {text, tm, .century = -1, .short_year = -1, .short_hour = -1, .is_afternoon = -1, .week = -1};
    if (!read_all(&r, format))
        return NULL;
    if (r.short_hour >= 0)
        tm->tm_hour = r.short_hour % 12 + (r.is_afternoon > 0 ? 12 : 0);
    if (r.century >= 0)
        tm->tm_year = (r.century - 19) * 100 + (r.short_year < 0 ? 0 : r.short_year);
    else if (r.short_year >= 0)
        tm->tm_year = r.short_year + (r.short_year < 69 ? 100 : 0);
    complete_date(&r);
    return (char *)r.text;
}
