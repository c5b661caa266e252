/* A guarantee that holds throughout is checked in the slot of the last plant that it names: at the period's
   end, and at a moment that the solver chooses. A monitor has the start in that moment's place. Meanwhile
   each output of those plants stands for a copy from before their steps, in which only what has a rate has
   moved. */
#include "lower/plant.h"

static const Unit *unit_of(const Lowerer *lowerer)
{
    return lowerer->occurrence->scope->unit;
}

static void mark_watched(const Lowerer *owner, const Lowerer *part, const Plant *plant, bool *is_watched)
{
    const Clauses clauses = unit_of(owner)->clauses;
    EACH (i, clauses) {
        EACH (j, clauses.at[i]->watched) {
            const Leaf named = clauses.at[i]->watched.at[j];
            EACH (k, plant->motion.states)
                is_watched[k] |= named.leaf == plant->motion.states.at[k].leaf &&
                                 variable_cell(owner, named.variable) ==
                                     variable_cell(part, plant->motion.states.at[k].variable);
        }
    }
}

bool *watched_states(const Lowerer *part, const Lowerer *system, const Plant *plant)
{
    bool *is_watched = NEW_ARRAY(part->arena, bool, plant->motion.states.count);
    if (part->whole->for_proof) {
        mark_watched(part, part, plant, is_watched);
        mark_watched(system, part, plant, is_watched);
    }
    return is_watched;
}

/* An output as it was before its part's step. */
typedef struct Kept {
    const Occurrence *writer;
    const Variable *output;
    const Code *copy;
} Kept;

static bool names(const Lowerer *owner, const Expr *expr, const Cell *cell)
{
    for (size_t i = 0; i < expr->count && !expr->constant; i++)
        if (names(owner, expr->operands[i], cell))
            return true;
    return expr->op == OP_VARIABLE && expr->variable->kind != VARIABLE_LOCAL &&
           variable_cell(owner, expr->variable) == cell;
}

static bool is_named_throughout(const Lowerer *owner, const Cell *cell)
{
    const Clauses clauses = unit_of(owner)->clauses;
    EACH (i, clauses)
        if (clauses.at[i]->watched.count > 0 && names(owner, clauses.at[i]->condition, cell))
            return true;
    return false;
}

void keep_outputs(const Lowerer *part, const Lowerer *system)
{
    Arena *arena = part->arena;
    EACH (i, unit_of(part)->variables) {
        const Variable *output = unit_of(part)->variables.at[i];
        Cell *cell = variable_cell(part, output);
        if (output->kind != VARIABLE_OUTPUT ||
            !(is_named_throughout(system, cell) || is_named_throughout(part, cell)))
            continue;
        const Kept kept = {part->occurrence, output,
                           new_local(part, arena_format(arena, "%s_before", output->name), cell->type)};
        /* In C, a later slot is another function. */
        kept.copy->cell->kind = part->whole->for_proof ? CELL_LOCAL : CELL_MEMORY;
        kept.copy->cell->ghost = cell->ghost && !part->whole->for_proof;
        const Lowerer inner = open_ghostly(part, if_ghost(arena, cell));
        add_assign(&inner, kept.copy, code_cell(arena, cell));
        map_put_pair(arena, &system->occurrence->kept_outputs, cell, 0,
                     arena_copy(arena, &kept, sizeof kept));
    }
}

/* With no enclosure, nothing is known of it. */
static const Code *state_then(const Lowerer *lowerer, const Plant *plant, size_t state, When when,
                              const Code *now)
{
    if (when == AT_END)
        return now;
    return plant->between ? code_leaf(lowerer->arena, plant->between, state)
                          : from_solver(lowerer, plant, CALL_SLACK, "unknown", &type_real);
}

static Cell *output_then(const Lowerer *lowerer, const Kept *kept, Cell *cell, When when)
{
    Arena *arena = lowerer->arena;
    if (when == AT_START || !kept->output->ode)
        return kept->copy->cell;
    const Code *then = new_local(lowerer, arena_format(arena, "%s_then", kept->output->name), cell->type);
    add_assign(lowerer, then, kept->copy);
    then->cell->stands_for = when == IN_BETWEEN ? cell : NULL;
    EACH (i, kept->writer->plants) {
        const Plant *plant = kept->writer->plants.at[i];
        EACH (j, plant->motion.states) {
            const size_t leaf = plant->motion.states.at[j].leaf;
            if (plant->motion.states.at[j].variable == kept->output)
                add_assign(
                    lowerer, code_leaf(arena, then, leaf),
                    state_then(lowerer, plant, j, when, code_leaf(arena, code_cell(arena, cell), leaf)));
        }
    }
    return then->cell;
}

static bool moves_with(const Lowerer *owner, const Lowerer *system, const Clause *clause, const Kept *kept)
{
    EACH (i, clause->watched) {
        const Kept *watched = map_get_pair(&system->occurrence->kept_outputs,
                                           variable_cell(owner, clause->watched.at[i].variable), 0);
        if (watched->writer == kept->writer)
            return true;
    }
    return false;
}

static void lower_then(const Lowerer *owner, const Lowerer *system, const Clause *clause, Role role,
                       When when)
{
    Arena *arena = owner->arena;
    const Variables variables = unit_of(owner)->variables;
    Lowerer inner = open_ghostly(owner, ghosts_of(owner, clause->condition));
    Occurrence *then = arena_copy(arena, owner->occurrence, sizeof *then);
    then->cells = arena_copy(arena, then->cells, variables.count * sizeof(Cell *));
    EACH (i, variables) {
        const Kept *kept = map_get_pair(&system->occurrence->kept_outputs, then->cells[i], 0);
        if (kept && names(owner, clause->condition, then->cells[i]) &&
            moves_with(owner, system, clause, kept))
            then->cells[i] = output_then(&inner, kept, then->cells[i], when);
    }
    inner.occurrence = then;
    inner.knows_ghosts = true;
    lower_clause(&inner, clause, role);
}

static bool is_last_named(const Lowerer *part, const Lowerer *system, const Clause *clause)
{
    size_t last = 0;
    EACH (i, clause->watched)
        last = clause->watched.at[i].variable->writer > last ? clause->watched.at[i].variable->writer : last;
    return clause->watched.count > 0 && &unit_of(system)->parts.at[last] == part->occurrence->scope->part;
}

void lower_trusted_throughout(const Lowerer *part, const Lowerer *system, When when)
{
    EACH (i, unit_of(part)->clauses) {
        const Clause *clause = unit_of(part)->clauses.at[i];
        if (clause->watched.count == 0)
            continue;
        /* A run that breaks it at a moment that is not looked at is a dead end all the same. */
        part->whole->program->trusts_throughout = !part->whole->for_dead_ends;
        lower_then(part, system, clause, ROLE_GIVEN, when);
    }
}

void lower_throughout(const Lowerer *part, const Lowerer *system, When when)
{
    if (when != IN_BETWEEN || !part->whole->for_dead_ends)
        lower_trusted_throughout(part, system, when);
    const Lowerer owner = into(system, part->out);
    EACH (i, unit_of(system)->clauses) {
        const Clause *clause = unit_of(system)->clauses.at[i];
        if (is_last_named(part, system, clause))
            lower_then(&owner, system, clause, ROLE_GOAL, when);
    }
}
