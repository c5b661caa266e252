/* An extern component's equations in its slot. A proof draws a solution and has the outputs follow it. The
   generated code takes the outputs from C, and reports those that no solution explains. */
#include "lower/plant.h"

static void add_ghosts(const Lowerer *lowerer, const Expr *expr, Cells *ghosts)
{
    const Cells named = ghosts_of(lowerer, expr);
    EACH (i, named) {
        bool is_new = true;
        EACH (j, *ghosts)
            is_new &= ghosts->at[j] != named.at[i];
        if (is_new)
            PUSH(lowerer->arena, *ghosts, named.at[i]);
    }
}

static Cells ghosts_in(const Lowerer *lowerer, const Ode *ode)
{
    Cells ghosts = {0};
    EACH (i, ode->equations) {
        const RateEquation *equation = &ode->equations.at[i];
        add_ghosts(lowerer, expr_variable(lowerer->arena, equation->variable, (Span){0}), &ghosts);
        add_ghosts(lowerer, equation->rate, &ghosts);
        if (equation->tolerance)
            add_ghosts(lowerer, equation->tolerance, &ghosts);
    }
    return ghosts;
}

/* The disturbances' ranges are trusted with it. */
static const Check *ode_check(const Lowerer *lowerer, const Clause *clause)
{
    Arena *arena = lowerer->arena;
    Strings ranges = {0};
    EACH (i, clause->ode->disturbances)
        PUSH(arena, ranges, range_text(arena, clause->ode->disturbances.at[i]));
    const char *text = arena_format(arena, "%s%s%s", span_text(arena, clause->at),
                                    ranges.count > 0 ? " where " : "", join_words(arena, ranges, "and"));
    return find_check(lowerer, (Check){.kind = CHECK_GUARANTEE,
                                       .role = ROLE_GIVEN,
                                       .id = clause->name,
                                       .at = clause->at,
                                       .origin = clause,
                                       .ghostly = ghosts_in(lowerer, clause->ode).count > 0,
                                       .text = text});
}

/* An input's own range, or else that of what it is wired to. */
static void note_whereabouts(const Lowerer *part, Motion *motion)
{
    Arena *arena = part->arena;
    Equations *equations = &motion->equations;
    Rational *initial = NEW_ARRAY(arena, Rational, motion->states.count);
    EACH (i, motion->states) {
        const Rational given =
            expr_leaf(variable_cell(part, motion->states.at[i].variable)->initial, motion->states.at[i].leaf);
        initial[i] = given ? given : rational_of(arena, 0);
    }
    EACH (i, motion->clause->ode->equations)
        equations->has_tolerance |= motion->clause->ode->equations.at[i].tolerance != NULL;
    Map known = {0};
    EACH (i, motion->inputs) {
        const Leaf input = motion->inputs.at[i];
        const Type *type = type_leaf(input.variable->type, input.leaf);
        type = type->low ? type : type_leaf(variable_cell(part, input.variable)->type, input.leaf);
        if (type->low)
            enclose_as(arena, &known, motion->input_terms.at[i], (Enclosure){type->low, type->high});
    }
    Enclosure *ranges = NEW_ARRAY(arena, Enclosure, equations->meanings.count + 1);
    EACH (i, equations->meanings)
        ranges[i] = enclose(arena, &known, equations->meanings.at[i]);
    equations->initial = initial;
    equations->held_ranges = ranges;
}

static const Flow *solve_plant(const Lowerer *part, Motion *motion, const bool *is_watched)
{
    if (motion->problem)
        return arena_copy(part->arena, &(Flow){.problem = motion->problem}, sizeof(Flow));
    note_whereabouts(part, motion);
    return flow_of(&motion->equations, is_watched, knows_history(part));
}

static Lowerer in_monitor_of(const Lowerer *lowerer, const Plant *plant)
{
    Lowerer inner = open_ghostly(lowerer, plant->ghosts);
    inner.in_monitor = true;
    return inner;
}

static const char *where_enclosed(Arena *arena, const Plant *plant)
{
    Strings bounds = {0};
    EACH (i, plant->motion.states) {
        const Leaf state = plant->motion.states.at[i];
        const Interval side = plant->flow->widest[i];
        if (interval_is_bounded(side))
            PUSH(arena, bounds,
                 arena_format(arena, "%s in [%.4g, %.4g]", name_of_leaf(arena, state), side.low, side.high));
    }
    if (plant->motion.equations.held.count > 0)
        PUSH(arena, bounds, "inputs in their ranges, or else of moderate size");
    return arena_format(
        arena, "it was not shown that each period starts where cbsa can bound its solutions: with %s",
        join(arena, bounds, ", "));
}

