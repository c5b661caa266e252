/* The lines of a `lookahead`, and the premises that they stand for. */
#include "sema/lookahead_draft.h"

#include <inttypes.h>

const Function *declare_lookahead(Checker *checker, const AstItem *item)
{
    Arena *arena = checker->arena;
    const Definition *system = find_definition(checker, &checker->units, item->system);
    if (!system || system->item->kind != AST_SYSTEM || has_parameters(system->item)) {
        ERROR(checker, item->system.at,
              system ? "a look-ahead is for a system that has no parameters, and '%s' is none"
                     : "unknown system '%s'",
              item->system.text);
        return NULL;
    }
    Function *function = NEW(arena, Function);
    *function = (Function){
        .name = item->name.text,
        .at = item->name.at,
        .is_extern = true,
        .result = arena_copy(arena, &(Variable){VARIABLE_LOCAL, "result", item->name.at, .type = &type_bool},
                             sizeof(Variable)),
        .lookahead = arena_copy(arena, &(Lookahead){.function = function, .substeps = 1}, sizeof(Lookahead))};
    EACH (i, item->arguments) {
        const Variable parameter = {VARIABLE_LOCAL, arena_format(arena, "argument_%zu", i + 1),
                                    item->arguments.at[i]->at, &type_real, .index = i};
        PUSH(arena, function->parameters, arena_copy(arena, &parameter, sizeof parameter));
    }
    PUSH(arena, checker->lookaheads, item);
    return function;
}

static const Expr *check_place(const Context *context, const AstExpr *ast, Leaf *leaf, size_t *lag)
{
    const Expr *expr = check_whole_expr(context, ast, NULL, "this variable");
    if (!expr || expr_is_lagged_leaf(expr, leaf, lag))
        return expr;
    ERROR(context->checker, ast->at, "'%s' is not one real variable, nor one element or field of a variable",
          span_text(context->checker->arena, ast->at));
    return NULL;
}

static const Expr *check_formula(const Context *context, const AstExpr *ast, const Type *type,
                                 const char *what)
{
    const Expr *expr = check_whole_expr(context, ast, type, what);
    if (!expr || leaves_read(context->checker->arena, expr, &(Leaves){0}))
        return expr;
    ERROR(context->checker, ast->at, "%s calls an extern fun or a look-ahead, which cbsa cannot follow",
          what);
    return NULL;
}

static const Expr *zero_at(Arena *arena, Span at)
{
    return expr_constant(arena, &type_real, rational_of(arena, 0), at);
}

static const Expr *is_near(Arena *arena, Span at, const Expr *a, const Expr *b, const Expr *tolerance)
{
    const Expr *distance =
        expr_unary(arena, OP_ABS, &type_real, at, expr_binary(arena, OP_SUBTRACT, &type_real, at, a, b));
    return expr_binary(arena, OP_LE, &type_bool, at, distance, tolerance);
}

static void check_reading(LookaheadDraft *draft, const AstEntry *entry)
{
    Checker *checker = draft->context.checker;
    Arena *arena = checker->arena;
    Reading reading = {0};
    const Expr *seen = check_place(&draft->context, entry->subject, &reading.seen, &(size_t){0});
    const Expr *state = check_place(&draft->context, entry->value, &reading.state, &(size_t){0});
    const Expr *noise = entry->tolerance ? check_stored_constant(&draft->context, entry->tolerance,
                                                                 &type_real, "a reading's tolerance", UPWARD)
                                         : zero_at(arena, entry->word.at);
    if (!seen || !state || !noise)
        return;
    const Variable *variable = reading.state.variable;
    if (!variable->ode || !variable->has_rate[reading.state.leaf])
        ERROR(checker, entry->value->at, "no 'ode' gives '%s' a rate", name_of_leaf(arena, reading.state));
    if (mpq_sgn(noise->value) < 0)
        ERROR(checker, entry->tolerance->at, "a reading's tolerance cannot be negative");
    reading.noise = noise->value;
    PUSH(arena, draft->noisy, reading);
    PUSH(arena, draft->readings_hold, is_near(arena, entry->word.at, seen, state, noise));
}

static void check_baseline(LookaheadDraft *draft, const AstEntry *entry)
{
    Arena *arena = draft->context.checker->arena;
    BaselineCommand command = {0};
    const Expr *place = check_place(&draft->context, entry->subject, &command.leaf, &(size_t){0});
    command.law = check_formula(&draft->context, entry->value, &type_real, "this baseline");
    command.tolerance = entry->tolerance
                            ? check_formula(&draft->context, entry->tolerance, &type_real, "this tolerance")
                            : zero_at(arena, entry->word.at);
    if (!place || !command.law || !command.tolerance)
        return;
    EACH (i, draft->lookahead->commands)
        if (same_leaf(draft->lookahead->commands.at[i].leaf, command.leaf))
            ERROR(draft->context.checker, entry->subject->at, "'%s' has a baseline already",
                  name_of_leaf(arena, command.leaf));
    PUSH(arena, draft->lookahead->commands, command);
    PUSH(arena, draft->at_baseline, is_near(arena, entry->word.at, place, command.law, command.tolerance));
}

