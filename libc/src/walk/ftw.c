/* Walking a tree of files, with a call of the program's function for each. */
#define _GNU_SOURCE
#include <errno.h>
#include <ftw.h>
#include <limits.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "walk.h"

struct visitor {
    /* One of the two is null. */
    int (*plain)(const char *, const struct stat *, int);
    int (*with_place)(const char *, const struct stat *, int, struct FTW *);
    int flags;
    /* With FTW_CHDIR, the working directory from which paths count. */
    char *origin;
    /* While links are followed, a tree of the directories that have been met. */
    void *met;
};

/* Kinds besides those of <ftw.h>. */
enum { UNREPORTED = -1, FAILURE = -2 };

struct identity {
    dev_t device;
    ino_t inode;
};

static int compare_identities(const void *a, const void *b) { return memcmp(a, b, sizeof(struct identity)); }

/* Gives 1 at the first meeting, 0 at a later one, and -1 without memory. */
static int meet(struct visitor *v, const FTSENT *directory) {
    struct identity *identity = malloc(sizeof *identity);
    if (!identity)
        return -1;
    *identity = (struct identity){directory->fts_dev, directory->fts_ino};
    const void **node = tsearch(identity, &v->met, compare_identities);
    if (node && *node == identity)
        return 1;
    free(identity);
    return node ? 0 : -1;
}

static void forget(void *identity) { free(identity); }

/* `fts_number` says that the end of a directory is to be reported. */
static int kind_on_entering(struct visitor *v, FTS *walk, FTSENT *directory) {
    int is_new = v->flags & FTW_PHYS ? 1 : meet(v, directory);
    directory->fts_instr = FTS_SKIP;
    if (is_new <= 0)
        return is_new ? FAILURE : UNREPORTED;
    if (!__children_in_walk(walk) && errno)
        return errno == EACCES ? FTW_DNR : FAILURE;
    directory->fts_instr = FTS_NOINSTR;
    directory->fts_number = v->flags & FTW_DEPTH;
    return v->flags & FTW_DEPTH ? UNREPORTED : FTW_D;
}

static int kind_of(struct visitor *v, FTS *walk, FTSENT *entry) {
    int has_status = entry->fts_info != FTS_NS && entry->fts_info != FTS_SLNONE;
    if (v->flags & FTW_MOUNT && has_status && entry->fts_dev != walk->fts_dev) {
        entry->fts_instr = FTS_SKIP;
        return UNREPORTED;
    }
    switch (entry->fts_info) {
    case FTS_D:
        return kind_on_entering(v, walk, entry);
    case FTS_DP: case FTS_DNR:
        return entry->fts_number ? FTW_DP : UNREPORTED;
    case FTS_DC:
        return UNREPORTED;
    case FTS_SL:
        return FTW_SL;
    case FTS_SLNONE:
        return v->plain ? FTW_NS : FTW_SLN;
    case FTS_NS:
        errno = entry->fts_errno;
        return entry->fts_level > FTS_ROOTLEVEL && (errno == EACCES || errno == ENOENT) ? FTW_NS : FAILURE;
    default:
        return FTW_F;
    }
}

static int enter_start_of(char *path, size_t length) {
    char kept = path[length];
    path[length] = 0;
    int result = length ? chdir(path) : 0;
    path[length] = kept;
    return result;
}

static int report(struct visitor *v, FTSENT *entry, int kind) {
    struct FTW place = {entry->fts_name - entry->fts_path, entry->fts_level};
    if (v->plain)
        return v->plain(entry->fts_path, entry->fts_statp, kind);
    /* As with glibc, the end of a directory is reported from inside it. */
    if (v->origin && enter_start_of(entry->fts_path, kind == FTW_DP ? entry->fts_pathlen : place.base) != 0)
        return -1;
    int result = v->with_place(entry->fts_path, entry->fts_statp, kind, &place);
    if (v->origin && chdir(v->origin) != 0)
        return -1;
    if (!(v->flags & FTW_ACTIONRETVAL) || (result != FTW_SKIP_SUBTREE && result != FTW_SKIP_SIBLINGS))
        return result;
    for (FTSENT *skipped = entry; skipped; skipped = result == FTW_SKIP_SIBLINGS ? skipped->fts_link : NULL)
        skipped->fts_instr = FTS_SKIP;
    return 0;
}

static int walk_tree(struct visitor *v, const char *path) {
    size_t length = strlen(path);
    while (length > 1 && path[length - 1] == '/')
        length--;
    char *roots[] = {strndup(path, length), NULL};
    FTS *walk = *roots ? __open_walk(roots, v->flags & FTW_PHYS ? FTS_PHYSICAL : FTS_LOGICAL, NULL) : NULL;
    free(*roots);
    if (!walk)
        return -1;
    int result = 0;
    for (FTSENT *entry; !result && (entry = __step_walk(walk));) {
        int kind = kind_of(v, walk, entry);
        if (kind != UNREPORTED)
            result = kind == FAILURE ? -1 : report(v, entry, kind);
    }
    __close_walk(walk);
    tdestroy(v->met, forget);
    return result;
}

/* Only one descriptor is ever open, so any limit on them is kept. */
int ftw(const char *path, int (*function)(const char *, const struct stat *, int), int descriptors) {
    (void)descriptors;
    return walk_tree(&(struct visitor){.plain = function}, path);
}

int nftw(const char *path, int (*function)(const char *, const struct stat *, int, struct FTW *), int descriptors,
         int flags) {
    (void)descriptors;
    char origin[PATH_MAX];
    struct visitor v = {.with_place = function, .flags = flags};
    if (flags & FTW_CHDIR && !(v.origin = getcwd(origin, sizeof origin)))
        return -1;
    return walk_tree(&v, path);
}
