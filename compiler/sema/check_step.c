/* The statements of a component's steps, and the rules of Simplex instances. */
#include "sema/checker.h"
#include "sema/loops.h"

typedef struct Follower {
    Name leader;
    const Variable *variable;
    const char *selector;
    uint32_t period;
    size_t order;
} Follower;

/* How a variable has been written so far. */
typedef struct Writes {
    size_t last_order;
    Span plain, as_selector;
} Writes;

typedef struct StepChecker {
    UnitDraft *draft;
    Checker *checker;
    Context context;
    Stmt *advanced; /* the innermost instance whose `advanced` block this is in */
    size_t order;   /* of the statement, counted through all steps */
    unsigned open_loops;
    Writes *writes;
    VEC(Follower) followers;
    Map calls;
} StepChecker;

static Block check_block(StepChecker *steps, AstBlock ast);

static const Variable *check_written(StepChecker *steps, Name name, bool as_selector)
{
    Checker *checker = steps->checker;
    const Variable *variable = check_variable(&steps->context, name);
    if (!variable)
        return NULL;
    if (variable->kind == VARIABLE_INPUT || variable->kind == VARIABLE_LOCAL) {
        ERROR(checker, name.at, "'%s' is %s and cannot be written", name.text,
              variable->kind == VARIABLE_INPUT ? "an input" : "a 'let'");
        return NULL;
    }
    Writes *writes = &steps->writes[variable->index];
    if (writes->as_selector.source)
        ERROR(checker, name.at,
              "'%s' is set by the Simplex instance at line %zu, and nothing else may write it", name.text,
              span_line(writes->as_selector));
    else if (as_selector && writes->plain.source)
        ERROR(checker, writes->plain,
              "'%s' is set by the Simplex instance at line %zu, and nothing else may write it", name.text,
              span_line(name.at));
    *(as_selector ? &writes->as_selector : &writes->plain) = name.at;
    writes->last_order = steps->order;
    add_period(checker->arena, &((Variable *)variable)->periods, steps->context.period);
    return variable;
}

static void check_assignment(StepChecker *steps, const AstStmt *ast, Stmt *stmt)
{
    const AstExpr *root = ast->target;
    while (root->kind != AST_NAME)
        root = root->operands.at[0];
    if (check_written(steps, root->name, false))
        stmt->target = check_whole_expr(&steps->context, ast->target, NULL, NULL);
    const char *what = arena_format(steps->checker->arena, "the value of '%s'",
                                    span_text(steps->checker->arena, ast->target->at));
    stmt->value =
        check_whole_expr(&steps->context, ast->value, stmt->target ? stmt->target->type : NULL, what);
}

static void check_let(StepChecker *steps, const AstStmt *ast, Stmt *stmt)
{
    stmt->value = check_whole_expr(&steps->context, ast->value, NULL, NULL);
    Variable *variable = NEW(steps->checker->arena, Variable);
    *variable = (Variable){.kind = VARIABLE_LOCAL,
                           .name = ast->name.text,
                           .at = ast->name.at,
                           .type = stmt->value ? type_plain(stmt->value->type) : NULL};
    Symbol *symbol = declare_symbol(&steps->context, ast->name);
    if (symbol) {
        stmt->variable = symbol->variable = variable;
        symbol->value = stmt->value && stmt->value->constant ? stmt->value : NULL;
    }
}

static void note_failure(StepChecker *steps, Span at, const char *what)
{
    if (steps->advanced)
        steps->advanced->can_fail = true;
    else
        ERROR(steps->checker, at,
              "%s is not inside an 'advanced' block, so there is no baseline to run if it fails", what);
}

static size_t find_arm(StepChecker *steps, const Type *type, Name member)
{
    const size_t arm = find_child(steps->checker, type, member.text);
    if (arm != SIZE_MAX)
        return arm;
    Suggestion near = {.written = member.text};
    suggest_all(&near, type->members);
    ERROR(steps->checker, member.at, "'%s' is not a member of %s%s", member.text, type->name,
          suggestion_text(steps->checker->arena, &near));
    return SIZE_MAX;
}

static void check_match(StepChecker *steps, const AstStmt *ast, Stmt *stmt)
{
    Checker *checker = steps->checker;
    stmt->value = check_whole_expr(&steps->context, ast->value, NULL, NULL);
    const Type *type = stmt->value && stmt->value->type->kind == TYPE_ENUM ? stmt->value->type : NULL;
    if (stmt->value && !type)
        ERROR(checker, ast->value->at, "'match' takes an enum, but '%s' is %s",
              span_text(checker->arena, ast->value->at), type_text(checker->arena, stmt->value->type));
    const size_t count = type ? type->members.count : 0;
    Block *arms = NEW_ARRAY(checker->arena, Block, count);
    bool *seen = NEW_ARRAY(checker->arena, bool, count);
    EACH (i, ast->arms) {
        const Name member = ast->arms.at[i].member;
        const Block body = check_block(steps, ast->arms.at[i].body);
        const size_t arm = type ? find_arm(steps, type, member) : SIZE_MAX;
        if (arm == SIZE_MAX)
            continue;
        find_definition(checker, &checker->values, member);
        if (seen[arm])
            ERROR(checker, member.at, "'%s' is matched twice", member.text);
        seen[arm] = true;
        arms[arm] = body;
    }
    Strings missing = {0};
    for (size_t i = 0; i < count; i++)
        if (!seen[i])
            PUSH(checker->arena, missing, arena_format(checker->arena, "'%s'", type->members.at[i]));
    if (missing.count > 0)
        ERROR(checker, ast->at, "this 'match' has no block for %s",
              join_words(checker->arena, missing, "and"));
    stmt->arms = arms;
}

