#include "derive/guard_edit.h"

#include "base/text.h"
#include "syntax/parse.h"

#include <string.h>
#include <unistd.h>

typedef struct Stripper {
    Arena *arena;
    const char *selector, *function;
    Spans spans;
} Stripper;

static void note(Stripper *stripper, Span start, size_t last)
{
    PUSH(stripper->arena, stripper->spans, ((Span){start.source, start.start, (uint32_t)last + 1}));
}

static bool is_guard_test(const Stripper *stripper, const AstStmt *stmt)
{
    const AstExpr *test =
        stmt->kind == AST_REQUIRE ? stmt->value
        : stmt->kind == AST_BRANCH && stmt->value->kind == AST_UNARY && stmt->otherwise.count == 0
            ? stmt->value->operands.at[0]
            : NULL;
    return test && test->kind == AST_CALL && same(test->name.text, stripper->function);
}

static void strip_block(Stripper *stripper, AstBlock *block)
{
    size_t kept = 0;
    EACH (i, *block) {
        AstStmt *stmt = block->at[i];
        const char *text = stmt->at.source->text;
        if (is_guard_test(stripper, stmt)) {
            note(stripper, stmt->at,
                 stmt->kind == AST_REQUIRE ? stmt->at.end - 1 : closing_brace(text, stmt->at.start));
            continue;
        }
        strip_block(stripper, &stmt->body);
        strip_block(stripper, &stmt->otherwise);
        EACH (j, stmt->arms)
            strip_block(stripper, &stmt->arms.at[j].body);
        block->at[kept++] = stmt;
    }
    block->count = kept;
}

static void strip_component(Stripper *stripper, AstItem *component)
{
    size_t kept = 0;
    EACH (i, component->members) {
        AstMember *member = component->members.at[i];
        const char *name = member->clause.name.text;
        if (name && (same(name, arena_format(stripper->arena, "%s_guarded", stripper->selector)) ||
                     same(name, arena_format(stripper->arena, "%s_sane", stripper->selector)))) {
            note(stripper, member->at, find_mark(member->at.source->text, member->at.start, ';'));
            continue;
        }
        strip_block(stripper, &member->body);
        component->members.at[kept++] = member;
    }
    component->members.count = kept;
}

/* The keyword is the last "import" before the path, since no comment is written between them. */
static void note_import(Stripper *stripper, const Source *importer, const Source *imported)
{
    const AstItems items = parse_source(&(Diagnostics){.arena = stripper->arena}, importer);
    EACH (i, items) {
        const Name path = items.at[i]->name;
        if (items.at[i]->kind != AST_IMPORT || !same(base_name(path.text), base_name(imported->path)))
            continue;
        Span keyword = path.at;
        while (!starts_with(importer->text + keyword.start, "import"))
            keyword.start--;
        note(stripper, keyword, find_mark(importer->text, path.at.end, ';'));
    }
}

static AstItem *find_item(AstItems items, AstItemKind kind, const char *name)
{
    EACH (i, items)
        if (items.at[i]->kind == kind && same(items.at[i]->name.text, name))
            return items.at[i];
    return NULL;
}

Spans strip_earlier_guard(Arena *arena, AstItems *items, const char *id)
{
    const char *dot = strrchr(id, '.');
    Stripper stripper = {.arena = arena, .selector = dot ? dot + 1 : id};
    AstItem *component = NULL;
    const AstItem *lookahead = NULL;
    /* With parameters, the id has the path to the component in place of its name. */
    for (size_t i = 0; dot && i < items->count; i++) {
        const char *name = items->at[i]->kind == AST_COMPONENT ? items->at[i]->name.text : NULL;
        const char *function = name ? guard_name(arena, name, stripper.selector, "recovers") : "";
        const AstItem *found = name ? find_item(*items, AST_LOOKAHEAD, function) : NULL;
        const bool is_named = name && same(dotted(arena, name, stripper.selector), id);
        if (found && (is_named || (!component && strchr(id, '.') != dot))) {
            component = items->at[i];
            lookahead = found;
            stripper.function = function;
        }
    }
    const Source *file = lookahead ? lookahead->name.at.source : NULL;
    if (!file || !starts_with(file->text, GUARD_FILE_MARK) || file == component->name.at.source)
        return (Spans){0};
    strip_component(&stripper, component);
    note_import(&stripper, component->name.at.source, file);
    size_t kept = 0;
    EACH (i, *items)
        if (items->at[i]->name.at.source != file)
            items->at[kept++] = items->at[i];
    items->count = kept;
    return stripper.spans;
}