static void check_existence(const Lowerer *lowerer, Plant *plant)
{
    Arena *arena = lowerer->arena;
    const Flow *flow = plant->flow;
    const bool is_certain = !flow->problem && !flow->widest;
    if (!lowerer->whole->for_proof &&
        (is_certain || plant->lookahead || (lowerer->whole->monitors == MONITORS_TRUSTED && !flow->problem)))
        return;
    const Check shape = {
        .kind = CHECK_DEFINED,
        .role = ROLE_GOAL,
        .id = dotted(arena, plant->motion.clause->name, "exists"),
        .at = plant->motion.clause->at,
        .ghostly = plant->ghosts.count > 0,
        .text = arena_format(arena, "'%s' has a solution for the whole period, and cbsa can bound it",
                             plant->motion.clause->name),
        .why_in_doubt = is_certain      ? NULL
                        : flow->problem ? flow->problem
                                        : where_enclosed(arena, plant)};
    const Code *holds =
        flow->problem ? code_number(arena, &type_bool, false) : code_of_term(lowerer, plant, flow->exists);
    /* A look-ahead has enclosed every period itself. */
    if (plant->has_lapsed)
        holds = code_binary(arena, OP_OR, code_unary(arena, OP_NOT, plant->has_lapsed), holds);
    add_check(lowerer, find_check(lowerer, shape), holds, CBSA_CAUSE_FALSE);
}

/* Where a rate is undefined at the start of a period, a run shows it. Later in the period, `exists` covers
 * it. */
static void check_rates_defined(const Lowerer *lowerer, const Plant *plant)
{
    Arena *arena = lowerer->arena;
    const Ode *ode = plant->motion.clause->ode;
    EACH (i, ode->disturbances)
        bind_local(lowerer, ode->disturbances.at[i],
                   new_local(lowerer, ode->disturbances.at[i]->name, ode->disturbances.at[i]->type));
    EACH (i, plant->motion.disturbances)
        add_assign(
            lowerer, leaf_code(lowerer, plant->motion.disturbances.at[i]),
            code_constant(arena, &type_real, middle_of(arena, plant->motion.equations.disturbances.at[i])));
    EACH (i, ode->equations)
        if (may_be_undefined(ode->equations.at[i].rate))
            settle(lowerer, lower_expr(lowerer, ode->equations.at[i].rate));
}

/* For each state; NULL where it has none. They are of the values at the start. */
static const Code **lower_tolerances(const Lowerer *lowerer, const Plant *plant)
{
    Arena *arena = lowerer->arena;
    const Code **tolerances = NEW_ARRAY(arena, const Code *, plant->motion.states.count);
    size_t state = 0;
    EACH (i, plant->motion.clause->ode->equations) {
        const RateEquation *equation = &plant->motion.clause->ode->equations.at[i];
        const Code *all =
            equation->tolerance ? settle(lowerer, lower_expr(lowerer, equation->tolerance)) : NULL;
        for (size_t leaf = 0; leaf < equation->rate->type->leaves; leaf++, state++) {
            const Code *own = all ? code_leaf(arena, all, type_is_scalar(all->type) ? 0 : leaf) : NULL;
            tolerances[state] =
                !own || own->op == OP_CONSTANT
                    ? own
                    : settle(lowerer, code_binary(arena, OP_MAX, own, code_number(arena, &type_real, 0)));
        }
    }
    return tolerances;
}

static const Code *is_at_most_in_size(Arena *arena, const Code *value, const Code *bound)
{
    return code_binary(arena, OP_AND, code_binary(arena, OP_LE, value, bound),
                       code_binary(arena, OP_LE, code_unary(arena, OP_NEGATE, bound), value));
}

static const Code *draw_end(const Lowerer *lowerer, Plant *plant)
{
    Arena *arena = lowerer->arena;
    const Code *solution = lower_advance(lowerer, plant, &plant->flow->whole, NULL);
    const Code *end = new_local(lowerer, "end", solution->type);
    EACH (i, plant->motion.states) {
        const Leaf state = plant->motion.states.at[i];
        const Code *value = code_leaf(arena, solution, i);
        if (plant->tolerances[i]) {
            const char *name = arena_format(arena, "%s:within", name_of_leaf(arena, state));
            const Code *offset = from_solver(lowerer, plant, CALL_DISTURBANCE, name, &type_real);
            add_check(lowerer, plant->check, is_at_most_in_size(arena, offset, plant->tolerances[i]),
                      CBSA_CAUSE_FALSE);
            value = code_binary(arena, OP_ADD, value, offset);
        }
        add_assign(lowerer, code_leaf(arena, end, i), value);
    }
    return end;
}

