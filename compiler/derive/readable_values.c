/* What an instance can read as it decides. */
#include "derive/edit.h"
#include "derive/game.h"
#include "derive/watch.h"

#include "base/suggest.h"
#include "base/text.h"

#include <string.h>

typedef struct Watcher {
    const Transition *transition;
    const Target *target;
    Decision decision;
} Watcher;

bool is_first_instant(const Cell *cell)
{
    return cell->kind == CELL_MEMORY && !cell->origin && same(cell->name, "first");
}

const char *leaf_name(Arena *arena, const Cell *cell, size_t leaf, unsigned skipped)
{
    if (cell->kind != CELL_MEMORY)
        return type_leaf_name(arena, cell->name, cell->type, leaf);
    if (!cell->origin)
        return is_first_instant(cell) && skipped == 0 ? "first" : NULL;
    const char *inner = leaf_name(arena, cell->origin, leaf, 0);
    if (inner && cell->lag > 1)
        return arena_format(arena, "pre(%s, %u)", inner, cell->lag - (skipped > 0));
    return inner && skipped == 0 ? arena_format(arena, "pre(%s)", inner) : inner;
}

/* Each period has memories of its own, and a cell does not say whose it is. */
static bool has_one_period(const Target *target)
{
    bool one = true;
    EACH (i, target->unit->clauses)
        one &= target->unit->clauses.at[i]->period == target->period;
    EACH (i, target->unit->steps)
        one &= target->unit->steps.at[i].period == target->period;
    return one;
}

static void add_sights(Watcher *watcher, const Executor *executor, const Cell *cell)
{
    Arena *arena = executor->store->arena;
    for (size_t leaf = 0; !cell->ghost && leaf < cell->type->leaves; leaf++) {
        const Sight sight = {leaf_name(arena, cell, leaf, 0), type_leaf(cell->type, leaf),
                             executor->leaves[cell->offset + leaf], cell_is_variable(cell), NULL};
        if (sight.name && sight.value)
            PUSH(arena, watcher->decision.sights, sight);
    }
}

/* Of the locals with its name, a `let` in scope is the last that has been set. */
static const Cell *find_let(const Executor *executor, const char *name)
{
    for (size_t i = executor->program->cells.count; i-- > 0;) {
        const Cell *cell = executor->program->cells.at[i];
        if (cell->kind == CELL_LOCAL && cell->is_subexpression && executor->leaves[cell->offset] &&
            same(cell->name, name))
            return cell;
    }
    return NULL;
}

static void look(Watcher *watcher, const Executor *executor)
{
    const Cells cells = executor->program->cells;
    EACH (i, cells)
        if (cell_is_variable(cells.at[i]))
            add_sights(watcher, executor, cells.at[i]);
    EACH (i, watcher->target->lets) {
        const Cell *cell = find_let(executor, watcher->target->lets.at[i]->variable->name);
        if (cell && same(cell->name, PROBE_NAME))
            watcher->decision.probe = executor->leaves[cell->offset];
        else if (cell)
            add_sights(watcher, executor, cell);
    }
    for (size_t i = 0; has_one_period(watcher->target) && i < cells.count; i++)
        if (cells.at[i]->kind == CELL_MEMORY)
            add_sights(watcher, executor, cells.at[i]);
}

static void look_on(void *context, const Executor *executor, size_t position)
{
    Watcher *watcher = context;
    const Input *input = &watcher->transition->inputs.at[position];
    if (!input->origin.instance || !same(input->origin.instance->id, watcher->target->id))
        return;
    watcher->decision =
        (Decision){.forced = input->variable, .decides = executor->guard, .early_inputs = position};
    look(watcher, executor);
}

Decision find_decision(const Transition *transition, const Target *target)
{
    const TermStore *store = transition->store;
    /* In a branch that a constant rules out, the instance never decides. */
    Watcher watcher = {transition, target, {.forced = store->yes, .decides = store->no}};
    watch_tick(transition, look_on, &watcher);
    return watcher.decision;
}

/* A record or an array stands for all its leaves. */
static bool stands_for(const char *name, const Sight *sight)
{
    return starts_with(sight->name, name) && strchr(".[", sight->name[strlen(name)]);
}

static void report_unseen(Diagnostics *diagnostics, const Target *target, const char *name, Sights sights)
{
    Arena *arena = diagnostics->arena;
    EACH (i, target->unit->variables) {
        const Variable *variable = target->unit->variables.at[i];
        if (variable->ghost && same(variable->name, name)) {
            error_at(diagnostics, variable->at, "--over: '%s' is a ghost, which a step may not read", name);
            return;
        }
    }
    Suggestion near = {.written = name};
    EACH (i, sights)
        suggest(&near, sights.at[i].name);
    error_at(diagnostics, target->simplex->at, "--over: this instance can read nothing named '%s'%s",
             printable(arena, name), suggestion_text(arena, &near));
}

bool choose_sights(Diagnostics *diagnostics, const Target *target, Strings names, Game *game)
{
    Sights chosen = {0};
    EACH (i, names) {
        const size_t before = chosen.count;
        EACH (j, game->readable)
            if (stands_for(names.at[i], &game->readable.at[j]))
                PUSH(diagnostics->arena, chosen, game->readable.at[j]);
        if (chosen.count == before) {
            report_unseen(diagnostics, target, names.at[i], game->readable);
            return false;
        }
    }
    if (names.count > 0)
        game->sights = chosen;
    return true;
}
