/* The allocator.
 *
 * The heap is a row of chunks that ends at the heap pointer. A chunk is a header word and the block that the program
 * gets. A free chunk also holds two links and, in its last word, its size; it is merged with free neighbours, given
 * back if it ends the heap, and otherwise kept in a bin of similar sizes.
 *
 * Small chunks bypass all that. When freed they go on a quick list for their exact size and still count as in use.
 * New ones are cut from the front of one large chunk, the run. The quick lists are emptied into the bins whenever the
 * heap is about to grow by a good part, so that memory freed at one size can serve another. */
#include <errno.h>
#include <malloc.h>
#include <string.h>

#include "../tandem.h"
#include "heap.h"

struct chunk {
    /* The size in bytes, with the flags below. */
    size_t header;
    struct chunk *next, *previous;
};

#define FREE ((size_t)1)
#define PREVIOUS_FREE ((size_t)2)

#define HEADER sizeof(size_t)
#define ALIGNMENT (2 * HEADER)
#define MIN_CHUNK (4 * HEADER)
#define MAX_SMALL_CHUNK 512
#define MAX_REQUEST ((size_t)-1 / 2)
#define RUN_SIZE 8192
#define MIN_GROWTH_BETWEEN_SWEEPS (256 * 1024)

#define SIZE(chunk) ((chunk)->header & ~(ALIGNMENT - 1))
#define AT(chunk, offset) ((struct chunk *)((char *)(chunk) + (offset)))
#define BLOCK(chunk) ((void *)((char *)(chunk) + HEADER))
#define CHUNK(block) ((struct chunk *)((char *)(block) - HEADER))
#define ROUNDED(request) (((request) + HEADER + ALIGNMENT - 1) & ~(ALIGNMENT - 1))
#define CHUNK_SIZE(request) ((request) < MIN_CHUNK - HEADER ? MIN_CHUNK : ROUNDED(request))
#define QUICK_LIST(size) quick_lists[(size) / ALIGNMENT]
#define HEAP_END ((struct chunk *)__builtin_heap_pointer())

/* Four bins for each power of two. The last takes all larger sizes. */
enum { BINS = 128, BINS_IN_WORD = 32, MAX_PROBES = 16 };

static struct chunk *quick_lists[MAX_SMALL_CHUNK / ALIGNMENT + 1];
static struct chunk *bins[BINS];
static unsigned occupied_bins[BINS / BINS_IN_WORD];
static struct chunk *run;
static char *heap_start;
/* From here on the heap has never been used, and is zero. */
static char *untouched;
/* The size beyond which the heap does not grow before the quick lists are emptied. */
static size_t next_sweep = MIN_GROWTH_BETWEEN_SWEEPS;

static unsigned bin_for(size_t size) {
    unsigned log2 = 8 * sizeof(long) - 1 - __builtin_clzl(size);
    unsigned bin = 4 * log2 + (size >> (log2 - 2) & 3);
    return bin < BINS ? bin : BINS - 1;
}

static void add_to_bin(struct chunk *chunk, size_t size) {
    unsigned bin = bin_for(size);
    chunk->header = size | FREE;
    ((size_t *)AT(chunk, size))[-1] = size;
    AT(chunk, size)->header |= PREVIOUS_FREE;
    chunk->previous = NULL;
    chunk->next = bins[bin];
    if (chunk->next)
        chunk->next->previous = chunk;
    bins[bin] = chunk;
    occupied_bins[bin / BINS_IN_WORD] |= 1U << bin % BINS_IN_WORD;
}

/* Leaves the chunk in use. */
static void take_from_bin(struct chunk *chunk) {
    if (chunk->next)
        chunk->next->previous = chunk->previous;
    if (chunk->previous) {
        chunk->previous->next = chunk->next;
    } else {
        unsigned bin = bin_for(SIZE(chunk));
        bins[bin] = chunk->next;
        if (!chunk->next)
            occupied_bins[bin / BINS_IN_WORD] &= ~(1U << bin % BINS_IN_WORD);
    }
    chunk->header &= ~FREE;
    AT(chunk, SIZE(chunk))->header &= ~PREVIOUS_FREE;
}

/* The runtime knows these two by their names in the backtrace, and tells the user what they mean. */
__attribute__((noreturn, noinline, cold)) static void abort_on_double_free(void) {
    abort();
}

__attribute__((noreturn, noinline, cold)) static void abort_on_invalid_free(void) {
    abort();
}

