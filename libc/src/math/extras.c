/* The functions from BSD, GNU and C23 that follow from those of C17. */
#define _GNU_SOURCE
#include <errno.h>
#include <limits.h>
#include <math.h>

#undef isinf
#undef isnan

int isinf(double x) { return __builtin_isinf_sign(x); }
int isnan(double x) { return __builtin_isnan(x); }
int finite(double x) { return isfinite(x); }
double gamma(double x) { return lgamma(x); }
double drem(double x, double y) { return remainder(x, y); }
double roundeven(double x) { return rint(x); }

double significand(double x) {
    int exponent = ilogb(x);
    return x == 0 || !isfinite(x) ? x : scalbn(x, -exponent);
}

static double out_of_domain(void) {
    errno = EDOM;
    return NAN;
}

double scalb(double x, double power) {
    enum { BEYOND_ANY_RANGE = 1 << 16 };
    if (isunordered(x, power))
        return x + power;
    int is_undefined = isfinite(power) ? power != rint(power) : power > 0 ? x == 0 : !isfinite(x);
    if (is_undefined)
        return out_of_domain();
    if (!isfinite(power))
        return power > 0 ? x * power : x * 0;
    return scalbn(x, fmax(-BEYOND_ANY_RANGE, fmin(power, BEYOND_ANY_RANGE)));
}

long llogb(double x) {
    int exponent = ilogb(x);
    return exponent == INT_MAX ? LONG_MAX : exponent == INT_MIN ? LONG_MIN : exponent;
}

/* Unlike nextafter, these report nothing. */
double nextup(double x) {
    int saved = errno;
    double next = nextafter(x, INFINITY);
    errno = saved;
    return next;
}

float nextupf(float x) {
    int saved = errno;
    float next = nextafterf(x, INFINITY);
    errno = saved;
    return next;
}

double nextdown(double x) { return -nextup(-x); }
float nextdownf(float x) { return -nextupf(-x); }

/* For these four, -0 is less than 0. */
double fmaximum_num(double x, double y) { return x == y && signbit(y) ? x : fmax(x, y); }
double fminimum_num(double x, double y) { return x == y && signbit(x) ? x : fmin(x, y); }
double fmaximum(double x, double y) { return isunordered(x, y) ? x + y : fmaximum_num(x, y); }
double fminimum(double x, double y) { return isunordered(x, y) ? x + y : fminimum_num(x, y); }

double fmaxmag(double x, double y) { return fabs(x) > fabs(y) ? x : fabs(y) > fabs(x) ? y : fmax(x, y); }
double fminmag(double x, double y) { return fabs(x) < fabs(y) ? x : fabs(y) < fabs(x) ? y : fmin(x, y); }

/* A double's result as a float, which may leave the range. */
static float narrowed(double x) {
    float result = x;
    if ((result == 0 && x != 0) || (!isfinite(result) && isfinite(x)))
        errno = ERANGE;
    return result;
}

float j0f(float x) { return j0(x); }
float j1f(float x) { return narrowed(j1(x)); }
float jnf(int order, float x) { return narrowed(jn(order, x)); }
float y0f(float x) { return y0(x); }
float y1f(float x) { return narrowed(y1(x)); }
float ynf(int order, float x) { return narrowed(yn(order, x)); }
float scalbf(float x, float power) { return narrowed(scalb(x, power)); }
float gammaf(float x) { return lgammaf(x); }
int isinff(float x) { return isinf(x); }
int isnanf(float x) { return isnan(x); }
int finitef(float x) { return finite(x); }
float roundevenf(float x) { return roundeven(x); }
float significandf(float x) { return significand(x); }
long llogbf(float x) { return llogb(x); }
float dremf(float x, float y) { return drem(x, y); }
float fmaximum_numf(float x, float y) { return fmaximum_num(x, y); }
float fminimum_numf(float x, float y) { return fminimum_num(x, y); }
float fmaximumf(float x, float y) { return fmaximum(x, y); }
float fminimumf(float x, float y) { return fminimum(x, y); }
float fmaxmagf(float x, float y) { return fmaxmag(x, y); }
float fminmagf(float x, float y) { return fminmag(x, y); }

int isinfl(long double x) { return isinf(x); }
int isnanl(long double x) { return isnan(x); }
int finitel(long double x) { return finite(x); }
long double roundevenl(long double x) { return roundeven(x); }
long double significandl(long double x) { return significand(x); }
long llogbl(long double x) { return llogb(x); }
long double dreml(long double x, long double y) { return drem(x, y); }
long double fmaximum_numl(long double x, long double y) { return fmaximum_num(x, y); }
long double fminimum_numl(long double x, long double y) { return fminimum_num(x, y); }
long double fmaximuml(long double x, long double y) { return fmaximum(x, y); }
long double fminimuml(long double x, long double y) { return fminimum(x, y); }
long double fmaxmagl(long double x, long double y) { return fmaxmag(x, y); }
long double fminmagl(long double x, long double y) { return fminmag(x, y); }
long double j0l(long double x) { return j0(x); }
long double j1l(long double x) { return j1(x); }
long double y0l(long double x) { return y0(x); }
long double y1l(long double x) { return y1(x); }
long double gammal(long double x) { return gamma(x); }
long double exp10l(long double x) { return exp10(x); }
long double nextupl(long double x) { return nextup(x); }
long double nextdownl(long double x) { return nextdown(x); }
long double jnl(int order, long double x) { return jn(order, x); }
long double ynl(int order, long double x) { return yn(order, x); }
long double scalbl(long double x, long double power) { return scalb(x, power); }
long double lgammal_r(long double x, int *sign) { return lgamma_r(x, sign); }

void sincosl(long double x, long double *sine, long double *cosine) {
    *sine = sin(x);
    *cosine = cos(x);
}
