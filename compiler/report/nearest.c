/* The guarantees that speak of the same variables as an obligation that they failed to give. */
#include "report/report.h"

enum { MOST_NEAREST = 3 };

/* A part's guarantees share variables with its assumptions, but seldom give them. */
#define OWN_PARTS_WEIGHT 0.25

static void add_variable(Arena *arena, const Check *check, const Variable *variable, Indices *found)
{
    const Part *part = check->scope->part;
    const Variable *own = variable->kind == VARIABLE_LOCAL ? NULL
                          : part                           ? part->wires[variable->index]
                                                           : variable;
    if (own)
        PUSH(arena, *found, own->index);
}

static void add_variables(Arena *arena, const Check *check, const Expr *expr, Indices *found)
{
    if (expr->op == OP_VARIABLE)
        add_variable(arena, check, expr->variable, found);
    for (size_t i = 0; i < expr->count && !expr->constant; i++)
        add_variables(arena, check, expr->operands[i], found);
}

/* As positions among the system's variables. */
static Indices variables_named(Arena *arena, const Check *check)
{
    Indices found = {0};
    if (check->kind == CHECK_RANGE || check->kind == CHECK_INPUT_RANGE)
        add_variable(arena, check, check->origin, &found);
    else if (check->kind == CHECK_ASSUMPTION || check->kind == CHECK_GUARANTEE ||
             check->kind == CHECK_INVARIANT)
        add_variables(arena, check, ((const Clause *)check->origin)->condition, &found);
    indices_sort(&found);
    return found;
}

static double likeness(Indices a, Indices b)
{
    size_t shared = 0;
    EACH (i, a)
        shared += indices_contain(b, a.at[i]);
    return shared > 0 ? (double)shared / (double)(a.count + b.count - shared) : 0;
}

Checks nearest_guarantees(Arena *arena, const Obligation *obligation)
{
    const Program *program = obligation->program;
    const Indices wanted = variables_named(arena, obligation->check);
    double *scores = NEW_ARRAY(arena, double, program->checks.count);
    EACH (i, program->checks)
        if (program->checks.at[i]->role == ROLE_GIVEN && program->checks.at[i]->scope->part)
            scores[i] = likeness(wanted, variables_named(arena, program->checks.at[i])) *
                        (program->checks.at[i]->scope == obligation->check->scope ? OWN_PARTS_WEIGHT : 1);
    Checks nearest = {0};
    while (nearest.count < MOST_NEAREST) {
        size_t best = 0;
        EACH (i, program->checks)
            best = scores[i] > scores[best] ? i : best;
        if (scores[best] <= 0)
            break;
        scores[best] = 0;
        PUSH(arena, nearest, program->checks.at[best]);
    }
    return nearest;
}
