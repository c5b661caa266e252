#include "prove/worker.h"

#include "prove/cache.h"
#include "prove/channel.h"
#include "prove/session.h"

/* A unit's formulas are kept for its next job, unless they have grown this much. */
enum { MOST_KEPT_TERMS = 1000000 };

static bool next_job(Arena *arena, int channel, Inbox *inbox, Job *job)
{
    Strings message = {0};
    while (!inbox_take(arena, inbox, &message))
        if (!channel_fill(channel, inbox))
            return false;
    *job = job_from_message(arena, message);
    return true;
}

void serve_jobs(int channel, Programs programs, const ProveOptions *options)
{
    const char *cache = options->cache;
    Arena lasting = {0};
    Arena for_unit = {0};
    Arena for_job = {0};
    Inbox inbox = {.bytes.arena = &lasting};
    Job job;
    Session session = {.z3 = z3_start(&lasting),
                       .cache = cache,
                       .wants_traces = options->wants_traces,
                       .on_doubles = options->on_doubles,
                       .job = &job,
                       .channel = channel};
    while (next_job(&for_job, channel, &inbox, &job)) {
        if (!session.transition || session.transition->program != programs.at[job.unit] ||
            session.transition->store->count > MOST_KEPT_TERMS) {
            arena_release(&for_unit);
            session.transition = transition_of(&for_unit, programs.at[job.unit]);
            session.key = cache ? cache_key(session.transition) : "";
            session.neighbours = NULL;
        }
        session.open = (Indices){arena_copy(&for_job, job.goals.at, job.goals.count * sizeof(size_t)),
                                 job.goals.count, job.goals.count};
        run_job(&session);
        send_news(&session, (News){.kind = NEWS_DONE});
        arena_release(&for_job);
    }
    arena_release(&for_unit);
    arena_release(&lasting);
}
