/* Finding the paths that match a shell pattern. */
#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <glob.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

struct search {
    int flags;
    int (*on_error)(const char *, int);
    glob_t *found;
    /* With room for a mark. */
    char path[PATH_MAX + 1];
};

static int add(glob_t *found, const char *path) {
    size_t end = found->gl_offs + found->gl_pathc;
    char **list = realloc(found->gl_pathv, (end + 2) * sizeof *list);
    if (!list)
        return GLOB_NOSPACE;
    if (!found->gl_pathv)
        memset(list, 0, end * sizeof *list);
    found->gl_pathv = list;
    list[end + 1] = NULL;
    if (!(list[end] = strdup(path)))
        return GLOB_NOSPACE;
    found->gl_pathc++;
    return 0;
}

static int add_if_present(struct search *s, size_t length) {
    struct stat status;
    if (lstat(s->path, &status) != 0)
        return 0;
    if (s->flags & GLOB_MARK && s->path[length - 1] != '/' && stat(s->path, &status) == 0 && S_ISDIR(status.st_mode))
        strcpy(s->path + length, "/");
    return add(s->found, s->path);
}

static int expand(struct search *s, size_t length, const char *pattern);

static int expand_entries(struct search *s, size_t length, const char *part, const char *rest) {
    const char *folder = length ? s->path : ".";
    DIR *directory = opendir(folder);
    int error = 0, flags = FNM_PERIOD | (s->flags & GLOB_NOESCAPE ? FNM_NOESCAPE : 0);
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
    while (*pattern && strcspn(pattern, "/*?[") == strcspn(pattern, "/") && length < PATH_MAX - 1) {
        pattern += *pattern == '\\' && pattern[1] && !(s->flags & GLOB_NOESCAPE);
        s->path[length++] = *pattern++;
    }
    s->path[length] = 0;
    if (!*pattern)
        return add_if_present(s, length);
    size_t size = strcspn(pattern, "/");
    char *part = strndup(pattern, size);
    int error = part ? expand_entries(s, length, part, pattern + size) : GLOB_NOSPACE;
    free(part);
    return error;
}

static int compare_paths(const void *a, const void *b) { return strcmp(*(char *const *)a, *(char *const *)b); }

int glob(const char *pattern, int flags, int (*on_error)(const char *, int), glob_t *found) {
    struct search s = {flags, on_error, found, ""};
    if (!(flags & GLOB_APPEND))
        *found = (glob_t){0, NULL, flags & GLOB_DOOFFS ? found->gl_offs : 0};
    size_t earlier = found->gl_pathc;
    int error = expand(&s, 0, pattern);
    if (!error && found->gl_pathc == earlier)
        return flags & GLOB_NOCHECK ? add(found, pattern) : GLOB_NOMATCH;
    if (!error && !(flags & GLOB_NOSORT))
        qsort(found->gl_pathv + found->gl_offs + earlier, found->gl_pathc - earlier, sizeof(char *), compare_paths);
    return error;
}

void globfree(glob_t *found) {
    while (found->gl_pathc)
        free(found->gl_pathv[found->gl_offs + --found->gl_pathc]);
    free(found->gl_pathv);
    found->gl_pathv = NULL;
}
