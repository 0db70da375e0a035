// model: lp64
/* An access or a call uses the low 32 bits of a pointer, where x86-64 would fault. */
#include <stdint.h>
#include <stdio.h>

static int counter = 5;

static int twice(int x) { return 2 * x; }

static void *tagged(void *pointer, uintptr_t tag) { return (void *)((uintptr_t)pointer | tag << 32); }

int main(void) {
    static const uintptr_t tags[] = {1, 0x7FFF, 0x80000000, 0xFFFFFFFF};
    for (int i = 0; i < 4; i++) {
        int local = i;
        int *volatile global = tagged(&counter, tags[i]);
        int *volatile own = tagged(&local, tags[i]);
        int (*volatile function)(int) = tagged(twice, tags[i]);
        *global += function(*own);
        *own = -1;
        printf("%d %d\n", counter, local);
    }
}