static Variables check_call_variables(StepChecker *steps, Names names, bool written, Text *signature)
{
    Variables variables = {0};
    Map seen = {0};
    EACH (i, names) {
        const Name name = names.at[i];
        const Variable *variable =
            written ? check_written(steps, name, false) : check_variable(&steps->context, name);
        if (map_get(&seen, name.text))
            ERROR(steps->checker, name.at, "'%s' is listed twice", name.text);
        map_put(steps->checker->arena, &seen, name.text, name.text);
        if (!variable)
            continue;
        PUSH(steps->checker->arena, variables, variable);
        text_format(signature, "%c%s:%s ", written ? '>' : '<', name.text,
                    type_text(signature->arena, variable->type));
    }
    return variables;
}

static void check_c_call(StepChecker *steps, const AstStmt *ast, Stmt *stmt)
{
    Checker *checker = steps->checker;
    Text signature = {.arena = checker->arena};
    const size_t errors = checker->diagnostics->errors;
    stmt->name = ast->name.text;
    stmt->reads = check_call_variables(steps, ast->reads, false, &signature);
    stmt->writes = check_call_variables(steps, ast->writes, true, &signature);
    const char *earlier = map_get(&steps->calls, stmt->name);
    if (earlier && !same(earlier, text_string(&signature)) && errors == checker->diagnostics->errors)
        ERROR(checker, ast->name.at,
              "'%s' is one C function, so every call of it must read and write the same "
              "variables",
              stmt->name);
    map_put(checker->arena, &steps->calls, stmt->name, text_string(&signature));
    if (ast->kind == AST_UNTRUSTED)
        note_failure(steps, ast->name.at,
                     arena_format(checker->arena, "the untrusted call '%s'", stmt->name));
    EACH (i, ast->ensures) {
        const Clause *clause =
            check_clause(steps->draft, &steps->context, CLAUSE_ENSURES, &ast->ensures.at[i]);
        PUSH(checker->arena, stmt->ensures, clause);
    }
}

static bool is_controller(Checker *checker, const Variable *variable, Name name, const char *role)
{
    if (variable && variable->type != &type_controller)
        ERROR(checker, name.at, "%s must be of type controller, but '%s' is %s", role, name.text,
              type_text(checker->arena, variable->type));
    return variable && variable->type == &type_controller;
}

static const Expr *check_condition(StepChecker *steps, const AstExpr *ast, const char *what, Span *at)
{
    if (!ast)
        return NULL;
    *at = ast->at;
    return check_whole_expr(&steps->context, ast, &type_bool, what);
}

static void check_simplex(StepChecker *steps, const AstStmt *ast, Stmt *stmt)
{
    Checker *checker = steps->checker;
    if (steps->open_loops > 0) {
        ERROR(checker, ast->at, "a Simplex instance decides once in a step, so it cannot stand inside 'for'");
        return;
    }
    stmt->variable = check_written(steps, ast->name, true);
    is_controller(checker, stmt->variable, ast->name, "the selector of a Simplex instance");
    EACH (i, ast->leaders) {
        const Name name = ast->leaders.at[i];
        const Variable *leader = check_variable(&steps->context, name);
        if (!is_controller(checker, leader, name, "a leader"))
            continue;
        if (leader == stmt->variable || leader->kind == VARIABLE_LOCAL) {
            ERROR(checker, name.at, "'%s' cannot follow %s", ast->name.text,
                  leader == stmt->variable ? "itself" : "a 'let'; name the leader itself");
            continue;
        }
        PUSH(checker->arena, stmt->leaders, leader);
        PUSH(checker->arena, steps->followers,
             ((Follower){name, leader, ast->name.text, steps->context.period, steps->order}));
    }
    stmt->switch_when = check_condition(steps, ast->switch_when, "'switch when'", &stmt->switch_at);
    stmt->resume_when = check_condition(steps, ast->resume_when, "'resume when'", &stmt->resume_at);
    Stmt *outer = steps->advanced;
    steps->advanced = stmt;
    stmt->body = check_block(steps, ast->body);
    steps->advanced = outer;
    stmt->otherwise = check_block(steps, ast->otherwise);
}

static size_t written_size(AstBlock block)
{
    size_t size = 1;
    EACH (i, block)
        size += written_size(block.at[i]->body) + written_size(block.at[i]->otherwise);
    return size;
}

