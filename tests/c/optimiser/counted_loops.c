/* Unrolled loops run exactly their rounds, also near the ends of the integer range. */
#include <limits.h>
#include <stdio.h>

static int cells[64];

#define LOOP(name, T, test, step)                                 \
    __attribute__((noinline)) static unsigned name(T from, T to) { \
        unsigned sum = 0;                                         \
        for (T i = from; test; i += step) sum = sum * 3 + i;      \
        return sum;                                               \
    }
LOOP(below, int, i < to, 1)
LOOP(up_to, int, i <= to, 3)
LOOP(until, unsigned, i != to, 2)
LOOP(wrapping, unsigned, i < to, 5)
LOOP(down, int, i > to, -1)

__attribute__((noinline)) static int two_loops(int n) {
    int i = 0, sum = 0;
    do sum += i; while (++i < n);
    for (int *cell = cells; cell < cells + i; cell++) sum += *cell += i;
    for (int j = 0; j < 4; j++) {
        if (j == n) break;
        sum += cells[j * n];
    }
    return sum;
}

int main(void) {
    for (int n = 0; n < 14; n++) {
        printf("%u %u %u ", below(3, n), below(INT_MAX - n, INT_MAX), below(INT_MIN, INT_MIN + n));
        printf("%u %u %u ", up_to(-4, n), until(-6, 2 * n), wrapping(INT_MAX - 9, INT_MAX + 4u * n));
        printf("%u %d\n", down(n, 2), two_loops(n));
    }
}
