#include "sim/reading.h"

#include <math.h>
#include <string.h>

double value_as_double(const Type *scalar, Value value)
{
    return scalar->kind == TYPE_REAL ? value.real : (double)value.whole;
}

Value value_of_double(const Type *scalar, double number)
{
    return scalar->kind == TYPE_REAL ? (Value){.real = number}
                                     : (Value){.whole = (int64_t)fmax(-9e18, fmin(number, 9e18))};
}

Value *machine_leaf(const Machine *machine, const Scope *scope, Leaf leaf)
{
    return machine_cell(machine, scope->cells[leaf.variable->index]) + leaf.leaf;
}

double leaf_as_double(const Machine *machine, const Scope *scope, Leaf leaf)
{
    return value_as_double(type_leaf(leaf.variable->type, leaf.leaf), *machine_leaf(machine, scope, leaf));
}

/* The inputs' starts come in the order of the inputs. */
static void start_memories(Arena *arena, const Reading *reading)
{
    const Transition *transition = reading->transition;
    Terms starts = {0};
    Terms initials = {0};
    EACH (i, transition->starts)
        PUSH(arena, starts, transition->starts.at[i].variable);
    EACH (i, transition->states)
        PUSH(arena, initials, transition->states.at[i].initial);
    const Formulas formulas = formulas_of(transition->store, starts, initials);
    reading_load(reading);
    formulas_estimate(&formulas, reading->values + transition->states.count,
                      NEW_ARRAY(arena, double, formulas.steps.count), reading->values);
}

Reading *reading_new(Arena *arena, const Machine *machine, const Scope *scope, Variables locals,
                     Quotes quotes)
{
    Reading *reading = NEW(arena, Reading);
    reading->machine = machine;
    reading->scope = scope;
    reading->excerpt = lower_excerpt(arena, machine->program->spec, scope->unit, locals, quotes);
    const Transition *transition = reading->transition = transition_of(arena, reading->excerpt.program);
    Terms next = {0};
    EACH (i, transition->states) {
        const State *state = &transition->states.at[i];
        PUSH(arena, reading->variables, state->variable);
        PUSH(arena, next, state->next);
        reading->has_memory |= state->cell && state->cell->kind == CELL_MEMORY;
    }
    EACH (i, transition->inputs)
        PUSH(arena, reading->variables, transition->inputs.at[i].variable);
    EACH (i, transition->dues)
        PUSH(arena, reading->variables, transition->dues.at[i].variable);
    reading->values = NEW_ARRAY(arena, double, reading->variables.count);
    reading->next = formulas_of(transition->store, reading->variables, next);
    reading->next_values = NEW_ARRAY(arena, double, next.count);
    reading->scratch = NEW_ARRAY(arena, double, reading->next.steps.count);
    start_memories(arena, reading);
    return reading;
}

/* The variables are the excerpt's first cells, so their leaves are the first inputs. */
size_t reading_slot(const Reading *reading, Leaf leaf)
{
    return reading->transition->states.count + excerpt_cell(&reading->excerpt, leaf.variable)->offset +
           leaf.leaf;
}

static size_t result_slot(const Reading *reading, size_t quote, size_t leaf)
{
    size_t slot = 0;
    while (reading->transition->states.at[slot].cell != reading->excerpt.results.at[quote])
        slot++;
    return slot + leaf;
}

const Term *reading_term(const Reading *reading, size_t quote, size_t leaf)
{
    return reading->transition->states.at[result_slot(reading, quote, leaf)].next;
}

void reading_load(const Reading *reading)
{
    const Transition *transition = reading->transition;
    const Variables variables = reading->scope->unit->variables;
    double *next = reading->values + transition->states.count;
    EACH (i, variables)
        for (size_t leaf = 0; leaf < variables.at[i]->type->leaves; leaf++)
            *next++ = leaf_as_double(reading->machine, reading->scope, (Leaf){variables.at[i], leaf});
    EACH (i, transition->dues)
        reading->values[transition->states.count + transition->inputs.count + i] =
            reading->machine->run.tick % transition->dues.at[i].period == 0;
}

void reading_evaluate(const Reading *reading)
{
    formulas_estimate(&reading->next, reading->values, reading->scratch, reading->next_values);
}

double reading_result(const Reading *reading, size_t quote, size_t leaf)
{
    return reading->next_values[result_slot(reading, quote, leaf)];
}

void reading_remember(const Reading *reading)
{
    if (!reading->has_memory)
        return;
    reading_load(reading);
    reading_evaluate(reading);
    memcpy(reading->values, reading->next_values, reading->next.results.count * sizeof *reading->values);
}
