#include "derive/contract_search.h"

#include "base/clock.h"
#include "base/text.h"
#include "derive/admission.h"
#include "derive/errand.h"
#include "derive/loop_invariant.h"
#include "derive/summary.h"

/* Of the search's time. */
#define LOST_STATES_SHARE 0.7

typedef struct Seeker {
    Arena *arena;
    const Coupling *coupling;
    double deadline;
    Progress progress;
    Candidate heard;
} Seeker;

static void tell_any(int channel, const char *key, const char *value)
{
    if (value)
        tell(channel, key, value);
}

typedef const Scene *SceneMaker(Diagnostics *diagnostics, const Coupling *coupling, Contract guard);

static const Scene *make_scene(const Seeker *seeker, int channel, SceneMaker *make, Contract guard)
{
    /* A spec may fill only so much of its arena, and an earlier scene's search has filled much. */
    Diagnostics diagnostics = {.arena = NEW(seeker->arena, Arena)};
    const Scene *scene = make(&diagnostics, seeker->coupling, guard);
    EACH (i, diagnostics.items)
        if (diagnostics.items.at[i].is_error)
            tell(channel, "reason",
                 arena_format(seeker->arena, "with derived text in place, %s",
                              diagnostics.items.at[i].message));
    return scene;
}

static const char *why_weak(const Scene *scene)
{
    const Game *game = scene->at_end;
    Arena *arena = game->logic.store->arena;
    EACH (i, game->states) {
        const Cell *cell = game->states.at[i].cell;
        if (cell && cell->kind == CELL_STATE && cell->type != &type_controller)
            return arena_format(
                arena, "the step depends on the state '%s', which a guarantee cannot name; make it an output",
                cell->name);
    }
    return game->stand_ins.count > 0 ? why_approximate(game) : NULL;
}

/* The guarantee comes last, and so shows that all has been told. */
static void tell_contract(const Seeker *seeker, int channel, Contract guard)
{
    tell(channel, "stage", "stating the step as a contract");
    const Scene *alone = make_scene(seeker, channel, scene_of_component, guard);
    if (!alone)
        return;
    tell_any(channel, "switch", guard.switch_when);
    tell_any(channel, "require", guard.require);
    tell_any(channel, "weakness", why_weak(alone));
    tell_any(channel, "assumption", phrase_assumption(alone));
    tell(channel, "guarantee", phrase_guarantee(alone));
}

static void tell_no_region(const Seeker *seeker, int channel, const Game *game, Ending ending)
{
    if (game->stand_ins.count > 0) {
        tell(channel, "reason", why_approximate(game));
        return;
    }
    tell(channel, "reason",
         ending == ENDING_OPEN ? "the recoverable region did not close in time"
                               : "the baseline seems unsafe, but no run was found that shows it");
    tell_contract(seeker, channel, (Contract){.require = "false"});
}

static void tell_notes(int channel, const Recovery *recovery, const Refusal *refusal)
{
    Arena *arena = refusal->game->logic.store->arena;
    const char *doubt = refusal->game->stand_ins.count > 0 ? why_approximate(refusal->game)
                        : recovery->guessed                ? "the recoverable region did not close in time"
                                                           : NULL;
    if (refusal->region.count == 0)
        tell(channel, "note", "no guard needs to be added");
    else if (doubt)
        tell(channel, "note", arena_format(arena, "the guard may not be the most permissive: %s", doubt));
    if (refusal->needs_history)
        tell(channel, "note",
             "the inputs alone do not show a state to be safe, so the guard relies on the run so far, and "
             "may misjudge after an upset");
    else if (refusal->is_blind && refusal->region.count > 0)
        tell(channel, "note",
             "the guard cannot read all that matters, and allows for the worst that the contracts permit");
}

static void work(void *context, int channel)
{
    const Seeker *seeker = context;
    tell(channel, "stage", "finding the states that the baseline can recover");
    const Scene *scene = make_scene(seeker, channel, scene_of_system, (Contract){0});
    if (!scene)
        return;
    const double now = seconds_now();
    const Recovery recovery = find_recovery(scene, now + (seeker->deadline - now) * LOST_STATES_SHARE);
    if (recovery.ending != ENDING_CLOSED) {
        tell_no_region(seeker, channel, scene->at_switch, recovery.ending);
        return;
    }
    tell(channel, "stage", "finding the guard");
    const Refusal refusal = find_refusal(scene, &recovery);
    if (refusal.is_total) {
        tell(channel, "reason",
             refusal.game->stand_ins.count > 0
                 ? why_approximate(refusal.game)
                 : "no proposal can be shown safe from what the component reads");
        return;
    }
    if (has_own_switch(seeker->coupling->target))
        tell(channel, "note",
             "its 'switch when' was not derived, and stays; delete it for the most permissive guard");
    tell_notes(channel, &recovery, &refusal);
    tell_any(channel, "invariant", phrase_loop_invariant(scene, &recovery));
    tell_contract(seeker, channel, phrase_guard(scene, &refusal));
}

static void hear(void *context, const char *key, const char *value)
{
    Seeker *seeker = context;
    Candidate *heard = &seeker->heard;
    const struct {
        const char *key;
        const char **place;
    } places[] = {{"switch", &heard->contract.switch_when},
                  {"require", &heard->contract.require},
                  {"assumption", &heard->contract.assumption},
                  {"guarantee", &heard->contract.guarantee},
                  {"invariant", &heard->contract.invariant},
                  {"reason", &heard->reason},
                  {"weakness", &heard->weakness}};
    for (size_t i = 0; i < COUNT_OF(places); i++)
        if (same(key, places[i].key))
            *places[i].place = value;
    if (same(key, "note"))
        PUSH(seeker->arena, heard->notes, value);
    if (same(key, "stage"))
        seeker->progress.show(seeker->progress.context, value);
}

Candidate search_contract(Arena *arena, const Coupling *coupling, double deadline, Progress progress)
{
    Seeker seeker = {.arena = arena, .coupling = coupling, .deadline = deadline, .progress = progress};
    const char *silence = run_errand(arena, (Errand){work, hear, &seeker, deadline});
    if (!seeker.heard.contract.guarantee && !seeker.heard.reason)
        seeker.heard.reason = silence;
    return seeker.heard;
}
