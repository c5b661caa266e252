/* The worker sends what it finds as pairs of a key and a value, so that what came before the deadline counts.
 */
#include "derive/proposal.h"

#include "base/clock.h"
#include "derive/solve.h"
#include "workers/channel.h"
#include "workers/process.h"

#include <poll.h>

typedef struct Request {
    Game *game;
    bool sights_chosen;
    double deadline;
} Request;

static void tell(int channel, const char *key, const char *value)
{
    const char *pair[] = {key, value};
    channel_send(channel, (Strings){pair, COUNT_OF(pair), COUNT_OF(pair)});
}

static const char *why_approximate(const Game *game)
{
    return game->stand_ins.at[0].term->op == OP_CALL ? "it rests on an extern fun"
                                                     : "the arithmetic is not linear";
}

static void tell_limits(int channel, const Solution *solution, bool sights_chosen)
{
    Arena *arena = solution->game->logic.store->arena;
    if (solution->condition.count == 0)
        return;
    if (solution->game->stand_ins.count > 0)
        tell(channel, "perhaps", why_approximate(solution->game));
    else if (solution->guessed)
        tell(channel, "perhaps", "the recoverable region did not close in time");
    else if (solution->cut_short)
        tell(channel, "perhaps",
             arena_format(arena, "it cannot read %s, of which earlier steps might tell more",
                          join_words(arena, solution->unseen, "and")));
    else if (solution->unseen_memory && !sights_chosen)
        tell(channel, "perhaps", "it depends on a memory or a phase of the schedule that has no name");
    else if (solution->unseen.count > 0)
        tell(channel, "in view", join_words(arena, solution->unseen, "and"));
}

static void work(void *context, int channel)
{
    const Request *request = context;
    Game *game = request->game;
    game->logic.z3 = z3_start(game->logic.store->arena);
    const Solution solution = solve(game, request->sights_chosen, request->deadline);
    if (solution.lost.ending != ENDING_CLOSED) {
        if (game->stand_ins.count > 0)
            tell(channel, "failed", why_approximate(game));
        else if (solution.lost.ending == ENDING_OPEN)
            tell(channel, "failed", "the recoverable region did not close in time");
        else
            tell(channel, "baseline fails",
                 "the baseline seems unsafe, but no trace of that was found in time");
        return;
    }
    tell(channel, "invariant", phrase_recoverable(&solution));
    tell_limits(channel, &solution, request->sights_chosen);
    tell(channel, "condition", phrase_condition(&solution));
    if (game->written && !game->written->opaque && game->stand_ins.count == 0) {
        const Judgement judgement = judge_written(&solution);
        tell(channel, judgement.cautious ? "cautious" : "tight", judgement.details);
    }
}

static void hear(Proposal *proposal, const char *key, const char *value)
{
    if (same(key, "condition")) {
        proposal->condition = value;
    } else if (same(key, "invariant")) {
        proposal->invariant = value;
    } else if (same(key, "cautious") || same(key, "tight")) {
        proposal->comparison = same(key, "tight") ? COMPARISON_TIGHT : COMPARISON_CAUTIOUS;
        proposal->details = value;
    } else {
        proposal->reason = value;
        proposal->baseline_fails = same(key, "baseline fails");
        proposal->permissiveness = same(key, "in view") ? PERMISSIVE_IN_VIEW : PERMISSIVE_PERHAPS;
    }
}

static Proposal listen_until(Arena *arena, int channel, double deadline)
{
    enum { MOMENT_MS = 50 };
    Proposal proposal = {0};
    Inbox inbox = {.bytes.arena = arena};
    bool alive = true;
    while (alive && seconds_now() < deadline) {
        if (poll(&(struct pollfd){.fd = channel, .events = POLLIN}, 1, MOMENT_MS) > 0)
            alive = channel_fill(channel, &inbox);
        for (Strings message; inbox_take(arena, &inbox, &message);)
            hear(&proposal, message.at[0], message.at[1]);
    }
    if (!proposal.condition && !proposal.reason)
        proposal.reason = alive ? "the time ran out" : "the solver gave up, failed or ran out of memory";
    return proposal;
}

Proposal propose(Arena *arena, Game *game, bool sights_chosen, double deadline)
{
    Process process;
    if (!process_start(&process, work, &(Request){game, sights_chosen, deadline}, deadline - seconds_now()))
        return (Proposal){.reason = "no solver process could be started"};
    const Proposal proposal = listen_until(arena, process.channel, deadline);
    process_end(&process);
    return proposal;
}
