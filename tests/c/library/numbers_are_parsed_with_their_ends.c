#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

int main(void) {
    static const char *const integers[] = {"0",  " -42x", "0x1fg", "0x", "0777", "+", "2147483648", "-2147483649",
                                           "-1", "18446744073709551615", "18446744073709551616"};
    static const char *const reals[] = {"1.5", " -.5e1x", "1e", "5.", ".", "0x1.8p1", "0x", "0x.p1", "-0", "1e999",
                                        "1e-999", "infinit", "-INFINITY", "nan(1)z", "9007199254740993", "1e39"};
    char *end;
    for (size_t i = 0; i < sizeof integers / sizeof *integers; i++) {
        errno = 0;
        long value = strtol(integers[i], &end, 0);
        printf("%ld [%s] %d", value, end, errno == ERANGE);
        printf(" %lu", strtoul(integers[i], 0, 10));
        printf(" %lld %llu\n", strtoll(integers[i], 0, 0), strtoull(integers[i], 0, 0));
    }
    for (size_t i = 0; i < sizeof reals / sizeof *reals; i++) {
        errno = 0;
        double value = strtod(reals[i], &end);
        int out_of_range = errno == ERANGE;
        printf("%.17g [%s] %d %.9g\n", value, end, out_of_range, strtof(reals[i], NULL));
    }
}
