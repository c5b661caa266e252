#include "unit.h"

#include "core/code.h"

static void a_choice_on_a_constant_is_folded(void **arena)
{
    const Code *one = code_number(*arena, &type_int, 1);
    const Code *two = code_number(*arena, &type_int, 2);
    assert_ptr_equal(code_if(*arena, code_number(*arena, &type_bool, false), one, two), two);
}

static void a_leaf_of_nested_arrays_is_a_fixed_place(void **arena)
{
    Program program = {0};
    cell_new(*arena, &program, (Cell){.type = &type_int});
    Cell *grid =
        cell_new(*arena, &program, (Cell){.type = type_array(*arena, type_array(*arena, &type_int, 3), 2)});
    size_t offset = 0;
    assert_true(place_is_fixed(code_leaf(*arena, code_cell(*arena, grid), 4), &offset));
    assert_int_equal(offset, 4);
    assert_int_equal(grid->offset, 1);
    assert_int_equal(program.leaves, 7);
}

static void many_operands_make_shallow_code(void **arena)
{
    Program program = {0};
    Codes operands = {0};
    for (size_t i = 0; i < 1000; i++)
        PUSH(*arena, operands, code_cell(*arena, cell_new(*arena, &program, (Cell){.type = &type_bool})));
    assert_in_range(code_combine(*arena, OP_AND, operands.at, operands.count)->depth, 10, 11);
}

RUN_TESTS("core", TEST(a_choice_on_a_constant_is_folded), TEST(a_leaf_of_nested_arrays_is_a_fixed_place),
          TEST(many_operands_make_shallow_code))
