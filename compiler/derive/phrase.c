#include "derive/phrase.h"

#include "base/text.h"

#include <stdlib.h>
#include <string.h>

static Arena *arena_of(const Vocabulary *vocabulary)
{
    return vocabulary->logic->store->arena;
}

void name_variable(Vocabulary *vocabulary, const Term *variable, const char *name)
{
    map_put_pair(arena_of(vocabulary), &vocabulary->names, variable, 0, name);
}

bool can_name(const Vocabulary *vocabulary, const Term *term)
{
    Terms nodes = {0};
    visit_begin(vocabulary->logic->store);
    visit(vocabulary->logic->store, term, &nodes);
    EACH (i, nodes)
        if (nodes.at[i]->op == OP_CALL ||
            (nodes.at[i]->op == OP_VARIABLE && !map_get_pair(&vocabulary->names, nodes.at[i], 0)))
            return false;
    return true;
}

const char *phrase_number(Arena *arena, Rational value)
{
    const char *text = rational_text(arena, value);
    if (!strpbrk(text, "/~"))
        return text;
    const char *fraction = mpq_get_str(arena_alloc(arena, rational_bits(value) / 3 + 8, 1), 10, value);
    const char *slash = strchr(fraction, '/');
    return slash ? arena_format(arena, "%.*s / %s", (int)(slash - fraction), fraction, slash + 1) : fraction;
}

static void add_summand(Text *text, Rational factor, const char *leaf)
{
    const bool negative = mpq_sgn(factor) < 0;
    text_add(text, text->length == 0 ? (negative ? "-" : "") : negative ? " - " : " + ");
    const char *size = phrase_number(text->arena, op_evaluate(text->arena, OP_ABS, factor, NULL));
    if (leaf && same(size, "1"))
        text_add(text, leaf);
    else
        text_format(text, "%s%s%s", size, leaf ? " * " : "", leaf ? leaf : "");
}

static const char *phrase_sum(const Vocabulary *vocabulary, Linear sum, Sort sort)
{
    Arena *arena = arena_of(vocabulary);
    Text text = {.arena = arena};
    EACH (i, sum.summands) {
        const Term *leaf = sum.summands.at[i].leaf;
        const char *name = leaf->sort == sort
                               ? phrase_factor(vocabulary, leaf)
                               : arena_format(arena, "real(%s)", phrase_term(vocabulary, leaf));
        add_summand(&text, sum.summands.at[i].factor, name);
    }
    if (sum.summands.count == 0 || mpq_sgn(sum.constant) != 0)
        add_summand(&text, sum.constant, NULL);
    return text_string(&text);
}

static bool is_decimal(Arena *arena, Linear sum)
{
    bool decimal = !strchr(phrase_number(arena, sum.constant), '/');
    EACH (i, sum.summands)
        decimal &= !strchr(phrase_number(arena, sum.summands.at[i].factor), '/');
    return decimal;
}

/* The first variable that can do so without fractions gets the factor 1. */
Linear phrased_sum(Arena *arena, Constraint constraint)
{
    const Linear whole = constraint_reduce(arena, constraint).sum;
    if (linear_is_over_integers(whole))
        return whole;
    EACH (i, whole.summands) {
        const Rational size = op_evaluate(arena, OP_ABS, whole.summands.at[i].factor, NULL);
        const Linear scaled =
            linear_scale(arena, op_evaluate(arena, OP_DIVIDE, rational_of(arena, 1), size), whole);
        if (is_decimal(arena, scaled))
            return scaled;
    }
    mpq_ptr denominator = rational_new(arena);
    mpq_set_z(denominator, mpq_denref(whole.constant));
    return is_decimal(arena, whole) ? whole : linear_scale(arena, denominator, whole);
}

/* Each side gets the variables that are positive there: the first present value on the left, and the constant
 * on the right. */
