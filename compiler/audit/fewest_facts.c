/* What a proof really needs. Other goals are given up first, then guarantees, then assumptions and ranges. */
#include "audit/inquiries.h"

#include "audit/shrink.h"
#include "engines/engines.h"

enum { TRIAL_QUERY_MS = 1500, RANKS = 4 };

typedef struct Trial {
    const Session *session;
    Proof before;
    size_t goal;
} Trial;

static bool still_proves(void *context, Indices kept)
{
    const Trial *trial = context;
    Arena *arena = trial->before.model->store->arena;
    Slice slice = {0};
    EACH (i, kept) {
        if (indices_contain(trial->before.model->slice.facts, kept.at[i]))
            PUSH(arena, slice.facts, kept.at[i]);
        if (indices_contain(trial->before.goals, kept.at[i]))
            PUSH(arena, slice.goals, kept.at[i]);
    }
    PUSH(arena, slice.goals, trial->goal);
    indices_sort(&slice.goals);
    size_t goal = trial->goal;
    Session quiet = trial_of(trial->session, &goal);
    prove_again(&quiet, &trial->before, slice, TRIAL_QUERY_MS);
    return quiet.open.count == 0;
}

static size_t rank_of(const Check *check)
{
    if (check->role == ROLE_GOAL)
        return 0;
    if (check->kind == CHECK_RANGE || check->kind == CHECK_INPUT_RANGE)
        return 3;
    return check->kind == CHECK_ASSUMPTION ? 2 : 1;
}

void find_fewest_facts(Session *session)
{
    const Program *program = session->transition->program;
    Arena *arena = session->transition->store->arena;
    Trial trial = {.session = session, .goal = session->open.at[0]};
    if (!proof_from_text(session->transition, session->job->shared, NULL, &trial.before))
        return;
    Indices kept = {0};
    EACH (i, trial.before.model->slice.facts)
        PUSH(arena, kept, trial.before.model->slice.facts.at[i]);
    EACH (i, trial.before.goals)
        if (trial.before.goals.at[i] != trial.goal)
            PUSH(arena, kept, trial.before.goals.at[i]);
    indices_sort(&kept);
    for (size_t rank = 0; rank < RANKS; rank++) {
        Indices removable = {0};
        EACH (i, kept)
            if (rank_of(program->checks.at[kept.at[i]]) == rank)
                PUSH(arena, removable, kept.at[i]);
        kept = shrink(arena, kept, removable, still_proves, &trial);
    }
    send_news(session, (News){.kind = NEWS_SETTLED, .goals = session->job->goals, .facts = kept});
}
