#include <stdarg.h>
#include <stdio.h>

typedef struct { char name[5]; long long size; } Entry;

static double spread(int a, double b, long long c, float d, char e, long long f, double g, int h, long long i, short j,
                     double k, double l, double m, double n, double o, double p, float q, long long r, int s) {
    return a + 2 * b + 3 * c + 4 * d + 5 * e + 6 * f + 7 * g + 8 * h + 9 * i + 10 * j + k - l + m - n + o - p + q * r + s;
}

static void show(const char *kinds, va_list list) {
    for (; *kinds; kinds++) {
        if (*kinds == 'i') printf("%d ", va_arg(list, int));
        if (*kinds == 'l') printf("%lld ", va_arg(list, long long));
        if (*kinds == 'd') printf("%g ", va_arg(list, double));
        if (*kinds == 'e') {
            Entry entry = va_arg(list, Entry);
            printf("%s:%lld ", entry.name, entry.size);
        }
    }
    printf("\n");
}

static void twice(const char *kinds, ...) {
    va_list list, copy;
    va_start(list, kinds);
    va_copy(copy, list);
    show(kinds, list);
    show(kinds, copy);
    va_end(copy);
    va_end(list);
}

int main(void) {
    printf("%.1f\n", spread(1, 2, 1LL << 33, 4, 5, -6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 17, 0.5f, 1LL << 40, 19));
    twice("ildieid", 'a', 1LL << 40, 1.5f, (short)-2, (Entry){"file", -5}, 7, 8.25);
}
