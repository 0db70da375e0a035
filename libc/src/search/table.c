/* Hash tables of a fixed size, with strings for keys. Entries never move, since the program may hold on to them. */
#define _GNU_SOURCE
#include <errno.h>
#include <limits.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

static struct hsearch_data shared;

static int fail(int error) {
    errno = error;
    return 0;
}

/* The size is a power of two, with room to spare so that probes stay short. */
static int create(size_t count, struct hsearch_data *t) {
    if (!t)
        return fail(EINVAL);
    if (t->table)
        return 0;
    if (count > INT_MAX / 2)
        return fail(ENOMEM);
    for (t->size = 8; t->size < count + count / 2;)
        t->size *= 2;
    t->filled = 0;
    t->table = calloc(t->size, sizeof *t->table);
    return t->table != NULL;
}

static void destroy(struct hsearch_data *t) {
    free(t->table);
    t->table = NULL;
}

/* FNV-1a. */
static unsigned hash(const char *key) {
    unsigned value = 2166136261;
    while (*key)
        value = (value ^ (unsigned char)*key++) * 16777619;
    return value ^ value >> 16;
}

/* Steps that grow by one reach every place. */
static int search(ENTRY item, ACTION action, ENTRY **found, struct hsearch_data *t) {
    unsigned place = hash(item.key);
    for (unsigned step = 1; t->table && step <= t->size; place += step++) {
        *found = &t->table[place % t->size];
        if (!(*found)->key && action == FIND)
            break;
        if (!(*found)->key) {
            **found = item;
            t->filled++;
        }
        if (strcmp((*found)->key, item.key) == 0)
            return 1;
    }
    *found = NULL;
    return fail(action == FIND ? ESRCH : ENOMEM);
}

int hcreate(size_t count) { return create(count, &shared); }
void hdestroy(void) { destroy(&shared); }
int hcreate_r(size_t count, struct hsearch_data *t) { return create(count, t); }
void hdestroy_r(struct hsearch_data *t) { destroy(t); }

int hsearch_r(ENTRY item, ACTION action, ENTRY **found, struct hsearch_data *t) {
    return search(item, action, found, t);
}

ENTRY *hsearch(ENTRY item, ACTION action) {
    ENTRY *found;
    search(item, action, &found, &shared);
    return found;
}
