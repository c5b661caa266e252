/* Code on bounds as C. Each function of the runtime leaves its result in its first argument, so an expression
   works in the slots of one array, `cbsa_b`. C evaluates arguments in any order, so operands do not share
   slots, unless a comma puts one before the other. */
#include "emit/emitter.h"

#include "core/primitives.h"

/* With more than this in use, the stack matters more than the look of the code. */
enum { MOST_SLOTS_SIDE_BY_SIDE = 12 };

static const char *take_slot(Emitter *emitter)
{
    Body *body = emitter->body;
    const char *slot = arena_format(emitter->arena, "&cbsa_b[%zu]", body->slots_in_use++);
    body->slots = body->slots_in_use > body->slots ? body->slots_in_use : body->slots;
    return slot;
}

static const char *address_of(Emitter *emitter, const Code *place)
{
    const char *unguarded = NULL;
    const bool is_pointer = place->op == OP_VARIABLE && place->cell->kind == CELL_PARAMETER;
    return arena_format(emitter->arena, "%s%s", is_pointer ? "" : "&", c_place(emitter, place, &unguarded));
}

static bool is_real_zero(const Code *code)
{
    return code->op == OP_PRIMITIVE && code->number == PRIMITIVE_OF_REAL && code_is(code->operands[0], false);
}

/* What is only read need not be copied into a slot. */
static const char *argument(Emitter *emitter, const Code *operand)
{
    if (is_real_zero(operand))
        return arena_format(emitter->arena, "&%s", need_zero_bounds(emitter));
    return operand->type == &type_bounds && code_is_place(operand) ? address_of(emitter, operand)
                                                                   : c_passed(emitter, operand);
}

static const char *on_bounds(Emitter *emitter, const Code *code)
{
    Arena *arena = emitter->arena;
    Body *body = emitter->body;
    const size_t own = body->slots_in_use;
    if (code_is_place(code)) {
        const char *slot = take_slot(emitter);
        return arena_format(arena, "cbsa_of_bounds(%s, %s)", slot, address_of(emitter, code));
    }
    if (code->procedure)
        need_procedure(emitter, code->procedure);
    const char *function =
        code->procedure ? c_global(emitter->names, code->procedure) : primitives[code->number].name;
    const bool has_result = code->type == &type_bounds;
    const bool in_place =
        has_result && !code->procedure && code->count > 0 && code->operands[0]->type == &type_bounds;
    Strings arguments = {0};
    const char *before = NULL;
    if (has_result)
        PUSH(arena, arguments, in_place ? c_code(emitter, code->operands[0]) : take_slot(emitter));
    const size_t used_by_first = body->slots_in_use;
    if (in_place && code->count > 1 && body->slots_in_use - own > MOST_SLOTS_SIDE_BY_SIDE / 2) {
        before = arguments.at[0];
        body->slots_in_use = own;
        arguments.at[0] = take_slot(emitter);
    }
    for (size_t i = in_place; i < code->count; i++)
        PUSH(arena, arguments, argument(emitter, code->operands[i]));
    body->slots_in_use = used_by_first > body->slots_in_use ? used_by_first : body->slots_in_use;
    const char *call = arena_format(arena, "%s(%s)", function, join(arena, arguments, ", "));
    return before ? arena_format(arena, "((void)%s, %s)", before, call) : call;
}

const char *c_on_bounds(Emitter *emitter, const Code *code)
{
    Body *body = emitter->body;
    body->bounds_depth++;
    const char *text = on_bounds(emitter, code);
    /* Whole expressions on bounds stand in statements of their own, or on either side of && and ||. */
    if (--body->bounds_depth == 0)
        body->slots_in_use = 0;
    return text;
}

void write_body(Emitter *emitter, Writer *out, const Writer *statements)
{
    write_open(out, "{");
    if (emitter->body->slots > 0)
        write_line(out, "cbsa_bounds cbsa_b[%zu] CBSA_MAYBE_UNUSED;", emitter->body->slots);
    text_add(&out->text, text_string(&statements->text));
    write_close(out, "}");
}
