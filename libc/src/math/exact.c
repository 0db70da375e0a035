/* The functions that need only a number's bits and basic arithmetic. An engine may replace fabs, floor, ceil,
 * trunc, rint and copysign with instructions, so those never touch errno. */
#include <errno.h>
#include <float.h>
#include <limits.h>
#include <math.h>

double __tandem_sqrt(double);
float __tandem_sqrtf(float);

typedef unsigned long long bits64;

union double_bits {
    double value;
    bits64 bits;
};

union float_bits {
    float value;
    unsigned bits;
};

#define BITS(x) ((union double_bits){.value = (x)}.bits)
#define FROM_BITS(b) ((union double_bits){.bits = (b)}.value)
#define FLOAT_BITS(x) ((union float_bits){.value = (x)}.bits)
#define FLOAT_FROM_BITS(b) ((union float_bits){.bits = (b)}.value)
#define SIGN (1ULL << 63)
#define FLOAT_SIGN (1U << 31)
#define FRACTION ((1ULL << 52) - 1)
#define EXPONENT(x) ((int)(BITS(x) >> 52 & 0x7ff) - 1023)
#define POWER_OF_TWO(n) FROM_BITS((bits64)((n) + 1023) << 52)

double sqrt(double x) {
    if (__builtin_expect(x < 0, 0))
        errno = EDOM;
    return __tandem_sqrt(x);
}

float sqrtf(float x) {
    if (__builtin_expect(x < 0, 0))
        errno = EDOM;
    return __tandem_sqrtf(x);
}

double fabs(double x) { return FROM_BITS(BITS(x) & ~SIGN); }
float fabsf(float x) { return FLOAT_FROM_BITS(FLOAT_BITS(x) & ~FLOAT_SIGN); }
double copysign(double x, double y) { return FROM_BITS((BITS(x) & ~SIGN) | (BITS(y) & SIGN)); }

float copysignf(float x, float y) {
    return FLOAT_FROM_BITS((FLOAT_BITS(x) & ~FLOAT_SIGN) | (FLOAT_BITS(y) & FLOAT_SIGN));
}

double trunc(double x) {
    int exponent = EXPONENT(x);
    return exponent >= 52 ? x : FROM_BITS(BITS(x) & (exponent < 0 ? SIGN : ~(FRACTION >> exponent)));
}

double floor(double x) {
    double whole = trunc(x);
    return whole > x ? whole - 1 : whole;
}

double ceil(double x) {
    double whole = trunc(x);
    return whole < x ? whole + 1 : whole;
}

double round(double x) {
    double whole = trunc(x);
    return fabs(x - whole) >= 0.5 ? whole + copysign(1, x) : whole;
}

/* The sum has no bits below the point, so the addition does the rounding. */
double rint(double x) {
    return fabs(x) < 0x1p52 ? copysign(fabs(x) + 0x1p52 - 0x1p52, x) : x;
}

double nearbyint(double x) { return rint(x); }
long lrint(double x) { return (long)rint(x); }
long long llrint(double x) { return (long long)rint(x); }
long lround(double x) { return (long)round(x); }
long long llround(double x) { return (long long)round(x); }

double modf(double x, double *whole) {
    *whole = trunc(x);
    return copysign(isinf(x) ? 0 : x - *whole, x);
}

double frexp(double x, int *exponent) {
    *exponent = 0;
    if (x == 0 || !isfinite(x))
        return x;
    if (fabs(x) < DBL_MIN) {
        x *= 0x1p64;
        *exponent = -64;
    }
    *exponent += EXPONENT(x) + 1;
    return FROM_BITS((BITS(x) & (SIGN | FRACTION)) | BITS(0.5));
}

