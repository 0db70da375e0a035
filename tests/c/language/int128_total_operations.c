// model: lp64
// undefined: overflow
/* What C leaves undefined has the same result for 128-bit integers as for the others. */
#include <stdio.h>

typedef __int128 S;
typedef unsigned __int128 U;

static void show(U value) {
    printf("%016lx%016lx\n", (unsigned long)(value >> 64), (unsigned long)value);
}

S greatest = (U)-1 >> 1, minus_one = -1;
int counts[] = {128, 193, -1};
double reals[] = {1e40, -1e40, -1, __builtin_nan("")};

int main(void) {
    S least = greatest + 1;
    show(least);
    show(least / minus_one);
    show(least % minus_one);
    for (int i = 0; i < 3; i++)
        show((S)3 << counts[i]);
    for (int i = 0; i < 4; i++) {
        show((S)reals[i]);
        show((U)reals[i]);
    }
}
