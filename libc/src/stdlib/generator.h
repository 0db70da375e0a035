/* The generator behind rand and random. Each word is the sum of two earlier ones, of which the older lies `__degree`
 * places back. With degree 0 it is congruential. */
#ifndef _TANDEM_GENERATOR_H
#define _TANDEM_GENERATOR_H

#include <stdlib.h>

enum { USUAL_DEGREE = 31 };

/* The program's own, which is seeded first if it never was. */
struct random_data *__shared_generator(void);
void __seed_generator(struct random_data *, unsigned seed);
int __step_generator(struct random_data *);

#endif
