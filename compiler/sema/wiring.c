/* A system's parts: binding their parameters, and wiring their inputs to the system's variables. */
#include "sema/checker.h"

#include <string.h>

static void report_unknown_binding(Checker *checker, const AstItem *item, Name name)
{
    Suggestion near = {.written = name.text};
    EACH (i, item->members) {
        const AstMember *member = item->members.at[i];
        for (size_t j = 0; j < member->declaration.names.count; j++)
            if (member->kind == AST_PARAM || member->kind == AST_INPUT)
                suggest(&near, member->declaration.names.at[j].text);
    }
    ERROR(checker, name.at, "'%s' has no parameter or input '%s'%s", item->name.text, name.text,
          suggestion_text(checker->arena, &near));
}

static const Unit *instantiate(UnitDraft *draft, const AstPart *ast, const char *name)
{
    Checker *checker = draft->context.checker;
    Definition *definition = find_definition(checker, &checker->units, ast->unit);
    if (!definition) {
        Suggestion near = {.written = ast->unit.text};
        suggest_all(&near, checker->units.names);
        ERROR(checker, ast->unit.at, "unknown component or system '%s'%s", ast->unit.text,
              suggestion_text(checker->arena, &near));
        return NULL;
    }
    Instantiation how = {.id = dotted(checker->arena, draft->unit->id, name),
                         .at = ast->unit.at,
                         .incomplete = draft->incomplete};
    Map *bindings = index_of(checker, ast);
    EACH (i, ast->bindings) {
        const AstBinding *binding = &ast->bindings.at[i];
        if (!map_get(bindings, binding->name.text))
            map_put(checker->arena, bindings, binding->name.text, binding);
        if (map_get(bindings, binding->name.text) != binding)
            ERROR(checker, binding->name.at, "'%s' is bound twice", binding->name.text);
        const AstMember *member = find_member(checker, definition->item, binding->name.text);
        note_binding(checker, member, binding->name);
        if (member && member->kind == AST_PARAM) {
            const char *what = arena_format(checker->arena, "the parameter '%s'", binding->name.text);
            const Argument argument = {{binding->name.text, binding->value->at},
                                       check_closed(&draft->context, binding->value, NULL, what)};
            map_put(checker->arena, &how.arguments, binding->name.text,
                    arena_copy(checker->arena, &argument, sizeof argument));
        } else if (!member || member->kind != AST_INPUT) {
            report_unknown_binding(checker, definition->item, binding->name);
        }
    }
    return check_unit(checker, definition, how);
}

static void report_two_writers(UnitDraft *draft, const Part *part, const char *name, const Symbol *earlier)
{
    const Variable *variable = earlier->variable;
    if (variable && variable->inner)
        ERROR(draft->context.checker, part->at,
              "'%s' has two writers, '%s' and '%s'; label one of them, as in "
              "'label: %s'",
              name, draft->unit->parts.at[variable->writer].name, part->name, part->unit->name);
    else
        ERROR(draft->context.checker, part->at, "'%s' is written by '%s', but is also %s of '%s'", name,
              part->name,
              earlier->is_label ? "a label"
              : variable        ? "an input"
                                : "a parameter",
              draft->unit->name);
}

/* Every prefix of `front.left.speed` becomes a label, so that a dotted name is told from a field. */
static void declare_labels(UnitDraft *draft, const Part *part, const char *name)
{
    for (const char *dot = strchr(name, '.'); dot; dot = strchr(dot + 1, '.')) {
        const Name prefix = {arena_string(draft->context.checker->arena, name, (size_t)(dot - name)),
                             part->at};
        const Symbol *earlier = find_symbol(&draft->context, prefix.text);
        if (earlier && !earlier->is_label)
            ERROR(draft->context.checker, part->at, "'%s' is both a label and a variable of '%s'",
                  prefix.text, draft->unit->name);
        Symbol *label = earlier ? NULL : declare_symbol(&draft->context, prefix);
        if (label)
            label->is_label = true;
    }
}

