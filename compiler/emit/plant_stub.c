#include "emit/plant_stub.h"

#include "lower/motion.h"
#include "plant/sketch.h"

#include <cbsa/trace.h>
#include <string.h>

enum { RUNGE_KUTTA_STEPS = 64, LONGEST_INLINE = 60 };

typedef struct Stub {
    Emitter *emitter;
    const Call *call;
    const Motion *motion;
    const char *prefix; /* of the names at file scope */
    Map texts;          /* for each term so far */
    size_t temporaries;
} Stub;

static const char *c_double(Arena *arena, double value)
{
    char digits[CBSA_REAL_TEXT_SIZE];
    const char *text = cbsa_real_text(value, digits);
    return arena_format(arena, value < 0 ? "(%s%s)" : "%s%s", text, strpbrk(text, ".e") ? "" : ".0");
}

static const char *c_term(Stub *stub, const Term *term);

/* A truth is 0 or 1, and an int or an enum a double. */
static const char *c_operation(Stub *stub, const Term *term)
{
    static const char *const words[] = {
        [OP_AND] = "&&",    [OP_OR] = "||",      [OP_EQ] = "==",    [OP_LT] = "<",    [OP_LE] = "<=",
        [OP_ADD] = "+",     [OP_MULTIPLY] = "*", [OP_DIVIDE] = "/", [OP_NOT] = "!",   [OP_TO_REAL] = "",
        [OP_SQRT] = "sqrt", [OP_SIN] = "sin",    [OP_COS] = "cos",  [OP_EXP] = "exp", [OP_LOG] = "log",
        [OP_ATAN] = "atan", [OP_TANH] = "tanh"};
    Arena *arena = stub->emitter->arena;
    const char *x[3] = {"", "", ""};
    for (size_t i = 0; i < term->count; i++)
        x[i] = c_term(stub, term->operands[i]);
    return term->op == OP_IF  ? arena_format(arena, "(%s ? %s : %s)", x[0], x[1], x[2])
           : term->count == 2 ? arena_format(arena, "(%s %s %s)", x[0], words[term->op], x[1])
                              : arena_format(arena, "%s(%s)", words[term->op], x[0]);
}

static const char *c_term(Stub *stub, const Term *term)
{
    Arena *arena = stub->emitter->arena;
    const Equations *equations = &stub->motion->equations;
    const char *text = map_get_pair(&stub->texts, term, 0);
    if (text || term->value)
        return text                      ? text
               : term->sort == SORT_BOOL ? (mpq_sgn(term->value) ? "true" : "false")
                                         : c_double(arena, rational_to_double(term->value));
    EACH (i, equations->held)
        if (equations->held.at[i] == term)
            return c_term(stub, equations->meanings.at[i]);
    text = c_operation(stub, term);
    if (strlen(text) > LONGEST_INLINE) {
        write_line(stub->emitter->out, "const %s t%zu = %s;", term->sort == SORT_BOOL ? "bool" : "double",
                   ++stub->temporaries, text);
        text = arena_format(arena, "t%zu", stub->temporaries);
    }
    map_put_pair(arena, &stub->texts, term, 0, text);
    return text;
}

static void name_variables(Stub *stub, const char *array, Terms variables, Strings *legend)
{
    Arena *arena = stub->emitter->arena;
    EACH (i, variables) {
        const char *text = arena_format(arena, "%s[%zu]", array, i);
        PUSH(arena, *legend, arena_format(arena, "%s is %s", text, variables.at[i]->name));
        map_put_pair(arena, &stub->texts, variables.at[i], 0,
                     variables.at[i]->sort == SORT_BOOL ? arena_format(arena, "(%s > 0.0)", text) : text);
    }
}

static void write_rates(Stub *stub)
{
    Arena *arena = stub->emitter->arena;
    Writer *out = stub->emitter->out;
    const Equations *equations = &stub->motion->equations;
    Terms disturbances = {0};
    EACH (i, equations->disturbances)
        PUSH(arena, disturbances, equations->disturbances.at[i].variable);
    Strings legend = {0};
    name_variables(stub, "x", equations->states, &legend);
    name_variables(stub, "u", stub->motion->input_terms, &legend);
    name_variables(stub, "w", disturbances, &legend);
    write_blank(out);
    write_comment(
        out,
        arena_format(arena, "The rates of '%s': %s.", stub->motion->clause->name, join(arena, legend, ", ")),
        stub->motion->clause->at);
    write_line(out, "static void %s_rates(const double *x, const double *u, const double *w, double *rate)",
               stub->prefix);
    write_open(out, "{");
    write_line(out, "(void)x;");
    write_line(out, "(void)u;");
    write_line(out, "(void)w;");
    EACH (i, equations->rates) {
        const char *rate = c_term(stub, equations->rates.at[i]);
        write_line(out, "rate[%zu] = %s;", i, rate);
    }
    write_close(out, "}");
}