static void release(struct chunk *chunk) {
    size_t size = SIZE(chunk);
    struct chunk *after = AT(chunk, size);
    if (size < MIN_CHUNK || (char *)chunk < heap_start)
        abort_on_invalid_free();
    /* This misses a chunk that has been used again since. */
    if (chunk->header & FREE)
        abort_on_double_free();
    if (after > HEAP_END)
        abort_on_invalid_free();
    chunk->header |= FREE;
    if (chunk->header & PREVIOUS_FREE) {
        size_t before = ((size_t *)chunk)[-1];
        chunk = (struct chunk *)((char *)chunk - before);
        take_from_bin(chunk);
        size += before;
    }
    if (after == HEAP_END) {
        __builtin_set_heap_pointer(chunk);
        return;
    }
    if (after->header & FREE) {
        take_from_bin(after);
        size += SIZE(after);
    }
    add_to_bin(chunk, size);
}

/* Cuts a chunk in use in two, and returns the second. */
static struct chunk *split(struct chunk *chunk, size_t size) {
    struct chunk *rest = AT(chunk, size);
    rest->header = SIZE(chunk) - size;
    chunk->header -= rest->header;
    return rest;
}

static void trim(struct chunk *chunk, size_t size) {
    if (SIZE(chunk) - size >= MIN_CHUNK)
        release(split(chunk, size));
}

static struct chunk *find_free(size_t size) {
    unsigned bin = bin_for(size);
    struct chunk *chunk = bins[bin];
    for (int probes = 0; chunk && probes < MAX_PROBES; chunk = chunk->next, probes++)
        if (SIZE(chunk) >= size)
            return chunk;
    for (bin++; bin < BINS; bin = (bin | (BINS_IN_WORD - 1)) + 1) {
        unsigned larger = occupied_bins[bin / BINS_IN_WORD] >> bin % BINS_IN_WORD;
        if (larger)
            return bins[bin + __builtin_ctz(larger)];
    }
    return NULL;
}

static void sweep_quick_lists(void) {
    for (size_t size = MIN_CHUNK; size <= MAX_SMALL_CHUNK; size += ALIGNMENT) {
        for (struct chunk *chunk; (chunk = QUICK_LIST(size));) {
            QUICK_LIST(size) = chunk->next;
            release(chunk);
        }
    }
}

static size_t room_to_grow(void) {
    size_t limit = __heap_limit();
    return limit > (size_t)HEAP_END ? limit - (size_t)HEAP_END : 0;
}

static void grow_heap(size_t size) {
    char *end = (char *)HEAP_END + size;
    __builtin_set_heap_pointer(end);
    if (end > untouched)
        untouched = end;
}

/* A chunk of at least `needed` bytes, and not much more than `wanted`. */
static struct chunk *obtain(size_t needed, size_t wanted) {
    if (!heap_start) {
        /* Blocks are aligned, so chunks start one word before a boundary. */
        heap_start = untouched = (char *)HEAP_END + HEADER;
        __builtin_set_heap_pointer(heap_start);
    }
    struct chunk *chunk = find_free(needed);
    if (!chunk && (wanted > room_to_grow() || (size_t)((char *)HEAP_END - heap_start) + wanted > next_sweep)) {
        sweep_quick_lists();
        chunk = find_free(needed);
        size_t heap_size = (char *)HEAP_END - heap_start + wanted;
        next_sweep = heap_size + heap_size / 4 + MIN_GROWTH_BETWEEN_SWEEPS;
    }
    if (chunk) {
        take_from_bin(chunk);
        if (SIZE(chunk) > wanted)
            trim(chunk, wanted);
        return chunk;
    }
    size_t size = wanted <= room_to_grow() ? wanted : needed;
    if (size > room_to_grow())
        return NULL;
    chunk = HEAP_END;
    grow_heap(size);
    chunk->header = size;
    return chunk;
}

static void *out_of_memory(void) {
    errno = ENOMEM;
    return NULL;
}

static void *allocate_from_run(size_t size) {
    if (!run || SIZE(run) < size) {
        if (run)
            release(run);
        if (!(run = obtain(size, RUN_SIZE)))
            return out_of_memory();
    }
    struct chunk *chunk = run;
    run = SIZE(chunk) - size >= MIN_CHUNK ? split(chunk, size) : NULL;
    return BLOCK(chunk);
}

static void *allocate_large(size_t request) {
    struct chunk *chunk = request <= MAX_REQUEST ? obtain(ROUNDED(request), ROUNDED(request)) : NULL;
    return chunk ? BLOCK(chunk) : out_of_memory();
}

