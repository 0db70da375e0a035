/* The float and long double complex functions, computed in double, and GNU's clog10. */
#define _GNU_SOURCE
#include <complex.h>
#include <math.h>

float complex cacosf(float complex z) { return cacos(z); }
float complex casinf(float complex z) { return casin(z); }
float complex catanf(float complex z) { return catan(z); }
float complex ccosf(float complex z) { return ccos(z); }
float complex csinf(float complex z) { return csin(z); }
float complex ctanf(float complex z) { return ctan(z); }
float complex cacoshf(float complex z) { return cacosh(z); }
float complex casinhf(float complex z) { return casinh(z); }
float complex catanhf(float complex z) { return catanh(z); }
float complex ccoshf(float complex z) { return ccosh(z); }
float complex csinhf(float complex z) { return csinh(z); }
float complex ctanhf(float complex z) { return ctanh(z); }
float complex cexpf(float complex z) { return cexp(z); }
float complex clogf(float complex z) { return clog(z); }
float complex csqrtf(float complex z) { return csqrt(z); }
float complex conjf(float complex z) { return conj(z); }
float complex cprojf(float complex z) { return cproj(z); }
float complex cpowf(float complex z, float complex w) { return cpow(z, w); }
float cabsf(float complex z) { return cabs(z); }
float cargf(float complex z) { return carg(z); }
float cimagf(float complex z) { return cimag(z); }
float crealf(float complex z) { return creal(z); }

long double complex cacosl(long double complex z) { return cacos(z); }
long double complex casinl(long double complex z) { return casin(z); }
long double complex catanl(long double complex z) { return catan(z); }
long double complex ccosl(long double complex z) { return ccos(z); }
long double complex csinl(long double complex z) { return csin(z); }
long double complex ctanl(long double complex z) { return ctan(z); }
long double complex cacoshl(long double complex z) { return cacosh(z); }
long double complex casinhl(long double complex z) { return casinh(z); }
long double complex catanhl(long double complex z) { return catanh(z); }
long double complex ccoshl(long double complex z) { return ccosh(z); }
long double complex csinhl(long double complex z) { return csinh(z); }
long double complex ctanhl(long double complex z) { return ctanh(z); }
long double complex cexpl(long double complex z) { return cexp(z); }
long double complex clogl(long double complex z) { return clog(z); }
long double complex csqrtl(long double complex z) { return csqrt(z); }
long double complex conjl(long double complex z) { return conj(z); }
long double complex cprojl(long double complex z) { return cproj(z); }
long double complex cpowl(long double complex z, long double complex w) { return cpow(z, w); }
long double cabsl(long double complex z) { return cabs(z); }
long double cargl(long double complex z) { return carg(z); }
long double cimagl(long double complex z) { return cimag(z); }
long double creall(long double complex z) { return creal(z); }

double complex clog10(double complex z) { return clog(z) * M_LOG10E; }
float complex clog10f(float complex z) { return clog10(z); }
long double complex clog10l(long double complex z) { return clog10(z); }
