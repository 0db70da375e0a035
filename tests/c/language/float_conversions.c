#include <math.h>
#include <stdio.h>

volatile unsigned long long integers[] = {0, 1, 0x7FFFFFFF, 0x80000000, 0xFFFFFFFF, 0x20000020000001, 0x8000008000000001, -3};
volatile double numbers[] = {0, 0.75, 1.5, 255.9, 2147483647.5, 4294967295.25, 0x1p53, 0x1.8p62};

int main(void) {
    for (int i = 0; i < 8; i++) {
        unsigned long long n = integers[i];
        printf("%a %a %a %a\n", (double)n, (double)(long long)n, (double)(unsigned)n, (double)(int)n);
        printf("%a %a %a %a\n", (float)n, (float)(long long)n, (float)(unsigned)n, (float)(int)n);
    }
    for (int i = 0; i < 8; i++) {
        double x = numbers[i];
        printf("%lld %lld %llu %lld", (long long)x, (long long)-x, (unsigned long long)(2 * x), (long long)(float)x);
        if (x < 0x1p32) printf(" %u", (unsigned)x);
        if (x < 0x1p31) printf(" %d %d", (int)x, (int)-x);
        printf("\n");
    }
    volatile double nan = NAN, one = 1;
    printf("%d %d %d %d %d %d\n", nan < one, nan <= one, nan > one, nan >= one, nan == nan, nan != nan);
    printf("%d %d %d\n", !(nan < one), !nan, nan ? 1 : 2);
    printf("%g %g %a\n", -(one - one), 1 / -(one - one), (float)one / 3);
}