static const char *phrase_constraint(const Vocabulary *vocabulary, Constraint constraint, bool negated)
{
    static const char *const signs[][2] = {
        [AT_MOST_ZERO] = {"<=", ">="}, [BELOW_ZERO] = {"<", ">"}, [IS_ZERO] = {"==", "=="}};
    Arena *arena = arena_of(vocabulary);
    Linear sum = phrased_sum(arena, constraint);
    size_t subject = 0;
    while (subject + 1 < sum.summands.count &&
           starts_with(phrase_term(vocabulary, sum.summands.at[subject].leaf), "pre("))
        subject++;
    const bool flipped = sum.summands.count > 0 && mpq_sgn(sum.summands.at[subject].factor) < 0;
    sum = linear_scale(arena, rational_of(arena, flipped ? -1 : 1), sum);
    Linear left = linear_constant(rational_of(arena, 0));
    EACH (i, sum.summands)
        if (mpq_sgn(sum.summands.at[i].factor) > 0)
            PUSH(arena, left.summands, sum.summands.at[i]);
    const Sort sort = linear_is_over_integers(sum) ? SORT_INT : SORT_REAL;
    return arena_format(arena, "%s %s %s", phrase_sum(vocabulary, left, sort),
                        negated ? "!=" : signs[constraint_reduce(arena, constraint).relation][flipped],
                        phrase_sum(vocabulary, linear_add(arena, left, rational_of(arena, -1), sum), sort));
}

static const char *phrase_equation(const Vocabulary *vocabulary, const Term *equation, bool negated)
{
    Arena *arena = arena_of(vocabulary);
    const Term *const *sides = equation->operands;
    const Type *type = map_get_pair(&vocabulary->logic->enums, sides[0], 0);
    int64_t member = 0;
    if (!type || sides[1]->op != OP_CONSTANT || !rational_to_int64(sides[1]->value, &member))
        return phrase_constraint(vocabulary, constraint_of(arena, equation), negated);
    const bool names_other = negated && type->members.count == 2;
    return arena_format(arena, "%s %s %s", phrase_term(vocabulary, sides[0]),
                        negated && !names_other ? "!=" : "==",
                        type_value_text(arena, type, rational_of(arena, names_other ? 1 - member : member)));
}

const char *phrase_literal(const Vocabulary *vocabulary, const Term *literal)
{
    Arena *arena = arena_of(vocabulary);
    const bool negated = literal->op == OP_NOT;
    const Term *atom = negated ? literal->operands[0] : literal;
    if (!is_constraint(atom))
        return arena_format(arena, "%s%s", negated ? "not " : "", phrase_factor(vocabulary, atom));
    return atom->op == OP_EQ ? phrase_equation(vocabulary, atom, negated)
                             : phrase_constraint(vocabulary, constraint_of(arena, literal), false);
}

const char *phrase_term(const Vocabulary *vocabulary, const Term *term)
{
    static const char *const words[] = {
        [OP_AND] = "and",     [OP_OR] = "or",   [OP_EQ] = "==",     [OP_MULTIPLY] = "*", [OP_DIVIDE] = "/",
        [OP_DIV] = "div",     [OP_MOD] = "mod", [OP_SQRT] = "sqrt", [OP_SIN] = "sin",    [OP_COS] = "cos",
        [OP_FLOOR] = "floor", [OP_EXP] = "exp", [OP_LOG] = "log",   [OP_ATAN] = "atan",  [OP_TANH] = "tanh"};
    Arena *arena = arena_of(vocabulary);
    const Term *const *operands = term->operands;
    if (term->op == OP_VARIABLE)
        return map_get_pair(&vocabulary->names, term, 0);
    if (term->op == OP_CONSTANT && term->sort == SORT_BOOL)
        return mpq_sgn(term->value) != 0 ? "true" : "false";
    if (term->op == OP_NOT || is_constraint(term))
        return phrase_literal(vocabulary, term);
    if (term->op == OP_IF)
        return arena_format(arena, "if %s then %s else %s", phrase_term(vocabulary, operands[0]),
                            phrase_term(vocabulary, operands[1]), phrase_term(vocabulary, operands[2]));
    const Linear sum = linear_of(arena, term);
    if (!linear_factor(sum, term))
        return phrase_sum(vocabulary, sum, term->sort);
    if (term->count == 1)
        return arena_format(arena, "%s(%s)", words[term->op], phrase_term(vocabulary, operands[0]));
    return arena_format(arena, "%s %s %s", phrase_factor(vocabulary, operands[0]), words[term->op],
                        phrase_factor(vocabulary, operands[1]));
}

const char *phrase_factor(const Vocabulary *vocabulary, const Term *term)
{
    const char *text = phrase_term(vocabulary, term);
    const bool tight = term->op == OP_VARIABLE || (term->count == 1 && term->op != OP_NOT) ||
                       !strchr(text, ' ') ||
                       (term->op == OP_MULTIPLY && term->operands[0] == term->operands[1]);
    return tight ? text : arena_format(arena_of(vocabulary), "(%s)", text);
}

