#include "regions/region.h"

#include "logic/linear.h"
#include "model/execute.h"

#include <stdlib.h>

static bool allows(Solver *solver, const Term *formula)
{
    const Satisfiability answer = solver_check(solver, formula, (Terms){0}, NO_TIME_LIMIT);
    if (answer == UNDECIDED)
        _Exit(EXIT_FAILURE);
    return answer == SATISFIABLE;
}

/* Enums are taken member by member, so each must have no other values. */
static Solver *solver_of(const Logic *logic, const Term *formula)
{
    Solver *solver = solver_new(logic->z3, logic->store);
    const Terms variables = variables_of(logic->store, formula);
    EACH (i, variables) {
        const Type *type = map_get_pair(&logic->enums, variables.at[i], 0);
        if (type)
            solver_assert(solver, term_well_typed(logic->store, variables.at[i], type));
    }
    solver_assert(solver, formula);
    return solver;
}

Solver *find_solution(const Logic *logic, const Term *formula)
{
    Solver *solver = solver_of(logic, formula);
    if (allows(solver, formula))
        return solver;
    solver_free(solver);
    return NULL;
}

bool is_possible(const Logic *logic, const Term *formula)
{
    Solver *solver = find_solution(logic, formula);
    if (solver)
        solver_free(solver);
    return solver != NULL;
}

const Term *region_term(TermStore *store, Region region)
{
    Terms cubes = {0};
    EACH (i, region)
        PUSH(store->arena, cubes, term_all(store, region.at[i]));
    return term_any(store, cubes);
}

/* Replaces a literal by a weaker one, unless the cube would then meet what `outside` asserts. */
static bool try_literal(TermStore *store, Solver *outside, Cube cube, size_t position, const Term *weaker)
{
    const Term *literal = cube.at[position];
    cube.at[position] = weaker;
    if (allows(outside, term_all(store, cube)))
        cube.at[position] = literal;
    return cube.at[position] == weaker;
}

/* Literals with more variables are tried first, so that the plain ones stay. */
static Cube drop_literals(TermStore *store, Solver *outside, Cube cube)
{
    Cube trial = {0};
    Indices sizes = {0};
    size_t largest = 0;
    EACH (i, cube) {
        PUSH(store->arena, trial, cube.at[i]);
        PUSH(store->arena, sizes, variables_of(store, cube.at[i]).count);
        largest = LAST(sizes) > largest ? LAST(sizes) : largest;
    }
    for (size_t size = largest; size > 0; size--)
        EACH (i, trial)
            if (sizes.at[i] == size)
                try_literal(store, outside, trial, i, store->yes);
    Cube needed = {0};
    EACH (i, trial)
        if (trial.at[i] != store->yes)
            PUSH(store->arena, needed, trial.at[i]);
    return needed;
}

Region region_project_some(const Logic *logic, const Term *context, const Term *formula, Terms kept,
                           size_t most)
{
    TermStore *store = logic->store;
    Solver *inside = solver_of(logic, term_and(store, context, formula));
    Solver *outside = solver_of(logic, term_and(store, context, term_not(store, formula)));
    Region region = {0};
    while (region.count < most && allows(inside, store->yes)) {
        const Cube cube = drop_literals(store, outside, implicant(logic, inside, formula));
        PUSH(store->arena, region, project_cube(logic, inside, cube, kept));
        solver_assert(inside, term_not(store, term_all(store, LAST(region))));
    }
    solver_free(inside);
    solver_free(outside);
    return region;
}

Region region_project(const Logic *logic, const Term *context, const Term *formula, Terms kept)
{
    return region_project_some(logic, context, formula, kept, SIZE_MAX);
}

/* What an equation might be relaxed to: one of its halves, or for an enum, that it is not some other member.
 */
static Terms relaxations(const Logic *logic, const Term *equation)
{
    TermStore *store = logic->store;
    const Term *left = equation->operands[0];
    const Type *type = map_get_pair(&logic->enums, left, 0);
    Terms weaker = {0};
    for (size_t i = 0; type && type->members.count > 2 && i < type->members.count; i++) {
        const Term *member = term_number(store, SORT_INT, (int64_t)i);
        if (member != equation->operands[1])
            PUSH(store->arena, weaker, term_apply(store, OP_NE, left, member));
    }
    for (int sign = -1; !type && left->op != OP_MOD && sign <= 1; sign += 2) {
        const Linear half = linear_scale(store->arena, rational_of(store->arena, sign),
                                         constraint_of(store->arena, equation).sum);
        PUSH(store->arena, weaker, constraint_term(store, (Constraint){half, AT_MOST_ZERO, NULL}));
    }
    return weaker;
}

/* The region's loosest bound on the same sum as `inequality`, so that cubes come to share their literals. */
static Terms loosest_like(TermStore *store, Region region, const Term *inequality)
{
    const Term *loosest = inequality;
    EACH (i, region) {
        EACH (j, region.at[i]) {
            const Term *other = region.at[i].at[j];
            if ((other->op == OP_LE || other->op == OP_LT) && other->operands[0] == inequality->operands[0] &&
                mpq_cmp(other->operands[1]->value, loosest->operands[1]->value) > 0)
                loosest = other;
        }
    }
    Terms weaker = {0};
    if (loosest != inequality)
        PUSH(store->arena, weaker, loosest);
    return weaker;
}

