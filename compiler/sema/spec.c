#include "sema/checker.h"

bool spend(Checker *checker, size_t operations, Span at)
{
    checker->expansion += operations;
    if (checker->too_large)
        return false;
    if (checker->expansion > MAX_TOTAL_EXPANSION)
        ERROR(checker, at, "by here the spec expands to more than %d operations", MAX_TOTAL_EXPANSION);
    else if (arena_is_over_budget(checker->arena))
        ERROR(checker, at, "by here the spec expands to more than %d MiB", MAX_CHECKING_BYTES >> 20);
    else
        return true;
    checker->too_large = true;
    return false;
}

static void check_tick(Checker *checker, AstItems items)
{
    const AstExpr *first = NULL;
    EACH (i, items) {
        const AstExpr *ast = items.at[i]->kind == AST_TICK ? items.at[i]->value : NULL;
        const Expr *tick = ast ? check_number(checker, ast) : NULL;
        if (!tick || !check_representable(checker, tick, ast->at))
            continue;
        if (mpq_sgn(tick->value) == 0)
            ERROR(checker, ast->at, "the tick must be longer than 0");
        else if (!first)
            checker->spec->tick = tick->value;
        else if (!mpq_equal(tick->value, checker->spec->tick))
            ERROR(checker, ast->at, "the tick is %s here but %s at %s", span_text(checker->arena, ast->at),
                  span_text(checker->arena, first->at), span_place(checker->arena, first->at));
        first = first || !checker->spec->tick ? first : ast;
    }
    if (!first && checker->diagnostics->errors == 0)
        ERROR(checker, ((Span){checker->spec->source, 0, 0}),
              "%s; start it with a line such as 'tick 10 ms;'",
              items.count == 0 ? "the spec is empty and has no tick" : "the spec has no tick");
}

static void check_namespace(Checker *checker, Namespace *space)
{
    EACH (i, space->names) {
        const Definition *definition = map_get(&space->by_name, space->names.at[i]);
        find_definition(checker, space, definition->name);
    }
}

static void mark_parts(Checker *checker, AstItems items)
{
    EACH (i, items) {
        EACH (j, items.at[i]->parts) {
            Definition *part = map_get(&checker->units.by_name, items.at[i]->parts.at[j].unit.text);
            if (part)
                part->is_part = true;
        }
    }
}

static Definition *choose_system(Checker *checker, SpecRequest request)
{
    Strings systems = {0};
    Definition *chosen = NULL;
    EACH (i, checker->units.names) {
        Definition *definition = map_get(&checker->units.by_name, checker->units.names.at[i]);
        if (definition->item->kind != AST_SYSTEM)
            continue;
        PUSH(checker->arena, systems, definition->name.text);
        const bool own_beats_import = chosen && chosen->name.at.source == checker->spec->source &&
                                      definition->name.at.source != checker->spec->source;
        if (request.system ? same(request.system, definition->name.text) : !own_beats_import)
            chosen = definition;
    }
    if (!chosen && systems.count == 0)
        ERROR(checker, ((Span){checker->spec->source, 0, 0}), "the spec has no system");
    else if (!chosen)
        ERROR(checker, ((Span){checker->spec->source, 0, 0}), "the spec has no system '%s'; it has %s",
              request.system, join_words(checker->arena, systems, "and"));
    return chosen;
}

static const char *unbound_parameter(const AstItem *item)
{
    EACH (i, item->members)
        if (item->members.at[i]->kind == AST_PARAM && !item->members.at[i]->declaration.value)
            return item->members.at[i]->declaration.names.at[0].text;
    return NULL;
}

static const Unit *check_alone(Checker *checker, Definition *definition, bool chosen)
{
    const Unit *unit = check_unit(checker, definition, (Instantiation){0});
    const char *unbound = unbound_parameter(definition->item);

    if (unbound && chosen)
        ERROR(checker, definition->name.at, "'%s' cannot run outermost: its parameter '%s' has no value",
              definition->name.text, unbound);
    else if (!unbound && unit && unit->kind == UNIT_SYSTEM && (chosen || !definition->is_part))
        check_outermost(checker, unit);
    return unit;
}

static void check_units(Checker *checker, const Definition *chosen)
{
    EACH (i, checker->units.names) {
        Definition *definition = map_get(&checker->units.by_name, checker->units.names.at[i]);
        if (definition == chosen)
            checker->spec->system = check_alone(checker, definition, true);
        else if (!definition->is_part || !has_parameters(definition->item))
            check_alone(checker, definition, false);
    }
    /* What is left is used only by units that contain each other, which is an error to be found. */
    EACH (i, checker->units.names) {
        Definition *definition = map_get(&checker->units.by_name, checker->units.names.at[i]);
        if (definition->progress == NOT_STARTED)
            check_unit(checker, definition, (Instantiation){.incomplete = true});
    }
}

static void name_unproved_units(Checker *checker)
{
    EACH (i, checker->units.names) {
        const Definition *definition = map_get(&checker->units.by_name, checker->units.names.at[i]);
        if (definition->is_proved)
            continue;
        const char *why = definition->is_part
                              ? "it has parameters, and is used only by systems that are not proved"
                              : arena_format(checker->arena, "no system binds its parameter '%s'",
                                             unbound_parameter(definition->item));
        PUSH(checker->arena, checker->spec->unbound,
             ((Unbound){definition->name.text, definition->name.at, why}));
        warning_at(checker->diagnostics, definition->name.at, "'%s' is not proved: %s", definition->name.text,
                   why);
    }
}

bool runs_outermost(const Spec *spec, const Unit *unit)
{
    return !unit->is_part || unit == spec->system;
}

const Spec *spec_check_noting(Diagnostics *diagnostics, const Source *source, AstItems items,
                              SpecRequest request, References *references)
{
    Checker checker = {.arena = diagnostics->arena,
                       .diagnostics = diagnostics,
                       .spec = NEW(diagnostics->arena, Spec),
                       .references = references};
    checker.spec->source = source;
    checker.arena->budget = MAX_CHECKING_BYTES;
    check_tick(&checker, items);
    declare_definitions(&checker, items);
    check_namespace(&checker, &checker.values);
    check_namespace(&checker, &checker.types);
    mark_parts(&checker, items);
    check_units(&checker, request.needs_system ? choose_system(&checker, request) : NULL);
    /* Nothing is folded past the budget, so a spec that has passed it must not be used. */
    spend(&checker, 0, (Span){source, (uint32_t)source->length, (uint32_t)source->length});
    checker.arena->budget = 0;
    if (diagnostics->errors == 0) {
        warn_of_empty_ranges(&checker);
        name_unproved_units(&checker);
    }
    return diagnostics->errors == 0 ? checker.spec : NULL;
}

const Spec *spec_check(Diagnostics *diagnostics, const Source *source, AstItems items, SpecRequest request)
{
    return spec_check_noting(diagnostics, source, items, request, NULL);
}
