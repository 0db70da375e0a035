/* Numbers from wide strings, by way of a narrow copy. */
#include <inttypes.h>
#include <stdlib.h>
#include <wchar.h>
#include <wctype.h>

/* Characters beyond this many are not taken as part of a number. */
enum { MAX_NUMBER = 2048 };

struct narrow {
    const wchar_t *wide, *first;
    char *end;
    char text[MAX_NUMBER + 1];
};

static char *narrow(struct narrow *copy, const wchar_t *wide) {
    for (copy->wide = wide; iswspace(*wide);)
        wide++;
    copy->first = wide;
    size_t length = 0;
    for (; length < MAX_NUMBER && wide[length] > ' ' && wide[length] < 0x7f; length++)
        copy->text[length] = wide[length];
    copy->text[length] = 0;
    return copy->end = copy->text;
}

static void report_end(const struct narrow *copy, wchar_t **end) {
    if (end)
        *end = (wchar_t *)(copy->end == copy->text ? copy->wide : copy->first + (copy->end - copy->text));
}

double wcstod(const wchar_t *text, wchar_t **end) {
    struct narrow copy;
    char *start = narrow(&copy, text);
    double value = strtod(start, &copy.end);
    report_end(&copy, end);
    return value;
}

float wcstof(const wchar_t *text, wchar_t **end) {
    struct narrow copy;
    char *start = narrow(&copy, text);
    float value = strtof(start, &copy.end);
    report_end(&copy, end);
    return value;
}

long double wcstold(const wchar_t *text, wchar_t **end) {
    struct narrow copy;
    char *start = narrow(&copy, text);
    long double value = strtold(start, &copy.end);
    report_end(&copy, end);
    return value;
}

long wcstol(const wchar_t *text, wchar_t **end, int base) {
    struct narrow copy;
    char *start = narrow(&copy, text);
    long value = strtol(start, &copy.end, base);
    report_end(&copy, end);
    return value;
}

long long wcstoll(const wchar_t *text, wchar_t **end, int base) {
    struct narrow copy;
    char *start = narrow(&copy, text);
    long long value = strtoll(start, &copy.end, base);
    report_end(&copy, end);
    return value;
}

unsigned long wcstoul(const wchar_t *text, wchar_t **end, int base) {
    struct narrow copy;
    char *start = narrow(&copy, text);
    unsigned long value = strtoul(start, &copy.end, base);
    report_end(&copy, end);
    return value;
}

unsigned long long wcstoull(const wchar_t *text, wchar_t **end, int base) {
    struct narrow copy;
    char *start = narrow(&copy, text);
    unsigned long long value = strtoull(start, &copy.end, base);
    report_end(&copy, end);
    return value;
}

intmax_t wcstoimax(const wchar_t *text, wchar_t **end, int base) {
    struct narrow copy;
    char *start = narrow(&copy, text);
    intmax_t value = strtoimax(start, &copy.end, base);
    report_end(&copy, end);
    return value;
}

uintmax_t wcstoumax(const wchar_t *text, wchar_t **end, int base) {
    struct narrow copy;
    char *start = narrow(&copy, text);
    uintmax_t value = strtoumax(start, &copy.end, base);
    report_end(&copy, end);
    return value;
}
