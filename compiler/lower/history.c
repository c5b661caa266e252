/* Tells a proof what is true of a plant for ever. It lapses for good once an input has been outside its
 * range. */
#include "lower/plant.h"

/* On doubles, a period does not start exactly where the last one's solution ended. */
bool knows_history(const Lowerer *lowerer)
{
    return lowerer->whole->for_proof && !lowerer->whole->on_doubles && !lowerer->whole->for_dead_ends;
}

void add_history(const Lowerer *lowerer, Plant *plant, Terms values)
{
    if (!plant->has_strayed)
        return;
    const Code *holds =
        code_of_term(lowerer, plant, history_at(&plant->motion.equations, &plant->flow->history, values));
    add_check(lowerer, plant->check, code_binary(lowerer->arena, OP_OR, plant->has_strayed, holds),
              CBSA_CAUSE_FALSE)
        ->is_enclosure = true;
}

void begin_history(const Lowerer *lowerer, Plant *plant)
{
    Arena *arena = lowerer->arena;
    const Equations *equations = &plant->motion.equations;
    const History *history = &plant->flow->history;
    if (!knows_history(lowerer) || plant->flow->problem || history->holds == equations->store->yes)
        return;
    plant->has_strayed = code_number(arena, &type_bool, false);
    if (history->inputs_are_usual != equations->store->yes) {
        plant->has_strayed = code_cell(
            arena, cell_new(arena, lowerer->whole->program,
                            (Cell){.kind = CELL_MEMORY,
                                   .name = arena_format(arena, "%s:strayed", plant->motion.clause->name),
                                   .type = &type_bool,
                                   .scope = lowerer->occurrence->scope,
                                   .should_stay_false = true}));
        const Code *strays =
            code_of_term(lowerer, plant, term_not(equations->store, history->inputs_are_usual));
        add_assign(lowerer, plant->has_strayed, code_binary(arena, OP_OR, plant->has_strayed, strays));
    }
    add_history(lowerer, plant, equations->states);
}
