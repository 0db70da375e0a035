/* IEEE 754 doubles in integer arithmetic, rounded to nearest, for cores without a floating-point unit. Every
   operand and result is a number's bits. */

typedef __UINT32_TYPE__ u32;
typedef __INT32_TYPE__ i32;
typedef __UINT64_TYPE__ u64;

#define SIGN ((u64)1 << 63)
#define UNIT ((u64)1 << 52)
#define INFINITE ((u64)0x7FF << 52)
#define NOT_A_NUMBER (INFINITE | UNIT >> 1)
#define MAGNITUDE(x) ((x) & ~SIGN)
#define IS_NAN(x) (MAGNITUDE(x) > INFINITE)

/* The outcomes of a comparison, as the code generator knows them. */
enum { UNORDERED = 1, EQUAL = 2, LESS = 4, GREATER = 16 };

/* The digits of a finite number that is not 0, with the leading one at bit 52. */
static u64 digits_of(u64 x)
{
    u64 digits = x & (UNIT - 1);
    if (x & INFINITE) return digits | UNIT;
    while (!(digits & UNIT)) digits <<= 1;
    return digits;
}

/* The biased exponent that goes with them. It is below 1 for a subnormal number. */
static int exponent_of(u64 x)
{
    int exponent = x >> 52 & 0x7FF;
    if (!exponent)
        while (!((x <<= 1) & UNIT)) exponent--;
    return exponent;
}

/* Shifts right, and sets bit 0 if anything is lost. */
static u64 shift_keeping(u64 x, int count)
{
    if (count > 62) return x != 0;
    return x >> count | (x >> count << count != x);
}

/* Drops the low ten bits, with a tie going to the even number. */
static u64 rounded(u64 x)
{
    return (x + 0x1FF + (x >> 10 & 1)) >> 10;
}

/* The number whose biased exponent would be `exponent` if the leading one of `digits` were at bit 62. */
static u64 pack(u64 sign, int exponent, u64 digits)
{
    if (!digits) return sign;
    if (digits >> 63) digits = digits >> 1 | (digits & 1), exponent++;
    while (!(digits >> 54)) digits <<= 8, exponent -= 8;
    while (!(digits >> 62)) digits <<= 1, exponent--;
    if (exponent >= 0x7FF) return sign | INFINITE;
    if (exponent < 1) digits = shift_keeping(digits, 1 - exponent), exponent = 1;
    /* The leading one adds 1 to the exponent, and so does a carry out of the rounding. */
    return sign | (((u64)(exponent - 1) << 52) + rounded(digits));
}

u64 __tandem_add_f64(u64 x, u64 y)
{
    if (MAGNITUDE(x) < MAGNITUDE(y)) {
        u64 larger = y;
        y = x;
        x = larger;
    }
    if (MAGNITUDE(x) >= INFINITE) return IS_NAN(x) || (x ^ y) == SIGN ? NOT_A_NUMBER : x;
    if (!MAGNITUDE(y)) return MAGNITUDE(x) ? x : x & y;
    int exponent = exponent_of(x);
    u64 large = digits_of(x) << 10, small = shift_keeping(digits_of(y) << 10, exponent - exponent_of(y));
    if (!((x ^ y) & SIGN)) return pack(x & SIGN, exponent, large + small);
    return large == small ? 0 : pack(x & SIGN, exponent, large - small);
}

u64 __tandem_mul_f64(u64 x, u64 y)
{
    u64 sign = (x ^ y) & SIGN;
    int has_zero = !MAGNITUDE(x) || !MAGNITUDE(y);
    if (IS_NAN(x) || IS_NAN(y)) return NOT_A_NUMBER;
    if (MAGNITUDE(x) == INFINITE || MAGNITUDE(y) == INFINITE) return has_zero ? NOT_A_NUMBER : sign | INFINITE;
    if (has_zero) return sign;
    u64 left = digits_of(x) << 8, right = digits_of(y), product = 0;
    for (int bit = 0; bit < 53; bit++, right >>= 1) {
        product = product >> 1 | (product & 1);
        if (right & 1) product += left;
    }
    return pack(sign, exponent_of(x) + exponent_of(y) - 1021, product);
}

u64 __tandem_div_f64(u64 x, u64 y)
{
    u64 sign = (x ^ y) & SIGN;
    if (IS_NAN(x) || IS_NAN(y)) return NOT_A_NUMBER;
    if (MAGNITUDE(x) == INFINITE) return MAGNITUDE(y) == INFINITE ? NOT_A_NUMBER : sign | INFINITE;
    if (!MAGNITUDE(y)) return MAGNITUDE(x) ? sign | INFINITE : NOT_A_NUMBER;
    if (!MAGNITUDE(x) || MAGNITUDE(y) == INFINITE) return sign;
    u64 rest = digits_of(x), divisor = digits_of(y), quotient = 0;
    for (int bit = 0; bit < 58; bit++, rest <<= 1) {
        quotient <<= 1;
        if (!((rest - divisor) >> 63)) rest -= divisor, quotient |= 1;
    }
    return pack(sign, exponent_of(x) - exponent_of(y) + 1028, quotient | (rest != 0));
}

int __tandem_compare_f64(u64 x, u64 y)
{
    if (IS_NAN(x) || IS_NAN(y)) return UNORDERED;
    if (x == y || !MAGNITUDE(x | y)) return EQUAL;
    return ((x | y) & SIGN ? x > y : x < y) ? LESS : GREATER;
}

u64 __tandem_i32_to_f64(i32 x)
{
    return pack(x < 0 ? SIGN : 0, 1023 + 31, (u64)(x < 0 ? -(u32)x : (u32)x) << 31);
}

i32 __tandem_f64_to_i32(u64 x)
{
    int exponent = (int)(x >> 52 & 0x7FF) - 1023;
    if (exponent < 0 || IS_NAN(x)) return 0;
    if (exponent > 30) return x & SIGN ? -0x7FFFFFFF - 1 : 0x7FFFFFFF;
    i32 whole = digits_of(x) >> (52 - exponent);
    return x & SIGN ? -whole : whole;
}

u64 __tandem_f32_to_f64(u32 x)
{
    u64 sign = (u64)(x >> 31) << 63, digits = x & 0x7FFFFF;
    int exponent = x >> 23 & 0xFF;
    if (exponent == 0xFF) return digits ? NOT_A_NUMBER : sign | INFINITE;
    if (exponent) return sign | (u64)(exponent + 896) << 52 | digits << 29;
    return pack(sign, 897, digits << 39);
}

u32 __tandem_f64_to_f32(u64 x)
{
    u32 sign = x >> 63 << 31;
    int exponent = (int)(x >> 52 & 0x7FF) - 896;
    if (exponent >= 0xFF) return IS_NAN(x) ? 0x7FC00000 : sign | 0x7F800000;
    if (exponent < -24) return sign;
    int lost = exponent < 1 ? 1 - exponent : 0;
    return sign | (((u32)(exponent + lost - 1) << 23) + (u32)rounded(shift_keeping(digits_of(x), 19 + lost)));
}
