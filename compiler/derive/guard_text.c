#include "derive/guard_text.h"

#include "base/text.h"
#include "derive/guard_phrase.h"
#include "lower/motion.h"

/* Of a state that the baseline reads, so that its arithmetic cannot overflow; and of its reading. */
#define SANE_STATE "1e9"
#define SANE_READING "2e9"

typedef struct Author {
    Arena *arena;
    const GuardParts *parts;
    GuardStyle style;
    Text file;
} Author;

typedef enum Naming { AS_PARAMETER, AS_DECLARED, IN_COMPONENT, IN_SYSTEM } Naming;

const char *guard_name(Arena *arena, const char *component, const char *selector, const char *suffix)
{
    return arena_format(arena, "%s_%s_%s", component, selector, suffix);
}

static const char *named(const Author *author, const char *suffix)
{
    const Target *target = author->parts->target;
    return guard_name(author->arena, target->unit->name, target->simplex->variable->name, suffix);
}

static const char *leaf_name(const Author *author, GuardLeaf leaf, size_t lag, Naming naming)
{
    Arena *arena = author->arena;
    if (naming == IN_COMPONENT || naming == IN_SYSTEM) {
        const char *name = name_of_leaf(arena, naming == IN_SYSTEM ? leaf.wire : leaf.own);
        return lag == 0 ? name : arena_format(arena, lag == 1 ? "pre(%s)" : "pre(%s, %zu)", name, lag);
    }
    const char *name = lag == 0 ? leaf.term->name : arena_format(arena, "%s_%zu_ago", leaf.term->name, lag);
    return naming == AS_DECLARED ? arena_format(arena, "%s: real", name) : name;
}

enum { STEERING = 1, READINGS = 2, COMMANDS = 4, PENDING = 8, EVERYTHING = READINGS | COMMANDS | PENDING };

static Strings listed(const Author *author, unsigned which, Naming naming)
{
    const GuardParts *parts = author->parts;
    Strings names = {0};
    EACH (i, parts->readings)
        if ((which & READINGS) || ((which & STEERING) && parts->readings.at[i].steers))
            PUSH(author->arena, names, leaf_name(author, parts->readings.at[i].seen, 0, naming));
    for (size_t lag = 0; lag <= parts->pending; lag++)
        for (size_t i = 0; (which & (lag == 0 ? COMMANDS : PENDING)) && i < parts->commands.count; i++)
            PUSH(author->arena, names, leaf_name(author, parts->commands.at[i].leaf, lag, naming));
    return names;
}

static const char *call(const Author *author, const char *suffix, unsigned which, Naming naming)
{
    return arena_format(author->arena, "%s(%s)", named(author, suffix),
                        join(author->arena, listed(author, which, naming), ", "));
}

static const char *law_call(const Author *author, size_t command, const char *kind, Naming naming)
{
    return call(
        author,
        arena_format(author->arena, "%s_%s", kind, author->parts->commands.at[command].leaf.term->name),
        STEERING, naming);
}

static const char *rounding_of(const Author *author, size_t command)
{
    return author->style.allows_rounding
               ? rounding_phrase(author->parts->store, author->parts->commands.at[command].law)
               : NULL;
}

static void write_baseline(Author *author)
{
    const GuardParts *parts = author->parts;
    Strings tests = {0};
    text_format(&author->file, "\n// The baseline%s.\n",
                author->style.allows_rounding ? ", and how far doubles may be from it" : "");
    EACH (i, parts->commands) {
        const char *rounding = rounding_of(author, i);
        text_format(&author->file, "fun %s: real =\n    %s;\n", law_call(author, i, "law", AS_DECLARED),
                    term_phrase(parts->store, parts->commands.at[i].law));
        if (rounding)
            text_format(&author->file, "fun %s: real =\n    %s;\n", law_call(author, i, "error", AS_DECLARED),
                        rounding);
        PUSH(author->arena, tests,
             arena_format(author->arena, "abs(%s - %s) <= %s", parts->commands.at[i].leaf.term->name,
                          law_call(author, i, "law", AS_PARAMETER),
                          rounding ? law_call(author, i, "error", AS_PARAMETER) : "0"));
    }
    text_format(&author->file, "fun %s: bool =\n    %s;\n",
                call(author, "is_baseline", STEERING | COMMANDS, AS_DECLARED),
                join(author->arena, tests, " and\n    "));
}

static const Type *range_of(GuardReading reading)
{
    const Type *type = type_leaf(reading.seen.own.variable->type, reading.seen.own.leaf);
    return type->low ? type : NULL;
}

static bool needs_bound(const Author *author, GuardReading reading)
{
    return author->style.allows_rounding && reading.steers && !range_of(reading);
}

