/* The baseline's commands, from every reading of every point of a set. */
#ifndef CBSA_REACH_BASELINE_H
#define CBSA_REACH_BASELINE_H

#include <cbsa/reach_map.h>
#include <cbsa/reach_spans.h>

/* Vectors with an entry for each probe. A misreading is how far it may be from the sum of the true states. */
#define CBSA_REACH_MIDDLES 0U
#define CBSA_REACH_RADII 1U
#define CBSA_REACH_MISREADINGS 2U
#define CBSA_REACH_SLOPES 3U
/* For each command, at the probes' middles. */
#define CBSA_REACH_VALUES 4U
#define CBSA_REACH_MISSES 5U
/* For each reading: its size, and how far it may be from its state. */
#define CBSA_REACH_SIZES 6U
#define CBSA_REACH_ERRORS 7U

/* One command as a line through the probes' middles. */
typedef struct {
    double value;
    double *slopes;
    double miss;
} cbsa_reach_line;

/* Of the law, with one probe moved from its middle. */
static inline cbsa_span cbsa_reach_law_at(const cbsa_reach *reach, size_t command, size_t probe, double way)
{
    const double *const middles = cbsa_vector(reach, CBSA_REACH_MIDDLES);
    CBSA_FOR (size_t i = 0U; i < reach->guard->probes; i++) {
        reach->values[i] = cbsa_span_about(middles[i] + ((i == probe) ? way : 0.0), 0.0);
    }
    cbsa_enclose(&reach->guard->law, reach->values, reach->tube);
    return reach->tube[command];
}

/* Where the command saturates, its slope along `probe` has a wide span, and the chord is a far better line.
   What is left is known at both ends and in the middle, and its slope lies in a span about 0. On each half it
   cannot stray beyond where the steepest lines from those points cross. */
