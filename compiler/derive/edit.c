#include "derive/edit.h"

#include "base/text.h"
#include "derive/splice.h"
#include "syntax/parse.h"

#include <string.h>

size_t switch_position(const Stmt *simplex)
{
    const char *text = simplex->at.source->text;
    const size_t inside = find_mark(text, simplex->at.end, '{') + 1;
    return skip_blanks(text, simplex->leaders.count > 0 ? find_mark(text, inside, ';') + 1 : inside);
}

static Span condition_span(const Stmt *simplex)
{
    const char *text = simplex->at.source->text;
    const size_t when = skip_blanks(text, switch_position(simplex) + strlen("switch"));
    const size_t start = skip_blanks(text, when + strlen("when"));
    return (Span){simplex->at.source, (uint32_t)start, (uint32_t)find_mark(text, start, ';')};
}

const char *written_condition(Arena *arena, const Target *target)
{
    return span_text(arena, condition_span(target->simplex));
}

const char *invariant_text(Arena *arena, const Target *target, const char *expression)
{
    const char *rate =
        target->period == target->unit->period ? "" : arena_format(arena, " every %u", target->period);
    return arena_format(arena, "invariant %s%s: %s;", target->invariant, rate, expression);
}

static void place_invariant(Editor *editor, const Target *target, const char *expression)
{
    const char *clause = invariant_text(editor->arena, target, expression);
    const Clause *old = target_invariant(target);
    if (old)
        editor_replace(editor, old->at.start, find_mark(editor->source->text, old->at.start, ';') + 1,
                       clause);
    else
        editor_insert(editor, target->unit->steps.at[0].at.start, clause);
}

static void place_condition(Editor *editor, const Stmt *simplex, const char *expression)
{
    if (!simplex->switch_when) {
        editor_insert(editor, switch_position(simplex),
                      arena_format(editor->arena, "switch when %s;", expression));
        return;
    }
    const Span old = condition_span(simplex);
    const bool touches_when = editor->source->text[old.start - 1] == 'n';
    editor_replace(editor, old.start, old.end,
                   arena_format(editor->arena, "%s%s", touches_when ? " " : "", expression));
}

static Editor edited(Arena *arena, const Target *target, Change change, bool keeps_lines)
{
    Editor editor = {.arena = arena, .source = target->unit->at.source, .keeps_lines = keeps_lines};
    if (change.invariant)
        place_invariant(&editor, target, change.invariant);
    if (change.probe)
        editor_insert(&editor, target->simplex->at.start,
                      arena_format(arena, "let " PROBE_NAME " = %s;", change.probe));
    if (change.condition)
        place_condition(&editor, target->simplex, change.condition);
    return editor;
}

static AstItem **find_component(AstItems items, const char *name)
{
    EACH (i, items)
        if (items.at[i]->kind == AST_COMPONENT && same(items.at[i]->name.text, name))
            return &items.at[i];
    return NULL;
}

static const Target *read_again(Diagnostics *diagnostics, const Target *target, const char *text)
{
    Arena *arena = diagnostics->arena;
    const char *problem = NULL;
    const Source *source =
        source_from_bytes(arena, target->unit->at.source->path, text, strlen(text), &problem);
    if (!source) {
        error_at(diagnostics, target->simplex->at, "%s", problem);
        return NULL;
    }
    const AstItems parsed = parse_source(diagnostics, source);
    if (diagnostics->errors > 0)
        return NULL;
    AstItems items = target->items;
    items.at = arena_copy(arena, items.at, items.count * sizeof(AstItem *));
    *find_component(items, target->unit->name) = *find_component(parsed, target->unit->name);
    const Spec *whole = spec_check(diagnostics, target->spec->source, items, (SpecRequest){0});
    const Target *found = whole ? target_find(diagnostics, items, whole, target->id) : NULL;
    if (!found)
        return NULL;
    Spec *alone = arena_copy(arena, whole, sizeof *whole);
    alone->units.count = alone->units.capacity = 0;
    PUSH(arena, alone->units, found->unit);
    return target_find(diagnostics, items, alone, target->id);
}

const Target *target_changed(Diagnostics *diagnostics, const Target *target, Change change)
{
    Arena *arena = diagnostics->arena;
    const Editor editor = edited(arena, target, change, true);
    /* The spec's warnings have been shown once already. */
    Diagnostics again = {.arena = arena};
    const Target *changed = read_again(&again, target, editor_text(&editor));
    EACH (i, again.items)
        if (again.items.at[i].is_error)
            error_at(diagnostics, again.items.at[i].at, "with another condition in place, %s",
                     again.items.at[i].message);
    return changed;
}

static bool is_bound_twice(const Target *target)
{
    EACH (i, target->spec->units)
        if (target->spec->units.at[i] != target->unit &&
            same(target->spec->units.at[i]->name, target->unit->name))
            return true;
    return false;
}

bool check_writable(Diagnostics *diagnostics, const Target *target)
{
    const char *problem = is_bound_twice(target)
                              ? "the parameters of this component are bound more than once, and a derived "
                                "condition is for one binding"
                              : why_not_writable(diagnostics->arena, target->unit->at.source);
    if (problem)
        report_unwritable(diagnostics, target->simplex->at, problem);
    return !problem;
}

bool write_change(Diagnostics *diagnostics, const Target *target, Change change)
{
    const Editor editor = edited(diagnostics->arena, target, change, false);
    return editor_write(diagnostics, &editor, target->simplex->at, (OutputFiles){0});
}