static Cube widen(const Logic *logic, Solver *outside, Region region, Cube cube)
{
    cube = drop_literals(logic->store, outside, cube);
    EACH (i, cube) {
        const Terms weaker = cube.at[i]->op == OP_EQ     ? relaxations(logic, cube.at[i])
                             : is_constraint(cube.at[i]) ? loosest_like(logic->store, region, cube.at[i])
                                                         : (Terms){0};
        EACH (j, weaker)
            if (try_literal(logic->store, outside, cube, i, weaker.at[j]))
                break;
    }
    return cube;
}

/* The longest cubes are the first to go. */
static Region drop_cubes(const Logic *logic, const Term *context, Region region)
{
    TermStore *store = logic->store;
    Solver *solver = solver_of(logic, context);
    Terms cubes = {0};
    size_t longest = 0;
    EACH (i, region) {
        PUSH(store->arena, cubes, term_all(store, region.at[i]));
        longest = region.at[i].count > longest ? region.at[i].count : longest;
    }
    for (size_t length = longest + 1; length-- > 0;) {
        EACH (i, region) {
            if (region.at[i].count != length)
                continue;
            const Term *cube = cubes.at[i];
            cubes.at[i] = store->no;
            if (allows(solver, term_and(store, cube, term_not(store, term_any(store, cubes)))))
                cubes.at[i] = cube;
        }
    }
    solver_free(solver);
    Region needed = {0};
    EACH (i, region)
        if (cubes.at[i] != store->no)
            PUSH(store->arena, needed, region.at[i]);
    return needed;
}

Region region_simplify(const Logic *logic, const Term *context, Region region)
{
    TermStore *store = logic->store;
    Solver *outside = solver_of(logic, term_and(store, context, term_not(store, region_term(store, region))));
    Solver *uncovered = solver_of(logic, context);
    Region widened = {0};
    EACH (i, region) {
        if (!allows(uncovered, term_all(store, region.at[i])))
            continue;
        PUSH(store->arena, widened, widen(logic, outside, region, region.at[i]));
        solver_assert(uncovered, term_not(store, term_all(store, LAST(widened))));
    }
    solver_free(outside);
    solver_free(uncovered);
    return drop_cubes(logic, context, widened);
}

/* How many boxes would be an improvement on `region`. */
static size_t worth_in_boxes(TermStore *store, Region region)
{
    size_t divisions = 0;
    EACH (i, region) {
        Terms nodes = {0};
        visit_begin(store);
        visit(store, term_all(store, region.at[i]), &nodes);
        EACH (j, nodes) {
            if (nodes.at[j]->sort == SORT_REAL)
                return 0;
            divisions += op_is_division(nodes.at[j]->op);
        }
    }
    if (divisions > 0)
        return region.count + divisions;
    /* The intervals of one integer may be neighbours. */
    return variables_of(store, region_term(store, region)).count == 1 ? region.count - 1 : 0;
}

/* Each integer gets two bounds, so that either can move. */
static Cube point_of(const Logic *logic, Solver *solved, Terms variables)
{
    TermStore *store = logic->store;
    const Term *point = store->yes;
    EACH (i, variables) {
        const Term *variable = variables.at[i];
        if (variable->sort == SORT_BOOL) {
            point =
                term_and(store, point, solver_holds(solved, variable) ? variable : term_not(store, variable));
            continue;
        }
        const Term *value = solver_value(solved, variable);
        point = term_and(store, point, term_apply(store, OP_LE, variable, value));
        point = term_and(store, point, term_apply(store, OP_GE, variable, value));
    }
    return implicant(logic, solved, point);
}

/* A bound moves out in strides that double, and then halve. */
static Cube grow_box(TermStore *store, Solver *outside, Cube box)
{
    enum { LONGEST_STRIDE = 1 << 20 };
    box = drop_literals(store, outside, box);
    EACH (i, box) {
        bool doubling = true;
        for (int64_t stride = 1; box.at[i]->op == OP_LE && stride > 0;
             stride = doubling ? 2 * stride : stride / 2) {
            const Term *const *sides = box.at[i]->operands;
            const Term *bound = term_apply(store, OP_ADD, sides[1], term_number(store, SORT_INT, stride));
            doubling &= try_literal(store, outside, box, i, term_apply(store, OP_LE, sides[0], bound)) &&
                        stride < LONGEST_STRIDE;
        }
    }
    return box;
}

Region region_tidy(const Logic *logic, const Term *context, Region region)
{
    TermStore *store = logic->store;
    region = region_simplify(logic, context, region);
    const size_t most = worth_in_boxes(store, region);
    if (most == 0)
        return region;
    const Term *formula = region_term(store, region);
    Solver *inside = solver_of(logic, term_and(store, context, formula));
    Solver *outside = solver_of(logic, term_and(store, context, term_not(store, formula)));
    Region boxes = {0};
    bool more = true;
    while ((more = allows(inside, store->yes)) && boxes.count < 2 * most) {
        PUSH(store->arena, boxes,
             grow_box(store, outside, point_of(logic, inside, variables_of(store, formula))));
        solver_assert(inside, term_not(store, term_all(store, LAST(boxes))));
    }
    solver_free(inside);
    solver_free(outside);
    if (more)
        return region;
    boxes = drop_cubes(logic, context, boxes);
    return boxes.count <= most ? boxes : region;
}
