/* The statements of a step. */
#include "lower/lowering.h"

void refuse_if(Lowerer *lowerer, const Code *condition, Cell *cause_cell, cbsa_cause cause, Span at)
{
    if (code_is(condition, false))
        return;
    Lowerer otherwise;
    const Lowerer refused = open_if(lowerer, condition, &otherwise);
    add_assign(&refused, code_cell(lowerer->arena, cause_cell),
               code_number(lowerer->arena, &type_cause, cause));
    LAST(*refused.out)->at = at;
    *lowerer = otherwise;
}

const Code *in_doubt(const Lowerer *lowerer, const Code *condition, bool found)
{
    return code_make(
        lowerer->arena,
        (Code){.op = OP_DOUBT, .type = &type_bool, .operands = &condition, .count = 1, .number = found});
}

const Code *lacks_cause(const Lowerer *lowerer, Cell *cause_cell)
{
    return code_binary(lowerer->arena, OP_EQ, code_cell(lowerer->arena, cause_cell),
                       code_number(lowerer->arena, &type_cause, CBSA_CAUSE_NONE));
}

/* The indices of a target are settled without the target itself ever being copied. */
static const Code *lower_target(const Lowerer *lowerer, const Expr *target)
{
    if (target->op == OP_VARIABLE)
        return code_cell(lowerer->arena, variable_cell(lowerer, target->variable));
    const Code *owner = lower_target(lowerer, target->operands[0]);
    return target->op == OP_FIELD
               ? code_child(lowerer->arena, owner, (size_t)target->number)
               : lower_element(lowerer, target, owner, lower_expr(lowerer, target->operands[1]));
}

static void lower_assignment(const Lowerer *outer, const Stmt *stmt)
{
    const Lowerer running = as_it_runs(outer);
    const Lowerer *lowerer = &running;
    const Code *value = lower_expr(lowerer, stmt->value);
    size_t offset = 0;
    /* The value is evaluated even where a bad index means that it is not stored. */
    if (value->has_checks && stmt->target->op != OP_VARIABLE && may_be_undefined(stmt->target))
        value = settle(lowerer, value);
    const Code *target = lower_target(lowerer, stmt->target);
    if (!type_is_scalar(value->type) && !place_is_fixed(target, &offset))
        value = settle(lowerer, value);
    add_assign(lowerer, target, value);
}

static void bind_let(const Lowerer *lowerer, const Stmt *stmt)
{
    const Code *value = lower_expr(lowerer, stmt->value);
    const Code *local = new_temporary(lowerer, stmt->variable->name, stmt->variable->type);
    add_assign(lowerer, local, value);
    bind_local(lowerer, stmt->variable, local);
}

static void lower_let(const Lowerer *lowerer, const Stmt *stmt)
{
    const Lowerer running = as_it_runs(lowerer);
    bind_let(&running, stmt);
    if (running.arithmetic != lowerer->arithmetic) {
        bind_let(lowerer, stmt);
        note_if_computed(lowerer, stmt->variable, stmt->value);
    }
}

static const Code *lower_as_it_runs(const Lowerer *lowerer, const Expr *expr)
{
    const Lowerer running = as_it_runs(lowerer);
    return lower_expr(&running, expr);
}

static void lower_require(const Lowerer *lowerer, const Stmt *stmt)
{
    add_comment(lowerer, span_text(lowerer->arena, stmt->at), stmt->at);
    const Code *condition = lower_condition(lowerer, stmt->value);
    Lowerer chain = *lowerer;
    refuse_if(&chain, code_unary(lowerer->arena, OP_NOT, condition), lowerer->failure, CBSA_CAUSE_REQUIRE,
              stmt->at);
    refuse_if(&chain, in_doubt(lowerer, condition, true), lowerer->failure, CBSA_CAUSE_DOUBT, stmt->at);
}

static void lower_branch(const Lowerer *lowerer, Block block, const char *if_dead)
{
    const Lowerer probed = block.count > 0 ? probe_block(lowerer, block.at[0]->at, if_dead) : *lowerer;
    lower_block(&probed, block);
}

static const char *dead_arm(Arena *arena, const Type *type, size_t member)
{
    return arena_format(arena, "the branch for the mode %s cannot be reached", type->members.at[member]);
}

static void lower_if(const Lowerer *lowerer, const Stmt *stmt)
{
    Lowerer otherwise;
    const Lowerer body = open_if(lowerer, lower_as_it_runs(lowerer, stmt->value), &otherwise);
    lower_branch(&body, stmt->body, "this branch cannot be reached");
    if (stmt->otherwise.count == 1 && stmt->otherwise.at[0]->kind == STMT_IF)
        lower_block(&otherwise, stmt->otherwise);
    else
        lower_branch(&otherwise, stmt->otherwise, "this branch cannot be reached");
}

