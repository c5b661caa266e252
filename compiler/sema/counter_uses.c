/* Whether a loop's body needs its counter as a constant: in the bounds of another loop, under a past-time
   operator, as an exponent, or for the points of a table. Such a loop is written out. */
#include "sema/checker.h"

/* The counter, and each `let` that depends on it. */
typedef struct Dependants {
    Checker *checker;
    Map names;
} Dependants;

static bool mentions(const Dependants *dependants, const AstExpr *ast)
{
    EACH (i, ast->operands)
        if (mentions(dependants, ast->operands.at[i]))
            return true;
    return ast->kind == AST_NAME && map_get(&dependants->names, ast->name.text);
}

static void note_let(Dependants *dependants, Name name, const AstExpr *value)
{
    if (mentions(dependants, value))
        map_put(dependants->checker->arena, &dependants->names, name.text, value);
}

static bool takes_constant(Checker *checker, const AstExpr *ast, size_t operand)
{
    if (ast->kind != AST_CALL)
        return ast->kind >= AST_FORALL && ast->kind <= AST_TABULATE && operand < 2;
    return names_what_looks_back(checker, ast->name) ||
           (operand == 1 && (same(ast->name.text, "pow") || same(ast->name.text, "interpolate")));
}

static bool needs_in_expr(Dependants *dependants, const AstExpr *ast)
{
    if (!ast)
        return false;
    EACH (i, ast->operands) {
        const AstExpr *operand = ast->operands.at[i];
        if (takes_constant(dependants->checker, ast, i) ? mentions(dependants, operand)
                                                        : needs_in_expr(dependants, operand))
            return true;
        if (ast->kind == AST_LET_IN && i == 0)
            note_let(dependants, ast->name, operand);
    }
    return false;
}

static bool needs_in_block(Dependants *dependants, AstBlock block)
{
    EACH (i, block) {
        const AstStmt *stmt = block.at[i];
        bool needs = needs_in_expr(dependants, stmt->target) || needs_in_expr(dependants, stmt->value) ||
                     (stmt->kind == AST_FOR &&
                      (mentions(dependants, stmt->low) || mentions(dependants, stmt->high))) ||
                     needs_in_block(dependants, stmt->body) || needs_in_block(dependants, stmt->otherwise);
        EACH (j, stmt->arms)
            needs = needs || needs_in_block(dependants, stmt->arms.at[j].body);
        EACH (j, stmt->ensures)
            needs = needs || needs_in_expr(dependants, stmt->ensures.at[j].condition);
        if (needs)
            return true;
        if (stmt->kind == AST_LET)
            note_let(dependants, stmt->name, stmt->value);
    }
    return false;
}

bool expr_needs_constant(Checker *checker, const AstExpr *body, const char *counter)
{
    Dependants dependants = {.checker = checker};
    map_put(checker->arena, &dependants.names, counter, counter);
    return needs_in_expr(&dependants, body);
}

bool block_needs_constant(Checker *checker, AstBlock body, const char *counter)
{
    Dependants dependants = {.checker = checker};
    map_put(checker->arena, &dependants.names, counter, counter);
    return needs_in_block(&dependants, body);
}
