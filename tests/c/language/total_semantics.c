// undefined: overflow
/* What C leaves undefined, and every engine defines in the same way. */
#include <limits.h>
#include <math.h>
#include <stdio.h>

volatile int least = INT_MIN, minus_one = -1, count = 33;
volatile long long longest = LLONG_MIN;
volatile double huge = 1e30, nothing = NAN;

int main(void) {
    int unset;
    printf("%d %d %d\n", least / minus_one, least % minus_one, least - 1);
    printf("%lld %lld\n", longest / minus_one, longest % minus_one);
    printf("%d %lld\n", 1 << count, 1LL << (count + 32));
    printf("%d %d %u %u %d\n", (int)huge, (int)-huge, (unsigned)huge, (unsigned)-huge, (int)nothing);
    printf("%lld %lld %llu %lld\n", (long long)huge, (long long)-huge, (unsigned long long)huge, (long long)nothing);
    printf("%d\n", unset);
}
