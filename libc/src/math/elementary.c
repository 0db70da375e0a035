/* The functions that the runtime computes. This file adds errno. */
#define _GNU_SOURCE
#include <errno.h>
#include <math.h>

extern double __tandem_acos(double), __tandem_acosh(double), __tandem_asin(double), __tandem_asinh(double),
    __tandem_atan(double), __tandem_atanh(double), __tandem_cbrt(double), __tandem_cos(double), __tandem_cosh(double),
    __tandem_erf(double), __tandem_erfc(double), __tandem_exp(double), __tandem_exp10(double), __tandem_exp2(double),
    __tandem_expm1(double), __tandem_j0(double), __tandem_j1(double), __tandem_lgamma(double), __tandem_log(double),
    __tandem_log10(double), __tandem_log1p(double), __tandem_log2(double), __tandem_sin(double), __tandem_sinh(double),
    __tandem_tan(double), __tandem_tanh(double), __tandem_tgamma(double), __tandem_y0(double), __tandem_y1(double),
    __tandem_atan2(double, double), __tandem_fmod(double, double), __tandem_hypot(double, double),
    __tandem_pow(double, double), __tandem_remainder(double, double), __tandem_fma(double, double, double);
extern float __tandem_acosf(float), __tandem_acoshf(float), __tandem_asinf(float), __tandem_asinhf(float),
    __tandem_atanf(float), __tandem_atanhf(float), __tandem_cbrtf(float), __tandem_cosf(float), __tandem_coshf(float),
    __tandem_erff(float), __tandem_erfcf(float), __tandem_expf(float), __tandem_exp10f(float), __tandem_exp2f(float),
    __tandem_expm1f(float), __tandem_lgammaf(float), __tandem_logf(float), __tandem_log10f(float),
    __tandem_log1pf(float), __tandem_log2f(float), __tandem_sinf(float), __tandem_sinhf(float), __tandem_tanf(float),
    __tandem_tanhf(float), __tandem_tgammaf(float), __tandem_atan2f(float, float), __tandem_fmodf(float, float),
    __tandem_hypotf(float, float), __tandem_powf(float, float), __tandem_remainderf(float, float),
    __tandem_fmaf(float, float, float);
double __tandem_jn(int, double);
double __tandem_yn(int, double);
double __tandem_remquo(double, double, int *quotient, unsigned capacity);

int signgam;

static void report(double result, double x, double y) {
    if (isnan(result) && !isnan(x) && !isnan(y))
        errno = EDOM;
    else if (isinf(result) && isfinite(x) && isfinite(y))
        errno = ERANGE;
}

static inline double checked2(double result, double x, double y) {
    if (!isfinite(result))
        report(result, x, y);
    return result;
}

static inline double checked(double result, double x) {
    return checked2(result, x, 0);
}

/* For a function that is zero only by underflow, unless an argument is infinite or `x` is zero. */
static inline double checked_nonzero(double result, double x, double y) {
    if (result == 0 && x != 0 && isfinite(x) && isfinite(y))
        errno = ERANGE;
    return checked2(result, x, y);
}

/* The gamma function changes sign at each integer below zero. */
static int gamma_sign(double x) {
    if (x == 0)
        return signbit(x) ? -1 : 1;
    return x < 0 && x != floor(x) && floor(x / 2) * 2 != floor(x) ? -1 : 1;
}

double asinh(double x) { return __tandem_asinh(x); }
double atan(double x) { return __tandem_atan(x); }
double cbrt(double x) { return __tandem_cbrt(x); }
double erf(double x) { return __tandem_erf(x); }
double erfc(double x) { return checked_nonzero(__tandem_erfc(x), x, 0); }
double tanh(double x) { return __tandem_tanh(x); }
double acos(double x) { return checked(__tandem_acos(x), x); }
double acosh(double x) { return checked(__tandem_acosh(x), x); }
double asin(double x) { return checked(__tandem_asin(x), x); }
double atanh(double x) { return checked(__tandem_atanh(x), x); }
double cos(double x) { return checked(__tandem_cos(x), x); }
double cosh(double x) { return checked(__tandem_cosh(x), x); }
double expm1(double x) { return checked(__tandem_expm1(x), x); }
double log(double x) { return checked(__tandem_log(x), x); }
double log10(double x) { return checked(__tandem_log10(x), x); }
double log1p(double x) { return checked(__tandem_log1p(x), x); }
double log2(double x) { return checked(__tandem_log2(x), x); }
double sin(double x) { return checked(__tandem_sin(x), x); }
double sinh(double x) { return checked(__tandem_sinh(x), x); }
double tan(double x) { return checked(__tandem_tan(x), x); }
double tgamma(double x) { return checked_nonzero(__tandem_tgamma(x), x, 0); }
double exp(double x) { return checked_nonzero(__tandem_exp(x), x, 0); }
double exp2(double x) { return checked_nonzero(__tandem_exp2(x), x, 0); }
double exp10(double x) { return checked_nonzero(__tandem_exp10(x), x, 0); }
double atan2(double y, double x) { return checked_nonzero(__tandem_atan2(y, x), y, x); }
double fmod(double x, double y) { return checked2(__tandem_fmod(x, y), x, y); }
double hypot(double x, double y) { return checked2(__tandem_hypot(x, y), x, y); }
double remainder(double x, double y) { return checked2(__tandem_remainder(x, y), x, y); }
double pow(double x, double y) { return checked_nonzero(__tandem_pow(x, y), x, y); }
double fma(double x, double y, double z) { return __tandem_fma(x, y, z); }

