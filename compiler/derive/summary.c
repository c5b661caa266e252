#include "derive/summary.h"

#include "base/text.h"
#include "derive/closure.h"
#include "derive/fold.h"
#include "derive/view.h"

#include <string.h>

/* What a contract can name, and no step changes. */
static Sights given_sights(const Game *game)
{
    Sights given = {0};
    EACH (i, game->sights) {
        const Sight sight = game->sights.at[i];
        const bool is_private = sight.of && sight.of->kind == VARIABLE_STATE;
        if (!is_private && (!sight.is_variable || sight.of->kind == VARIABLE_INPUT))
            PUSH(game->logic.store->arena, given, sight);
    }
    return given;
}

/* Those of trusted calls and of the language. An assumption needs no repeating. */
static const Term *facts_of_code(const Game *game)
{
    Terms facts = {0};
    EACH (i, game->events) {
        const Event *event = &game->events.at[i];
        if (!event->is_goal && event->offset == 0 &&
            !(event->check && event->check->kind == CHECK_ASSUMPTION))
            PUSH(game->logic.store->arena, facts, event->holds);
    }
    return term_all(game->logic.store, facts);
}

typedef struct Interface {
    Game *game;
    View view;
    const Term *given_ranges, *ranges; /* over the view: without the commands', and with them */
    const Term *code;
} Interface;

static Interface interface_of(const Scene *scene)
{
    Game *game = scene->at_end;
    TermStore *store = game->logic.store;
    Sights named = given_sights(game);
    Interface interface = {.game = game, .view = view_for(game, named, store->yes, false)};
    interface.given_ranges = sights_in_range(store, named);
    EACH (i, game->sights) {
        Sight sight = game->sights.at[i];
        if (!is_command(scene->coupling, sight))
            continue;
        sight.value = view_tie(game, &interface.view, sight);
        PUSH(store->arena, named, sight);
    }
    interface.ranges = sights_in_range(store, named);
    const Term *situation = term_and(store, known_of_states(game), scene->is_due);
    interface.code = term_and(store, term_and(store, situation, facts_of_code(game)), interface.view.ties);
    return interface;
}

static Region projected(const Interface *interface, const Term *formula)
{
    const Logic *logic = &interface->game->logic;
    return region_tidy(logic, interface->ranges,
                       region_project(logic, interface->ranges, formula, interface->view.variables));
}

/* As a union of cases, or as a list of conditions, whichever is shorter. */
static const char *phrase_briefly(const Interface *interface, Region region)
{
    TermStore *store = interface->game->logic.store;
    const Sights sights = interface->game->sights;
    const Region outside = projected(interface, term_not(store, region_term(store, region)));
    Vocabulary vocabulary = interface->view.vocabulary;
    const char *cases = phrase_region(&vocabulary, fold_region(&vocabulary, sights, region));
    const char *conditions = phrase_complement(&vocabulary, fold_region(&vocabulary, sights, outside));
    return strlen(conditions) < strlen(cases) ? conditions : cases;
}

static const char *bracketed(Arena *arena, const char *text)
{
    return strstr(text, " and ") ? arena_format(arena, "(%s)", text) : text;
}

const char *phrase_guarantee(const Scene *scene)
{
    const Interface interface = interface_of(scene);
    const Game *game = interface.game;
    TermStore *store = game->logic.store;
    /* Within the commands' ranges, `flow == 0` would turn into the less plain `flow <= 0`. */
    Interface unbounded = interface;
    unbounded.ranges = interface.given_ranges;
    const Region baseline = projected(&unbounded, term_and(store, interface.code, game->forced));
    const Term *beyond_baseline =
        term_and(store, interface.ranges, term_not(store, region_term(store, baseline)));
    const Region cases = projected(&interface, term_and(store, interface.code, game->decides));
    Region advanced = {0};
    EACH (i, cases)
        if (is_possible(&game->logic, term_and(store, beyond_baseline, term_all(store, cases.at[i]))))
            PUSH(store->arena, advanced, cases.at[i]);
    if (advanced.count == 0)
        return phrase_briefly(&unbounded, baseline);
    const char *admitted = phrase_briefly(&interface, advanced);
    return same(admitted, "true")
               ? admitted
               : arena_format(store->arena, "%s or %s",
                              bracketed(store->arena, phrase_briefly(&unbounded, baseline)),
                              bracketed(store->arena, admitted));
}

const char *phrase_assumption(const Scene *scene)
{
    Game *game = scene->at_switch;
    const Logic *logic = &game->logic;
    TermStore *store = logic->store;
    const Term *background = term_and(store, known_of_states(game), game_early_facts(game));
    const Term *fails = term_and(store, scene->is_due, game_goes_wrong(game, store->no, false));
    View view = view_for(game, given_sights(game), store->yes, false);
    const Region failing = region_tidy(logic, background, view_project(&view, background, fails, SIZE_MAX));
    if (failing.count == 0 ||
        !is_possible(logic, term_and(store, background, term_not(store, region_term(store, failing)))))
        return NULL;
    return phrase_complement(&view.vocabulary, fold_region(&view.vocabulary, game->sights, failing));
}
