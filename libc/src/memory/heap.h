/* The allocator under names that a program cannot replace, since its own malloc may be built on sbrk or mmap. */
#ifndef _TANDEM_HEAP_H
#define _TANDEM_HEAP_H

#include <stddef.h>

void *__allocate_zeroed(size_t size);
void __release(void *block);

#endif
