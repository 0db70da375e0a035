// model: lp64
// undefined: call
/* On x86-64 an int and a long travel alike, and programs rely on it. The output is that of gcc. */
#include <stdarg.h>
#include <stdio.h>

struct pair {
    long first, second;
};

static int scale(int x, int y) { return x * y; }
static long offset(char *start, long distance, int extra) { return start[distance] + extra; }
static struct pair swapped(int bias, struct pair given) { return (struct pair){given.second + bias, given.first}; }

static long sum(int count, ...) {
    va_list list;
    long total = 0;
    va_start(list, count);
    while (count--)
        total += count % 2 ? va_arg(list, long) : va_arg(list, int);
    va_end(list);
    return total;
}

int main(void) {
    void *(*volatile as_pointers)(void *, void *) = (void *(*)(void *, void *))scale;
    int (*volatile as_ints)(char *, int, long) = (int (*)(char *, int, long))offset;
    long (*volatile without_prototype)() = offset;
    struct pair (*volatile exact)(int, struct pair) = swapped;
    printf("%d\n", (int)(long)as_pointers((void *)6, (void *)7));
    printf("%d %ld\n", as_ints("abc", 1, 2), without_prototype("abc", 2, 0));
    printf("%ld %d\n", exact(-1, (struct pair){1, 1L << 40}).first, scale(-3, 5));
    printf("%ld\n", sum(4, 1, 20L, 300, 4000L));
    printf("%d %s %ld %s\n", sizeof(long), "bytes", 7, "days");
}
