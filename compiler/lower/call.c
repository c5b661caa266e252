/* Calls of the spec's functions. One that is a scalar expression stays a function, and any other is written
   out where it is called. An `extern fun` becomes a call of C. */
#include "lower/lowering.h"

static void check_function_range(const Lowerer *lowerer, const Function *function, const Variable *variable,
                                 const Code *value)
{
    if (!variable->type->has_range || !lowerer->occurrence->owns_definedness)
        return;
    Arena *arena = lowerer->arena;
    const bool is_named_as_result = variable != function->result && same(variable->name, "result");
    const Check shape = {.kind = CHECK_DEFINED,
                         .role = ROLE_GOAL,
                         .at = variable->at,
                         .id = arena_format(arena, "%s.%s.range", function->name,
                                            is_named_as_result ? "argument.result" : variable->name),
                         .text =
                             arena_format(arena, "in %s, %s", function->name, range_text(arena, variable))};
    add_check(lowerer, find_check(lowerer, shape), within(lowerer, value, variable->type),
              CBSA_CAUSE_OUT_OF_RANGE);
}

static void bind_arguments(const Lowerer *lowerer, const Function *function, const Code *const *arguments)
{
    EACH (i, function->parameters) {
        bind_local(lowerer, function->parameters.at[i], arguments[i]);
        check_function_range(lowerer, function, function->parameters.at[i], arguments[i]);
    }
}

static const Code *new_parameter(const Lowerer *lowerer, const Variable *variable)
{
    const Code *parameter = new_local(lowerer, variable->name, variable->type);
    parameter->cell->kind = CELL_PARAMETER;
    return parameter;
}

/* NULL if the body needs actions. */
static Procedure *make_procedure(const Lowerer *lowerer, const Function *function)
{
    Arena *arena = lowerer->arena;
    Procedure *procedure = NEW(arena, Procedure);
    *procedure = (Procedure){.name = function->name, .source = function};
    const Code **parameters = NEW_ARRAY(arena, const Code *, function->parameters.count);
    EACH (i, function->parameters) {
        parameters[i] = new_parameter(lowerer, function->parameters.at[i]);
        PUSH(arena, procedure->parameters, parameters[i]->cell);
    }
    Lowerer inner = into(lowerer, &procedure->before);
    inner.guarded = false;
    bind_arguments(&inner, function, parameters);
    Actions needed = {0};
    inner.out = &needed;
    procedure->value = lower_expr(&inner, function->body);
    if (needed.count > 0)
        return NULL;
    const Code *result = new_parameter(lowerer, function->result);
    procedure->result = result->cell;
    inner.out = &procedure->after;
    check_function_range(&inner, function, function->result, result);
    if (procedure->value->has_checks || procedure->before.count + procedure->after.count > 0)
        procedure->scope = lowerer->occurrence->scope;
    PUSH(arena, lowerer->whole->program->procedures, procedure);
    return procedure;
}

static Procedure *find_procedure(const Lowerer *lowerer, const Function *function)
{
    static const char no_procedure = 0;
    Map *known = &lowerer->whole->procedures;
    const uint64_t own = (uintptr_t)lowerer->occurrence;
    const void *found = map_get_pair(known, function, own);
    found = found ? found : map_get_pair(known, function, 0);
    if (!found) {
        const bool possible = type_is_scalar(function->result->type) && !expr_reaches_extern(function->body);
        const Procedure *made = possible ? make_procedure(lowerer, function) : NULL;
        found = made ? (const void *)made : &no_procedure;
        /* In a proof each unit lists the function's obligations under its own name. */
        const bool shared = made && !made->scope && !lowerer->whole->for_proof;
        map_put_pair(lowerer->arena, known, function, shared ? 0 : own, found);
    }
    return found == &no_procedure ? NULL : (Procedure *)found;
}

/* A procedure takes records and arrays as they are, which would lose the rounding errors that they carry. */
static bool can_pass(const Code *argument)
{
    size_t offset = 0;
    return type_is_scalar(argument->type) ||
           (place_is_fixed(argument, &offset) && !place_cell(argument)->is_subexpression &&
            place_cell(argument)->kind != CELL_TABLE);
}

static const Code *expand_call(const Lowerer *lowerer, const Function *function, const Code **arguments)
{
    EACH (i, function->parameters)
        arguments[i] = settle(lowerer, arguments[i]);
    bind_arguments(lowerer, function, arguments);
    const Code *result = lower_expr(lowerer, function->body);
    if (function->result->type->has_range) {
        result = settle(lowerer, result);
        check_function_range(lowerer, function, function->result, result);
    }
    return result;
}

