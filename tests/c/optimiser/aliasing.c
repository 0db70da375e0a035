// undefined: aliasing
/* A load is reused or hoisted only where no store can have changed it. */
#include <stdio.h>
#include <string.h>

static int limit = 10, private_count, table[8];
static int *const to_limit = &limit;
static int *volatile hidden;

static void bump(void) { private_count++; }

__attribute__((noinline)) static int shrinking(int *target) {
    int rounds = 0;
    for (int i = 0; i < limit; i++) --*target, rounds++;
    return rounds;
}

__attribute__((noinline)) static int overlapping(int *whole, char *byte, short *half) {
    *whole = 0;
    *byte = 1;
    int first = *whole != 0;
    *half = -1;
    return first + *half + (unsigned short)*half;
}

__attribute__((noinline)) static int guarded(int *maybe, int count) {
    int sum = 0;
    for (int i = 0; i < count; i++) sum += maybe ? *maybe / *maybe : i;
    return sum;
}

int main(int argc, char **argv) {
    printf("%d\n", shrinking(to_limit));
    int word;
    printf("%d\n", overlapping(&word, (char *)&word, (short *)&word + 1));
    printf("%d %d\n", guarded(NULL, 5), guarded(&(int){0}, 0));

    int local = 1, sum = 0;
    hidden = &local;
    for (int i = 0; i < 20; i++) {
        sum += local + private_count + table[3];
        *hidden += 2, table[i % 8] += argc;
        if (i % 3) bump();
    }
    memset(table, 1, 4 * argc * sizeof *table);
    printf("%d %d\n", sum, table[3]);
}
