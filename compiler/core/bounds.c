/* Rewrites code to compute bounds on its exact value. The result has no checks, so it can be evaluated
   whole, without regard to guards. */
#include "core/risks.h"

#include "core/code.h"
#include "core/primitives.h"

typedef struct Rewriter {
    Arena *arena;
    Program *program;
} Rewriter;

/* A place with its variable indices made safe. */
typedef struct Access {
    const Code *place;
    const Code *offset; /* of its first leaf within the cell */
    Codes indices, lengths;
} Access;

static const Code *rewrite(const Rewriter *rewriter, const Code *code);

static Cell *shadow_of(const Rewriter *rewriter, Cell *cell)
{
    if (!cell->shadow) {
        const Type *type = type_is_scalar(cell->type)
                               ? &type_bounds
                               : type_array(rewriter->arena, &type_bounds, cell->type->leaves);
        const bool is_parameter = cell->kind == CELL_PARAMETER;
        cell->shadow =
            cell_new(rewriter->arena, rewriter->program,
                     (Cell){.kind = cell->kind,
                            .type = type,
                            .scope = cell->scope,
                            .ghost = cell->ghost,
                            .origin = cell,
                            .name = is_parameter ? cell->name
                                                 : arena_format(rewriter->arena, "%s_bounds", cell->name)});
    }
    return cell->shadow;
}

const Code *shadow_leaf(Arena *arena, Program *program, Cell *cell, size_t leaf)
{
    return code_leaf(arena, code_cell(arena, shadow_of(&(Rewriter){arena, program}, cell)), leaf);
}

static const Code *add_offset(Arena *arena, const Code *a, const Code *b)
{
    if (a->op == OP_CONSTANT && b->op == OP_CONSTANT)
        return code_number(arena, &type_int, a->number + b->number);
    return code_is(a, false) ? b : code_is(b, false) ? a : code_binary(arena, OP_ADD, a, b);
}

static Access access_of(const Rewriter *rewriter, const Code *place)
{
    Arena *arena = rewriter->arena;
    if (place->op == OP_VARIABLE)
        return (Access){.place = place, .offset = code_number(arena, &type_int, 0)};
    Access access = access_of(rewriter, place->operands[0]);
    const Type *owner = place->operands[0]->type;
    const Code *offset = NULL;
    if (place->op == OP_FIELD || place->operands[1]->op == OP_CONSTANT) {
        const size_t child = (size_t)(place->op == OP_FIELD ? place->number : place->operands[1]->number);
        access.place = code_child(arena, access.place, child);
        offset = code_number(arena, &type_int, (int64_t)type_child_offset(owner, child));
    } else {
        const Code *index = rewrite(rewriter, place->operands[1]);
        PUSH(arena, access.indices, index);
        PUSH(arena, access.lengths, code_number(arena, &type_int, (int64_t)owner->length));
        const Code *position = code_primitive(arena, PRIMITIVE_POSITION, index, LAST(access.lengths), NULL);
        access.place = code_binary(arena, OP_INDEX, access.place, position);
        offset = code_binary(arena, OP_MULTIPLY, position,
                             code_number(arena, &type_int, (int64_t)place->type->leaves));
    }
    access.offset = add_offset(arena, access.offset, offset);
    return access;
}

static Primitive lift_of_constant(Rational value, bool computed)
{
    return rational_is_double(value) ? PRIMITIVE_OF_REAL
           : computed                ? PRIMITIVE_OF_ROUNDED
                                     : PRIMITIVE_OF_LITERAL;
}

/* The weakest lift that any real in a constant needs. */
static Primitive lift_of_table(const Expr *table)
{
    if (table->op == OP_CONSTANT)
        return table->type->kind == TYPE_REAL ? lift_of_constant(table->value, table->computed)
                                              : PRIMITIVE_OF_REAL;
    Primitive lift = PRIMITIVE_OF_REAL;
    for (size_t i = 0; i < table->count; i++) {
        const Primitive needed = lift_of_table(table->operands[i]);
        lift = needed == PRIMITIVE_OF_REAL ? lift : PRIMITIVE_OF_LITERAL;
    }
    return lift;
}

static const Code *rewrite_place(const Rewriter *rewriter, const Code *place)
{
    Arena *arena = rewriter->arena;
    Cell *cell = place_cell(place);
    const Access access = access_of(rewriter, place);
    const Code *bounds = NULL;
    if (cell->risks || (cell->kind == CELL_PARAMETER && type_is_scalar(cell->type))) {
        bounds = code_cell(arena, shadow_of(rewriter, cell));
        bounds = type_is_scalar(cell->type) ? bounds : code_binary(arena, OP_INDEX, bounds, access.offset);
    } else {
        const Primitive lift = place->type->kind != TYPE_REAL ? PRIMITIVE_OF_INT
                               : cell->kind == CELL_TABLE     ? lift_of_table(cell->initial)
                                                              : PRIMITIVE_OF_REAL;
        bounds = code_primitive(arena, lift, access.place, NULL, NULL);
    }
    for (size_t i = access.indices.count; i-- > 0;)
        bounds = code_primitive(arena, PRIMITIVE_ELEMENT, bounds, access.indices.at[i], access.lengths.at[i]);
    return bounds;
}

