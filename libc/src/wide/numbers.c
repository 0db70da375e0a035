/* Numbers from wide strings, by way of a narrow copy. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>
#include <wctype.h>

struct narrow {
    const wchar_t *first;
    char *text, *end;
    char room[128];
};

/* A sign belongs to a number only at its start or after the letter of an exponent. */
static int may_belong(const wchar_t *first, size_t index) {
    wchar_t c = first[index];
    if (c == '+' || c == '-')
        return index == 0 || wcschr(L"eEpP", first[index - 1]);
    return c > 0 && c < 0x80 && (iswalnum(c) || strchr("._()", c));
}

/* Without memory for a long number, the copy is empty, and errno says why. */
static void narrow(struct narrow *copy, const wchar_t *wide) {
    while (iswspace(*wide))
        wide++;
    size_t length = 0;
    while (may_belong(wide, length))
        length++;
    copy->first = wide;
    copy->text = length < sizeof copy->room ? copy->room : malloc(length + 1);
    if (!copy->text) {
        copy->text = copy->room;
        length = 0;
    }
    for (size_t i = 0; i < length; i++)
        copy->text[i] = wide[i];
    copy->text[length] = 0;
    copy->end = copy->text;
}

static void finish(struct narrow *copy, const wchar_t *wide, wchar_t **end) {
    if (end)
        *end = (wchar_t *)(copy->end == copy->text ? wide : copy->first + (copy->end - copy->text));
    if (copy->text != copy->room)
        free(copy->text);
}

/* The value of a call that reads a `copy` of `text`. It sets `end`. */
#define PARSED(call) \
    ({ \
        struct narrow copy; \
        narrow(&copy, text); \
        __auto_type value = call; \
        finish(&copy, text, end); \
        value; \
    })

double wcstod(const wchar_t *text, wchar_t **end) { return PARSED(strtod(copy.text, &copy.end)); }
float wcstof(const wchar_t *text, wchar_t **end) { return PARSED(strtof(copy.text, &copy.end)); }
long double wcstold(const wchar_t *text, wchar_t **end) { return PARSED(strtold(copy.text, &copy.end)); }
long wcstol(const wchar_t *text, wchar_t **end, int base) { return PARSED(strtol(copy.text, &copy.end, base)); }
long long wcstoll(const wchar_t *text, wchar_t **end, int base) { return PARSED(strtoll(copy.text, &copy.end, base)); }

unsigned long wcstoul(const wchar_t *text, wchar_t **end, int base) {
    return PARSED(strtoul(copy.text, &copy.end, base));
}

unsigned long long wcstoull(const wchar_t *text, wchar_t **end, int base) {
    return PARSED(strtoull(copy.text, &copy.end, base));
}

intmax_t wcstoimax(const wchar_t *text, wchar_t **end, int base) {
    return PARSED(strtoimax(copy.text, &copy.end, base));
}

uintmax_t wcstoumax(const wchar_t *text, wchar_t **end, int base) {
    return PARSED(strtoumax(copy.text, &copy.end, base));
}
