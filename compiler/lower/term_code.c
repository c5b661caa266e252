/* A plant's terms as code. Ints and enums become reals, so that nothing can overflow. */
#include "lower/plant.h"

const Code *leaf_code(const Lowerer *lowerer, Leaf leaf)
{
    return code_leaf(lowerer->arena, code_cell(lowerer->arena, variable_cell(lowerer, leaf.variable)),
                     leaf.leaf);
}

static const Code *as_real(Arena *arena, const Code *code)
{
    if (code->type->kind == TYPE_INT)
        return code_make(arena, (Code){.op = OP_TO_REAL, .type = &type_real, .operands = &code, .count = 1});
    const Code *number = code->type->kind == TYPE_ENUM ? code_number(arena, &type_real, 0) : code;
    for (size_t i = 1; code->type->kind == TYPE_ENUM && i < code->type->members.count; i++)
        number = code_if(arena, code_binary(arena, OP_EQ, code, code_number(arena, code->type, (int64_t)i)),
                         code_number(arena, &type_real, (int64_t)i), number);
    return number;
}

void bind_terms(Arena *arena, Plant *plant, Terms variables, const Code *array)
{
    EACH (i, variables)
        map_put_pair(arena, &plant->codes, variables.at[i], 0, code_leaf(arena, array, i));
}

void bind_start(const Lowerer *lowerer, Plant *plant)
{
    Arena *arena = lowerer->arena;
    plant->codes = (Map){0};
    bind_terms(arena, plant, plant->motion.equations.states, plant->start);
    EACH (i, plant->motion.inputs)
        map_put_pair(arena, &plant->codes, plant->motion.input_terms.at[i], 0,
                     as_real(arena, leaf_code(lowerer, plant->motion.inputs.at[i])));
}

static const Code *new_code(const Lowerer *lowerer, Plant *plant, const Term *term)
{
    Arena *arena = lowerer->arena;
    const Type *type = term->sort == SORT_BOOL ? &type_bool : &type_real;
    if (term->op == OP_CONSTANT) {
        Code *constant = (Code *)code_constant(arena, type, term->value);
        constant->computed = type == &type_real;
        return constant;
    }
    for (size_t i = 0; term->op == OP_VARIABLE && i < plant->motion.equations.held.count; i++)
        if (plant->motion.equations.held.at[i] == term)
            return code_of_term(lowerer, plant, plant->motion.equations.meanings.at[i]);
    const Code *operands[3] = {NULL, NULL, NULL};
    for (size_t i = 0; i < term->count; i++)
        operands[i] = code_of_term(lowerer, plant, term->operands[i]);
    if (term->op == OP_TO_REAL)
        return operands[0];
    if (!lowerer->whole->for_proof && op_is_transcendental(term->op))
        lowerer->whole->program->features |=
            term->op == OP_SIN || term->op == OP_COS ? USES_SINE_OR_COSINE : USES_ELEMENTARY_FUNCTION;
    return code_make(arena, (Code){.op = term->op, .type = type, .operands = operands, .count = term->count});
}

const Code *code_of_term(const Lowerer *lowerer, Plant *plant, const Term *term)
{
    enum { DEEPEST_REPEATED = 3 };
    const Code *code = map_get_pair(&plant->codes, term, 0);
    if (code)
        return code;
    code = new_code(lowerer, plant, term);
    /* Terms share their operands, and code is a tree. */
    if (code->depth > DEEPEST_REPEATED && !code_is_place(code)) {
        const Code *kept = (plant->is_hasty ? new_local : new_temporary)(lowerer, "value", code->type);
        add_assign(lowerer, kept, code);
        code = kept;
    }
    map_put_pair(lowerer->arena, &plant->codes, term, 0, code);
    return code;
}