static void lower_match(const Lowerer *lowerer, const Stmt *stmt)
{
    Arena *arena = lowerer->arena;
    const Code *value = settle(lowerer, lower_as_it_runs(lowerer, stmt->value));
    const size_t last = value->type->members.count - 1;
    Lowerer rest = *lowerer;
    for (size_t i = 0; i < last; i++) {
        const Lowerer outer = rest;
        const Lowerer arm = open_if(
            &outer, code_binary(arena, OP_EQ, value, code_number(arena, value->type, (int64_t)i)), &rest);
        lower_branch(&arm, stmt->arms[i], dead_arm(arena, value->type, i));
    }
    lower_branch(&rest, stmt->arms[last], dead_arm(arena, value->type, last));
}

static Ports ports_of(const Lowerer *lowerer, Variables variables)
{
    Ports ports = {0};
    EACH (i, variables)
        PUSH(lowerer->arena, ports,
             ((Port){variables.at[i]->name, variable_cell(lowerer, variables.at[i]), false}));
    return ports;
}

static bool has_variable_in(Variables variables, const Variable *variable)
{
    EACH (i, variables)
        if (variables.at[i] == variable)
            return true;
    return false;
}

/* `seen` also gets those that `expr` binds itself. */
static void note_locals(const Lowerer *lowerer, const Expr *expr, Variables *seen, Call *call)
{
    if (expr->variable && expr->variable->kind == VARIABLE_LOCAL && !has_variable_in(*seen, expr->variable)) {
        PUSH(lowerer->arena, *seen, expr->variable);
        if (expr->op == OP_VARIABLE)
            PUSH(lowerer->arena, call->locals, ((LocalValue){expr->variable, lower_expr(lowerer, expr)}));
    }
    if (expr->carried)
        PUSH(lowerer->arena, *seen, expr->carried);
    for (size_t i = 0; i < expr->count && !expr->constant; i++)
        note_locals(lowerer, expr->operands[i], seen, call);
}

static const Code *call_c(const Lowerer *lowerer, const Stmt *stmt, CallKind kind)
{
    add_comment(lowerer, span_text(lowerer->arena, stmt->at), stmt->at);
    Call call = {.kind = kind,
                 .name = stmt->name,
                 .at = stmt->at,
                 .reads = ports_of(lowerer, stmt->reads),
                 .writes = ports_of(lowerer, stmt->writes),
                 .statement = stmt};
    Variables seen = {0};
    for (size_t i = 0; !lowerer->whole->for_proof && i < stmt->ensures.count; i++)
        note_locals(lowerer, stmt->ensures.at[i]->condition, &seen, &call);
    const Code *succeeded = NULL;
    add_call(lowerer, call, &succeeded);
    return succeeded;
}

static const Code *all_written(const Lowerer *lowerer, const Stmt *stmt, Op test)
{
    Arena *arena = lowerer->arena;
    Codes tests = {0};
    PUSH(arena, tests, code_number(arena, &type_bool, true));
    EACH (i, stmt->writes) {
        const Variable *variable = stmt->writes.at[i];
        const Code *value = code_cell(arena, variable_cell(lowerer, variable));
        if (test == OP_WITHIN)
            PUSH(arena, tests, within(lowerer, value, variable->type));
        else if (variable->type->has_real)
            PUSH(arena, tests, code_unary(arena, OP_FINITE, value));
    }
    return code_combine(arena, OP_AND, tests.at, tests.count);
}

static void lower_untrusted(const Lowerer *lowerer, const Stmt *stmt)
{
    Arena *arena = lowerer->arena;
    lowerer->whole->program->features |= USES_UNTRUSTED_CALL;
    const Code *succeeded = call_c(lowerer, stmt, CALL_UNTRUSTED);
    Lowerer chain = *lowerer;
    refuse_if(&chain, code_unary(arena, OP_NOT, succeeded), lowerer->failure, CBSA_CAUSE_CALL_FAILED,
              stmt->at);
    refuse_if_misrounding(&chain, lowerer->failure, stmt->at);
    refuse_if(&chain, code_unary(arena, OP_NOT, all_written(lowerer, stmt, OP_FINITE)), lowerer->failure,
              CBSA_CAUSE_NOT_FINITE, stmt->at);
    refuse_if(&chain, code_unary(arena, OP_NOT, all_written(lowerer, stmt, OP_WITHIN)), lowerer->failure,
              CBSA_CAUSE_OUT_OF_RANGE, stmt->at);
}

