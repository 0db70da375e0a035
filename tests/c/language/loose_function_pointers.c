// undefined: call
/* Calls at a slightly wrong type, which real programs make. */
#include <stdio.h>

static int noisy(int x) { return printf("noisy %d\n", x); }
static void quiet(void) { puts("quiet"); }
static double half(double x, int y) { return (x + y) / 2; }

int main(void) {
    void (*volatile without_result)(int) = (void (*)(int))noisy;
    void (*volatile with_extra)(int, char *, double) = (void (*)(int, char *, double))noisy;
    void (*volatile all_extra)(void *) = (void (*)(void *))quiet;
    double (*volatile without_prototype)() = half;
    int (*volatile variadic)() = (int (*)())printf;
    for (int i = 0; i < 2; i++) {
        without_result(i);
        with_extra(i + 2, "ignored", 1.5);
        all_extra(&i);
        variadic("%g %s\n", without_prototype(3.0, i), "through a pointer");
    }
}
