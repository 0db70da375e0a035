/* A bit-field that an int can hold becomes an int, however the expression comes by its value. Each digit says whether
 * one form has become signed. */
#include <stdio.h>

enum level { LOW, HIGH = 3 };

struct flags {
    unsigned small : 5, most : 31, full : 32;
    unsigned long long wide : 20;
    unsigned long large : 9;
    enum level level : 3;
};

static struct flags get(void) { return (struct flags){2, 2, 2, 2, 2, 2}; }

#define SIGN(value) printf("%d", (value) - 9 < 0)

#define ALL_FORMS(member) \
    do { \
        struct flags f = get(), *p = &f; \
        SIGN(f.member); \
        SIGN((n, f.member)); \
        SIGN((n ? f.member : f.member)); \
        SIGN((f.member ?: f.member)); \
        SIGN((f.member = 3)); \
        SIGN((f.member += 1)); \
        SIGN(f.member++); \
        SIGN(--f.member); \
        SIGN(get().member); \
        SIGN(({ f.member; })); \
        SIGN(({ n = 1; p->member; })); \
        SIGN(({ ({ f.member = 2; }); })); \
        SIGN(({ (n, f.member); })); \
        SIGN((n, ({ f.member; }))); \
        SIGN((({ f.member; }) ?: 1)); \
        SIGN((n ? ({ f.member; }) : 1)); \
        SIGN(+f.member); \
        SIGN(_Generic(0, int: f.member)); \
        SIGN(__builtin_choose_expr(1, f.member, 0)); \
        SIGN((__extension__ f.member)); \
        SIGN(((struct flags){2, 2, 2, 2, 2, 2}).member); \
        SIGN((unsigned)f.member); \
        SIGN((unsigned)({ f.member; })); \
        printf(" %d %d", ~({ f.member; }) < 0, (({ f.member; }) >> 1) - 9 < 0); \
        f.member = 6; \
        f.member /= -2; \
        printf(" %u", (unsigned)f.member); \
        int sum = -8; \
        f.member = 2; \
        sum /= ({ f.member; }); \
        printf(" %d\n", sum); \
    } while (0)

int main(void) {
    volatile int n = 1;
    ALL_FORMS(small);
    ALL_FORMS(most);
    ALL_FORMS(full);
    ALL_FORMS(wide);
    ALL_FORMS(large);
    ALL_FORMS(level);
    printf("%d %d\n", ({ get().wide; }), 7);
}
