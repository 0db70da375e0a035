/* The overflow builtins' test of a product with a 64-bit operand. */

/* Each operand is its low 64 bits and whether it is negative. Returns 0 if the exact product is in [0, 2^64), -1 if it
   is in [-2^63, 0), and another value outside both. Between -2^64 and -2^63 no result type fits, so either does. */
int __tandem_product_range(unsigned long long a, int a_negative, unsigned long long b, int b_negative) {
    if (a == 0 || b == 0)
        return 0;
    if (a_negative)
        a = -a;
    if (b_negative)
        b = -b;

    unsigned long long large = a > b ? a : b, small = a > b ? b : a;
    if (small >> 32)
        return 1;
    unsigned long long upper = (large >> 32) * small + ((large & 0xFFFFFFFF) * small >> 32);
    if (upper >> 32)
        return 1;
    return !a_negative == !b_negative ? 0 : -1;
}
