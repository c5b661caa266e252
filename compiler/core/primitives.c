#include "core/primitives.h"

#include "core/code.h"

#define AS_OTHER(name, function, result) [PRIMITIVE_##name] = {"cbsa_" #function, &type_##result, NULL, NULL},
#define AS_UNARY(name, function, result) \
    [PRIMITIVE_##name] = {"cbsa_" #function, &type_##result, cbsa_##function, NULL},
#define AS_BINARY(name, function, result) \
    [PRIMITIVE_##name] = {"cbsa_" #function, &type_##result, NULL, cbsa_##function},

const PrimitiveInfo primitives[] = {PRIMITIVES(AS_OTHER) UNARY_PRIMITIVES(AS_UNARY)
                                        BINARY_PRIMITIVES(AS_BINARY)};

const Code *code_primitive(Arena *arena, Primitive primitive, const Code *a, const Code *b, const Code *c)
{
    const Code *const operands[] = {a, b, c};
    const size_t count = !a ? 0 : !b ? 1 : !c ? 2 : 3;
    return code_make(arena, (Code){.op = OP_PRIMITIVE,
                                   .type = primitives[primitive].result,
                                   .operands = operands,
                                   .count = count,
                                   .number = primitive});
}
