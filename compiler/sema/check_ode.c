/* An extern component's differential equations, and the guarantees that hold throughout their advance. */
#include "sema/checker.h"

enum { MOST_STATES = 32, MOST_DISTURBANCES = 16 };

void check_disturbance(UnitDraft *draft, const AstDeclaration *ast, Variable *variable)
{
    Checker *checker = draft->context.checker;
    if (ast->value)
        ERROR(checker, ast->value->at,
              "the disturbance '%s' has no initial value; it is anything in its range", variable->name);
    for (size_t leaf = 0; leaf < variable->type->leaves; leaf++) {
        const Type *type = type_leaf(variable->type, leaf);
        if (type->kind == TYPE_REAL && type->low)
            continue;
        ERROR(checker, ast->type->name.at,
              "the disturbance '%s' must be made of reals with ranges, as in 'real in [-1, 1]'",
              variable->name);
        variable->type = NULL;
        return;
    }
}

static bool is_all_reals(const Type *type)
{
    for (size_t leaf = 0; leaf < type->leaves; leaf++)
        if (type_leaf(type, leaf)->kind != TYPE_REAL)
            return false;
    return true;
}

static const char *target_problem(const Expr *target, const Ode *ode, RateEquation *equation)
{
    if (!expr_is_fixed_place(target, &equation->variable, &equation->leaf))
        return "must be an output, or a field or a fixed element of one";
    const Variable *variable = equation->variable;
    if (variable->kind != VARIABLE_OUTPUT)
        return "is not an output of this component";
    if (!is_all_reals(target->type))
        return "is not made of reals";
    if (variable->ode && variable->ode != ode)
        return "belongs to another 'ode'";
    for (size_t i = 0; variable->ode && i < target->type->leaves; i++)
        if (variable->has_rate[equation->leaf + i])
            return "has a rate already";
    return ode->states + target->type->leaves > MOST_STATES ? "is one too many: an 'ode' has at most 32 reals"
                                                            : NULL;
}

static const Expr *check_target(const Context *context, Ode *ode, const AstExpr *ast, RateEquation *equation)
{
    Checker *checker = context->checker;
    const Expr *target = check_expr(context, ast);
    const char *problem = target ? target_problem(target, ode, equation) : NULL;
    if (problem)
        ERROR(checker, ast->at, "'%s' %s", span_text(checker->arena, ast->at), problem);
    if (!target || problem)
        return NULL;
    Variable *variable = (Variable *)equation->variable;
    variable->has_rate =
        variable->ode ? variable->has_rate : NEW_ARRAY(checker->arena, bool, variable->type->leaves);
    variable->ode = ode;
    for (size_t i = 0; i < target->type->leaves; i++)
        variable->has_rate[equation->leaf + i] = true;
    ode->states += target->type->leaves;
    return target;
}

static const char *reading_problem(Checker *checker, Ode *ode, const Variable *variable, size_t leaf,
                                   size_t count)
{
    if (variable->is_disturbance && !variable->ode) {
        ((Variable *)variable)->ode = ode;
        PUSH(checker->arena, ode->disturbances, variable);
        ode->disturbed_leaves += variable->type->leaves;
    }
    if (variable->is_disturbance)
        return variable->ode != ode ? "is a disturbance of another 'ode'; put their equations in one"
               : ode->disturbed_leaves > MOST_DISTURBANCES
                   ? "is one too many: an 'ode' has at most 16 disturbed reals"
                   : NULL;
    for (size_t i = 0; variable->kind == VARIABLE_OUTPUT && i < count; i++)
        if (variable->ode != ode || !variable->has_rate[leaf + i])
            return "is an output with no rate in this 'ode'; a rate may name inputs, disturbances and what "
                   "has a rate here";
    return NULL;
}

static bool check_reads(Checker *checker, Ode *ode, const Expr *expr)
{
    const Variable *variable = NULL;
    size_t leaf = 0;
    if (expr->constant)
        return true;
    if (!expr_is_fixed_place(expr, &variable, &leaf)) {
        for (size_t i = 0; i < expr->count; i++)
            if (!check_reads(checker, ode, expr->operands[i]))
                return false;
        return true;
    }
    const char *problem = reading_problem(checker, ode, variable, leaf, expr->type->leaves);
    if (problem)
        ERROR(checker, expr->at, "'%s' %s", variable->name, problem);
    return !problem;
}

static const Expr *check_side(const Context *context, const AstExpr *ast, const Type *type, const char *what)
{
    const Expr *expr = check_whole_expr(context, ast, type, what);
    if (!expr || !expr_reaches_extern(expr))
        return expr;
    ERROR(context->checker, ast->at,
          "%s calls an extern fun, of which cbsa knows too little to solve the equation", what);
    return NULL;
}

