#include <float.h>
#include <math.h>
#include <stdio.h>

int main(void) {
    static const double values[] = {0, -0.0, 0.5, 1.5, 2.5, 0.1, -1.0 / 3, 0.0001, 0.00001234, 999999.5, 100000, 1e15,
                                    123456789.125, 1e23, DBL_MIN, DBL_TRUE_MIN, INFINITY, -INFINITY};
    for (size_t i = 0; i < sizeof values / sizeof *values; i++) {
        double x = values[i];
        printf("%f %.0f %#.0f %.20f %e %.0E %g %.17g %#.3g %a %.1A", x, x, x, x, x, x, x, x, x, x, x);
        printf(" [%12.3f] [%-12.2e] [%+012g]\n", x, x, x);
    }
    printf("%f\n%.60f\n%f %F\n", DBL_MAX, 0.1, NAN, NAN);
}
