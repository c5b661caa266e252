/* A component or a system, for one binding of its parameters: its variables and its clauses. */
#include "sema/checker.h"

static const char *const member_words[] = {"input",  "output",      "state",     "param",
                                           "assume", "guarantee",   "invariant", "discharge",
                                           "step",   "disturbance", "ode"};

const AstMember *find_member(Checker *checker, const AstItem *item, const char *name)
{
    Map *members = index_of(checker, item);
    const size_t count = members->count == 0 ? item->members.count : 0;
    for (size_t i = 0; i < count; i++)
        EACH (j, item->members.at[i]->declaration.names)
            map_put(checker->arena, members, item->members.at[i]->declaration.names.at[j].text,
                    item->members.at[i]);
    return map_get(members, name);
}

bool has_parameters(const AstItem *item)
{
    EACH (i, item->members)
        if (item->members.at[i]->kind == AST_PARAM)
            return true;
    return false;
}

static void check_member_belongs(const UnitDraft *draft, const AstMember *member)
{
    Checker *checker = draft->context.checker;
    const UnitKind unit = draft->unit->kind;
    const AstMemberKind kind = member->kind;
    if (unit == UNIT_SYSTEM && (kind == AST_OUTPUT || kind == AST_STATE || kind == AST_STEP))
        ERROR(checker, member->at, "the system '%s' cannot have '%s'; only a component has one",
              draft->unit->name, member_words[kind]);
    else if (unit == UNIT_EXTERN && (kind == AST_STATE || kind == AST_INVARIANT || kind == AST_STEP))
        ERROR(checker, member->at,
              "the extern component '%s' cannot have '%s'; it is known by its contract alone",
              draft->unit->name, member_words[kind]);
    else if (unit != UNIT_EXTERN && (kind == AST_DISTURBANCE || kind == AST_ODE))
        ERROR(checker, member->at, "only an extern component has '%s', and '%s' is none", member_words[kind],
              draft->unit->name);
    else if (unit != UNIT_SYSTEM && member->clause.by.count > 0)
        ERROR(checker, kind == AST_DISCHARGE ? member->at : member->clause.by.at[0].at,
              "only a system has '%s', and '%s' is a component", kind == AST_DISCHARGE ? "discharge" : "by",
              draft->unit->name);
    else if (kind == AST_ASSUME && member->clause.by.count > 0)
        ERROR(checker, member->clause.by.at[0].at,
              "the assumption '%s' is not proved here, so it takes no 'by'", member->clause.name.text);
}

static void bind_parameter(UnitDraft *draft, Symbol *symbol, const Instantiation *how)
{
    Checker *checker = draft->context.checker;
    const Argument *argument = map_get(&how->arguments, symbol->name.text);
    if (argument) {
        symbol->is_bound = true;
        draft->incomplete |= !argument->value;
        if (argument->value) {
            Expr *placed = arena_copy(checker->arena, argument->value, sizeof(Expr));
            placed->at = argument->name.at;
            symbol->bound = placed;
        }
    }
    if (symbol->is_bound || symbol->parameter->value)
        return;
    draft->incomplete = true;
    if (how->at.source)
        ERROR(checker, how->at, "the parameter '%s' of '%s' needs a value: write %s(%s = ...)",
              symbol->name.text, draft->unit->name, draft->unit->name, symbol->name.text);
}

static void declare_names(UnitDraft *draft, const AstMember *member, const Instantiation *how)
{
    Arena *arena = draft->context.checker->arena;
    EACH (i, member->declaration.names) {
        const Name name = member->declaration.names.at[i];
        Symbol *symbol = declare_symbol(&draft->context, name);
        if (symbol && member->kind == AST_PARAM) {
            symbol->parameter = &member->declaration;
            bind_parameter(draft, symbol, how);
        } else if (symbol && member->kind == AST_DISTURBANCE) {
            symbol->variable =
                arena_copy(arena, &(Variable){VARIABLE_LOCAL, name.text, name.at, .is_disturbance = true},
                           sizeof(Variable));
        } else if (symbol) {
            const VariableKind kind = member->kind == AST_INPUT    ? VARIABLE_INPUT
                                      : member->kind == AST_OUTPUT ? VARIABLE_OUTPUT
                                                                   : VARIABLE_STATE;
            symbol->variable = NEW(arena, Variable);
            *symbol->variable = (Variable){.kind = kind,
                                           .name = name.text,
                                           .at = name.at,
                                           .ghost = member->ghost,
                                           .index = draft->unit->variables.count};
            PUSH(arena, draft->unit->variables, symbol->variable);
        }
    }
}