static inline void cbsa_reach_follow_chord(const cbsa_reach *reach, size_t command, size_t probe,
                                           cbsa_span slope, cbsa_reach_line *best)
{
    const double radius = cbsa_vector(reach, CBSA_REACH_RADII)[probe];
    const cbsa_span left = cbsa_reach_law_at(reach, command, probe, -radius);
    const cbsa_span right = cbsa_reach_law_at(reach, command, probe, radius);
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

static inline cbsa_reach_line cbsa_reach_line_for(const cbsa_reach *reach, size_t command, cbsa_span range)
{
    const cbsa_lookahead *const guard = reach->guard;
    const cbsa_span *const slopes = &reach->results[(2U * guard->commands) + (command * guard->probes)];
    const double *const radii = cbsa_vector(reach, CBSA_REACH_RADII);
    cbsa_reach_line best = {cbsa_vector(reach, CBSA_REACH_VALUES)[command],
                            cbsa_vector(reach, CBSA_REACH_SLOPES),
                            cbsa_vector(reach, CBSA_REACH_MISSES)[command]};
    size_t bent = guard->probes;
    CBSA_FOR (size_t i = 0U; i < guard->probes; i++) {
        const double miss = cbsa_span_radius(slopes[i]) * radii[i];
        best.slopes[i] = cbsa_span_middle(slopes[i]);
        if ((bent == guard->probes) && ((8.0 * miss) > cbsa_span_radius(range))) {
            bent = i;
        } else {
            best.miss += CBSA_UNFUSED(miss);
        }
    }
    if (bent < guard->probes) {
        cbsa_reach_follow_chord(reach, command, bent, slopes[bent], &best);
    }
    best.miss += cbsa_dot_of_sizes(best.slopes, cbsa_vector(reach, CBSA_REACH_MISREADINGS), guard->probes);
    return best;
}

/* If no line does better, it is anywhere in its range. */
static inline void cbsa_reach_linearise_command(const cbsa_reach *reach, size_t command, bool is_smooth)
{
    const cbsa_lookahead *const guard = reach->guard;
    const cbsa_span range = reach->results[command];
    const cbsa_reach_line best = cbsa_reach_line_for(reach, command, range);
    const bool is_linear = is_smooth && (best.miss < cbsa_span_radius(range));
    const double *const margins = &guard->law_margins[command * (guard->states + 1U)];
    double *const row = &reach->slopes[command * guard->states];
    CBSA_FOR (size_t j = 0U; j < guard->states; j++) {
        row[j] = 0.0;
    }
    for (size_t i = 0U; is_linear && (i < guard->probes); i++) {
        CBSA_FOR (size_t j = 0U; j < guard->states; j++) {
            row[j] += CBSA_UNFUSED(best.slopes[i] * guard->probe_rows[(i * guard->states) + j]);
        }
    }
    reach->next[command] = is_linear ? best.value : cbsa_span_middle(range);
    reach->error[command] = (is_linear ? best.miss : cbsa_span_radius(range)) +
                            cbsa_span_size(reach->results[guard->commands + command]) +
                            margins[guard->states] +
                            cbsa_dot(margins, cbsa_vector(reach, CBSA_REACH_SIZES), guard->states);
}

/* Sets the newest commands. */
static inline void cbsa_reach_baseline(cbsa_reach *reach)
{
    const cbsa_lookahead *const guard = reach->guard;
    const size_t states = guard->states;
    double *const middles = cbsa_vector(reach, CBSA_REACH_MIDDLES);
    double *const radii = cbsa_vector(reach, CBSA_REACH_RADII);
    double *const misreadings = cbsa_vector(reach, CBSA_REACH_MISREADINGS);
    double *const sizes = cbsa_vector(reach, CBSA_REACH_SIZES);
    double *const errors = cbsa_vector(reach, CBSA_REACH_ERRORS);
    CBSA_FOR (size_t j = 0U; j < states; j++) {
        sizes[j] = cbsa_fabs(reach->centre[j]) + reach->radius[j] + guard->noise[j];
        errors[j] = guard->noise[j] + CBSA_UNFUSED(CBSA_SLOP * sizes[j]);
    }
    CBSA_FOR (size_t i = 0U; i < guard->probes; i++) {
        const double *const row = &guard->probe_rows[i * states];
        middles[i] = cbsa_dot(row, reach->centre, states);
        misreadings[i] = cbsa_dot_of_sizes(row, errors, states);
        radii[i] = cbsa_reach_along(reach, row) + misreadings[i];
        reach->values[i].low = middles[i];
        reach->values[i].high = middles[i];
    }
    cbsa_enclose(&guard->law, reach->values, reach->results);
    CBSA_FOR (size_t i = 0U; i < guard->commands; i++) {
        cbsa_vector(reach, CBSA_REACH_VALUES)[i] = cbsa_span_middle(reach->results[i]);
        cbsa_vector(reach, CBSA_REACH_MISSES)[i] = cbsa_span_radius(reach->results[i]);
    }
    CBSA_FOR (size_t i = 0U; i < guard->probes; i++) {
        reach->values[i] = cbsa_span_about(middles[i], radii[i]);
    }
    CBSA_FOR (size_t j = 0U; (guard->probes + j) < guard->law_slopes.variable_count; j++) {
        reach->values[guard->probes + j] =
            cbsa_span_about(reach->centre[j], reach->radius[j] + guard->noise[j]);
    }
    cbsa_enclose(&guard->law_slopes, reach->values, reach->results);
    const bool is_smooth = cbsa_are_decided(reach->results, guard->commands * (guard->probes + 2U),
                                            guard->law_slopes.result_count);
    CBSA_FOR (size_t i = 0U; i < guard->commands; i++) {
        cbsa_reach_linearise_command(reach, i, is_smooth);
    }
    const cbsa_map map = {
        reach->size - guard->commands, guard->commands, states, 0U, reach->slopes, NULL, true};
    cbsa_reach_map(reach, &map);
}

#endif
