#include "rounding/finite.h"

#include "core/code.h"
#include "core/primitives.h"
#include "rounding/risks.h"

enum { BOUNDED_BELOW = 1, BOUNDED_ABOVE = 2, BOUNDED = 3 };

/* All that `place` may be. A tick reads a ring at one place, and must not take time for the rest. */
static const Code *reach_of(const Code *place)
{
    const bool is_ring = place_cell(place)->is_ring;
    while (place->op != OP_VARIABLE && !(is_ring && place->operands[0]->op == OP_VARIABLE))
        place = place->operands[0];
    return place;
}

static void add_read(Reads *reads, const Code *place)
{
    Arena *arena = reads->arena;
    Cell *cell = place_cell(place);
    const unsigned risks = risks_in(reads->risks, cell);
    size_t offset = 0;
    const bool is_fixed = place_is_fixed(place, &offset) && type_is_scalar(place->type);
    if (cell->kind == CELL_TABLE || !(place->type->has_real || (risks & RISK_READS_REAL)))
        return;
    reads->exact &= is_fixed;
    reads->incomplete |= risks && !is_fixed;
    const uint64_t key = is_fixed ? offset : SIZE_MAX;
    if (map_get_pair(&reads->seen, cell, key))
        return;
    map_put_pair(arena, &reads->seen, cell, key, cell);
    const Code *test = risks ? code_primitive(arena, PRIMITIVE_FINITE,
                                              shadow_leaf(&reads->risks->bounds, cell, offset), NULL, NULL)
                             : code_unary(arena, OP_FINITE, is_fixed ? place : reach_of(place));
    PUSH(arena, reads->tests, test);
}

static void collect(Reads *reads, const Code *code, bool guarded)
{
    const size_t before = reads->tests.count;
    const bool guards = code->op == OP_AND || code->op == OP_OR || code->op == OP_IF;
    if (code_is_place(code))
        add_read(reads, code);
    for (const Code *place = code; place->op == OP_FIELD || place->op == OP_INDEX; place = place->operands[0])
        if (place->op == OP_INDEX)
            collect(reads, place->operands[1], guarded);
    for (size_t i = 0; !code_is_place(code) && i < code->count; i++)
        collect(reads, code->operands[i], guarded || (guards && i > 0) || code->op == OP_CALL);
    reads->exact &= !guarded || reads->tests.count == before;
}

void note_reads_of(Reads *reads, const Code *code)
{
    collect(reads, code, false);
}

/* A disjunction that is false has got as far as its right side. */
void note_reads_of_false(Reads *reads, const Code *condition)
{
    for (size_t i = 0; condition->op == OP_OR && i < 2; i++)
        note_reads_of_false(reads, condition->operands[i]);
    if (condition->op != OP_OR)
        collect(reads, condition, false);
}

static unsigned ways_bounded(const Map *bounded, const Code *place)
{
    size_t offset = 0;
    const unsigned *ways =
        place_is_fixed(place, &offset) ? map_get_pair(bounded, place_cell(place), offset) : NULL;
    return ways ? *ways : 0;
}

static void add_ways(Arena *arena, Map *bounded, const Code *place, unsigned ways)
{
    size_t offset = 0;
    ways |= ways_bounded(bounded, place);
    if (place_is_fixed(place, &offset))
        map_put_pair(arena, bounded, place_cell(place), offset, arena_copy(arena, &ways, sizeof ways));
}

static bool is_polynomial(const Code *code)
{
    size_t offset = 0;
    for (size_t i = 0; code->op >= OP_NEGATE && code->op <= OP_MULTIPLY && i < code->count; i++)
        if (!is_polynomial(code->operands[i]))
            return false;
    return code->type->kind == TYPE_REAL &&
           (code->op == OP_CONSTANT || (code->op >= OP_NEGATE && code->op <= OP_MULTIPLY) ||
            place_is_fixed(code, &offset));
}

/* A real that is seen to lie between two constants is finite. */
static void note_comparison(Reads *reads, const Code *comparison)
{
    for (size_t side = 0; side < 2 && comparison->op != OP_NE; side++) {
        const Code *value = comparison->operands[side];
        const bool is_upper = (comparison->op == OP_LT || comparison->op == OP_LE) == (side == 0);
        const bool both_ways = comparison->op == OP_EQ || (value->op == OP_ABS && is_upper);
        if (comparison->operands[1 - side]->op == OP_CONSTANT)
            add_ways(reads->arena, &reads->bounded,
                     value->op == OP_ABS && both_ways ? value->operands[0] : value,
                     both_ways  ? BOUNDED
                     : is_upper ? BOUNDED_ABOVE
                                : BOUNDED_BELOW);
        if (!code_is_place(value) && is_polynomial(value))
            PUSH(reads->arena, reads->sides, value);
    }
}

/* A conjunction that does not get as far as its right side is false anyway. */
void note_reads_of_true(Reads *reads, const Code *condition)
{
    for (size_t i = 0; condition->op == OP_AND && i < 2; i++)
        note_reads_of_true(reads, condition->operands[i]);
    if (condition->op != OP_AND)
        collect(reads, condition, false);
    if (op_is_comparison(condition->op))
        note_comparison(reads, condition);
}

/* Returns how many of its reals were not covered before. */
static size_t cover(const Reads *reads, const Code *side, Map *covered, bool mark)
{
    if (code_is_place(side)) {
        const bool is_new =
            ways_bounded(&reads->bounded, side) != BOUNDED && ways_bounded(covered, side) != BOUNDED;
        add_ways(reads->arena, covered, side, mark ? BOUNDED : 0);
        return is_new;
    }
    size_t count = 0;
    for (size_t i = 0; i < side->count; i++)
        count += cover(reads, side->operands[i], covered, mark);
    return count;
}

static bool is_monitored(const Reads *reads, const Code *test)
{
    const Type *range =
        test->op == OP_FINITE ? known_range(reads->known, place_cell(test->operands[0])) : NULL;
    return range && !type_has_unranged_real(range);
}

/* Where a false alarm only costs time, one test that nothing is broken does for the reals whose ranges have
   just been checked. The other reals are tested as one sum, which is finite only if all of them are.
   The sides of comparisons make good terms, as the processor has just worked them out. */
const Code *all_finite(const Reads *reads)
{
    Arena *arena = reads->arena;
    Codes tests = {0};
    Codes summed = {0};
    Map covered = {0};
    PUSH(arena, tests, code_number(arena, &type_bool, !reads->incomplete));
    for (size_t i = 0; reads->reuses_sides && !reads->exact && i < reads->sides.count; i++)
        if (cover(reads, reads->sides.at[i], &covered, false) > 0 &&
            cover(reads, reads->sides.at[i], &covered, true) > 0)
            PUSH(arena, summed, reads->sides.at[i]);
    EACH (i, reads->tests) {
        const Code *test = reads->tests.at[i];
        const bool is_plain = test->op == OP_FINITE && type_is_scalar(test->operands[0]->type);
        if (is_plain && cover(reads, test->operands[0], &covered, true) == 0)
            continue;
        if (!reads->exact && is_monitored(reads, test))
            tests.at[0] = reads->incomplete ? tests.at[0] : code_calm(arena);
        else if (is_plain && !reads->exact)
            PUSH(arena, summed, test->operands[0]);
        else
            PUSH(arena, tests, test);
    }
    if (summed.count > 0)
        PUSH(arena, tests,
             code_unary(arena, OP_FINITE, code_combine(arena, OP_ADD, summed.at, summed.count)));
    return code_combine(arena, OP_AND, tests.at, tests.count);
}
