#include "derive/proposal.h"

#include "base/text.h"
#include "derive/errand.h"
#include "derive/solve.h"

typedef struct Request {
    Game *game;
    bool sights_chosen;
    double deadline;
    Proposal heard;
} Request;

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

static void hear(void *context, const char *key, const char *value)
{
    Proposal *proposal = &((Request *)context)->heard;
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

Proposal propose(Arena *arena, Game *game, bool sights_chosen, double deadline)
{
    Request request = {.game = game, .sights_chosen = sights_chosen, .deadline = deadline};
    const char *silence = run_errand(arena, (Errand){work, hear, &request, deadline});
    if (!request.heard.condition && !request.heard.reason)
        request.heard.reason = silence;
    return request.heard;
}
