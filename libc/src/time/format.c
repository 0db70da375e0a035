/* Times as text. */
#include <stdio.h>
#include <string.h>

#include "names.h"

enum { ASCTIME_SIZE = 26, FIELD_SIZE = 96 };

static int days_in(long long year) {
    return 365 + (year % 4 == 0 && (year % 100 != 0 || year % 400 == 0));
}

/* An ISO 8601 week belongs to the year of its Thursday. */
static int iso_week(const struct tm *tm, long long *year) {
    int thursday = tm->tm_yday - (tm->tm_wday + 6) % 7 + 3;
    *year = tm->tm_year + 1900LL;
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
    return tm->tm_year + 1900LL;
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

/* Each conversion reads only its own members: the caller need not have set the others. */
static struct number number_for(char conversion, const struct tm *tm) {
    long long iso_year;
    struct tm copy = *tm;
    switch (conversion) {
    case 'C': return (struct number){(year_of(tm) - short_year(year_of(tm))) / 100, 2};
    case 'd': return (struct number){tm->tm_mday, 2};
    case 'e': return (struct number){tm->tm_mday, -2};
    case 'g': return (struct number){short_year(iso_year_of(tm)), 2};
    case 'G': return (struct number){iso_year_of(tm), 1};
    case 'H': return (struct number){tm->tm_hour, 2};
    case 'I': return (struct number){short_hour(tm), 2};
    case 'j': return (struct number){tm->tm_yday + 1, 3};
    case 'k': return (struct number){tm->tm_hour, -2};
    case 'l': return (struct number){short_hour(tm), -2};
    case 'm': return (struct number){tm->tm_mon + 1, 2};
    case 'M': return (struct number){tm->tm_min, 2};
    case 's': return (struct number){mktime(&copy), 1};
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

static const char *word_for(char conversion, const struct tm *tm) {
    switch (conversion) {
    case 'a': case 'A': return day_name(tm);
    case 'b': case 'B': case 'h': return month_name(tm);
    case 'p': return tm->tm_hour < 12 ? "AM" : "PM";
    case 'P': return tm->tm_hour < 12 ? "am" : "pm";
    case 'z': return "+0000";
    case 'Z': return tm->tm_zone ? tm->tm_zone : "UTC";
    case 'n': return "\n";
    case 't': return "\t";
    case '%': return "%";
    default: return NULL;
    }
}

/* `flag` is one of GNU's: - for no padding, _ for spaces, 0 for zeros. */
static void convert(char field[FIELD_SIZE], char conversion, char flag, const struct tm *tm) {
    const char *word = word_for(conversion, tm);
    struct number number = number_for(conversion, tm);
    if (expansion(conversion)) {
        strftime(field, FIELD_SIZE, expansion(conversion), tm);
    } else if (word) {
        snprintf(field, strchr("abh", conversion) ? 4 : FIELD_SIZE, "%s", word);
    } else if (number.width) {
        int spaces = flag == '_' || (number.width < 0 && flag != '0');
        int width = flag == '-' ? 1 : number.width < 0 ? -number.width : number.width;
        snprintf(field, FIELD_SIZE, spaces ? "%*lld" : "%0*lld", width, number.value);
    } else {
        snprintf(field, FIELD_SIZE, "%%%c", conversion);
    }
}

size_t strftime(char *text, size_t capacity, const char *format, const struct tm *tm) {
    size_t length = 0;
    while (*format) {
        char field[FIELD_SIZE];
        field[0] = *format++;
        field[1] = 0;
        if (field[0] == '%') {
            char flag = *format == '-' || *format == '_' || *format == '0' ? *format++ : 0;
            format += *format == 'E' || *format == 'O';
            if (*format)
                convert(field, *format++, flag, tm);
        }
        size_t size = strlen(field);
        if (size >= capacity - length)
            return 0;
        memcpy(text + length, field, size);
        length += size;
    }
    if (capacity)
        text[length] = 0;
    return length;
}

static char *describe(const struct tm *tm, char *text) {
    return tm && strftime(text, ASCTIME_SIZE, "%c\n", tm) ? text : NULL;
}

static char shared[ASCTIME_SIZE];

char *asctime(const struct tm *tm) { return describe(tm, shared); }
char *asctime_r(const struct tm *tm, char *text) { return describe(tm, text); }
char *ctime(const time_t *time) { return describe(localtime(time), shared); }
char *ctime_r(const time_t *time, char *text) { return describe(localtime_r(time, &(struct tm){0}), text); }
