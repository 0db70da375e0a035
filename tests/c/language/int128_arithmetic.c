// model: lp64
/* The operators and conversions of 128-bit integers, on values at the edges of their halves. */
#include <stdio.h>

typedef __int128 S;
typedef unsigned __int128 U;

#define JOIN(high, low) ((U)(high) << 64 | (low))
#define COUNT (int)(sizeof values / sizeof *values)

static U values[] = {
    0,
    1,
    10,
    0xFFFFFFFF,
    0x8000000000000000,
    0x80000000FFFFFFFF,
    0xFFFFFFFFFFFFFFFF,
    JOIN(1, 0),
    JOIN(1, 0xFFFFFFFFFFFFFFFF),
    JOIN(0x80000000FFFFFFFE, 0xFFFFFFFF00000000),
    JOIN(0x0123456789ABCDEF, 0xFEDCBA9876543210),
    /* Halfway between two floats and between two doubles, and just past that. */
    JOIN(0x1000001000, 0),
    JOIN(0x1000001000, 1),
    JOIN(0x20000000000001, 0),
    JOIN(0x20000000000001, 1),
    JOIN(0x7FFFFFFFFFFFFFFF, 0xFFFFFFFFFFFFFFFF),
    JOIN(0x8000000000000000, 0),
    -(U)0x8000000000000000,
    -7,
    -1,
};

static U hash;

static void mix(U value) {
    hash = (hash << 7 | hash >> 121) * 0x9E3779B97F4A7C15 + value;
}

static void report(const char *name) {
    printf("%-12s %016lx%016lx\n", name, (unsigned long)(hash >> 64), (unsigned long)hash);
    hash = 0;
}

/* Mixes `result` for each pair of values for which it is `defined`. */
#define EACH_PAIR(T, name, defined, result)   \
    for (int i = 0; i < COUNT; i++) {         \
        for (int j = 0; j < COUNT; j++) {     \
            T a = values[i], b = values[j];   \
            if (defined)                      \
                mix(result);                  \
        }                                     \
    }                                         \
    report(#T " " name)

#define ORDER (a < b) + 2 * (a <= b) + 4 * (a > b) + 8 * (a >= b) + 16 * (a == b) + 32 * (a != b) + 64 * (a < 0)

static void operators(void) {
    EACH_PAIR(U, "+", 1, a + b);
    EACH_PAIR(U, "-", 1, a - b);
    EACH_PAIR(U, "*", 1, a * b);
    EACH_PAIR(U, "/", b, a / b);
    EACH_PAIR(U, "%", b, a % b);
    EACH_PAIR(U, "bits", 1, (a & b) + (a | ~b) * 3 + (-a ^ b) * 5);
    EACH_PAIR(U, "order", 1, ORDER);
    EACH_PAIR(U, "logic", 1, !a + 2 * (a && b) + 4 * (a || b) + (a ?: b));
    EACH_PAIR(U, "widening", 1, (U)(unsigned long)a * (unsigned long)b);
    EACH_PAIR(U, "by powers", 1, a / 8 + a % 8 + b / JOIN(4, 0) + b % JOIN(4, 0));
    EACH_PAIR(S, "/", b && b != -1, a / b);
    EACH_PAIR(S, "%", b && b != -1, a % b);
    EACH_PAIR(S, "order", 1, ORDER);
    EACH_PAIR(S, "widening", 1, (S)(long)a * (long)b);
    EACH_PAIR(S, "mixed", 1, (U)((S)(long)a * (unsigned long)b) + (S)(unsigned)a * -3);
}

static void shifts(void) {
    for (int i = 0; i < COUNT; i++) {
        U a = values[i];
        for (int count = 0; count < 128; count += count % 64 == 2 ? 60 : 1) {
            mix(a << count);
            mix(a >> (S)count);
            mix((S)a >> count);
        }
        mix((a << 1) + (a << 63) + (a << 64) + (a << 65) + (a << 127));
        mix((a >> 1) + (a >> 63) + (a >> 64) + (a >> 65) + (a >> 127));
        mix((S)a >> 1 ^ (S)a >> 63 ^ (S)a >> 64 ^ (S)a >> 65 ^ (S)a >> 127);
        mix(__builtin_bswap128(a));
    }
    report("shifts");
}

static void conversions(void) {
    for (int i = 0; i < COUNT; i++) {
        U a = values[i];
        mix((U)(_Bool)a + (signed char)a + (unsigned short)a + (int)a + (unsigned)a + (long)a);
        mix((U)((double)a * 0.75));
        mix((S)((float)(S)a * -0.75f));
        printf("%a %a %a %a\n", (double)a, (double)(S)a, (float)a, (float)(S)a);
    }
    report("conversions");
}

#define CHECKED(operation, R, x, y) ({ R r; int overflows = __builtin_##operation##_overflow(x, y, &r); (U)r * 2 + overflows; })
#define ALL_CHECKED(R, x, y) CHECKED(add, R, x, y) ^ CHECKED(sub, R, x, y) << 1 ^ CHECKED(mul, R, x, y) << 2

static void overflow_checks(void) {
    EACH_PAIR(U, "checked", 1, ALL_CHECKED(U, a, b));
    EACH_PAIR(S, "checked", 1, ALL_CHECKED(S, a, b));
    EACH_PAIR(S, "to long", 1, ALL_CHECKED(long, a, (U)b));
    EACH_PAIR(long, "to S", 1, ALL_CHECKED(S, (unsigned long)a, b));
}

int main(void) {
    operators();
    shifts();
    conversions();
    overflow_checks();
}
