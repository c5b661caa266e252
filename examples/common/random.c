#include "common/random.h"

#include <float.h>
#include <math.h>

/* SplitMix64. */
static uint64_t next(Random *random)
{
    random->state += UINT64_C(0x9E3779B97F4A7C15);
    uint64_t bits = random->state;
    bits = (bits ^ (bits >> 30)) * UINT64_C(0xBF58476D1CE4E5B9);
    bits = (bits ^ (bits >> 27)) * UINT64_C(0x94D049BB133111EB);
    return bits ^ (bits >> 31);
}

Random random_new(uint64_t seed, uint64_t stream)
{
    Random random = {seed};
    random.state = next(&random) ^ stream;
    return random_split(&random);
}

Random random_split(Random *random)
{
    return (Random){next(random)};
}

double random_between(Random *random, double low, double high)
{
    return low + (high - low) * ((double)(next(random) >> 11) * 0x1p-53);
}

int random_below(Random *random, int count)
{
    return (int)(next(random) % (uint64_t)count);
}

bool random_chance(Random *random, double probability)
{
    return random_between(random, 0, 1) < probability;
}

double random_error(Random *random, double bound)
{
    return bound * fmax(-1, fmin(1, random_between(random, -2, 2)));
}

double random_garbage(Random *random)
{
    static const double garbage[] = {NAN, INFINITY, -INFINITY, DBL_MAX, -1e9};
    return garbage[random_below(random, (int)(sizeof garbage / sizeof *garbage))];
}
