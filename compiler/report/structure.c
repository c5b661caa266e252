#include "report/structure.h"

#include "base/text.h"

Wires wires_of(Arena *arena, const Unit *system)
{
    Wires wires = {0};
    EACH (to, system->parts) {
        const Part *part = &system->parts.at[to];
        const size_t first = wires.count;
        EACH (i, part->unit->variables) {
            const Variable *source =
                part->unit->variables.at[i]->kind == VARIABLE_INPUT ? part->wires[i] : NULL;
            if (!source)
                continue;
            const size_t from = source->kind == VARIABLE_INPUT ? FROM_OUTSIDE : source->writer;
            size_t at = first;
            while (at < wires.count && wires.at[at].from != from)
                at++;
            if (at == wires.count)
                PUSH(arena, wires,
                     ((Wire){.from = from, .to = to, .delayed = from != FROM_OUTSIDE && from > to}));
            PUSH(arena, wires.at[at].names,
                 source->ghost ? arena_format(arena, "(%s)", source->name) : source->name);
        }
    }
    return wires;
}

void find_instances(Arena *arena, Block block, Block *found)
{
    EACH (i, block) {
        const Stmt *stmt = block.at[i];
        if (stmt->kind == STMT_SIMPLEX)
            PUSH(arena, *found, stmt);
        if (stmt->kind == STMT_IF) {
            find_instances(arena, stmt->body, found);
            find_instances(arena, stmt->otherwise, found);
        }
        for (size_t arm = 0; stmt->kind == STMT_MATCH && arm < stmt->value->type->members.count; arm++)
            find_instances(arena, stmt->arms[arm], found);
    }
}

static void add_periods_of(Arena *arena, const Unit *unit, Periods *periods)
{
    EACH (i, unit->steps)
        add_period(arena, periods, unit->steps.at[i].period);
    EACH (i, unit->parts)
        add_periods_of(arena, unit->parts.at[i].unit, periods);
    if (unit->steps.count == 0 && unit->parts.count == 0)
        add_period(arena, periods, unit->period);
}

Periods periods_of(Arena *arena, const Unit *unit)
{
    Periods periods = {0};
    add_periods_of(arena, unit, &periods);
    return periods;
}

const char *periods_text(Arena *arena, const Unit *unit)
{
    const Periods periods = periods_of(arena, unit);
    Strings numbers = {0};
    EACH (i, periods)
        PUSH(arena, numbers, arena_format(arena, "%u", periods.at[i]));
    return arena_format(arena, "%severy %s", unit->kind == UNIT_EXTERN ? "extern, " : "",
                        join(arena, numbers, ", "));
}

Strings disturbance_texts(Arena *arena, const Ode *ode)
{
    Strings texts = {0};
    EACH (i, ode->disturbances) {
        const Variable *disturbance = ode->disturbances.at[i];
        for (size_t leaf = 0; leaf < disturbance->type->leaves; leaf++)
            PUSH(arena, texts,
                 arena_format(arena, "%s in %s",
                              type_leaf_name(arena, disturbance->name, disturbance->type, leaf),
                              type_range_text(arena, type_leaf(disturbance->type, leaf))));
    }
    return texts;
}
