/* A component's code, alone or among the contracts of its system's other parts, as one model with a game for
   each moment that matters. */
#ifndef CBSA_DERIVE_SCENE_H
#define CBSA_DERIVE_SCENE_H

#include "derive/contract_text.h"
#include "derive/game.h"

/* The games share their states and their steps. */
typedef struct Scene {
    const Coupling *coupling; /* in the probed spec */
    Model model;
    const Term *is_due; /* the target's step is, in the first tick of the model's */
    Game *at_switch;
    Game *at_proposal; /* the advanced block has come to its end */
    Game *at_end;      /* of the outermost unit's slot, with what a clause of that unit can name */
} Scene;

/* Each has `guard` in place of any derived one, and leaves out the derived clauses. NULL after an error. Each
   starts a Z3, and so is for a worker. */
const Scene *scene_of_system(Diagnostics *diagnostics, const Coupling *coupling, Contract guard);
const Scene *scene_of_component(Diagnostics *diagnostics, const Coupling *coupling, Contract guard);

/* Of one of the component's sights: it is the present value of an output that the system heeds. */
bool is_command(const Coupling *coupling, Sight sight);
/* That each value lies in its type's range. */
const Term *sights_in_range(TermStore *store, Sights sights);

#endif
