/* The error is the textbook running bound, with an ulp for each operation. It owes nothing to the runtime. */
#include "exact.h"

#include <ctype.h>
#include <float.h>
#include <math.h>
#include <string.h>

enum { DEPTH = 8, ROOT_BITS = 128 };

static void add_rounding(Value *value)
{
    const long double size = fabsl(value->rounded) + value->error;
    value->error = size < DBL_MAX / 2 ? value->error + fmaxl(size, DBL_MIN) * DBL_EPSILON : INFINITY;
}

static void set_operand(Value *value, double x)
{
    value->fault = !isfinite(x);
    value->rounded = x;
    value->error = 0;
    mpq_set_d(value->exact, value->fault ? 0 : x);
}

static void set_constant(Value *value, const char *fraction)
{
    set_operand(value, 0);
    mpq_set_str(value->exact, fraction, 10);
    value->rounded = mpz_get_d(mpq_numref(value->exact)) / mpz_get_d(mpq_denref(value->exact));
    add_rounding(value);
}

static void divide(Value *x, const Value *y)
{
    const long double divisor = fabsl(y->rounded);
    x->fault |= mpq_sgn(y->exact) == 0;
    if (!x->fault)
        mpq_div(x->exact, x->exact, y->exact);
    x->error = divisor > 4 * y->error
                   ? (x->error + fabsl(x->rounded) / divisor * y->error) / (divisor - y->error)
                   : INFINITY;
    x->rounded /= y->rounded;
}

static void calculate(char sign, Value *x, const Value *y)
{
    if (sign == '/') {
        divide(x, y);
    } else if (sign == '*') {
        mpq_mul(x->exact, x->exact, y->exact);
        x->error = x->error * (fabsl(y->rounded) + y->error) + y->error * fabsl(x->rounded);
        x->rounded *= y->rounded;
    } else {
        (sign == '+' ? mpq_add : mpq_sub)(x->exact, x->exact, y->exact);
        x->error += y->error;
        x->rounded += sign == '+' ? y->rounded : -y->rounded;
    }
    add_rounding(x);
}

static void choose(bool least, Value *x, const Value *y)
{
    if ((mpq_cmp(y->exact, x->exact) < 0) == least)
        mpq_set(x->exact, y->exact);
    x->rounded = (least ? fmin : fmax)(x->rounded, y->rounded);
    x->error = fmaxl(x->error, y->error);
}

static void take_root(Value *x)
{
    x->squared = true;
    x->fault |= mpq_sgn(x->exact) < 0;
    x->error = x->rounded > 4 * x->error ? x->error / sqrtl(x->rounded) : INFINITY;
    x->rounded = sqrt(x->rounded);
    add_rounding(x);
}

const Value *evaluate(char *const *words, const double operands[OPERANDS])
{
    static Value stack[DEPTH];
    static bool ready;
    for (int i = 0; !ready && i < DEPTH; i++)
        mpq_init(stack[i].exact);
    ready = true;
    Value *top = stack;
    for (; *words; words++) {
        const char *word = *words;
        if (isdigit((unsigned char)word[0])) {
            set_constant(++top, word);
        } else if (word[1] == '\0' && isalpha((unsigned char)word[0])) {
            set_operand(++top, operands[word[0] - 'a']);
        } else if (strcmp(word, "sqrt") == 0) {
            take_root(top);
        } else if (strcmp(word, "abs") == 0) {
            mpq_abs(top->exact, top->exact);
            top->rounded = fabs(top->rounded);
        } else if (strcmp(word, "negate") == 0) {
            mpq_neg(top->exact, top->exact);
            top->rounded = -top->rounded;
        } else {
            const Value *right = top--;
            top->fault |= right->fault;
            if (word[0] == 'm')
                choose(strcmp(word, "min") == 0, top, right);
            else
                calculate(word[0], top, right);
        }
    }
    return top;
}

int compare(const Value *value, double limit)
{
    if (value->squared && limit < 0)
        return 1;
    mpq_t other;
    mpq_init(other);
    mpq_set_d(other, limit);
    if (value->squared)
        mpq_mul(other, other, other);
    const int order = mpq_cmp(value->exact, other);
    mpq_clear(other);
    return (order > 0) - (order < 0);
}

double approximate(const Value *value)
{
    mpf_t near;
    mpf_init2(near, ROOT_BITS);
    mpf_set_q(near, value->exact);
    if (value->squared && !value->fault)
        mpf_sqrt(near, near);
    long exponent = 0;
    const double fraction = mpf_get_d_2exp(&exponent, near);
    mpf_clear(near);
    return ldexp(fraction, (int)exponent);
}