static const char *indented(Arena *arena, const char *lines, const char *indent, const char *line_break)
{
    Text text = {.arena = arena};
    for (bool more = true; more; lines += strcspn(lines, "\n") + more) {
        more = lines[strcspn(lines, "\n")] == '\n';
        text_format(&text, "%s%.*s%s", indent, (int)strcspn(lines, "\n"), lines, line_break);
    }
    return text_string(&text);
}

static size_t before_spaces(const char *text, size_t at)
{
    while (text[at - 1] == ' ' || text[at - 1] == '\t')
        at--;
    return at;
}

/* A block on one line is opened up, unless that line has text of an earlier derivation. */
static void place_statements(Editor *editor, const Stmt *simplex, Spans earlier, const char *statements)
{
    Arena *arena = editor->arena;
    const char *text = editor->source->text;
    const size_t opening = find_mark(text, find_mark(text, simplex->at.end, '{') + 1, '{');
    const size_t closing = closing_brace(text, opening);
    const Span line = line_at(editor, opening);
    const char *line_break = text[line.end] == '\r' ? "\r\n" : "\n";
    const char *outer = arena_string(arena, text + line.start, strspn(text + line.start, " \t"));
    const char *inner = arena_format(arena, "%s%s", outer, *outer == '\t' ? "\t" : "    ");
    const char *lines = indented(arena, statements, inner, line_break);
    const size_t end = before_spaces(text, closing);
    bool is_shared = false;
    EACH (i, earlier)
        is_shared |= earlier.at[i].end == end;
    if (text[end - 1] == '\n') {
        editor_replace(editor, end, end, lines);
        return;
    }
    const size_t first = opening + 1 + strspn(text + opening + 1, " \t");
    if (closing < line.end && first < closing && !is_shared)
        editor_replace(editor, opening + 1, first, arena_format(arena, "%s%s", line_break, inner));
    editor_replace(editor, is_shared ? closing : end, closing,
                   arena_format(arena, "%s%s%s", line_break, lines, outer));
}

GuardEdit edit_guard(Arena *arena, const Target *target, Spans earlier, GuardText text)
{
    const Source *source = target->unit->at.source;
    const char *own = base_name(source->path);
    const char *extension = strrchr(own, '.');
    char *name =
        arena_format(arena, "%.*s.%s.%s.cbsa", (int)(extension ? (size_t)(extension - own) : strlen(own)),
                     own, target->unit->name, target->simplex->variable->name);
    /* A quoted path has no escapes. */
    for (char *at = name; *at; at++)
        if (*at == '"' || *at == '\\' || (unsigned char)*at < ' ')
            *at = '_';
    GuardEdit edit = {
        {.arena = arena, .source = source},
        {arena_format(arena, "%.*s%s", (int)(own - source->path), source->path, name), text.file}};
    const char *import = arena_format(arena, "import \"%s\";", name);
    bool is_imported = false;
    EACH (i, earlier) {
        const bool is_import = !is_imported && starts_with(source->text + earlier.at[i].start, "import");
        if (is_import)
            editor_replace(&edit.editor, earlier.at[i].start, earlier.at[i].end, import);
        else
            editor_remove(&edit.editor, earlier.at[i].start, earlier.at[i].end);
        is_imported |= is_import;
    }
    if (!is_imported)
        editor_insert(&edit.editor, skip_blanks(source->text, 0), import);
    editor_insert(&edit.editor, target->unit->steps.at[0].at.start, text.clauses);
    place_statements(&edit.editor, target->simplex, earlier, text.statements);
    return edit;
}

const char *why_not_replaceable(Arena *arena, const GuardEdit *edit)
{
    const char *problem = NULL;
    const Source *old =
        access(edit->file.name, F_OK) == 0 ? source_read(arena, edit->file.name, &problem) : NULL;
    return problem || (old && !starts_with(old->text, GUARD_FILE_MARK))
               ? arena_format(arena, "'%s' is in the way, and no derivation wrote it", edit->file.name)
               : NULL;
}
