#include "unit.h"

#include "derive/phrase.h"

static void a_bound_is_phrased_as_people_write_one(void **arena)
{
    TermStore *store = term_store_new(*arena);
    Vocabulary vocabulary = {.logic = &(Logic){.z3 = the_z3(), .store = store}};
    const Term *x = term_variable(store, SORT_REAL, "x@0");
    const Term *twice = term_apply(store, OP_MULTIPLY, term_number(store, SORT_REAL, -2), x);
    const Term *bound = term_apply(store, OP_LE, twice, term_number(store, SORT_REAL, -3));
    assert_false(can_name(&vocabulary, bound));
    name_variable(&vocabulary, x, "level");
    assert_string_equal(phrase_literal(&vocabulary, bound), "level >= 1.5");
}

RUN_TESTS("derive", TEST(a_bound_is_phrased_as_people_write_one))
