#include "unit.h"

#include "sim/choose.h"
#include "sim/dice.h"

#include <math.h>

static void a_seed_gives_the_published_numbers(void **arena)
{
    (void)arena;
    Dice dice = {.state = 0};
    assert_true(roll(&dice) == (double)(UINT64_C(0xE220A8397B1DCDAF) >> 11) * 0x1p-53);
}

static void each_unknown_goes_where_its_share_says(void **arena)
{
    TermStore *store = term_store_new(*arena);
    const Term *x[] = {term_variable(store, SORT_REAL, "known"), term_variable(store, SORT_REAL, "near"),
                       term_variable(store, SORT_REAL, "tied")};
    const Term *distance = term_apply(store, OP_ABS, term_apply(store, OP_SUBTRACT, x[1], x[0]), NULL);
    const Term *formula =
        term_and(store, term_apply(store, OP_LE, distance, term_number(store, SORT_REAL, 2)),
                 term_apply(store, OP_EQ, x[2], term_apply(store, OP_SIN, x[1], NULL)));
    double values[] = {10, 0, 0};
    Unknown unknowns[] = {{2, 0.5}, {1, 0.75}};
    Chooser chooser = {.arena = *arena};
    assert_int_equal(choose_values(&chooser, formula, (Terms){x, 3, 3}, values, (Unknowns){unknowns, 2, 2}),
                     SATISFIABLE);
    assert_true(fabs(values[1] - 11) < 1e-9 && fabs(values[2] - sin(values[1])) < 1e-15);
    assert_null(chooser.z3);
}

RUN_TESTS("sim", TEST(a_seed_gives_the_published_numbers), TEST(each_unknown_goes_where_its_share_says))
