#include <complex.h>
#include <errno.h>
#include <float.h>
#include <math.h>
#include <stdio.h>

int main(void) {
    static volatile double values[] = {0.5, -0.5, 2.5, -3.75, 0.49999999999999994, 1e300, DBL_TRUE_MIN, -0.0};
    for (size_t i = 0; i < sizeof values / sizeof *values; i++) {
        double x = values[i], whole, fraction = modf(x, &whole);
        int exponent;
        double mantissa = frexp(x, &exponent);
        printf("%g %g %g %g %g %g %g", floor(x), ceil(x), trunc(x), round(x), rint(x), whole, fraction);
        printf(" %g %d %a %a %g\n", mantissa, exponent, ldexp(x, -1073), nextafter(x, 1), logb(x));
    }
    volatile double two = 2;
    printf("%.12g %.12g %.12g %.12g %g\n", sin(two), pow(two, 0.3), atan2(two, -1), tgamma(two + 3), fmod(-7, two));
    errno = 0;
    printf("%d", isnan(log(-two)) && errno == EDOM);
    printf(" %d\n", isinf(exp(two * 1000)) && errno == ERANGE);

    double complex (*const functions[])(double complex) = {csqrt, cexp, clog, csin, ctan, casin, cacos, cacosh, catan};
    for (size_t i = 0; i < sizeof functions / sizeof *functions; i++) {
        double complex w = functions[i](CMPLX(-two, 0.5));
        printf("%.9f %.9f\n", creal(w), cimag(w));
    }
}
