/* Calls are inlined into a function that moves the stack pointer. What they call must still lie below its blocks. */
#include <stdio.h>
#include <string.h>

typedef struct {
    long long low, high;
} Pair;

__attribute__((noinline)) static int scribble(int seed) {
    volatile char junk[200];
    for (int i = 0; i < 200; i++)
        junk[i] = seed + i;
    return junk[7];
}

/* Its stack objects become scalars. */
static long long through_scalars(Pair pair) {
    Pair copy = pair;
    return copy.low + scribble(copy.high);
}

/* Its array stays in memory. */
static int through_memory(int index) {
    char digits[8];
    memset(digits, index, sizeof digits);
    return scribble(1) + digits[index & 7];
}

int main(int argc, char **argv) {
    long long total = 0;
    for (int round = 1; round <= 5; round++) {
        char block[round * 24 * argc];
        memset(block, round, sizeof block);
        total += through_scalars((Pair){round, 10}) + through_memory(round);
        for (size_t i = 0; i < sizeof block; i++)
            total += block[i];
    }
    printf("%lld\n", total);
}
