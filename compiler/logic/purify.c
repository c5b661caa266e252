#include "logic/purify.h"

#include "base/text.h"
#include "logic/enclosure.h"

/* Equal arguments give equal results: said of each use and this many before it. Fewer facts are sound too. */
enum { MOST_EARLIER_USES = 64, PIN_BITS = 60, ARC_PIECES = 10, ARC_BITS = 24 };

static void know(Purifier *purifier, const Term *fact)
{
    if (!purifier->hides_products || !fact->nonlinear)
        PUSH(purifier->store->arena, *purifier->known, fact);
}

static const Term *decimal(TermStore *store, const char *text)
{
    return term_constant(store, SORT_REAL, rational_parse_decimal(store->arena, text));
}

static const Term *at_most(TermStore *store, const Term *a, const Term *b)
{
    return term_apply(store, OP_LE, a, b);
}

static const Term *square(TermStore *store, const Term *a)
{
    return term_apply(store, OP_MULTIPLY, a, a);
}

static const Term *real_of(TermStore *store, Rational value)
{
    return term_constant(store, SORT_REAL, value);
}

static const Term *minus(TermStore *store, const Term *a, const Term *b)
{
    return term_apply(store, OP_SUBTRACT, a, b);
}

/* The line through (`from`, `height`), at `x`. */
static const Term *line(TermStore *store, const Term *from, const Term *height, const Term *slope,
                        const Term *x)
{
    return term_apply(store, OP_ADD, height, term_apply(store, OP_MULTIPLY, slope, minus(store, x, from)));
}

/* The exponential lies above each of its tangents, the logarithm below, and both rise. */
static void pin_growth(Purifier *purifier, StandIn use, const Term *point, Enclosure value)
{
    TermStore *store = purifier->store;
    const Term *x = use.term->operands[0];
    const Term *low = real_of(store, value.low);
    const Term *high = real_of(store, value.high);
    const Term *is_defined =
        use.term->op == OP_LOG ? term_apply(store, OP_LT, decimal(store, "0"), x) : store->yes;
    know(purifier, term_implies(store, at_most(store, point, x), at_most(store, low, use.variable)));
    know(purifier, term_implies(store, term_and(store, is_defined, at_most(store, x, point)),
                                at_most(store, use.variable, high)));
    if (use.term->op == OP_EXP)
        know(purifier, at_most(store, line(store, point, low, low, x), use.variable));
    if (use.term->op == OP_LOG)
        know(purifier,
             term_implies(store, is_defined,
                          at_most(store, use.variable,
                                  line(store, point, high,
                                       term_apply(store, OP_DIVIDE, decimal(store, "1"), point), x))));
}

void pin_function(Purifier *purifier, StandIn use, const Term *point)
{
    TermStore *store = purifier->store;
    const Op op = use.term->op;
    const Enclosure value =
        enclose_function(store->arena, op, (Enclosure){point->value, point->value}, PIN_BITS);
    if (value.low && op != OP_SIN && op != OP_COS)
        pin_growth(purifier, use, point, value);
    if (op == OP_EXP || op == OP_LOG)
        return;
    /* None of the others moves faster than its argument. */
    const Term *distance = term_apply(store, OP_ABS, minus(store, use.term->operands[0], point), NULL);
    know(purifier, at_most(store, minus(store, real_of(store, value.low), distance), use.variable));
    know(purifier,
         at_most(store, use.variable, term_apply(store, OP_ADD, real_of(store, value.high), distance)));
}

