#include "prove/session.h"

#include "prove/channel.h"

void send_news(const Session *session, News news)
{
    if (session->channel < 0)
        return;
    Arena scratch = {0};
    channel_send(session->channel, news_to_message(&scratch, &news));
    arena_release(&scratch);
}

void drop_goal(Indices *goals, size_t goal)
{
    size_t kept = 0;
    EACH (i, *goals)
        if (goals->at[i] != goal)
            goals->at[kept++] = goals->at[i];
    goals->count = kept;
}

void close_goal(Session *session, size_t goal)
{
    drop_goal(&session->open, goal);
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

static bool uses_only_what_it_may(const Session *session, const Proof *proof, size_t goal)
{
    const Indices facts = proof->model->slice.facts;
    EACH (i, facts)
        if (!is_allowed(session, goal, facts.at[i]))
            return false;
    return true;
}

bool report_proof(Session *session, const Proof *proof, bool cached, unsigned milliseconds)
{
    Indices proved = {0};
    EACH (i, proof->goals)
        if (indices_contain(session->open, proof->goals.at[i]) &&
            uses_only_what_it_may(session, proof, proof->goals.at[i]))
            PUSH(proof->model->store->arena, proved, proof->goals.at[i]);
    if (proved.count == 0 || !proof_is_valid(proof, session->z3, milliseconds))
        return false;
    send_news(session, (News){.kind = NEWS_PROVED,
                              .goals = proved,
                              .support = proof->model->slice.facts,
                              .text = proof_to_text(proof),
                              .key = session->key,
                              .cached = cached});
    EACH (i, proved)
        close_goal(session, proved.at[i]);
    return true;
}

void report_stuck(const Session *session, size_t goal, const char *reason, Grid state)
{
    send_news(session, (News){.kind = NEWS_STUCK, .goals = {&goal, 1, 1}, .text = reason, .grid = state});
}
