#include "editor/document.h"

#include "base/output.h"
#include "editor/places.h"
#include "syntax/format.h"

void document_forget(Document *document)
{
    proving_stop(&document->proving);
    json_decref(document->report);
    arena_release(&document->arena);
    *document = (Document){.next = document->next, .uri = document->uri, .text = document->text};
}

static const Source *source_of(Arena *arena, const Document *document, const char **problem)
{
    const char *text = json_string_value(document->text);
    const Source *read = source_from_bytes(arena, path_of_uri(arena, json_string_value(document->uri)), text,
                                           json_string_length(document->text), problem);
    if (!read)
        return NULL;
    Source *source = arena_copy(arena, read, sizeof *read);
    source->mark_has_column = starts_with(text, "\xEF\xBB\xBF");
    return source;
}

static Map unsaved_sources(Arena *arena, const Document *open)
{
    Map sources = {0};
    for (; open; open = open->next) {
        const char *problem = NULL;
        const Source *source = source_of(arena, open, &problem);
        if (source)
            map_put(arena, &sources, resolved_path(arena, source->path), source);
    }
    return sources;
}

void document_check(Document *document, const Document *open)
{
    document_forget(document);
    Arena *arena = &document->arena;
    Diagnostics *diagnostics = &document->diagnostics;
    const char *problem = NULL;
    diagnostics->arena = arena;
    document->path = path_of_uri(arena, json_string_value(document->uri));
    document->source = source_of(arena, document, &problem);
    if (!document->source) {
        error_at(diagnostics, (Span){0}, "cannot read '%s': %s", document->path, problem);
        return;
    }
    const Map unsaved = unsaved_sources(arena, open);
    const AstItems items = parse_with_unsaved(diagnostics, document->source, &unsaved);
    if (diagnostics->errors == 0)
        document->spec =
            spec_check_noting(diagnostics, document->source, items, (SpecRequest){0}, &document->references);
}

bool document_reads(Document *document, const char *path)
{
    Arena scratch = {0};
    const char *wanted = resolved_path(&scratch, path);
    bool reads = false;
    EACH (i, document->diagnostics.sources)
        reads = reads || same(resolved_path(&scratch, document->diagnostics.sources.at[i]->path), wanted);
    arena_release(&scratch);
    return reads;
}

/* By content, since time stamps are coarse, and a checkout can put an older one back. */
bool document_is_outdated(const Document *document, const Document *open)
{
    const Diagnostics *before = &document->diagnostics;
    if (!document->source || (document->spec && before->sources.count == 1))
        return false;
    Arena scratch = {0};
    Diagnostics now = {.arena = &scratch};
    const Map unsaved = unsaved_sources(&scratch, open);
    parse_with_unsaved(&now, document->source, &unsaved);
    bool differs = now.sources.count != before->sources.count || (document->spec && now.errors > 0);
    for (size_t i = 0; !differs && i < now.sources.count; i++)
        differs = !same(now.sources.at[i]->text, before->sources.at[i]->text);
    arena_release(&scratch);
    return differs;
}

json_t *document_formatting(Document *document)
{
    Arena scratch = {0};
    Diagnostics diagnostics = {.arena = &scratch};
    const Source *source = document->source;
    const char *text = source ? format_source(&diagnostics, source) : NULL;
    json_t *edits = NULL;
    if (text && !same(text, source->text))
        edits = json_pack("[{s:o, s:s}]", "range", range_of_all(source), "newText", text);
    arena_release(&scratch);
    return edits;
}
