/* In a proof, a solution comes from outside, and the `ode` promises what flow.h has found of it. */
#include "lower/plant.h"

static const Code *from_outside(const Lowerer *lowerer, Call call, const Type *type)
{
    const Code *value = new_local(lowerer, call.name, type);
    value->cell->type = type;
    PUSH(lowerer->arena, call.writes, ((Port){call.name, value->cell, false}));
    const Code *succeeded = NULL;
    add_call(lowerer, call, &succeeded);
    return value;
}

const Code *from_solver(const Lowerer *lowerer, const Plant *plant, CallKind kind, const char *name,
                        const Type *type)
{
    const Code *value =
        from_outside(lowerer, (Call){.kind = kind, .name = name, .at = plant->motion.clause->at}, type);
    if (type->has_range)
        add_check(lowerer, plant->check,
                  type->has_exact_end && !lowerer->whole->on_doubles
                      ? within(lowerer, value, type)
                      : code_within(lowerer->arena, value, type),
                  CBSA_CAUSE_FALSE);
    return value;
}

static const Code *array_of(const Lowerer *lowerer, Plant *plant, const char *name, Terms terms)
{
    const Code *array = new_local(lowerer, name, type_array(lowerer->arena, &type_real, terms.count));
    EACH (i, terms)
        add_assign(lowerer, code_leaf(lowerer->arena, array, i), code_of_term(lowerer, plant, terms.at[i]));
    return array;
}

static const char *choice_name(Arena *arena, const Plant *plant, const Advance *advance, size_t choice)
{
    const Leaf disturbance = plant->motion.disturbances.at[choice % plant->motion.disturbances.count];
    const char *name = name_of_leaf(arena, disturbance);
    if (advance->moment)
        return arena_format(arena, "%s:until_then", name);
    return advance->stretches == 1
               ? name
               : arena_format(arena, "%s:%zu/%zu", name, choice / plant->motion.disturbances.count + 1,
                              advance->stretches);
}

const Code *lower_advance(const Lowerer *lowerer, Plant *plant, const Advance *advance, const Code *moment)
{
    Arena *arena = lowerer->arena;
    const Type *reals = type_array(arena, &type_real, plant->motion.states.count);
    bind_start(lowerer, plant);
    if (moment)
        map_put_pair(arena, &plant->codes, advance->moment, 0, moment);
    EACH (i, advance->choices) {
        const Leaf disturbance = plant->motion.disturbances.at[i % plant->motion.disturbances.count];
        map_put_pair(arena, &plant->codes, advance->choices.at[i], 0,
                     from_solver(lowerer, plant, CALL_DISTURBANCE, choice_name(arena, plant, advance, i),
                                 type_leaf(disturbance.variable->type, disturbance.leaf)));
    }
    bind_terms(arena, plant, advance->slacks,
               from_solver(lowerer, plant, CALL_SLACK, "slack",
                           type_array(arena, &type_real, advance->slacks.count)));
    Call call = {.kind = CALL_SOLUTION,
                 .name = "solution",
                 .at = plant->motion.clause->at,
                 .advance = advance,
                 .ends_between_ticks = moment != NULL};
    call.nominal = array_of(lowerer, plant, "nominal", advance->nominal)->cell;
    PUSH(arena, call.reads,
         ((Port){"arguments", array_of(lowerer, plant, "arguments", advance->arguments)->cell, false}));
    Terms point = all_variables(&plant->motion.equations);
    point.count -= plant->motion.disturbances.count;
    terms_append(arena, &point, advance->choices);
    PUSH(arena, call.reads, ((Port){"point", array_of(lowerer, plant, "point", point)->cell, false}));
    const Code *solution = from_outside(lowerer, call, reals);
    bind_terms(arena, plant, advance->solution, solution);
    add_check(lowerer, plant->check, code_of_term(lowerer, plant, advance->fact), CBSA_CAUSE_FALSE)
        ->is_enclosure = true;
    add_history(lowerer, plant, advance->solution);
    return solution;
}
