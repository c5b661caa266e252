#include "unit.h"

#include "rounding/risks.h"

static const Code *new_input(Arena *arena, Program *program, const Type *type)
{
    return code_cell(arena, cell_new(arena, program, (Cell){.kind = CELL_INPUT, .name = "x", .type = type}));
}

static void only_arithmetic_on_reals_rounds(void **arena)
{
    Program program = {0};
    const Code *x = new_input(*arena, &program, &type_real);
    const Code *n = new_input(*arena, &program, &type_int);
    const Risks *risks = assess_risks(*arena, &program, &(CellUses){0});
    assert_int_equal(risks_of(risks, code_binary(*arena, OP_LT, n, n)), 0);
    assert_int_equal(risks_of(risks, code_binary(*arena, OP_MAX, x, x)), RISK_READS_REAL);
    assert_int_equal(risks_of(risks, code_binary(*arena, OP_ADD, x, x)), RISK_READS_REAL | RISK_ROUNDS);
}

static void a_let_that_rounds_gets_its_bounds_assigned_first(void **arena)
{
    Program program = {0};
    const Code *x = new_input(*arena, &program, &type_real);
    Cell *let =
        cell_new(*arena, &program,
                 (Cell){.kind = CELL_LOCAL, .name = "sum", .type = &type_real, .is_subexpression = true});
    Routine routine = {0};
    action_add(*arena, &routine.body,
               (Action){.kind = ACTION_ASSIGN,
                        .target = code_cell(*arena, let),
                        .value = code_binary(*arena, OP_ADD, x, x)});
    PUSH(*arena, program.routines, routine);
    Risks *risks = assess_risks(*arena, &program, &(CellUses){0});
    assign_all_shadows(&risks->bounds);
    assert_int_equal(program.routines.at[0].body.count, 1);
    code_on_bounds(risks, code_cell(*arena, let));
    assign_all_shadows(&risks->bounds);
    assert_int_equal(program.routines.at[0].body.count, 2);
    assert_string_equal(assigned_cell(program.routines.at[0].body.at[0])->name, "sum_bounds");
}

static const Code *index_one(void *arena, const Code *element)
{
    return code_number(arena, element->operands[1]->type, 1);
}

static void a_place_is_rebuilt_with_the_guards_index(void **arena)
{
    Program program = {0};
    const Code *grid = new_input(*arena, &program, type_array(*arena, type_array(*arena, &type_int, 3), 2));
    const Code *row = code_binary(*arena, OP_INDEX, grid, new_input(*arena, &program, &type_int));
    size_t offset = 0;
    assert_true(
        place_is_fixed(access_of(*arena, code_child(*arena, row, 2), index_one, *arena).place, &offset));
    assert_int_equal(offset, 5);
}

RUN_TESTS("rounding", TEST(only_arithmetic_on_reals_rounds),
          TEST(a_let_that_rounds_gets_its_bounds_assigned_first),
          TEST(a_place_is_rebuilt_with_the_guards_index))
