// undefined: unreachable
#include <limits.h>
#include <stdio.h>

#define OVERFLOWS(a, b, type) __builtin_mul_overflow_p(a, b, (type)0)
#define assume(claim) ((claim) ? (void)0 : __builtin_unreachable())

_Static_assert(!OVERFLOWS(LLONG_MIN / INT_MAX, (long long)INT_MAX, long long), "it just fits");
_Static_assert(!OVERFLOWS(LLONG_MIN / 2, 2LL, long long), "the least value");
_Static_assert(OVERFLOWS(LLONG_MIN, -1LL, long long), "one too large");
_Static_assert(!OVERFLOWS(LLONG_MIN, -1LL, unsigned long long), "but not without a sign");
_Static_assert(OVERFLOWS(ULLONG_MAX, -1LL, long long), "far too small");
_Static_assert(OVERFLOWS(ULLONG_MAX, ULLONG_MAX, unsigned long long), "far too large");
_Static_assert(!OVERFLOWS(0LL, -5LL, unsigned), "zero has no sign");

int main(void) {
    int tests = 0;
    assume(++tests == 1);
    assume(tests < 1);
    printf("%d\n", tests);
}
