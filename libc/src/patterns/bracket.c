/* Bracket expressions, such as [^a-z[:digit:]]. Ranges go by the characters' numbers. */
#include <ctype.h>
#include <regex.h>
#include <string.h>

#include "patterns.h"

/* A reading notes the members among some characters only, from `first` to `last`. */
struct reading {
    const char *p;
    int options, first, last, is_negated;
    /* A shell's classes do not fold case, so they are left out when the other case is looked for. */
    int skips_classes;
    byte_set members;
};

int __decode_beyond_ascii(const char **text, size_t limit) {
    wchar_t c = (unsigned char)**text;
    size_t length = uses_utf8() ? mbrtowc(&c, *text, limit, &(mbstate_t){0}) : 1;
    if (length > LONGEST_CHARACTER)
        return STRAY_BYTES + (unsigned char)*(*text)++;
    *text += length;
    return c;
}

static int add_class(struct reading *r) {
    const char *start = r->p + 2, *end = strstr(start, ":]");
    char name[8] = "";
    if (!end)
        return REG_EBRACK;
    wctype_t class = end - start < (int)sizeof name ? wctype(strncat(name, start, end - start)) : 0;
    if (!class)
        return REG_ECTYPE;
    for (int c = r->first; c <= r->last && !r->skips_classes; c++)
        if (iswctype(c, class))
            set_add(&r->members, c - r->first);
    r->p = end + 2;
    return 0;
}

/* One character, which may be written [.c.] or [=c=]. An error is negative. */
static int read_member(struct reading *r) {
    char mark = *r->p == '[' && (r->p[1] == '.' || r->p[1] == '=') ? r->p[1] : 0;
    r->p += mark ? 2 : *r->p == '\\' && r->options & BRACKET_HAS_ESCAPES;
    if (!*r->p)
        return -REG_EBRACK;
    int c = take_character(&r->p, LONGEST_CHARACTER);
    if (!mark)
        return c;
    const char *end = strstr(r->p, (char[]){mark, ']', 0});
    if (end != r->p)
        return end ? -REG_ECOLLATE : -REG_EBRACK;
    r->p += 2;
    return c;
}

static int starts_range(const char *p) { return p[0] == '-' && p[1] && p[1] != ']'; }

static int add_range(struct reading *r) {
    int low = read_member(r), high = low, is_range = low > 0 && starts_range(r->p);
    if (is_range) {
        r->p++;
        high = read_member(r);
    }
    if (high < 0)
        return -high;
    for (int c = low > r->first ? low : r->first; c <= high && c <= r->last; c++)
        set_add(&r->members, c - r->first);
    int is_malformed = low > high || (is_range && starts_range(r->p));
    return is_malformed && !(r->options & BRACKET_OF_SHELL) ? REG_ERANGE : 0;
}

static int read_members(struct reading *r) {
    r->is_negated = *r->p == '^' || (*r->p == '!' && r->options & BRACKET_OF_SHELL);
    r->p += r->is_negated;
    do {
        int error = *r->p == '[' && r->p[1] == ':' ? add_class(r) : add_range(r);
        if (error)
            return error;
    } while (*r->p != ']');
    r->p++;
    return 0;
}

int __read_bracket(const char **pattern, int options, byte_set *set) {
    struct reading r = {*pattern, options, .last = uses_utf8() ? 0x7f : 0xff};
    int error = read_members(&r);
    if (error)
        return error;
    *set = r.members;
    for (int c = 'a'; c <= 'z' && options & BRACKET_FOLDS_CASE; c++) {
        if (set_has(set, c) || set_has(set, toupper(c))) {
            set_add(set, c);
            set_add(set, toupper(c));
        }
    }
    if (r.is_negated && options & BRACKET_SPARES_NEWLINE)
        set_add(set, '\n');
    for (size_t i = 0; i < sizeof set->bits && r.is_negated; i++)
        set->bits[i] ^= 0xff;
    *pattern = r.p;
    return 0;
}

int __bracket_has(const char **pattern, int options, int c) {
    int cases[] = {c, towlower(c), towupper(c)}, is_member = 0;
    struct reading r;
    for (int i = 0; i < (options & BRACKET_FOLDS_CASE ? 3 : 1); i++) {
        r = (struct reading){*pattern, options, .first = cases[i], .last = cases[i]};
        r.skips_classes = i && options & BRACKET_OF_SHELL;
        if (read_members(&r))
            return -1;
        is_member |= set_has(&r.members, 0);
    }
    *pattern = r.p;
    return is_member != r.is_negated;
}
