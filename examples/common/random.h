/* Random numbers that are the same on every machine. */
#ifndef EXAMPLES_RANDOM_H
#define EXAMPLES_RANDOM_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    uint64_t state;
} Random;

/* Each pair of `seed` and `stream` starts a sequence of its own. */
Random random_new(uint64_t seed, uint64_t stream);
/* A second sequence, so that what one user draws does not change what another gets. */
Random random_split(Random *random);
double random_between(Random *random, double low, double high);
int random_below(Random *random, int count);
bool random_chance(Random *random, double probability);
/* An error within `bound`, and half of the time right at it. */
double random_error(Random *random, double bound);
/* A NaN, an infinity or a huge number. */
double random_garbage(Random *random);

#endif
