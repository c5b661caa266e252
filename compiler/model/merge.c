/* States that start equal are supposed to stay so, and are split until, under that supposition, those of each
   class have the very same next value. By induction they are then equal at every step. */
#include "model/merge.h"

enum { MOST_ROUNDS = 64 };

/* Each state's leader is the first of its class, or the constant that it keeps. Returns whether one changed.
 */
static bool split(const Model *model, const Term **leaders, bool by_next)
{
    TermStore *store = model->store;
    Arena scratch = {0};
    Map classes = {0};
    bool changed = false;
    rewrite_begin(store);
    EACH (i, model->states)
        rewrite_set(store, model->states.at[i].variable, leaders[i]);
    EACH (i, model->states) {
        const State *state = &model->states.at[i];
        const Term *next = by_next ? rewrite(store, state->next) : state->initial;
        const Term *leader = map_get_pair(&classes, leaders[i], next->id);
        if (!leader || (!state->cell && state->variable != model->transition->at_start))
            leader = leaders[i]->op == OP_CONSTANT && next == leaders[i] ? next : state->variable;
        map_put_pair(&scratch, &classes, leaders[i], next->id, leader);
        changed |= leader != leaders[i];
        leaders[i] = leader;
    }
    arena_release(&scratch);
    return changed;
}

void merge_equal_states(Model *model)
{
    TermStore *store = model->store;
    const Term **leaders = NEW_ARRAY(store->arena, const Term *, model->states.count);
    EACH (i, model->states)
        leaders[i] = model->states.at[i].initial;
    split(model, leaders, false);
    for (size_t round = 0; split(model, leaders, true); round++)
        if (round == MOST_ROUNDS)
            return;
    /* The last round changed nothing, so its substitution is the final one. */
    States kept = {0};
    EACH (i, model->states) {
        State state = model->states.at[i];
        state.next = leaders[i] == state.variable ? rewrite(store, state.next) : leaders[i];
        if (leaders[i] == state.variable)
            PUSH(store->arena, kept, state);
        else
            PUSH(store->arena, model->merged, state);
    }
    model->states = kept;
    EACH (i, model->events)
        model->events.at[i].holds = rewrite(store, model->events.at[i].holds);
}
