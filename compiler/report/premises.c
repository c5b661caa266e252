#include "report/premises.h"

#include "base/text.h"
#include "report/argument.h"

enum { OVER_THE_REALS = 1 << 8, ON_DOUBLES = 1 << 9, TRUSTS = 1 << 10 };

/* docs/soundness.md has a row for each id. */
static const struct {
    const char *id;
    unsigned where;
    const char *text, *at_run_time;
} general[] = {
    {"no-rounding", USES_REALS | OVER_THE_REALS,
     "doubles do not round: proofs are over the reals, unless you pass --rounding",
     "decisions are safe anyway; elsewhere monitored only by its effects"},
    {"no-overflow", USES_INT_ARITHMETIC | OVER_THE_REALS,
     "no integer overflows 64 bits; --rounding proves that", "monitored"},
    {"run-length", USES_INT_ARITHMETIC | ON_DOUBLES, "no run is longer than 2^62 ticks",
     "an overflow is monitored"},
    {"run-length", USES_LOOKAHEAD, "no run is longer than 2^62 ticks", "NOT monitored"},
    {"finite", USES_REALS, "no real that comes from C is a NaN or an infinity",
     "monitored where a range, a clause or a decision reads it"},
    {"ieee-754", USES_REALS, "doubles round to nearest, with no flush-to-zero of subnormals",
     "tested at init and at each decision"},
    {"sin-cos", USES_SINE_OR_COSINE, "the C library's sin and cos are within 4 DBL_EPSILON, relatively",
     "NOT monitored"},
    {"exp-log", USES_ELEMENTARY_FUNCTION,
     "the C library's exp, log, pow, tan, atan, atan2 and tanh are within 4 DBL_EPSILON, relatively",
     "NOT monitored"},
    {"pure", USES_EXTERN_FUN, "each extern fun is pure", "NOT monitored"},
    {"keepable", TRUSTS,
     "each trusted contract can be kept; cbsa checks that in exact numbers, and warns if it may not",
     "monitored to within rounding, unless it names a ghost"},
    {"contained", USES_UNTRUSTED_CALL, "each untrusted call returns in time, and writes only its results",
     "enforced by cbsa_isolate, where that is used"},
    {"on-time", 0, "each tick is run once, and on time", "monitored by cbsa_run_loop, where that is used"},
    {"tools", 0, "cbsa, Z3, libcbsa and the C compiler are right", "NOT monitored"},
};

static Premise of_check(PremiseKind kind, const Check *check)
{
    const bool is_function = check->kind == CHECK_CALL && check->origin;
    return (Premise){kind, check->id, claim_text(check),
                     check->ghostly  ? "NOT monitored: it names a ghost"
                     : is_function   ? "monitored, except for its purity"
                     : is_ode(check) ? "monitored from each period's start to its end"
                                     : "monitored",
                     check};
}

Premises premises_of(Arena *arena, const Verdicts *verdicts)
{
    Premises premises = {0};
    EACH (i, verdicts->obligations)
        if (status_of(verdicts->obligations.at[i]) == STATUS_TRUSTED)
            PUSH(arena, premises, of_check(PREMISE_TRUSTED, verdicts->obligations.at[i]->check));
    EACH (i, verdicts->assumed)
        PUSH(arena, premises, of_check(PREMISE_ASSUMED, verdicts->assumed.at[i]));
    const unsigned facts = verdicts->features | (verdicts->on_doubles ? ON_DOUBLES : OVER_THE_REALS) |
                           (verdicts->trusts ? TRUSTS : 0);
    for (size_t i = 0; i < COUNT_OF(general); i++)
        if ((general[i].where & ~facts) == 0 &&
            !(premises.count > 0 && same(LAST(premises).id, general[i].id)))
            PUSH(arena, premises,
                 ((Premise){PREMISE_GENERAL, general[i].id, general[i].text, general[i].at_run_time, NULL}));
    return premises;
}

const char *premise_kind_word(PremiseKind kind)
{
    return kind == PREMISE_TRUSTED ? "trusted" : kind == PREMISE_ASSUMED ? "assumed of the world" : "general";
}
