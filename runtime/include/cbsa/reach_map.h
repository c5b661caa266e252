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

/* Leaves it right only from its diagonal on. */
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

static inline size_t cbsa_reach_latest_count(const cbsa_reach *reach)
{
    return (reach->push_count < reach->guard->pushes) ? reach->push_count : reach->guard->pushes;
}

static inline void cbsa_reach_map_latest(const cbsa_reach *reach, const cbsa_map *map)
{
    double *const moved = &reach->latest[reach->guard->pushes * reach->size];
    for (size_t k = 0U; k < cbsa_reach_latest_count(reach); k++) {
        double *const push = &reach->latest[k * reach->size];
        cbsa_multiply_row(moved, push, map->slopes, map->rows, map->columns, map->columns);
        CBSA_FOR (size_t i = 0U; i < map->rows; i++) {
            push[map->first + i] = moved[i];
        }
    }
}

/* Returns a row of zeros among the latest. Where the ring is full, its oldest row goes into the ellipsoid. */
static inline double *cbsa_reach_new_push(cbsa_reach *reach)
{
    const size_t size = reach->size;
    double *const push = &reach->latest[(reach->push_count % reach->guard->pushes) * size];
    if (reach->push_count >= reach->guard->pushes) {
        const cbsa_map whole = {0U, size, 0U, 0U, NULL, NULL, false};
        cbsa_reach_add_push(reach, &whole, push, reach->radius);
    }
    reach->push_count++;
    CBSA_FOR (size_t i = 0U; i < size; i++) {
        push[i] = 0.0;
    }
    return push;
}

/* These leave the shape right only from its diagonal on. */
static inline void cbsa_reach_add_sources(cbsa_reach *reach, const cbsa_map *map)
{
    const bool has_ring = reach->guard->pushes > 0U;
    const double *const radii = &reach->radius[map->first];
    CBSA_FOR (size_t k = 0U; k < map->push_count; k++) {
        const double *const push = &map->pushes[k * map->rows];
        if (has_ring) {
            double *const kept = &cbsa_reach_new_push(reach)[map->first];
            CBSA_FOR (size_t i = 0U; i < map->rows; i++) {
                kept[i] = push[i];
            }
        } else {
            cbsa_reach_add_push(reach, map, push, radii);
        }
    }
    CBSA_FOR (size_t i = 0U; i < map->rows; i++) {
        const size_t row = map->first + i;
        double error = reach->error[i];
        if (has_ring && map->errors_matter && ((1e6 * error) > (radii[i] + cbsa_fabs(reach->next[i])))) {
            cbsa_reach_new_push(reach)[row] = error;
            error = CBSA_TINY;
        }
        const double weight = cbsa_reach_weight_for(error / radii[i]);
        reach->shape[(row * reach->size) + row] += (error * error) / weight;
        reach->weight += weight;
    }
}

static inline void cbsa_reach_sum_latest(const cbsa_reach *reach)
{
    CBSA_FOR (size_t i = 0U; i < reach->size; i++) {
        reach->latest_sums[i] = 0.0;
    }
    for (size_t k = 0U; k < cbsa_reach_latest_count(reach); k++) {
        CBSA_FOR (size_t i = 0U; i < reach->size; i++) {
            reach->latest_sums[i] += cbsa_fabs(reach->latest[(k * reach->size) + i]);
        }
    }
}

/* An entry of the shape is off by a share of the spreads of its row and column. On the diagonal, `size` times
   that outweighs them all. */
static inline void cbsa_reach_tighten(cbsa_reach *reach)
{
    const size_t size = reach->size;
    const double slop = CBSA_SLOP * (double)size;
    reach->weight *= CBSA_ABOVE;
    const double scale = cbsa_root(reach->weight);
    cbsa_reach_sum_latest(reach);
    CBSA_FOR (size_t i = 0U; i < size; i++) {
        double *const entry = &reach->shape[(i * size) + i];
        CBSA_FOR (size_t j = i + 1U; j < size; j++) {
            reach->shape[(j * size) + i] = reach->shape[(i * size) + j];
        }
        *entry += CBSA_UNFUSED(slop * (*entry + CBSA_UNFUSED(reach->spread[i] * reach->spread[i])));
        reach->spread[i] = cbsa_root(*entry) * CBSA_ABOVE;
        reach->latest_sums[i] *= CBSA_ABOVE;
        const double radius = CBSA_UNFUSED(scale * reach->spread[i]) + reach->latest_sums[i];
        reach->radius[i] = (radius < reach->radius[i]) ? radius : reach->radius[i];
    }
}

static inline void cbsa_reach_map(cbsa_reach *reach, const cbsa_map *map)
{
    double *const radii = &reach->product[reach->size * reach->size];
    double *const spreads = &radii[reach->size];
    CBSA_FOR (size_t i = 0U; i < map->rows; i++) {
        const double *const slopes = &map->slopes[i * map->columns];
        double radius = cbsa_dot_of_sizes(slopes, reach->radius, map->columns);
        CBSA_FOR (size_t j = 0U; j < map->push_count; j++) {
            radius += cbsa_fabs(map->pushes[(j * map->rows) + i]);
        }
        double size = reach->error[i] + radius + cbsa_fabs(reach->next[i]);
        if (reach->guard->pushes > 0U) {
            size += cbsa_dot_of_sizes(slopes, reach->latest_sums, map->columns);
        }
        reach->error[i] += CBSA_UNFUSED(CBSA_SLOP * size) + CBSA_TINY;
        radii[i] = radius + reach->error[i];
        spreads[i] = cbsa_dot_of_sizes(slopes, reach->spread, map->columns);
    }
    cbsa_reach_map_shape(reach, map);
    cbsa_reach_map_latest(reach, map);
    CBSA_FOR (size_t i = 0U; i < map->rows; i++) {
        reach->centre[map->first + i] = reach->next[i];
        reach->radius[map->first + i] = radii[i];
        reach->spread[map->first + i] = spreads[i];
    }
    cbsa_reach_add_sources(reach, map);
    cbsa_reach_tighten(reach);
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
    double in_sum = cbsa_root(reach->weight * (square + CBSA_UNFUSED(CBSA_SLOP * (spread * spread))));
    for (size_t k = 0U; k < cbsa_reach_latest_count(reach); k++) {
        in_sum += cbsa_fabs(cbsa_dot(weights, &reach->latest[k * reach->size], states));
    }
    if (reach->guard->pushes > 0U) {
        size += cbsa_dot_of_sizes(weights, reach->latest_sums, states);
    }
    return ((in_sum < in_box) ? in_sum : in_box) + CBSA_UNFUSED(CBSA_SLOP * (size + in_box)) + CBSA_TINY;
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
        reach->latest_sums[to] = reach->latest_sums[from];
        for (size_t k = 0U; k < cbsa_reach_latest_count(reach); k++) {
            reach->latest[(k * size) + to] = reach->latest[(k * size) + from];
        }
        CBSA_FOR (size_t j = 0U; j < size; j++) {
            reach->shape[(to * size) + j] = reach->shape[(from * size) + j];
        }
        CBSA_FOR (size_t j = 0U; j < size; j++) {
            reach->shape[(j * size) + to] = reach->shape[(j * size) + from];
        }
    }
}

#endif
