/* Code as C expressions. The tree's shape is kept exactly, since doubles do not associate. */
#include "emit/emitter.h"

#include <cbsa/trace.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

typedef enum Level { CHOICE, DISJUNCTION, CONJUNCTION, COMPARISON, SUM, PRODUCT, PREFIX, PRIMARY } Level;

typedef struct Phrase {
    const char *text;
    Level level;
} Phrase;

typedef struct Spelling {
    const char *infix;
    Level level;
    const char *checked, *on_wholes, *on_reals;
} Spelling;

static const Spelling spellings[] = {
    [OP_AND] = {.infix = "&&", .level = CONJUNCTION},
    [OP_OR] = {.infix = "||", .level = DISJUNCTION},
    [OP_EQ] = {.infix = "==", .level = COMPARISON},
    [OP_NE] = {.infix = "!=", .level = COMPARISON},
    [OP_LT] = {.infix = "<", .level = COMPARISON},
    [OP_LE] = {.infix = "<=", .level = COMPARISON},
    [OP_GT] = {.infix = ">", .level = COMPARISON},
    [OP_GE] = {.infix = ">=", .level = COMPARISON},
    [OP_NEGATE] = {.checked = "cbsa_negate"},
    [OP_ADD] = {.infix = "+", .level = SUM, .checked = "cbsa_add"},
    [OP_SUBTRACT] = {.infix = "-", .level = SUM, .checked = "cbsa_subtract"},
    [OP_MULTIPLY] = {.infix = "*", .level = PRODUCT, .checked = "cbsa_multiply"},
    [OP_DIVIDE] = {.infix = "/", .level = PRODUCT, .checked = "cbsa_divide"},
    [OP_DIV] = {.checked = "cbsa_div"},
    [OP_MOD] = {.checked = "cbsa_mod"},
    [OP_ABS] = {.checked = "cbsa_abs", .on_reals = "cbsa_fabs"},
    [OP_MIN] = {.on_wholes = "cbsa_min", .on_reals = "cbsa_fmin"},
    [OP_MAX] = {.on_wholes = "cbsa_max", .on_reals = "cbsa_fmax"},
    [OP_SQRT] = {.checked = "cbsa_sqrt", .on_reals = "cbsa_root"},
    [OP_SIN] = {.on_reals = "cbsa_sin"},
    [OP_COS] = {.on_reals = "cbsa_cos"},
    [OP_FLOOR] = {.checked = "cbsa_floor"},
    [OP_EXP] = {.on_reals = "cbsa_exp"},
    [OP_LOG] = {.checked = "cbsa_log"},
    [OP_ATAN] = {.on_reals = "cbsa_atan"},
    [OP_TANH] = {.on_reals = "cbsa_tanh"},
    [OP_TAN] = {.on_reals = "cbsa_tan"},
    [OP_ATAN2] = {.on_reals = "cbsa_atan2"},
    [OP_POW] = {.checked = "cbsa_pow"},
};

static Phrase phrase_of(Emitter *emitter, const Code *code);

static const char *at_level(Emitter *emitter, const Code *code, Level level)
{
    const Phrase phrase = phrase_of(emitter, code);
    return phrase.level >= level ? phrase.text : arena_format(emitter->arena, "(%s)", phrase.text);
}

const char *c_code(Emitter *emitter, const Code *code)
{
    return phrase_of(emitter, code).text;
}

/* Whether `digits` lies so near `size` that rounding it to a long double first cannot change its double. */
static bool survives_two_roundings(Arena *arena, const char *digits, double size)
{
    enum { OF_THE_GAP = 128, MOST = 63 };
    mpq_ptr exact = rational_new(arena);
    mpq_ptr gap_below = rational_new(arena);
    mpq_set_d(exact, size);
    mpq_set_d(gap_below, size - nextafter(size, 0));
    const Rational miss = op_evaluate(
        arena, OP_ABS, op_evaluate(arena, OP_SUBTRACT, rational_parse_decimal(arena, digits), exact), NULL);
    return mpq_cmp(op_evaluate(arena, OP_MULTIPLY, miss, rational_of(arena, OF_THE_GAP)),
                   op_evaluate(arena, OP_MULTIPLY, gap_below, rational_of(arena, MOST))) <= 0;
}

/* gcc's -fsingle-precision-constant makes a float of any constant that has no suffix, and C has none for a
 * double. */
const char *c_real(Arena *arena, double value)
{
    char shortest[CBSA_REAL_TEXT_SIZE];
    const char *digits = cbsa_real_text(fabs(value), shortest);
    if (!survives_two_roundings(arena, digits, fabs(value)))
        digits = arena_format(arena, "%.16e", fabs(value));
    return arena_format(arena, "%s(double)%sL", signbit(value) ? "-" : "", digits);
}