double remquo(double x, double y, int *quotient) {
    return checked2(__tandem_remquo(x, y, quotient, sizeof *quotient), x, y);
}

double lgamma(double x) {
    signgam = gamma_sign(x);
    return checked(__tandem_lgamma(x), x);
}

void sincos(double x, double *sine, double *cosine) {
    *sine = sin(x);
    *cosine = cos(x);
}

float asinhf(float x) { return __tandem_asinhf(x); }
float atanf(float x) { return __tandem_atanf(x); }
float cbrtf(float x) { return __tandem_cbrtf(x); }
float erff(float x) { return __tandem_erff(x); }
float erfcf(float x) { return checked_nonzero(__tandem_erfcf(x), x, 0); }
float tanhf(float x) { return __tandem_tanhf(x); }
float acosf(float x) { return checked(__tandem_acosf(x), x); }
float acoshf(float x) { return checked(x < 1 ? NAN : __tandem_acoshf(x), x); }
float asinf(float x) { return checked(__tandem_asinf(x), x); }
float atanhf(float x) { return checked(__tandem_atanhf(x), x); }
float cosf(float x) { return checked(__tandem_cosf(x), x); }
float coshf(float x) { return checked(__tandem_coshf(x), x); }
float expm1f(float x) { return checked(__tandem_expm1f(x), x); }
float logf(float x) { return checked(__tandem_logf(x), x); }
float log10f(float x) { return checked(__tandem_log10f(x), x); }
float log1pf(float x) { return checked(__tandem_log1pf(x), x); }
float log2f(float x) { return checked(__tandem_log2f(x), x); }
float sinf(float x) { return checked(__tandem_sinf(x), x); }
float sinhf(float x) { return checked(__tandem_sinhf(x), x); }
float tanf(float x) { return checked(__tandem_tanf(x), x); }
float tgammaf(float x) { return checked_nonzero(__tandem_tgammaf(x), x, 0); }
float expf(float x) { return checked_nonzero(__tandem_expf(x), x, 0); }
float exp2f(float x) { return checked_nonzero(__tandem_exp2f(x), x, 0); }
float exp10f(float x) { return checked_nonzero(__tandem_exp10f(x), x, 0); }
float atan2f(float y, float x) { return checked_nonzero(__tandem_atan2f(y, x), y, x); }
float fmodf(float x, float y) { return checked2(__tandem_fmodf(x, y), x, y); }
float hypotf(float x, float y) { return checked2(__tandem_hypotf(x, y), x, y); }
float remainderf(float x, float y) { return checked2(__tandem_remainderf(x, y), x, y); }
float powf(float x, float y) { return checked_nonzero(__tandem_powf(x, y), x, y); }
float fmaf(float x, float y, float z) { return __tandem_fmaf(x, y, z); }

float remquof(float x, float y, int *quotient) {
    return checked2(__tandem_remquo(x, y, quotient, sizeof *quotient), x, y);
}

float lgammaf(float x) {
    signgam = gamma_sign(x);
    return checked(__tandem_lgammaf(x), x);
}

void sincosf(float x, float *sine, float *cosine) {
    *sine = sinf(x);
    *cosine = cosf(x);
}

double lgamma_r(double x, int *sign) {
    *sign = gamma_sign(x);
    return checked(__tandem_lgamma(x), x);
}

float lgammaf_r(float x, int *sign) {
    *sign = gamma_sign(x);
    return checked(__tandem_lgammaf(x), x);
}

double j0(double x) { return __tandem_j0(x); }
double j1(double x) { return checked_nonzero(__tandem_j1(x), x, 0); }
double jn(int order, double x) { return checked_nonzero(__tandem_jn(order, x), x, 0); }
double y0(double x) { return checked(__tandem_y0(x), x); }
double y1(double x) { return checked(__tandem_y1(x), x); }
double yn(int order, double x) { return checked(__tandem_yn(order, x), x); }
