/* Random calls of every allocation function; each block is filled with a byte of its own and checked. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SLOTS = 400, STEPS = 8000 };

static unsigned char *blocks[SLOTS];
static size_t sizes[SLOTS];
static int errors;

static unsigned next_random(void) {
    static uint32_t state = 1;
    state ^= state << 13;
    state ^= state >> 17;
    return state ^= state << 5;
}

static void expect(const unsigned char *block, size_t size, unsigned char byte) {
    errors += size && (block[0] != byte || memcmp(block, block + 1, size - 1) != 0);
}

int main(void) {
    for (int step = 0; step < STEPS; step++) {
        unsigned slot = next_random() % SLOTS, action = next_random() % 4;
        size_t size = next_random() % (4U << next_random() % 13) + 1;
        expect(blocks[slot], sizes[slot], slot);
        if (action != 0)
            free(blocks[slot]);
        if (action == 0) {
            blocks[slot] = realloc(blocks[slot], size);
            expect(blocks[slot], size < sizes[slot] ? size : sizes[slot], slot);
        } else if (action == 1) {
            blocks[slot] = calloc(size, 1);
            expect(blocks[slot], size, 0);
        } else if (action == 2) {
            blocks[slot] = aligned_alloc(64, (size + 63) / 64 * 64);
            errors += (uintptr_t)blocks[slot] % 64 != 0;
        } else {
            blocks[slot] = malloc(size);
        }
        errors += (uintptr_t)blocks[slot] % 8 != 0;
        memset(blocks[slot], slot, sizes[slot] = size);
    }
    for (int slot = 0; slot < SLOTS; slot++)
        free(blocks[slot]);

    volatile size_t huge = SIZE_MAX - 8;
    printf("%d errors; too large: %d %d\n", errors, !malloc(huge), !calloc(huge / 2, 4));
}
