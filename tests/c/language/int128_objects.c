// model: lp64
/* 128-bit integers in objects, calls and statements. */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

typedef __int128_t S;
typedef unsigned U __attribute__((mode(TI)));

#define BIG ((U)0x0123456789ABCDEF << 64 | 0xFEDCBA9876543210)

static void show(const char *name, U value) {
    printf("%-12s %016lx%016lx\n", name, (unsigned long)(value >> 64), (unsigned long)value);
}

static void variables(void) {
    U carry = -1UL;
    show("old", carry++);
    show("carried", carry);
    show("new", --carry);
    show("squared", carry *= carry);

    volatile S shaky = -2;
    shaky *= BIG >> 8;
    show("volatile", shaky);

    _Atomic S atomic = 1;
    atomic <<= 100;
    show("atomic", atomic);

    int narrow = 100;
    narrow /= (S)-7;
    double real = 0.5;
    real += (S)1 << 40;
    printf("%d %.1f\n", narrow, real);

    show("literal", (U){BIG} + 1);
    show("statements", ({ U inner = BIG; inner >> 4; }));
    show("expected", __builtin_expect(carry > 1, 1) ? carry : 0);
}

static void memory(void) {
    union { U whole; unsigned long halves[2]; } both = {BIG};
    int low = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__;
    both.halves[low]++;
    show("union", both.whole);

    U copy;
    memcpy(&copy, both.halves, sizeof copy);
    show("copied", copy);

    static const S table[4] = {-1, [2] = BIG / 3};
    S local[4] = {table[2], [2] = -table[2]}, *next = local;
    *next++ += 1;
    show("elements", local[(U)0] + next[(S)-1] + *((S)1 + next) + local[3]);

    U length = 3;
    S variable[length];
    printf("%zu %d\n", sizeof variable, (S *)(U)next == next);

    struct __attribute__((packed)) { char tag; U value; } packed = {1, BIG}, *loose = &packed;
    show("packed", loose->value -= 0x11);
}

struct fields { S small : 5, large : 100; U whole : 128; };
struct __attribute__((packed)) tight { unsigned char before : 3; U whole : 128; S middle : 70, small : 18; };

static void bit_fields(void) {
    static struct fields fixed = {-3, BIG, BIG};
    show("static", fixed.large + fixed.small);
    show("stored", fixed.large = (S)1 << 99);
    show("neighbour", fixed.whole + fixed.small++);

    static struct tight initial = {5, BIG, -2, -9};
    struct tight tight = {.middle = initial.middle, .whole = initial.whole, .before = 7};
    tight.whole += 1;
    tight.small = initial.small;
    show("17 bytes", tight.whole);
    show("middle", tight.middle ^= (S)1 << 69);
    printf("%d %d %zu\n", tight.before, (int)tight.small, sizeof tight);
}

static S sum(int count, ...) {
    va_list list;
    va_start(list, count);
    S total = 0;
    while (count--) {
        total *= va_arg(list, int);
        total += va_arg(list, S);
    }
    va_end(list);
    return total;
}

static U old_style();

static struct fields make_fields(void) {
    return (struct fields){.large = -5};
}

static void calls(void) {
    show("variadic", sum(2, 0, (S)BIG, -3, (S)1));
    show("old style", old_style('a', BIG));
    show("member", make_fields().large);
}

static U old_style(c, x) char c; U x; {
    return x *= c;
}

static int classify(S x) {
    switch (x) {
    case -((S)1 << 100) ... -2: return 1;
    case 0: return 2;
    case (S)1 << 64: return 3;
    case ((S)1 << 64) + 1 ... BIG: return 4;
    default: return 0;
    }
}

static void statements(void) {
    S values[] = {-((S)1 << 101), -((S)1 << 100), -2, -1, 0, 1, (S)1 << 64, (S)1 << 65, BIG, BIG + 1};
    for (S i = 0; i < 10; i++)
        printf("%d", classify(values[i]));
    int steps = 0;
    for (U bit = 1; bit; bit <<= 1)
        steps++;
    printf(" %d\n", steps);
}

static void complex_numbers(void) {
    _Complex double real = (S)1 << 80;
    show("from complex", real * 2);
    _Complex __int128 z = (S)1 << 40;
    __imag__ z = 3;
    z *= z;
    show("real", __real__ z);
    show("imaginary", __imag__ ~z);
}

int main(void) {
    variables();
    memory();
    bit_fields();
    calls();
    statements();
    complex_numbers();
}
