/* Division of 128-bit integers. A divisor of zero reaches a 64-bit division, which faults. */
#include "int128.h"

/* One step of long division: divides `*rest` with `digit` appended by `divisor`, which has its top bit set and is more
   than `*rest`. Returns the quotient, which is one digit, and leaves the remainder in `*rest`. */
static inline half divide_step(half *rest, half digit, half divisor) {
    /* Dividing by the leading digit alone gives at most 2 too much, and at most 2^32 + 1, so nothing overflows. */
    half leading = divisor >> DIGIT_BITS;
    half quotient = *rest / leading;
    half available = (*rest - quotient * leading) << DIGIT_BITS | digit;
    half needed = quotient * (divisor & DIGIT_MAX);

    *rest = available - needed;
    if (needed > available) {
        int is_two_too_much = needed - available > divisor;
        quotient -= 1 + is_two_too_much;
        *rest += divisor << is_two_too_much;
    }
    return quotient;
}

/* Divides by a half that is more than `high`, so that the quotient is a half too. */
static inline half divide_narrowing(half low, half high, half divisor, half *remainder) {
    int scale = __builtin_clzll(divisor);
    half rest = high << scale | low >> 1 >> (HALF_BITS - 1 - scale);
    low <<= scale;
    divisor <<= scale;

    half first = divide_step(&rest, low >> DIGIT_BITS, divisor);
    half second = divide_step(&rest, low & DIGIT_MAX, divisor);
    *remainder = rest >> scale;
    return first << DIGIT_BITS | second;
}

static inline struct int128 subtract(struct int128 a, struct int128 b) {
    return join(a.low - b.low, a.high - b.high - (a.low < b.low));
}

static inline int is_less(struct int128 a, struct int128 b) {
    return a.high != b.high ? a.high < b.high : a.low < b.low;
}

/* Divides by an integer of more than 64 bits, which leaves a quotient of one half. */
static half divide_by_large(struct int128 a, struct int128 b, struct int128 *remainder) {
    if (is_less(a, b)) {
        *remainder = a;
        return 0;
    }

    /* Dividing by the leading 64 bits of `b` gives the quotient or one more. `a` is halved so that this fits. */
    int scale = __builtin_clzll(b.high);
    half leading = b.high << scale | b.low >> 1 >> (HALF_BITS - 1 - scale);
    half unused;
    half scaled = divide_narrowing(a.low >> 1 | a.high << (HALF_BITS - 1), a.high >> 1, leading, &unused);

    /* Starting from one less keeps the product within 128 bits. */
    half quotient = (scaled >> (HALF_BITS - 1 - scale)) - 1;
    struct int128 product = join(quotient * b.low, __tandem_multiply_high(quotient, b.low) + quotient * b.high);
    *remainder = subtract(a, product);
    if (is_less(*remainder, b))
        return quotient;
    *remainder = subtract(*remainder, b);
    return quotient + 1;
}

struct int128 __tandem_divide128(half a_low, half a_high, half b_low, half b_high) {
    struct int128 unused;
    if (b_high != 0)
        return join(divide_by_large(join(a_low, a_high), join(b_low, b_high), &unused), 0);
    if (a_high == 0)
        return join(a_low / b_low, 0);
    half high = a_high < b_low ? 0 : a_high / b_low;
    return join(divide_narrowing(a_low, a_high - high * b_low, b_low, &unused.low), high);
}

struct int128 __tandem_remainder128(half a_low, half a_high, half b_low, half b_high) {
    if (b_high != 0) {
        struct int128 remainder;
        divide_by_large(join(a_low, a_high), join(b_low, b_high), &remainder);
        return remainder;
    }
    if (a_high == 0)
        return join(a_low % b_low, 0);
    half remainder;
    divide_narrowing(a_low, a_high < b_low ? a_high : a_high % b_low, b_low, &remainder);
    return join(remainder, 0);
}

struct int128 __tandem_divide128_signed(half a_low, half a_high, half b_low, half b_high) {
    struct int128 a = magnitude(a_low, a_high);
    struct int128 b = magnitude(b_low, b_high);
    return negate_if(is_negative(a_high ^ b_high), __tandem_divide128(a.low, a.high, b.low, b.high));
}

struct int128 __tandem_remainder128_signed(half a_low, half a_high, half b_low, half b_high) {
    struct int128 a = magnitude(a_low, a_high);
    struct int128 b = magnitude(b_low, b_high);
    return negate_if(is_negative(a_high), __tandem_remainder128(a.low, a.high, b.low, b.high));
}