const char *c_scalar(const Emitter *emitter, const Type *type, Rational value)
{
    if (type->kind == TYPE_REAL)
        return c_real(emitter->arena, value ? rational_to_double(value) : 0.0);
    int64_t whole = 0;
    if (value)
        rational_to_int64(value, &whole);
    if (type->kind != TYPE_INT)
        return type->kind == TYPE_ENUM ? c_child(emitter->names, type, (size_t)whole)
               : whole                 ? "true"
                                       : "false";
    if (whole == INT64_MIN)
        return "INT64_MIN";
    const int64_t size = whole < 0 ? -whole : whole;
    return arena_format(emitter->arena, size > INT16_MAX ? "%sINT64_C(%" PRId64 ")" : "%s%" PRId64,
                        whole < 0 ? "-" : "", size);
}

static const char *of_self(Emitter *emitter, const char *path)
{
    emitter->body->uses_self |= emitter->out->ghost_depth == 0;
    return arena_format(emitter->arena, "self->%s", path);
}

const char *c_report_to(Emitter *emitter, const Check *check)
{
    return arena_format(emitter->arena, "&%s, &self->clauses[%s]", of_self(emitter, "run"),
                        c_clause(emitter->names, check));
}

const char *c_cell(Emitter *emitter, const Cell *cell)
{
    if (cell->kind == CELL_TABLE) {
        need_table(emitter, cell);
        return c_global(emitter->names, cell);
    }
    if (cell->kind != CELL_LOCAL && cell->kind != CELL_PARAMETER)
        return of_self(emitter, c_path(emitter->names, cell));
    return find_local(emitter, cell)->name;
}

static bool is_record_pointer(const Code *place)
{
    return place->op == OP_VARIABLE && place->cell->kind == CELL_PARAMETER &&
           place->type->kind == TYPE_RECORD;
}

const char *c_place(Emitter *emitter, const Code *place, const char **guard)
{
    Arena *arena = emitter->arena;
    *guard = NULL;
    if (place->op == OP_VARIABLE)
        return c_cell(emitter, place->cell);
    const Code *owner = place->operands[0];
    const char *start = c_place(emitter, owner, guard);
    if (place->op == OP_FIELD)
        return arena_format(arena, "%s%s%s", start, is_record_pointer(owner) ? "->" : ".",
                            c_child(emitter->names, owner->type, (size_t)place->number));
    const char *index = c_code(emitter, place->operands[1]);
    if (place->check)
        *guard =
            arena_format(arena, "%s%scbsa_index(%s, %s, %zu)", *guard ? *guard : "", *guard ? " && " : "",
                         c_report_to(emitter, place->check), index, owner->type->length);
    return arena_format(arena, "%s[%s]", start, index);
}

static Phrase read_place(Emitter *emitter, const Code *place)
{
    const char *guard = NULL;
    const char *text = c_place(emitter, place, &guard);
    if (!guard)
        return (Phrase){text, PRIMARY};
    return (Phrase){
        arena_format(emitter->arena, "%s ? %s : %s", guard, text, c_scalar(emitter, place->type, NULL)),
        CHOICE};
}

const char *c_parameter(const Emitter *emitter, const Type *type, const char *name)
{
    if (type->kind == TYPE_RECORD || type == &type_bounds)
        name = arena_format(emitter->arena, "*%s", name);
    return arena_format(emitter->arena, "%s%s", type_is_scalar(type) && type != &type_bounds ? "" : "const ",
                        c_declaration(emitter->names, type, name));
}

const char *c_passed(Emitter *emitter, const Code *code)
{
    const char *text = c_code(emitter, code);
    return type_is_scalar(code->type) || is_record_pointer(code) ? text
                                                                 : c_argument(emitter, text, code->type);
}

const char *c_stored(Emitter *emitter, const Code *code)
{
    return arena_format(emitter->arena, "%s%s", code->type == &type_bounds ? "*" : "", c_code(emitter, code));
}

static Phrase call(Emitter *emitter, const char *function, const char *context, const Code *code)
{
    Strings arguments = {0};
    if (context)
        PUSH(emitter->arena, arguments, context);
    for (size_t i = 0; i < code->count; i++)
        PUSH(emitter->arena, arguments, c_passed(emitter, code->operands[i]));
    return (Phrase){arena_format(emitter->arena, "%s(%s)", function, join(emitter->arena, arguments, ", ")),
                    PRIMARY};
}

/* Brackets go also where compilers would warn of their absence. */
static const char *infix_operand(Emitter *emitter, const Code *parent, size_t side)
{
    const Code *operand = parent->operands[side];
    const Level level = spellings[parent->op].level;
    if (level == COMPARISON)
        return at_level(emitter, operand, operand->type->kind == TYPE_BOOL ? PRIMARY : SUM);
    if (level < COMPARISON)
        return at_level(emitter, operand, operand->op == parent->op ? level : COMPARISON);
    return at_level(emitter, operand, side == 0 ? level : level + 1);
}

static Phrase operation(Emitter *emitter, const Code *code)
{
    const Spelling *spelling = &spellings[code->op];
    if (code->check)
        return call(emitter, spelling->checked, c_report_to(emitter, code->check), code);
    if (code->op == OP_NEGATE)
        return (Phrase){arena_format(emitter->arena, "-%s", at_level(emitter, code->operands[0], PRIMARY)),
                        PREFIX};
    if (!spelling->infix)
        return call(emitter, code->type->kind == TYPE_REAL ? spelling->on_reals : spelling->on_wholes, NULL,
                    code);
    const char *left = infix_operand(emitter, code, 0);
    const char *right = infix_operand(emitter, code, 1);
    const bool may_fuse = spelling->level == PRODUCT && code->type->kind == TYPE_REAL;
    return (Phrase){arena_format(emitter->arena, may_fuse ? "CBSA_UNFUSED(%s %s %s)" : "%s %s %s", left,
                                 spelling->infix, right),
                    may_fuse ? PRIMARY : spelling->level};
}

