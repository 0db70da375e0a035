#include <stdio.h>
#include <stdlib.h>

struct item {
    short key, order, padding;
};

static int by_key(const void *a, const void *b) {
    return ((const struct item *)a)->key - ((const struct item *)b)->key;
}

int main(void) {
    int first = rand(), second = rand();
    srand(3000000000U);
    srand48(7);
    printf("%d %d %d %.9f\n", first, second, rand(), drand48());

    static struct item items[500];
    for (int i = 0; i < 500; i++)
        items[i] = (struct item){rand() % 20 * 2, i, 0};
    qsort(items, 500, sizeof *items, by_key);
    int misplaced = 0;
    for (int i = 1; i < 500; i++)
        misplaced += items[i - 1].key * 1000 + items[i - 1].order >= items[i].key * 1000 + items[i].order;
    printf("%d misplaced\n", misplaced);
    for (struct item key = {-1, 0, 0}; key.key < 41; key.key++)
        putchar(bsearch(&key, items, 500, sizeof *items, by_key) ? '#' : '.');
    putchar('\n');
}
