/* Numbers as text, in the ways that are older or narrower than printf's. */
#define _GNU_SOURCE
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* As with glibc, no more digits are given than a double can have, except for those before the point. */
enum { MAX_DIGITS = DBL_DECIMAL_DIG, TEXT_SIZE = DBL_MAX_10_EXP + MAX_DIGITS + 8 };

int strfromd(char *text, size_t size, const char *format, double x) { return snprintf(text, size, format, x); }
int strfromf(char *text, size_t size, const char *format, float x) { return strfromd(text, size, format, x); }
int strfroml(char *text, size_t size, const char *format, long double x) { return strfromd(text, size, format, x); }

static int limited(int digits) { return digits < MAX_DIGITS ? digits : MAX_DIGITS; }

char *gcvt(double x, int digits, char *text) {
    sprintf(text, "%.*g", limited(digits), x);
    return text;
}

static void remove_point(char *text) {
    char *point = strchr(text, '.');
    if (point)
        memmove(point, point + 1, strlen(point));
}

/* These two write the digits of a finite number that is not negative, and give the place of the point. */
static int significant_digits(char *text, double x, int count) {
    sprintf(text, "%.*e", count > 0 ? limited(count) - 1 : MAX_DIGITS, x);
    char *exponent = strchr(text, 'e');
    int point = atoi(exponent + 1) + 1;
    *(count > 0 ? exponent : text) = 0;
    remove_point(text);
    return point;
}

static int fixed_digits(char *text, double x, int places) {
    /* Rounding before the point stops at the first digit. */
    int zeros = 0;
    for (; places < 0 && x >= 10; places++, zeros++)
        x /= 10;
    int length = sprintf(text, "%.*f", places < 0 ? 0 : limited(places), x);
    int point = strcspn(text, ".") + zeros;
    memset(text + length, '0', zeros);
    text[length + zeros] = 0;
    int has_fraction = strchr(text, '.') != NULL;
    remove_point(text);
    int leading = x != 0 && has_fraction ? strspn(text, "0") : 0;
    memmove(text, text + leading, strlen(text + leading) + 1);
    return point - leading;
}

static int convert(int (*digits)(char *, double, int), double x, int count, int *point, int *is_negative, char *result,
                   size_t size) {
    char text[TEXT_SIZE];
    *is_negative = isfinite(x) && signbit(x);
    *point = 0;
    if (isfinite(x))
        *point = digits(text, fabs(x), count);
    else
        sprintf(text, "%f", x);
    return (size_t)snprintf(result, size, "%s", text) < size ? 0 : -1;
}

int ecvt_r(double x, int count, int *point, int *is_negative, char *text, size_t size) {
    return convert(significant_digits, x, count, point, is_negative, text, size);
}

int fcvt_r(double x, int places, int *point, int *is_negative, char *text, size_t size) {
    return convert(fixed_digits, x, places, point, is_negative, text, size);
}

char *ecvt(double x, int count, int *point, int *is_negative) {
    static char text[TEXT_SIZE];
    convert(significant_digits, x, count, point, is_negative, text, sizeof text);
    return text;
}

char *fcvt(double x, int places, int *point, int *is_negative) {
    static char text[TEXT_SIZE];
    convert(fixed_digits, x, places, point, is_negative, text, sizeof text);
    return text;
}

/* Base 64, with the lowest digit first. */
static const char alphabet[] = "./0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
enum { DIGIT_BITS = 6, BASE_64_DIGITS = 6 };

char *l64a(long number) {
    static char text[BASE_64_DIGITS + 1];
    char *end = text;
    for (unsigned rest = number; rest; rest >>= DIGIT_BITS)
        *end++ = alphabet[rest % (1 << DIGIT_BITS)];
    *end = 0;
    return text;
}

long a64l(const char *text) {
    unsigned number = 0;
    for (int i = 0; i < BASE_64_DIGITS && text[i] && strchr(alphabet, text[i]); i++)
        number |= (unsigned)(strchr(alphabet, text[i]) - alphabet) << DIGIT_BITS * i;
    return number;
}