static inline void *allocate(size_t request) {
    if (request > MAX_SMALL_CHUNK - HEADER)
        return allocate_large(request);
    size_t size = CHUNK_SIZE(request);
    struct chunk *chunk = QUICK_LIST(size);
    if (!chunk)
        return allocate_from_run(size);
    QUICK_LIST(size) = chunk->next;
    return BLOCK(chunk);
}

static inline void deallocate(void *block) {
    struct chunk *chunk = CHUNK(block);
    size_t size = SIZE(chunk);
    if (size > MAX_SMALL_CHUNK) {
        release(chunk);
        return;
    }
    struct chunk *first = QUICK_LIST(size);
    if (first == chunk)
        abort_on_double_free();
    chunk->next = first;
    QUICK_LIST(size) = chunk;
}

void *malloc(size_t request) {
    return allocate(request);
}

void free(void *block) {
    if (block)
        deallocate(block);
}

void __release(void *block) {
    if (block)
        deallocate(block);
}

void *__allocate_zeroed(size_t request) {
    char *clean = untouched;
    char *block = allocate(request);
    if (block && block < clean)
        memset(block, 0, request < (size_t)(clean - block) ? request : (size_t)(clean - block));
    return block;
}

static int product_overflows(size_t count, size_t size) {
    return (count | size) >> 4 * sizeof(size_t) && size && count > (size_t)-1 / size;
}

void *calloc(size_t count, size_t size) {
    if (product_overflows(count, size))
        return out_of_memory();
    size_t request = count == 1 ? size : count * size;
    if (request > 16 * HEADER)
        return __allocate_zeroed(request);

    /* Every block has an odd number of words, and at least three. */
    size_t *words = allocate(request);
    if (words) {
        words[0] = words[1] = words[2] = 0;
        for (size_t i = 3; i * HEADER < request; i += 2)
            words[i] = words[i + 1] = 0;
    }
    return words;
}

static int grow_in_place(struct chunk *chunk, size_t size) {
    size_t missing = size - SIZE(chunk);
    struct chunk *after = AT(chunk, SIZE(chunk));
    if (after == HEAP_END) {
        if (missing > room_to_grow())
            return 0;
        grow_heap(missing);
        chunk->header += missing;
        return 1;
    }
    if (!(after->header & FREE) || SIZE(after) < missing)
        return 0;
    take_from_bin(after);
    chunk->header += SIZE(after);
    return 1;
}

void *realloc(void *block, size_t request) {
    if (!block)
        return allocate(request);
    if (request == 0) {
        deallocate(block);
        return NULL;
    }
    if (request > MAX_REQUEST)
        return out_of_memory();

    struct chunk *chunk = CHUNK(block);
    size_t size = CHUNK_SIZE(request), old_size = SIZE(chunk);
    if (size <= old_size && size > old_size / 2 && old_size <= MAX_SMALL_CHUNK)
        return block;
    if (size <= old_size || (size > MAX_SMALL_CHUNK && grow_in_place(chunk, size))) {
        trim(chunk, size);
        return block;
    }
    void *moved = allocate(request);
    if (moved) {
        memcpy(moved, block, old_size - HEADER);
        deallocate(block);
    }
    return moved;
}

void *reallocarray(void *block, size_t count, size_t size) {
    return product_overflows(count, size) ? out_of_memory() : realloc(block, count * size);
}

void *aligned_alloc(size_t alignment, size_t request) {
    if (!alignment || alignment & (alignment - 1)) {
        errno = EINVAL;
        return NULL;
    }
    if (alignment <= ALIGNMENT)
        return allocate(request);
    if (request > MAX_REQUEST || alignment > MAX_REQUEST / 2)
        return out_of_memory();
    char *block = allocate_large(CHUNK_SIZE(request) + alignment + MIN_CHUNK);
    if (!block)
        return NULL;
    /* What lies before the aligned block must be large enough to be a chunk. */
    struct chunk *chunk = split(CHUNK(block), MIN_CHUNK + (-((size_t)block + MIN_CHUNK) & (alignment - 1)));
    release(CHUNK(block));
    trim(chunk, CHUNK_SIZE(request));
    return BLOCK(chunk);
}

void *memalign(size_t alignment, size_t request) {
    return aligned_alloc(alignment, request);
}

void *valloc(size_t request) {
    return aligned_alloc(4096, request);
}

int posix_memalign(void **result, size_t alignment, size_t request) {
    if (alignment < sizeof(void *))
        return EINVAL;
    void *block = aligned_alloc(alignment, request);
    if (!block)
        return errno;
    *result = block;
    return 0;
}

size_t malloc_usable_size(void *block) {
    return block ? SIZE(CHUNK(block)) - HEADER : 0;
}