static void check_applied(LookaheadDraft *draft, const AstEntry *entry)
{
    Arena *arena = draft->context.checker->arena;
    Context remembering = draft->context;
    remembering.setting = IN_CONTRACT;
    /* A delay is counted in the plant's periods, which are not known yet, so it cannot be a duration. */
    const bool has_lag = entry->value->kind == AST_CALL && entry->value->operands.count == 2;
    const AstExpr *lag = has_lag ? LAST(entry->value->operands) : NULL;
    if (lag && lag->kind != AST_NUMBER)
        ERROR(draft->context.checker, lag->at, "write this delay as a plain count of the plant's periods");
    Application application = {.at = entry->value->at};
    const Expr *wire = check_place(&draft->context, entry->subject, &application.wire, &(size_t){0});
    const Expr *command = check_place(&remembering, entry->value, &application.command, &application.lag);
    if (!wire || !command)
        return;
    PUSH(arena, draft->applications, application);
    PUSH(arena, draft->applications_hold,
         expr_binary(arena, OP_EQ, &type_bool, entry->word.at, wire, command));
}

static void check_keep(LookaheadDraft *draft, const AstEntry *entry)
{
    Checker *checker = draft->context.checker;
    const Clauses clauses = draft->lookahead->system->clauses;
    const Clause *named = NULL;
    for (size_t i = 0; entry->subject->kind == AST_NAME && i < clauses.count; i++)
        if (clauses.at[i]->kind != CLAUSE_ASSUME && same(clauses.at[i]->name, entry->subject->name.text))
            named = clauses.at[i];
    if (!named && entry->subject->kind == AST_NAME &&
        !find_symbol(&draft->context, entry->subject->name.text)) {
        ERROR(checker, entry->subject->at, "'%s' has no guarantee '%s'", draft->lookahead->system->name,
              entry->subject->name.text);
        return;
    }
    const Expr *kept =
        named ? named->condition : check_formula(&draft->context, entry->subject, &type_bool, "what is kept");
    if (kept && !leaves_read(checker->arena, kept, &(Leaves){0}))
        ERROR(checker, entry->subject->at, "'%s' looks back or calls out, so no look-ahead can keep it",
              entry->subject->name.text);
    else if (kept)
        PUSH(checker->arena, draft->lookahead->keeps, kept);
}

static const AstExpr *setting(const LookaheadDraft *draft, const char *word, bool is_needed)
{
    const AstEntry *found = NULL;
    EACH (i, draft->item->entries) {
        const AstEntry *entry = &draft->item->entries.at[i];
        if (same(entry->word.text, word) && found)
            report_redefinition(draft->context.checker, entry->word, found->word);
        found = same(entry->word.text, word) ? entry : found;
    }
    if (!found && is_needed)
        ERROR(draft->context.checker, draft->item->name.at, "the look-ahead '%s' lacks a line '%s = ...;'",
              draft->item->name.text, word);
    return found ? found->value : NULL;
}

static void check_count(const LookaheadDraft *draft, const char *word, bool is_needed, int64_t most,
                        size_t *count)
{
    const AstExpr *ast = setting(draft, word, is_needed);
    int64_t value = 0;
    if (!ast || !check_whole(&draft->context, ast, word, &value))
        return;
    if (value < 1 || value > most)
        ERROR(draft->context.checker, ast->at, "'%s' must be from 1 to %" PRId64, word, most);
    *count = (size_t)value;
}

static const Expr *check_table(const LookaheadDraft *draft, const char *word, const Type *type,
                               bool is_needed)
{
    const AstExpr *ast = setting(draft, word, is_needed);
    const char *what = arena_format(draft->context.checker->arena, "'%s'", word);
    return ast ? check_stored_constant(&draft->context, ast, type, what, TO_NEAREST) : NULL;
}

static void check_settings(const LookaheadDraft *draft)
{
    Arena *arena = draft->context.checker->arena;
    Lookahead *lookahead = draft->lookahead;
    const Type *row = type_array(arena, &type_real, lookahead->readings.count);
    check_count(draft, "steps", true, MOST_LOOKAHEAD_STEPS, &lookahead->steps);
    check_count(draft, "substeps", false, MOST_SUBSTEPS, &lookahead->substeps);
    if (lookahead->substeps * (lookahead->period / lookahead->ode->period) > MOST_SUBSTEPS_TO_A_DECISION)
        ERROR(draft->context.checker, draft->item->name.at,
              "the plant takes more than %d substeps to a decision of '%s'", MOST_SUBSTEPS_TO_A_DECISION,
              draft->item->name.text);
    check_count(draft, "pushes", false, MOST_PUSHES, &lookahead->pushes);
    lookahead->centre = check_table(draft, "centre", row, true);
    lookahead->axes = check_table(draft, "axes", type_array(arena, row, lookahead->readings.count), false);
    lookahead->low = check_table(draft, "low", row, true);
    lookahead->high = check_table(draft, "high", row, true);
    lookahead->derived = check_table(draft, "derived", &type_int, false);
}

