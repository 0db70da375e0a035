/* Every integer operator on edge values, with variable and with constant right operands. */
#include <stdint.h>
#include <stdio.h>

static const uint64_t edges[] = {
    0, 1, 2, 3, 7, 10, 255, 0x7FFF, 0x8000, 0xFFFF, 123456789, 0x7FFFFFFF, 0x80000000, 0xFFFFFFFE, 0xFFFFFFFF,
    0x100000000, 0x123456789ABCDEF, INT64_MAX, INT64_MIN, -1000000007, -10, -2, -1,
};
enum { COUNT = sizeof edges / sizeof *edges };

static uint64_t hash;
static void mix(uint64_t value) { hash = (hash << 7 | hash >> 57) + (value ^ hash >> 3) + 1; }

#define CONSTANT(T, U, c) mix(x / (T)(c)), mix(x % (T)(c)), mix((U)x * (U)(c)), mix(x & (T)(c)), mix(x < (T)(c))
#define SHIFT(U, n) mix(x >> (n) % (8 * sizeof x)), mix((U)x << (n) % (8 * sizeof x))

#define TEST(T, U)                                                                               \
    static void test_##T(void) {                                                                 \
        for (int i = 0; i < COUNT; i++) {                                                        \
            T x = edges[i];                                                                      \
            for (int j = 0; j < COUNT; j++) {                                                    \
                T y = edges[j];                                                                  \
                mix((U)x + y), mix((U)x - y), mix((U)x * y), mix(x & y), mix(x | y), mix(x ^ y); \
                mix(x < y), mix(x <= y), mix(x > y), mix(x >= y), mix(x == y), mix(x != y);      \
                if (x < y) mix(1);                                                               \
                if (x >= y) mix(2);                                                              \
                if (y && y != (T)-1) mix(x / y), mix(x % y);                                     \
                SHIFT(U, (unsigned)y);                                                           \
            }                                                                                    \
            CONSTANT(T, U, 1), CONSTANT(T, U, 2), CONSTANT(T, U, 3), CONSTANT(T, U, 7);          \
            CONSTANT(T, U, 10), CONSTANT(T, U, 641), CONSTANT(T, U, 65536), CONSTANT(T, U, -2);  \
            CONSTANT(T, U, -7), CONSTANT(T, U, 0x7FFFFFFF), CONSTANT(T, U, 0x80000000);          \
            CONSTANT(T, U, 1000000007), CONSTANT(T, U, 0x1234567891), CONSTANT(T, U, 65535);     \
            SHIFT(U, 0), SHIFT(U, 1), SHIFT(U, 31), SHIFT(U, 32), SHIFT(U, 33), SHIFT(U, 63);    \
            mix(-(U)x), mix(~x), mix(!x), mix((int8_t)x), mix((uint8_t)x), mix((int16_t)x);      \
            mix((uint16_t)x), mix((int32_t)x), mix((uint32_t)x), mix((_Bool)x);                  \
        }                                                                                        \
        printf("%s %016llx\n", #T, (unsigned long long)hash);                                    \
    }

TEST(int32_t, uint32_t)
TEST(uint32_t, uint32_t)
TEST(int64_t, uint64_t)
TEST(uint64_t, uint64_t)

int main(void) {
    test_int32_t();
    test_uint32_t();
    test_int64_t();
    test_uint64_t();
}
