#include "engines/numeric/tape.h"

#include <float.h>
#include <math.h>

typedef struct TapeStep {
    Op op;
    Sort operand_sort;
    uint32_t a, b, c;
    double constant;
} TapeStep;

double tape_value_of(Sort sort, Rational value)
{
    return sort != SORT_BOOL ? rational_to_double(value) : mpq_sgn(value) != 0 ? TAPE_CERTAIN : -TAPE_CERTAIN;
}

size_t tape_slot(const Tape *tape, const Term *term)
{
    const TapeStep *step = map_get_pair(&tape->slots, term, 0);
    return step ? (size_t)(step - tape->steps) : SIZE_MAX;
}

Tape *tape_new(TermStore *store, Terms roots)
{
    Tape *tape = NEW(store->arena, Tape);
    visit_begin(store);
    EACH (i, roots)
        visit(store, roots.at[i], &tape->terms);
    tape->steps = NEW_ARRAY(store->arena, TapeStep, tape->terms.count);
    EACH (i, tape->terms) {
        const Term *term = tape->terms.at[i];
        uint32_t operands[3] = {0, 0, 0};
        for (size_t j = 0; j < term->count && j < COUNT_OF(operands); j++)
            operands[j] = (uint32_t)tape_slot(tape, term->operands[j]);
        tape->steps[i] = (TapeStep){term->op,    term->count > 0 ? term->operands[0]->sort : term->sort,
                                    operands[0], operands[1],
                                    operands[2], term->value ? tape_value_of(term->sort, term->value) : 0};
        map_put_pair(store->arena, &tape->slots, term, 0, &tape->steps[i]);
    }
    return tape;
}

static double certain(bool truth)
{
    return truth ? TAPE_CERTAIN : -TAPE_CERTAIN;
}

static double compare(const TapeStep *step, double a, double b)
{
    if (step->operand_sort == SORT_BOOL)
        return certain((a > 0) == (b > 0));
    if (step->op == OP_EQ)
        return fabs(a - b) <= 1e-11 * (fabs(a) + fabs(b)) ? TAPE_CERTAIN
               : step->operand_sort == SORT_INT           ? -TAPE_CERTAIN
                                                          : -fabs(a - b);
    const double margin = a == b ? step->op == OP_LE ? DBL_MIN : -DBL_MIN : b - a;
    return step->operand_sort == SORT_INT ? certain(margin > 0) : margin;
}

static double compute(const TapeStep *step, const double *values)
{
    const double a = values[step->a];
    const double b = values[step->b];
    switch (step->op) {
    case OP_ADD: return a + b;
    case OP_MULTIPLY: return a * b;
    case OP_IF: return a > 0 ? b : values[step->c];
    case OP_AND: return a < b ? a : b;
    case OP_OR: return a < b ? b : a;
    case OP_NOT: return -a;
    case OP_EQ:
    case OP_LT:
    case OP_LE: return compare(step, a, b);
    case OP_DIVIDE: return b == 0 ? 0 : a / b;
    case OP_DIV: return b == 0 ? 0 : copysign(1, b) * floor(a / fabs(b));
    case OP_MOD: return b == 0 ? 0 : a - fabs(b) * floor(a / fabs(b));
    case OP_FLOOR: return floor(a);
    case OP_TO_REAL: return a;
    case OP_SQRT: return a > 0 ? sqrt(a) : 0;
    case OP_SIN: return sin(a);
    case OP_COS: return cos(a);
    case OP_EXP: return exp(a);
    case OP_LOG: return a > 0 ? log(a) : 0;
    case OP_ATAN: return atan(a);
    case OP_TANH: return tanh(a);
    default: return step->constant;
    }
}

void tape_run(const Tape *tape, double *values)
{
    EACH (i, tape->terms)
        if (tape->steps[i].op != OP_VARIABLE)
            values[i] = compute(&tape->steps[i], values);
}

/* By the first operand, of a function of one. */
static double slope_of(Op op, double a, double value)
{
    switch (op) {
    case OP_NOT: return -1;
    case OP_TO_REAL: return 1;
    case OP_SQRT: return value > 0 ? 0.5 / value : 0;
    case OP_SIN: return cos(a);
    case OP_COS: return -sin(a);
    case OP_EXP: return value;
    case OP_LOG: return a > 0 ? 1 / a : 0;
    case OP_ATAN: return 1 / (1 + a * a);
    case OP_TANH: return 1 - value * value;
    default: return 0;
    }
}

void tape_run_back(const Tape *tape, const double *values, double *derivatives)
{
    for (size_t i = tape->terms.count; i-- > 0;) {
        const TapeStep *step = &tape->steps[i];
        const double d = derivatives[i];
        if (d == 0 || fabs(values[i]) >= TAPE_CERTAIN)
            continue;
        const double a = values[step->a];
        const double b = values[step->b];
        double by[2] = {0, 0};
        switch (step->op) {
        case OP_ADD: by[0] = by[1] = 1; break;
        case OP_MULTIPLY: by[0] = b, by[1] = a; break;
        case OP_DIVIDE: by[0] = b == 0 ? 0 : 1 / b, by[1] = -values[i] * by[0]; break;
        case OP_IF: derivatives[a > 0 ? step->b : step->c] += d; break;
        case OP_AND:
        case OP_OR: by[values[i] != a] = 1; break;
        case OP_EQ:
        case OP_LT:
        case OP_LE: by[1] = step->op == OP_EQ && a < b ? -1 : 1, by[0] = -by[1]; break;
        default: by[0] = slope_of(step->op, a, values[i]); break;
        }
        derivatives[step->a] += by[0] == 0 ? 0 : d * by[0];
        derivatives[step->b] += by[1] == 0 ? 0 : d * by[1];
    }
}
