/* qsort, qsort_r and bsearch on many types, sizes and kinds of storage. All of it is defined, so the strict engine
 * must report nothing; and the comparison is given only elements of the array itself. */
#define _GNU_SOURCE
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static unsigned seed = 1;

static int next_key(void) {
    seed = seed * 1103515245 + 12345;
    return seed >> 16 & 63;
}

struct padded { char tag; int key; short unset; };
struct linked { const struct linked *self; int key; };
struct wide { _Alignas(64) int key; };
struct odd { signed char key, rest[2]; };
struct flags { unsigned other : 3, key : 7; };
union either { float real; int key; };

/* The array that is being sorted. */
static const void *first, *last;
static int strangers;

#define ITSELF(item) (item)
#define KEY(item) (item).key

/* Sorts and searches `count` items in an automatic array, and as many in allocated memory. */
#define SORTER(name, type, key) \
    static int compare_##name(const void *left, const void *right) { \
        const type *a = left, *b = right; \
        return (key(*a) > key(*b)) - (key(*a) < key(*b)); \
    } \
    static int compare_elements_##name(const void *left, const void *right) { \
        strangers += left < first || left > last || right < first || right > last; \
        return compare_##name(left, right); \
    } \
    static unsigned sort_in_##name(type *items, int count) { \
        unsigned digest = 0; \
        for (int i = 0; i < count; i++) \
            key(items[i]) = next_key(); \
        first = items, last = items + count - 1; \
        qsort(items, count, sizeof *items, compare_elements_##name); \
        for (int i = 0; i < count; i++) \
            digest = digest * 31 + (unsigned)key(items[i]); \
        const type *found = bsearch(&items[count / 3], items, count, sizeof *items, compare_##name); \
        return digest + (key(*found) == key(items[count / 3])); \
    } \
    static void sort_##name(int count) { \
        type automatic[count], *allocated = aligned_alloc(_Alignof(type), count * sizeof(type)); \
        unsigned digest = sort_in_##name(automatic, count); \
        printf("%s %d: %x %x\n", #name, count, digest, sort_in_##name(allocated, count)); \
        free(allocated); \
    }

SORTER(chars, char, ITSELF)
SORTER(shorts, short, ITSELF)
SORTER(ints, int, ITSELF)
SORTER(long_longs, long long, ITSELF)
SORTER(floats, float, ITSELF)
SORTER(doubles, double, ITSELF)
SORTER(padded, struct padded, KEY)
SORTER(linked, struct linked, KEY)
SORTER(wide, struct wide, KEY)
SORTER(odd, struct odd, KEY)
SORTER(flags, struct flags, KEY)
SORTER(unions, union either, KEY)

static int by_text(const void *a, const void *b) { return strcmp(*(char *const *)a, *(char *const *)b); }
static int by_row(const void *a, const void *b) { return strcmp(a, b); }

static int by_weight(const void *a, const void *b, void *weights) {
    return ((const int *)weights)[*(const int *)a] - ((const int *)weights)[*(const int *)b];
}

int main(void) {
    void (*sorters[])(int) = {sort_chars,  sort_shorts, sort_ints, sort_long_longs, sort_floats, sort_doubles,
                              sort_padded, sort_linked, sort_wide, sort_odd,        sort_flags,  sort_unions};
    for (size_t i = 0; i < sizeof sorters / sizeof *sorters; i++) {
        sorters[i](2);
        sorters[i](19);
    }
    sort_ints(300);
    printf("%d\n", strangers);

    static char *words[] = {"pear", "fig", "apple", "lime"};
    qsort(words, 4, sizeof *words, by_text);
    char *wanted = "lime";
    char **found = bsearch(&wanted, words, 4, sizeof *words, by_text);
    printf("%s %s %d\n", words[0], words[3], (int)(found - words));

    char rows[3][8];
    strcpy(rows[0], "three"), strcpy(rows[1], "one"), strcpy(rows[2], "two");
    qsort(rows, 3, sizeof *rows, by_row);
    printf("%s %s %s\n", rows[0], rows[1], rows[2]);

    struct { int order[3], weights[3]; } table = {{0, 1, 2}, {50, 70, 10}};
    qsort_r(&table.order, 3, sizeof(int), by_weight, table.weights);
    printf("%d %d %d\n", table.order[0], table.order[1], table.order[2]);
}