static void lower_trusted(const Lowerer *lowerer, const Stmt *stmt)
{
    Arena *arena = lowerer->arena;
    const Check shape = {
        .kind = CHECK_CALL,
        .role = ROLE_GIVEN,
        .id = stmt->name,
        .at = stmt->at,
        .text = arena_format(arena, "the call %s succeeds, with values in their ranges", stmt->name)};
    const Check *check = find_check(lowerer, shape);
    if (stmt->ensures.count > 0)
        mark_contract(lowerer, stmt);
    Lowerer failed;
    const Lowerer returned = open_if(lowerer, call_c(lowerer, stmt, CALL_TRUSTED), &failed);
    add_check(&failed, check, code_number(arena, &type_bool, false), CBSA_CAUSE_CALL_FAILED);
    /* The ranges are checked here too, as the step may use these values and then overwrite them. */
    if (lowerer->whole->for_proof)
        add_check(&returned, check, all_written(lowerer, stmt, OP_WITHIN), CBSA_CAUSE_OUT_OF_RANGE);
    for (size_t i = 0; !lowerer->whole->for_proof && i < stmt->writes.count; i++)
        if (stmt->writes.at[i]->type->has_range || stmt->writes.at[i]->type->has_enum)
            lower_range(&returned, stmt->writes.at[i], ROLE_MONITOR);
    EACH (i, stmt->writes)
        check_finite(&returned, check, variable_cell(lowerer, stmt->writes.at[i]));
    EACH (i, stmt->ensures)
        lower_clause(&returned, stmt->ensures.at[i], ROLE_GIVEN);
}

static bool block_may_fail(Block block);

/* Whether it can fail the `advanced` block that it stands in. */
static bool may_fail(const Stmt *stmt)
{
    switch (stmt->kind) {
    case STMT_REQUIRE:
    case STMT_UNTRUSTED: return true;
    case STMT_FOR:
    case STMT_IF: return block_may_fail(stmt->body) || block_may_fail(stmt->otherwise);
    case STMT_SIMPLEX: return block_may_fail(stmt->otherwise);
    case STMT_MATCH:
        EACH (i, stmt->value->type->members)
            if (block_may_fail(stmt->arms[i]))
                return true;
        return false;
    default: return false;
    }
}

static bool block_may_fail(Block block)
{
    EACH (i, block)
        if (may_fail(block.at[i]))
            return true;
    return false;
}

static bool calls_c(Block block)
{
    EACH (i, block) {
        const Stmt *stmt = block.at[i];
        bool calls = stmt->name || (stmt->value && expr_reaches_extern(stmt->value)) ||
                     (stmt->target && expr_reaches_extern(stmt->target)) || calls_c(stmt->body) ||
                     calls_c(stmt->otherwise);
        for (size_t arm = 0;
             stmt->kind == STMT_MATCH && stmt->value && arm < stmt->value->type->members.count; arm++)
            calls = calls || calls_c(stmt->arms[arm]);
        if (calls)
            return true;
    }
    return false;
}

static void lower_round(const Lowerer *lowerer, const Code *counter, void *context)
{
    const Block *body = context;
    (void)counter;
    const Lowerer unfailed =
        block_may_fail(*body) ? open_if(lowerer, lacks_cause(lowerer, lowerer->failure), NULL) : *lowerer;
    lower_block(&unfailed, *body);
}

static void lower_for(const Lowerer *lowerer, const Stmt *stmt)
{
    Block body = stmt->body;
    if (stmt->variable)
        lower_rounds(lowerer, stmt->variable, calls_c(body), lower_round, &body);
    else
        lower_block(lowerer, body);
}

void lower_block(const Lowerer *lowerer, Block block)
{
    static void (*const lower[])(const Lowerer *, const Stmt *) = {[STMT_ASSIGN] = lower_assignment,
                                                                   [STMT_LET] = lower_let,
                                                                   [STMT_REQUIRE] = lower_require,
                                                                   [STMT_IF] = lower_if,
                                                                   [STMT_MATCH] = lower_match,
                                                                   [STMT_UNTRUSTED] = lower_untrusted,
                                                                   [STMT_TRUSTED] = lower_trusted,
                                                                   [STMT_SIMPLEX] = lower_simplex,
                                                                   [STMT_FOR] = lower_for};
    Lowerer rest = *lowerer;
    EACH (i, block) {
        if (i > 0 && may_fail(block.at[i - 1]))
            rest = open_if(lowerer, lacks_cause(lowerer, lowerer->failure), NULL);
        lower[block.at[i]->kind](&rest, block.at[i]);
    }
}