double scalbln(double x, long change) {
    if (x == 0 || !isfinite(x))
        return x;
    int exponent;
    double fraction = frexp(x, &exponent);
    exponent += change > 4096 ? 4096 : change < -4096 ? -4096 : (int)change;
    exponent = exponent > 1100 ? 1100 : exponent < -1100 ? -1100 : exponent;
    /* The first product is exact, so the result is rounded only once. */
    double result = fraction * POWER_OF_TWO(exponent / 2) * POWER_OF_TWO(exponent - exponent / 2);
    if (result == 0 || isinf(result))
        errno = ERANGE;
    return result;
}

double scalbn(double x, int change) { return scalbln(x, change); }
double ldexp(double x, int change) { return scalbln(x, change); }

int ilogb(double x) {
    if (x == 0 || !isfinite(x)) {
        errno = EDOM;
        return x == 0 ? FP_ILOGB0 : isnan(x) ? FP_ILOGBNAN : INT_MAX;
    }
    int exponent;
    frexp(x, &exponent);
    return exponent - 1;
}

double logb(double x) {
    return x == 0 ? -HUGE_VAL : isfinite(x) ? ilogb(x) : fabs(x);
}

double nextafter(double x, double y) {
    if (isunordered(x, y) || x == y)
        return isnan(x) ? x : y;
    double next = x == 0 ? copysign(DBL_TRUE_MIN, y) : FROM_BITS((x < y) == (x > 0) ? BITS(x) + 1 : BITS(x) - 1);
    if (x != 0 && !isnormal(next))
        errno = ERANGE;
    return next;
}

float nexttowardf(float x, long double y) {
    if (isnan(x) || isnan(y) || x == y)
        return isnan(x) ? x : (float)y;
    unsigned bits = (x < y) == (x > 0) ? FLOAT_BITS(x) + 1 : FLOAT_BITS(x) - 1;
    float next = x == 0 ? (y < 0 ? -FLT_TRUE_MIN : FLT_TRUE_MIN) : FLOAT_FROM_BITS(bits);
    if (x != 0 && !isnormal(next))
        errno = ERANGE;
    return next;
}

double nexttoward(double x, long double y) { return nextafter(x, y); }
double fmax(double x, double y) { return x > y || isnan(y) ? x : y; }
double fmin(double x, double y) { return x < y || isnan(y) ? x : y; }

static double checked_difference(double difference, double x, double y) {
    if (x <= y)
        return 0;
    if (isinf(difference) && isfinite(x) && isfinite(y))
        errno = ERANGE;
    return difference;
}

double fdim(double x, double y) { return checked_difference(x - y, x, y); }

double nan(const char *tag) {
    (void)tag;
    return NAN;
}

/* A double holds each of these results exactly, or rounds it to the same float. */
float truncf(float x) { return trunc(x); }
float floorf(float x) { return floor(x); }
float ceilf(float x) { return ceil(x); }
float roundf(float x) { return round(x); }
float rintf(float x) { return rint(x); }
float nearbyintf(float x) { return rint(x); }
long lrintf(float x) { return lrint(x); }
long long llrintf(float x) { return llrint(x); }
long lroundf(float x) { return lround(x); }
long long llroundf(float x) { return llround(x); }
float frexpf(float x, int *exponent) { return frexp(x, exponent); }
float scalbnf(float x, int change) { return scalblnf(x, change); }
float ldexpf(float x, int change) { return scalblnf(x, change); }
int ilogbf(float x) { return ilogb(x); }
float logbf(float x) { return logb(x); }
float nextafterf(float x, float y) { return nexttowardf(x, y); }
float fdimf(float x, float y) { return checked_difference(x - y, x, y); }
float fmaxf(float x, float y) { return fmax(x, y); }
float fminf(float x, float y) { return fmin(x, y); }
float nanf(const char *tag) { return nan(tag); }

float scalblnf(float x, long change) {
    float result = scalbln(x, change);
    if (result != x && (result == 0 || isinf(result)))
        errno = ERANGE;
    return result;
}

float modff(float x, float *whole) {
    *whole = truncf(x);
    return copysignf(isinf(x) ? 0 : x - *whole, x);
}
