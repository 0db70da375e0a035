/* C0's `new`. It needs no other part of the library, so a freestanding program may use it. */

extern char __tandem_heap_limit[];

/* The blocks lie at the far end of the heap, where they leave malloc's chunks alone. */
static char *lowest = __tandem_heap_limit;

void *__tandem_new(__SIZE_TYPE__ size) {
    size = (size + 8) & -(__SIZE_TYPE__)8;
    if (size > (__SIZE_TYPE__)(lowest - (char *)__builtin_heap_pointer()))
        __builtin_trap();
    return lowest -= size;
}
