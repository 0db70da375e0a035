/* Walking trees of files, one entry at a time. A directory is read whole, so no descriptor stays open. */
#define _GNU_SOURCE
#include <dirent.h>
#include <errno.h>
#include <fts.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "../tandem.h"
#include "walk.h"

/* An entry, and what it points to. */
struct block {
    FTSENT entry;
    struct stat status;
    char path[];
};

static int is_dot(const char *name) { return strcmp(name, ".") == 0 || strcmp(name, "..") == 0; }

static FTSENT *new_entry(FTSENT *parent, const char *name) {
    int is_below_root = parent && parent->fts_level >= FTS_ROOTLEVEL;
    size_t start = is_below_root ? parent->fts_pathlen + (parent->fts_path[parent->fts_pathlen - 1] != '/') : 0;
    size_t length = start + strlen(name);
    if (length > USHRT_MAX) {
        errno = ENAMETOOLONG;
        return NULL;
    }
    struct block *block = calloc(1, sizeof *block + length + 1);
    if (!block)
        return NULL;
    if (is_below_root)
        strcpy(block->path, parent->fts_path)[start - 1] = '/';
    strcpy(block->path + start, name);
    block->entry = (FTSENT){
        .fts_parent = parent,
        .fts_accpath = block->path,
        .fts_path = block->path,
        .fts_name = block->path + start,
        .fts_pathlen = length,
        .fts_namelen = length - start,
        .fts_level = parent ? parent->fts_level + 1 : FTS_ROOTPARENTLEVEL,
        .fts_instr = FTS_NOINSTR,
        .fts_statp = &block->status,
    };
    return &block->entry;
}

static void free_list(FTSENT *list) {
    while (list) {
        FTSENT *next = list->fts_link;
        free(list);
        list = next;
    }
}

static int kind_of_directory(FTSENT *entry) {
    if (entry->fts_level > FTS_ROOTLEVEL && is_dot(entry->fts_name))
        return FTS_DOT;
    for (FTSENT *above = entry->fts_parent; above->fts_level >= FTS_ROOTLEVEL; above = above->fts_parent) {
        if (above->fts_ino == entry->fts_ino && above->fts_dev == entry->fts_dev) {
            entry->fts_cycle = above;
            return FTS_DC;
        }
    }
    return FTS_D;
}

static int examine(const FTS *walk, FTSENT *entry, int follows) {
    struct stat *status = entry->fts_statp;
    follows |= walk->fts_options & FTS_LOGICAL;
    if ((follows ? stat : lstat)(entry->fts_path, status) != 0) {
        entry->fts_errno = errno;
        if (!follows || lstat(entry->fts_path, status) != 0)
            return FTS_NS;
        entry->fts_errno = 0;
        return FTS_SLNONE;
    }
    entry->fts_dev = status->st_dev;
    entry->fts_ino = status->st_ino;
    entry->fts_nlink = status->st_nlink;
    if (S_ISDIR(status->st_mode))
        return kind_of_directory(entry);
    return S_ISLNK(status->st_mode) ? FTS_SL : S_ISREG(status->st_mode) ? FTS_F : FTS_DEFAULT;
}

/* A stable merge sort of the first `count` entries, which it takes off the list. */
static FTSENT *take_sorted(const FTS *walk, FTSENT **list, size_t count) {
    FTSENT *result = *list, **end = &result;
    if (count == 1) {
        *list = result->fts_link;
        result->fts_link = NULL;
        return result;
    }
    FTSENT *left = take_sorted(walk, list, count / 2);
    FTSENT *right = take_sorted(walk, list, count - count / 2);
    while (left && right) {
        const FTSENT *a = left, *b = right;
        FTSENT **lesser = walk->fts_compar(&a, &b) > 0 ? &right : &left;
        *end = *lesser;
        end = &(*end)->fts_link;
        *lesser = *end;
    }
    *end = left ? left : right;
    return result;
}

static FTSENT *sorted(const FTS *walk, FTSENT *list, size_t count) {
    return walk->fts_compar && count ? take_sorted(walk, &list, count) : list;
}

/* Makes `fts_child` the entries of the current directory. Gives 0 or an error. */
static int list_children(FTS *walk) {
    FTSENT *list = NULL, **end = &list;
    size_t count = 0;
    DIR *directory = opendir(walk->fts_cur->fts_path);
    if (!directory)
        return errno;
    int error = 0;
    for (struct dirent *found; !error && (found = readdir(directory));) {
        if (is_dot(found->d_name) && !(walk->fts_options & FTS_SEEDOT))
            continue;
        if ((*end = new_entry(walk->fts_cur, found->d_name))) {
            int is_plain = found->d_type != DT_DIR && found->d_type != DT_UNKNOWN && !(walk->fts_options & FTS_LOGICAL);
            (*end)->fts_info = is_plain && walk->fts_options & FTS_NOSTAT ? FTS_NSOK : examine(walk, *end, 0);
            end = &(*end)->fts_link;
            count++;
        } else {
            error = errno;
        }
    }
    closedir(directory);
    if (error)
        free_list(list);
    else
        walk->fts_child = sorted(walk, list, count);
    return error;
}