static void declare_output(UnitDraft *draft, size_t writer, const Variable *inner)
{
    Checker *checker = draft->context.checker;
    const Part *part = &draft->unit->parts.at[writer];
    const char *name = dotted(checker->arena, part->labelled ? part->name : "", inner->name);
    declare_labels(draft, part, name);
    const Symbol *earlier = find_symbol(&draft->context, name);
    if (earlier) {
        report_two_writers(draft, part, name, earlier);
        return;
    }
    Variable *output = arena_copy(checker->arena, inner, sizeof *inner);
    output->name = name;
    output->index = draft->unit->variables.count;
    output->writer = writer;
    output->inner = inner;
    declare_symbol(&draft->context, (Name){name, part->at})->variable = output;
    PUSH(checker->arena, draft->unit->variables, output);
    part->wires[inner->index] = output;
    checker->expansion += 1 + (inner->type ? inner->type->leaves : 0);
}

static bool add_part(UnitDraft *draft, const AstPart *ast, Map *names)
{
    Checker *checker = draft->context.checker;
    Unit *system = draft->unit;
    const Name name = ast->label.text ? ast->label : ast->unit;
    const size_t before = checker->expansion;
    const Unit *unit = instantiate(draft, ast, name.text);
    draft->spent_on_parts += checker->expansion - before;
    if (!unit)
        return false;
    system->size += unit->size;
    system->operations += unit->operations;
    system->depth = unit->depth >= system->depth ? unit->depth + 1 : system->depth;
    if (system->size > MAX_UNITS || system->depth > MAX_SYSTEM_DEPTH ||
        system->operations > MAX_TOTAL_EXPANSION) {
        ERROR(checker, system->at,
              "'%s' is too large: a system has at most %d parts, nested at most %d deep, and "
              "expands to at most %d operations",
              system->name, MAX_UNITS, MAX_SYSTEM_DEPTH, MAX_TOTAL_EXPANSION);
        return false;
    }
    const Part part = {.name = name.text,
                       .labelled = ast->label.text != NULL,
                       .at = name.at,
                       .unit = unit,
                       .wires = NEW_ARRAY(checker->arena, const Variable *, unit->variables.count)};
    PUSH(checker->arena, system->parts, part);
    EACH (i, unit->variables)
        if (unit->variables.at[i]->kind == VARIABLE_OUTPUT)
            declare_output(draft, system->parts.count - 1, unit->variables.at[i]);
    if (map_get(names, name.text))
        ERROR(checker, name.at, "two parts are named '%s'; give each a label of its own, as in 'label: %s'",
              name.text, unit->name);
    map_put(checker->arena, names, name.text, ast);
    return true;
}

/* `*at` becomes the place that made the connection. */
static const Variable *find_wire(UnitDraft *draft, const AstPart *ast, const Variable *input, Span *at)
{
    Checker *checker = draft->context.checker;
    Context context = draft->context;
    context.setting = IN_CONTRACT;
    const AstBinding *binding = map_get(index_of(checker, ast), input->name);
    if (binding) {
        const AstExpr *value = binding->value;
        *at = value->at;
        const Name name = value->kind == AST_NAME ? value->name : labelled_name(&context, value);
        if (!name.text)
            ERROR(checker, value->at, "the input '%s' must be bound to a whole variable, and '%s' is not one",
                  input->name, span_text(checker->arena, value->at));
        return name.text ? check_variable(&context, name) : NULL;
    }
    const Symbol *symbol = find_symbol(&context, input->name);
    if (symbol && symbol->variable)
        return symbol->variable;
    Suggestion near = {.written = input->name};
    EACH (i, draft->unit->variables)
        suggest(&near, draft->unit->variables.at[i]->name);
    /* Each missing input gets a place of its own, so that each gets its message. */
    const bool reported =
        map_get_pair(&checker->diagnostics->places, at->source, (uint64_t)at->start * 2 + 1);
    ERROR(checker, reported ? input->at : *at,
          "nothing supplies the input '%s' of '%s': no part writes it and it is "
          "not an input of '%s'%s",
          input->name, ast->unit.text, draft->unit->name, suggestion_text(checker->arena, &near));
    return NULL;
}

static bool check_wire(UnitDraft *draft, size_t reader, const Variable *input, const Variable *wire, Span at)
{
    Checker *checker = draft->context.checker;
    const char *part = draft->unit->parts.at[reader].name;
    if (!wire->type || !input->type)
        return false;
    if (wire->inner && wire->writer == reader)
        ERROR(checker, at, "the input '%s' of '%s' is wired to its own output '%s'", input->name, part,
              wire->name);
    else if (!type_matches(wire->type, input->type))
        ERROR(checker, at, "the input '%s' of '%s' is %s, but it is wired to '%s', which is %s", input->name,
              part, type_text(checker->arena, input->type), wire->name,
              type_text(checker->arena, wire->type));
    else if (wire->ghost && !input->ghost)
        ERROR(checker, at,
              "'%s' is a ghost and may be wired only to a ghost, which the input '%s' of '%s' is not",
              wire->name, input->name, part);
    else
        return true;
    return false;
}