static void write_linear_steps(const Stub *stub, const Sketcher *sketcher)
{
    Arena *arena = stub->emitter->arena;
    Writer *out = stub->emitter->out;
    const size_t n = stub->motion->states.count;
    write_comment(out, "The integral of exp(At) over one step, so this is exact at any stiffness.",
                  (Span){0});
    write_open(out, "static const double integral[%zu] = {", n * n);
    for (size_t i = 0; i < n; i++) {
        Strings row = {0};
        for (size_t j = 0; j < n; j++)
            PUSH(arena, row, c_double(arena, sketcher->integral[i * n + j]));
        write_line(out, "%s,", join(arena, row, ", "));
    }
    write_close(out, "};");
    write_open(out, "for (int step = 0; step < %d; step++) {", SKETCH_STEPS);
    write_line(out, "double rate[%zu];", n);
    write_line(out, "%s_rates(x, u, w, rate);", stub->prefix);
    write_open(out, "for (int i = 0; i < %zu; i++) {", n * n);
    write_line(out, "x[i / %zu] += integral[i] * rate[i %% %zu];", n, n);
    write_close(out, "}");
    write_close(out, "}");
}

static void write_runge_kutta_steps(const Stub *stub)
{
    Writer *out = stub->emitter->out;
    const size_t n = stub->motion->states.count;
    write_comment(out, "The classical Runge-Kutta rule. Stiff equations need more steps.", (Span){0});
    write_line(out, "const int steps = %d;", RUNGE_KUTTA_STEPS);
    write_line(out, "const double h = %s / steps;",
               c_double(stub->emitter->arena, rational_to_double(stub->motion->equations.period)));
    write_open(out, "for (int step = 0; step < steps; step++) {");
    write_line(out, "double k[4][%zu];", n);
    write_line(out, "double at[%zu];", n);
    write_open(out, "for (int stage = 0; stage < 4; stage++) {");
    write_open(out, "for (int i = 0; i < %zu; i++) {", n);
    write_line(out, "at[i] = stage == 0 ? x[i] : x[i] + (stage == 3 ? h : h / 2.0) * k[stage - 1][i];");
    write_close(out, "}");
    write_line(out, "%s_rates(at, u, w, k[stage]);", stub->prefix);
    write_close(out, "}");
    write_open(out, "for (int i = 0; i < %zu; i++) {", n);
    write_line(out, "x[i] += h / 6.0 * (k[0][i] + 2.0 * k[1][i] + 2.0 * k[2][i] + k[3][i]);");
    write_close(out, "}");
    write_close(out, "}");
}

static const char *c_port_leaf(const Stub *stub, Leaf leaf)
{
    const bool is_input = leaf.variable->kind == VARIABLE_INPUT;
    const Port *port = is_input ? stub->call->reads.at : stub->call->writes.at;
    while (!same(port->name, leaf.variable->name))
        port++;
    const char *place = arena_format(stub->emitter->arena, "%s->%s", is_input ? "in" : "out",
                                     c_port(stub->emitter->names, stub->call, port));
    return c_leaf(stub->emitter, place, leaf.variable->type, leaf.leaf);
}

static void write_loads(const Stub *stub, const char *array, Leaves leaves)
{
    EACH (i, leaves) {
        open_ghosts(stub->emitter->out, leaves.at[i].variable->ghost);
        write_line(stub->emitter->out, "%s[%zu] = %s%s;", array, i,
                   type_leaf(leaves.at[i].variable->type, leaves.at[i].leaf)->kind == TYPE_REAL ? ""
                                                                                                : "(double)",
                   c_port_leaf(stub, leaves.at[i]));
        close_ghosts(stub->emitter->out, leaves.at[i].variable->ghost);
    }
}

static void write_store(const Stub *stub, Leaf output, size_t state)
{
    open_ghosts(stub->emitter->out, output.variable->ghost);
    write_line(stub->emitter->out, "%s = x[%zu];", c_port_leaf(stub, output), state);
    close_ghosts(stub->emitter->out, output.variable->ghost);
}