static void drop_children(FTS *walk) {
    free_list(walk->fts_child);
    walk->fts_child = NULL;
}

int __close_walk(FTS *walk) {
    drop_children(walk);
    for (FTSENT *entry = walk->fts_cur, *parent; entry; entry = parent) {
        parent = entry->fts_parent;
        free_list(entry);
    }
    free(walk);
    return 0;
}

/* The walk starts at an entry above the roots, whose children they are. */
FTS *__open_walk(char *const *paths, int options, int (*compare)(const FTSENT **, const FTSENT **)) {
    if (options & ~FTS_OPTIONMASK) {
        errno = EINVAL;
        return NULL;
    }
    FTS *walk = malloc(sizeof *walk);
    if (!walk)
        return NULL;
    *walk = (FTS){new_entry(NULL, ""), .fts_compar = compare, .fts_options = options};
    size_t count = 0;
    for (FTSENT **end = &walk->fts_child; walk->fts_cur && paths[count]; end = &(*end)->fts_link, count++) {
        if (!*paths[count])
            errno = ENOENT;
        if (!*paths[count] || !(*end = new_entry(walk->fts_cur, paths[count])))
            break;
        (*end)->fts_info = examine(walk, *end, options & FTS_COMFOLLOW);
    }
    if (!walk->fts_cur || paths[count]) {
        __close_walk(walk);
        return NULL;
    }
    walk->fts_cur->fts_info = FTS_INIT;
    walk->fts_child = sorted(walk, walk->fts_child, count);
    return walk;
}

/* Goes to the first of these siblings that is not to be skipped, or else back to their parent. */
static FTSENT *move_to(FTS *walk, FTSENT *entry, FTSENT *parent) {
    while (entry && entry->fts_instr == FTS_SKIP) {
        FTSENT *next = entry->fts_link;
        free(entry);
        entry = next;
    }
    walk->fts_cur = entry ? entry : parent;
    if (!entry) {
        parent->fts_info = FTS_DP;
        errno = 0;
        return parent->fts_level == FTS_ROOTPARENTLEVEL ? NULL : parent;
    }
    if (entry->fts_instr == FTS_FOLLOW)
        entry->fts_info = examine(walk, entry, 1);
    entry->fts_instr = FTS_NOINSTR;
    if (entry->fts_level == FTS_ROOTLEVEL) {
        char *slash = strrchr(entry->fts_path, '/');
        entry->fts_name = slash && entry->fts_path[1] ? slash + 1 : entry->fts_path;
        entry->fts_namelen = strlen(entry->fts_name);
        walk->fts_dev = entry->fts_dev;
    }
    return entry;
}

static FTSENT *descend(FTS *walk, FTSENT *directory, int is_skipped) {
    if (is_skipped) {
        drop_children(walk);
    } else if (directory->fts_info == FTS_D && !walk->fts_child && (directory->fts_errno = list_children(walk))) {
        directory->fts_info = FTS_DNR;
        return directory;
    }
    FTSENT *first = walk->fts_child;
    walk->fts_child = NULL;
    return move_to(walk, first, directory);
}

FTSENT *__step_walk(FTS *walk) {
    FTSENT *entry = walk->fts_cur, *parent = entry->fts_parent, *next = entry->fts_link;
    int instruction = entry->fts_instr, kind = entry->fts_info;
    entry->fts_instr = FTS_NOINSTR;
    if (!parent)
        return descend(walk, entry, 0);
    if (instruction == FTS_AGAIN || (instruction == FTS_FOLLOW && (kind == FTS_SL || kind == FTS_SLNONE))) {
        drop_children(walk);
        entry->fts_info = examine(walk, entry, instruction == FTS_FOLLOW);
        return entry;
    }
    if (kind == FTS_D) {
        int is_elsewhere = walk->fts_options & FTS_XDEV && entry->fts_dev != walk->fts_dev;
        return descend(walk, entry, instruction == FTS_SKIP || is_elsewhere);
    }
    free(entry);
    return move_to(walk, next, parent);
}

FTS *fts_open(char *const *paths, int options, int (*compare)(const FTSENT **, const FTSENT **)) {
    return __open_walk(paths, options, compare);
}

FTSENT *fts_read(FTS *walk) { return __step_walk(walk); }
int fts_close(FTS *walk) { return __close_walk(walk); }

FTSENT *__children_in_walk(FTS *walk) {
    if (walk->fts_cur->fts_info == FTS_D)
        drop_children(walk);
    errno = walk->fts_cur->fts_info == FTS_D ? list_children(walk) : 0;
    return walk->fts_child;
}

FTSENT *fts_children(FTS *walk, int options) {
    if (!(options & ~FTS_NAMEONLY))
        return __children_in_walk(walk);
    errno = EINVAL;
    return NULL;
}

int fts_set(FTS *walk, FTSENT *entry, int instruction) {
    (void)walk;
    if (instruction < 0 || instruction > FTS_SKIP)
        return __checked(-EINVAL);
    entry->fts_instr = instruction;
    return 0;
}