/* All the parts of one period share it, as a guarantee may name several. */
static const Code *moment_of(const Lowerer *lowerer, const Lowerer *system, const Plant *plant)
{
    Arena *arena = lowerer->arena;
    Map *moments = &system->occurrence->moments;
    const Code *moment = map_get_pair(moments, NULL, plant->motion.clause->period);
    if (!moment)
        moment = from_solver(
            lowerer, plant, CALL_MOMENT, "ode:moment",
            type_ranged(arena, &type_real, rational_of(arena, 0), plant->motion.equations.period));
    else
        add_check(lowerer, plant->check, code_within(arena, moment, moment->cell->type), CBSA_CAUSE_FALSE);
    map_put_pair(arena, moments, NULL, plant->motion.clause->period, moment);
    return moment;
}

static void begin_plant(const Lowerer *part, const Lowerer *system, Plant *plant)
{
    Arena *arena = part->arena;
    join_lookahead(part, system, plant);
    /* The enclosure would only slow the proof down. */
    if (plant->has_lapsed && !plant->motion.problem && keeps_every_guarantee(plant->lookahead))
        plant->motion.problem =
            "it follows from the premises of the look-ahead, and those were not all proved";
    else
        part->whole->program->has_plants = true;
    plant->flow = solve_plant(part, &plant->motion, watched_states(part, system, plant));
    part->whole->program->has_unsolved_plant |= plant->flow->problem != NULL;
    const Lowerer inner = in_monitor_of(part, plant);
    plant->start = new_local(part, "start", type_array(arena, &type_real, plant->motion.states.count));
    EACH (i, plant->motion.states)
        add_assign(&inner, code_leaf(arena, plant->start, i), leaf_code(part, plant->motion.states.at[i]));
    bind_start(&inner, plant);
    begin_history(&inner, plant);
    /* A look-ahead keeps the rates defined. */
    const Lowerer unguarded = plant->has_lapsed ? open_if(&inner, plant->has_lapsed, NULL) : inner;
    if (part->whole->for_proof)
        check_rates_defined(&unguarded, plant);
    check_existence(&inner, plant);
    plant->tolerances = lower_tolerances(&inner, plant);
    if (plant->flow->part.moment && !plant->flow->problem)
        plant->between = lower_advance(&inner, plant, &plant->flow->part, moment_of(&inner, system, plant));
}

void begin_plants(const Lowerer *part, const Lowerer *system)
{
    const Unit *unit = part->occurrence->scope->unit;
    Plants *plants = &part->occurrence->plants;
    Lowerer inner = *part;
    EACH (i, unit->clauses) {
        const Clause *clause = unit->clauses.at[i];
        if (!clause->ode)
            continue;
        const Check *check = ode_check(part, clause);
        /* Alone, the part only states what is trusted. */
        if (!system)
            continue;
        if (plants->count == 0) {
            inner = open_if(part, due(part, unit->period), NULL);
            keep_outputs(&inner, system);
        }
        const Plant plant = {read_motion(part->arena, part->whole->program->spec, unit, clause),
                             .check = check, .ghosts = ghosts_in(part, clause->ode)};
        PUSH(part->arena, *plants, arena_copy(part->arena, &plant, sizeof plant));
        add_comment(&inner, arena_format(part->arena, "ode %s", clause->name), clause->at);
        begin_plant(&inner, system, LAST(*plants));
    }
    if (plants->count > 0)
        lower_throughout(&inner, system, part->whole->for_proof ? IN_BETWEEN : AT_START);
    for (size_t i = 0; part->whole->for_proof && i < plants->count; i++)
        if (!plants->at[i]->flow->problem)
            plants->at[i]->end = draw_end(&inner, plants->at[i]);
}

void follow_solution(const Lowerer *lowerer, const Variable *output, Call *call)
{
    Arena *arena = lowerer->arena;
    EACH (i, lowerer->occurrence->plants) {
        const Plant *plant = lowerer->occurrence->plants.at[i];
        call->is_unsolved |= plant->flow->problem != NULL;
        if (plant->motion.clause->ode != output->ode || !plant->end)
            continue;
        const Code *nominal = new_local(lowerer, "nominal", output->type);
        EACH (j, plant->motion.states)
            if (plant->motion.states.at[j].variable == output)
                add_assign(lowerer, code_leaf(arena, nominal, plant->motion.states.at[j].leaf),
                           code_leaf(arena, plant->end, j));
        call->nominal = nominal->cell;
        call->has_nominal = output->has_rate;
    }
}

