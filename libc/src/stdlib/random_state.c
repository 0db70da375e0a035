/* Generators like that of random, whose state rests in an array of the program's while another is in use. */
#include <errno.h>
#include <string.h>

#include "../tandem.h"
#include "generator.h"

/* What an array starts with. The words follow, and neither need be aligned. */
struct header {
    unsigned char degree, older, newer, unused;
};

enum { MAX_DEGREE = 63, SMALLEST_ARRAY = 8 };

static size_t size_of_words(int degree) { return (degree ? degree : 1) * sizeof(unsigned); }

static void put_away(const struct random_data *g) {
    struct header header = {g->__degree, g->__older, g->__newer, 0};
    if (!g->state)
        return;
    COPY_AS_DATA(g->state, &header, sizeof header);
    COPY_AS_DATA((char *)g->state + sizeof header, g->__words, size_of_words(g->__degree));
}

static int start(struct random_data *g, unsigned seed, char *array, size_t size) {
    if (size < SMALLEST_ARRAY)
        return __checked(-EINVAL);
    put_away(g);
    g->state = array;
    g->__degree = size < 32 ? 0 : size < 64 ? 7 : size < 128 ? 15 : size < 256 ? USUAL_DEGREE : MAX_DEGREE;
    __seed_generator(g, seed);
    put_away(g);
    return 0;
}

static int resume(struct random_data *g, char *array) {
    struct header header;
    put_away(g);
    memcpy(&header, array, sizeof header);
    int has_indices_in_range = !header.degree || (header.older < header.degree && header.newer < header.degree);
    if (header.degree > MAX_DEGREE || !has_indices_in_range)
        return __checked(-EINVAL);
    g->state = array;
    g->__degree = header.degree;
    g->__older = header.older;
    g->__newer = header.newer;
    memcpy(g->__words, array + sizeof header, size_of_words(header.degree));
    return 0;
}

/* The array of the program's generator. At first that is the library's. */
static char *current_array(void) {
    static char first[sizeof(struct header) + USUAL_DEGREE * sizeof(unsigned)];
    struct random_data *g = __shared_generator();
    if (!g->state)
        g->state = first;
    return g->state;
}

char *initstate(unsigned seed, char *array, size_t size) {
    char *earlier = current_array();
    return start(__shared_generator(), seed, array, size) ? NULL : earlier;
}

char *setstate(char *array) {
    char *earlier = current_array();
    return resume(__shared_generator(), array) ? NULL : earlier;
}

int initstate_r(unsigned seed, char *array, size_t size, struct random_data *g) { return start(g, seed, array, size); }
int setstate_r(char *array, struct random_data *g) { return resume(g, array); }

int srandom_r(unsigned seed, struct random_data *g) {
    __seed_generator(g, seed);
    return 0;
}

int random_r(struct random_data *g, int32_t *result) {
    *result = __step_generator(g);
    return 0;
}
