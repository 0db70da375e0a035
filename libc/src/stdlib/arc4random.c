/* Unpredictable numbers, from the same source as getrandom's. */
#include <stdlib.h>

#include "../tandem.h"

static void fill(unsigned char *bytes, size_t size) {
    while (size) {
        int count = __tandem_random(bytes, clamped(size));
        if (count <= 0)
            abort();
        bytes += count;
        size -= count;
    }
}

/* The bytes are joined in one order on every machine, so that a trace replays on all. */
static unsigned random_word(void) {
    unsigned char bytes[4];
    fill(bytes, sizeof bytes);
    return (unsigned)bytes[3] << 24 | bytes[2] << 16 | bytes[1] << 8 | bytes[0];
}

void arc4random_buf(void *buffer, size_t size) { fill(buffer, size); }
unsigned arc4random(void) { return random_word(); }

/* The lowest words are passed over, so that every remainder has as many. */
unsigned arc4random_uniform(unsigned bound) {
    if (bound < 2)
        return 0;
    unsigned word;
    do
        word = random_word();
    while (word < -bound % bound);
    return word % bound;
}
