/* Mappings and the program break, both made of blocks of the heap. */
#include <errno.h>
#include <stdint.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "../process/identity.h"
#include "../tandem.h"
#include "heap.h"

#define MAX_BREAK_SIZE ((size_t)1 << 30)

/* Lies at the start of the block that holds the pages. */
struct mapping {
    struct mapping *next;
    char *start;
    size_t length;
    /* A mapping may be unmapped piece by piece. Its block is released when nothing is left. */
    size_t mapped;
};

static struct mapping *mappings;

static void *fail(int error) {
    errno = error;
    return MAP_FAILED;
}

static size_t whole_pages(size_t length) {
    return (length + PAGE_SIZE - 1) & -(size_t)PAGE_SIZE;
}

/* The link to the mapping that holds all of a range, or null. */
static struct mapping **find(const void *start, size_t length) {
    for (struct mapping **link = &mappings; *link; link = &(*link)->next) {
        size_t offset = (uintptr_t)start - (uintptr_t)(*link)->start;
        if (offset < (*link)->length && length <= (*link)->length - offset && offset % PAGE_SIZE == 0)
            return link;
    }
    return NULL;
}

static void *map(size_t length) {
    struct mapping *mapping = NULL;
    if (length <= SIZE_MAX / 2)
        mapping = __allocate_zeroed(sizeof *mapping + PAGE_SIZE + whole_pages(length));
    if (!mapping)
        return fail(ENOMEM);
    char *after = (char *)(mapping + 1);
    length = whole_pages(length);
    *mapping = (struct mapping){mappings, after + -(uintptr_t)after % PAGE_SIZE, length, length};
    mappings = mapping;
    return mapping->start;
}

static int unmap(void *start, size_t length) {
    struct mapping **link = find(start, length);
    if (!link || !length)
        return __checked(-EINVAL);
    struct mapping *mapping = *link;
    if (whole_pages(length) < mapping->mapped) {
        mapping->mapped -= whole_pages(length);
    } else {
        *link = mapping->next;
        __release(mapping);
    }
    return 0;
}

static int copy_file(char *to, size_t length, int fd, off_t offset) {
    for (size_t done = 0; done < length;) {
        int count = __checked(__tandem_pread(fd, to + done, clamped(length - done), offset + done));
        if (count <= 0)
            return count;
        done += count;
    }
    return 0;
}

void *mmap(void *address, size_t length, int protection, int flags, int fd, off_t offset) {
    int from_file = !(flags & MAP_ANONYMOUS);
    if (!length || offset & (PAGE_SIZE - 1) || !(flags & (MAP_SHARED | MAP_PRIVATE)))
        return fail(EINVAL);
    if (from_file && flags & MAP_SHARED && protection & PROT_WRITE) {
        UNAVAILABLE("mmap", "stores to a shared mapping cannot reach its file");
        return fail(ENODEV);
    }
    if (flags & MAP_FIXED && !find(address, length)) {
        UNAVAILABLE("mmap", "a fixed address must lie in an earlier mapping");
        return fail(ENOMEM);
    }
    void *start = flags & MAP_FIXED ? memset(address, 0, whole_pages(length)) : map(length);
    if (start != MAP_FAILED && from_file && copy_file(start, length, fd, offset) < 0) {
        if (!(flags & MAP_FIXED))
            unmap(start, length);
        return MAP_FAILED;
    }
    return start;
}

void *mremap(void *start, size_t old_length, size_t length, int flags, ...) {
    if (!length || !find(start, old_length))
        return fail(EINVAL);
    old_length = whole_pages(old_length);
    if (length <= old_length) {
        if (whole_pages(length) < old_length)
            unmap((char *)start + whole_pages(length), old_length - whole_pages(length));
        return start;
    }
    void *moved = flags & MREMAP_MAYMOVE ? map(length) : fail(ENOMEM);
    if (moved != MAP_FAILED) {
        memcpy(moved, start, old_length);
        unmap(start, old_length);
    }
    return moved;
}

int munmap(void *start, size_t length) {
    return unmap(start, length);
}

int mprotect(void *start, size_t length, int protection) {
    (void)length;
    if ((uintptr_t)start % PAGE_SIZE)
        return __checked(-EINVAL);
    if (!(protection & PROT_EXEC))
        return 0;
    UNAVAILABLE("mprotect", "a program cannot run code that it has made");
    return __checked(-EACCES);
}

int madvise(void *start, size_t length, int advice) {
    (void)length;
    return __checked((uintptr_t)start % PAGE_SIZE || advice < MADV_NORMAL || advice > MADV_WILLNEED ? -EINVAL : 0);
}

/* The break moves within one block, of at most half the free heap. Untouched memory costs nothing. */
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
            return fail(ENOMEM);
        area = block + -(uintptr_t)block % PAGE_SIZE;
    }
    if (used + change > capacity)
        return fail(ENOMEM);
    char *old_break = area + used;
    used += change;
    if (change < 0)
        memset(area + used, 0, -change);
    return old_break;
}