static void check_initial_value(const UnitDraft *draft, Variable *variable, const AstExpr *ast)
{
    Checker *checker = draft->context.checker;
    if (ast && variable->kind == VARIABLE_INPUT && draft->unit->kind != UNIT_SYSTEM) {
        ERROR(checker, ast->at,
              "the input '%s' starts at the initial value of what it is wired to; only a system's "
              "input states its own",
              variable->name);
    } else if (ast) {
        const char *what = arena_format(checker->arena, "the initial value of '%s'", variable->name);
        variable->initial = check_stored_constant(&draft->context, ast, variable->type, what, TO_NEAREST);
        variable->type = variable->initial ? variable->type : NULL;
    } else if (variable->kind != VARIABLE_INPUT) {
        const size_t leaf = expr_leaf_outside(checker->arena, NULL, variable->type);
        if (leaf == SIZE_MAX)
            return;
        ERROR(checker, variable->at, "'%s' starts at 0, outside the range %s; give it an initial value",
              variable->name, type_range_text(checker->arena, type_leaf(variable->type, leaf)));
        variable->type = NULL;
    }
}

static void check_declaration(UnitDraft *draft, const AstMember *member)
{
    Checker *checker = draft->context.checker;
    const AstDeclaration *ast = &member->declaration;
    const Type *type = ast->type && member->kind != AST_PARAM ? check_type(&draft->context, ast->type) : NULL;
    EACH (i, ast->names) {
        Symbol *symbol = find_symbol(&draft->context, ast->names.at[i].text);
        if (!symbol || symbol->name.text != ast->names.at[i].text)
            continue;
        if (symbol->parameter)
            check_parameter(&draft->context, symbol);
        if (!type)
            continue;
        if (!spend(checker, type->leaves, ast->type->name.at))
            return;
        Variable *variable = symbol->variable;
        variable->type = type;
        note_reference(checker, (Reference){.use = variable->at, .definition = variable->at, .type = type});
        if (variable->kind == VARIABLE_INPUT && type->has_range)
            PUSH(checker->arena, draft->unit->demands, ((Demand){variable, "", type, 0, NULL}));
        if (variable->is_disturbance)
            check_disturbance(draft, ast, variable);
        else
            check_initial_value(draft, variable, ast->value);
    }
}

Clause *check_clause(UnitDraft *draft, const Context *context, ClauseKind kind, const AstClause *ast)
{
    Checker *checker = context->checker;
    const Name *earlier = map_get(&draft->clause_names, ast->name.text);
    if (earlier)
        report_redefinition(checker, ast->name, *earlier);
    map_put(checker->arena, &draft->clause_names, ast->name.text, &ast->name);
    note_reference(checker, (Reference){.use = ast->name.at, .definition = ast->name.at});
    Context inner = *context;
    inner.setting = ast->throughout.text && kind == CLAUSE_GUARANTEE ? IN_THROUGHOUT
                    : kind == CLAUSE_ENSURES                         ? IN_ENSURES
                    : kind == CLAUSE_INVARIANT                       ? IN_INVARIANT
                                                                     : IN_CONTRACT;
    inner.period = ast->rate ? check_period(context, ast->rate) : context->period;
    Clause *clause = NEW(checker->arena, Clause);
    *clause = (Clause){.kind = kind, .name = ast->name.text, .at = ast->at, .period = inner.period};
    clause->condition =
        ast->condition ? check_whole_expr(&inner, ast->condition, &type_bool,
                                          arena_format(checker->arena, "the clause '%s'", ast->name.text))
                       : expr_constant(checker->arena, &type_bool, rational_of(checker->arena, 1), ast->at);
    if (ast->throughout.text)
        check_throughout(draft, clause, ast->throughout.at);
    return clause;
}

/* They come before the other clauses, which must know what has a rate. */
static void check_odes(UnitDraft *draft)
{
    for (size_t i = 0; draft->unit->kind == UNIT_EXTERN && i < draft->item->members.count; i++) {
        const AstMember *member = draft->item->members.at[i];
        if (member->kind != AST_ODE)
            continue;
        Clause *clause = check_clause(draft, &draft->context, CLAUSE_GUARANTEE, &member->clause);
        clause->ode = check_ode(draft, member);
        PUSH(draft->context.checker->arena, draft->unit->clauses, clause);
    }
}