static const Code *times(Arena *arena, const char *factor, const Code *code)
{
    return code_binary(arena, OP_MULTIPLY,
                       code_constant(arena, &type_real, rational_parse_decimal(arena, factor)), code);
}

/* So that a simulator passes, each state may be off by 1e-9 of its size. One that is near 0 still has the
   rounding of the larger numbers that cancel in it, or of subnormals. */
static const Code *is_explained(const Lowerer *lowerer, Plant *plant, size_t i)
{
    Arena *arena = lowerer->arena;
    const Code *now = leaf_code(lowerer, plant->motion.states.at[i]);
    const Code *size = code_binary(arena, OP_MAX, code_unary(arena, OP_ABS, now),
                                   code_unary(arena, OP_ABS, code_leaf(arena, plant->start, i)));
    const Code *const allowances[] = {
        code_of_term(lowerer, plant, plant->flow->reaches.at[i]), times(arena, "1e-9", size),
        times(arena, "1e-12", code_of_term(lowerer, plant, plant->flow->magnitudes.at[i])),
        code_constant(arena, &type_real, rational_parse_decimal(arena, "1e-290"))};
    const Code *reach = allowances[0];
    for (size_t j = 1; j < COUNT_OF(allowances); j++)
        reach = code_binary(arena, OP_ADD, reach, allowances[j]);
    reach = plant->tolerances[i] ? code_binary(arena, OP_ADD, reach, plant->tolerances[i]) : reach;
    const Code *miss =
        code_binary(arena, OP_SUBTRACT, now, code_of_term(lowerer, plant, plant->flow->centres.at[i]));
    return code_binary(arena, OP_LE, code_binary(arena, OP_SUBTRACT, code_unary(arena, OP_ABS, miss), reach),
                       code_number(arena, &type_real, 0));
}

/* Intervals cost many times as much, and are needed only before an alarm. */
static Lowerer unless_plainly_explained(const Lowerer *lowerer, Plant *plant)
{
    Arena *arena = lowerer->arena;
    Codes tests = {0};
    plant->is_hasty = true;
    bind_start(lowerer, plant);
    EACH (i, plant->motion.states) {
        const Code *test = is_explained(lowerer, plant, i);
        PUSH(arena, tests, test);
    }
    plant->is_hasty = false;
    return open_if(lowerer, code_unary(arena, OP_NOT, code_combine(arena, OP_AND, tests.at, tests.count)),
                   NULL);
}

static void end_plant(const Lowerer *part, Plant *plant)
{
    Arena *arena = part->arena;
    const Lowerer inner = in_monitor_of(part, plant);
    if (part->whole->for_proof) {
        EACH (i, plant->motion.states)
            add_check(&inner, plant->check,
                      code_binary(arena, OP_EQ, leaf_code(part, plant->motion.states.at[i]),
                                  code_leaf(arena, plant->end, i)),
                      CBSA_CAUSE_FALSE)
                ->is_enclosure = true;
        return;
    }
    add_comment(
        &inner,
        arena_format(arena, "Some solution of '%s' must explain the outputs.", plant->motion.clause->name),
        plant->motion.clause->at);
    const Lowerer closer = unless_plainly_explained(&inner, plant);
    bind_start(&closer, plant);
    const Code *is_elsewhere =
        code_of_term(&closer, plant, term_not(plant->motion.equations.store, plant->flow->exists));
    EACH (i, plant->motion.states) {
        const Code *explained = is_explained(&closer, plant, i);
        add_check(&closer, plant->check, code_binary(arena, OP_OR, is_elsewhere, explained),
                  CBSA_CAUSE_FALSE);
    }
}

void end_plants(const Lowerer *part, const Lowerer *system)
{
    const Plants plants = part->occurrence->plants;
    if (plants.count == 0)
        return;
    const Lowerer inner = open_if(part, due(part, part->period), NULL);
    /* Here it is part of the contract, which the moment must not get round. */
    if (part->whole->for_dead_ends)
        lower_trusted_throughout(&inner, system, IN_BETWEEN);
    EACH (i, plants)
        if (!plants.at[i]->flow->problem)
            end_plant(&inner, plants.at[i]);
    const Lowerer owner = into(system, inner.out);
    EACH (i, plants)
        promise_kept(&owner, plants.at[i]);
    lower_throughout(&inner, system, AT_END);
}
