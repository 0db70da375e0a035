#include <complex.h>
#include <stdalign.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <uchar.h>
#include <wchar.h>

#define KIND(x) _Generic((x), int: "int", double: "double", char *: "string", default: "other")

struct shape {
    int kind;
    union {
        struct { short width, height; };
        float radius;
    };
};

static struct { int count; short items[]; } list = {4, {7, 8, 9, 0}};
static struct shape shapes[] = {[2] = {.height = 5, .kind = 1, .width = 4}, [0].radius = 1.5f};
static int *primes = (int[]){2, 3, 5};
static double complex turn = 2.0 * I;
static _Thread_local int per_thread = 6;
static atomic_int counter;

static void copy(char *to, const char *from, int count) {
    int rounds = (count + 2) / 3;
    switch (count % 3) {
    case 0: do { *to++ = *from++;
    case 2:      *to++ = *from++;
    case 1:      *to++ = *from++;
            } while (--rounds > 0);
    }
}

int main(void) {
    printf("generic: %s %s %s %s\n", KIND('a'), KIND(1.0), KIND("s"), KIND(1u));

    alignas(64) char block[3];
    printf("alignas: %d\n", (int)((uintptr_t)block % 64));

    double complex z = (1.0 + turn) + conj(3.0 + 5.0 * I);
    printf("complex: %g %g\n", creal(z), cimag(z));

    printf("flexible: %d %d\n", list.items[2], list.items[3]);
    printf("designators: %d %d %g\n", (int)(sizeof shapes / sizeof *shapes), shapes[2].height, shapes[0].radius);
    printf("literals: %d %d\n", primes[2], (&(struct shape){.width = 3})->width);

    char text[8] = "";
    copy(text, "interleaved", 7);
    printf("duff: %s\n", text);

    const char16_t *pair = u"\U0001F600";
    printf("strings: %x %x %x %d %d\n", pair[0], pair[1], (unsigned)U"\u00e9"[0], (int)sizeof u8"é", (int)wcslen(L"été"));

    int expected = 2;
    atomic_fetch_add(&counter, 2);
    int swapped = atomic_compare_exchange_strong(&counter, &expected, ++per_thread);
    printf("atomics: %d %d\n", swapped, atomic_load(&counter));
}
