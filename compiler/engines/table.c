/* Every engine, and when it is started. To add one, write its file and give it a row. */
#include "engines/engines.h"

/* Jobs that are many and short get a high weight, as stopping one for another would only start more workers.
 */
static const Engine rows[] = {
    {run_cached, STAGE_CACHE, GOALS_TOGETHER, .weight = 20, .conditions = IF_CACHE},
    {run_local, STAGE_LOCAL, GOALS_IN_BATCHES, .weight = 20, .conditions = IF_LARGE, .is_local = true},
    {run_induction, STAGE_INDUCTION, GOALS_TOGETHER, .weight = 2, .late_weight = 1, .conditions = IF_SMALL},
    {run_induction, STAGE_INDUCTION, GOALS_TOGETHER, .weight = 4, .conditions = IF_LARGE},
    {run_numeric, STAGE_SPACER, GOALS_TOGETHER, .weight = 8, .conditions = IF_REALS | IF_NO_PLANT},
    {run_numeric, STAGE_INDUCTION, GOALS_TOGETHER, .weight = 24, .conditions = IF_PLANT},
    {run_numeric_on_linear, STAGE_SPACER, GOALS_TOGETHER, .weight = 12, .late_weight = 3,
     .conditions = IF_PLANT},
    {run_spacer, STAGE_SPACER, GOALS_ONE_BY_ONE, .weight = 2, .late_weight = 1, .gives_invariants = true},
    {run_deep_search, STAGE_SEARCH, GOALS_TOGETHER, .weight = 1.5},
    {run_simulation, STAGE_SEARCH, GOALS_TOGETHER, .weight = 0.5, .late_weight = 4, .finds_any_run = true,
     .conditions = IF_SMALL},
    {run_numeric_on_linear, STAGE_OTHER_VIEWS, GOALS_TOGETHER, .weight = 1, .late_weight = 8,
     .conditions = IF_REALS | IF_SMALL | IF_NO_PLANT},
    {run_induction_on_other_schedule, STAGE_OTHER_VIEWS, GOALS_TOGETHER, .weight = 1,
     .conditions = IF_SEVERAL_RATES},
    {run_local, STAGE_OTHER_VIEWS, GOALS_ONE_BY_ONE, .weight = 1, .conditions = IF_SMALL | IF_SEVERAL_CHECKS,
     .is_local = true},
    {run_induction, STAGE_ALONE, GOALS_ONE_BY_ONE, .weight = 1, .conditions = IF_SEVERAL_OPEN,
     .takes_lemmas = true},
    {run_deep_search, STAGE_ALONE, GOALS_ONE_BY_ONE, .weight = 1, .conditions = IF_SEVERAL_OPEN},
    {run_numeric, STAGE_ALONE, GOALS_ONE_BY_ONE, .weight = 3, .conditions = IF_REALS | IF_SEVERAL_OPEN},
    /* Spacer's first run goes on beside this one, as lemmas can also lead it astray. */
    {run_spacer, ON_LEMMAS, GOALS_ONE_BY_ONE, .weight = 1, .takes_lemmas = true, .gives_invariants = true},
    /* The invariant for one goal may be the lemma that induction lacks for the others. */
    {run_induction, ON_INVARIANT, GOALS_TOGETHER, .weight = 0.5, .takes_lemmas = true},
    {run_retry, ON_RETRY, GOALS_TOGETHER, .weight = 1, .takes_lemmas = true},
};

const Engines all_engines = {rows, COUNT_OF(rows)};
