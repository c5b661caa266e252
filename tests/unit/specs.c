/* Specs from text, for the tests of every layer. */
#include "unit.h"

#include "lower/lower.h"
#include "syntax/parse.h"

#include <string.h>

const Source *source_of(Arena *arena, const char *text)
{
    const char *problem = NULL;
    const Source *source = source_from_bytes(arena, "test.cbsa", text, strlen(text), &problem);
    assert_non_null(source);
    return source;
}

const Spec *spec_of(Arena *arena, const char *text)
{
    Diagnostics diagnostics = {.arena = arena};
    const Source *source = source_of(arena, arena_format(arena, "tick 10 ms; %s", text));
    const Spec *spec = spec_check(&diagnostics, source, parse_source(&diagnostics, source), (SpecRequest){0});
    if (!spec)
        diagnostics_flush(&diagnostics, stderr);
    assert_non_null(spec);
    return spec;
}

const Program *program_of(Arena *arena, const char *text)
{
    const Spec *spec = spec_of(arena, text);
    return lower_for_proof(arena, spec, LAST(spec->units));
}

const Check *check_named(const Program *program, const char *id)
{
    EACH (i, program->checks)
        if (same(program->checks.at[i]->id, id))
            return program->checks.at[i];
    fail_msg("there is no check '%s'", id);
    return NULL;
}

Indices checks_named(Arena *arena, const Program *program, const char *ids)
{
    Indices found = {0};
    for (size_t length = 0; *ids; ids += length + (ids[length] == ' ')) {
        length = strcspn(ids, " ");
        PUSH(arena, found, check_named(program, arena_string(arena, ids, length))->index);
    }
    indices_sort(&found);
    return found;
}

Z3 *the_z3(void)
{
    static Arena lasting;
    static Z3 *z3;
    return z3 = z3 ? z3 : z3_start(&lasting);
}
