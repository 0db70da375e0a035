/* Objects that become variables keep every byte. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>

typedef struct { signed char small; unsigned short medium; float number; struct { int x, y; } inner; char rest[7]; } Mixed;

static Mixed stored = {-1, 65535, 1.5f, {3, 4}, "abcdef"};

static uint64_t bits_of(double x) { uint64_t bits; memcpy(&bits, &x, sizeof bits); return bits; }
static void swap(int *x, int *y) { int old = *x; *x = *y, *y = old; }

int main(int argc, char **argv) {
    Mixed first = stored, second = {0};
    for (int i = 0; i < 3; i++) {
        Mixed old = first;
        first = second, second = old;
        first.small -= 100, first.medium += 40000, second.inner.y += argc;
        swap(&first.inner.x, &second.inner.y);
    }
    first.inner = second.inner;
    stored = second;
    printf("%d %d %g %d %d %s\n", stored.small, stored.medium, stored.number, stored.inner.x, stored.inner.y, stored.rest);
    printf("%d %d %d\n", first.small, first.medium, first.inner.y);

    union { uint32_t whole; float number; uint8_t bytes[4]; } pun = {0x40404040u * argc};
    pun.bytes[0] = pun.bytes[3] = 0x41;
    printf("%llx %x %g\n", (unsigned long long)bits_of(argc * -2.0), pun.whole, pun.number);
}