/* The body is checked once for each value, or once with no value where the bounds give none. */
static void write_out(StepChecker *steps, const AstStmt *ast, Counting counting, Symbol *counter, Stmt *stmt)
{
    Checker *checker = steps->checker;
    const size_t errors = checker->diagnostics->errors;
    if (counting.count == 0)
        check_block(steps, ast->body);
    for (size_t i = 0; i < counting.count && errors == checker->diagnostics->errors && !checker->too_large;
         i++) {
        counter->value = whole_constant(checker->arena, counting.first + (int64_t)i, ast->name.at);
        const Block round = check_block(steps, ast->body);
        EACH (j, round)
            PUSH(checker->arena, stmt->body, round.at[j]);
    }
}

static void check_for(StepChecker *steps, const AstStmt *ast, Stmt *stmt)
{
    Checker *checker = steps->checker;
    const Counting counting = count_stmt(&steps->context, ast);
    Symbol *counter = declare_symbol(&steps->context, ast->name);
    if (!counter)
        return;
    steps->open_loops++;
    if (counting.can_loop) {
        const size_t before = checker->expansion;
        counter->value = new_counter(checker->arena, ast->name, counting.first, counting.count);
        stmt->variable = counter->value->variable;
        stmt->body = check_block(steps, ast->body);
        spend(checker, (counting.count - 1) * (checker->expansion - before + written_size(ast->body)),
              ast->name.at);
    } else if (may_write_out(checker, counting, written_size(ast->body))) {
        write_out(steps, ast, counting, counter, stmt);
    }
    steps->open_loops--;
    forget_symbol(&steps->context, ast->name.text);
}

static const Stmt *check_stmt(StepChecker *steps, const AstStmt *ast)
{
    static const StmtKind kinds[] = {
        [AST_ASSIGN] = STMT_ASSIGN,   [AST_LET] = STMT_LET,         [AST_REQUIRE] = STMT_REQUIRE,
        [AST_BRANCH] = STMT_IF,       [AST_MATCH] = STMT_MATCH,     [AST_UNTRUSTED] = STMT_UNTRUSTED,
        [AST_TRUSTED] = STMT_TRUSTED, [AST_SIMPLEX] = STMT_SIMPLEX, [AST_FOR] = STMT_FOR};
    Stmt *stmt = NEW(steps->checker->arena, Stmt);
    *stmt = (Stmt){.kind = kinds[ast->kind], .at = ast->at};
    steps->order++;
    switch (ast->kind) {
    case AST_ASSIGN: check_assignment(steps, ast, stmt); break;
    case AST_LET: check_let(steps, ast, stmt); break;
    case AST_MATCH: check_match(steps, ast, stmt); break;
    case AST_UNTRUSTED:
    case AST_TRUSTED: check_c_call(steps, ast, stmt); break;
    case AST_SIMPLEX: check_simplex(steps, ast, stmt); break;
    case AST_FOR: check_for(steps, ast, stmt); break;
    case AST_REQUIRE:
        stmt->value = check_whole_expr(&steps->context, ast->value, &type_bool, "'require'");
        note_failure(steps, ast->at, "this 'require'");
        break;
    case AST_BRANCH:
        stmt->value = check_whole_expr(&steps->context, ast->value, &type_bool, "the condition of 'if'");
        stmt->body = check_block(steps, ast->body);
        stmt->otherwise = check_block(steps, ast->otherwise);
        break;
    }
    return stmt;
}

static Block check_block(StepChecker *steps, AstBlock ast)
{
    Block block = {0};
    EACH (i, ast) {
        const Stmt *stmt = check_stmt(steps, ast.at[i]);
        PUSH(steps->checker->arena, block, stmt);
    }
    EACH (i, block)
        if (block.at[i]->kind == STMT_LET && block.at[i]->variable)
            forget_symbol(&steps->context, block.at[i]->variable->name);
    return block;
}

static void check_follower(StepChecker *steps, const Follower *follower)
{
    const Variable *leader = follower->variable;
    if (leader->kind == VARIABLE_INPUT)
        PUSH(steps->checker->arena, steps->draft->unit->demands,
             ((Demand){leader, follower->selector, NULL, follower->period, NULL}));
    else if (steps->writes[leader->index].last_order > follower->order)
        ERROR(steps->checker, follower->leader.at,
              "'%s' follows '%s', which is set only after it, so it would "
              "switch a step late",
              follower->selector, leader->name);
    else
        check_follower_period(steps->checker, follower->leader.at, follower->selector, follower->period,
                              leader);
}

void check_steps(UnitDraft *draft)
{
    Checker *checker = draft->context.checker;
    StepChecker steps = {.draft = draft, .checker = checker, .context = draft->context};
    steps.writes = NEW_ARRAY(checker->arena, Writes, draft->unit->variables.count);
    EACH (i, draft->item->members) {
        const AstMember *member = draft->item->members.at[i];
        if (member->kind != AST_STEP)
            continue;
        steps.context.period =
            member->clause.rate ? check_period(&draft->context, member->clause.rate) : draft->unit->period;
        const Step step = {member->at, steps.context.period, check_block(&steps, member->body)};
        PUSH(checker->arena, draft->unit->steps, step);
    }
    EACH (i, steps.followers)
        check_follower(&steps, &steps.followers.at[i]);
}
