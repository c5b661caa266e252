#include "solver/z3_terms.h"

#include "base/heap.h"

#include <stdlib.h>

/* With a result in doubt, the worker ends, and its goals stay unknown. */
static void on_error(Z3_context context, Z3_error_code code)
{
    (void)context;
    if (code != Z3_EXCEPTION)
        _Exit(EXIT_FAILURE);
}

Z3 *z3_start(Arena *arena)
{
    /* A context zeroes megabytes of tables. Page by page, that outweighs most proofs on a virtual machine. */
    prefer_huge_pages();
    Z3_global_param_set("memory_max_size", "4096");
    Z3_global_param_set("warning", "false");
    Z3_config config = Z3_mk_config();
    Z3 *z3 = NEW(arena, Z3);
    z3->context = Z3_mk_context(config);
    Z3_del_config(config);
    Z3_set_error_handler(z3->context, on_error);
    z3->sorts[SORT_BOOL] = Z3_mk_bool_sort(z3->context);
    z3->sorts[SORT_INT] = Z3_mk_int_sort(z3->context);
    z3->sorts[SORT_REAL] = Z3_mk_real_sort(z3->context);
    return z3;
}

static Z3_ast constant_to_z3(const Z3 *z3, TermStore *store, const Term *term)
{
    if (term->sort == SORT_BOOL)
        return term == store->yes ? Z3_mk_true(z3->context) : Z3_mk_false(z3->context);
    char *digits = arena_alloc(store->arena, rational_bits(term->value) / 3 + 8, 1);
    return Z3_mk_numeral(z3->context, mpq_get_str(digits, 10, term->value), z3->sorts[term->sort]);
}

static Z3_ast division_to_z3(const Z3 *z3, const Term *term, const Z3_ast *x)
{
    Z3_context context = z3->context;
    Z3_ast result = term->op == OP_MOD ? Z3_mk_mod(context, x[0], x[1]) : Z3_mk_div(context, x[0], x[1]);
    if (term->operands[1]->op == OP_CONSTANT)
        return result;
    Z3_ast zero = Z3_mk_int(context, 0, z3->sorts[term->sort]);
    return Z3_mk_ite(context, Z3_mk_eq(context, x[1], zero), zero, result);
}

static Z3_ast operation_to_z3(const Z3 *z3, const Term *term, const Z3_ast *x)
{
    Z3_context context = z3->context;
    switch (term->op) {
    case OP_IF: return Z3_mk_ite(context, x[0], x[1], x[2]);
    case OP_AND: return Z3_mk_and(context, 2, x);
    case OP_OR: return Z3_mk_or(context, 2, x);
    case OP_NOT: return Z3_mk_not(context, x[0]);
    case OP_EQ: return Z3_mk_eq(context, x[0], x[1]);
    case OP_LT: return Z3_mk_lt(context, x[0], x[1]);
    case OP_LE: return Z3_mk_le(context, x[0], x[1]);
    case OP_ADD: return Z3_mk_add(context, 2, x);
    case OP_MULTIPLY: return Z3_mk_mul(context, 2, x);
    case OP_DIVIDE:
    case OP_DIV:
    case OP_MOD: return division_to_z3(z3, term, x);
    case OP_FLOOR: return Z3_mk_real2int(context, x[0]);
    case OP_TO_REAL: return Z3_mk_int2real(context, x[0]);
    default: return NULL;
    }
}

Z3_ast to_z3(const Z3 *z3, TermStore *store, const Term *term)
{
    if (term->in_solver)
        return term->in_solver;
    Z3_ast operands[3] = {NULL, NULL, NULL};
    for (size_t i = 0; i < term->count && i < COUNT_OF(operands); i++)
        operands[i] = to_z3(z3, store, term->operands[i]);
    Z3_ast ast = term->op == OP_CONSTANT   ? constant_to_z3(z3, store, term)
                 : term->op == OP_VARIABLE ? Z3_mk_fresh_const(z3->context, "v", z3->sorts[term->sort])
                                           : operation_to_z3(z3, term, operands);
    if (!ast || Z3_get_error_code(z3->context) != Z3_OK)
        _Exit(EXIT_FAILURE);
    ((Term *)term)->in_solver = ast;
    return ast;
}

