/* Floating-point numbers from text. This file finds where the number ends; the runtime rounds it. */
#include <errno.h>
#include <float.h>
#include <stdlib.h>

double __tandem_parse_double(const char *text, unsigned length);
float __tandem_parse_float(const char *text, unsigned length);

#define IS_DIGIT(c) ((unsigned)(c) - '0' < 10)
#define IS_LETTER_UP_TO(c, last) ((unsigned)((c) | 0x20) - 'a' <= (last) - 'a')

static int starts_with(const char *p, const char *word) {
    while (*word && (*p | 0x20) == *word)
        p++, word++;
    return !*word;
}

static const char *skip_digits(const char *p, int hexadecimal, int *nonzero) {
    int bits = 0;
    for (; IS_DIGIT(*p) || (hexadecimal && IS_LETTER_UP_TO(*p, 'f')); p++)
        bits |= *p - '0';
    *nonzero |= bits;
    return p;
}

/* The end of the number at `start`, or `start` if there is none. */
static const char *skip_number(const char *start, int hexadecimal, int *nonzero) {
    const char *digits = hexadecimal ? start + 2 : start;
    const char *p = skip_digits(digits, hexadecimal, nonzero);
    int has_point = *p == '.';
    if (has_point)
        p = skip_digits(p + 1, hexadecimal, nonzero);
    if (p - digits == has_point)
        return hexadecimal ? start + 1 : start;
    if ((*p | 0x20) == (hexadecimal ? 'p' : 'e')) {
        const char *exponent = p + 1 + (p[1] == '+' || p[1] == '-');
        while (IS_DIGIT(*exponent))
            p = ++exponent;
    }
    return p;
}

static const char *skip_nan_payload(const char *start) {
    if (*start != '(')
        return start;
    const char *p = start + 1;
    while (IS_DIGIT(*p) || IS_LETTER_UP_TO(*p, 'z') || *p == '_')
        p++;
    return *p == ')' ? p + 1 : start;
}

static double parse(const char *text, char **end, int as_float) {
    const char *start = text;
    while (*start == ' ' || (*start >= '\t' && *start <= '\r'))
        start++;
    int negative = *start == '-';
    start += negative || *start == '+';

    double value = 0;
    int nonzero = 0;
    const char *p = skip_number(start, start[0] == '0' && (start[1] | 0x20) == 'x', &nonzero);
    if (nonzero) {
        value = as_float ? __tandem_parse_float(start, p - start) : __tandem_parse_double(start, p - start);
        if (value > DBL_MAX || value < (as_float ? FLT_MIN : DBL_MIN))
            errno = ERANGE;
    } else if (starts_with(start, "inf")) {
        value = __builtin_inf();
        p += starts_with(start, "infinity") ? 8 : 3;
    } else if (starts_with(start, "nan")) {
        value = __builtin_nan("");
        p = skip_nan_payload(start + 3);
    } else if (p == start) {
        p = text;
        negative = 0;
    }
    if (end)
        *end = (char *)p;
    return negative ? -value : value;
}

double strtod(const char *text, char **end) { return parse(text, end, 0); }
float strtof(const char *text, char **end) { return (float)parse(text, end, 1); }
long double strtold(const char *text, char **end) { return parse(text, end, 0); }
double atof(const char *text) { return parse(text, NULL, 0); }
