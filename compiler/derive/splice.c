#include "derive/splice.h"

#include "base/text.h"
#include "syntax/parse.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

size_t skip_blanks(const char *text, size_t at)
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

size_t find_mark(const char *text, size_t at, char mark)
{
    at = skip_blanks(text, at);
    while (text[at] != mark)
        at = skip_blanks(text, at + 1);
    return at;
}

size_t closing_brace(const char *text, size_t from)
{
    size_t at = find_mark(text, from, '{');
    for (size_t depth = 1; depth > 0;) {
        at = skip_blanks(text, at + 1);
        depth += text[at] == '{';
        depth -= text[at] == '}';
    }
    return at;
}

void editor_replace(Editor *editor, size_t start, size_t end, const char *text)
{
    Text whole = {.arena = editor->arena};
    text_add(&whole, text);
    for (size_t i = start; editor->keeps_lines && i < end; i++)
        text_add(&whole, editor->source->text[i] == '\n' ? "\n" : "");
    const Splice splice = {start, end, text_string(&whole)};
    PUSH(editor->arena, editor->splices, splice);
    size_t place = editor->splices.count - 1;
    for (; place > 0 && editor->splices.at[place - 1].start > start; place--)
        editor->splices.at[place] = editor->splices.at[place - 1];
    editor->splices.at[place] = splice;
}

Span line_at(const Editor *editor, size_t at)
{
    return span_of_line((Span){editor->source, (uint32_t)at, (uint32_t)at});
}

static size_t after_spaces(const Editor *editor, size_t at)
{
    return at + strspn(editor->source->text + at, " \t");
}

void editor_insert(Editor *editor, size_t at, const char *text)
{
    const char *old = editor->source->text;
    const Span line = line_at(editor, at);
    const char *gap = " ";
    if (!editor->keeps_lines && after_spaces(editor, line.start) == at)
        gap = arena_format(editor->arena, "%s%.*s", old[line.end] == '\r' ? "\r\n" : "\n",
                           (int)(at - line.start), old + line.start);
    Text whole = {.arena = editor->arena};
    for (bool more = true; more; text += strcspn(text, "\n") + more) {
        const size_t length = strcspn(text, "\n");
        more = text[length] == '\n';
        text_add_bytes(&whole, text, length);
        text_add(&whole, gap);
    }
    editor_replace(editor, at, at, text_string(&whole));
}

void editor_remove(Editor *editor, size_t start, size_t end)
{
    const char *text = editor->source->text;
    const size_t line_start = line_at(editor, start).start;
    end = after_spaces(editor, end);
    const size_t line_break = starts_with(text + end, "\r\n") ? 2 : text[end] == '\n';
    if (line_break > 0 && after_spaces(editor, line_start) == start)
        editor_replace(editor, line_start, end + line_break, "");
    else
        editor_replace(editor, start, end, "");
}

/* `original` has each character where the source has it. */
static const char *apply(const Editor *editor, const char *original)
{
    Text result = {.arena = editor->arena};
    size_t copied = 0;
    EACH (i, editor->splices) {
        text_add_bytes(&result, original + copied, editor->splices.at[i].start - copied);
        text_add(&result, editor->splices.at[i].text);
        copied = editor->splices.at[i].end;
    }
    text_add(&result, original + copied);
    return text_string(&result);
}

const char *editor_text(const Editor *editor)
{
    return apply(editor, editor->source->text);
}

static const Source *add_unsaved(Diagnostics *diagnostics, Map *unsaved, OutputFile file)
{
    Arena *arena = diagnostics->arena;
    const char *problem = NULL;
    const Source *source = source_from_bytes(arena, file.name, file.content, strlen(file.content), &problem);
    if (source)
        map_put(arena, unsaved, resolved_path(arena, file.name), source);
    else
        error_at(diagnostics, (Span){0}, "cannot read '%s' as it would be written: %s", file.name, problem);
    return source;
}

const Spec *editor_read(Diagnostics *diagnostics, const Editor *editor, const Spec *spec, OutputFiles further,
                        AstItems *items)
{
    Map unsaved = {0};
    const Source *changed =
        add_unsaved(diagnostics, &unsaved, (OutputFile){editor->source->path, editor_text(editor)});
    EACH (i, further)
        add_unsaved(diagnostics, &unsaved, further.at[i]);
    if (diagnostics->errors > 0)
        return NULL;
    const Source *root = same(editor->source->path, spec->source->path) ? changed : spec->source;
    *items = parse_with_unsaved(diagnostics, root, &unsaved);
    const SpecRequest request = {spec->system != NULL, spec->system ? spec->system->name : NULL};
    return diagnostics->errors == 0 ? spec_check(diagnostics, root, *items, request) : NULL;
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

const char *why_not_writable(Arena *arena, const Source *source)
{
    struct stat file;
    if (stat(source->path, &file) != 0 || access(source->path, W_OK) != 0)
        return strerror(errno);
    if (!S_ISREG(file.st_mode))
        return "it is not a regular file";
    size_t mark = 0;
    return read_original(arena, source, &mark) ? NULL : "it is not UTF-8, or has changed since it was read";
}

void report_unwritable(Diagnostics *diagnostics, Span at, const char *problem)
{
    error_at(diagnostics, at, "cannot write the condition to this file: %s", problem);
}

bool editor_write(Diagnostics *diagnostics, const Editor *editor, Span at, OutputFiles further)
{
    Arena *arena = diagnostics->arena;
    size_t mark = 0;
    const char *original = read_original(arena, editor->source, &mark);
    if (!original) {
        report_unwritable(diagnostics, at, "it has changed since it was read");
        return false;
    }
    /* The importer comes last, so that it never names a file that is not there. */
    OutputFiles files = {0};
    EACH (i, further)
        PUSH(arena, files, further.at[i]);
    const char *changed = arena_format(arena, "%.*s%s", (int)mark, original, apply(editor, original + mark));
    PUSH(arena, files, ((OutputFile){editor->source->path, changed}));
    return write_files(diagnostics, NULL, files);
}
