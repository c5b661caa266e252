/* judge SEED POINTS SHAPE WORD...: draws operands, puts the limit at and around the exact value of the
   formula that the words give, and counts the generated code's wrong decisions. */
#include "exact.h"

#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

/* A margin is plain at this many times the error bound. */
enum { PLAIN = 4, ULPS = 4, MOST_COMPLAINTS = 5 };

typedef struct {
    long inputs, unsafe, refused, ran_on_a_fault, doubles_are_wrong, plain, faults, huge, subnormal;
} Counts;

static uint64_t state;

static int draw(int count)
{
    state = state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (int)((state >> 33U) % (uint64_t)count);
}

static double stepped(double x, int ulps)
{
    for (int i = 0; i < abs(ulps); i++)
        x = nextafter(x, ulps < 0 ? -INFINITY : INFINITY);
    return x;
}

static double special(void)
{
    static const double values[] = {0, 1, 0.1, 0.3, DBL_MAX, DBL_MIN, DBL_MIN * DBL_EPSILON, INFINITY, NAN};
    return values[draw(sizeof values / sizeof *values)] * (draw(2) ? 1 : -1);
}

/* Short significands make results that are exact, or only just not. */
static double number(int exponent)
{
    const double full = 1 + ldexp(draw(1 << 26), -26) + ldexp(draw(1 << 26), -52);
    const int bits = draw(3) ? DBL_MANT_DIG : draw(30);
    return ldexp(floor(ldexp(full, bits)), exponent - bits) * (draw(4) ? 1 : -1);
}

/* Ordinary sizes, and those at which a sum or a product overflows or underflows. */
static void draw_operands(double operands[OPERANDS])
{
    static const int scales[] = {0, 0, 0, 0, 30, -30, 511, -515, -535, 1021, -1022, -1060};
    const int scale = scales[draw(sizeof scales / sizeof *scales)];
    for (int i = 0; i < OPERANDS; i++) {
        const int kind = draw(16);
        if (kind == 0)
            operands[i] = special();
        else if (kind == 1)
            operands[i] = number(draw(2098) - 1074);
        else if (kind < 5)
            operands[i] = number(draw(5) - 2);
        else
            operands[i] = number(scale + draw(5) - 2);
    }
    /* Cancellation: one operand nearly undoes another, or a sum or product of others. */
    const double a = operands[0], b = operands[1], c = operands[2];
    const double partners[][2] = {{1, a}, {2, a * b}, {2, a + b}, {3, c}, {3, a * b / c}, {3, a + b - c}};
    const int pairs = sizeof partners / sizeof *partners;
    const int pair = draw(2 * pairs);
    if (pair < pairs)
        operands[(int)partners[pair][0]] = stepped(partners[pair][1], draw(5) - 2) * (draw(2) ? 1 : -1);
}

static void complain(long *count, const char *what, int relation, const double x[OPERANDS], double limit)
{
    if (++*count <= MOST_COMPLAINTS)
        fprintf(stderr, "%s: relation %d, operands %a %a %a %a, limit %a\n", what, relation, x[0], x[1], x[2],
                x[3], limit);
}

static void judge(Counts *counts, int shape, const double operands[OPERANDS], const Value *value,
                  double limit)
{
    const Decisions decisions = decide(shape, operands, limit);
    const bool fault = value->fault || !isfinite(limit);
    const int order = fault ? 0 : compare(value, limit);
    const bool allowed[RELATIONS] = {[ABOVE] = order > 0,
                                     [AT_MOST] = order <= 0,
                                     [AT_LEAST] = order >= 0,
                                     [APART] = order != 0,
                                     [BELOW] = order < 0};
    const bool plain = !fault && fabsl((long double)value->rounded - limit) > PLAIN * value->error;
    for (int i = 0; i < RELATIONS; i++) {
        if (decisions.advanced[i] && fault)
            complain(&counts->ran_on_a_fault, "ran on a fault", i, operands, limit);
        else if (decisions.advanced[i] && !allowed[i])
            complain(&counts->unsafe, "unsafe", i, operands, limit);
        else if (!decisions.advanced[i] && allowed[i] && plain)
            complain(&counts->refused, "refused", i, operands, limit);
    }
    counts->inputs++;
    counts->plain += plain;
    counts->faults += fault;
    counts->doubles_are_wrong += !fault && order != (value->rounded > limit) - (value->rounded < limit);
    counts->huge += !fault && fabs(limit) > sqrt(DBL_MAX);
    for (int i = 0; i < OPERANDS; i++)
        counts->subnormal += !fault && fpclassify(operands[i]) == FP_SUBNORMAL;
}

int main(int argc, char **argv)
{
    if (argc < 5)
        return 2;
    const int shape = (int)strtol(argv[3], NULL, 10);
    state = (uint64_t)strtoull(argv[1], NULL, 10) * 1000U + (uint64_t)shape;
    Counts counts = {0};
    for (long points = strtol(argv[2], NULL, 10); points > 0; points--) {
        double operands[OPERANDS];
        draw_operands(operands);
        const Value *value = evaluate(argv + 4, operands);
        const double boundary = approximate(value);
        for (int ulps = -ULPS; ulps <= ULPS; ulps++)
            judge(&counts, shape, operands, value, stepped(boundary, ulps));
        /* Where doubles put the boundary, which after cancellation is far away; and the least plain margins.
         */
        const double margin = (double)(PLAIN * value->error);
        for (int side = -1; side <= 1; side += 2) {
            judge(&counts, shape, operands, value, stepped(value->rounded, side));
            judge(&counts, shape, operands, value, stepped(value->rounded + side * margin, side));
        }
        judge(&counts, shape, operands, value, draw(2) ? value->rounded : special());
    }
    printf("inputs %ld\nunsafe %ld\nrefused %ld\nran_on_a_fault %ld\n", counts.inputs, counts.unsafe,
           counts.refused, counts.ran_on_a_fault);
    printf("doubles_are_wrong %ld\nplain %ld\nfaults %ld\nhuge %ld\nsubnormal %ld\n",
           counts.doubles_are_wrong, counts.plain, counts.faults, counts.huge, counts.subnormal);
    return 0;
}
