/* A look-ahead's tables, and the function that hands them to the runtime. */
#include "emit/emitter.h"
#include "lookahead/tables.h"

typedef struct Tabler {
    Arena *arena;
    Writer *out;
} Tabler;

/* C has no empty array. */
static const char *array(const Tabler *tabler, const char *type, const char *name, Strings entries)
{
    if (entries.count == 0)
        return "NULL";
    write_line(tabler->out, "static const %s %s[%zu] = {%s};", type, name, entries.count,
               join(tabler->arena, entries, ", "));
    return name;
}

static const char *doubles(const Tabler *tabler, const char *name, const double *values, size_t count)
{
    Strings entries = {0};
    for (size_t i = 0; i < count; i++)
        PUSH(tabler->arena, entries, c_real(tabler->arena, values[i]));
    return array(tabler, "double", name, entries);
}

static const char *spans(const Tabler *tabler, const char *name, const cbsa_span *values, size_t count)
{
    Arena *arena = tabler->arena;
    Strings entries = {0};
    for (size_t i = 0; i < count; i++)
        PUSH(arena, entries,
             arena_format(arena, "{%s, %s}", c_real(arena, values[i].low), c_real(arena, values[i].high)));
    return array(tabler, "cbsa_span", name, entries);
}

static const char *formulas(const Tabler *tabler, const char *name, const cbsa_formulas *tape)
{
#define NAMED(what) [CBSA_##what] = "CBSA_" #what
    static const char *const operators[] = {
        NAMED(ADD),       NAMED(SUBTRACT), NAMED(SCALE), NAMED(MULTIPLY),  NAMED(SQUARE),
        NAMED(NEGATE),    NAMED(DIVIDE),   NAMED(LEAST), NAMED(MOST),      NAMED(SIZE),
        NAMED(AT_MOST),   NAMED(BELOW),    NAMED(NOT),   NAMED(CHOOSE),    NAMED(ROOT),
        NAMED(SINE),      NAMED(COSINE),   NAMED(TANH),  NAMED(LOGARITHM), NAMED(EXPONENTIAL),
        NAMED(ARCTANGENT)};
#undef NAMED
    Arena *arena = tabler->arena;
    Strings operations = {0};
    Strings results = {0};
    for (size_t i = 0; i < tape->operation_count; i++) {
        const cbsa_operation *operation = &tape->operations[i];
        PUSH(arena, operations,
             arena_format(arena, "{%s, {%uU, %uU, %uU}}", operators[operation->what], operation->operands[0],
                          operation->operands[1], operation->operands[2]));
    }
    for (size_t i = 0; i < tape->result_count; i++)
        PUSH(arena, results, arena_format(arena, "%uU", tape->results[i]));
    const char *constants =
        spans(tabler, arena_format(arena, "cbsa_%s_constants", name), tape->constants, tape->constant_count);
    const char *steps =
        array(tabler, "cbsa_operation", arena_format(arena, "cbsa_%s_operations", name), operations);
    return arena_format(arena, ".%s = {%zuU, %zuU, %zuU, %zuU, %s, %s, %s}", name, tape->constant_count,
                        tape->variable_count, tape->operation_count, tape->result_count, constants, steps,
                        array(tabler, "uint16_t", arena_format(arena, "cbsa_%s_results", name), results));
}

typedef struct NumberTable {
    const char *member;
    const double *doubles;
    const cbsa_span *spans;
    size_t count;
} NumberTable;

static void add_tables(const Tabler *tabler, Strings *members, const NumberTable *tables, size_t count)
{
    Arena *arena = tabler->arena;
    for (size_t i = 0; i < count; i++) {
        const char *name = arena_format(arena, "cbsa_%s_table", tables[i].member);
        const char *value = tables[i].spans ? spans(tabler, name, tables[i].spans, tables[i].count)
                                            : doubles(tabler, name, tables[i].doubles, tables[i].count);
        PUSH(arena, *members, arena_format(arena, ".%s = %s", tables[i].member, value));
    }
}

static const char *linear_plant(const Tabler *tabler, const cbsa_lookahead *guard)
{
    const cbsa_linear_plant *plant = guard->linear;
    if (!plant)
        return ".linear = NULL";
    const size_t n = guard->states;
    const NumberTable tables[] = {{"growth", plant->growth, NULL, n * (n + guard->commands)},
                                  {"drift", plant->drift, NULL, n},
                                  {"pushes", plant->pushes, NULL, n * guard->disturbances},
                                  {"error", plant->error, NULL, n},
                                  {"rates", plant->rates, NULL, n * (n + guard->commands + 1)},
                                  {"bend", plant->bend, NULL, n * n},
                                  {"wander", plant->wander, NULL, n}};
    Strings members = {0};
    add_tables(tabler, &members, tables, COUNT_OF(tables));
    write_line(tabler->out, "static const cbsa_linear_plant cbsa_plant = {%s, .slop = %s};",
               join(tabler->arena, members, ", "), c_real(tabler->arena, plant->slop));
    return ".linear = &cbsa_plant";
}

