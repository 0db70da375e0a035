/* The overflow builtins' test of a product with a 128-bit operand. */
#include "int128.h"

/* Each operand is its low 128 bits and whether it is negative. Returns 0 if the exact product is in [0, 2^128), -1 if
   it is in (-2^128, 0), and 1 outside both. */
int __tandem_product_range128(half a_low, half a_high, int a_negative, half b_low, half b_high, int b_negative) {
    if ((a_low | a_high) == 0 || (b_low | b_high) == 0)
        return 0;
    struct int128 a = negate_if(a_negative, join(a_low, a_high));
    struct int128 b = negate_if(b_negative, join(b_low, b_high));
    if (a.high != 0 && b.high != 0)
        return 1;

    struct int128 large = a.high != 0 ? a : b;
    half small = a.high != 0 ? b.low : a.low;
    half cross = large.high * small;
    half high = cross + __tandem_multiply_high(large.low, small);
    if (__tandem_multiply_high(large.high, small) != 0 || high < cross)
        return 1;
    return !a_negative == !b_negative ? 0 : -1;
}
