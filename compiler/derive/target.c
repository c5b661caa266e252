#include "derive/target.h"

#include "base/suggest.h"
#include "base/text.h"

typedef VEC(Target) Targets;

/* `place` has all but the instance. */
static void collect(Arena *arena, Block block, Target place, Targets *found)
{
    /* With no room to spare, a push copies, and so leaves the enclosing block's list alone. */
    place.lets.capacity = place.lets.count;
    EACH (i, block) {
        const Stmt *stmt = block.at[i];
        if (stmt->kind == STMT_LET)
            PUSH(arena, place.lets, stmt);
        if (stmt->kind == STMT_SIMPLEX) {
            place.simplex = stmt;
            place.id = dotted(arena, place.unit->id, stmt->variable->name);
            place.invariant = arena_format(arena, "%s_recoverable", stmt->variable->name);
            PUSH(arena, *found, place);
        }
        collect(arena, stmt->body, place, found);
        collect(arena, stmt->otherwise, place, found);
        for (size_t arm = 0; stmt->kind == STMT_MATCH && arm < stmt->value->type->members.count; arm++)
            collect(arena, stmt->arms[arm], place, found);
    }
}

static Targets all_targets(Arena *arena, AstItems items, const Spec *spec)
{
    Targets targets = {0};
    EACH (i, spec->units) {
        const Unit *unit = spec->units.at[i];
        EACH (j, unit->steps)
            collect(arena, unit->steps.at[j].body,
                    (Target){.items = items, .spec = spec, .unit = unit, .period = unit->steps.at[j].period},
                    &targets);
    }
    return targets;
}

static void report_unknown(Diagnostics *diagnostics, const Spec *spec, Targets targets, const char *id)
{
    enum { MOST_LISTED = 8 };
    Arena *arena = diagnostics->arena;
    Strings ids = {0};
    EACH (i, targets)
        PUSH(arena, ids, targets.at[i].id);
    Suggestion near = {.written = id};
    suggest_all(&near, ids);
    const char *hint = ids.count == 0 ? ", nor any other"
                       : near.nearest || ids.count > MOST_LISTED
                           ? suggestion_text(arena, &near)
                           : arena_format(arena, "; it has %s", join_words(arena, ids, "and"));
    error_at(diagnostics, (Span){spec->source, 0, 0}, "the spec has no Simplex instance '%s'%s",
             printable(arena, id), hint);
}

const Target *target_find(Diagnostics *diagnostics, AstItems items, const Spec *spec, const char *id)
{
    Arena *arena = diagnostics->arena;
    const Targets targets = all_targets(arena, items, spec);
    const Target *named = NULL;
    Strings bindings = {0};
    EACH (i, targets) {
        const Target *target = &targets.at[i];
        if (same(id, target->id))
            return target;
        if (same(id, dotted(arena, target->unit->name, target->simplex->variable->name))) {
            named = target;
            PUSH(arena, bindings, target->id);
        }
    }
    if (!named)
        report_unknown(diagnostics, spec, targets, id);
    else if (bindings.count > 1)
        error_at(diagnostics, named->simplex->at, "the parameters of '%s' are bound more than once; name %s",
                 named->unit->name, join_words(arena, bindings, "or"));
    return bindings.count == 1 ? named : NULL;
}

static Strings goal_names(Arena *arena, const Target *target)
{
    const Unit *unit = target->unit;
    Strings names = {0};
    EACH (i, unit->clauses)
        if (unit->clauses.at[i]->kind != CLAUSE_ASSUME && unit->clauses.at[i] != target_invariant(target))
            PUSH(arena, names, unit->clauses.at[i]->name);
    EACH (i, unit->variables)
        if (unit->variables.at[i]->kind != VARIABLE_INPUT && unit->variables.at[i]->type->has_range)
            PUSH(arena, names, dotted(arena, unit->variables.at[i]->name, "range"));
    return names;
}

bool target_goals(Diagnostics *diagnostics, const Target *target, Strings names, Strings *ids)
{
    Arena *arena = diagnostics->arena;
    const Strings known = goal_names(arena, target);
    EACH (i, names) {
        const size_t before = ids->count;
        EACH (j, known) {
            const char *id = dotted(arena, target->unit->id, known.at[j]);
            if (same(names.at[i], known.at[j]) || same(names.at[i], id))
                PUSH(arena, *ids, id);
        }
        if (ids->count > before)
            continue;
        Suggestion near = {.written = names.at[i]};
        suggest_all(&near, known);
        error_at(diagnostics, target->unit->at, "--for: '%s' has no guarantee, invariant or range '%s'%s",
                 target->unit->name, printable(arena, names.at[i]), suggestion_text(arena, &near));
        return false;
    }
    return true;
}

bool has_part(const Unit *system, const Unit *unit)
{
    EACH (i, system->parts)
        if (system->parts.at[i].unit == unit || has_part(system->parts.at[i].unit, unit))
            return true;
    return false;
}

bool check_in_system(Diagnostics *diagnostics, const Target *target)
{
    const Unit *system = target->spec->system;
    const bool is_part = has_part(system, target->unit);
    if (!is_part)
        error_at(diagnostics, system->at, "--system: '%s' has no part '%s'", system->name, target->unit->id);
    return is_part;
}

const Clause *target_invariant(const Target *target)
{
    EACH (i, target->unit->clauses) {
        const Clause *clause = target->unit->clauses.at[i];
        if (clause->kind == CLAUSE_INVARIANT && same(clause->name, target->invariant))
            return clause;
    }
    return NULL;
}