static void describe_rising(Purifier *purifier, StandIn use)
{
    TermStore *store = purifier->store;
    const Op op = use.term->op;
    const Term *x = use.term->operands[0];
    const Term *zero = decimal(store, "0");
    const Term *middle = decimal(store, op == OP_LOG ? "1" : "0");
    const Term *height = decimal(store, op == OP_EXP ? "1" : "0");
    const Term *is_defined = op == OP_LOG ? term_apply(store, OP_LT, zero, x) : store->yes;
    for (Op order = OP_LT; order <= OP_LE; order++)
        know(purifier, term_implies(store, is_defined,
                                    term_apply(store, OP_EQ, term_apply(store, order, x, middle),
                                               term_apply(store, order, use.variable, height))));
    know(purifier, term_or(store, is_defined, term_apply(store, OP_EQ, use.variable, zero)));
    if (op == OP_EXP)
        know(purifier, term_apply(store, OP_LT, zero, use.variable));
    if (op == OP_ATAN || op == OP_TANH)
        know(purifier, term_apply(store, OP_LT, term_apply(store, OP_ABS, use.variable, NULL),
                                  decimal(store, op == OP_TANH ? "1" : "1.57079632679489662")));
    pin_function(purifier, use, middle);
    if (x->op == OP_CONSTANT)
        pin_function(purifier, use, x);
}

/* `y` is the sine or cosine of `x`, which is not negative. Both are concave up to pi/2, so there they lie
   above each chord and below each tangent: within 0.004 of either. */
static void describe_arc(Purifier *purifier, Op op, const Term *x, const Term *y)
{
    TermStore *store = purifier->store;
    const Term *step = decimal(store, "0.157");
    const Term *on_arc = at_most(store, x, decimal(store, "1.57"));
    for (int64_t piece = 0; piece < ARC_PIECES; piece++) {
        const Term *from = term_apply(store, OP_MULTIPLY, term_number(store, SORT_REAL, piece), step);
        const Term *to = term_apply(store, OP_ADD, from, step);
        const Enclosure at_start = {from->value, from->value};
        const Enclosure start = enclose_function(store->arena, op, at_start, ARC_BITS);
        const Enclosure end = enclose_function(store->arena, op, (Enclosure){to->value, to->value}, ARC_BITS);
        const Term *rise = minus(store, real_of(store, end.low), real_of(store, start.low));
        const Term *chord =
            line(store, from, real_of(store, start.low), term_apply(store, OP_DIVIDE, rise, step), x);
        know(purifier, term_implies(store, term_and(store, at_most(store, from, x), at_most(store, x, to)),
                                    at_most(store, chord, y)));

        /* The slope is a little off, and that is carried less than 2 along the arc. */
        const Enclosure steepness =
            enclose_function(store->arena, op == OP_SIN ? OP_COS : OP_SIN, at_start, ARC_BITS);
        const Term *slope = real_of(store, steepness.low);
        const Term *off = minus(store, real_of(store, steepness.high), slope);
        const Term *height =
            term_apply(store, OP_ADD, real_of(store, start.high), term_apply(store, OP_ADD, off, off));
        slope = op == OP_SIN ? slope : term_apply(store, OP_NEGATE, slope, NULL);
        know(purifier, term_implies(store, on_arc, at_most(store, y, line(store, from, height, slope, x))));
    }
}

/* On [0, pi/2] both functions lie above their chords, and 0.636 < 2/pi < 0.6367. */
static void describe_wave(Purifier *purifier, StandIn wave)
{
    TermStore *store = purifier->store;
    const Term *x = wave.term->operands[0];
    const Term *y = wave.variable;
    const Term *zero = decimal(store, "0");
    const Term *one = decimal(store, "1");
    const Term *size = term_apply(store, OP_ABS, x, NULL);
    const Term *in_quadrant = at_most(store, size, decimal(store, "1.5707"));
    know(purifier, at_most(store, term_apply(store, OP_ABS, y, NULL), one));
    pin_function(purifier, wave, x->op == OP_CONSTANT ? x : zero);
    const Term *mirrored =
        term_if(store, term_apply(store, OP_LT, x, zero), term_apply(store, OP_NEGATE, y, NULL), y);
    /* A nonlinear solver pays dearly for each case. */
    if (!purifier->nonlinear && x->op != OP_CONSTANT)
        describe_arc(purifier, wave.term->op, size, wave.term->op == OP_COS ? y : mirrored);
    if (wave.term->op == OP_COS) {
        const Term *chord = term_apply(store, OP_SUBTRACT, one,
                                       term_apply(store, OP_MULTIPLY, decimal(store, "0.63665"), size));
        know(purifier, term_implies(store, in_quadrant, at_most(store, chord, y)));
        return;
    }
    know(purifier, term_implies(store, in_quadrant,
                                at_most(store, term_apply(store, OP_MULTIPLY, decimal(store, "0.636"), size),
                                        mirrored)));
    know(purifier,
         term_implies(store, at_most(store, size, decimal(store, "3.1415")), at_most(store, zero, mirrored)));
}

