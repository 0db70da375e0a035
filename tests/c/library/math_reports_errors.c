// errno after the functions of <math.h>, and those that BSD, GNU and C23 add.
#define _GNU_SOURCE
#include <errno.h>
#include <float.h>
#include <math.h>
#include <stdio.h>

static void show(const char *call, double result) {
    const char *error = errno == EDOM ? " EDOM" : errno == ERANGE ? " ERANGE" : "";
    printf("%s = %.6g%s\n", call, isnan(result) ? NAN : result, error);
    errno = 0;
}

#define SHOW(call) show(#call, call)

int main(void) {
    volatile double one = 1, zero = 0, huge = DBL_MAX;
    SHOW(sqrt(-one));
    SHOW(sqrtf(-one));
    SHOW(sqrt(-zero));
    SHOW(acoshf(-200.5 * one));
    SHOW(nextafter(zero, 1));
    SHOW(fdim(huge, -huge));
    SHOW(erfc(40 * one));
    SHOW(tgamma(-200.5 * one));
    SHOW(y0f(zero));
    SHOW(jnf(2, one));
    SHOW(j0l(one));
    SHOW(scalb(3 * one, 4));
    SHOW(scalb(one, 0.5));
    SHOW(significand(48 * one));
    SHOW(roundeven(2.5 * one));
    SHOW(nextup(zero));
    SHOW(nextdownf(one) - 1);
    SHOW(fmaximum(-zero, zero));
    SHOW(fminimum(NAN, one));
    SHOW(fminmag(-3 * one, 2));
    SHOW(llogb(1024 * one));
    SHOW(isinf(-one / zero));
    SHOW((isnan)(zero / zero) != 0);
}
