/* Times from text. */
#include <ctype.h>
#include <string.h>

#include "../tandem.h"
#include "names.h"

struct reading {
    const char *text;
    struct tm *tm;
    /* Each is -1 until it is read. */
    int century, short_year, short_hour, is_afternoon;
    int has_date, has_weekday;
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

static int name(struct reading *r, int *field, int count, const char *(*name_in)(const struct tm *)) {
    for (int i = 0; i < count; i++) {
        const char *full = name_in(&(struct tm){.tm_wday = i, .tm_mon = i});
        if (word(r, full, strlen(full)) || word(r, full, 3)) {
            *field = i;
            return 1;
        }
    }
    return 0;
}

static int zone(struct reading *r) {
    int hours = 0, minutes = 0;
    skip_space(r);
    int is_west = word(r, "-", 1);
    if (is_west || word(r, "+", 1)) {
        if (!number(r, &hours, 0, 99, 0))
            return 0;
        if ((word(r, ":", 1) || isdigit((unsigned char)*r->text)) && !number(r, &minutes, 0, 59, 0))
            return 0;
    } else if (!word(r, "Z", 1)) {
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
    return r->text != start && gmtime_r(&seconds, r->tm);
}

static int field(struct reading *r, char conversion) {
    struct tm *tm = r->tm;
    int unused;
    r->has_date |= strchr("bBhCdemyY", conversion) != NULL;
    r->has_weekday |= strchr("aAuw", conversion) != NULL;
    switch (conversion) {
    case 'a': case 'A': return name(r, &tm->tm_wday, 7, day_name);
    case 'b': case 'B': case 'h': return name(r, &tm->tm_mon, 12, month_name);
    case 'C': return number(r, &r->century, 0, 99, 0);
    case 'd': case 'e': return number(r, &tm->tm_mday, 1, 31, 0);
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
    case 'U': case 'V': case 'W': return number(r, &unused, 0, 53, 0);
    case 'w': return number(r, &tm->tm_wday, 0, 6, 0);
    case 'y': return number(r, &r->short_year, 0, 99, 0);
    case 'Y': return number(r, &tm->tm_year, 0, 9999, 1900);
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

char *strptime(const char *text, const char *format, struct tm *tm) {
    struct reading r = {text, tm, -1, -1, -1, -1, 0, 0};
    if (!read_all(&r, format))
        return NULL;
    if (r.short_hour >= 0)
        tm->tm_hour = r.short_hour % 12 + (r.is_afternoon > 0 ? 12 : 0);
    if (r.century >= 0)
        tm->tm_year = (r.century - 19) * 100 + (r.short_year < 0 ? 0 : r.short_year);
    else if (r.short_year >= 0)
        tm->tm_year = r.short_year + (r.short_year < 69 ? 100 : 0);
    if (r.has_date) {
        /* The text may give only a part of a date, and the caller need not have set the rest. */
        struct tm day;
        COPY_AS_DATA(&day, tm, sizeof day);
        day.tm_hour = day.tm_min = day.tm_sec = 0;
        timegm(&day);
        tm->tm_yday = day.tm_yday;
        if (!r.has_weekday)
            tm->tm_wday = day.tm_wday;
    }
    return (char *)r.text;
}
