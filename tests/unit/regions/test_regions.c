#include "unit.h"

#include "regions/region.h"

static void a_projection_is_exact_over_the_reals_and_the_integers(void **arena)
{
    for (Sort sort = SORT_INT; sort <= SORT_REAL; sort++) {
        TermStore *store = term_store_new(*arena);
        const Logic logic = {.z3 = the_z3(), .store = store};
        const Term *x = term_variable(store, sort, "x");
        const Term *y = term_variable(store, sort, "y");
        const Term *top = term_number(store, sort, 10);
        const Term *between =
            term_and(store, term_apply(store, OP_LT, x, y), term_apply(store, OP_LT, y, top));
        const Term *found =
            region_term(store, region_project(&logic, store->yes, between, (Terms){&x, 1, 1}));
        const Term *right = term_apply(store, OP_LT, x, term_number(store, sort, sort == SORT_INT ? 9 : 10));
        assert_false(is_possible(&logic, term_apply(store, OP_NE, found, right)));
    }
}

RUN_TESTS("regions", TEST(a_projection_is_exact_over_the_reals_and_the_integers))
