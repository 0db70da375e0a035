// `sqrt` is an instruction, a short `memcpy` is a load and a store, and `strlen` is the host's.
#include <math.h>
#include <string.h>

double example(char *to, const char *from, double x) {
    memcpy(to, from, 4);
    return sqrt(x) + strlen(from);
}
