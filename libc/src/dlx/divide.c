/* Division for DLX machines, which call these in place of instructions. The divisor is never 0. */

typedef __UINT32_TYPE__ u32;
typedef __INT32_TYPE__ i32;
typedef __UINT64_TYPE__ u64;
typedef __INT64_TYPE__ i64;

/* The remainder in the high word and the quotient in the low one. The rounds compare numbers below 2^31, since
   some machines have signed comparisons only. */
static u64 divide32(u32 dividend, u32 divisor)
{
    if (dividend < divisor) return (u64)dividend << 32;
    if ((i32)divisor < 0) return (u64)(dividend - divisor) << 32 | 1;
    i32 half = dividend >> 1;
    u32 bit = 1, quotient = 0;
    while ((i32)divisor > 0 && (i32)divisor <= half >> 4) divisor <<= 5, bit <<= 5;
    while ((i32)divisor > 0 && (i32)divisor <= half) divisor <<= 1, bit <<= 1;
    dividend -= divisor;
    quotient = bit;
    while (bit >>= 1) {
        divisor >>= 1;
        if ((i32)(dividend - divisor) >= 0) dividend -= divisor, quotient |= bit;
    }
    return (u64)dividend << 32 | quotient;
}

u32 __tandem_divu32(u32 x, u32 y)
{
    return divide32(x, y);
}

u32 __tandem_remu32(u32 x, u32 y)
{
    return divide32(x, y) >> 32;
}

u32 __tandem_div32(i32 x, i32 y)
{
    u32 quotient = divide32(x < 0 ? -(u32)x : (u32)x, y < 0 ? -(u32)y : (u32)y);
    return (x ^ y) < 0 ? -quotient : quotient;
}

u32 __tandem_rem32(i32 x, i32 y)
{
    u32 remainder = divide32(x < 0 ? -(u32)x : (u32)x, y < 0 ? -(u32)y : (u32)y) >> 32;
    return x < 0 ? -remainder : remainder;
}

static u64 divide64(u64 dividend, u64 divisor, int wants_remainder)
{
    if (!((dividend | divisor) >> 32))
        return wants_remainder ? (u32)dividend % (u32)divisor : (u32)dividend / (u32)divisor;
    if (dividend < divisor) return wants_remainder ? dividend : 0;
    if ((i64)divisor < 0) return wants_remainder ? dividend - divisor : 1;
    i64 half = dividend >> 1;
    int rounds = 0;
    while ((i64)divisor > 0 && (i64)divisor <= half >> 7) divisor <<= 8, rounds += 8;
    while ((i64)divisor > 0 && (i64)divisor <= half) divisor <<= 1, rounds++;
    u64 quotient = 1;
    for (dividend -= divisor; rounds; rounds--) {
        divisor >>= 1;
        quotient <<= 1;
        u64 rest = dividend - divisor;
        if ((i64)rest >= 0) dividend = rest, quotient |= 1;
    }
    return wants_remainder ? dividend : quotient;
}

u64 __tandem_divu64(u64 x, u64 y)
{
    return divide64(x, y, 0);
}

u64 __tandem_remu64(u64 x, u64 y)
{
    return divide64(x, y, 1);
}

u64 __tandem_div64(i64 x, i64 y)
{
    u64 quotient = divide64(x < 0 ? -(u64)x : (u64)x, y < 0 ? -(u64)y : (u64)y, 0);
    return (x ^ y) < 0 ? -quotient : quotient;
}

u64 __tandem_rem64(i64 x, i64 y)
{
    u64 remainder = divide64(x < 0 ? -(u64)x : (u64)x, y < 0 ? -(u64)y : (u64)y, 1);
    return x < 0 ? -remainder : remainder;
}