/* A region is `outer` of `inner`s: "or" of "and"s, or for its complement the other way round. */
typedef struct Connectives {
    const char *inner, *outer;
    bool negated;
} Connectives;

static const char *phrase_signed(const Vocabulary *vocabulary, const Term *literal, bool negated)
{
    return phrase_literal(vocabulary, negated ? term_not(vocabulary->logic->store, literal) : literal);
}

/* NULL if no two cubes share one. */
static const Term *commonest_literal(Region region)
{
    const Term *commonest = NULL;
    size_t most = 1;
    EACH (i, region) {
        EACH (j, region.at[i]) {
            size_t count = 0;
            EACH (k, region)
                count += terms_contain(region.at[k], region.at[i].at[j]);
            if (count > most) {
                commonest = region.at[i].at[j];
                most = count;
            }
        }
    }
    return commonest;
}

/* Takes the cubes that have `literal` out of `region`, and returns them without it. */
static Region take_cubes_with(Arena *arena, Region *region, const Term *literal)
{
    Region with = {0};
    Region without = {0};
    EACH (i, *region) {
        Cube rest = {0};
        EACH (j, region->at[i])
            if (region->at[i].at[j] != literal)
                PUSH(arena, rest, region->at[i].at[j]);
        Region *group = rest.count < region->at[i].count ? &with : &without;
        PUSH(arena, *group, rest);
    }
    *region = without;
    return with;
}

/* Shorter first, and with numbers in their order, so that the text does not depend on the solver's luck. */
static int by_text(const void *a, const void *b)
{
    const char *left = *(const char *const *)a;
    const char *right = *(const char *const *)b;
    return strlen(left) != strlen(right) ? (strlen(left) > strlen(right) ? 1 : -1) : strcmp(left, right);
}

static const char *join_sorted(Arena *arena, Strings parts, const char *connective)
{
    if (parts.count > 0)
        qsort(parts.at, parts.count, sizeof(char *), by_text);
    return join(arena, parts, connective);
}

typedef VEC(Strings) Cases;

static const char *join_cases(Arena *arena, Cases cases, Connectives words)
{
    Strings texts = {0};
    EACH (i, cases) {
        const char *text = join_sorted(arena, cases.at[i], words.inner);
        PUSH(arena, texts,
             cases.count > 1 && cases.at[i].count > 1 ? arena_format(arena, "(%s)", text) : text);
    }
    return join_sorted(arena, texts, words.outer);
}

/* What several cubes share is said once. */
static Cases cases_of(const Vocabulary *vocabulary, Region region, Connectives words)
{
    Arena *arena = arena_of(vocabulary);
    Cases cases = {0};
    for (const Term *shared = NULL; (shared = commonest_literal(region));) {
        const Cases inner = cases_of(vocabulary, take_cubes_with(arena, &region, shared), words);
        Strings parts = inner.count == 1 ? inner.at[0] : (Strings){0};
        if (inner.count > 1)
            PUSH(arena, parts, arena_format(arena, "(%s)", join_cases(arena, inner, words)));
        PUSH(arena, parts, phrase_signed(vocabulary, shared, words.negated));
        PUSH(arena, cases, parts);
    }
    EACH (i, region) {
        Strings parts = {0};
        EACH (j, region.at[i])
            PUSH(arena, parts, phrase_signed(vocabulary, region.at[i].at[j], words.negated));
        if (parts.count == 0)
            PUSH(arena, parts, words.negated ? "false" : "true");
        PUSH(arena, cases, parts);
    }
    return cases;
}

static const char *phrase_cubes(const Vocabulary *vocabulary, Region region, Connectives words)
{
    if (region.count == 0)
        return words.negated ? "true" : "false";
    return join_cases(arena_of(vocabulary), cases_of(vocabulary, region, words), words);
}

const char *phrase_region(const Vocabulary *vocabulary, Region region)
{
    return phrase_cubes(vocabulary, region, (Connectives){" and ", " or ", false});
}

const char *phrase_complement(const Vocabulary *vocabulary, Region region)
{
    return phrase_cubes(vocabulary, region, (Connectives){" or ", " and ", true});
}
