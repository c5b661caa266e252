/* The trace reader, with and without time stamps: a trace is either read or refused with a message, and each
   real is written as the C library would. */
#include "target.h"

#include "lower/lower.h"
#include "replay/feed.h"
#include "replay/rows.h"
#include "syntax/parse.h"

#include <cbsa/trace.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_TICKS = 200 };

static const char spec_text[] =
    "tick 10 ms; enum Mode { Up, Down } record P { x: real; k: int[2]; }"
    "component C every 2 { input alt: real; output u: real in [0, 5]; output c: controller;"
    "  step { simplex c { switch when alt > 10; advanced { untrusted f(alt) -> (u); } baseline { u := 0; } } "
    "} }"
    "system S = C { input alt: real; input n: int; input on: bool; input mode: Mode; ghost input p: P;"
    "  assume a: on implies n * n > pre(n); }";

static const Program *the_program(void)
{
    static Arena arena;
    static const Program *program;
    if (program)
        return program;
    Diagnostics diagnostics = {.arena = &arena};
    const char *problem = NULL;
    const Source *source = source_from_bytes(&arena, "fuzz.cbsa", spec_text, strlen(spec_text), &problem);
    const Spec *spec = spec_check(&diagnostics, source, parse_source(&diagnostics, source),
                                  (SpecRequest){.needs_system = true});
    return program = lower_for_execution(&arena, spec, spec->system, MONITORS_ALL);
}

static void check_signal(Text *text, Signal signal)
{
    char expected[CBSA_REAL_TEXT_SIZE];
    text->length = 0;
    write_field(text, signal.type, *signal.value);
    if (signal.type->kind == TYPE_REAL && !same(text->bytes, cbsa_real_text(signal.value->real, expected)))
        abort();
}

static void run_ticks(Arena *arena, Feed *feed)
{
    const Signals signals = machine_signals(arena, feed_machine(feed));
    Text text = {.arena = arena};
    for (size_t tick = 0; tick < MOST_TICKS && feed_tick(feed); tick++)
        EACH (i, signals)
            check_signal(&text, signals.at[i]);
}

static FILE *open_bytes(Arena *arena, const uint8_t *bytes, size_t size)
{
    FILE *file = fmemopen(arena_copy(arena, bytes, size), size, "rb");
    if (!file)
        out_of_memory();
    return file;
}

static void replay(const uint8_t *bytes, size_t size, TimeColumn time, const char *mapping)
{
    Arena arena = {0};
    Diagnostics diagnostics = {.arena = &arena};
    LogFile log = {open_bytes(&arena, bytes, size), "fuzz.csv"};
    const Trace trace = {.logs = {.files = {&log, 1, 1}, .time_columns = {&time, time.name != NULL, 1}},
                         .renames = {&mapping, mapping != NULL, 1}};
    Feed *feed = feed_open(&diagnostics, the_program(), &trace);
    if (feed)
        run_ticks(&arena, feed);
    else if (diagnostics.errors == 0)
        abort();
    fclose(log.file);
    arena_release(&arena);
}

static void list_columns(const uint8_t *bytes, size_t size)
{
    Arena arena = {0};
    Diagnostics diagnostics = {.arena = &arena};
    LogFile log = {open_bytes(&arena, bytes, size), "fuzz.csv"};
    char *text = NULL;
    size_t length = 0;
    FILE *listing = open_memstream(&text, &length);
    Logs *logs = logs_open(&diagnostics, &(LogRequest){.files = {&log, 1, 1}}, (Wanted){0});
    if (logs && listing)
        logs_list(logs, listing);
    if (!listing || fclose(listing) != 0 || (length > 0) == (diagnostics.errors > 0))
        abort();
    free(text);
    fclose(log.file);
    arena_release(&arena);
}

/* A first line that starts with `#map ` is also a mapping. Its hash chooses how the trace is read. */
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    if (size == 0)
        return 0;
    Arena arena = {0};
    const char *text = arena_string(&arena, (const char *)bytes, size);
    const char *mapping =
        starts_with(text, "#map ") ? arena_string(&arena, text + 5, strcspn(text + 5, "\n")) : NULL;
    switch (hash_bytes(bytes, size) % 4) {
    case 0: list_columns(bytes, size); break;
    case 1: replay(bytes, size, (TimeColumn){0}, mapping); break;
    default: replay(bytes, size, (TimeColumn){"time", time_unit("ms")}, mapping); break;
    }
    arena_release(&arena);
    return 0;
}
