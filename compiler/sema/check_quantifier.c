#include "sema/checker.h"

#include <inttypes.h>

enum { WITH_VALUES, WITHOUT_VALUES };

static size_t written_size(const AstExpr *ast)
{
    size_t size = 1;
    EACH (i, ast->operands)
        size += written_size(ast->operands.at[i]);
    return size;
}

/* The body is checked once for each value, or once with no value where the bounds give none. */
static bool expand_quantifier(const Context *context, const AstExpr *ast, int64_t low, size_t count,
                              Exprs *cases)
{
    Checker *checker = context->checker;
    Namespace own = {0};
    Context inner = *context;
    inner.symbols = context->symbols ? context->symbols : &own;
    Symbol *hidden = find_symbol(&inner, ast->name.text);
    forget_symbol(&inner, ast->name.text);
    Symbol *symbol = declare_symbol(&inner, ast->name);
    bool sound = symbol != NULL;
    for (size_t i = 0; sound && (i == 0 || i < count); i++) {
        if (count > 0)
            symbol->value = expr_constant(checker->arena, &type_int,
                                          rational_of(checker->arena, low + (int64_t)i), ast->name.at);
        const Expr *body = expect_type(checker, check_expr(&inner, ast->operands.at[2]),
                                       ast->operands.at[2]->at, &type_bool, "the body of a quantifier");
        sound = body || count == 0;
        if (body && count > 0)
            PUSH(checker->arena, *cases, body);
    }
    map_put(checker->arena, &inner.symbols->by_name, ast->name.text, hidden);
    return sound;
}

static void note_range(Checker *checker, const AstExpr *ast, int64_t low, int64_t high)
{
    if (low <= high) {
        map_put_pair(checker->arena, &checker->quantifiers_seen, ast, WITH_VALUES, ast);
    } else if (!map_get_pair(&checker->quantifiers_seen, ast, WITHOUT_VALUES)) {
        map_put_pair(checker->arena, &checker->quantifiers_seen, ast, WITHOUT_VALUES, ast);
        PUSH(checker->arena, checker->empty_ranges, ((EmptyRange){ast, low, high}));
    }
}

/* An inner range such as `i + 1..N` is meant to be empty at times, so only one that always is counts. */
void warn_of_empty_ranges(Checker *checker)
{
    EACH (i, checker->empty_ranges) {
        const EmptyRange *range = &checker->empty_ranges.at[i];
        const bool all = range->quantifier->kind == AST_FORALL;
        if (!map_get_pair(&checker->quantifiers_seen, range->quantifier, WITH_VALUES))
            warning_at(checker->diagnostics, range->quantifier->name.at,
                       "'%s' takes no value in %" PRId64 "..%" PRId64 ", so this '%s' is always %s",
                       range->quantifier->name.text, range->low, range->high, all ? "forall" : "exists",
                       all ? "true" : "false");
    }
}

const Expr *check_quantifier(const Context *context, const AstExpr *ast)
{
    Checker *checker = context->checker;
    int64_t low = 0;
    int64_t high = 0;
    bool bounded = check_whole(context, ast->operands.at[0], "the bound of a quantifier", &low);
    bounded = check_whole(context, ast->operands.at[1], "the bound of a quantifier", &high) && bounded;
    const uint64_t reach = bounded && low <= high ? (uint64_t)high - (uint64_t)low : 0;
    if (reach < MAX_EXPANSION)
        checker->quantified += (reach + 1) * written_size(ast->operands.at[2]);
    if (reach >= MAX_EXPANSION || checker->quantified > MAX_EXPANSION) {
        ERROR(checker, ast->name.at, "with '%s', this spec's quantifiers expand to more than %d operations",
              ast->name.text, MAX_EXPANSION);
        return NULL;
    }
    if (bounded)
        note_range(checker, ast, low, high);
    Exprs cases = {0};
    if (!expand_quantifier(context, ast, low, bounded && low <= high ? reach + 1 : 0, &cases) || !bounded)
        return NULL;
    const bool all = ast->kind == AST_FORALL;
    if (cases.count == 0)
        return expr_constant(checker->arena, &type_bool, rational_of(checker->arena, all), ast->at);
    return expr_combine(checker->arena, all ? OP_AND : OP_OR, ast->name.at, cases.at, cases.count);
}
