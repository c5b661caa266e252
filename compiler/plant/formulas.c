#include "plant/formulas.h"

#include "base/map.h"

#include <math.h>
#include <string.h>

enum { COST_OF_A_FUNCTION = 300 };

typedef struct Instruction {
    Op op;
    size_t operands[3];
    Interval value; /* of a constant */
    double nearest;
    bool is_read;
} Instruction;

static size_t place_of(Arena *arena, Formulas *formulas, Map *places, const Term *term)
{
    const size_t *known = map_get_pair(places, term, 0);
    if (known)
        return *known;
    Instruction step = {.op = term->op,
                        .value = term->value ? interval_of(term->value) : interval_anything(),
                        .nearest = term->value ? rational_to_double(term->value) : NAN};
    for (size_t i = 0; i < term->count && i < COUNT_OF(step.operands); i++) {
        step.operands[i] = place_of(arena, formulas, places, term->operands[i]);
        formulas->steps.at[step.operands[i]].is_read = true;
    }
    const size_t place = formulas->steps.count;
    PUSH(arena, formulas->steps, step);
    formulas->cost += op_is_transcendental(term->op) ? COST_OF_A_FUNCTION : 1;
    map_put_pair(arena, places, term, 0, arena_copy(arena, &place, sizeof place));
    return place;
}

Formulas formulas_of(TermStore *store, Terms variables, Terms results)
{
    Formulas formulas = {.variables = variables.count};
    Map places = {0};
    EACH (i, variables)
        place_of(store->arena, &formulas, &places, variables.at[i]);
    EACH (i, results) {
        const size_t place = place_of(store->arena, &formulas, &places, results.at[i]);
        PUSH(store->arena, formulas.results, place);
    }
    return formulas;
}

bool formulas_read(const Formulas *formulas, size_t variable)
{
    return formulas->steps.at[variable].is_read;
}

static Interval hull(Interval a, Interval b)
{
    return (Interval){fmin(a.low, b.low), fmax(a.high, b.high)};
}

static Interval enclose_step(const Instruction *step, const Interval *values)
{
    const Interval a = values[step->operands[0]];
    const Interval b = values[step->operands[1]];
    const Interval c = values[step->operands[2]];
    switch (step->op) {
    case OP_ADD: return interval_add(a, b);
    case OP_MULTIPLY:
        return step->operands[0] == step->operands[1] ? interval_square(a) : interval_multiply(a, b);
    case OP_DIVIDE: return interval_multiply(a, interval_reciprocal(b));
    case OP_TO_REAL: return a;
    case OP_IF: return a.low > 0 ? b : a.high > 0 ? hull(b, c) : c;
    case OP_NOT: return (Interval){1 - a.high, 1 - a.low};
    case OP_AND: return (Interval){fmin(a.low, b.low), fmin(a.high, b.high)};
    case OP_OR: return (Interval){fmax(a.low, b.low), fmax(a.high, b.high)};
    case OP_LT: return (Interval){a.high < b.low, a.low < b.high};
    case OP_LE: return (Interval){a.high <= b.low, a.low <= b.high};
    case OP_EQ: return (Interval){a.high <= b.low && b.high <= a.low, a.low <= b.high && b.low <= a.high};
    case OP_SQRT: return a.low >= 0 ? interval_function(OP_SQRT, a) : interval_anything();
    default: return op_is_transcendental(step->op) ? interval_function(step->op, a) : step->value;
    }
}

void formulas_enclose(const Formulas *formulas, const Interval *box, Interval *scratch, Interval *results)
{
    memcpy(scratch, box, formulas->variables * sizeof *box);
    for (size_t i = formulas->variables; i < formulas->steps.count; i++)
        scratch[i] = enclose_step(&formulas->steps.at[i], scratch);
    EACH (i, formulas->results)
        results[i] = scratch[formulas->results.at[i]];
}

static double estimate_step(const Instruction *step, const double *values)
{
    const double a = values[step->operands[0]];
    const double b = values[step->operands[1]];
    switch (step->op) {
    case OP_ADD: return a + b;
    case OP_MULTIPLY: return a * b;
    case OP_DIVIDE: return a / b;
    case OP_DIV: return b < 0 ? ceil(a / b) : floor(a / b);
    case OP_MOD: return a - fabs(b) * floor(a / fabs(b));
    case OP_FLOOR: return floor(a);
    case OP_TO_REAL: return a;
    case OP_IF: return a > 0 ? b : values[step->operands[2]];
    case OP_NOT: return 1 - a;
    case OP_AND: return fmin(a, b);
    case OP_OR: return fmax(a, b);
    case OP_LT: return a < b;
    case OP_LE: return a <= b;
    case OP_EQ: return a == b;
    case OP_SQRT: return sqrt(a);
    case OP_SIN: return sin(a);
    case OP_COS: return cos(a);
    case OP_EXP: return exp(a);
    case OP_LOG: return log(a);
    case OP_ATAN: return atan(a);
    case OP_TANH: return tanh(a);
    default: return step->nearest;
    }
}

void formulas_estimate(const Formulas *formulas, const double *point, double *scratch, double *results)
{
    memcpy(scratch, point, formulas->variables * sizeof *point);
    for (size_t i = formulas->variables; i < formulas->steps.count; i++)
        scratch[i] = estimate_step(&formulas->steps.at[i], scratch);
    EACH (i, formulas->results)
        results[i] = scratch[formulas->results.at[i]];
}

/* Neighbours share an end, whatever it rounds to, and so the pieces cover the side. */
static double cut_at(Interval side, size_t cut, size_t cuts)
{
    return cut == cuts ? side.high
                       : fmin(side.high, side.low + (side.high - side.low) * (double)cut / (double)cuts);
}

Interval *formulas_ranges(Arena *arena, const Formulas *formulas, const Interval *box, size_t pieces)
{
    Indices sides = {0};
    for (size_t i = 0; i < formulas->variables; i++)
        if (formulas->steps.at[i].is_read && isfinite(box[i].high - box[i].low) && box[i].low < box[i].high)
            PUSH(arena, sides, i);
    const size_t cuts = sides.count > 0 ? (size_t)(pow((double)pieces, 1 / (double)sides.count) + 1e-9) : 1;
    size_t count = 1;
    EACH (i, sides)
        count *= cuts;
    Interval *piece = arena_copy(arena, box, formulas->variables * sizeof *box);
    Interval *scratch = NEW_ARRAY(arena, Interval, formulas->steps.count);
    Interval *found = NEW_ARRAY(arena, Interval, formulas->results.count);
    Interval *ranges = NEW_ARRAY(arena, Interval, formulas->results.count);
    for (size_t number = 0; number < count; number++) {
        for (size_t i = 0, rest = number; i < sides.count; i++, rest /= cuts)
            piece[sides.at[i]] = (Interval){cut_at(box[sides.at[i]], rest % cuts, cuts),
                                            cut_at(box[sides.at[i]], rest % cuts + 1, cuts)};
        formulas_enclose(formulas, piece, scratch, found);
        EACH (i, formulas->results)
            ranges[i] = number == 0 ? found[i] : hull(ranges[i], found[i]);
    }
    return ranges;
}