static void check_clauses(UnitDraft *draft)
{
    EACH (i, draft->item->members) {
        const AstMember *member = draft->item->members.at[i];
        if (member->kind != AST_ASSUME && member->kind != AST_GUARANTEE && member->kind != AST_INVARIANT)
            continue;
        const ClauseKind kind = member->kind == AST_ASSUME      ? CLAUSE_ASSUME
                                : member->kind == AST_GUARANTEE ? CLAUSE_GUARANTEE
                                                                : CLAUSE_INVARIANT;
        const Clause *clause = check_clause(draft, &draft->context, kind, &member->clause);
        PUSH(draft->context.checker->arena, draft->unit->clauses, clause);
    }
}

static void check_members(UnitDraft *draft, const Instantiation *how)
{
    const AstItem *item = draft->item;
    Unit *unit = draft->unit;
    EACH (i, item->members) {
        check_member_belongs(draft, item->members.at[i]);
        declare_names(draft, item->members.at[i], how);
    }
    EACH (i, item->members)
        check_declaration(draft, item->members.at[i]);
    unit->period = unit->kind == UNIT_SYSTEM ? 1 : check_period(&draft->context, item->value);
    draft->context.period = unit->period;
    for (size_t i = 0; unit->kind == UNIT_EXTERN && i < unit->variables.count; i++)
        if (unit->variables.at[i]->kind == VARIABLE_OUTPUT)
            add_period(draft->context.checker->arena, &((Variable *)unit->variables.at[i])->periods,
                       unit->period);
    /* Without all its parts, a system's clauses would give an error for each output that is missing. */
    if (unit->kind == UNIT_SYSTEM && !check_parts(draft))
        return;
    check_odes(draft);
    check_clauses(draft);
    if (unit->kind == UNIT_SYSTEM) {
        check_chains(draft);
        check_lookaheads(draft);
    } else {
        check_steps(draft);
    }
}

const Unit *check_unit(Checker *checker, Definition *definition, Instantiation how)
{
    const AstItem *item = definition->item;
    const bool shared = !has_parameters(item);
    if (definition->progress == STARTED) {
        ERROR(checker, how.at, "the system '%s' contains itself", item->name.text);
        return NULL;
    }
    if (!spend(checker, 0, how.at.source ? how.at : item->name.at))
        return NULL;
    if (shared && definition->progress == FINISHED)
        return definition->unit;
    if (++checker->unit_count > MAX_UNITS || checker->depth > MAX_SYSTEM_DEPTH) {
        ERROR(checker, item->name.at,
              "with '%s' the spec has more than %d units, or systems nested more than %d deep",
              item->name.text, MAX_UNITS, MAX_SYSTEM_DEPTH);
        return NULL;
    }
    Unit *unit = NEW(checker->arena, Unit);
    *unit = (Unit){.kind = item->kind == AST_SYSTEM ? UNIT_SYSTEM
                           : item->is_extern        ? UNIT_EXTERN
                                                    : UNIT_COMPONENT,
                   .name = item->name.text,
                   .id = shared || !how.id ? item->name.text : how.id,
                   .at = item->name.at,
                   .size = 1};
    Namespace symbols = {0};
    UnitDraft draft = {.context = {.checker = checker, .symbols = &symbols, .setting = IN_STEP},
                       .item = item,
                       .unit = unit,
                       .incomplete = how.incomplete && !shared};
    definition->progress = STARTED;
    checker->depth++;
    const size_t before = checker->expansion;
    check_members(&draft, &how);
    unit->operations += checker->expansion - before - draft.spent_on_parts;
    checker->depth--;
    definition->progress = FINISHED;
    definition->unit = draft.lacks_part ? NULL : unit;
    definition->is_proved |= !draft.incomplete;
    for (size_t i = 0; !draft.incomplete && !draft.lacks_part && i < unit->parts.count; i++)
        ((Unit *)unit->parts.at[i].unit)->is_part = true;
    if (!draft.incomplete)
        PUSH(checker->arena, checker->spec->units, unit);
    return definition->unit;
}