/* The ranges of the component's inputs are for the system to keep, too. */
static void write_keeps(Author *author)
{
    Arena *arena = author->arena;
    const GuardParts *parts = author->parts;
    EACH (i, parts->kept)
        text_format(&author->file, "    keep %s;\n", parts->kept.at[i]->name);
    EACH (i, parts->assumed)
        text_format(&author->file, "    keep %s;\n", term_phrase(parts->store, parts->assumed.at[i]));
    EACH (i, parts->readings) {
        const GuardReading reading = parts->readings.at[i];
        const char *state = name_of_leaf(arena, reading.state);
        const Type *range = range_of(reading);
        const Rational noise = reading.noise ? reading.noise : rational_of(arena, 0);
        if (range)
            text_format(&author->file, "    keep %s >= %s and %s <= %s;\n", state,
                        number_phrase(arena, op_evaluate(arena, OP_ADD, range->low, noise)), state,
                        number_phrase(arena, op_evaluate(arena, OP_SUBTRACT, range->high, noise)));
        else if (needs_bound(author, reading))
            text_format(&author->file, "    keep abs(%s) <= " SANE_STATE ";\n", state);
    }
}

static const char *row_text(Arena *arena, const Rational *numbers, size_t count)
{
    Strings texts = {0};
    for (size_t i = 0; i < count; i++)
        PUSH(arena, texts, number_phrase(arena, numbers[i]));
    return arena_format(arena, "[%s]", join(arena, texts, ", "));
}

static void write_rest(Author *author, const Design *design)
{
    Arena *arena = author->arena;
    const size_t n = author->parts->readings.count;
    const cbsa_lookahead *guard = &design->tables.guard;
    Strings states = {0};
    Strings axes = {0};
    Strings lows = {0};
    Strings highs = {0};
    for (size_t i = 0; i < n; i++) {
        PUSH(arena, states, name_of_leaf(arena, author->parts->readings.at[i].state));
        PUSH(arena, axes, row_text(arena, &design->rest.chart.axes[i * n], n));
        PUSH(arena, lows, arena_format(arena, "%g", design->rest.region[i].low));
        PUSH(arena, highs, arena_format(arena, "%g", design->rest.region[i].high));
    }
    text_format(&author->file, "    steps = %zu;\n", guard->steps);
    if (guard->pushes > 0)
        text_format(&author->file, "    pushes = %zu;\n", guard->pushes);
    if (guard->substeps > 1)
        text_format(&author->file, "    substeps = %zu;\n", guard->substeps);
    text_format(&author->file, "\n    // The rest region: axes * ([%s] - centre) is between low and high.\n",
                join(arena, states, ", "));
    text_format(&author->file,
                "    centre = %s;\n    axes = [\n        %s\n    ];\n    low = [%s];\n    high = [%s];\n",
                row_text(arena, design->rest.chart.centre, n), join(arena, axes, ",\n        "),
                join(arena, lows, ", "), join(arena, highs, ", "));
    text_format(&author->file, "    derived = %s;\n",
                number_text(arena, (uint64_t)plant_fingerprint(design->survey.flight->recovery)));
}

static void write_lookahead(Author *author, const Design *design)
{
    Arena *arena = author->arena;
    const GuardParts *parts = author->parts;
    text_format(
        &author->file,
        "\n// True only if the plant stays safe for good when these commands act and the baseline follows.\n"
        "lookahead %s in %s {\n",
        call(author, "recovers", EVERYTHING, IN_SYSTEM), parts->target->spec->system->name);
    EACH (i, parts->readings)
        if (parts->readings.at[i].noise)
            text_format(&author->file, "    reading %s = %s within %s;\n",
                        name_of_leaf(arena, parts->readings.at[i].seen.wire),
                        name_of_leaf(arena, parts->readings.at[i].state),
                        number_phrase(arena, parts->readings.at[i].noise));
    EACH (i, parts->commands)
        text_format(&author->file, "    baseline %s = %s%s%s;\n",
                    name_of_leaf(arena, parts->commands.at[i].leaf.wire),
                    law_call(author, i, "law", IN_SYSTEM), rounding_of(author, i) ? "\n        within " : "",
                    rounding_of(author, i) ? law_call(author, i, "error", IN_SYSTEM) : "");
    EACH (i, parts->delayed)
        text_format(&author->file, "    applied %s = pre(%s, %zu);\n",
                    name_of_leaf(arena, parts->delayed.at[i].input),
                    name_of_leaf(arena, parts->delayed.at[i].command), parts->delayed.at[i].lag);
    write_keeps(author);
    if (design)
        write_rest(author, design);
    else
        text_add(&author->file, "    steps = 1; centre = 0; low = -1; high = 1;\n");
    text_add(&author->file, "}\n");
}

