/* More live values than registers, and branches that reach beyond 16 bits. */
#include <stdio.h>

#define TEN(f, p) f(p##0) f(p##1) f(p##2) f(p##3) f(p##4) f(p##5) f(p##6) f(p##7) f(p##8) f(p##9)
#define THIRTY(f) TEN(f, 1) TEN(f, 2) TEN(f, 3)
#define DECLARE(n) unsigned u##n = n; unsigned long long l##n = n; double d##n = n;
#define STEP(n) u##n += last ^ n, l##n += (unsigned long long)u##n << 9, d##n += u##n % 4, last = u##n >> 1;
#define ADD(n) sum += u##n + l##n + (long long)d##n;
#define TIMES4(x) x x x x

int main(int argc, char **argv) {
    unsigned last = argc;
    unsigned long long sum = 0;
    THIRTY(DECLARE)
    for (int round = 0; round < 5; round++) {
        if (round != 2) { TIMES4(TIMES4(THIRTY(STEP))) }
        printf("%u\n", last);
    }
    THIRTY(ADD)
    printf("%llu\n", sum);
}
