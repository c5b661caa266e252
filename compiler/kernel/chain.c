/* The proved goals are the largest set in which each has a proof whose facts have all their grounds. The set
   may lean on itself, since a goal uses only facts that come before it in a run. */
#include "kernel/chain.h"

#include "base/map.h"
#include "kernel/private.h"
#include "lower/lower.h"

struct Verdict {
    const ProofChain *chain;
    const Program *program;
    const Check *check;
    const Theorem *theorem;
    bool stands;
};

/* One unit's obligations. */
typedef struct UnitProof {
    const Program *program;
    VEC(Verdict *) verdicts;
    Checks definedness;
    Map by_origin;  /* the obligation for one of its own clauses or ranges */
    Map discharges; /* for each part, the Checks for its assumptions and input ranges */
    Map facts;      /* a part's guarantee or range, by its origin and the part */
} UnitProof;

struct ProofChain {
    Arena *arena;
    Programs programs;
    Map proof_of, verdict_of; /* a unit's; a check's */
    bool is_closed;
};

/* A given is an obligation, a trusted one, in the unit that states it: not where it is an assumption, and not
   in a system that only uses it. */
static bool is_obligation(const Check *check)
{
    return check->role == ROLE_GOAL || (!check->scope->part && check->kind != CHECK_ASSUMPTION &&
                                        check->kind != CHECK_INPUT_RANGE && check->kind != CHECK_ROUNDING);
}

static void file_obligation(ProofChain *chain, UnitProof *unit, const Check *check)
{
    Arena *arena = chain->arena;
    const Part *part = check->scope->part;
    PUSH(arena, unit->verdicts,
         arena_copy(arena, &(Verdict){.chain = chain, .program = unit->program, .check = check},
                    sizeof(Verdict)));
    map_put_pair(arena, &chain->verdict_of, check, 0, LAST(unit->verdicts));
    if (!part && check->origin)
        map_put_pair(arena, &unit->by_origin, check->origin, 0, check);
    if (!part && (check->kind == CHECK_DEFINED || check->kind == CHECK_OVERFLOW))
        PUSH(arena, unit->definedness, check);
    if (part && check->role == ROLE_GOAL) {
        Checks *discharges = map_get_pair(&unit->discharges, part, 0);
        discharges = discharges ? discharges : NEW(arena, Checks);
        PUSH(arena, *discharges, check);
        map_put_pair(arena, &unit->discharges, part, 0, discharges);
    }
}

static void add_unit(ProofChain *chain, const Program *program)
{
    UnitProof *unit = arena_copy(chain->arena, &(UnitProof){.program = program}, sizeof(UnitProof));
    PUSH(chain->arena, chain->programs, program);
    map_put_pair(chain->arena, &chain->proof_of, program->unit, 0, unit);
    EACH (i, program->checks) {
        const Check *check = program->checks.at[i];
        if (check->scope->part && check->role == ROLE_GIVEN)
            map_put_pair(chain->arena, &unit->facts, check->origin, (uintptr_t)check->scope->part, check);
        if (is_obligation(check))
            file_obligation(chain, unit, check);
    }
}

ProofChain *chain_new(Arena *arena, const Spec *spec, bool on_doubles)
{
    ProofChain *chain = arena_copy(arena, &(ProofChain){.arena = arena}, sizeof(ProofChain));
    EACH (i, spec->units)
        add_unit(chain,
                 (on_doubles ? lower_for_proof_on_doubles : lower_for_proof)(arena, spec, spec->units.at[i]));
    return chain;
}

Programs chain_programs(const ProofChain *chain)
{
    return chain->programs;
}

const Verdict *chain_verdict(const ProofChain *chain, const Check *check)
{
    return map_get_pair(&chain->verdict_of, check, 0);
}

static void add_checks(Arena *arena, Checks *checks, const Checks *more)
{
    for (size_t i = 0; more && i < more->count; i++)
        PUSH(arena, *checks, more->at[i]);
}

