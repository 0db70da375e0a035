/* The conversions that a DLX floating-point unit lacks, built from those between `int` and `double`.
   A conversion to an integer saturates, and NaN gives 0. */

typedef __UINT32_TYPE__ u32;
typedef __INT32_TYPE__ i32;
typedef __UINT64_TYPE__ u64;
typedef __INT64_TYPE__ i64;

double __tandem_u32_to_f64(u32 x)
{
    double value = (i32)x;
    return (i32)x < 0 ? value + 0x1p32 : value;
}

double __tandem_i64_to_f64(i64 x)
{
    return (i32)(x >> 32) * 0x1p32 + (u32)x;
}

double __tandem_u64_to_f64(u64 x)
{
    return (u32)(x >> 32) * 0x1p32 + (u32)x;
}

/* Bits that a double would round away are folded into one, so that only the step to float rounds. */
float __tandem_u64_to_f32(u64 x)
{
    if (x >> 53 && x & 0x7FF) x = (x & ~(u64)0x7FF) | 0x800;
    return (double)x;
}

float __tandem_i64_to_f32(i64 x)
{
    return x < 0 ? -(float)-(u64)x : (float)(u64)x;
}

u32 __tandem_f64_to_u32(double x)
{
    if (!(x > 0)) return 0;
    if (x >= 0x1p32) return -1;
    return x < 0x1p31 ? (u32)(i32)x : (u32)(i32)(x - 0x1p31) + 0x80000000u;
}

u64 __tandem_f64_to_u64(double x)
{
    if (!(x > 0)) return 0;
    if (x >= 0x1p64) return -1;
    u32 high = x * 0x1p-32;
    return (u64)high << 32 | (u32)(x - high * 0x1p32);
}

i64 __tandem_f64_to_i64(double x)
{
    if (x > -0x1p31 && x < 0x1p31) return (i32)x;
    if (x >= 0x1p63) return (u64)-1 >> 1;
    if (x <= -0x1p63) return (u64)1 << 63;
    return x < 0 ? -(u64)-x : (u64)x;
}
