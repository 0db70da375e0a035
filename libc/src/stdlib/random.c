/* Pseudo-random numbers, in the sequences that programs get on GNU/Linux. */
#include <stdint.h>

#include "generator.h"

static struct random_data shared;
static int is_seeded;

/* The C standard's sample generator. */
static unsigned congruential(unsigned word) { return word * 1103515245 + 12345; }

static inline int step(struct random_data *g) {
    if (!g->__degree)
        return g->__words[0] = congruential(g->__words[0]) & INT32_MAX;
    uint32_t word = g->__words[g->__older] += g->__words[g->__newer];
    if (++g->__older == g->__degree)
        g->__older = 0;
    if (++g->__newer == g->__degree)
        g->__newer = 0;
    return word >> 1;
}

int __step_generator(struct random_data *g) { return step(g); }

void __seed_generator(struct random_data *g, unsigned seed) {
    enum { MINIMAL_STANDARD_FACTOR = 16807, WARM_UP_ROUNDS = 10 };
    int64_t word = (int32_t)(g->__words[0] = seed ? seed : 1);
    for (int i = 1; i < g->__degree; i++) {
        word = word * MINIMAL_STANDARD_FACTOR % INT32_MAX;
        if (word < 0)
            word += INT32_MAX;
        g->__words[i] = word;
    }
    /* How far back the newer word lies. */
    g->__older = g->__degree == 7 || g->__degree == USUAL_DEGREE ? 3 : 1;
    g->__newer = 0;
    for (int i = 0; i < WARM_UP_ROUNDS * g->__degree; i++)
        __step_generator(g);
}

static void seed_shared(unsigned seed) {
    if (!is_seeded)
        shared.__degree = USUAL_DEGREE;
    is_seeded = 1;
    __seed_generator(&shared, seed);
}

struct random_data *__shared_generator(void) {
    if (!is_seeded)
        seed_shared(1);
    return &shared;
}

static int next(void) {
    if (!is_seeded)
        seed_shared(1);
    return step(&shared);
}

int rand(void) { return next(); }
long random(void) { return next(); }
void srand(unsigned seed) { seed_shared(seed); }
void srandom(unsigned seed) { seed_shared(seed); }

/* Three steps give 11, 10 and 10 bits. */
int rand_r(unsigned *state) {
    int result = 0;
    for (int i = 0; i < 3; i++) {
        *state = congruential(*state);
        result = result << 10 | (*state >> 16 & (i ? 1023 : 2047));
    }
    return result;
}
