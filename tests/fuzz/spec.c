/* The spec front end: a spec is either refused with a message, or can be lowered; and what parses can be
   formatted, once and for all. */
#include "target.h"

#include "base/text.h"
#include "lower/lower.h"
#include "syntax/format.h"

#include <stdlib.h>
#include <string.h>

static void lower(Arena *arena, const Spec *spec)
{
    EACH (i, spec->units)
        lower_for_proof(arena, spec, spec->units.at[i]);
    if (spec->system)
        lower_for_execution(arena, spec, spec->system, MONITORS_ALL);
}

static const char *formatted(Arena *arena, const char *text)
{
    Diagnostics diagnostics = {.arena = arena};
    const char *problem = NULL;
    const Source *source = source_from_bytes(arena, "fuzz.cbsa", text, strlen(text), &problem);
    const char *result = source ? format_source(&diagnostics, source) : NULL;
    if (!result)
        abort();
    return result;
}

/* Imports are dropped: an input must not choose files to read. */
static void check(Diagnostics *diagnostics, const Source *source)
{
    const AstItems parsed = parse_source(diagnostics, source);
    if (diagnostics->errors > 0)
        return;
    const char *once = formatted(diagnostics->arena, source->text);
    if (!same(once, formatted(diagnostics->arena, once)))
        abort();
    AstItems items = {0};
    SpecRequest request = {0};
    EACH (i, parsed) {
        request.needs_system |= parsed.at[i]->kind == AST_SYSTEM;
        if (parsed.at[i]->kind != AST_IMPORT)
            PUSH(diagnostics->arena, items, parsed.at[i]);
    }
    const Spec *spec = spec_check(diagnostics, source, items, request);
    if (spec)
        lower(diagnostics->arena, spec);
    else if (diagnostics->errors == 0)
        abort();
}

static void print_messages(Diagnostics *diagnostics)
{
    char *text = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&text, &length);
    if (!stream)
        out_of_memory();
    diagnostics_flush(diagnostics, stream);
    fclose(stream);
    free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    Arena arena = {0};
    Diagnostics diagnostics = {.arena = &arena};
    const char *problem = NULL;
    const Source *source = source_from_bytes(&arena, "fuzz.cbsa", (const char *)bytes, size, &problem);
    if (source)
        check(&diagnostics, source);
    print_messages(&diagnostics);
    arena_release(&arena);
    return 0;
}
