/* Finding the paths that match a shell pattern. */
#define _GNU_SOURCE
#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "words.h"

struct search {
    int flags;
    int (*on_error)(const char *, int);
    glob_t *found;
    /* With room for a mark. */
    char path[PATH_MAX + 1];
};

static int add(glob_t *found, const char *path) {
    return __append_word(&found->gl_pathv, &found->gl_pathc, found->gl_offs, path) ? GLOB_NOSPACE : 0;
}

static int add_if_present(struct search *s, size_t length) {
    struct stat status;
    if (lstat(s->path, &status) != 0)
        return 0;
    int is_folder = s->flags & (GLOB_MARK | GLOB_ONLYDIR) && stat(s->path, &status) == 0 && S_ISDIR(status.st_mode);
    if (s->flags & GLOB_ONLYDIR && !is_folder)
        return 0;
    if (s->flags & GLOB_MARK && is_folder && s->path[length - 1] != '/')
        strcpy(s->path + length, "/");
    return add(s->found, s->path);
}

/* The place after an item of a pattern: a byte, with any backslash before it. */
static const char *after_item(const char *p, int flags) {
    return p + 1 + (*p == '\\' && p[1] && !(flags & GLOB_NOESCAPE));
}

/* Whether the first `length` bytes of a pattern match more than themselves. */
static int has_magic(const char *pattern, size_t length, int flags) {
    int is_open = 0;
    for (const char *p = pattern; p < pattern + length; p = after_item(p, flags)) {
        if (*p == '*' || *p == '?' || (*p == ']' && is_open))
            return 1;
        is_open |= *p == '[';
    }
    return 0;
}

static int expand(struct search *s, size_t length, const char *pattern);

static int expand_entries(struct search *s, size_t length, const char *part, const char *rest) {
    const char *folder = length ? s->path : ".";
    DIR *directory = opendir(folder);
    int error = 0, shows_hidden = s->flags & GLOB_PERIOD && !*rest;
    int flags = (shows_hidden ? 0 : FNM_PERIOD) | (s->flags & GLOB_NOESCAPE ? FNM_NOESCAPE : 0);
    if (!directory && errno != ENOTDIR && ((s->on_error && s->on_error(folder, errno)) || s->flags & GLOB_ERR))
        return GLOB_ABORTED;
    if (!directory)
        return 0;
    for (struct dirent *entry; !error && (entry = readdir(directory));) {
        size_t end = length + strlen(entry->d_name);
        if (end < PATH_MAX && fnmatch(part, entry->d_name, flags) == 0) {
            strcpy(s->path + length, entry->d_name);
            error = expand(s, end, rest);
        }
    }
    closedir(directory);
    return error;
}

/* The first `length` bytes of the path have matched what came before `pattern`. */
static int expand(struct search *s, size_t length, const char *pattern) {
    size_t size;
    while (*pattern && !has_magic(pattern, size = strcspn(pattern, "/"), s->flags)) {
        for (const char *end = pattern + size + (pattern[size] == '/'); pattern < end;) {
            if (length == PATH_MAX - 1)
                return 0;
            pattern = after_item(pattern, s->flags);
            s->path[length++] = pattern[-1];
        }
    }
    s->path[length] = 0;
    if (!*pattern)
        return add_if_present(s, length);
    char *part = strndup(pattern, size);
    int error = part ? expand_entries(s, length, part, pattern + size) : GLOB_NOSPACE;
    free(part);
    return error;
}

static int compare_paths(const void *a, const void *b) { return strcmp(*(char *const *)a, *(char *const *)b); }

/* Adds the paths for a pattern without braces, in order. */
static int find_paths(struct search *s, const char *pattern) {
    glob_t *found = s->found;
    size_t earlier = found->gl_pathc, length = 0;
    if (*pattern == '~' && s->flags & (GLOB_TILDE | GLOB_TILDE_CHECK)) {
        size_t user_length = strcspn(pattern + 1, "/");
        const char *home = __home_of(pattern + 1, user_length);
        if (home && strlen(home) < PATH_MAX - 1) {
            length = strlen(strcpy(s->path, home));
            pattern += 1 + user_length;
        } else if (s->flags & GLOB_TILDE_CHECK) {
            return GLOB_NOMATCH;
        }
        if (!*pattern)
            return add(found, home);
    }
    int error = expand(s, length, pattern);
    if (!error && found->gl_pathc > earlier && !(s->flags & GLOB_NOSORT))
        qsort(found->gl_pathv + found->gl_offs + earlier, found->gl_pathc - earlier, sizeof(char *), compare_paths);
    return error;
}

/* The first of some bytes that is outside all braces, or null. */
static const char *find_outermost(const char *p, const char *wanted, int flags) {
    for (int depth = 0; *p; p = after_item(p, flags)) {
        if (depth <= 0 && strchr(wanted, *p))
            return p;
        depth += (*p == '{') - (*p == '}' && depth);
    }
    return NULL;
}

/* Takes each alternative of the first braces in turn. */
static int find_alternatives(struct search *s, const char *pattern) {
    const char *open = s->flags & GLOB_BRACE ? find_outermost(pattern, "{", s->flags) : NULL;
    const char *close = open ? find_outermost(open + 1, "}", s->flags) : NULL;
    if (!close)
        return find_paths(s, pattern);
    char *chosen = malloc(strlen(pattern));
    int error = chosen ? 0 : GLOB_NOSPACE;
    for (const char *p = open, *end; !error && p != close; p = end) {
        end = find_outermost(p + 1, ",}", s->flags);
        sprintf(chosen, "%.*s%.*s%s", (int)(open - pattern), pattern, (int)(end - p - 1), p + 1, close + 1);
        error = find_alternatives(s, chosen);
    }
    free(chosen);
    return error;
}

int glob(const char *pattern, int flags, int (*on_error)(const char *, int), glob_t *found) {
    struct search s = {flags, on_error, found, ""};
    if (!(flags & GLOB_APPEND))
        *found = (glob_t){0, NULL, flags & GLOB_DOOFFS ? found->gl_offs : 0};
    size_t earlier = found->gl_pathc;
    int error = find_alternatives(&s, pattern);
    if (error || found->gl_pathc > earlier)
        return error;
    int stands_for_itself = flags & GLOB_NOCHECK || (flags & GLOB_NOMAGIC && *pattern && !strpbrk(pattern, "*?["));
    return stands_for_itself ? add(found, pattern) : GLOB_NOMATCH;
}

void globfree(glob_t *found) { __free_words(&found->gl_pathv, &found->gl_pathc, found->gl_offs); }

int glob_pattern_p(const char *pattern, int has_escapes) {
    return has_magic(pattern, strlen(pattern), has_escapes ? 0 : GLOB_NOESCAPE);
}