static void check_extern_result(const Lowerer *lowerer, const Function *function, const Check *check,
                                const Call *call, const Code *result)
{
    Arena *arena = lowerer->arena;
    const Code *fits = within(lowerer, result, function->result->type);
    if (!code_is(fits, true))
        add_check(lowerer, check, fits, CBSA_CAUSE_OUT_OF_RANGE);
    check_finite(lowerer, check, result->cell);
    if (!function->body)
        return;
    /* Nothing is promised for arguments that the function does not take. */
    const Code *taken = code_number(arena, &type_bool, true);
    Lowerer exact = *lowerer;
    exact.arithmetic = ARITHMETIC_AS_WRITTEN;
    EACH (i, function->parameters) {
        const Code *argument = code_cell(arena, (Cell *)call->reads.at[i].cell);
        bind_both_ways(lowerer, function->parameters.at[i], argument);
        if (function->parameters.at[i]->type->has_range)
            taken = code_binary(arena, OP_AND, taken,
                                within(lowerer, argument, function->parameters.at[i]->type));
    }
    bind_both_ways(lowerer, function->result, result);
    Lowerer promised = open_if(&exact, taken, NULL);
    promised.guarded = false;
    add_check(&promised, check, lower_condition(&promised, function->body), CBSA_CAUSE_FALSE);
}

/* A proof knows only that it is a function. It is the rule of its system that gives it a meaning. */
static const Code *call_lookahead(const Lowerer *lowerer, Call call, const Code *const *arguments,
                                  Action answer)
{
    if (lowerer->whole->for_proof) {
        answer.value = new_local(lowerer, call.name, &type_bool);
        PUSH(lowerer->arena, call.writes, ((Port){"result", answer.value->cell, false}));
        add_call(lowerer, call, &(const Code *){NULL});
    } else {
        answer.value = look_ahead(lowerer, call.function, arguments);
    }
    answer.target = new_temporary(lowerer, call.name, &type_bool);
    answer.needs_exact_arguments = true;
    action_add(lowerer->arena, lowerer->out, answer);
    return answer.target;
}

static const Code *call_extern(const Lowerer *lowerer, const Expr *expr, const Code **arguments)
{
    Arena *arena = lowerer->arena;
    const Function *function = expr->function;
    Call call = {.kind = CALL_FUNCTION, .name = function->name, .at = expr->at, .function = function};
    Action answer = {.kind = ACTION_ASSIGN};
    EACH (i, function->parameters) {
        const Variable *parameter = function->parameters.at[i];
        const Code *passed = new_local(lowerer, parameter->name, parameter->type);
        PUSH(arena, answer.arguments, settle(lowerer, arguments[i]));
        add_assign(lowerer, passed, LAST(answer.arguments));
        arguments[i] = passed;
        PUSH(arena, call.reads, ((Port){parameter->name, passed->cell, false}));
    }
    if (function->lookahead)
        return call_lookahead(lowerer, call, arguments, answer);
    bind_arguments(lowerer, function, arguments);
    /* The result outlives the tick, so that after a failed call it is the last one. */
    const Code *result =
        new_local(lowerer, arena_format(arena, "%s_result", function->name), function->result->type);
    result->cell->kind = CELL_MEMORY;
    PUSH(arena, call.writes, ((Port){"result", result->cell, false}));
    mark_function_contract(lowerer, expr);
    const Code *succeeded = NULL;
    add_call(lowerer, call, &succeeded);

    const Check shape = {.kind = CHECK_CALL,
                         .role = ROLE_GIVEN,
                         .id = function->name,
                         .at = function->at,
                         .origin = function,
                         .text = arena_format(arena,
                                              "extern fun %s is pure, and keeps its range and its 'ensures'",
                                              function->name)};
    const Check *check = find_check(lowerer, shape);
    answer.target = new_temporary(lowerer, function->name, function->result->type);
    answer.value = result;
    Lowerer failed;
    const Lowerer returned = open_if(lowerer, succeeded, &failed);
    check_extern_result(&returned, function, check, &call, result);
    action_add(arena, returned.out, answer);
    add_check(&failed, check, code_number(arena, &type_bool, false), CBSA_CAUSE_CALL_FAILED);
    answer.unsure = true;
    action_add(arena, failed.out, answer);
    return answer.target;
}

const Code *lower_call(const Lowerer *lowerer, const Expr *expr)
{
    const Function *function = expr->function;
    const Code **arguments = NEW_ARRAY(lowerer->arena, const Code *, expr->count);
    /* C is given doubles, whoever asks. */
    const bool reaches_c = function->is_extern || expr_reaches_extern(function->body);
    if (lowerer->whole->on_doubles && reaches_c && lowerer->arithmetic == ARITHMETIC_AS_WRITTEN) {
        Lowerer rounded = *lowerer;
        rounded.arithmetic = ARITHMETIC_ROUNDED;
        rounded.exact_constants = false;
        return lower_call(&rounded, expr);
    }
    lower_operands(lowerer, expr, arguments);
    if (function->is_extern)
        return call_extern(lowerer, expr, arguments);
    bool passable = !lowerer->whole->on_doubles;
    for (size_t i = 0; i < expr->count; i++)
        passable = passable && can_pass(arguments[i]);
    Procedure *procedure = passable ? find_procedure(lowerer, function) : NULL;
    if (!procedure)
        return expand_call(lowerer, function, arguments);
    return code_make(lowerer->arena, (Code){.op = OP_CALL,
                                            .type = type_plain(expr->type),
                                            .operands = arguments,
                                            .count = expr->count,
                                            .procedure = procedure});
}
