/* A Simplex instance: the decision, the advanced block with its undoing, and the baseline.

   One local holds the cause for which the baseline must run, or none. */
#include "lower/lowering.h"

typedef struct Decision {
    const Instance *instance;
    Cell *cause;
} Decision;

/* For an audit: the block that is reached where an advanced controller gets control back. */
typedef struct Return {
    Decision decision;
    Lowerer block;
} Return;

/* The instances inside an outermost one. They are reported after it, once none can be undone. */
typedef struct Nest {
    VEC(Decision) decisions;
    VEC(Return) returns;
} Nest;

static const Code *controller(Arena *arena, int member)
{
    return code_number(arena, &type_controller, member);
}

static void set_cause(const Lowerer *lowerer, Cell *cell, cbsa_cause cause)
{
    add_assign(lowerer, code_cell(lowerer->arena, cell), code_number(lowerer->arena, &type_cause, cause));
}

static const Instance *new_instance(const Lowerer *lowerer, const Stmt *stmt)
{
    Arena *arena = lowerer->arena;
    Program *program = lowerer->whole->program;
    const Scope *scope = lowerer->occurrence->scope;
    Instance *instance = NEW(arena, Instance);
    *instance = (Instance){.id = dotted(arena, scope->id, stmt->variable->name),
                           .path = dotted(arena, scope->path, stmt->variable->name),
                           .selector = variable_cell(lowerer, stmt->variable),
                           .can_be_forced = stmt->switch_when || stmt->resume_when || stmt->can_fail,
                           .index = program->instances.count};
    PUSH(arena, program->instances, instance);
    return instance;
}

static void refuse_unless_resumed(Lowerer *chain, const Stmt *stmt, Cell *cause)
{
    Arena *arena = chain->arena;
    const Code *selector = code_cell(arena, variable_cell(chain, stmt->variable));
    const Code *waiting = code_binary(arena, OP_EQ, selector, controller(arena, MEMBER_BC));
    Actions first = {0};
    const Lowerer inner = into(chain, &first);
    const Code *resumes = lower_condition(&inner, stmt->resume_when);
    if (first.count > 0)
        action_add(arena, chain->out, (Action){.kind = ACTION_IF, .value = waiting, .body = first});
    refuse_if(chain, code_binary(arena, OP_AND, waiting, code_unary(arena, OP_NOT, resumes)), cause,
              CBSA_CAUSE_WAITING, stmt->resume_at);
    refuse_if(chain, code_binary(arena, OP_AND, waiting, in_doubt(chain, resumes, true)), cause,
              CBSA_CAUSE_DOUBT, stmt->resume_at);
}

static void comment_condition(const Lowerer *lowerer, const char *word, Span at)
{
    if (at.source)
        add_comment(lowerer, arena_format(lowerer->arena, "%s when %s", word, span_text(lowerer->arena, at)),
                    at);
}

static void decide(const Lowerer *lowerer, const Stmt *stmt, Decision decision)
{
    Arena *arena = lowerer->arena;
    comment_condition(lowerer, "switch", stmt->switch_at);
    comment_condition(lowerer, "resume", stmt->resume_at);
    set_cause(lowerer, decision.cause, CBSA_CAUSE_NONE);
    Lowerer chain = *lowerer;
    EACH (i, stmt->leaders) {
        const Code *leader = code_cell(arena, variable_cell(lowerer, stmt->leaders.at[i]));
        refuse_if(&chain, code_binary(arena, OP_NE, leader, controller(arena, MEMBER_AC)), decision.cause,
                  CBSA_CAUSE_LEADER, stmt->at);
    }
    if (decision.instance->can_be_forced)
        refuse_if_misrounding(&chain, decision.cause, stmt->at);
    if (stmt->switch_when) {
        const Code *switches = lower_condition(&chain, stmt->switch_when);
        refuse_if(&chain, switches, decision.cause, CBSA_CAUSE_CONDITION, stmt->switch_at);
        refuse_if(&chain, in_doubt(&chain, switches, false), decision.cause, CBSA_CAUSE_DOUBT,
                  stmt->switch_at);
    }
    if (stmt->resume_when)
        refuse_unless_resumed(&chain, stmt, decision.cause);
    if (!decision.instance->can_be_forced)
        return;
    if (lowerer->occurrence->assumption_broken)
        refuse_if(&chain, code_cell(arena, lowerer->occurrence->assumption_broken), decision.cause,
                  CBSA_CAUSE_ASSUMPTION, stmt->at);
    refuse_if(&chain,
              code_make(arena, (Code){.op = OP_FORCED, .type = &type_bool, .instance = decision.instance}),
              decision.cause, CBSA_CAUSE_FORCED, stmt->at);
}

static void note_written(Arena *arena, const Cell *cell, Map *seen, Cells *written)
{
    if (!cell_is_variable(cell) || map_get_pair(seen, cell, 0))
        return;
    map_put_pair(arena, seen, cell, 0, cell);
    PUSH(arena, *written, (Cell *)cell);
}

static void collect_written(Arena *arena, Actions actions, Map *seen, Cells *written)
{
    EACH (i, actions) {
        const Action *action = actions.at[i];
        if (action->kind == ACTION_ASSIGN)
            note_written(arena, place_cell(action->target), seen, written);
        for (size_t j = 0; action->call && j < action->call->writes.count; j++)
            note_written(arena, action->call->writes.at[j].cell, seen, written);
        collect_written(arena, action->body, seen, written);
        collect_written(arena, action->otherwise, seen, written);
    }
}

