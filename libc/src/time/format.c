/* Times as text. */
#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "names.h"

enum { ASCTIME_SIZE = 26, FIELD_SIZE = 128 };

/* An ISO 8601 week belongs to the year of its Thursday. */
static int iso_week(const struct tm *tm, long long *year) {
    int thursday = tm->tm_yday - (tm->tm_wday + 6) % 7 + 3;
    *year = tm->tm_year + (long long)FIRST_YEAR;
    if (thursday < 0)
        thursday += days_in(--*year);
    else if (thursday >= days_in(*year))
        thursday -= days_in((*year)++);
    return thursday / 7 + 1;
}

/* A number with its usual width, which is negative if it is padded with spaces and 0 if there is no such number. */
struct number {
    long long value;
    int width;
};

static long long year_of(const struct tm *tm) {
    return tm->tm_year + (long long)FIRST_YEAR;
}

static long long iso_year_of(const struct tm *tm) {
    long long year;
    iso_week(tm, &year);
    return year;
}

static int short_year(long long year) {
    return (year % 100 + 100) % 100;
}

static int short_hour(const struct tm *tm) {
    return (tm->tm_hour + 11) % 12 + 1;
}

static time_t epoch_seconds(struct tm copy) {
    return mktime(&copy);
}

/* Each conversion reads only its own members: the caller need not have set the others. */
static struct number number_for(char conversion, const struct tm *tm) {
    long long iso_year;
    switch (conversion) {
    case 'C': return (struct number){(year_of(tm) - short_year(year_of(tm))) / 100, 1};
    case 'd': return (struct number){tm->tm_mday, 2};
    case 'e': return (struct number){tm->tm_mday, -2};
    case 'g': return (struct number){short_year(iso_year_of(tm)), 2};
    case 'G': return (struct number){iso_year_of(tm), 1};
    case 'H': return (struct number){tm->tm_hour, 2};
    case 'I': return (struct number){short_hour(tm), 2};
    case 'j': return (struct number){tm->tm_yday + 1LL, 3};
    case 'k': return (struct number){tm->tm_hour, -2};
    case 'l': return (struct number){short_hour(tm), -2};
    case 'm': return (struct number){tm->tm_mon + 1LL, 2};
    case 'M': return (struct number){tm->tm_min, 2};
    case 's': return (struct number){epoch_seconds(*tm), -1};
    case 'S': return (struct number){tm->tm_sec, 2};
    case 'u': return (struct number){tm->tm_wday ? tm->tm_wday : 7, 1};
    case 'U': return (struct number){(tm->tm_yday + 7 - tm->tm_wday) / 7, 2};
    case 'V': return (struct number){iso_week(tm, &iso_year), 2};
    case 'w': return (struct number){tm->tm_wday, 1};
    case 'W': return (struct number){(tm->tm_yday + 7 - (tm->tm_wday + 6) % 7) / 7, 2};
    case 'y': return (struct number){short_year(year_of(tm)), 2};
    case 'Y': return (struct number){year_of(tm), 1};
    default: return (struct number){0, 0};
    }
}

static const char *name_in(nl_item first, int count, int index) {
    return index >= 0 && index < count ? __locale_text(first + index) : "?";
}

static const char *zone_name(const struct tm *tm) {
    if (tm->tm_zone && *tm->tm_zone)
        return tm->tm_zone;
    tzset();
    return tm->tm_isdst < 0 ? "" : tzname[tm->tm_isdst > 0];
}

static const char *word_for(char conversion, const struct tm *tm) {
    switch (conversion) {
    case 'a': return name_in(ABDAY_1, DAYS_IN_WEEK, tm->tm_wday);
    case 'A': return name_in(DAY_1, DAYS_IN_WEEK, tm->tm_wday);
    case 'b': case 'h': return name_in(ABMON_1, MONTHS_IN_YEAR, tm->tm_mon);
    case 'B': return name_in(MON_1, MONTHS_IN_YEAR, tm->tm_mon);
    case 'p': case 'P': return __locale_text(tm->tm_hour < 12 ? AM_STR : PM_STR);
    case 'Z': return zone_name(tm);
    case 'n': return "\n";
    case 't': return "\t";
    case '%': return "%";
    default: return NULL;
    }
}

struct spec {
    /* One of - for no padding, _ for spaces, 0 for zeros, + for zeros and the sign of a long year; or none. */
    char padding;
    int is_upper, swaps_case, width;
    char modifier, conversion;
};

/* spec: flag* [digits] [E | O] conversion */
static const char *parse_spec(const char *p, struct spec *spec) {
    *spec = (struct spec){0};
    for (; *p && strchr("-_0+^#", *p); p++) {
        if (*p == '^')
            spec->is_upper = 1;
        else if (*p == '#')
            spec->swaps_case = 1;
        else
            spec->padding = *p;
    }
    for (; isdigit((unsigned char)*p); p++)
        spec->width = spec->width < INT_MAX / 10 ? spec->width * 10 + (*p - '0') : INT_MAX;
    if (*p == 'E' || *p == 'O')
        spec->modifier = *p++;
    spec->conversion = *p;
    return *p ? p + 1 : p;
}

/* A modifier asks for an era or for other digits, which no locale here has, but only some conversions take one. */
static int is_valid(const struct spec *spec) {
    const char *refusing = spec->modifier == 'E' ? "aAbBdDeFgGhHIjklmMSUVwW" : spec->modifier ? "aAcDFxXY" : "";
    return spec->conversion && !strchr(refusing, spec->conversion);
}

struct output {
    char *text;
    size_t length, capacity;
};

