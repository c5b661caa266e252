/* One step of a component as linear formulas, cut in two at the moment when one instance decides.

   The instance has `switch when false`, so `forced` stands for every reason to run its baseline. Since the
   world may force it at any step, no condition does better than always switching: the states that can be kept
   safe are those that the baseline keeps safe. */
#ifndef CBSA_DERIVE_GAME_H
#define CBSA_DERIVE_GAME_H

#include "derive/target.h"
#include "logic/purify.h"
#include "model/model.h"
#include "regions/cube.h"

/* A scalar that a condition can name, with its value at the moment of decision. */
typedef struct Sight {
    const char *name;
    const Type *type;
    const Term *value;
    bool is_variable;   /* and not a `let`, a `pre` or `first` */
    const Variable *of; /* in a scene: the variable of which it is a value, present or past */
} Sight;

typedef VEC(Sight) Sights;

typedef struct Game {
    Logic logic;
    States states;
    Terms state_variables;
    const Term *at_start;
    const Term *start; /* holds of the initial states */
    Terms type_facts;  /* what the states' types suggest of them; not yet shown */
    Events events;
    const Term *forced;
    const Term *decides; /* the step gets as far as the instance's `switch when` */
    Terms early;         /* the variables that have their values by then */
    Sights readable;
    Sights sights;       /* those that the derived condition may read */
    const Term *written; /* the probed condition, which may be nonlinear; or NULL */
    /* Free variables in place of what is not linear. They make the world stronger than it is. */
    VEC(StandIn) stand_ins;
} Game;

/* `goals` are ids; with none, every obligation is one. The logic has no Z3 yet. */
Game *game_new(Arena *arena, const Target *target, Strings goals);
bool game_is_early(const Game *game, const Term *term);
/* A formula over the states, as it is after the step. */
const Term *game_next(const Game *game, const Term *formula);
/* Every fact and every goal of the step holds. */
const Term *game_goes_well(const Game *game);
/* The step breaks a goal, or ends in `bad`. Without `early_facts`, those are left to the caller. */
const Term *game_goes_wrong(const Game *game, const Term *bad, bool early_facts);
const Term *game_early_facts(const Game *game);
const Term *game_early_goals(const Game *game);

/* What the instance can see in one tick of `transition`, in its terms. */
typedef struct Decision {
    const Term *forced, *decides, *probe;
    size_t early_inputs; /* how many of the transition's inputs come before it */
    Sights sights;
} Decision;

/* game.c. The model keeps the states that `lent`, a formula or NULL, needs. */
Model model_with(const Transition *transition, Slice slice, const Term *lent, Schedule schedule);
/* In a folded model, the decision is that of the step's first tick. */
Game *game_in(const Model *model, Decision decision);
/* Begins a rewriting of the transition's terms as those of the model's first tick. */
void rewrite_as_in(const Model *model);
/* For a game with stand-ins. */
const char *why_approximate(const Game *game);

/* readable_values.c */
Decision find_decision(const Transition *transition, const Target *target);
/* Narrows the sights to those that `names`, if any, stand for. False after an error. */
bool choose_sights(Diagnostics *diagnostics, const Target *target, Strings names, Game *game);
/* How a clause names a leaf of `cell` when it looks back through `skipped` fewer `pre`; NULL if it cannot. */
const char *leaf_name(Arena *arena, const Cell *cell, size_t leaf, unsigned skipped);
bool is_first_instant(const Cell *cell);

#endif
