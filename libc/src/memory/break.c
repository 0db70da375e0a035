/* The program break, which moves within one block of the heap. */
#include <errno.h>
#include <stdint.h>
#include <string.h>
#include <unistd.h>

#include "../process/identity.h"
#include "../tandem.h"
#include "heap.h"

#define MAX_BREAK_SIZE ((size_t)1 << 30)

static void *fail(void) {
    errno = ENOMEM;
    return (void *)-1;
}

/* The block is at most half the free heap. Untouched memory costs nothing. */
void *sbrk(intptr_t change) {
    static char *area;
    static size_t capacity, used;
    if (!area) {
#ifdef __TANDEM_BLOCKS__
        /* Here each byte costs memory from the start. */
        capacity = MAX_BREAK_SIZE / 16;
#else
        capacity = (__heap_limit() - (uintptr_t)__builtin_heap_pointer()) / 2;
        if (capacity > MAX_BREAK_SIZE)
            capacity = MAX_BREAK_SIZE;
#endif
        char *block = __allocate_zeroed(capacity + PAGE_SIZE);
        if (!block)
            return fail();
        area = block + -(uintptr_t)block % PAGE_SIZE;
    }
    if (used + change > capacity)
        return fail();
    char *old_break = area + used;
    used += change;
    if (change < 0)
        memset(area + used, 0, -change);
    return old_break;
}

int brk(void *address) {
    void *present = sbrk(0);
    return present == (void *)-1 || sbrk((uintptr_t)address - (uintptr_t)present) == (void *)-1 ? -1 : 0;
}
