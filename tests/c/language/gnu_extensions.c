#include <alloca.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>

#define LARGER(a, b) ({ __typeof__(a) x = (a), y = (b); x > y ? x : y; })

#define LEVEL 1
#pragma push_macro("LEVEL")
#undef LEVEL
#define LEVEL 2
static const int inner = LEVEL;
#pragma pop_macro("LEVEL")

#if !__has_include(<stdio.h>) || __has_include("absent.h") || !__has_attribute(packed) || !__has_builtin(__builtin_clz)
#error "a feature test is wrong"
#endif

struct message { int length; char text[0]; };

static const char *class_of(int c) {
    switch (c) {
    case '0' ... '9': return "digit";
    case 'a' ... 'z': return "letter";
    default: return "other";
    }
}

static int interpret(const char *code) {
    static void *const steps[] = {&&stop, &&add, &&twice};
    int value = 0;
    goto *steps[*code++ - '0'];
add:
    value++;
    goto *steps[*code++ - '0'];
twice:
    value *= 2;
    goto *steps[*code++ - '0'];
stop:
    return value;
}

int main(void) {
    int n = 3;
    printf("statement expression: %d\n", LARGER(n++, 2));
    printf("case ranges: %s %s %s\n", class_of('5'), class_of('z'), class_of('!'));
    printf("omitted operand: %d\n", n++ ?: 9);
    printf("labels as values: %d\n", interpret("112120"));

    struct message *message = alloca(sizeof *message + 3);
    strcpy(message->text, "hi");
    __asm__ volatile("" : "+r"(n) : : "memory");
    printf("zero-length array: %d %s %d\n", (int)sizeof *message, message->text, n);
    printf("push_macro: %d %d\n", inner, LEVEL);

    int sum, overflowed = __builtin_add_overflow(__INT_MAX__, n, &sum);
    printf("overflow: %d %d\n", overflowed, sum);
    printf("bits: %d %d %d %x\n", __builtin_clz(n), __builtin_ctz(8 * n), __builtin_popcount(n), __builtin_bswap32(n));
    printf("target: %d %d %d\n", __SIZEOF_POINTER__, __SIZEOF_LONG__, __CHAR_BIT__);
}
