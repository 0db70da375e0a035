/* The high half of the product of two 64-bit integers. */
#include "int128.h"

half __tandem_multiply_high(half a, half b) {
    half a_low = a & DIGIT_MAX;
    half a_high = a >> DIGIT_BITS;
    half b_low = b & DIGIT_MAX;
    half b_high = b >> DIGIT_BITS;

    /* The product of two digits leaves room to add a third. */
    half first_cross = a_high * b_low + (a_low * b_low >> DIGIT_BITS);
    half second_cross = a_low * b_high + (first_cross & DIGIT_MAX);
    return a_high * b_high + (first_cross >> DIGIT_BITS) + (second_cross >> DIGIT_BITS);
}

/* Taken as unsigned, a negative operand is too large by 2^64, which adds the other operand to the high half. */
long long __tandem_multiply_high_signed(long long a, long long b) {
    half excess = (a < 0 ? (half)b : 0) + (b < 0 ? (half)a : 0);
    return __tandem_multiply_high(a, b) - excess;
}
