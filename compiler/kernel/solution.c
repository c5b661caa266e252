#include "kernel/solution.h"

#include "plant/flow.h"

enum { BITS = 384 };

const Term *const *true_solution(Inexact *inexact, const Executor *executor, const Call *call)
{
    Arena *arena = inexact->store->arena;
    const Advance *advance = call->advance;
    Enclosure *arguments = NEW_ARRAY(arena, Enclosure, advance->arguments.count);
    EACH (i, advance->arguments) {
        arguments[i] =
            enclose(arena, &inexact->enclosures, executor->leaves[call->reads.at[0].cell->offset + i]);
        if (!arguments[i].low)
            return NULL;
    }
    const size_t count = advance->solution.count;
    bool is_exact = true;
    for (size_t i = 0; i < count; i++)
        is_exact &= advance->is_exact[i];
    Arena scratch = {0};
    Enclosure *bounds = NEW_ARRAY(&scratch, Enclosure, count);
    const Term **solution = is_exact || advance_enclose(&scratch, advance, arguments, bounds)
                                ? NEW_ARRAY(arena, const Term *, count)
                                : NULL;
    for (size_t i = 0; solution && i < count; i++) {
        solution[i] = advance->is_exact[i] ? executor->leaves[call->nominal->offset + i]
                                           : term_variable(inexact->store, SORT_REAL, "solution");
        if (!advance->is_exact[i])
            enclose_as(arena, &inexact->enclosures, solution[i], enclosure_shortened(arena, bounds[i], BITS));
    }
    arena_release(&scratch);
    return solution;
}
