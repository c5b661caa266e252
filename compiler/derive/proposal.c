/* The worker sends what it finds as pairs of a key and a value, so that what came before the deadline counts.
 */
#include "derive/proposal.h"

#include "base/clock.h"
#include "derive/solve.h"
#include "prove/channel.h"

#include <errno.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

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

static void work(int channel, Game *game, bool sights_chosen, double deadline)
{
    game->logic.z3 = z3_start(game->logic.store->arena);
    const Solution solution = solve(game, sights_chosen, deadline);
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
    tell_limits(channel, &solution, sights_chosen);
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

static _Noreturn void become_worker(int channel, pid_t parent, Game *game, bool sights_chosen,
                                    double deadline)
{
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
    alarm((unsigned)fmin(fmax(deadline - seconds_now(), 0), 1e9) + 2);
    close(STDOUT_FILENO);
    if (getppid() == parent)
        work(channel, game, sights_chosen, deadline);
    _Exit(EXIT_SUCCESS);
}

Proposal propose(Arena *arena, Game *game, bool sights_chosen, double deadline)
{
    Proposal proposal = {.reason = "no solver process could be started"};
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends) != 0)
        return proposal;
    const pid_t parent = getpid();
    const pid_t process = fork();
    if (process == 0) {
        close(ends[0]);
        become_worker(ends[1], parent, game, sights_chosen, deadline);
    }
    close(ends[1]);
    if (process > 0) {
        proposal = listen_until(arena, ends[0], deadline);
        kill(process, SIGKILL);
        while (waitpid(process, NULL, 0) < 0 && errno == EINTR)
            continue;
    }
    close(ends[0]);
    return proposal;
}
