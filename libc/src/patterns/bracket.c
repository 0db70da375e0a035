/* Bracket expressions, such as [^a-z[:digit:]]. */
#include <ctype.h>
#include <regex.h>
#include <string.h>
#include <wctype.h>

#include "patterns.h"

static int add_class(const char **pattern, byte_set *set) {
    const char *start = *pattern + 2, *end = strstr(start, ":]");
    char name[8] = "";
    if (!end)
        return REG_EBRACK;
    wctype_t class = end - start < (int)sizeof name ? wctype(strncat(name, start, end - start)) : 0;
    if (!class)
        return REG_ECTYPE;
    for (int c = 0; c < 128; c++)
        if (iswctype(c, class))
            set_add(set, c);
    *pattern = end + 2;
    return 0;
}

/* One byte, which may be written [.c.] or [=c=]. An error is negative. */
static int read_member(const char **pattern, int options) {
    const char *p = *pattern;
    if (*p == '[' && (p[1] == '.' || p[1] == '=')) {
        if (!p[2] || p[3] != p[1] || p[4] != ']')
            return -REG_ECOLLATE;
        *pattern += 5;
        return (unsigned char)p[2];
    }
    p += *p == '\\' && options & BRACKET_HAS_ESCAPES;
    *pattern = p + 1;
    return *p ? (unsigned char)*p : -REG_EBRACK;
}

static int add_range(const char **pattern, int options, byte_set *set) {
    int low = read_member(pattern, options), high = low;
    if (low > 0 && **pattern == '-' && (*pattern)[1] != ']') {
        ++*pattern;
        high = read_member(pattern, options);
    }
    if (high < 0)
        return -high;
    for (int c = low; c <= high; c++)
        set_add(set, c);
    return low > high && !(options & BRACKET_OF_SHELL) ? REG_ERANGE : 0;
}

int __read_bracket(const char **pattern, int options, byte_set *set) {
    const char *p = *pattern;
    int is_negated = *p == '^' || (*p == '!' && options & BRACKET_OF_SHELL);
    *set = (byte_set){{0}};
    p += is_negated;
    do {
        int error = *p == '[' && p[1] == ':' ? add_class(&p, set) : add_range(&p, options, set);
        if (error)
            return error;
    } while (*p != ']');
    for (int c = 'a'; c <= 'z' && options & BRACKET_FOLDS_CASE; c++) {
        if (set_has(set, c) || set_has(set, toupper(c))) {
            set_add(set, c);
            set_add(set, toupper(c));
        }
    }
    if (is_negated && options & BRACKET_SPARES_NEWLINE)
        set_add(set, '\n');
    for (size_t i = 0; i < sizeof set->bits && is_negated; i++)
        set->bits[i] ^= 0xff;
    *pattern = p + 1;
    return 0;
}
