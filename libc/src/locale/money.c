/* Amounts of money as text. No locale here has a currency or groups digits. */
#include <ctype.h>
#include <errno.h>
#include <monetary.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "../tandem.h"

enum { USUAL_PLACES = 2, MAX_COUNT = 1 << 20 };

struct spec {
    char filler;
    int uses_brackets, is_left, is_long;
    /* The least width of the whole, and of what comes before the point. */
    int width, whole_digits;
    int places;
};

static const char *parse_count(const char *p, int *count) {
    for (*count = 0; isdigit((unsigned char)*p); p++)
        *count = *count < MAX_COUNT ? *count * 10 + *p - '0' : MAX_COUNT;
    return p;
}

/* spec: (= byte | flag)* [digits] [# digits] [. digits] [L] (i | n). Gives null if it is malformed. */
static const char *parse_spec(const char *p, struct spec *spec) {
    *spec = (struct spec){' ', .whole_digits = -1, .places = USUAL_PLACES};
    for (; *p && strchr("=^+(!-", *p); p++) {
        spec->uses_brackets |= *p == '(';
        spec->is_left |= *p == '-';
        if (*p == '=' && !(spec->filler = *++p))
            return NULL;
    }
    p = parse_count(p, &spec->width);
    if (*p == '#')
        p = parse_count(p + 1, &spec->whole_digits);
    if (*p == '.')
        p = parse_count(p + 1, &spec->places);
    spec->is_long = *p == 'L';
    p += spec->is_long;
    return *p == 'i' || *p == 'n' ? p + 1 : NULL;
}

/* Gives the length that the text needs, and writes it if that fits. */
static size_t write_amount(char *text, size_t room, const struct spec *spec, double amount) {
    int is_negative = amount < 0;
    double size = is_negative ? -amount : amount;
    const char *sign = is_negative ? (spec->uses_brackets ? "(" : "-") : spec->whole_digits >= 0 ? " " : "";
    const char *end = is_negative && spec->uses_brackets ? ")" : "";
    int digits = snprintf(NULL, 0, "%.*f", spec->places, size);
    int whole_digits = spec->places ? digits - spec->places - 1 : digits;
    int filling = spec->whole_digits > whole_digits ? spec->whole_digits - whole_digits : 0;
    int length = strlen(sign) + filling + digits + strlen(end);
    int padding = spec->width > length ? spec->width - length : 0;
    if ((size_t)(length + padding) < room) {
        text += sprintf(text, "%*s%s", spec->is_left ? 0 : padding, "", sign);
        memset(text, spec->filler, filling);
        sprintf(text + filling, "%.*f%s%*s", spec->places, size, end, spec->is_left ? padding : 0, "");
    }
    return length + padding;
}

static ssize_t write_all(char *text, size_t capacity, const char *format, va_list list) {
    size_t length = 0;
    while (*format && length < capacity) {
        struct spec spec;
        if (*format != '%' || *++format == '%') {
            text[length++] = *format++;
        } else if ((format = parse_spec(format, &spec))) {
            double amount = spec.is_long ? va_arg(list, long double) : va_arg(list, double);
            length += write_amount(text + length, capacity - length, &spec, amount);
        } else {
            return __checked(-EINVAL);
        }
    }
    if (length >= capacity)
        return __checked(-E2BIG);
    text[length] = 0;
    return length;
}

ssize_t strfmon(char *text, size_t capacity, const char *format, ...) {
    va_list list;
    va_start(list, format);
    ssize_t length = write_all(text, capacity, format, list);
    va_end(list);
    return length;
}

ssize_t strfmon_l(char *text, size_t capacity, locale_t locale, const char *format, ...) {
    (void)locale;
    va_list list;
    va_start(list, format);
    ssize_t length = write_all(text, capacity, format, list);
    va_end(list);
    return length;
}
