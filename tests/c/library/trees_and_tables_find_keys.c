// <search.h>. A tree must stay shallow when its keys come in order.
#define _GNU_SOURCE
#include <search.h>
#include <stdio.h>
#include <stdlib.h>

enum { COUNT = 100 };

static int deepest, freed;

static int compare(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }
static void forget(void *key) { freed++; }

static void visit(const void *node, VISIT when, int depth) {
    deepest = depth > deepest ? depth : deepest;
    if (when == postorder || when == leaf)
        printf("%d ", **(const int *const *)node);
}

struct item {
    struct item *next, *previous;
    char name;
};

int main(void) {
    static int keys[COUNT];
    void *root = NULL;
    for (int i = 0; i < COUNT; i++) {
        keys[i] = i;
        tsearch(keys + i, &root, compare);
    }
    printf("%d\n", *(const int **)tsearch(&(int){7}, &root, compare) == keys + 7);
    for (int i = 0; i < COUNT; i++)
        if (i * 37 % COUNT % 5)
            tdelete(keys + i * 37 % COUNT, &root, compare);
    twalk(root, visit);
    printf("\n%d %d %d\n", deepest < 9, !tfind(keys + 7, &root, compare), !tdelete(keys + 7, &root, compare));
    tdestroy(root, forget);
    printf("%d freed\n", freed);

    hcreate(4);
    char *words[] = {"one", "two", "three", "two"};
    for (int i = 0; i < 4; i++)
        printf("%d ", *(int *)hsearch((ENTRY){words[i], keys + i}, ENTER)->data);
    printf("%d %s\n", !hsearch((ENTRY){"four"}, FIND), hsearch((ENTRY){"three"}, FIND)->key);
    hdestroy();

    int list[4] = {3, 1};
    size_t count = 2;
    lsearch(&(int){1}, list, &count, sizeof *list, compare);
    lsearch(&(int){8}, list, &count, sizeof *list, compare);
    printf("%zu %d %d\n", count, list[2], !lfind(&(int){5}, list, &count, sizeof *list, compare));

    struct item a = {.name = 'a'}, b = {.name = 'b'}, c = {.name = 'c'};
    insque(&a, NULL);
    insque(&c, &a);
    insque(&b, &a);
    remque(&a);
    printf("%c %d\n", b.next->name, !b.previous);
}
