#include "sim/contract.h"

#include "base/text.h"

enum { LONGEST_WHIM = 200 };

typedef struct Written {
    Value *target; /* NULL for the result of an extern fun that a clause calls */
    const Type *type;
    size_t slot;
    Whim whim;
    const char *function; /* or NULL */
    Formulas arguments;
    bool has_known_arguments;
} Written;

struct Contract {
    Contracts *all;
    const Call *call;
    Reading *reading;
    Quotes quotes;
    const Term *ranges;
    VEC(Written) written;
};

static void quote_clauses(Contract *contract, Clauses clauses, ClauseKind kind)
{
    EACH (i, clauses)
        if (clauses.at[i]->kind == kind && !clauses.at[i]->ode)
            PUSH(contract->all->arena, contract->quotes,
                 ((Quote){clauses.at[i]->condition, clauses.at[i]->period}));
}

static Variables gather(Contract *contract, const Unit *unit)
{
    Arena *arena = contract->all->arena;
    const Call *call = contract->call;
    Variables locals = {0};
    if (!call || call->kind == CALL_STEP) {
        quote_clauses(contract, unit->clauses, call ? CLAUSE_GUARANTEE : CLAUSE_ASSUME);
    } else if (call->statement) {
        quote_clauses(contract, call->statement->ensures, CLAUSE_ENSURES);
        EACH (i, call->locals)
            PUSH(arena, locals, call->locals.at[i].variable);
    } else {
        EACH (i, call->function->parameters)
            PUSH(arena, locals, call->function->parameters.at[i]);
        PUSH(arena, locals, call->function->result);
        if (call->function->body)
            PUSH(arena, contract->quotes, ((Quote){call->function->body, 1}));
    }
    return locals;
}

static void add_written(Contract *contract, const Variable *variable, const Cell *cell)
{
    const Reading *reading = contract->reading;
    TermStore *store = reading->transition->store;
    for (size_t leaf = 0; leaf < variable->type->leaves; leaf++) {
        const Written written = {.target = machine_cell(reading->machine, cell) + leaf,
                                 .type = type_leaf(variable->type, leaf),
                                 .slot = reading_slot(reading, (Leaf){variable, leaf})};
        const Term *value = reading->variables.at[written.slot];
        contract->ranges = term_and(store, contract->ranges,
                                    term_and(store, term_within(store, value, written.type),
                                             term_well_typed(store, value, written.type)));
        if (!variable->ode || !variable->has_rate[leaf])
            PUSH(store->arena, contract->written, written);
    }
}

/* The result of the function that this is the contract of. */
static void add_own_result(Contract *contract)
{
    const Reading *reading = contract->reading;
    const Function *function = contract->call->function;
    Arena *arena = contract->all->arena;
    Terms arguments = {0};
    EACH (i, function->parameters)
        for (size_t leaf = 0; leaf < function->parameters.at[i]->type->leaves; leaf++)
            PUSH(arena, arguments,
                 reading->variables.at[reading_slot(reading, (Leaf){function->parameters.at[i], leaf})]);
    add_written(contract, function->result, contract->call->writes.at[0].cell);
    EACH (leaf, contract->written) {
        Written *written = &contract->written.at[leaf];
        written->function = type_leaf_name(arena, function->name, function->result->type, leaf);
        written->arguments = formulas_of(reading->transition->store, reading->variables, arguments);
        written->has_known_arguments = true;
    }
}

static void add_called_result(Contract *contract, SideFact fact)
{
    const Reading *reading = contract->reading;
    const Transition *transition = reading->transition;
    TermStore *store = transition->store;
    const Input *input = transition_input(transition, fact.result);
    Written written = {.type = origin_type(input->origin),
                       .slot = transition->states.count + (size_t)(input - transition->inputs.at),
                       .has_known_arguments = true};
    Terms terms = {0};
    visit_begin(store);
    visit(store, transition->events.at[fact.event].holds, &terms);
    EACH (i, contract->written)
        written.has_known_arguments &=
            !was_visited(store, reading->variables.at[contract->written.at[i].slot]);
    EACH (i, terms) {
        if (terms.at[i]->op != OP_CALL)
            continue;
        written.function = terms.at[i]->name;
        written.arguments = formulas_of(store, reading->variables,
                                        (Terms){(const Term **)terms.at[i]->operands, terms.at[i]->count, 0});
    }
    PUSH(store->arena, contract->written, written);
}