/* One number serves for every element. */
static const Expr *check_tolerance(const Context *context, const AstExpr *ast, const Type *type)
{
    Checker *checker = context->checker;
    Context inner = *context;
    inner.setting = IN_TOLERANCE;
    const Expr *tolerance = check_side(&inner, ast, NULL, "this tolerance");
    if (tolerance)
        tolerance = expect_type(checker, tolerance, ast->at,
                                type_is_scalar(tolerance->type) ? &type_real : type, "a tolerance");
    for (size_t leaf = 0; tolerance && tolerance->constant && leaf < tolerance->type->leaves; leaf++) {
        if (mpq_sgn(expr_leaf(tolerance, leaf)) < 0) {
            ERROR(checker, ast->at, "the tolerance '%s' is negative", span_text(checker->arena, ast->at));
            return NULL;
        }
    }
    return tolerance;
}

const Ode *check_ode(UnitDraft *draft, const AstMember *member)
{
    Checker *checker = draft->context.checker;
    Context context = draft->context;
    context.setting = IN_RATE;
    Ode *ode = NEW(checker->arena, Ode);
    ode->period = draft->unit->period;
    const Expr **targets = NEW_ARRAY(checker->arena, const Expr *, member->equations.count + 1);
    bool has_targets = true;
    EACH (i, member->equations) {
        RateEquation equation = {0};
        has_targets = (targets[i] = check_target(&context, ode, member->equations.at[i].target, &equation)) &&
                      has_targets;
        PUSH(checker->arena, ode->equations, equation);
    }
    for (size_t i = 0; has_targets && i < member->equations.count; i++) {
        const AstEquation *ast = &member->equations.at[i];
        RateEquation *equation = &ode->equations.at[i];
        equation->rate = check_side(&context, ast->rate, type_plain(targets[i]->type), "this rate");
        if (equation->rate)
            check_reads(checker, ode, equation->rate);
        if (ast->tolerance)
            equation->tolerance = check_tolerance(&context, ast->tolerance, type_plain(targets[i]->type));
    }
    return ode;
}

typedef struct Sweep {
    Checker *checker;
    Unit *unit;
    Clause *clause;
    const Variable *first; /* of those that have a rate */
    const char *problem;
} Sweep;

static void note_variable(Sweep *sweep, const Variable *variable, size_t leaf, size_t count)
{
    Arena *arena = sweep->checker->arena;
    bool moves = false;
    for (size_t i = 0; variable->kind != VARIABLE_LOCAL && i < count; i++) {
        const bool has_rate = variable->ode && variable->has_rate[leaf + i];
        sweep->clause->names_held |= !has_rate;
        moves |= has_rate;
        if (has_rate)
            PUSH(arena, sweep->clause->watched, ((Leaf){variable, leaf + i}));
    }
    if (variable->kind == VARIABLE_INPUT && sweep->unit->kind == UNIT_SYSTEM)
        PUSH(arena, sweep->unit->demands,
             ((Demand){.input = variable, .reader = "", .held_by = sweep->clause->name}));
    if (!moves)
        return;
    sweep->first = sweep->first ? sweep->first : variable;
    if (variable->inner && sweep->unit->parts.at[variable->writer].unit->kind == UNIT_SYSTEM)
        sweep->problem =
            arena_format(arena, "names '%s', whose equations are inside the system '%s'; state it there",
                         variable->name, sweep->unit->parts.at[variable->writer].name);
    else if (variable->ode->period != sweep->first->ode->period)
        sweep->problem =
            arena_format(arena, "names '%s' and '%s', whose equations advance at different periods",
                         sweep->first->name, variable->name);
}

static void note_variables(Sweep *sweep, const Expr *expr)
{
    const Variable *variable = NULL;
    size_t leaf = 0;
    if (expr_is_fixed_place(expr, &variable, &leaf))
        note_variable(sweep, variable, leaf, expr->type->leaves);
    else
        for (size_t i = 0; i < expr->count && !expr->constant; i++)
            note_variables(sweep, expr->operands[i]);
}

void check_throughout(const UnitDraft *draft, Clause *clause, Span at)
{
    Sweep sweep = {draft->context.checker, draft->unit, clause, NULL, NULL};
    if (clause->kind != CLAUSE_GUARANTEE) {
        ERROR(sweep.checker, at, "only a guarantee can be marked 'throughout'");
        return;
    }
    if (!clause->condition)
        return;
    note_variables(&sweep, clause->condition);
    if (!sweep.first && !draft->incomplete)
        sweep.problem = "names no variable that an 'ode' gives a rate to, so it has no moments between ticks";
    if (sweep.problem)
        ERROR(sweep.checker, at, "the guarantee '%s' %s", clause->name, sweep.problem);
    else if (sweep.first)
        clause->period = sweep.first->ode->period;
}
