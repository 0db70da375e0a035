// model: lp64
// undefined: pointer-arithmetic
/* Pointers that leave their objects, which C does not allow and real programs do. The output is that of gcc -O0. */
#include <stdint.h>
#include <stdio.h>

struct odd {
    char bytes[12];
};

static struct odd table[4];
static char *const far = (char *)table + (1L << 33);
static char *const before = (char *)table - (1L << 33);

int main(void) {
    char *start = (char *)table;
    volatile long step = 1L << 32;
    char *moved = start + step;
    printf("%d %d %ld\n", moved == start, moved > start, moved - start);
    printf("%ld %ld\n", far - start, before - start);

    volatile unsigned count = 0x80000000;
    struct odd *forwards = table + count;
    struct odd *backwards = table + (int)count;
    printf("%ld %ld %ld\n", forwards - table, backwards - table, (char *)forwards - start);

    char local[8];
    char *below = local - (1L << 40);
    printf("%ld %d\n", ((intptr_t)below - (intptr_t)local) >> 40, &below[1L << 40] == local);
    printf("%lx\n", (uintptr_t)&((struct odd *)0)[1L << 36].bytes[5]);
}