Contract *contract_new(Contracts *all, const Scope *scope, const Call *call)
{
    Contract *contract = arena_copy(all->arena, &(Contract){.all = all, .call = call}, sizeof *contract);
    const Variables locals = gather(contract, scope->unit);
    contract->reading = reading_new(all->arena, all->machine, scope, locals, contract->quotes);
    const Transition *transition = contract->reading->transition;
    contract->ranges = transition->store->yes;
    const bool is_whole_unit = !call || call->kind == CALL_STEP;
    const Variables variables = is_whole_unit     ? scope->unit->variables
                                : call->statement ? call->statement->writes
                                                  : (Variables){0};
    EACH (i, variables)
        if (!is_whole_unit || variables.at[i]->kind == (call ? VARIABLE_OUTPUT : VARIABLE_INPUT))
            add_written(contract, variables.at[i], scope->cells[variables.at[i]->index]);
    if (call && call->function)
        add_own_result(contract);
    EACH (i, transition->side_facts)
        add_called_result(contract, transition->side_facts.at[i]);
    EACH (i, transition->events)
        if (transition->events.at[i].check && transition->events.at[i].check->kind == CHECK_CALL)
            contract->ranges = term_and(transition->store, contract->ranges, transition->events.at[i].holds);
    return contract;
}

Reading *contract_reading(const Contract *contract)
{
    return contract->reading;
}

static void load_local(const Contract *contract, const Variable *local, const Cell *cell, Rational constant)
{
    const Reading *reading = contract->reading;
    for (size_t leaf = 0; leaf < local->type->leaves; leaf++)
        reading->values[reading_slot(reading, (Leaf){local, leaf})] =
            cell ? value_as_double(type_leaf(local->type, leaf), machine_cell(reading->machine, cell)[leaf])
                 : rational_to_double(constant);
}

static void load(const Contract *contract)
{
    const Call *call = contract->call;
    reading_load(contract->reading);
    for (size_t i = 0; call && i < call->locals.count; i++)
        load_local(contract, call->locals.at[i].variable, call->locals.at[i].value->cell,
                   call->locals.at[i].value->value);
    for (size_t i = 0; call && call->function && i < call->reads.count; i++)
        load_local(contract, call->function->parameters.at[i], call->reads.at[i].cell, NULL);
}

/* To 12 digits, as the machine may round an argument in another way. */
static const char *call_key(Arena *arena, const Reading *reading, const Written *written)
{
    double *arguments = NEW_ARRAY(arena, double, written->arguments.results.count);
    formulas_estimate(&written->arguments, reading->values,
                      NEW_ARRAY(arena, double, written->arguments.steps.count), arguments);
    Text key = {.arena = arena};
    text_add(&key, written->function);
    EACH (i, written->arguments.results)
        text_format(&key, " %.12g", arguments[i] + 0.0);
    return text_string(&key);
}

static Unknowns find_unknowns(Arena *arena, Contract *contract)
{
    Unknowns unknowns = {0};
    EACH (i, contract->written) {
        Written *written = &contract->written.at[i];
        const double *known =
            written->function && written->has_known_arguments
                ? map_get(&contract->all->results, call_key(arena, contract->reading, written))
                : NULL;
        if (known)
            contract->reading->values[written->slot] = *known;
        else
            PUSH(arena, unknowns,
                 ((Unknown){written->slot, follow_whim(contract->all->dice, &written->whim, LONGEST_WHIM)}));
    }
    return unknowns;
}

Satisfiability keep_contract(Contract *contract)
{
    Contracts *all = contract->all;
    const Reading *reading = contract->reading;
    const Term *formula = contract->ranges;
    EACH (i, contract->quotes)
        if (all->machine->run.tick % contract->quotes.at[i].period == 0)
            formula = term_and(reading->transition->store, formula, reading_term(reading, i, 0));
    if (contract->written.count == 0 && formula == reading->transition->store->yes)
        return SATISFIABLE;
    load(contract);
    Arena scratch = {0};
    const Satisfiability result = choose_values(all->chooser, formula, reading->variables, reading->values,
                                                find_unknowns(&scratch, contract));
    EACH (i, contract->written) {
        Written *written = &contract->written.at[i];
        const double *value = &reading->values[written->slot];
        if (result != SATISFIABLE)
            written->whim.left = 0;
        else if (written->target)
            *written->target = value_of_double(written->type, *value);
        if (result == SATISFIABLE && written->function)
            map_put(all->arena, &all->results, call_key(&scratch, reading, written),
                    arena_copy(all->arena, value, sizeof *value));
    }
    arena_release(&scratch);
    return result;
}
