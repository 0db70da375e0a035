/* Unsorted arrays, and lists that are linked both ways. */
#include <search.h>
#include <string.h>

void *lfind(const void *key, const void *items, size_t *count, size_t size, __compar_fn_t compare) {
    for (size_t i = 0; i < *count; i++)
        if (compare(key, (const char *)items + i * size) == 0)
            return (char *)items + i * size;
    return NULL;
}

void *lsearch(const void *key, void *items, size_t *count, size_t size, __compar_fn_t compare) {
    void *found = lfind(key, items, count, size, compare);
    return found ? found : memcpy((char *)items + (*count)++ * size, key, size);
}

/* An element starts with two pointers, of the program's own type. */
typedef void *__attribute__((__may_alias__)) link;
enum { NEXT, PREVIOUS };

void insque(void *element, void *after) {
    link *added = element, *previous = after, *next = previous ? previous[NEXT] : NULL;
    added[NEXT] = next;
    added[PREVIOUS] = previous;
    if (previous)
        previous[NEXT] = added;
    if (next)
        next[PREVIOUS] = added;
}

void remque(void *element) {
    link *removed = element, *next = removed[NEXT], *previous = removed[PREVIOUS];
    if (next)
        next[PREVIOUS] = previous;
    if (previous)
        previous[NEXT] = next;
}
