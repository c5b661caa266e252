/* The baseline's commands, from every reading of every point of a set. */
#include "reach.h"

/* Vectors with an entry for each probe. A misreading is how far it may be from the sum of the true states. */
#define MIDDLES 0U
#define RADII 1U
#define MISREADINGS 2U
#define SLOPES 3U
/* For each command, at the probes' middles. */
#define VALUES 4U
#define MISSES 5U
#define SIZES 6U

/* One command as a line through the probes' middles. */
typedef struct {
    double value;
    double *slopes;
    double miss;
} line;

/* Of the law, with one probe moved from its middle. */
static cbsa_span law_at(const cbsa_reach *reach, size_t command, size_t probe, double way)
{
    const double *const middles = cbsa_vector(reach, MIDDLES);
    for (size_t i = 0U; i < reach->guard->probes; i++) {
        reach->values[i] = cbsa_span_about(middles[i] + ((i == probe) ? way : 0.0), 0.0);
    }
    cbsa_enclose(&reach->guard->law, reach->values, reach->tube);
    return reach->tube[command];
}

/* Where the command saturates, its slope along `probe` has a wide span, and the chord is a far better line.
   What is left is known at both ends and in the middle, and its slope lies in a span about 0. On each half it
   cannot stray beyond where the steepest lines from those points cross. */
static void follow_chord(const cbsa_reach *reach, size_t command, size_t probe, cbsa_span slope, line *best)
{
    const double radius = cbsa_vector(reach, RADII)[probe];
    const cbsa_span left = law_at(reach, command, probe, -radius);
    const cbsa_span right = law_at(reach, command, probe, radius);
    const double chord = (cbsa_span_middle(right) - cbsa_span_middle(left)) / (2.0 * radius);
    const double ends = (cbsa_span_middle(right) + cbsa_span_middle(left)) / 2.0;
    const double rise = cbsa_fmax(slope.high - chord, 0.0);
    const double fall = cbsa_fmax(chord - slope.low, 0.0);
    const double share = rise / (rise + fall);
    const double stray = share * fall * radius;
    const double first = CBSA_UNFUSED(share * ends) + CBSA_UNFUSED((1.0 - share) * best->value);
    const double second = CBSA_UNFUSED(share * best->value) + CBSA_UNFUSED((1.0 - share) * ends);
    const double high = cbsa_fmax(cbsa_fmax(first, second) + stray, cbsa_fmax(ends, best->value));
    const double low = cbsa_fmin(cbsa_fmin(first, second) - stray, cbsa_fmin(ends, best->value));
    best->miss += ((high - low) / 2.0) + cbsa_span_radius(left) + cbsa_span_radius(right) +
                  CBSA_UNFUSED(CBSA_SLOP * (cbsa_span_size(slope) + cbsa_fabs(chord)) * radius);
    best->value = (high + low) / 2.0;
    best->slopes[probe] = chord;
}

static line line_for(const cbsa_reach *reach, size_t command, cbsa_span range)
{
    const cbsa_lookahead *const guard = reach->guard;
    const cbsa_span *const slopes = &reach->results[(2U * guard->commands) + (command * guard->probes)];
    const double *const radii = cbsa_vector(reach, RADII);
    line best = {cbsa_vector(reach, VALUES)[command], cbsa_vector(reach, SLOPES), cbsa_vector(reach, MISSES)[command]};
    size_t bent = guard->probes;
    for (size_t i = 0U; i < guard->probes; i++) {
        const double miss = cbsa_span_radius(slopes[i]) * radii[i];
        best.slopes[i] = cbsa_span_middle(slopes[i]);
        if ((bent == guard->probes) && ((8.0 * miss) > cbsa_span_radius(range))) {
            bent = i;
        } else {
            best.miss += CBSA_UNFUSED(miss);
        }
    }
    if (bent < guard->probes) {
        follow_chord(reach, command, bent, slopes[bent], &best);
    }
    best.miss += cbsa_dot_of_sizes(best.slopes, cbsa_vector(reach, MISREADINGS), guard->probes);
    return best;
}

/* If no line does better, it is anywhere in its range. */
static void linearise_command(const cbsa_reach *reach, size_t command, bool is_smooth)
{
    const cbsa_lookahead *const guard = reach->guard;
    const cbsa_span range = reach->results[command];
    const line best = line_for(reach, command, range);
    const bool is_linear = is_smooth && (best.miss < cbsa_span_radius(range));
    double *const row = &reach->slopes[command * guard->states];
    for (size_t j = 0U; j < guard->states; j++) {
        row[j] = 0.0;
    }
    for (size_t i = 0U; is_linear && (i < guard->probes); i++) {
        for (size_t j = 0U; j < guard->states; j++) {
            row[j] += CBSA_UNFUSED(best.slopes[i] * guard->probe_rows[(i * guard->states) + j]);
        }
    }
    reach->next[command] = is_linear ? best.value : cbsa_span_middle(range);
    reach->error[command] = (is_linear ? best.miss : cbsa_span_radius(range)) +
                            cbsa_span_size(reach->results[guard->commands + command]);
}

void cbsa_reach_baseline(cbsa_reach *reach)
{
    const cbsa_lookahead *const guard = reach->guard;
    const size_t states = guard->states;
    double *const middles = cbsa_vector(reach, MIDDLES);
    double *const radii = cbsa_vector(reach, RADII);
    double *const misreadings = cbsa_vector(reach, MISREADINGS);
    double *const sizes = cbsa_vector(reach, SIZES);
    for (size_t j = 0U; j < states; j++) {
        sizes[j] = guard->noise[j] +
                   CBSA_UNFUSED(CBSA_SLOP * (cbsa_fabs(reach->centre[j]) + reach->radius[j] + guard->noise[j]));
    }
    for (size_t i = 0U; i < guard->probes; i++) {
        const double *const row = &guard->probe_rows[i * states];
        middles[i] = cbsa_dot(row, reach->centre, states);
        misreadings[i] = cbsa_dot_of_sizes(row, sizes, states);
        radii[i] = cbsa_reach_along(reach, row) + misreadings[i];
        reach->values[i].low = middles[i];
        reach->values[i].high = middles[i];
    }
    cbsa_enclose(&guard->law, reach->values, reach->results);
    for (size_t i = 0U; i < guard->commands; i++) {
        cbsa_vector(reach, VALUES)[i] = cbsa_span_middle(reach->results[i]);
        cbsa_vector(reach, MISSES)[i] = cbsa_span_radius(reach->results[i]);
    }
    for (size_t i = 0U; i < guard->probes; i++) {
        reach->values[i] = cbsa_span_about(middles[i], radii[i]);
    }
    for (size_t j = 0U; j < states; j++) {
        reach->values[guard->probes + j] = cbsa_span_about(reach->centre[j], reach->radius[j] + guard->noise[j]);
    }
    cbsa_enclose(&guard->law_slopes, reach->values, reach->results);
    const bool is_smooth = cbsa_are_decided(reach->results, guard->commands * (guard->probes + 2U),
                                            guard->law_slopes.result_count);
    for (size_t i = 0U; i < guard->commands; i++) {
        linearise_command(reach, i, is_smooth);
    }
    const cbsa_map map = {reach->size - guard->commands, guard->commands, states, 0U, reach->slopes, NULL};
    cbsa_reach_map(reach, &map);
}
