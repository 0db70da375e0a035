/* 128-bit integers, as the compiler hands them to the library: an argument is a low half and then a high one, and a
   result is a structure that is laid out as the integer is. */
#ifndef _TANDEM_INT128_H
#define _TANDEM_INT128_H

typedef unsigned long long half;

struct int128 {
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    half high, low;
#else
    half low, high;
#endif
};

/* Products and quotients are worked out on digits, two to a half. */
enum { HALF_BITS = 64, DIGIT_BITS = 32 };
#define DIGIT_MAX 0xFFFFFFFFu

half __tandem_multiply_high(half a, half b);

static inline struct int128 join(half low, half high) {
    return (struct int128){.low = low, .high = high};
}

static inline int is_negative(half high) {
    return high >> (HALF_BITS - 1);
}

static inline struct int128 negate_if(int condition, struct int128 x) {
    return condition ? join(-x.low, -x.high - (x.low != 0)) : x;
}

/* The absolute value of a signed integer, as an unsigned one. */
static inline struct int128 magnitude(half low, half high) {
    return negate_if(is_negative(high), join(low, high));
}

#endif