static void write_guard(const Tabler *tabler, const cbsa_lookahead *guard)
{
    Arena *arena = tabler->arena;
    const size_t n = guard->states;
    const size_t size = n + guard->commands * (guard->pending + 1);
    const NumberTable tables[] = {
        {"disturbance_ranges", NULL, guard->disturbance_ranges, guard->disturbances},
        {"noise", guard->noise, NULL, n},
        {"probe_rows", guard->probe_rows, NULL, guard->probes * n},
        {"law_margins", guard->law_margins, NULL, guard->commands * (n + 1)},
        {"limits", NULL, guard->limits, n},
        {"centre", guard->centre, NULL, n + guard->commands},
        {"axes", guard->axes, NULL, n * n},
        {"region", NULL, guard->region, size},
        {"future", NULL, guard->future, guard->eras * (size + n) * (size - guard->commands + 1)}};
    Strings members = {0};
    PUSH(arena, members,
         arena_format(
             arena,
             ".states = %zuU, .commands = %zuU, .disturbances = %zuU, .pending = %zuU, .periods = %zuU, "
             ".handover = %zuU, .substeps = %zuU, .steps = %zuU, .seconds = %s, .probes = %zuU, "
             ".pushes = %zuU, .eras = %zuU, .value_place = %zuU",
             n, guard->commands, guard->disturbances, guard->pending, guard->periods, guard->handover,
             guard->substeps, guard->steps, c_real(arena, guard->seconds), guard->probes, guard->pushes,
             guard->eras, guard->value_place));
    add_tables(tabler, &members, tables, COUNT_OF(tables));
    PUSH(arena, members, linear_plant(tabler, guard));
    PUSH(arena, members, formulas(tabler, "rates", &guard->rates));
    PUSH(arena, members, formulas(tabler, "slopes", &guard->slopes));
    PUSH(arena, members, formulas(tabler, "tolerances", &guard->tolerances));
    PUSH(arena, members, formulas(tabler, "law", &guard->law));
    PUSH(arena, members, formulas(tabler, "law_slopes", &guard->law_slopes));
    PUSH(arena, members, formulas(tabler, "keeps", &guard->keeps));
    PUSH(arena, members, formulas(tabler, "rest_keeps", &guard->rest_keeps));
    write_line(tabler->out, "static const cbsa_lookahead cbsa_guard = {%s};", join(arena, members, ", "));
}

const char *lookahead_includes(const Emitter *emitter)
{
    if (emitter->lookahead_count == 0)
        return "";
    return arena_format(emitter->arena, "%s#include <cbsa/reach_follow.h>\n\n",
                        emitter->has_large_lookahead ? "" : "#define CBSA_FIT_LOOKAHEAD\n");
}

const char *need_lookahead(Emitter *emitter, const Call *call)
{
    Arena *arena = emitter->arena;
    const char *name = map_get_pair(&emitter->helpers_written, call->tables, 0);
    if (name)
        return name;
    name = arena_format(arena, "cbsa_accepts_%zu", ++emitter->lookahead_count);
    map_put_pair(arena, &emitter->helpers_written, call->tables, 0, name);
    const cbsa_lookahead *guard = &call->tables->guard;
    emitter->has_large_lookahead |= !is_fitted(guard);
    Writer out = {.text.arena = arena};
    write_comment(&out, arena_format(arena, "lookahead %s", call->name), call->at);
    write_line(&out, "CBSA_FITTED static bool %s(const double *cbsa_arguments)", name);
    write_open(&out, "{");
    write_guard(&(Tabler){arena, &out}, guard);
    write_line(&out, "double cbsa_numbers[%zu];", guard_number_count(guard));
    write_line(&out, "cbsa_span cbsa_spans[%zu];", guard_span_count(guard));
    write_line(&out, "return cbsa_look_ahead(&cbsa_guard, cbsa_arguments, cbsa_numbers, cbsa_spans) > 0U;");
    write_close(&out, "}");
    text_format(&emitter->helpers.text, "%s\n", text_string(&out.text));
    return name;
}