static void run_advanced(const Lowerer *lowerer, const Stmt *stmt, Decision decision)
{
    Arena *arena = lowerer->arena;
    const size_t first_nested = lowerer->nest->decisions.count;
    Actions block = {0};
    Lowerer advanced = into(lowerer, &block);
    advanced.failure = decision.cause;
    lower_block(&advanced, stmt->body);

    Map seen = {0};
    Cells written = {0};
    if (stmt->can_fail)
        collect_written(arena, block, &seen, &written);
    Actions undo = {0};
    const Lowerer undoing = into(lowerer, &undo);
    add_comment(&undoing, "The advanced block failed: undo it.", (Span){0});
    EACH (i, written) {
        const Code *saved =
            new_local(lowerer, arena_format(arena, "saved_%s", written.at[i]->name), written.at[i]->type);
        add_assign(lowerer, saved, code_cell(arena, written.at[i]));
        add_assign(&undoing, code_cell(arena, written.at[i]), saved);
    }
    for (size_t i = first_nested; i < lowerer->nest->decisions.count; i++)
        set_cause(&undoing, lowerer->nest->decisions.at[i].cause, CBSA_CAUSE_SKIPPED);

    add_assign(lowerer, code_cell(arena, (Cell *)decision.instance->selector), controller(arena, MEMBER_AC));
    actions_append(arena, lowerer->out, block);
    if (stmt->can_fail && undo.count > 1)
        action_add(arena, lowerer->out,
                   (Action){.kind = ACTION_IF,
                            .value = code_unary(arena, OP_NOT, lacks_cause(lowerer, decision.cause)),
                            .body = undo});
}

static const Code *is_off_advanced(Arena *arena, Decision decision)
{
    return code_binary(arena, OP_NE, code_cell(arena, (Cell *)decision.instance->selector),
                       controller(arena, MEMBER_AC));
}

static void run_advanced_with_probes(const Lowerer *lowerer, const Stmt *stmt, Decision decision)
{
    Arena *arena = lowerer->arena;
    const char *name = stmt->variable->name;
    const Code *was_baseline = new_local(lowerer, "was_baseline", &type_bool);
    add_assign(lowerer, was_baseline, is_off_advanced(arena, decision));
    const Lowerer entered = probe_block(
        lowerer, stmt->at, arena_format(arena, "the advanced controller of '%s' can never run", name));
    run_advanced(&entered, stmt, decision);
    const Lowerer passed = open_if(&entered, lacks_cause(lowerer, decision.cause), NULL);
    const Lowerer stood = probe_block(
        &passed, stmt->at,
        arena_format(arena, "the advanced controller of '%s' can never run without failing", name));
    const Lowerer resumed = open_if(&stood, was_baseline, NULL);
    const char *finding =
        arena_format(arena, "the advanced controller of '%s' never gets control back", name);
    PUSH(arena, lowerer->nest->returns, ((Return){decision, probe_block(&resumed, stmt->at, finding)}));
}

static void lower_instance(const Lowerer *lowerer, const Stmt *stmt)
{
    Arena *arena = lowerer->arena;
    const char *name = stmt->variable->name;
    const Decision decision = {new_instance(lowerer, stmt),
                               new_local(lowerer, arena_format(arena, "%s_cause", name), &type_cause)->cell};
    PUSH(arena, lowerer->nest->decisions, decision);
    add_comment(lowerer, span_text(arena, stmt->at), stmt->at);
    decide(lowerer, stmt, decision);

    const Lowerer advanced = open_if(lowerer, lacks_cause(lowerer, decision.cause), NULL);
    add_comment(&advanced, arena_format(arena, "%s: advanced", name), (Span){0});
    if (lowerer->whole->for_audit)
        run_advanced_with_probes(&advanced, stmt, decision);
    else
        run_advanced(&advanced, stmt, decision);

    const Lowerer baseline =
        open_if(lowerer, code_unary(arena, OP_NOT, lacks_cause(lowerer, decision.cause)), NULL);
    add_comment(&baseline, arena_format(arena, "%s: baseline", name), (Span){0});
    add_assign(&baseline, code_cell(arena, (Cell *)decision.instance->selector),
               controller(arena, MEMBER_BC));
    const Lowerer probed =
        probe_block(&baseline, stmt->at, arena_format(arena, "the baseline of '%s' cannot be reached", name));
    lower_block(&probed, stmt->otherwise);
}

void lower_simplex(const Lowerer *lowerer, const Stmt *stmt)
{
    if (lowerer->nest) {
        lower_instance(lowerer, stmt);
        return;
    }
    Nest nest = {0};
    Actions actions = {0};
    Lowerer inner = into(lowerer, &actions);
    inner.nest = &nest;
    lower_instance(&inner, stmt);
    for (size_t i = 1; i < nest.decisions.count; i++)
        set_cause(lowerer, nest.decisions.at[i].cause, CBSA_CAUSE_SKIPPED);
    actions_append(lowerer->arena, lowerer->out, actions);
    /* Control need come back only if it is ever lost, by a switch that is not undone. */
    EACH (i, nest.returns) {
        const Lowerer lost =
            open_if(lowerer, is_off_advanced(lowerer->arena, nest.returns.at[i].decision), NULL);
        probe_presumes(&nest.returns.at[i].block, &lost);
    }
    EACH (i, nest.decisions)
        action_add(lowerer->arena, lowerer->out,
                   (Action){.kind = ACTION_DECIDED,
                            .instance = nest.decisions.at[i].instance,
                            .value = code_cell(lowerer->arena, nest.decisions.at[i].cause)});
}
