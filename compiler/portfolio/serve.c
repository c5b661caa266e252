#include "portfolio/serve.h"

#include "engines/proof_cache.h"
#include "portfolio/messages.h"
#include "workers/channel.h"

#include <stdlib.h>

/* A unit's formulas are kept for its next job, unless they have grown this much. */
enum { MOST_KEPT_TERMS = 1000000 };

struct Server {
    const Arena *inherited; /* it has the spec and the programs */
    Programs programs;
    Arena lasting, for_unit;
    Session session;
    int channel;
};

static void send_to_parent(void *context, const News *news)
{
    const Server *server = context;
    Arena scratch = {0};
    channel_send(server->channel, news_to_message(&scratch, news));
    arena_release(&scratch);
}

Server *server_new(Arena *arena, Programs programs, const ProveOptions *options)
{
    Server *server = calloc(1, sizeof *server);
    if (!server)
        out_of_memory();
    arena_defer(arena, free, server);
    server->inherited = arena;
    server->programs = programs;
    server->session = (Session){.send = send_to_parent,
                                .context = server,
                                .cache = options->cache,
                                .wants_traces = options->wants_traces};
    return server;
}

static void turn_to(Server *server, const Program *program)
{
    Session *session = &server->session;
    if (!session->z3) {
        /* The kernel reads the programs, and `const` does not reach all their parts. */
        arena_freeze(server->inherited);
        session->z3 = z3_start(&server->lasting);
    }
    if (session->transition && session->transition->program == program &&
        session->transition->store->count <= MOST_KEPT_TERMS)
        return;
    arena_release(&server->for_unit);
    session->transition = transition_of(&server->for_unit, program);
    session->kernel = kernel_new(&server->for_unit, session->z3, program);
    session->key = session->cache ? cache_key(session->transition) : "";
    session->neighbours = NULL;
}

void serve_job(void *context, Strings request, int channel)
{
    Server *server = context;
    Arena scratch = {0};
    const Job job = job_from_message(&scratch, request);
    server->channel = channel;
    turn_to(server, server->programs.at[job.unit]);
    Session session = server->session;
    session.job = &job;
    session.open = indices_sorted(&scratch, job.goals);
    run_job(&session);
    server->session.neighbours = session.neighbours;
    arena_release(&scratch);
}
