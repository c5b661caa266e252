#include "derive/contract_text.h"

#include "base/text.h"
#include "derive/edit.h"
#include "derive/splice.h"
#include "derive/wrap.h"

#include <string.h>

#define DERIVED_MARK "/* derived */"

/* The end of the mark after the statement at `start`, or 0 if there is none. */
static size_t end_of_mark(const char *text, size_t start)
{
    size_t after = find_mark(text, start, ';') + 1;
    after += strspn(text + after, " \t");
    return starts_with(text + after, DERIVED_MARK) ? after + strlen(DERIVED_MARK) : 0;
}

bool has_own_switch(const Target *target)
{
    const Stmt *simplex = target->simplex;
    return simplex->switch_when && end_of_mark(simplex->at.source->text, switch_position(simplex)) == 0;
}

/* Each part is a whole statement or clause. */
static Contract spelled_out(Arena *arena, const Coupling *coupling, Contract contract)
{
    const Target *target = coupling->target;
    const char *rate =
        target->period == target->unit->period ? "" : arena_format(arena, " every %u", target->period);
    const char *system_rate =
        coupling->invariant_period == 1 ? "" : arena_format(arena, " every %u", coupling->invariant_period);
    if (contract.switch_when)
        contract.switch_when = arena_format(arena, "switch when %s;", contract.switch_when);
    if (contract.require)
        contract.require = arena_format(arena, "require %s;", contract.require);
    if (contract.assumption)
        contract.assumption =
            arena_format(arena, "assume %s%s: %s;", coupling->assumption, rate, contract.assumption);
    if (contract.guarantee)
        contract.guarantee =
            arena_format(arena, "guarantee %s%s: %s;", coupling->guarantee, rate, contract.guarantee);
    if (contract.invariant)
        contract.invariant =
            arena_format(arena, "invariant %s%s: %s;", coupling->invariant, system_rate, contract.invariant);
    return contract;
}

Strings contract_lines(Arena *arena, const Coupling *coupling, Contract contract)
{
    const Contract whole = spelled_out(arena, coupling, contract);
    const char *const parts[] = {whole.switch_when, whole.require, whole.assumption, whole.guarantee,
                                 whole.invariant};
    Strings lines = {0};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        if (parts[i])
            PUSH(arena, lines, parts[i]);
    return lines;
}

static size_t indentation_of(Span line)
{
    return strspn(line.source->text + line.start, " \t");
}

/* For a statement or a clause of the block that opens at or after `from`. */
static const char *laid_out(const Editor *editor, size_t from, const char *statement)
{
    if (!statement || editor->keeps_lines)
        return statement;
    const char *text = editor->source->text;
    const Span line = line_at(editor, find_mark(text, from, '{'));
    const char *margin = arena_format(editor->arena, "%s%.*s" INDENT, text[line.end] == '\r' ? "\r\n" : "\n",
                                      (int)indentation_of(line), text + line.start);
    return wrapped(editor->arena, statement, margin);
}

/* `text` has its line breaks already, so the editor only parts it from what follows. */
static void insert(Editor *editor, size_t at, const char *text)
{
    editor_replace(editor, at, at, text);
    editor_insert(editor, at, "");
}

static void append_to_block(Editor *editor, size_t from, const char *text)
{
    const size_t brace = closing_brace(editor->source->text, from);
    const Span line = line_at(editor, brace);
    const bool stands_alone = line.start + indentation_of(line) == brace;
    insert(editor, brace, arena_format(editor->arena, "%s%s", stands_alone ? INDENT : "", text));
}

static void replace_or_remove(Editor *editor, size_t start, size_t end, const char *text)
{
    if (text)
        editor_replace(editor, start, end, text);
    else
        editor_remove(editor, start, end);
}

/* Returns whether `text` has yet to find a place. */
static bool replace_clause(Editor *editor, const Clause *old, const char *text)
{
    if (old)
        replace_or_remove(editor, old->at.start, find_mark(editor->source->text, old->at.start, ';') + 1,
                          text);
    return text && !old;
}

static void place_clause(Editor *editor, const Unit *component, const char *name, const char *text)
{
    text = laid_out(editor, component->at.end, text);
    if (replace_clause(editor, clause_named(component, name), text))
        insert(editor, component->steps.at[0].at.start, text);
}