void check_follower_period(Checker *checker, Span at, const char *follower, uint32_t period,
                           const Variable *leader)
{
    EACH (i, leader->periods)
        if (period != 0 && leader->periods.at[i] % period != 0)
            ERROR(checker, at,
                  "'%s' follows '%s' and must switch in the same tick, but its period, %u, does not "
                  "divide the leader's, %u",
                  follower, leader->name, period, leader->periods.at[i]);
}

static void check_start(Checker *checker, Span at, const Variable *wire, const Demand *demand,
                        const char *advice)
{
    Arena *arena = checker->arena;
    const size_t leaf = expr_leaf_outside(arena, wire->initial, demand->initial_range);
    if (leaf == SIZE_MAX)
        return;
    ERROR(checker, at, "'%s' starts at %s, outside the range %s%s%s; %s",
          type_leaf_name(arena, wire->name, wire->type, leaf),
          wire->initial ? rational_text(arena, expr_leaf(wire->initial, leaf)) : "0",
          type_range_text(arena, type_leaf(demand->initial_range, leaf)),
          *demand->reader ? " of the input " : "",
          *demand->reader ? arena_format(arena, "'%s'", demand->reader) : "", advice);
}

/* What a part asks of one of the system's own inputs is asked of whatever that is wired to in turn. */
static void meet_demand(UnitDraft *draft, size_t reader, Demand demand, Span at)
{
    Checker *checker = draft->context.checker;
    const Part *part = &draft->unit->parts.at[reader];
    const Variable *wire = part->wires[demand.input->index];
    demand.reader = dotted(checker->arena, part->name, *demand.reader ? demand.reader : demand.input->name);
    demand.input = wire;
    if (!wire->inner)
        PUSH(checker->arena, draft->unit->demands, demand);
    else if (demand.held_by && wire->ode)
        warning_at(checker->diagnostics, at,
                   "'%s' moves between ticks, but the guarantee '%s' takes '%s' to stand still there; state "
                   "it in this system",
                   wire->name, demand.held_by, demand.reader);
    else if (demand.held_by)
        return;
    else if (demand.initial_range)
        check_start(checker, at, wire, &demand, "give the output an initial value in that range");
    else if (wire->writer > reader)
        ERROR(checker, at,
              "'%s' follows '%s', but comes before '%s', which writes it, so it would switch a tick late",
              demand.reader, wire->name, draft->unit->parts.at[wire->writer].name);
    else
        check_follower_period(checker, at, demand.reader, demand.follower_period, wire);
}

static void wire_inputs(UnitDraft *draft, size_t reader)
{
    const Part *part = &draft->unit->parts.at[reader];
    Span *places = NEW_ARRAY(draft->context.checker->arena, Span, part->unit->variables.count);
    EACH (i, part->unit->variables) {
        const Variable *input = part->unit->variables.at[i];
        if (input->kind != VARIABLE_INPUT)
            continue;
        places[i] = part->at;
        const Variable *wire = find_wire(draft, &draft->item->parts.at[reader], input, &places[i]);
        part->wires[i] = wire && check_wire(draft, reader, input, wire, places[i]) ? wire : NULL;
    }
    EACH (i, part->unit->demands) {
        const Demand demand = part->unit->demands.at[i];
        if (part->wires[demand.input->index])
            meet_demand(draft, reader, demand, places[demand.input->index]);
    }
}

bool check_parts(UnitDraft *draft)
{
    Map names = {0};
    EACH (i, draft->item->parts)
        draft->lacks_part |= !add_part(draft, &draft->item->parts.at[i], &names);
    for (size_t i = 0; !draft->lacks_part && i < draft->unit->parts.count; i++) {
        wire_inputs(draft, i);
        draft->lacks_part = !spend(draft->context.checker, 0, draft->unit->parts.at[i].at);
    }
    return !draft->lacks_part;
}

void check_outermost(Checker *checker, const Unit *system)
{
    EACH (i, system->demands) {
        const Demand *demand = &system->demands.at[i];
        if (demand->initial_range && demand->input->type)
            check_start(checker, demand->input->at, demand->input, demand, "give it an initial value");
    }
}
