/* Multiplication and 64-bit shifts for DLX machines, which call these in place of instructions. */

typedef __UINT32_TYPE__ u32;
typedef __INT32_TYPE__ i32;
typedef __UINT64_TYPE__ u64;

/* Takes four bits of the smaller factor a round. A small negative factor is made positive first. */
u32 __tandem_mul32(u32 x, u32 y)
{
    if ((i32)y < 0) {
        x = -x;
        y = -y;
    }
    if ((i32)x >= 0 && (i32)x < (i32)y) {
        u32 smaller = x;
        x = y;
        y = smaller;
    }
    u32 product = 0;
    do {
        if (y & 1) product += x;
        if (y & 2) product += x << 1;
        if (y & 4) product += x << 2;
        if (y & 8) product += x << 3;
        x <<= 4;
        y >>= 4;
    } while (y);
    return product;
}

u64 __tandem_mul64(u64 x, u64 y)
{
    u32 x_high = x >> 32, y_high = y >> 32;
    u32 x0 = (u32)x & 0xFFFF, x1 = (u32)x >> 16, y0 = (u32)y & 0xFFFF, y1 = (u32)y >> 16;
    u32 low = x0 * y0, middle = low >> 16, high = 0;
    if (x1) middle += x1 * y0;
    if (y1) {
        high = middle >> 16;
        middle = (middle & 0xFFFF) + x0 * y1;
        if (x1) high += x1 * y1;
    }
    high += middle >> 16;
    if (x_high) high += x_high * (u32)y;
    if (y_high) high += y_high * (u32)x;
    return (u64)high << 32 | (middle << 16 | (low & 0xFFFF));
}

u64 __tandem_shl64(u64 x, u32 count)
{
    u32 low = x, high = x >> 32, bits = count & 31;
    if (count & 32) return (u64)(low << bits) << 32;
    return (u64)(high << bits | low >> 1 >> (31 - bits)) << 32 | low << bits;
}

u64 __tandem_shru64(u64 x, u32 count)
{
    u32 low = x, high = x >> 32, bits = count & 31;
    if (count & 32) return high >> bits;
    return (u64)(high >> bits) << 32 | (low >> bits | high << 1 << (31 - bits));
}

u64 __tandem_shr64(u64 x, u32 count)
{
    u32 low = x, bits = count & 31;
    i32 high = x >> 32;
    if (count & 32) return high >> bits;
    return (u64)(u32)(high >> bits) << 32 | (low >> bits | (u32)high << 1 << (31 - bits));
}
