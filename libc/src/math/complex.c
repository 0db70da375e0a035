/* Complex functions, with the branch cuts that follow from the sign of zero. */
#include <complex.h>
#include <float.h>
#include <math.h>

union parts {
    double complex whole;
    double part[2];
};

double creal(double complex z) { return (union parts){z}.part[0]; }
double cimag(double complex z) { return (union parts){z}.part[1]; }
double cabs(double complex z) { return hypot(creal(z), cimag(z)); }
double carg(double complex z) { return atan2(cimag(z), creal(z)); }
double complex conj(double complex z) { return CMPLX(creal(z), -cimag(z)); }

static double complex times_i(double complex z) { return CMPLX(-cimag(z), creal(z)); }
static double complex over_i(double complex z) { return CMPLX(cimag(z), -creal(z)); }

/* A product in which an exact zero stays zero, even beside an infinity. */
static double scale(double size, double factor) {
    return factor == 0 && !isfinite(size) ? copysign(1, size) * factor : size * factor;
}

double complex cproj(double complex z) {
    return isinf(creal(z)) || isinf(cimag(z)) ? CMPLX(INFINITY, copysign(0, cimag(z))) : z;
}

double complex cexp(double complex z) {
    double size = exp(creal(z));
    return CMPLX(size * cos(cimag(z)), scale(size, sin(cimag(z))));
}

double complex clog(double complex z) {
    double large = fmax(fabs(creal(z)), fabs(cimag(z))), small = fmin(fabs(creal(z)), fabs(cimag(z)));
    /* Near the unit circle the logarithm of the modulus would lose its digits. */
    int near_one = cabs(z) > 0.75 && cabs(z) < 1.25;
    return CMPLX(near_one ? log1p((large - 1) * (large + 1) + small * small) / 2 : log(cabs(z)), carg(z));
}

double complex cpow(double complex z, double complex w) {
    if (creal(z) == 0 && cimag(z) == 0)
        return CMPLX(creal(w) == 0 && cimag(w) == 0, 0);
    return cexp(w * clog(z));
}

double complex csqrt(double complex z) {
    double x = creal(z), y = cimag(z);
    if (isinf(y))
        return CMPLX(INFINITY, y);
    if (x == 0 && y == 0)
        return CMPLX(0, y);
    int is_huge = fabs(x) > DBL_MAX / 4 || fabs(y) > DBL_MAX / 4;
    double root = is_huge ? 2 * sqrt(fabs(x) / 8 + hypot(x / 8, y / 8)) : sqrt(2 * (fabs(x) + hypot(x, y))) / 2;
    double other = fabs(y) / (2 * root);
    return x >= 0 ? CMPLX(root, copysign(other, y)) : CMPLX(other, copysign(root, y));
}

double complex csinh(double complex z) {
    return CMPLX(sinh(creal(z)) * cos(cimag(z)), scale(cosh(creal(z)), sin(cimag(z))));
}

double complex ccosh(double complex z) {
    return CMPLX(cosh(creal(z)) * cos(cimag(z)), scale(sinh(creal(z)), sin(cimag(z))));
}

double complex ctanh(double complex z) {
    double x = creal(z), y = cimag(z);
    /* Beyond this, tanh x is 1 to the last digit. */
    if (fabs(x) > 22)
        return CMPLX(copysign(1, x), 4 * sin(y) * cos(y) * exp(-2 * fabs(x)));
    double divisor = sinh(x) * sinh(x) + cos(y) * cos(y);
    return CMPLX(sinh(x) * cosh(x) / divisor, sin(y) * cos(y) / divisor);
}

double complex csin(double complex z) { return over_i(csinh(times_i(z))); }
double complex ccos(double complex z) { return ccosh(times_i(z)); }
double complex ctan(double complex z) { return over_i(ctanh(times_i(z))); }

/* The inverse functions use the roots of 1 - z and 1 + z separately, which avoids cancellation. */
double complex casin(double complex z) {
    double complex a = csqrt(CMPLX(1 - creal(z), -cimag(z))), b = csqrt(CMPLX(1 + creal(z), cimag(z)));
    return CMPLX(atan2(creal(z), creal(a) * creal(b) - cimag(a) * cimag(b)),
                 asinh(creal(a) * cimag(b) - cimag(a) * creal(b)));
}

double complex cacos(double complex z) {
    double complex a = csqrt(CMPLX(1 - creal(z), -cimag(z))), b = csqrt(CMPLX(1 + creal(z), cimag(z)));
    return CMPLX(2 * atan2(creal(a), creal(b)), asinh(creal(b) * cimag(a) - cimag(b) * creal(a)));
}

double complex cacosh(double complex z) {
    double complex angle = cacos(z);
    return CMPLX(fabs(cimag(angle)), copysign(creal(angle), cimag(z)));
}

double complex catanh(double complex z) {
    double x = fabs(creal(z)), y = cimag(z);
    if (isinf(x) || isinf(y))
        return CMPLX(copysign(0, creal(z)), copysign(M_PI_2, y));
    double real = log1p(4 * x / ((1 - x) * (1 - x) + y * y)) / 4;
    return CMPLX(copysign(real, creal(z)), atan2(2 * y, (1 - x) * (1 + x) - y * y) / 2);
}

double complex casinh(double complex z) { return over_i(casin(times_i(z))); }
double complex catan(double complex z) { return over_i(catanh(times_i(z))); }
