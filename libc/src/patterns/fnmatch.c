/* Matching names against shell patterns. */
#include <fnmatch.h>
#include <string.h>

#include "patterns.h"

struct match {
    const char *name;
    int flags;
};

/* A part of the pattern or of the name. */
struct span {
    const char *at, *end;
};

/* Whether only the pattern's own `/` or `.` may match here. */
static int is_guarded(const struct match *m, const char *at) {
    int is_leading = at == m->name || (m->flags & FNM_PATHNAME && at[-1] == '/');
    return (*at == '/' && m->flags & FNM_PATHNAME) || (*at == '.' && m->flags & FNM_PERIOD && is_leading);
}

static int bracket_options(const struct match *m) {
    return BRACKET_OF_SHELL | (m->flags & FNM_NOESCAPE ? 0 : BRACKET_HAS_ESCAPES) |
           (m->flags & FNM_CASEFOLD ? BRACKET_FOLDS_CASE : 0);
}

/* Takes an item of the pattern and a character of the name, and gives whether they match. */
static int take_one(const struct match *m, const char **pattern, const char **name) {
    int is_open = !is_guarded(m, *name);
    int c = take_character(name, LONGEST_CHARACTER);
    int wanted = take_character(pattern, LONGEST_CHARACTER);
    int is_member = wanted == '[' ? __bracket_has(pattern, bracket_options(m), c) : -1;
    if (wanted == '?' || is_member >= 0)
        return is_open && is_member;
    if (wanted == '\\' && !(m->flags & FNM_NOESCAPE))
        wanted = take_character(pattern, LONGEST_CHARACTER);
    return are_alike(wanted, c, m->flags & FNM_CASEFOLD);
}

static int starts_group(const char *p) { return *p && strchr("?*+@!", *p) && p[1] == '('; }

/* The `|` or `)` that ends an alternative, or null. */
static const char *end_of_alternative(const struct match *m, const char *p) {
    for (int depth = 0; *p;) {
        if (!depth && (*p == '|' || *p == ')'))
            return p;
        depth += starts_group(p) - (*p == ')');
        char c = *p++;
        if (c == '[')
            __bracket_has(&p, bracket_options(m), 0);
        else if (c == '\\' && *p && !(m->flags & FNM_NOESCAPE))
            p++;
    }
    return NULL;
}

/* What follows the group that starts here, such as @(a|b), or null if none does. */
static const char *after_group(const struct match *m, const char *p) {
    if (!(m->flags & FNM_EXTMATCH) || !starts_group(p))
        return NULL;
    for (p++; p && *p != ')';)
        p = end_of_alternative(m, p + 1);
    return p ? p + 1 : NULL;
}

static int matches(const struct match *m, struct span pattern, struct span name);

static int matches_alternative(const struct match *m, const char *group, struct span name) {
    struct match whole = {m->name, m->flags & ~FNM_LEADING_DIR};
    for (const char *p = group + 1, *end; *p != ')'; p = end) {
        end = end_of_alternative(m, p + 1);
        if (matches(&whole, (struct span){p + 1, end}, name))
            return 1;
    }
    return 0;
}

/* For a pattern that starts with a group, tries each start of the name as the group's share. */
static int matches_from_group(const struct match *m, struct span pattern, struct span name) {
    char kind = *pattern.at;
    struct span rest = {after_group(m, pattern.at), pattern.end};
    if ((kind == '?' || kind == '*') && matches(m, rest, name))
        return 1;
    for (const char *cut = name.at;; take_character(&cut, LONGEST_CHARACTER)) {
        struct span tail = {cut, name.end};
        if (matches_alternative(m, pattern.at, (struct span){name.at, cut}) != (kind == '!')) {
            int repeats = (kind == '*' || kind == '+') && cut != name.at;
            if (matches(m, rest, tail) || (repeats && matches_from_group(m, pattern, tail)))
                return 1;
        }
        if (cut == name.end)
            return 0;
    }
}

/* After a failure the latest star takes one more character. An earlier one never needs to. */
static int matches(const struct match *m, struct span pattern, struct span name) {
    const char *after_star = NULL, *star_end = NULL;
    for (;;) {
        int has_more = name.at != name.end;
        if (pattern.at >= pattern.end) {
            if (!has_more || (*name.at == '/' && m->flags & FNM_LEADING_DIR))
                return 1;
        } else if (after_group(m, pattern.at)) {
            if (matches_from_group(m, pattern, name))
                return 1;
        } else if (*pattern.at == '*' && !(has_more && *name.at == '.' && is_guarded(m, name.at))) {
            after_star = ++pattern.at;
            star_end = name.at;
            continue;
        } else if (has_more && take_one(m, &pattern.at, &name.at)) {
            continue;
        }
        if (!after_star || star_end == name.end || is_guarded(m, star_end))
            return 0;
        take_character(&star_end, LONGEST_CHARACTER);
        pattern.at = after_star;
        name.at = star_end;
    }
}

int fnmatch(const char *pattern, const char *name, int flags) {
    struct span whole_pattern = {pattern, pattern + strlen(pattern)}, whole_name = {name, name + strlen(name)};
    return matches(&(struct match){name, flags}, whole_pattern, whole_name) ? 0 : FNM_NOMATCH;
}
