/* The names that `forall`, `exists`, `sum`, `array` and `for` bind, and the values that they take. */
#include "sema/checker.h"

#include <inttypes.h>

enum { WITH_VALUES, WITHOUT_VALUES };

static void note_range(Checker *checker, EmptyRange range)
{
    Map *seen = &checker->quantifiers_seen;
    if (range.low <= range.high) {
        map_put_pair(checker->arena, seen, range.loop, WITH_VALUES, range.loop);
    } else if (!map_get_pair(seen, range.loop, WITHOUT_VALUES)) {
        map_put_pair(checker->arena, seen, range.loop, WITHOUT_VALUES, range.loop);
        PUSH(checker->arena, checker->empty_ranges, range);
    }
}

/* An inner range such as `i + 1..N` is meant to be empty at times, so only one that always is counts. */
void warn_of_empty_ranges(Checker *checker)
{
    EACH (i, checker->empty_ranges) {
        const EmptyRange *range = &checker->empty_ranges.at[i];
        if (!map_get_pair(&checker->quantifiers_seen, range->loop, WITH_VALUES))
            warning_at(checker->diagnostics, range->counter.at,
                       "'%s' takes no value in %" PRId64 "..%" PRId64 ", so this %s", range->counter.text,
                       range->low, range->high, range->outcome);
    }
}

static Counting count_range(const Context *context, EmptyRange range, const AstExpr *low, const AstExpr *high,
                            const char *what)
{
    bool known = check_whole(context, low, what, &range.low);
    known = check_whole(context, high, what, &range.high) && known;
    Counting counting = {.name = range.counter, .known = known, .first = range.low};
    if (known)
        note_range(context->checker, range);
    if (!known || range.low > range.high)
        return counting;
    const uint64_t reach = (uint64_t)range.high - (uint64_t)range.low;
    counting.count = reach < MAX_EXPANSION ? reach + 1 : MAX_EXPANSION + 1;
    counting.can_loop = context->setting != IN_CONSTANT && counting.count <= MAX_LEAVES &&
                        range.low >= -INT32_MAX && range.high <= INT32_MAX;
    return counting;
}

Counting count_expr(const Context *context, const AstExpr *ast)
{
    static const char *const outcomes[] = {[AST_FORALL] = "'forall' is always true",
                                           [AST_EXISTS] = "'exists' is always false",
                                           [AST_SUM] = "'sum' is always 0",
                                           [AST_TABULATE] = "'array' is empty"};
    AstExpr *const *operands = ast->operands.at;
    Counting counting = count_range(
        context, (EmptyRange){ast, ast->name, outcomes[ast->kind], 0, 0}, operands[0], operands[1],
        ast->kind <= AST_EXISTS ? "the bound of a quantifier" : "the bound of a loop");
    counting.can_loop =
        counting.can_loop && !expr_needs_constant(context->checker, operands[2], ast->name.text);
    return counting;
}

Counting count_stmt(const Context *context, const AstStmt *ast)
{
    Counting counting = count_range(context, (EmptyRange){ast, ast->name, "'for' never runs", 0, 0}, ast->low,
                                    ast->high, "the bound of a loop");
    counting.can_loop =
        counting.can_loop && !block_needs_constant(context->checker, ast->body, ast->name.text);
    return counting;
}

bool may_write_out(Checker *checker, Counting counting, size_t body_size)
{
    if (counting.count <= MAX_EXPANSION)
        checker->quantified += (counting.count > 0 ? counting.count : 1) * body_size;
    if (counting.count <= MAX_EXPANSION && checker->quantified <= MAX_EXPANSION)
        return true;
    ERROR(checker, counting.name.at, "with '%s', this spec's quantifiers expand to more than %d operations",
          counting.name.text, MAX_EXPANSION);
    return false;
}

InnerName enter_name(const Context *context, Name name)
{
    InnerName inner = {.context = *context, .name = name};
    if (!context->symbols)
        inner.context.symbols = NEW(context->checker->arena, Namespace);
    inner.hidden = find_symbol(&inner.context, name.text);
    forget_symbol(&inner.context, name.text);
    inner.symbol = declare_symbol(&inner.context, name);
    return inner;
}

void leave_name(const InnerName *inner)
{
    map_put(inner->context.checker->arena, &inner->context.symbols->by_name, inner->name.text, inner->hidden);
}