static Phrase negation(Emitter *emitter, const Code *condition)
{
    if (condition->op == OP_NOT)
        return phrase_of(emitter, condition->operands[0]);
    if (condition->op == OP_IEEE && !condition->number)
        return (Phrase){of_self(emitter, "run.misrounds"), PRIMARY};
    if (condition->op != OP_EQ && condition->op != OP_NE)
        return (Phrase){arena_format(emitter->arena, "!%s", at_level(emitter, condition, PREFIX)), PREFIX};
    Code opposite = *condition;
    opposite.op = condition->op == OP_EQ ? OP_NE : OP_EQ;
    return operation(emitter, &opposite);
}

const char *c_negation(Emitter *emitter, const Code *condition)
{
    return negation(emitter, condition).text;
}

static Phrase test_leaves(Emitter *emitter, const Code *code)
{
    const Code *operand = code->operands[0];
    const Type *type = code->op == OP_WITHIN ? code->range : operand->type;
    if (!type_is_scalar(type) || (code->op == OP_WITHIN && type->kind == TYPE_REAL))
        return call(emitter, need_test(emitter, code->op, type), NULL, code);
    return (Phrase){c_leaf_test(emitter, code->op, at_level(emitter, operand, PREFIX), type),
                    code->op == OP_FINITE ? PRIMARY : CONJUNCTION};
}

static Phrase choice(Emitter *emitter, const Code *code)
{
    const char *parts[3];
    for (size_t i = 0; i < 3; i++)
        parts[i] = at_level(emitter, code->operands[i], DISJUNCTION);
    const char *text = arena_format(emitter->arena, "%s ? %s : %s", parts[0], parts[1], parts[2]);
    /* In C a member is an int and a variable is an enum, and mixing them draws warnings. */
    if (code->type->kind == TYPE_ENUM && code->type != &type_cause)
        return (Phrase){arena_format(emitter->arena, "(%s)(%s)", c_type(emitter->names, code->type), text),
                        PREFIX};
    return (Phrase){text, CHOICE};
}

static Phrase phrase_of(Emitter *emitter, const Code *code)
{
    Arena *arena = emitter->arena;
    if (code->type == &type_bounds || code->op == OP_PRIMITIVE)
        return (Phrase){c_on_bounds(emitter, code), PRIMARY};
    switch (code->op) {
    case OP_CONSTANT: {
        const char *text =
            code->name ? c_constant(emitter->names, code->name) : c_scalar(emitter, code->type, code->value);
        return (Phrase){text, text[0] == '-' || text[0] == '(' ? PREFIX : PRIMARY};
    }
    case OP_VARIABLE:
    case OP_FIELD:
    case OP_INDEX: return read_place(emitter, code);
    case OP_IF: return choice(emitter, code);
    case OP_NOT: return negation(emitter, code->operands[0]);
    case OP_TO_REAL:
        return (Phrase){arena_format(arena, "(double)%s", at_level(emitter, code->operands[0], PREFIX)),
                        PREFIX};
    case OP_DUE:
        return (Phrase){arena_format(arena, "%s == 0U", of_self(emitter, c_countdown(arena, code->number))),
                        COMPARISON};
    case OP_CALM: return (Phrase){of_self(emitter, "run.broken == 0U"), COMPARISON};
    case OP_IEEE:
        return code->number
                   ? (Phrase){arena_format(arena, "cbsa_retest_arithmetic(&%s)", of_self(emitter, "run")),
                              PRIMARY}
                   : (Phrase){arena_format(arena, "!%s", of_self(emitter, "run.misrounds")), PREFIX};
    case OP_FORCED:
        return (Phrase){of_self(emitter, dotted(arena, c_path(emitter->names, code->instance), "forced")),
                        PRIMARY};
    case OP_WITHIN:
    case OP_FINITE: return test_leaves(emitter, code);

    case OP_CALL:
        need_procedure(emitter, code->procedure);
        emitter->body->uses_self |= code->procedure->scope && emitter->out->ghost_depth == 0;
        return call(emitter, c_global(emitter->names, code->procedure),
                    code->procedure->scope ? "self" : NULL, code);
    default: return operation(emitter, code);
    }
}

const char *c_leaf(const Emitter *emitter, const char *place, const Type *type, size_t leaf)
{
    if (type_is_scalar(type))
        return place;
    const size_t child = type_child_at(type, leaf);
    place = type->kind == TYPE_ARRAY ? arena_format(emitter->arena, "%s[%zu]", place, child)
                                     : dotted(emitter->arena, place, c_child(emitter->names, type, child));
    return c_leaf(emitter, place, type_child(type, child), leaf - type_child_offset(type, child));
}
