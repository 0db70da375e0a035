/* The 48-bit congruential generator that POSIX specifies. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef struct drand48_data generator;

static generator shared;

static uint64_t joined(const unsigned short words[3]) {
    return (uint64_t)words[2] << 32 | (uint64_t)words[1] << 16 | words[0];
}

static uint64_t step(unsigned short words[3], const generator *g) {
    uint64_t x = joined(words);
    x = g->__has_own_rule ? x * g->__factor + g->__addend : x * 0x5deece66d + 0xb;
    words[0] = x;
    words[1] = x >> 16;
    words[2] = x >> 32;
    return x & 0xffffffffffff;
}

static double fraction(unsigned short words[3], const generator *g) { return (int64_t)step(words, g) * 0x1p-48; }
static long natural(unsigned short words[3], const generator *g) { return step(words, g) >> 17; }
static long integer(unsigned short words[3], const generator *g) { return (int32_t)(step(words, g) >> 16); }

static int restart(generator *g, const unsigned short words[3]) {
    memmove(g->__words, words, sizeof g->__words);
    g->__has_own_rule = 0;
    return 0;
}

static int restart_from_number(generator *g, unsigned long seed) {
    return restart(g, (unsigned short[]){0x330e, seed, seed >> 16});
}

static int set_rule(generator *g, const unsigned short parameters[7]) {
    restart(g, parameters);
    g->__factor = joined(parameters + 3);
    g->__addend = parameters[6];
    g->__has_own_rule = 1;
    return 0;
}

double erand48(unsigned short words[3]) { return fraction(words, &shared); }
long nrand48(unsigned short words[3]) { return natural(words, &shared); }
long jrand48(unsigned short words[3]) { return integer(words, &shared); }
double drand48(void) { return fraction(shared.__words, &shared); }
long lrand48(void) { return natural(shared.__words, &shared); }
long mrand48(void) { return integer(shared.__words, &shared); }
void srand48(long seed) { restart_from_number(&shared, seed); }
void lcong48(unsigned short parameters[7]) { set_rule(&shared, parameters); }

unsigned short *seed48(unsigned short words[3]) {
    static unsigned short earlier[3];
    generator before = shared;
    restart(&shared, words);
    return memcpy(earlier, before.__words, sizeof earlier);
}

int erand48_r(unsigned short words[3], generator *g, double *result) { return *result = fraction(words, g), 0; }
int nrand48_r(unsigned short words[3], generator *g, long *result) { return *result = natural(words, g), 0; }
int jrand48_r(unsigned short words[3], generator *g, long *result) { return *result = integer(words, g), 0; }
int drand48_r(generator *g, double *result) { return erand48_r(g->__words, g, result); }
int lrand48_r(generator *g, long *result) { return nrand48_r(g->__words, g, result); }
int mrand48_r(generator *g, long *result) { return jrand48_r(g->__words, g, result); }
int srand48_r(long seed, generator *g) { return restart_from_number(g, seed); }
int seed48_r(unsigned short words[3], generator *g) { return restart(g, words); }
int lcong48_r(unsigned short parameters[7], generator *g) { return set_rule(g, parameters); }