static const Term *numeral_from_z3(const Z3 *z3, TermStore *store, Z3_ast ast)
{
    enum { ALGEBRAIC_DIGITS = 30 };
    const bool is_int = Z3_get_sort_kind(z3->context, Z3_get_sort(z3->context, ast)) == Z3_INT_SORT;
    if (Z3_is_algebraic_number(z3->context, ast))
        ast = Z3_get_algebraic_number_lower(z3->context, ast, ALGEBRAIC_DIGITS);
    mpq_ptr value = rational_new(store->arena);
    if (mpq_set_str(value, Z3_get_numeral_string(z3->context, ast), 10) != 0)
        return NULL;
    mpq_canonicalize(value);
    return term_constant(store, is_int ? SORT_INT : SORT_REAL, value);
}

static Op op_from_z3(Z3_decl_kind kind)
{
    switch (kind) {
    case Z3_OP_ITE: return OP_IF;
    case Z3_OP_AND: return OP_AND;
    case Z3_OP_OR: return OP_OR;
    case Z3_OP_NOT: return OP_NOT;
    case Z3_OP_IFF:
    case Z3_OP_EQ: return OP_EQ;
    case Z3_OP_XOR: return OP_NE;
    case Z3_OP_LT: return OP_LT;
    case Z3_OP_LE: return OP_LE;
    case Z3_OP_GT: return OP_GT;
    case Z3_OP_GE: return OP_GE;
    case Z3_OP_UMINUS: return OP_NEGATE;
    case Z3_OP_ADD: return OP_ADD;
    case Z3_OP_SUB: return OP_SUBTRACT;
    case Z3_OP_MUL: return OP_MULTIPLY;
    case Z3_OP_DIV: return OP_DIVIDE;
    case Z3_OP_IDIV: return OP_DIV;
    case Z3_OP_MOD: return OP_MOD;
    case Z3_OP_TO_INT: return OP_FLOOR;
    case Z3_OP_TO_REAL: return OP_TO_REAL;
    default: return OP_CALL;
    }
}

static const Term *application_from_z3(const Z3 *z3, TermStore *store, Z3_app app, Terms bound, Map *memo)
{
    const Z3_decl_kind kind = Z3_get_decl_kind(z3->context, Z3_get_app_decl(z3->context, app));
    if (kind == Z3_OP_TRUE || kind == Z3_OP_FALSE)
        return kind == Z3_OP_TRUE ? store->yes : store->no;
    Terms x = {0};
    for (unsigned i = 0; i < Z3_get_app_num_args(z3->context, app); i++) {
        const Term *operand = from_z3(z3, store, Z3_get_app_arg(z3->context, app, i), bound, memo);
        if (!operand)
            return NULL;
        PUSH(store->arena, x, operand);
    }
    const Op op = op_from_z3(kind);
    if (kind == Z3_OP_IMPLIES && x.count == 2)
        return term_implies(store, x.at[0], x.at[1]);
    if (op == OP_CALL || op == OP_IF || x.count == 0)
        return op == OP_IF && x.count == 3 ? term_if(store, x.at[0], x.at[1], x.at[2]) : NULL;
    if (op == OP_NOT || op == OP_NEGATE || op == OP_FLOOR || op == OP_TO_REAL)
        return term_apply(store, op, x.at[0], NULL);
    const Term *result = x.at[0];
    for (size_t i = 1; result && i < x.count; i++)
        result = result->sort == x.at[i]->sort ? term_apply(store, op, result, x.at[i]) : NULL;
    return result;
}

const Term *from_z3(const Z3 *z3, TermStore *store, Z3_ast ast, Terms bound, Map *memo)
{
    const Z3_ast_kind kind = Z3_get_ast_kind(z3->context, ast);
    if (kind == Z3_NUMERAL_AST || Z3_is_algebraic_number(z3->context, ast))
        return numeral_from_z3(z3, store, ast);
    if (kind == Z3_VAR_AST)
        return Z3_get_index_value(z3->context, ast) < bound.count
                   ? bound.at[Z3_get_index_value(z3->context, ast)]
                   : NULL;
    const Term *term = map_get_pair(memo, ast, 0);
    if (!term && kind == Z3_APP_AST) {
        term = application_from_z3(z3, store, Z3_to_app(z3->context, ast), bound, memo);
        map_put_pair(store->arena, memo, ast, 0, term);
    }
    return term;
}