static Procedure *procedure_on_bounds(const Rewriter *rewriter, Procedure *procedure)
{
    if (procedure->on_bounds)
        return procedure->on_bounds;
    Arena *arena = rewriter->arena;
    Procedure *twin = NEW(arena, Procedure);
    *twin =
        (Procedure){.name = arena_format(arena, "%s_bounds", procedure->name), .source = procedure->source};
    EACH (i, procedure->parameters) {
        Cell *parameter = procedure->parameters.at[i];
        parameter = type_is_scalar(parameter->type) ? shadow_of(rewriter, parameter) : parameter;
        PUSH(arena, twin->parameters, parameter);
    }
    twin->result = shadow_of(rewriter, procedure->result);
    twin->value = rewrite(rewriter, procedure->value);
    PUSH(arena, rewriter->program->procedures, twin);
    return procedure->on_bounds = twin;
}

static const Code *rewrite_operation(Arena *arena, const Code *code, const Code *const *operands)
{
    static const Primitive same_meaning[] = {[OP_IF] = PRIMITIVE_IF,
                                             [OP_AND] = PRIMITIVE_AND,
                                             [OP_OR] = PRIMITIVE_OR,
                                             [OP_NOT] = PRIMITIVE_NOT,
                                             [OP_EQ] = PRIMITIVE_EQ,
                                             [OP_NE] = PRIMITIVE_EQ,
                                             [OP_LT] = PRIMITIVE_LT,
                                             [OP_LE] = PRIMITIVE_LE,
                                             [OP_GT] = PRIMITIVE_LT,
                                             [OP_GE] = PRIMITIVE_LE,
                                             [OP_NEGATE] = PRIMITIVE_NEGATE,
                                             [OP_ADD] = PRIMITIVE_ADD,
                                             [OP_DIV] = PRIMITIVE_DIV,
                                             [OP_MOD] = PRIMITIVE_MOD,
                                             [OP_DIVIDE] = PRIMITIVE_DIVIDE,
                                             [OP_ABS] = PRIMITIVE_ABS,
                                             [OP_MIN] = PRIMITIVE_MIN,
                                             [OP_MAX] = PRIMITIVE_MAX,
                                             [OP_SQRT] = PRIMITIVE_SQRT,
                                             [OP_SIN] = PRIMITIVE_SIN,
                                             [OP_COS] = PRIMITIVE_COS,
                                             [OP_FLOOR] = PRIMITIVE_FLOOR,
                                             [OP_TO_REAL] = PRIMITIVE_TO_REAL,
                                             [OP_SUBTRACT] = PRIMITIVE_SUBTRACT,
                                             [OP_MULTIPLY] = PRIMITIVE_MULTIPLY};
    static const Primitive on_ints[] = {[OP_ADD] = PRIMITIVE_ADD_INT,
                                        [OP_SUBTRACT] = PRIMITIVE_SUBTRACT_INT,
                                        [OP_MULTIPLY] = PRIMITIVE_MULTIPLY_INT};
    const Op op = code->op;
    const size_t count = code->count;
    const bool has_own_int_form = code->type->kind == TYPE_INT && op >= OP_ADD && op <= OP_MULTIPLY;
    const bool mirrored = op == OP_GT || op == OP_GE;
    const Code *result =
        code_primitive(arena, has_own_int_form ? on_ints[op] : same_meaning[op], operands[mirrored ? 1 : 0],
                       count > 1 ? operands[mirrored ? 0 : 1] : NULL, count > 2 ? operands[2] : NULL);
    return op == OP_NE ? code_primitive(arena, PRIMITIVE_NOT, result, NULL, NULL) : result;
}

/* A factor that a spec's constants have made 1 only marks its result as computed, and so does a sum. */
static const Code *as_term(const Code *code)
{
    for (size_t i = 0; code->op == OP_MULTIPLY && code->type->kind == TYPE_REAL && i < 2; i++)
        if (code->operands[i]->op == OP_CONSTANT && mpq_cmp_ui(code->operands[i]->value, 1, 1) == 0)
            return code->operands[1 - i];
    return code;
}

static const Code *rewrite(const Rewriter *rewriter, const Code *code)
{
    Arena *arena = rewriter->arena;
    const bool is_real = code->type->kind == TYPE_REAL;
    if (code->op == OP_CONSTANT && is_real)
        return code_primitive(arena, lift_of_constant(code->value, code->computed), code, NULL, NULL);
    if (risks_of(code) == 0)
        return code_primitive(arena, is_real ? PRIMITIVE_OF_REAL : PRIMITIVE_OF_INT, code, NULL, NULL);
    if (code_is_place(code))
        return rewrite_place(rewriter, code);
    const Code **operands = arena_copy(arena, code->operands, code->count * sizeof(Code *));
    for (size_t i = 0; (code->op == OP_ADD || code->op == OP_SUBTRACT) && i < code->count; i++)
        operands[i] = as_term(operands[i]);
    for (size_t i = 0; i < code->count; i++)
        operands[i] = type_is_scalar(operands[i]->type) ? rewrite(rewriter, operands[i]) : operands[i];
    if (code->op != OP_CALL)
        return rewrite_operation(arena, code, operands);
    return code_make(arena, (Code){.op = OP_CALL,
                                   .type = &type_bounds,
                                   .operands = operands,
                                   .count = code->count,
                                   .procedure = procedure_on_bounds(rewriter, code->procedure)});
}

const Code *code_on_bounds(Arena *arena, Program *program, const Code *code)
{
    return rewrite(&(Rewriter){arena, program}, code);
}
