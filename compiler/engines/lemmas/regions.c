#include "engines/lemmas/guess.h"

static bool is_side(const Model *model, const Term *term)
{
    if (term->op != OP_LE && term->op != OP_LT)
        return false;
    const Term *const *x = term->operands;
    return (x[0]->value && transition_state(model->transition, x[1])) ||
           (x[1]->value && transition_state(model->transition, x[0]));
}

Terms guess_regions(const Model *model)
{
    Terms terms = {0};
    visit_begin(model->store);
    EACH (i, model->tick_events)
        if (model->tick_events.at[i].is_enclosure)
            visit(model->store, model->tick_events.at[i].holds, &terms);
    Terms sides = {0};
    EACH (i, terms)
        if (is_side(model, terms.at[i]))
            PUSH(model->store->arena, sides, terms.at[i]);
    return model_adopt(model, sides);
}