static void relate(Purifier *purifier, StandIn new, StandIn old)
{
    TermStore *store = purifier->store;
    const Op op = new.term->op;
    if (op == old.term->op && op != OP_SQRT && (op != OP_CALL || same(new.term->name, old.term->name))) {
        Terms equal = {0};
        for (size_t i = 0; i < new.term->count; i++)
            PUSH(store->arena, equal, term_apply(store, OP_EQ, new.term->operands[i], old.term->operands[i]));
        know(purifier, term_implies(store, term_all(store, equal),
                                    term_apply(store, OP_EQ, new.variable, old.variable)));
    }
    const bool complementary =
        (op == OP_SIN && old.term->op == OP_COS) || (op == OP_COS && old.term->op == OP_SIN);
    if (complementary && new.term->operands[0] == old.term->operands[0] &&
        new.term->operands[0]->op != OP_CONSTANT && purifier->nonlinear)
        know(purifier,
             term_apply(store, OP_EQ,
                        term_apply(store, OP_ADD, square(store, new.variable), square(store, old.variable)),
                        decimal(store, "1")));
}

void describe_function(Purifier *purifier, StandIn use)
{
    TermStore *store = purifier->store;
    const Term *term = use.term;
    if (term->op == OP_SQRT) {
        const Term *zero = decimal(store, "0");
        know(purifier, at_most(store, zero, use.variable));
        /* This follows from the square, but is linear. */
        know(purifier,
             at_most(store, use.variable, term_apply(store, OP_MAX, term->operands[0], decimal(store, "1"))));
        know(purifier, term_apply(store, OP_EQ, square(store, use.variable),
                                  term_apply(store, OP_MAX, term->operands[0], zero)));
    } else if (term->op == OP_SIN || term->op == OP_COS) {
        describe_wave(purifier, use);
    } else if (term->op != OP_CALL) {
        describe_rising(purifier, use);
    }
}

static const Term *stand_in_for(Purifier *purifier, const Term *term)
{
    TermStore *store = purifier->store;
    static const char *const names[] = {
        [OP_SQRT] = "sqrt", [OP_SIN] = "sin",   [OP_COS] = "cos",  [OP_EXP] = "exp",
        [OP_LOG] = "log",   [OP_ATAN] = "atan", [OP_TANH] = "tanh"};
    const char *name = term->op == OP_CALL ? term->name : term->opaque ? names[term->op] : "product";
    const size_t count = purifier->stand_ins.count;
    const StandIn new = {term, term_variable(store, term->sort,
                                             arena_format(store->arena, "%s%s:%zu", purifier->prefix, name,
                                                          term->opaque ? count : term->id))};
    if (!term->opaque)
        return new.variable;
    describe_function(purifier, new);
    for (size_t i = count > MOST_EARLIER_USES ? count - MOST_EARLIER_USES : 0; i < count; i++)
        relate(purifier, new, purifier->stand_ins.at[i]);
    PUSH(store->arena, purifier->stand_ins, new);
    return new.variable;
}

const Term *purify(Purifier *purifier, const Term *term)
{
    TermStore *store = purifier->store;
    const bool hides = purifier->hides_products && term->nonlinear;
    const Term *pure = term->opaque || hides ? map_get_pair(&purifier->done, term, 0) : term;
    if (pure)
        return pure;
    const Term **operands = NEW_ARRAY(store->arena, const Term *, term->count);
    for (size_t i = 0; i < term->count; i++)
        operands[i] = purify(purifier, term->operands[i]);
    const Term *rebuilt = term_rebuild(store, term, operands);
    pure = rebuilt == term ? stand_in_for(purifier, term) : purify(purifier, rebuilt);
    map_put_pair(store->arena, &purifier->done, term, 0, pure);
    return pure;
}
