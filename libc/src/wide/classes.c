/* Classes, cases and widths of wide characters. Beyond ASCII they exist only in the UTF-8 locale. */
#include <ctype.h>
#include <string.h>
#include <wchar.h>
#include <wctype.h>

#include "../locale/encoding.h"
#include "unicode.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define IS_LISTED(set, c) is_in(set, COUNT(set), c)
#define IS_IN(set, c) (IS_LISTED(set, c) && IS_LISTED(printable, c))

static int is_in(const unsigned *boundaries, size_t count, wint_t c) {
    size_t low = 0, high = count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (boundaries[middle] <= c)
            low = middle + 1;
        else
            high = middle;
    }
    return uses_utf8() && low % 2;
}

static wint_t map_case(const struct case_run *runs, size_t count, wint_t c) {
    for (size_t low = 0, high = uses_utf8() ? count : 0; low < high;) {
        size_t middle = (low + high) / 2;
        const struct case_run *run = runs + middle;
        if (c < run->first)
            high = middle;
        else if (c > run->last)
            low = middle + 1;
        else
            return (c - run->first) % run->step ? c : c + run->difference;
    }
    return c;
}

wint_t towlower(wint_t c) { return c < 0x80 ? (wint_t)tolower(c) : map_case(to_lower, COUNT(to_lower), c); }
wint_t towupper(wint_t c) { return c < 0x80 ? (wint_t)toupper(c) : map_case(to_upper, COUNT(to_upper), c); }

int iswalnum(wint_t c) { return iswalpha(c) || iswdigit(c); }
int iswalpha(wint_t c) { return c < 0x80 ? isalpha(c) : IS_IN(letters, c); }
int iswblank(wint_t c) { return c < 0x80 ? isblank(c) : iswspace(c) && !iswcntrl(c); }
int iswcntrl(wint_t c) { return c < 0x80 ? iscntrl(c) : uses_utf8() && (c < 0xa0 || c == 0x2028 || c == 0x2029); }
int iswdigit(wint_t c) { return c >= '0' && c <= '9'; }
int iswgraph(wint_t c) { return iswprint(c) && !iswspace(c); }
int iswlower(wint_t c) { return towupper(c) != c || (c >= 0x80 && IS_IN(other_lower, c)); }
int iswprint(wint_t c) { return c < 0x80 ? isprint(c) : IS_LISTED(printable, c); }
int iswpunct(wint_t c) { return iswgraph(c) && !iswalnum(c); }
int iswspace(wint_t c) { return c < 0x80 ? isspace(c) : IS_LISTED(spaces, c); }
int iswupper(wint_t c) { return towlower(c) != c || (c >= 0x80 && IS_IN(other_upper, c)); }
int iswxdigit(wint_t c) { return c < 0x80 && isxdigit(c); }

static const struct {
    const char *name;
    int (*test)(wint_t);
} classes[] = {
    {"alnum", iswalnum}, {"alpha", iswalpha}, {"blank", iswblank}, {"cntrl", iswcntrl},
    {"digit", iswdigit}, {"graph", iswgraph}, {"lower", iswlower}, {"print", iswprint},
    {"punct", iswpunct}, {"space", iswspace}, {"upper", iswupper}, {"xdigit", iswxdigit},
};

wctype_t wctype(const char *name) {
    for (size_t i = 0; i < COUNT(classes); i++)
        if (strcmp(classes[i].name, name) == 0)
            return i + 1;
    return 0;
}

int iswctype(wint_t c, wctype_t class) {
    return class - 1 < COUNT(classes) && classes[class - 1].test(c);
}

enum { TO_LOWER = 1, TO_UPPER };

wctrans_t wctrans(const char *name) {
    return strcmp(name, "tolower") == 0 ? TO_LOWER : strcmp(name, "toupper") == 0 ? TO_UPPER : 0;
}

wint_t towctrans(wint_t c, wctrans_t mapping) {
    return mapping == TO_LOWER ? towlower(c) : mapping == TO_UPPER ? towupper(c) : c;
}

static int columns(wchar_t c) {
    if (!iswprint(c))
        return c ? -1 : 0;
    return IS_LISTED(zero_width, c) ? 0 : IS_LISTED(double_width, c) ? 2 : 1;
}

int wcwidth(wchar_t c) {
    return columns(c);
}

int wcswidth(const wchar_t *s, size_t n) {
    int total = 0;
    for (; n && *s; n--, s++) {
        if (columns(*s) < 0)
            return -1;
        total += columns(*s);
    }
    return total;
}
