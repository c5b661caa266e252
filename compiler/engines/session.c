/* What every engine needs: its facts, and the way to the kernel. */
#include "engines/engine.h"

enum { LARGE_SYSTEM_PARTS = 12 };

bool is_large(const Program *program)
{
    return program->unit->parts.count > LARGE_SYSTEM_PARTS;
}

void send_news(const Session *session, News news)
{
    if (session->kernel)
        session->send(session->context, &news);
}

Session trial_of(const Session *session, size_t *goal)
{
    Session trial = *session;
    trial.kernel = NULL;
    trial.open = (Indices){goal, 1, 1};
    return trial;
}

void drop_goal(Indices *goals, size_t goal)
{
    size_t kept = 0;
    EACH (i, *goals)
        if (goals->at[i] != goal)
            goals->at[kept++] = goals->at[i];
    goals->count = kept;
}

bool is_allowed(const Session *session, size_t goal, size_t fact)
{
    const Program *program = session->transition->program;
    return may_use(program->checks.at[goal], program->checks.at[fact]) &&
           !indices_contain(session->job->withheld, fact);
}

Indices allowed_facts(const Session *session, size_t goal)
{
    Indices facts = {0};
    EACH (i, session->transition->program->checks)
        if (is_allowed(session, goal, i))
            PUSH(session->transition->store->arena, facts, i);
    return facts;
}

Schedule better_schedule(const Transition *transition, Slice slice)
{
    return active_ticks(transition, slice, FOLD_FIRST) <= FOLD_FIRST ? SCHEDULE_FOLDED : SCHEDULE_PHASED;
}

Slice whole_slice(const Session *session)
{
    Arena *arena = session->transition->store->arena;
    Slice slice = {.facts = allowed_facts(session, session->open.at[0])};
    EACH (i, session->open)
        PUSH(arena, slice.goals, session->open.at[i]);
    return slice;
}

static Indices open_goals_from(const Session *session, Indices goals, Indices facts)
{
    Indices open = {0};
    EACH (i, goals) {
        bool counts = indices_contain(session->open, goals.at[i]);
        for (size_t j = 0; counts && j < facts.count; j++)
            counts = is_allowed(session, goals.at[i], facts.at[j]);
        if (counts)
            PUSH(session->transition->store->arena, open, goals.at[i]);
    }
    return open;
}

static bool close_goals(Session *session, Indices goals)
{
    EACH (i, goals)
        drop_goal(&session->open, goals.at[i]);
    return goals.count > 0;
}

static bool report_theorem(Session *session, const Theorem *theorem)
{
    Arena *arena = session->transition->store->arena;
    const Indices goals =
        theorem ? open_goals_from(session, theorem_goals(arena, theorem), theorem_facts(arena, theorem))
                : (Indices){0};
    if (goals.count > 0)
        send_news(session,
                  (News){.kind = NEWS_THEOREM, .goals = goals, .theorem = theorem, .key = session->key});
    return close_goals(session, goals);
}

bool report_proof_text(Session *session, const char *proof, unsigned milliseconds)
{
    return report_theorem(session, confirm_proof(session->kernel, proof, milliseconds));
}

bool report_proof(Session *session, const Proof *proof, unsigned milliseconds)
{
    const Indices goals = open_goals_from(session, proof->goals, proof->model->slice.facts);
    if (goals.count == 0)
        return false;
    if (session->kernel)
        return report_proof_text(session, proof_to_text(proof), milliseconds);
    return proof_is_valid(proof, session->z3, milliseconds) && close_goals(session, goals);
}

bool report_run(Session *session, Refutation *refutation)
{
    refutation->wants_trace = session->wants_traces;
    return session->kernel && report_theorem(session, confirm_refutation(session->kernel, refutation));
}

void report_stuck(const Session *session, size_t goal, const char *reason, Grid state)
{
    send_news(session, (News){.kind = NEWS_STUCK, .goals = {&goal, 1, 1}, .text = reason, .grid = state});
}

/* A goal that simplification has made true has no event, and needs no fact. */
static void report_trivial(Session *session)
{
    const Transition *transition = session->transition;
    Slice trivial = {0};
    EACH (i, session->open)
        if (transition->events_of[session->open.at[i]].count == 0)
            PUSH(transition->store->arena, trivial.goals, session->open.at[i]);
    if (trivial.goals.count > 0)
        report_proof(
            session,
            &(Proof){.model = model_new(transition, trivial, SCHEDULE_FOLDED), .goals = trivial.goals},
            NO_TIME_LIMIT);
}

void run_job(Session *session)
{
    const Engine *engine = session->job->engine;
    if (engine->stage != STAGE_CACHE && engine->stage != ON_REQUEST)
        report_trivial(session);
    if (session->open.count > 0)
        engine->run(session);
}
