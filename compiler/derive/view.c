#include "derive/view.h"

static void add_variable(View *view, const Term *variable, Sight sight)
{
    Arena *arena = view->vocabulary.logic->store->arena;
    PUSH(arena, view->variables, variable);
    PUSH(arena, view->values, sight.value);
    name_variable(&view->vocabulary, variable, sight.name);
}

const Term *view_tie(Game *game, View *view, Sight sight)
{
    TermStore *store = game->logic.store;
    const Term *variable = term_variable(store, sight.value->sort, sight.name);
    view->ties = term_and(store, view->ties, term_apply(store, OP_EQ, variable, sight.value));
    PUSH(store->arena, view->tied, sight.value);
    if (sight.type->kind == TYPE_ENUM)
        map_put_pair(store->arena, &game->logic.enums, variable, 0, sight.type);
    add_variable(view, variable, sight);
    return variable;
}

static void see(Game *game, View *view, Sight sight)
{
    if (sight.value->op == OP_VARIABLE)
        add_variable(view, sight.value, sight);
    else
        view_tie(game, view, sight);
}

const Term *view_untie(const View *view, const Term *formula)
{
    TermStore *store = view->vocabulary.logic->store;
    rewrite_begin(store);
    EACH (i, view->variables)
        rewrite_set(store, view->variables.at[i], view->values.at[i]);
    return rewrite(store, formula);
}

/* A value that is worked out from others tells nothing where those are seen, or have no bearing on `subject`.
 */
static bool is_telling(const View *view, const Term *value, Terms subject)
{
    const Terms variables = variables_of(view->vocabulary.logic->store, value);
    EACH (i, variables)
        if (terms_contain(subject, variables.at[i]) && !terms_contain(view->variables, variables.at[i]))
            return true;
    return false;
}

View view_for(Game *game, Sights sights, const Term *subject, bool only_variables)
{
    TermStore *store = game->logic.store;
    View view = {.vocabulary.logic = &game->logic, .ties = store->yes};
    EACH (i, sights) {
        const Sight sight = sights.at[i];
        if ((sight.is_variable || !only_variables) && sight.value->op == OP_VARIABLE &&
            !terms_contain(view.variables, sight.value))
            see(game, &view, sight);
    }
    EACH (i, game->stand_ins) {
        const StandIn stand_in = game->stand_ins.at[i];
        if (!terms_contain(view.variables, stand_in.variable) && can_name(&view.vocabulary, stand_in.term))
            see(game, &view,
                (Sight){.name = phrase_factor(&view.vocabulary, stand_in.term), .value = stand_in.variable});
    }
    const Terms variables = variables_of(store, subject);
    EACH (i, sights) {
        const Sight sight = sights.at[i];
        if ((sight.is_variable || !only_variables) && !terms_contain(view.tied, sight.value) &&
            is_telling(&view, sight.value, variables))
            see(game, &view, sight);
    }
    return view;
}

bool view_shows(const View *view, const Term *variable)
{
    EACH (i, view->tied) {
        const Terms variables = variables_of(view->vocabulary.logic->store, view->tied.at[i]);
        if (variables.count == 1 && variables.at[0] == variable)
            return true;
    }
    return terms_contain(view->variables, variable);
}

static void add_conjuncts(TermStore *store, const Term *formula, Terms *conjuncts)
{
    const bool negated = formula->op == OP_NOT;
    const Term *inner = negated ? formula->operands[0] : formula;
    if (inner->op != (negated ? OP_OR : OP_AND)) {
        PUSH(store->arena, *conjuncts, formula);
        return;
    }
    for (size_t i = 0; i < inner->count; i++)
        add_conjuncts(store, negated ? term_not(store, inner->operands[i]) : inner->operands[i], conjuncts);
}

static bool share_hidden(const View *view, Terms a, Terms b)
{
    EACH (i, a)
        if (terms_contain(b, a.at[i]) && !terms_contain(view->variables, a.at[i]))
            return true;
    return false;
}

/* Only what hidden variables link to the subject is projected. The rest would split cases to no purpose. */
Region view_project(const View *view, const Term *background, const Term *subject, size_t most)
{
    TermStore *store = view->vocabulary.logic->store;
    Terms rest = {0};
    add_conjuncts(store, term_and(store, background, view->ties), &rest);
    for (const Term *before = NULL; before != subject;) {
        before = subject;
        const Terms linked = variables_of(store, subject);
        EACH (i, rest) {
            if (share_hidden(view, variables_of(store, rest.at[i]), linked)) {
                subject = term_and(store, subject, rest.at[i]);
                rest.at[i] = store->yes;
            }
        }
    }
    return region_project_some(view->vocabulary.logic, term_all(store, rest), subject, view->variables, most);
}