/* Bisects the way from the baseline's commands to the proposal. Halving keeps the proof linear. */
static void write_correction(Author *author)
{
    Arena *arena = author->arena;
    const size_t count = author->parts->commands.count;
    const char *trial = named(author, "trial");
    Strings arguments = listed(author, READINGS, AS_PARAMETER);
    Strings declared = listed(author, READINGS | PENDING, AS_DECLARED);
    Strings laws = {0};
    for (size_t i = 0; i < count; i++) {
        PUSH(arena, arguments, arena_format(arena, "%s[%zu]", trial, i));
        PUSH(arena, laws, law_call(author, i, "law", AS_PARAMETER));
    }
    const Strings pending = listed(author, PENDING, AS_PARAMETER);
    EACH (i, pending)
        PUSH(arena, arguments, pending.at[i]);
    PUSH(arena, declared, arena_format(arena, "%s: real[%zu]", trial, count + 1));
    text_format(&author->file,
                "\n// Accepted commands near a proposal, by bisection from the baseline's; and last, what "
                "share of the way they are.\n"
                "fun %s(%s): bool =\n    %s(%s);\nfun %s: real[%zu] =\n"
                "    let safe_0_ = [%s, 0] in\n    let wish_0_ = [%s, 1] in\n",
                named(author, "accepts"), join(arena, declared, ", "), named(author, "recovers"),
                join(arena, arguments, ", "), call(author, "nearest", EVERYTHING, AS_DECLARED), count + 1,
                join(arena, laws, ", "), join(arena, listed(author, COMMANDS, AS_PARAMETER), ", "));
    for (int round = 1; round <= CORRECTING_LOOKAHEADS - 2; round++) {
        text_format(
            &author->file,
            "    let half_%d_ = (safe_%d_ + wish_%d_) / 2 in\n    let is_safe_%d_ = %s(%s, half_%d_) in\n",
            round, round - 1, round - 1, round, named(author, "accepts"),
            join(arena, listed(author, READINGS | PENDING, AS_PARAMETER), ", "), round);
        if (round == CORRECTING_LOOKAHEADS - 2)
            text_format(&author->file, "    if is_safe_%d_ then half_%d_ else safe_%d_;\n", round, round,
                        round - 1);
        else
            text_format(&author->file,
                        "    let safe_%d_ = if is_safe_%d_ then half_%d_ else safe_%d_ in\n"
                        "    let wish_%d_ = if is_safe_%d_ then wish_%d_ else half_%d_ in\n",
                        round, round, round, round - 1, round, round, round - 1, round);
    }
}

static const char *clauses(const Author *author)
{
    Arena *arena = author->arena;
    const Target *target = author->parts->target;
    const char *selector = target->simplex->variable->name;
    const char *rate =
        target->period == target->unit->period ? "" : arena_format(arena, " every %u", target->period);
    Strings bounds = {0};
    EACH (i, author->parts->readings)
        if (needs_bound(author, author->parts->readings.at[i]))
            PUSH(arena, bounds,
                 arena_format(arena, "abs(%s) <= " SANE_READING,
                              name_of_leaf(arena, author->parts->readings.at[i].seen.own)));
    return arena_format(arena, "%sguarantee %s_guarded%s: %s or\n    %s;",
                        bounds.count == 0 ? ""
                                          : arena_format(arena, "assume %s_sane%s: %s;\n", selector, rate,
                                                         join(arena, bounds, " and ")),
                        selector, rate, call(author, "recovers", EVERYTHING, IN_COMPONENT),
                        call(author, "is_baseline", STEERING | COMMANDS, IN_COMPONENT));
}

static const char *statements(const Author *author)
{
    Arena *arena = author->arena;
    const char *accepts = call(author, "recovers", EVERYTHING, IN_COMPONENT);
    if (!author->style.corrects)
        return arena_format(arena, "require %s;", accepts);
    const char *nearest = arena_format(arena, "%s_nearest", author->parts->target->simplex->variable->name);
    Text text = {.arena = arena};
    text_format(&text, "if not %s {\n    let %s = %s;\n    if %s[%zu] == 0 { require false; }\n", accepts,
                nearest, call(author, "nearest", EVERYTHING, IN_COMPONENT), nearest,
                author->parts->commands.count);
    EACH (i, author->parts->commands) {
        const GuardCommand command = author->parts->commands.at[i];
        const char *value = arena_format(arena, "%s[%zu]", nearest, i);
        if (command.range->low)
            value = arena_format(arena, "clamp(%s, %s, %s)", value, number_phrase(arena, command.range->low),
                                 number_phrase(arena, command.range->high));
        text_format(&text, "    %s := %s;\n", name_of_leaf(arena, command.leaf.own), value);
    }
    text_format(&text, "    require %s;\n}", accepts);
    return text_string(&text);
}

GuardText guard_text(const GuardParts *parts, GuardStyle style, const Design *design)
{
    Arena *arena = parts->store->arena;
    Author author = {arena, parts, style, {.arena = arena}};
    text_format(&author.file, GUARD_FILE_MARK ": the guard of %s in %s. Deriving again replaces this file.\n",
                parts->target->id, parts->target->spec->system->name);
    write_baseline(&author);
    write_lookahead(&author, design);
    if (style.corrects)
        write_correction(&author);
    return (GuardText){text_string(&author.file), clauses(&author), statements(&author)};
}
