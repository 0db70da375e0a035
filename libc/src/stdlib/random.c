/* Pseudo-random numbers, in the sequences that programs get on GNU/Linux. */
#include <stdint.h>
#include <stdlib.h>

/* An additive generator: each word is the sum of those 31 and 3 places before it. */
enum { LONG_LAG = 31, SHORT_LAG = 3, WARM_UP = 310 };

static uint32_t words[LONG_LAG];
static int older, newer, is_seeded;

static int step(void) {
    uint32_t word = words[older] += words[newer];
    if (++older == LONG_LAG)
        older = 0;
    if (++newer == LONG_LAG)
        newer = 0;
    return word >> 1;
}

static void seed_words(unsigned seed) {
    int64_t word = (int32_t)(words[0] = seed ? seed : 1);
    for (int i = 1; i < LONG_LAG; i++) {
        word = word * 16807 % INT32_MAX;
        if (word < 0)
            word += INT32_MAX;
        words[i] = word;
    }
    older = SHORT_LAG;
    newer = 0;
    is_seeded = 1;
    for (int i = 0; i < WARM_UP; i++)
        step();
}

static int next(void) {
    if (!is_seeded)
        seed_words(1);
    return step();
}

int rand(void) { return next(); }
long random(void) { return next(); }
void srand(unsigned seed) { seed_words(seed); }
void srandom(unsigned seed) { seed_words(seed); }

/* Three steps of the standard's sample generator give 11, 10 and 10 bits. */
int rand_r(unsigned *state) {
    int result = 0;
    for (int i = 0; i < 3; i++) {
        *state = *state * 1103515245 + 12345;
        result = result << 10 | (*state >> 16 & (i ? 1023 : 2047));
    }
    return result;
}

static unsigned short shared48[3];

/* The 48-bit congruential generator that POSIX specifies. */
static uint64_t step48(unsigned short state[3]) {
    uint64_t x = (uint64_t)state[2] << 32 | (uint64_t)state[1] << 16 | state[0];
    x = (x * 0x5deece66d + 0xb) & 0xffffffffffff;
    state[0] = x;
    state[1] = x >> 16;
    state[2] = x >> 32;
    return x;
}

double erand48(unsigned short state[3]) { return (int64_t)step48(state) * 0x1p-48; }
long nrand48(unsigned short state[3]) { return step48(state) >> 17; }
long jrand48(unsigned short state[3]) { return (int32_t)(step48(state) >> 16); }
double drand48(void) { return erand48(shared48); }
long lrand48(void) { return nrand48(shared48); }
long mrand48(void) { return jrand48(shared48); }

void srand48(long seed) {
    shared48[0] = 0x330e;
    shared48[1] = seed;
    shared48[2] = (unsigned long)seed >> 16;
}