static const char *marked(Arena *arena, const char *statement)
{
    return statement ? arena_format(arena, "%s " DERIVED_MARK, statement) : NULL;
}

static void place_switch(Editor *editor, const Target *target, const char *statement)
{
    const size_t start = switch_position(target->simplex);
    statement = laid_out(editor, target->simplex->at.end, statement);
    if (target->simplex->switch_when && !has_own_switch(target))
        replace_or_remove(editor, start, end_of_mark(editor->source->text, start), statement);
    else if (statement)
        insert(editor, start, statement);
}

/* A `require` judges the finished proposal, so it goes last even if statements have come to follow the old
 * one. */
static void place_require(Editor *editor, const Stmt *simplex, const char *statement)
{
    EACH (i, simplex->body) {
        const Stmt *old = simplex->body.at[i];
        const size_t end = old->kind == STMT_REQUIRE ? end_of_mark(editor->source->text, old->at.start) : 0;
        if (end > 0)
            editor_remove(editor, old->at.start, end);
    }
    if (statement)
        append_to_block(editor, switch_position(simplex),
                        laid_out(editor, switch_position(simplex), statement));
}

static void place_probe(Editor *editor, const Target *target)
{
    editor_insert(editor, target->unit->steps.at[0].at.start, "state " PROPOSAL_PROBE "flag: bool;");
    append_to_block(editor, switch_position(target->simplex),
                    "untrusted " PROPOSAL_PROBE "() -> (" PROPOSAL_PROBE "flag);");
}

/* The second has no splices where the system is in the component's file. */
typedef struct Editors {
    Editor component, system;
} Editors;

static Editors edited(Arena *arena, const Coupling *coupling, Contract contract, bool keeps_lines)
{
    const Target *target = coupling->target;
    const Unit *system = coupling->system;
    const Contract whole = spelled_out(arena, coupling, contract);
    Editors editors = {{.arena = arena, .source = target->unit->at.source, .keeps_lines = keeps_lines},
                       {.arena = arena, .source = system->at.source, .keeps_lines = keeps_lines}};
    Editor *editor = &editors.component;
    place_clause(editor, target->unit, coupling->assumption, whole.assumption);
    place_clause(editor, target->unit, coupling->guarantee, whole.guarantee);
    place_switch(editor, target, marked(arena, whole.switch_when));
    place_require(editor, target->simplex, marked(arena, whole.require));
    if (contract.is_probed)
        place_probe(editor, target);
    if (system->at.source != editor->source)
        editor = &editors.system;
    const char *invariant = laid_out(editor, system->at.end, whole.invariant);
    if (replace_clause(editor, clause_named(system, coupling->invariant), invariant))
        append_to_block(editor, system->at.end, invariant);
    return editors;
}

const Coupling *with_contract(Diagnostics *diagnostics, const Coupling *coupling, Contract contract)
{
    const Spec *old = coupling->target->spec;
    const Editors editors = edited(diagnostics->arena, coupling, contract, true);
    /* A further file is read only where it is imported. */
    const bool system_leads = editors.system.splices.count > 0 && editors.component.source != old->source;
    const Editor *other = system_leads ? &editors.component : &editors.system;
    OutputFiles further = {0};
    if (other->splices.count > 0)
        PUSH(diagnostics->arena, further, ((OutputFile){other->source->path, editor_text(other)}));
    AstItems items = {0};
    const Spec *spec =
        editor_read(diagnostics, system_leads ? &editors.system : &editors.component, old, further, &items);
    const Target *target = spec ? target_find(diagnostics, items, spec, coupling->target->id) : NULL;
    return target ? coupling_of(diagnostics, target) : NULL;
}

bool write_contract(Diagnostics *diagnostics, const Coupling *coupling, Contract contract)
{
    const Editors editors = edited(diagnostics->arena, coupling, contract, false);
    const Span at = coupling->target->simplex->at;
    if (editors.system.splices.count == 0)
        return editor_write(diagnostics, &editors.component, at, (OutputFiles){0});
    const char *problem = why_not_writable(diagnostics->arena, editors.system.source);
    if (problem)
        report_unwritable(diagnostics, coupling->system->at, problem);
    return !problem && editor_write(diagnostics, &editors.component, at, (OutputFiles){0}) &&
           editor_write(diagnostics, &editors.system, coupling->system->at, (OutputFiles){0});
}