typedef struct Line {
    const char *word, *form;
    void (*check)(LookaheadDraft *draft, const AstEntry *entry); /* NULL for a setting */
    bool has_value, may_have_tolerance;
} Line;

static const Line lines[] = {
    {"reading", "reading SEEN = STATE within NOISE;", check_reading, true, true},
    {"baseline", "baseline COMMAND = LAW within TOLERANCE;", check_baseline, true, true},
    {"applied", "applied INPUT = pre(COMMAND, PERIODS);", check_applied, true, false},
    {"keep", "keep GUARANTEE;", check_keep, false, false},
    {"steps", "steps = COUNT;", NULL, true, false},
    {"substeps", "substeps = COUNT;", NULL, true, false},
    {"pushes", "pushes = COUNT;", NULL, true, false},
    {"centre", "centre = [...];", NULL, true, false},
    {"axes", "axes = [[...], ...];", NULL, true, false},
    {"low", "low = [...];", NULL, true, false},
    {"high", "high = [...];", NULL, true, false},
    {"derived", "derived = NUMBER;", NULL, true, false},
};

static void check_entry(LookaheadDraft *draft, const AstEntry *entry)
{
    Checker *checker = draft->context.checker;
    Suggestion near = {.written = entry->word.text};
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        const Line *line = &lines[i];
        suggest(&near, line->word);
        if (!same(line->word, entry->word.text))
            continue;
        if (!line->check != !entry->subject || line->has_value != (entry->value != NULL) ||
            (entry->tolerance && !line->may_have_tolerance))
            ERROR(checker, entry->word.at, "write this line as '%s'", line->form);
        else if (line->check)
            line->check(draft, entry);
        return;
    }
    ERROR(checker, entry->word.at, "a look-ahead has no line '%s'%s", entry->word.text,
          suggestion_text(checker->arena, &near));
}

static const Expr *all_of(Arena *arena, Span at, Exprs exprs)
{
    return exprs.count > 0 ? expr_combine(arena, OP_AND, at, exprs.at, exprs.count) : NULL;
}

static void state_premises(const LookaheadDraft *draft, Exprs arguments)
{
    Arena *arena = draft->context.checker->arena;
    Lookahead *lookahead = draft->lookahead;
    const Span at = draft->item->name.at;
    const Expr *call = expr_make(arena, (Expr){.op = OP_CALL,
                                               .type = &type_bool,
                                               .at = at,
                                               .operands = arguments.at,
                                               .count = arguments.count,
                                               .function = lookahead->function});
    lookahead->follows =
        expr_binary(arena, OP_OR, &type_bool, at, call, all_of(arena, at, draft->at_baseline));
    lookahead->reads = all_of(arena, at, draft->readings_hold);
    lookahead->applies = all_of(arena, at, draft->applications_hold);
    EACH (i, lookahead->system->clauses) {
        const Clause *clause = lookahead->system->clauses.at[i];
        if (clause->kind == CLAUSE_ASSUME && lookahead->ode->period % clause->period == 0 &&
            leaves_read(arena, clause->condition, &(Leaves){0}))
            PUSH(arena, lookahead->assumed, clause->condition);
    }
}

static void check_lookahead(UnitDraft *system, const AstItem *item, Lookahead *lookahead)
{
    Checker *checker = system->context.checker;
    LookaheadDraft draft = {.context = system->context, .item = item, .lookahead = lookahead};
    draft.context.setting = IN_LOOKAHEAD;
    lookahead->system = system->unit;
    EACH (i, item->entries)
        check_entry(&draft, &item->entries.at[i]);
    const Exprs arguments = checker->diagnostics->errors == 0 ? wire_lookahead(&draft) : (Exprs){0};
    if (arguments.count == 0)
        return;
    check_settings(&draft);
    state_premises(&draft, arguments);
    PUSH(checker->arena, system->unit->lookaheads, lookahead);
}

void check_lookaheads(UnitDraft *draft)
{
    Checker *checker = draft->context.checker;
    EACH (i, checker->lookaheads) {
        const AstItem *item = checker->lookaheads.at[i];
        const Definition *definition = map_get(&checker->types.by_name, item->name.text);
        if (same(item->system.text, draft->unit->name))
            check_lookahead(draft, item, (Lookahead *)definition->function->lookahead);
    }
}