/* Takes so many bytes of the output. If they do not fit with a terminator, it is full for good. */
static char *reserve(struct output *out, size_t count) {
    if (count >= out->capacity - out->length) {
        out->length = out->capacity;
        return NULL;
    }
    out->length += count;
    return out->text + out->length - count;
}

static void put_padded(struct output *out, const char *text, size_t length, size_t width, char filler,
                       int (*change_case)(int)) {
    size_t padding = width > length ? width - length : 0;
    char *to = reserve(out, padding + length);
    if (!to)
        return;
    memset(to, filler, padding);
    for (size_t i = 0; i < length; i++)
        to[padding + i] = change_case ? change_case((unsigned char)text[i]) : text[i];
}

static int pads_with_zeros(const struct spec *spec) { return spec->padding == '0' || spec->padding == '+'; }

static void put_text(struct output *out, const struct spec *spec, const char *text, size_t length) {
    int is_lower = spec->conversion == 'P' || (spec->swaps_case && memchr("pZ", spec->conversion, 2));
    int is_upper = spec->is_upper || (spec->swaps_case && memchr("aAbBh", spec->conversion, 5));
    int (*change_case)(int) = is_lower ? tolower : is_upper ? toupper : NULL;
    put_padded(out, text, length, spec->width, pads_with_zeros(spec) ? '0' : ' ', change_case);
}

static void put_number(struct output *out, const struct spec *spec, const char *sign, struct number number) {
    char text[FIELD_SIZE];
    int uses_zeros = pads_with_zeros(spec) || (!spec->padding && number.width > 0);
    int usual_width = spec->padding == '-' ? 0 : number.width < 0 ? -number.width : number.width;
    int width = spec->width > usual_width ? spec->width : usual_width;
    unsigned long long magnitude = number.value < 0 ? -(unsigned long long)number.value : 0ULL + number.value;
    int length = snprintf(text, sizeof text, "%s%llu", number.value < 0 ? "-" : sign, magnitude);
    int sign_length = uses_zeros && !isdigit(*text);
    put_padded(out, text, sign_length, 0, 0, NULL);
    put_padded(out, text + sign_length, length - sign_length, width ? width - sign_length : 0, uses_zeros ? '0' : ' ',
               NULL);
}

/* With the flag +, a year of more than four digits has a sign, and so has its century. */
static const char *sign_for(const struct spec *spec, long long value) {
    if (spec->padding != '+' || !strchr("CGY", spec->conversion))
        return "";
    int is_century = spec->conversion == 'C';
    return value > (is_century ? 99 : 9999) || spec->width > (is_century ? 2 : 4) ? "+" : "";
}

static void put_offset(struct output *out, const struct spec *spec, long seconds) {
    long minutes = seconds < 0 ? -(seconds / 60) : seconds / 60;
    struct spec of_digits = *spec;
    of_digits.width = spec->width ? spec->width - 1 : 0;
    put_padded(out, seconds < 0 ? "-" : "+", 1, 0, 0, NULL);
    put_number(out, &of_digits, "", (struct number){minutes / 60 * 100 + minutes % 60, 4});
}

static void put_all(struct output *out, const char *format, const struct tm *tm);

/* Gives 0 if there is no such conversion. */
static int convert(struct output *out, struct spec *spec, const struct tm *tm) {
    const char *word = word_for(spec->conversion, tm);
    struct number number = number_for(spec->conversion, tm);
    if (spec->conversion == 'F' && spec->padding == '+') {
        int rest = strlen("-mm-dd");
        convert(out, &(struct spec){'+', .width = spec->width > rest ? spec->width - rest : 0, .conversion = 'Y'}, tm);
        put_all(out, "-%m-%d", tm);
    } else if (expansion(spec->conversion)) {
        char field[FIELD_SIZE];
        struct output part = {field, 0, sizeof field};
        put_all(&part, expansion(spec->conversion), tm);
        put_text(out, spec, field, part.length);
    } else if (word) {
        put_text(out, spec, word, strlen(word));
    } else if (number.width) {
        put_number(out, spec, sign_for(spec, number.value), number);
    } else if (spec->conversion == 'z') {
        if (tm->tm_isdst >= 0)
            put_offset(out, spec, tm->tm_gmtoff);
    } else {
        return 0;
    }
    return 1;
}

static void put_all(struct output *out, const char *format, const struct tm *tm) {
    while (*format) {
        const char *start = format;
        struct spec spec = {0};
        if (*format == '%')
            format = parse_spec(format + 1, &spec);
        else
            format += strcspn(format, "%");
        if (!is_valid(&spec) || !convert(out, &spec, tm))
            put_text(out, &spec, start, format - start);
    }
}

size_t strftime(char *text, size_t capacity, const char *format, const struct tm *tm) {
    struct output out = {text, 0, capacity};
    put_all(&out, format, tm);
    if (out.length == capacity)
        return 0;
    text[out.length] = 0;
    return out.length;
}

static char *describe(const struct tm *tm, char *text, size_t size) {
    if (tm && strftime(text, size, "%c\n", tm))
        return text;
    errno = tm ? EOVERFLOW : EINVAL;
    return NULL;
}

static char shared[FIELD_SIZE];

char *asctime(const struct tm *tm) { return describe(tm, shared, sizeof shared); }
char *asctime_r(const struct tm *tm, char *text) { return describe(tm, text, ASCTIME_SIZE); }
char *ctime(const time_t *time) { return describe(localtime(time), shared, sizeof shared); }

char *ctime_r(const time_t *time, char *text) {
    struct tm tm;
    return describe(localtime_r(time, &tm), text, ASCTIME_SIZE);
}
