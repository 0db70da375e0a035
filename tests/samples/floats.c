/* Prints a hash of each floating-point operation's results on seeded operands, many of them at the edges. */
#include <stdio.h>
#include <string.h>

typedef unsigned long long u64;

static u64 state = 0x9E3779B97F4A7C15, hashes[32];

static u64 next(void) {
    state ^= state << 13;
    state ^= state >> 7;
    return state ^= state << 17;
}

/* Short fractions make ties. The exponents favour subnormals, infinities, and numbers near one another. */
static u64 operand(int fraction_bits, int exponent_bits) {
    u64 top = (1ull << exponent_bits) - 1, fraction = next() >> (64 - fraction_bits);
    u64 exponents[8] = {0, 0, 1 + next() % 3, top, top - 1 - next() % 3, top / 2 + next() % 66, top / 2, next() & top};
    int shift = next() % (fraction_bits + 1);
    u64 fractions[4] = {fraction, fraction >> shift << shift, fraction >> shift, next() % 2 * ((1ull << fraction_bits) - 1)};
    return (next() & 1) << (fraction_bits + exponent_bits) | exponents[next() % 8] << fraction_bits | fractions[next() % 4];
}

static void note(int *index, u64 bits) {
    u64 hash = hashes[*index] ^ bits;
    hashes[(*index)++] = (hash << 7 | hash >> 57) + bits;
}

static void note_float(int *index, double value) {
    u64 bits = 1;
    if (value == value)
        memcpy(&bits, &value, sizeof bits);
    note(index, bits);
}

#define TRY(T, Other, x, y)                                                                                   \
    for (int k = 0; k < 9; k++) {                                                                             \
        T results[] = {x + y, x - y, x * y, x / y, (Other)x, (T)n, (T)(u64)n, (T)(int)n, (T)(unsigned)n};     \
        note_float(&index, results[k]);                                                                       \
    }                                                                                                         \
    note(&index, (x < y) | (x <= y) << 1 | (x == y) << 2 | (x != y) << 3 | (x > y) << 4 | (x >= y) << 5);     \
    note(&index, (u64)(int)x << 32 | (unsigned)x);                                                            \
    note(&index, (long long)x);                                                                               \
    note(&index, (u64)x)

int main(void) {
    for (int round = 0; round < 5000; round++) {
        u64 wide[2] = {operand(52, 11), operand(52, 11)};
        unsigned narrow[2] = {operand(23, 8), operand(23, 8)};
        long long n = (long long)next() >> next() % 64 << next() % 32;
        double d[2];
        float f[2];
        int index = 0;
        memcpy(d, wide, sizeof d);
        memcpy(f, narrow, sizeof f);
        TRY(double, float, d[0], d[1]);
        TRY(float, double, f[0], f[1]);
    }
    for (int i = 0; i < 26; i++)
        printf("%d %016llx\n", i, hashes[i]);
}