/* A sensor: an output with no rate, of which `abs(seen - x) <= error` or `seen == x` is guaranteed. */
static void write_sensors(const Stub *stub, const Expr *claim)
{
    const Expr *const *x = claim->operands;
    for (size_t i = 0; claim->op == OP_AND && i < claim->count; i++)
        write_sensors(stub, x[i]);
    const bool is_near = (claim->op == OP_LE || claim->op == OP_LT) && x[0]->op == OP_ABS &&
                         x[0]->operands[0]->op == OP_SUBTRACT;
    const Expr *pair = is_near ? x[0]->operands[0] : claim->op == OP_EQ ? claim : NULL;
    Leaf sides[2];
    for (size_t i = 0; i < 2; i++)
        if (!pair || pair->operands[i]->type->kind != TYPE_REAL ||
            !expr_is_fixed_place(pair->operands[i], &sides[i].variable, &sides[i].leaf))
            return;
    for (size_t i = 0; i < 2 * stub->motion->states.count; i++) {
        const Leaf state = stub->motion->states.at[i / 2];
        const Leaf sensor = sides[1 - i % 2];
        if (state.variable == sides[i % 2].variable && state.leaf == sides[i % 2].leaf &&
            sensor.variable->kind == VARIABLE_OUTPUT &&
            !(sensor.variable->ode && sensor.variable->has_rate[sensor.leaf]))
            write_store(stub, sensor, i / 2);
    }
}

static void write_advance(const Stub *stub)
{
    Arena *arena = stub->emitter->arena;
    Writer *out = stub->emitter->out;
    const Motion *motion = stub->motion;
    Strings initial = {0};
    Strings middles = {0};
    bool has_ghost = false;
    EACH (i, motion->states) {
        const Rational value = expr_leaf(motion->states.at[i].variable->initial, motion->states.at[i].leaf);
        PUSH(arena, initial, c_double(arena, value ? rational_to_double(value) : 0));
        has_ghost |= motion->states.at[i].variable->ghost;
    }
    EACH (i, motion->disturbances)
        PUSH(arena, middles,
             c_double(arena, rational_to_double(middle_of(arena, motion->equations.disturbances.at[i]))));
    write_open(out, "{");
    write_line(out, "%sdouble x[%zu] = {%s};%s", has_ghost ? "static " : "", initial.count,
               join(arena, initial, ", "),
               has_ghost ? " /* Only this keeps a ghost, without CBSA_GHOSTS. */" : "");
    write_line(out, "double u[%zu] = {0.0};", motion->inputs.count + (motion->inputs.count == 0));
    write_line(out, "const double w[] = {%s};%s", middles.count > 0 ? join(arena, middles, ", ") : "0.0",
               middles.count > 0 ? " /* The middles of their ranges. Try others. */" : "");
    write_loads(stub, "x", motion->states);
    write_loads(stub, "u", motion->inputs);
    const Sketcher *sketcher = sketcher_new(&motion->equations);
    if (sketcher->integral)
        write_linear_steps(stub, sketcher);
    else
        write_runge_kutta_steps(stub);
    EACH (i, motion->states)
        write_store(stub, motion->states.at[i], i);
    const Clauses clauses = stub->call->scope->unit->clauses;
    EACH (i, clauses)
        if (clauses.at[i]->kind == CLAUSE_GUARANTEE)
            write_sensors(stub, clauses.at[i]->condition);
    write_close(out, "}");
}

const char *write_simulated_plant(Emitter *emitter, const Callback *callback, const Call *call)
{
    Arena *arena = emitter->arena;
    const Unit *unit = call->scope->unit;
    VEC(Stub) stubs = {0};
    for (size_t i = 0; call->kind == CALL_STEP && i < unit->clauses.count; i++) {
        if (!unit->clauses.at[i]->ode)
            continue;
        const Motion motion = read_motion(arena, emitter->program->spec, unit, unit->clauses.at[i]);
        if (motion.problem)
            return NULL;
        PUSH(arena, stubs,
             ((Stub){emitter, call, arena_copy(arena, &motion, sizeof motion),
                     .prefix = arena_format(arena, "cbsa_plant_%zu_%zu", call->index, stubs.count)}));
    }
    if (stubs.count == 0)
        return NULL;
    EACH (i, stubs)
        write_rates(&stubs.at[i]);
    const char *name = arena_format(arena, "cbsa_plant_%zu_step", call->index);
    write_blank(emitter->out);
    write_comment(
        emitter->out,
        arena_format(arena, "One period of %s, simulated. Any output that is not set here keeps its value.",
                     call->scope->path),
        (Span){0});
    write_line(emitter->out, "static void %s(const %s *in, %s *out)", name, callback->in_type,
               callback->out_type);
    write_open(emitter->out, "{");
    write_line(emitter->out, "(void)in;");
    write_line(emitter->out, "(void)out;");
    EACH (i, stubs)
        write_advance(&stubs.at[i]);
    write_close(emitter->out, "}");
    return name;
}
