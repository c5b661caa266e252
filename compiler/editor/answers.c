/* What an editor is told of a document: its faults, and what its names stand for. */
#include "editor/document.h"

#include "editor/places.h"

#include <string.h>

typedef enum Severity { SEVERITY_ERROR = 1, SEVERITY_WARNING } Severity;

/* What lies in an import is shown on the first line, with a link to its place. */
static json_t *diagnostic(Document *document, Severity severity, Span at, const char *message)
{
    Arena *arena = &document->arena;
    const bool is_own = at.source && at.source == document->source;
    const bool is_imported = at.source && !is_own;
    const Source nothing = {.text = "", .line_starts = {.at = &(size_t){0}, .count = 1}};
    message = printable(arena, message);
    json_t *object =
        json_pack("{s:o, s:i, s:s, s:s}", "range", range_of(is_own ? at : (Span){&nothing, 0, 0}), "severity",
                  (int)severity, "source", "cbsa", "message",
                  is_imported ? arena_format(arena, "%s: %s", span_place(arena, at), message) : message);
    if (is_imported)
        json_object_set_new(
            object, "relatedInformation",
            json_pack("[{s:o, s:s}]", "location", location_of(arena, at), "message", message));
    return object;
}

static const char *string_in(const json_t *object, const char *key)
{
    const char *string = json_string_value(json_object_get(object, key));
    return string ? string : "";
}

static Span place_of(Document *document, const json_t *obligation)
{
    EACH (i, document->diagnostics.sources) {
        const Source *source = document->diagnostics.sources.at[i];
        if (same(printable(&document->arena, source->path), string_in(obligation, "file")))
            return span_from(source, (size_t)json_integer_value(json_object_get(obligation, "line")),
                             (size_t)json_integer_value(json_object_get(obligation, "column")));
    }
    return (Span){0};
}

static const char *verdict_text(Arena *arena, const json_t *obligation)
{
    Text text = {.arena = arena};
    const json_t *tick = json_object_get(obligation, "tick");
    const json_t *grounds = json_object_get(obligation, "rests_on");
    text_format(&text, "%s: %s", string_in(obligation, "id"), string_in(obligation, "status"));
    if (tick)
        text_format(&text, " at tick %" JSON_INTEGER_FORMAT, json_integer_value(tick));
    if (*string_in(obligation, "reason"))
        text_format(&text, " (%s)", string_in(obligation, "reason"));
    for (size_t i = 0; i < json_array_size(grounds); i++)
        text_format(&text, "%s%s", i == 0 ? " on " : ", ", json_string_value(json_array_get(grounds, i)));
    return text_string(&text);
}

json_t *document_diagnostics(Document *document)
{
    json_t *list = json_array();
    EACH (i, document->diagnostics.items) {
        const Diagnostic *item = &document->diagnostics.items.at[i];
        json_array_append_new(list, diagnostic(document, item->is_error ? SEVERITY_ERROR : SEVERITY_WARNING,
                                               item->at, item->message));
    }
    const json_t *obligations = json_object_get(document->report, "obligations");
    for (size_t i = 0; i < json_array_size(obligations); i++) {
        const json_t *obligation = json_array_get(obligations, i);
        const char *status = string_in(obligation, "status");
        if (!same(status, "proved") && !same(status, "trusted"))
            json_array_append_new(
                list, diagnostic(document, same(status, "refuted") ? SEVERITY_ERROR : SEVERITY_WARNING,
                                 place_of(document, obligation), verdict_text(&document->arena, obligation)));
    }
    return list;
}

/* A cursor just after a name is on it, unless another name starts there. */
static const Reference *reference_at(const Document *document, const json_t *position)
{
    const uint32_t offset = document->source ? offset_of(document->source, position) : 0;
    const Reference *best = NULL;
    EACH (i, document->references) {
        const Reference *reference = &document->references.at[i];
        const Span use = reference->use;
        if (use.source == document->source && use.start <= offset && offset <= use.end &&
            (!best || use.start > best->use.start))
            best = reference;
    }
    return best;
}

json_t *document_definition(Document *document, const json_t *position)
{
    const Reference *reference = reference_at(document, position);
    if (!reference || !reference->definition.source)
        return NULL;
    if (reference->definition.source == document->source)
        return json_pack("{s:O, s:o}", "uri", document->uri, "range", range_of(reference->definition));
    return location_of(&document->arena, reference->definition);
}

static bool ends_with(const char *string, const char *suffix)
{
    return strlen(string) >= strlen(suffix) && same(string + strlen(string) - strlen(suffix), suffix);
}

static void add_verdicts(Document *document, const Reference *reference, Text *text)
{
    Arena *arena = text->arena;
    const char *use = span_text(arena, reference->use);
    const char *suffix = strchr(use, '.') ? strrchr(use, '.') : arena_format(arena, ".%s", use);
    const json_t *obligations = json_object_get(document->report, "obligations");
    for (size_t i = 0; reference->definition.source && i < json_array_size(obligations); i++) {
        const json_t *obligation = json_array_get(obligations, i);
        const char *id = string_in(obligation, "id");
        if (!ends_with(id, suffix) && !ends_with(id, arena_format(arena, "%s.range", suffix)))
            continue;
        const Span at = place_of(document, obligation);
        if (at.source == reference->definition.source && span_line(at) == span_line(reference->definition))
            text_format(text, "\n%s", verdict_text(arena, obligation));
    }
}

static const char *hover_text(Document *document, const Reference *reference, Arena *arena)
{
    Text text = {.arena = arena};
    const char *name = span_text(arena, reference->use);
    if (reference->definition.source) {
        const Span line = span_of_line(reference->definition);
        const char *written = arena_string(arena, line.source->text + line.start, line.end - line.start);
        text_add(&text, printable(arena, written + strspn(written, " \t")));
    } else {
        text_format(&text, "%s is built in", name);
    }
    const Expr *value = reference->value;
    const Type *type = value ? value->type : reference->type;
    if (type && !same(name, type_text(arena, type)))
        text_format(&text, "\n%s: %s", name, type_text(arena, type));
    if (type && type->low)
        text_format(&text, " in %s", type_range_text(arena, type));
    if (value && value->op == OP_CONSTANT && type->kind != TYPE_ENUM)
        text_format(&text, " = %s", type_value_text(arena, type, value->value));
    add_verdicts(document, reference, &text);
    return text_string(&text);
}

json_t *document_hover(Document *document, const json_t *position)
{
    const Reference *reference = reference_at(document, position);
    if (!reference)
        return NULL;
    Arena scratch = {0};
    json_t *hover = json_pack("{s:{s:s, s:s}, s:o}", "contents", "kind", "plaintext", "value",
                              hover_text(document, reference, &scratch), "range", range_of(reference->use));
    arena_release(&scratch);
    return hover;
}
