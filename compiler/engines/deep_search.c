/* Bounded search alone, for runs that are deeper than induction looks. */
#include "engines/engines.h"

#include "engines/methods/bounded_search.h"

void run_deep_search(Session *session)
{
    const Slice slice = whole_slice(session);
    const Model *model = model_new(session->transition, slice, better_schedule(session->transition, slice));
    Search search = {.session = session,
                     .base = unrolling_new(model, true, session->z3, ""),
                     .goals = indices_sorted(model->store->arena, slice.goals),
                     .refutes = true,
                     .milliseconds = NO_TIME_LIMIT};
    while (has_work(&search))
        search_to(&search, search.cleared + 1 + search.cleared / 8);
    solver_free(search.base->solver);
}
