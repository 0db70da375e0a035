/* Conversions between 128-bit integers and floating types. One to a floating type rounds once, to nearest. One to an
   integer saturates, and gives 0 for a NaN. */
#include "int128.h"

/* The leading 64 bits of an integer whose high half is not zero. The last is set if any later one is, which is all
   that rounding needs of those. `*scale` becomes half the weight of that bit, since the whole may be 2^64. */
static half leading_bits(half low, half high, half *scale) {
    int zeros = __builtin_clzll(high);
    *scale = 1ULL << (HALF_BITS - 1 - zeros);
    return high << zeros | low >> 1 >> (HALF_BITS - 1 - zeros) | (low << zeros != 0);
}

double __tandem_double_of128(half low, half high) {
    if (high == 0)
        return low;
    half scale;
    double rounded = leading_bits(low, high, &scale);
    return rounded * scale * 2;
}

float __tandem_float_of128(half low, half high) {
    if (high == 0)
        return low;
    half scale;
    float rounded = leading_bits(low, high, &scale);
    return rounded * scale * 2;
}

double __tandem_double_of128_signed(half low, half high) {
    struct int128 size = magnitude(low, high);
    double rounded = __tandem_double_of128(size.low, size.high);
    return is_negative(high) ? -rounded : rounded;
}

float __tandem_float_of128_signed(half low, half high) {
    struct int128 size = magnitude(low, high);
    float rounded = __tandem_float_of128(size.low, size.high);
    return is_negative(high) ? -rounded : rounded;
}

struct int128 __tandem_truncate128(double x) {
    if (!(x >= 1))
        return join(0, 0);
    if (x >= 0x1p128)
        return join(-1ULL, -1ULL);
    /* Each step is exact, because it only moves or drops bits of `x`. */
    half high = x * 0x1p-64;
    return join(x - high * 0x1p64, high);
}

struct int128 __tandem_truncate128_signed(double x) {
    half sign_bit = 1ULL << (HALF_BITS - 1);
    if (x >= 0x1p127)
        return join(-1ULL, sign_bit - 1);
    if (x <= -0x1p127)
        return join(0, sign_bit);
    return negate_if(x < 0, __tandem_truncate128(x < 0 ? -x : x));
}
