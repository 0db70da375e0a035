/* Matching names against shell patterns. */
#include <ctype.h>
#include <fnmatch.h>
#include <stddef.h>

#include "patterns.h"

/* Whether only the pattern's own `/` or `.` may match here. */
static int is_guarded(const char *at, const char *name, int flags) {
    int is_leading = at == name || (flags & FNM_PATHNAME && at[-1] == '/');
    return (*at == '/' && flags & FNM_PATHNAME) || (*at == '.' && flags & FNM_PERIOD && is_leading);
}

/* The pattern after its first item, if that matches the byte at `at`. */
static const char *match_one(const char *pattern, const char *at, const char *name, int flags) {
    int options = BRACKET_OF_SHELL | (flags & FNM_NOESCAPE ? 0 : BRACKET_HAS_ESCAPES);
    const char *next = pattern + 1;
    unsigned char c = *at;
    byte_set set;
    if (*pattern == '?')
        return is_guarded(at, name, flags) ? NULL : next;
    if (*pattern == '[' && !__read_bracket(&next, options | (flags & FNM_CASEFOLD ? BRACKET_FOLDS_CASE : 0), &set))
        return is_guarded(at, name, flags) || !set_has(&set, c) ? NULL : next;
    unsigned char wanted = *pattern == '\\' && !(flags & FNM_NOESCAPE) ? *next++ : *pattern;
    return (flags & FNM_CASEFOLD ? tolower(wanted) == tolower(c) : wanted == c) ? next : NULL;
}

/* After a failure the latest star takes one more byte. An earlier one never needs to. */
int fnmatch(const char *pattern, const char *name, int flags) {
    const char *at = name, *after_star = NULL, *star_end = NULL, *next;
    while (*pattern || (*at && !(*at == '/' && flags & FNM_LEADING_DIR))) {
        if (*pattern == '*' && !(*at == '.' && is_guarded(at, name, flags))) {
            after_star = ++pattern;
            star_end = at;
        } else if (*at && (next = match_one(pattern, at, name, flags))) {
            pattern = next;
            at++;
        } else if (after_star && *star_end && !is_guarded(star_end, name, flags)) {
            pattern = after_star;
            at = ++star_end;
        } else {
            return FNM_NOMATCH;
        }
    }
    return 0;
}
