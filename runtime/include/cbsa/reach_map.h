/* The set in which the plant may be, under affine maps.

   A push g with any weight w > 0 adds g g' / w to the shape and w to the weight: by Cauchy and Schwarz, the
   new ellipsoid holds the sum. A map J makes the shape J shape J', and so loses nothing. */
#ifndef CBSA_REACH_MAP_H
#define CBSA_REACH_MAP_H

#include <cbsa/reach.h>

/* Any weight is right. This one favours a push by how much of a radius it makes up. */
static inline double cbsa_reach_weight_for(double share)
{
    return cbsa_root(share) + CBSA_SLOP;
}

/* Sets the mapped rows from the diagonal on, and outside their own block. */
static inline void cbsa_reach_map_shape(const cbsa_reach *reach, const cbsa_map *map)
{
    const size_t size = reach->size;
    const size_t columns = map->columns;
    CBSA_FOR (size_t i = 0U; i < map->rows; i++) {
        cbsa_multiply_row(&reach->product[i * size], &map->slopes[i * columns], reach->shape, size, size,
                          columns);
    }
    CBSA_FOR (size_t i = 0U; i < map->rows; i++) {
        const double *const product = &reach->product[i * size];
        double *const row = &reach->shape[(map->first + i) * size];
        CBSA_FOR (size_t j = 0U; j < map->first; j++) {
            row[j] = product[j];
            reach->shape[(j * size) + map->first + i] = product[j];
        }
        cbsa_multiply_row(&row[map->first + i], product, &map->slopes[i * columns], map->rows - i, columns,
                          columns);
        CBSA_FOR (size_t j = map->first + map->rows; j < size; j++) {
            row[j] = product[j];
        }
    }
}

static inline void cbsa_reach_add_push(cbsa_reach *reach, const cbsa_map *map, const double *push,
                                       const double *radii)
{
    double share = 0.0;
    CBSA_FOR (size_t i = 0U; i < map->rows; i++) {
        const double own = cbsa_fabs(push[i]) / radii[i];
        share = (own > share) ? own : share;
    }
    const double weight = cbsa_reach_weight_for(share);
    reach->weight += weight;
    CBSA_FOR (size_t i = 0U; i < map->rows; i++) {
        double *const row = &reach->shape[((map->first + i) * reach->size) + map->first];
        const double factor = push[i] / weight;
        CBSA_FOR (size_t j = i; j < map->rows; j++) {
            row[j] += CBSA_UNFUSED(factor * push[j]);
        }
    }
}

static inline void cbsa_reach_map(cbsa_reach *reach, const cbsa_map *map)
{
    const size_t size = reach->size;
    double *const radii = &reach->product[size * size];
    double *const spreads = &radii[size];
    CBSA_FOR (size_t i = 0U; i < map->rows; i++) {
        const double *const slopes = &map->slopes[i * map->columns];
        double radius = 0.0;
        double spread = 0.0;
        CBSA_FOR (size_t j = 0U; j < map->columns; j++) {
            radius += CBSA_UNFUSED(cbsa_fabs(slopes[j]) * reach->radius[j]);
            spread += CBSA_UNFUSED(cbsa_fabs(slopes[j]) * reach->spread[j]);
        }
        CBSA_FOR (size_t j = 0U; j < map->push_count; j++) {
            radius += cbsa_fabs(map->pushes[(j * map->rows) + i]);
        }
        reach->error[i] += CBSA_UNFUSED(CBSA_SLOP * (reach->error[i] + radius + cbsa_fabs(reach->next[i])));
        reach->error[i] += CBSA_TINY;
        radii[i] = radius + reach->error[i];
        spreads[i] = spread;
    }
    cbsa_reach_map_shape(reach, map);
    CBSA_FOR (size_t i = 0U; i < map->push_count; i++) {
        cbsa_reach_add_push(reach, map, &map->pushes[i * map->rows], radii);
    }
    CBSA_FOR (size_t i = 0U; i < map->rows; i++) {
        const size_t row = map->first + i;
        const double weight = cbsa_reach_weight_for(reach->error[i] / radii[i]);
        reach->shape[(row * size) + row] += (reach->error[i] * reach->error[i]) / weight;
        reach->weight += weight;
        reach->centre[row] = reach->next[i];
        reach->radius[row] = radii[i];
        reach->spread[row] = spreads[i];
        CBSA_FOR (size_t j = row + 1U; j < size; j++) {
            reach->shape[(j * size) + row] = reach->shape[(row * size) + j];
        }
    }
    /* An entry is off by a share of the spreads of its row and column. On the diagonal, `size` times that
       outweighs them all. */
    reach->weight *= CBSA_ABOVE;
    const double slop = CBSA_SLOP * (double)size;
    const double scale = cbsa_root(reach->weight);
    CBSA_FOR (size_t i = 0U; i < size; i++) {
        double *const entry = &reach->shape[(i * size) + i];
        *entry += CBSA_UNFUSED(slop * (*entry + CBSA_UNFUSED(reach->spread[i] * reach->spread[i])));
        reach->spread[i] = cbsa_root(*entry) * CBSA_ABOVE;
        const double radius = scale * reach->spread[i];
        reach->radius[i] = (radius < reach->radius[i]) ? radius : reach->radius[i];
    }
}

/* How far the sum of the states with these weights may be from its value at the centre, rounding included. */
static inline double cbsa_reach_along(const cbsa_reach *reach, const double *weights)
{
    const size_t states = reach->guard->states;
    double square = 0.0;
    double spread = 0.0;
    double in_box = 0.0;
    double size = 0.0;
    CBSA_FOR (size_t i = 0U; i < states; i++) {
        const double weight = cbsa_fabs(weights[i]);
        if (weight > 0.0) {
            square += CBSA_UNFUSED(weights[i] * cbsa_dot(weights, &reach->shape[i * reach->size], states));
            spread += CBSA_UNFUSED(weight * reach->spread[i]);
            in_box += CBSA_UNFUSED(weight * reach->radius[i]);
            size += CBSA_UNFUSED(weight * cbsa_fabs(reach->centre[i]));
        }
    }
    const double in_ellipsoid =
        cbsa_root(reach->weight * (square + CBSA_UNFUSED(CBSA_SLOP * (spread * spread))));
    return ((in_ellipsoid < in_box) ? in_ellipsoid : in_box) + CBSA_UNFUSED(CBSA_SLOP * (size + in_box)) +
           CBSA_TINY;
}

/* Drops the oldest commands. The newest then have no meaning. */
static inline void cbsa_reach_shift(cbsa_reach *reach)
{
    const size_t size = reach->size;
    const size_t commands = reach->guard->commands;
    CBSA_FOR (size_t to = reach->guard->states; (to + commands) < size; to++) {
        const size_t from = to + commands;
        reach->centre[to] = reach->centre[from];
        reach->radius[to] = reach->radius[from];
        reach->spread[to] = reach->spread[from];
        CBSA_FOR (size_t j = 0U; j < size; j++) {
            reach->shape[(to * size) + j] = reach->shape[(from * size) + j];
        }
        CBSA_FOR (size_t j = 0U; j < size; j++) {
            reach->shape[(j * size) + to] = reach->shape[(j * size) + from];
        }
    }
}

#endif
