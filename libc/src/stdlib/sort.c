/* Searching, and a stable merge sort. */
#define _GNU_SOURCE
#include <errno.h>
#include <stdlib.h>
#include <string.h>

struct sort {
    size_t size;
    /* One of the two is null. */
    int (*compare)(const void *, const void *);
    int (*compare_in_context)(const void *, const void *, void *);
    void *context;
    /* Room for half the items, or null if there is no memory for that. */
    char *scratch;
};

#define COMPARE(sort, a, b) \
    ((sort)->compare ? (sort)->compare(a, b) : (sort)->compare_in_context(a, b, (sort)->context))

/* A copy of constant size needs no call. */
#define COPY_ITEM(to, from, size) \
    ((size) == 4 ? memcpy(to, from, 4) : (size) == 8 ? memcpy(to, from, 8) : memcpy(to, from, size))

/* Moves the lesser of the items at `left` and `right` to `to`, and steps past it. No branch depends on the comparison,
 * which a processor cannot predict. */
#define MOVE_LESSER(sort, to, left, right, size) \
    do { \
        size_t right_step = -(size_t)(COMPARE(sort, left, right) > 0) & size; \
        char *from = right_step ? right : left; \
        COPY_ITEM(to, from, size); \
        to += size; \
        right += right_step; \
        left += size - right_step; \
    } while (0)

/* The comparison may be given only items of the array itself, so neither run is moved aside. Instead the first items
 * of the result, as many as the left run has, wait in the scratch space. The right run is no shorter, so neither ends
 * before that is full; and by then it has given up just the room that the rest of the left run needs. */
static void merge(const struct sort *sort, char *start, char *middle, char *end) {
    size_t size = sort->size;
    char *left = start, *right = middle;
    char *scratch_end = sort->scratch + (middle - start);
    for (char *to = sort->scratch; to != scratch_end;)
        MOVE_LESSER(sort, to, left, right, size);
    char *to = middle;
    while (left != middle && right != end)
        MOVE_LESSER(sort, to, left, right, size);
    if (left != middle)
        memcpy(to, left, middle - left);
    memcpy(start, sort->scratch, middle - start);
}

static void reverse(char *start, char *end) {
    for (; end - start > 1; start++) {
        char byte = *start;
        *start = *--end;
        *end = byte;
    }
}

/* Splits both runs around the middle item of the left one, and swaps the inner parts. */
static void merge_in_place(const struct sort *sort, char *start, char *middle, char *end) {
    size_t size = sort->size;
    if (start == middle || middle == end)
        return;
    char *pivot = start + (middle - start) / size / 2 * size, *cut = middle;
    for (size_t count = (end - middle) / size; count;) {
        char *probe = cut + count / 2 * size;
        if (COMPARE(sort, pivot, probe) > 0) {
            cut = probe + size;
            count--;
        }
        count /= 2;
    }
    reverse(pivot, middle);
    reverse(middle, cut);
    reverse(pivot, cut);
    char *placed = pivot + (cut - middle);
    merge_in_place(sort, start, pivot, placed);
    merge_in_place(sort, placed + size, cut, end);
}

/* Sorts two or more items. */
static void merge_sort(const struct sort *sort, char *start, size_t count) {
    size_t left = count / 2, right = count - left;
    char *middle = start + left * sort->size, *end = middle + right * sort->size;
    if (left > 1)
        merge_sort(sort, start, left);
    if (right > 1)
        merge_sort(sort, middle, right);
    if (sort->scratch)
        merge(sort, start, middle, end);
    else
        merge_in_place(sort, start, middle, end);
}

static void sort_items(struct sort *sort, void *items, size_t count) {
    if (count < 2 || !sort->size)
        return;
    _Alignas(16) char small[512];
    size_t needed = count / 2 * sort->size;
    int saved = errno;
    sort->scratch = needed <= sizeof small ? small : malloc(needed);
    errno = saved;
    merge_sort(sort, items, count);
    if (needed > sizeof small)
        free(sort->scratch);
}

void qsort(void *items, size_t count, size_t size, int (*compare)(const void *, const void *)) {
    sort_items(&(struct sort){.size = size, .compare = compare}, items, count);
}

void qsort_r(void *items, size_t count, size_t size, int (*compare)(const void *, const void *, void *),
             void *context) {
    sort_items(&(struct sort){.size = size, .compare_in_context = compare, .context = context}, items, count);
}

void *bsearch(const void *key, const void *items, size_t count, size_t size,
              int (*compare)(const void *, const void *)) {
    for (const char *first = items; count; count /= 2) {
        const char *probe = first + count / 2 * size;
        int order = compare(key, probe);
        if (order == 0)
            return (void *)probe;
        if (order > 0) {
            first = probe + size;
            count--;
        }
    }
    return NULL;
}
