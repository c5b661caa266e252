#include "derive/edit.h"

#include "base/output.h"
#include "base/text.h"
#include "syntax/parse.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct Splice {
    size_t start, end;
    const char *text;
} Splice;

typedef struct Editor {
    Arena *arena;
    const Target *target;
    const char *text;
    bool keeps_lines; /* so that a report on the changed text names the lines of the user's file */
    VEC(Splice) splices;
} Editor;

/* The first position from `at` that is neither white space nor in a comment. */
static size_t skip_blanks(const char *text, size_t at)
{
    for (;;) {
        at += strspn(text + at, " \t\r\n\f\v");
        if (starts_with(text + at, "//"))
            at += strcspn(text + at, "\n");
        else if (starts_with(text + at, "/*"))
            at = (size_t)(strstr(text + at + 2, "*/") + 2 - text);
        else
            return at;
    }
}

static size_t find_mark(const char *text, size_t at, char mark)
{
    at = skip_blanks(text, at);
    while (text[at] != mark)
        at = skip_blanks(text, at + 1);
    return at;
}

/* Where `switch when` stands, or would. */
static size_t switch_position(const Stmt *simplex)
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

static void replace(Editor *editor, size_t start, size_t end, const char *text)
{
    Text whole = {.arena = editor->arena};
    text_add(&whole, text);
    for (size_t i = start; editor->keeps_lines && i < end; i++)
        text_add(&whole, editor->text[i] == '\n' ? "\n" : "");
    PUSH(editor->arena, editor->splices, ((Splice){start, end, text_string(&whole)}));
}

/* Before a token that starts its line, the text gets a line of its own. */
static void insert(Editor *editor, size_t at, const char *text)
{
    const Span line = span_of_line((Span){editor->target->unit->at.source, (uint32_t)at, (uint32_t)at});
    const size_t indent = strspn(editor->text + line.start, " \t");
    const char *gap = " ";
    if (!editor->keeps_lines && line.start + indent == at)
        gap = arena_format(editor->arena, "%s%.*s", editor->text[line.end] == '\r' ? "\r\n" : "\n",
                           (int)indent, editor->text + line.start);
    replace(editor, at, at, arena_format(editor->arena, "%s%s", text, gap));
}

static void place_invariant(Editor *editor, const char *expression)
{
    const Target *target = editor->target;
    const char *clause = invariant_text(editor->arena, target, expression);
    const Clause *old = target_invariant(target);
    if (old)
        replace(editor, old->at.start, find_mark(editor->text, old->at.start, ';') + 1, clause);
    else
        insert(editor, target->unit->steps.at[0].at.start, clause);
}

static void place_condition(Editor *editor, const char *expression)
{
    const Stmt *simplex = editor->target->simplex;
    if (!simplex->switch_when) {
        insert(editor, switch_position(simplex), arena_format(editor->arena, "switch when %s;", expression));
        return;
    }
    const Span old = condition_span(simplex);
    const bool touches_when = editor->text[old.start - 1] == 'n';
    replace(editor, old.start, old.end,
            arena_format(editor->arena, "%s%s", touches_when ? " " : "", expression));
}

static int by_start(const void *a, const void *b)
{
    const size_t left = ((const Splice *)a)->start;
    const size_t right = ((const Splice *)b)->start;
    return (left > right) - (left < right);
}

/* `original` has each character where the source has it. */
static const char *apply(Editor editor, Change change, const char *original)
{
    editor.text = editor.target->unit->at.source->text;
    if (change.invariant)
        place_invariant(&editor, change.invariant);
    if (change.probe)
        insert(&editor, editor.target->simplex->at.start,
               arena_format(editor.arena, "let " PROBE_NAME " = %s;", change.probe));
    if (change.condition)
        place_condition(&editor, change.condition);
    if (editor.splices.count > 0)
        qsort(editor.splices.at, editor.splices.count, sizeof(Splice), by_start);
    Text result = {.arena = editor.arena};
    size_t copied = 0;
    EACH (i, editor.splices) {
        text_add_bytes(&result, original + copied, editor.splices.at[i].start - copied);
        text_add(&result, editor.splices.at[i].text);
        copied = editor.splices.at[i].end;
    }
    text_add(&result, original + copied);
    return text_string(&result);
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
    const Editor editor = {.arena = arena, .target = target, .keeps_lines = true};
    /* The spec's warnings have been shown once already. */
    Diagnostics again = {.arena = arena};
    const Target *changed = read_again(&again, target, apply(editor, change, target->unit->at.source->text));
    EACH (i, again.items)
        if (again.items.at[i].is_error)
            error_at(diagnostics, again.items.at[i].at, "with another condition in place, %s",
                     again.items.at[i].message);
    return changed;
}

/* The file's own bytes, which unlike its source have any byte-order mark and lone CRs. NULL if they differ in
   any other way. */
static const char *read_original(Arena *arena, const Source *source, size_t *mark)
{
    enum { MARK_LENGTH = 3 };
    FILE *file = fopen(source->path, "rb");
    if (!file)
        return NULL;
    char *bytes = arena_alloc(arena, source->length + MARK_LENGTH + 2, 1);
    const size_t length = fread(bytes, 1, source->length + MARK_LENGTH + 1, file);
    fclose(file);
    *mark = starts_with(bytes, "\xEF\xBB\xBF") ? MARK_LENGTH : 0;
    const char *problem = NULL;
    const Source *now = source_from_bytes(arena, source->path, bytes, length, &problem);
    return now && strlen(bytes) == *mark + source->length && same(now->text, source->text) ? bytes : NULL;
}

static const char *why_not_writable(Arena *arena, const Target *target)
{
    const Source *source = target->unit->at.source;
    EACH (i, target->spec->units) {
        const Unit *unit = target->spec->units.at[i];
        if (unit != target->unit && same(unit->name, target->unit->name))
            return "the parameters of this component are bound more than once, and a derived condition is "
                   "for "
                   "one binding";
    }
    struct stat file;
    if (stat(source->path, &file) != 0 || access(source->path, W_OK) != 0)
        return strerror(errno);
    if (!S_ISREG(file.st_mode))
        return "it is not a regular file";
    size_t mark = 0;
    return read_original(arena, source, &mark) ? NULL : "it is not UTF-8, or has changed since it was read";
}

static bool refuse(Diagnostics *diagnostics, const Target *target, const char *problem)
{
    error_at(diagnostics, target->simplex->at, "cannot write the condition to this file: %s", problem);
    return false;
}

bool check_writable(Diagnostics *diagnostics, const Target *target)
{
    const char *problem = why_not_writable(diagnostics->arena, target);
    return !problem || refuse(diagnostics, target, problem);
}

bool write_change(Diagnostics *diagnostics, const Target *target, Change change)
{
    Arena *arena = diagnostics->arena;
    const Source *source = target->unit->at.source;
    size_t mark = 0;
    const char *original = read_original(arena, source, &mark);
    if (!original)
        return refuse(diagnostics, target, "it has changed since it was read");
    const char *changed = apply((Editor){.arena = arena, .target = target}, change, original + mark);
    OutputFile file = {source->path, arena_format(arena, "%.*s%s", (int)mark, original, changed)};
    return write_files(diagnostics, NULL, (OutputFiles){.at = &file, .count = 1});
}
