#include "solver/horn.h"

#include "solver/z3_terms.h"

/* Horn clauses about one relation: "this state is reachable". */
typedef struct Horn {
    const Z3 *z3;
    TermStore *store;
    Terms states;
    Z3_fixedpoint engine;
    Z3_func_decl reachable;
} Horn;

static Z3_ast is_reachable(const Horn *horn, const Term *const *state)
{
    const size_t count = horn->states.count;
    Z3_ast *arguments = NEW_ARRAY(horn->store->arena, Z3_ast, count);
    for (size_t i = 0; i < count; i++)
        arguments[i] = to_z3(horn->z3, horn->store, state[i]);
    return Z3_mk_app(horn->z3->context, horn->reachable, (unsigned)count, arguments);
}

/* If `from` is reachable (or NULL) and `condition` holds, then `conclusion`. */
static void add_rule(const Horn *horn, const Term *const *from, const Term *condition, const Term *const *to,
                     Z3_ast conclusion)
{
    Z3_context context = horn->z3->context;
    TermStore *store = horn->store;
    Terms terms = {0};
    visit_begin(store);
    visit(store, condition, &terms);
    EACH (i, horn->states) {
        visit(store, from ? from[i] : condition, &terms);
        visit(store, to ? to[i] : condition, &terms);
    }
    VEC(Z3_app) variables = {0};
    EACH (i, terms)
        if (terms.at[i]->op == OP_VARIABLE)
            PUSH(store->arena, variables, Z3_to_app(context, to_z3(horn->z3, store, terms.at[i])));
    const Z3_ast premises[] = {to_z3(horn->z3, store, condition),
                               from ? is_reachable(horn, from) : Z3_mk_true(context)};
    Z3_ast rule =
        Z3_mk_implies(context, Z3_mk_and(context, 2, premises), to ? is_reachable(horn, to) : conclusion);
    if (variables.count > 0)
        rule = Z3_mk_forall_const(context, 0, (unsigned)variables.count, variables.at, 0, NULL, rule);
    Z3_fixedpoint_add_rule(context, horn->engine, rule, NULL);
}

/* The relation must come through Z3's rewriting as it is, for its invariant to be read back. */
static void configure(const Horn *horn)
{
    static const char *const turned_off[] = {"xform.slice",
                                             "xform.inline_linear",
                                             "xform.inline_eager",
                                             "xform.compress_unbound",
                                             "xform.subsumption_checker",
                                             "xform.tail_simplifier_pve",
                                             "xform.coi"};
    Z3_context context = horn->z3->context;
    Z3_params parameters = Z3_mk_params(context);
    Z3_params_inc_ref(context, parameters);
    Z3_params_set_symbol(context, parameters, Z3_mk_string_symbol(context, "engine"),
                         Z3_mk_string_symbol(context, "spacer"));
    for (size_t i = 0; i < COUNT_OF(turned_off); i++)
        Z3_params_set_bool(context, parameters, Z3_mk_string_symbol(context, turned_off[i]), false);
    Z3_fixedpoint_set_params(context, horn->engine, parameters);
    Z3_params_dec_ref(context, parameters);
}

const Term *find_horn_invariant(Z3 *z3, TermStore *store, const Reachability *problem)
{
    Z3_context context = z3->context;
    Z3_sort *sorts = NEW_ARRAY(store->arena, Z3_sort, problem->states.count);
    EACH (i, problem->states)
        sorts[i] = z3->sorts[problem->states.at[i]->sort];
    Horn horn = {z3, store, problem->states, Z3_mk_fixedpoint(context), NULL};
    Z3_fixedpoint_inc_ref(context, horn.engine);
    configure(&horn);
    horn.reachable = Z3_mk_fresh_func_decl(context, "reachable", (unsigned)problem->states.count, sorts,
                                           z3->sorts[SORT_BOOL]);
    Z3_func_decl broken = Z3_mk_fresh_func_decl(context, "broken", 0, NULL, z3->sorts[SORT_BOOL]);
    Z3_fixedpoint_register_relation(context, horn.engine, horn.reachable);
    Z3_fixedpoint_register_relation(context, horn.engine, broken);
    Z3_ast is_broken = Z3_mk_app(context, broken, 0, NULL);
    add_rule(&horn, NULL, problem->start, problem->initial, NULL);
    add_rule(&horn, problem->before, problem->step, problem->after, NULL);
    add_rule(&horn, problem->before, problem->fails, NULL, is_broken);

    const Term *invariant = NULL;
    if (Z3_fixedpoint_query_relations(context, horn.engine, 1, &broken) == Z3_L_FALSE) {
        Map memo = {0};
        Z3_ast cover = Z3_fixedpoint_get_cover_delta(context, horn.engine, -1, horn.reachable);
        invariant = cover ? from_z3(z3, store, cover, problem->states, &memo) : store->yes;
    }
    Z3_fixedpoint_dec_ref(context, horn.engine);
    return invariant;
}
