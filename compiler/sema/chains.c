/* `by` and `discharge`: the chain of reasoning that a system writes down. */
#include "sema/checker.h"

#include <string.h>

/* What a dotted name can refer to. */
typedef struct Referent {
    Part *part;
    const Clause *clause;
    const Variable *ranged;
} Referent;

typedef struct Referents {
    Map by_name;
    Strings premises, discharged;
} Referents;

static bool is_discharged(const Referent *referent)
{
    return referent->clause ? referent->clause->kind == CLAUSE_ASSUME
                            : referent->ranged->kind == VARIABLE_INPUT;
}

static void add_referent(Arena *arena, Referents *referents, const char *name, Referent referent)
{
    name = dotted(arena, referent.part ? referent.part->name : "", name);
    map_put(arena, &referents->by_name, name, arena_copy(arena, &referent, sizeof referent));
    if (referent.part && is_discharged(&referent))
        PUSH(arena, referents->discharged, name);
    else
        PUSH(arena, referents->premises, name);
}

static Referents list_referents(Arena *arena, Unit *system)
{
    Referents referents = {0};
    EACH (i, system->clauses)
        add_referent(arena, &referents, system->clauses.at[i]->name,
                     (Referent){.clause = system->clauses.at[i]});
    for (size_t i = 0; i < system->parts.count && !arena_is_over_budget(arena); i++) {
        Part *part = &system->parts.at[i];
        EACH (j, part->unit->clauses) {
            const Clause *clause = part->unit->clauses.at[j];
            if (clause->kind != CLAUSE_INVARIANT)
                add_referent(arena, &referents, clause->name, (Referent){.part = part, .clause = clause});
        }
        EACH (j, part->unit->variables) {
            const Variable *variable = part->unit->variables.at[j];
            if (variable->kind != VARIABLE_STATE && (!variable->type || variable->type->has_range))
                add_referent(arena, &referents, dotted(arena, variable->name, "range"),
                             (Referent){.part = part, .ranged = variable});
        }
    }
    return referents;
}

static const Referent *find_referent(Checker *checker, const Referents *referents, Name name, bool discharged)
{
    const Referent *referent = map_get(&referents->by_name, name.text);
    if (referent)
        note_reference(checker, (Reference){.use = name.at,
                                            .definition = referent->clause ? referent->clause->at
                                                                           : referent->ranged->at});
    if (referent && (referent->part && is_discharged(referent)) == discharged)
        return referent;
    Suggestion near = {.written = name.text};
    suggest_all(&near, discharged ? referents->discharged : referents->premises);
    ERROR(checker, name.at, "'%s' is not %s of a part of this system%s", name.text,
          discharged ? "an assumption or an input range" : "a guarantee",
          suggestion_text(checker->arena, &near));
    return NULL;
}

static const Chain *check_chain(Checker *checker, const Referents *referents, Names names)
{
    Chain *chain = NEW(checker->arena, Chain);
    EACH (i, names) {
        const Referent *referent = find_referent(checker, referents, names.at[i], false);
        if (referent && referent->clause && referent->clause->kind != CLAUSE_ASSUME)
            PUSH(checker->arena, chain->links, ((Link){referent->part, referent->clause}));
    }
    return chain;
}

static void check_discharge(Checker *checker, const Referents *referents, const AstClause *ast)
{
    const Referent *referent = find_referent(checker, referents, ast->name, true);
    const Chain *chain = check_chain(checker, referents, ast->by);
    if (!referent)
        return;
    const void *what = referent->clause ? (const void *)referent->clause : referent->ranged;
    EACH (i, referent->part->discharges)
        if (referent->part->discharges.at[i].what == what)
            ERROR(checker, ast->name.at, "'%s' is discharged twice", ast->name.text);
    PUSH(checker->arena, referent->part->discharges, ((Discharge){what, chain}));
}

void check_chains(UnitDraft *draft)
{
    Checker *checker = draft->context.checker;
    const Referents referents = list_referents(checker->arena, draft->unit);
    if (!spend(checker, 0, draft->unit->at))
        return;
    size_t next_clause = 0;
    EACH (i, draft->item->members) {
        const AstMember *member = draft->item->members.at[i];
        if (member->kind == AST_DISCHARGE) {
            check_discharge(checker, &referents, &member->clause);
        } else if (member->clause.condition) {
            Clause *clause = (Clause *)draft->unit->clauses.at[next_clause++];
            if (member->clause.by.count > 0)
                clause->by = check_chain(checker, &referents, member->clause.by);
        }
    }
}