Checks grounds_of(const ProofChain *chain, const Program *program, const Check *fact)
{
    Arena *arena = chain->arena;
    const Part *part = fact->scope->part;
    Checks grounds = {0};
    if (fact->role == ROLE_GOAL)
        PUSH(arena, grounds, fact);
    if (!part || fact->kind == CHECK_CALL || fact->kind == CHECK_ROUNDING)
        return grounds;
    const UnitProof *outer = map_get_pair(&chain->proof_of, program->unit, 0);
    const UnitProof *inner = map_get_pair(&chain->proof_of, part->unit, 0);
    if (fact->kind == CHECK_RANGE && part->unit->kind == UNIT_SYSTEM) {
        const Variable *output = fact->origin;
        const Part *writer = &part->unit->parts.at[output->writer];
        grounds =
            grounds_of(chain, inner->program, map_get_pair(&inner->facts, output->inner, (uintptr_t)writer));
    } else {
        PUSH(arena, grounds, map_get_pair(&inner->by_origin, fact->origin, 0));
    }
    add_checks(arena, &grounds, &inner->definedness);
    add_checks(arena, &grounds, map_get_pair(&outer->discharges, part, 0));
    return grounds;
}

void chain_enter(ProofChain *chain, const Check *goal, const Theorem *theorem)
{
    Verdict *verdict = map_get_pair(&chain->verdict_of, goal, 0);
    chain->is_closed = false;
    if (verdict)
        verdict->theorem = theorem && theorem->program == verdict->program ? theorem : NULL;
}

static bool stands(const ProofChain *chain, const Check *obligation)
{
    const Verdict *verdict = chain_verdict(chain, obligation);
    return verdict && verdict->stands;
}

static bool has_grounds(const ProofChain *chain, const Theorem *theorem, Checks **grounds)
{
    EACH (i, theorem->facts) {
        const size_t fact = theorem->facts.at[i];
        if (!grounds[fact]) {
            grounds[fact] = NEW(chain->arena, Checks);
            *grounds[fact] = grounds_of(chain, theorem->program, theorem->program->checks.at[fact]);
        }
        EACH (j, *grounds[fact])
            if (!stands(chain, grounds[fact]->at[j]))
                return false;
    }
    return true;
}

/* The formulas know nothing of infinity, so on doubles all else in a unit rests on there being no overflow.
 */
static bool may_overflow(const UnitProof *unit)
{
    EACH (i, unit->verdicts)
        if (unit->verdicts.at[i]->check->kind == CHECK_OVERFLOW && !unit->verdicts.at[i]->stands)
            return true;
    return false;
}

static bool drop_groundless(const ProofChain *chain, const UnitProof *unit, Checks **grounds)
{
    const bool overflows = may_overflow(unit);
    const Theorem *last_sound = NULL;
    bool dropped = false;
    EACH (i, unit->verdicts) {
        Verdict *verdict = unit->verdicts.at[i];
        if (!verdict->stands || verdict->check->role != ROLE_GOAL)
            continue;
        if (verdict->theorem == last_sound || has_grounds(chain, verdict->theorem, grounds))
            last_sound = verdict->theorem;
        verdict->stands =
            verdict->theorem == last_sound && (!overflows || verdict->check->kind == CHECK_OVERFLOW);
        dropped |= !verdict->stands;
    }
    return dropped;
}

/* A unit comes after its parts, so their verdicts are final by then. */
void chain_close(ProofChain *chain)
{
    EACH (i, chain->programs) {
        const UnitProof *unit = map_get_pair(&chain->proof_of, chain->programs.at[i]->unit, 0);
        Checks **grounds = NEW_ARRAY(chain->arena, Checks *, unit->program->checks.count);
        EACH (j, unit->verdicts) {
            Verdict *verdict = unit->verdicts.at[j];
            verdict->stands =
                verdict->check->role != ROLE_GOAL || theorem_proves(verdict->theorem, verdict->check);
        }
        while (drop_groundless(chain, unit, grounds))
            continue;
    }
    chain->is_closed = true;
}

Status verdict_status(const Verdict *verdict)
{
    if (verdict->check->role != ROLE_GOAL)
        return STATUS_TRUSTED;
    if (theorem_proves(verdict->theorem, verdict->check))
        return verdict->chain->is_closed && verdict->stands ? STATUS_PROVED : STATUS_CONDITIONAL;
    return theorem_refutes(verdict->theorem, verdict->check) ? STATUS_REFUTED : STATUS_UNKNOWN;
}
