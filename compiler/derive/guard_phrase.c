#include "derive/guard_phrase.h"

#include "base/text.h"
#include "logic/normal_form.h"

#include <float.h>
#include <math.h>

static const char *digits_of(Arena *arena, mpz_srcptr whole)
{
    return mpz_get_str(arena_alloc(arena, mpz_sizeinbase(whole, 10) + 2, 1), 10, whole);
}

const char *number_phrase(Arena *arena, Rational value)
{
    const double nearest = rational_to_double(value);
    for (int digits = 1; isfinite(nearest) && digits <= DBL_DIG; digits++) {
        const char *text =
            arena_format(arena, "%.*g", fabs(nearest) < 1e6 && digits < 6 ? 6 : digits, fabs(nearest));
        if (mpq_equal(rational_parse_decimal(arena, text), op_evaluate(arena, OP_ABS, value, NULL)))
            return arena_format(arena, "%s%s", nearest < 0 ? "-" : "", text);
    }
    return arena_format(arena, "(%s.0 / %s.0)", digits_of(arena, mpq_numref(value)),
                        digits_of(arena, mpq_denref(value)));
}

static const char *leaf_phrase(TermStore *store, const Term *term);

/* In brackets, unless it binds at least as tightly as a product. */
static const char *factor_phrase(TermStore *store, const Term *term)
{
    const bool is_bare = term->op != OP_ADD && term->op != OP_DIVIDE && term->op != OP_MULTIPLY;
    return arena_format(store->arena, is_bare ? "%s" : "(%s)", term_phrase(store, term));
}

static const char *sum_phrase(TermStore *store, const Term *term)
{
    Arena *arena = store->arena;
    const Linear sum = linear_of(arena, term);
    Text text = {.arena = arena};
    for (size_t i = 0; i <= sum.summands.count; i++) {
        const bool is_constant = i == sum.summands.count;
        const Rational factor = is_constant ? sum.constant : sum.summands.at[i].factor;
        const Rational size = op_evaluate(arena, OP_ABS, factor, NULL);
        if (mpq_sgn(factor) == 0 && i > 0)
            continue;
        text_add(&text, mpq_sgn(factor) < 0 ? (i > 0 ? " - " : "-") : i > 0 ? " + " : "");
        if (is_constant || mpq_cmp_si(size, 1, 1) != 0)
            text_format(&text, "%s%s", number_phrase(arena, size), is_constant ? "" : " * ");
        if (!is_constant)
            text_format(&text, sum.summands.at[i].leaf->op == OP_DIVIDE ? "(%s)" : "%s",
                        leaf_phrase(store, sum.summands.at[i].leaf));
    }
    return text_string(&text);
}

static const char *choice_phrase(TermStore *store, const Term *choice)
{
    Arena *arena = store->arena;
    const Term *const *x = choice->operands;
    Normaliser normaliser = {.store = store};
    const int kind = choice->sort == SORT_REAL ? extreme_kind(&normaliser, choice) : 0;
    if (kind > 0 &&
        normal(&normaliser, term_apply(store, OP_ADD, x[1], x[2])) == term_number(store, SORT_REAL, 0))
        return arena_format(arena, "abs(%s)", term_phrase(store, x[2]));
    if (kind == 0)
        return arena_format(arena, "(if %s then %s else %s)", term_phrase(store, x[0]),
                            term_phrase(store, x[1]), term_phrase(store, x[2]));
    const bool swaps = x[1]->op == OP_CONSTANT;
    return arena_format(arena, "%s(%s, %s)", kind > 0 ? "max" : "min", term_phrase(store, x[1 + swaps]),
                        term_phrase(store, x[2 - swaps]));
}

static const char *leaf_phrase(TermStore *store, const Term *term)
{
    static const char *const words[] = {
        [OP_AND] = "and",   [OP_OR] = "or",   [OP_NOT] = "not",   [OP_EQ] = "==",        [OP_LT] = "<",
        [OP_LE] = "<=",     [OP_DIV] = "div", [OP_MOD] = "mod",   [OP_MULTIPLY] = "*",   [OP_DIVIDE] = "/",
        [OP_SQRT] = "sqrt", [OP_SIN] = "sin", [OP_COS] = "cos",   [OP_TO_REAL] = "real", [OP_FLOOR] = "floor",
        [OP_EXP] = "exp",   [OP_LOG] = "log", [OP_ATAN] = "atan", [OP_TANH] = "tanh"};
    Arena *arena = store->arena;
    const Term *const *x = term->operands;
    switch (term->op) {
    case OP_CONSTANT: return term == store->yes ? "true" : "false";
    case OP_VARIABLE: return term->name;
    case OP_IF: return choice_phrase(store, term);
    case OP_NOT: return arena_format(arena, "(not %s)", term_phrase(store, x[0]));
    case OP_MULTIPLY:
    case OP_DIVIDE:
        return arena_format(arena, "%s %s %s", factor_phrase(store, x[0]), words[term->op],
                            factor_phrase(store, x[1]));
    default:
        return term->count == 1 ? arena_format(arena, "%s(%s)", words[term->op], term_phrase(store, x[0]))
                                : arena_format(arena, "(%s %s %s)", factor_phrase(store, x[0]),
                                               words[term->op], factor_phrase(store, x[1]));
    }
}

const char *term_phrase(TermStore *store, const Term *term)
{
    return term->sort == SORT_BOOL ? leaf_phrase(store, term) : sum_phrase(store, term);
}

/* A limit that is no double matters only where it is reached. If that is away from 0, the other side is as
   large there. So a law that is 0 at rest has no error at rest, and a plant that it stops does not creep. */
static bool is_harmless_limit(const Term *side, int kind)
{
    return side->op == OP_CONSTANT && (rational_is_double(side->value) || mpq_sgn(side->value) == -kind);
}

/* The sizes of all that is added up in a term. */
static const Term *magnitude(TermStore *store, const Term *term)
{
    const Term *const *x = term->operands;
    const Term *zero = term_number(store, SORT_REAL, 0);
    const Term *one = term_number(store, SORT_REAL, 1);
    if (term->sort != SORT_REAL)
        return zero;
    const Term *size = term_apply(store, OP_ABS, term, NULL);
    switch (term->op) {
    case OP_ADD:
    case OP_MULTIPLY: return term_apply(store, term->op, magnitude(store, x[0]), magnitude(store, x[1]));
    case OP_IF: {
        const int kind = extreme_kind(&(Normaliser){.store = store}, term);
        return term_apply(store, OP_ADD, is_harmless_limit(x[1], kind) ? zero : magnitude(store, x[1]),
                          is_harmless_limit(x[2], kind) ? zero : magnitude(store, x[2]));
    }
    case OP_SIN:
    case OP_ATAN:
    case OP_TANH: return magnitude(store, x[0]);
    case OP_COS: return term_apply(store, OP_ADD, one, magnitude(store, x[0]));
    case OP_DIVIDE: return term_apply(store, OP_ADD, size, magnitude(store, x[0]));
    default: return size;
    }
}

const char *rounding_phrase(TermStore *store, const Term *law)
{
    if (law->op == OP_CONSTANT && rational_is_double(law->value))
        return NULL;
    return arena_format(store->arena, "1e-13 * (%s) + 1e-70", term_phrase(store, magnitude(store, law)));
}
