#include "kernel/arithmetic/relaxation.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { MOST_NOISES = 2000, MOST_ROOT_PAIRS = 6 };

/* Arithmetic on forms rounds to nearest. SLIP is more than the relative error of the few operations behind
   one coefficient, and UPWARDS makes up for those in a sum of at most MOST_NOISES sizes. */
#define SLIP (8 * DBL_EPSILON)
#define UPWARDS (1 + 0x1p-38)
#define TINY 1e-290

typedef struct Addend {
    size_t node;
    Interval factor;
} Addend;

typedef struct Sum {
    VEC(Addend) addends;
    Interval constant;
} Sum;

static bool is_computed(const Term *term)
{
    return is_product(term) || term->op == OP_DIVIDE || term->op == OP_SQRT || op_is_transcendental(term->op);
}

static size_t node_for(Relaxation *relaxation, const Term *term);

static Sum *sum_for(Relaxation *relaxation, Linear polynomial)
{
    Arena *arena = relaxation->problem->store->arena;
    Sum *sum = NEW(arena, Sum);
    sum->constant = interval_of(polynomial.constant);
    EACH (i, polynomial.summands) {
        const Addend addend = {node_for(relaxation, polynomial.summands.at[i].leaf),
                               interval_of(polynomial.summands.at[i].factor)};
        PUSH(arena, sum->addends, addend);
    }
    return sum;
}

static Linear operand_of(Relaxation *relaxation, const Term *term, size_t i)
{
    return linear_of(relaxation->problem->store->arena, term->operands[i]);
}

static size_t node_for(Relaxation *relaxation, const Term *term)
{
    Arena *arena = relaxation->problem->store->arena;
    const size_t *known = map_get_pair(&relaxation->node_of, term, 0);
    if (known)
        return *known;
    Node node = {.term = term};
    for (size_t i = 0; is_computed(term) && i < term->count; i++)
        node.operands[i] = sum_for(relaxation, operand_of(relaxation, term, i));
    const size_t place = relaxation->nodes.count;
    PUSH(arena, relaxation->nodes, node);
    map_put_pair(arena, &relaxation->node_of, term, 0, arena_copy(arena, &place, sizeof place));
    return place;
}

/* The variable that the given bounds alone, and the bound; or NULL. */
static const Term *bounded_by(Arena *arena, Constraint given, Interval *bounds)
{
    if (given.sum.summands.count != 1 || given.sum.summands.at[0].leaf->op != OP_VARIABLE)
        return NULL;
    const Summand only = given.sum.summands.at[0];
    *bounds = interval_of(
        op_evaluate(arena, OP_DIVIDE, op_evaluate(arena, OP_NEGATE, given.sum.constant, NULL), only.factor));
    *(mpq_sgn(only.factor) > 0 ? &bounds->low : &bounds->high) =
        mpq_sgn(only.factor) > 0 ? -INFINITY : INFINITY;
    return only.leaf;
}

static Terms variables_in(TermStore *store, const Linear *sum, Terms *all)
{
    Terms variables = {0};
    const size_t first = all->count;
    EACH (i, sum->summands)
        visit(store, sum->summands.at[i].leaf, all);
    for (size_t i = first; i < all->count; i++)
        if (all->at[i]->op == OP_VARIABLE)
            PUSH(store->arena, variables, all->at[i]);
    return variables;
}

static void find_box(Relaxation *relaxation)
{
    const Problem *problem = relaxation->problem;
    Arena *arena = problem->store->arena;
    Terms all = {0};
    visit_begin(problem->store);
    EACH (i, problem->givens) {
        const Terms variables = variables_in(problem->store, &problem->givens.at[i].constraint.sum, &all);
        EACH (j, variables)
            node_for(relaxation, variables.at[j]);
    }
    relaxation->variables = relaxation->nodes.count;
    relaxation->box = NEW_ARRAY(arena, Interval, relaxation->variables);
    for (size_t i = 0; i < relaxation->variables; i++)
        relaxation->box[i] = interval_anything();
    EACH (i, problem->givens) {
        Interval bounds;
        const Term *variable = bounded_by(arena, problem->givens.at[i].constraint, &bounds);
        Interval *side = variable ? &relaxation->box[node_for(relaxation, variable)] : NULL;
        if (side && bounds.low <= side->high && bounds.high >= side->low)
            *side = interval_meet(*side, bounds);
    }
}

static double weight_of(Linear sum)
{
    double weight = 0;
    EACH (i, sum.summands)
        weight = fmax(weight, fabs(mpq_get_d(sum.summands.at[i].factor)));
    return weight;
}

/* Their radicands have some large summand nearly in common. */
static bool are_like_roots(Arena *arena, const Term *a, const Term *b)
{
    if (a->op != OP_SQRT || b->op != OP_SQRT)
        return false;
    const Linear first = linear_of(arena, a->operands[0]);
    const Linear second = linear_of(arena, b->operands[0]);
    EACH (i, first.summands) {
        const Rational other = linear_factor(second, first.summands.at[i].leaf);
        const double own = mpq_get_d(first.summands.at[i].factor);
        if (other && fabs(own) > weight_of(first) / 100 && fabs(own - mpq_get_d(other)) < fabs(own) / 2)
            return true;
    }
    return false;
}

static Form new_form(const Relaxation *relaxation)
{
    return (Form){.noises = NEW_ARRAY(relaxation->problem->store->arena, double, relaxation->nodes.count)};
}

Relaxation *relaxation_new(Problem *problem)
{
    Arena *arena = problem->store->arena;
    Relaxation *relaxation = NEW(arena, Relaxation);
    relaxation->problem = problem;
    find_box(relaxation);
    EACH (i, problem->givens) {
        Sum *sum = sum_for(relaxation, problem->givens.at[i].constraint.sum);
        PUSH(arena, relaxation->sums, sum);
    }
    if (relaxation->nodes.count > MOST_NOISES)
        return NULL;
    EACH (i, relaxation->nodes) {
        relaxation->nodes.at[i].form = new_form(relaxation);
        for (size_t j = 0; j < i && relaxation->root_pairs.count < MOST_ROOT_PAIRS; j++)
            if (are_like_roots(arena, relaxation->nodes.at[i].term, relaxation->nodes.at[j].term))
                PUSH(arena, relaxation->root_pairs, ((RootPair){j, i}));
    }
    relaxation->row_count = relaxation->sums.count + relaxation->root_pairs.count;
    relaxation->rows = NEW_ARRAY(arena, Form, relaxation->row_count);
    relaxation->row_ranges = NEW_ARRAY(arena, Interval, relaxation->row_count);
    for (size_t i = 0; i < relaxation->row_count; i++)
        relaxation->rows[i] = new_form(relaxation);
    for (size_t i = 0; i < COUNT_OF(relaxation->scratch); i++)
        relaxation->scratch[i] = new_form(relaxation);
    return relaxation;
}

static double radius_of(const Form *form, size_t count)
{
    double radius = form->error;
    for (size_t i = 0; i < count; i++)
        radius += fabs(form->noises[i]);
    return radius * UPWARDS;
}

static Interval range_of(const Form *form, size_t count)
{
    const double radius = radius_of(form, count);
    return interval_add(interval_point(form->centre), (Interval){-radius, radius});
}

static double spread_of(Interval a, double middle)
{
    return interval_size(interval_subtract(a, interval_point(middle)));
}

static void set_form(Form *form, size_t count, Interval value)
{
    memset(form->noises, 0, count * sizeof(double));
    form->centre = interval_is_bounded(value) ? interval_middle(value) : 0;
    form->error = spread_of(value, form->centre);
}

static void add_multiple(Form *total, size_t count, Interval factor, const Form *form)
{
    const double middle = interval_middle(factor);
    double size = fabs(form->centre) + form->error;
    double sum_size = fabs(total->centre += middle * form->centre);
    for (size_t i = 0; i < count; i++) {
        size += fabs(form->noises[i]);
        sum_size += fabs(total->noises[i] += middle * form->noises[i]);
    }
    total->error = (total->error + fabs(middle) * form->error + spread_of(factor, middle) * size +
                    SLIP * (fabs(middle) * size + sum_size) + TINY) *
                   UPWARDS;
}

static void add_interval(Form *total, Interval value)
{
    const Interval centre = interval_add(interval_point(total->centre), value);
    total->centre = interval_is_bounded(centre) ? interval_middle(centre) : 0;
    total->error = (total->error + spread_of(centre, total->centre)) * UPWARDS;
}

static Interval evaluate(const Relaxation *relaxation, const Sum *sum, Form *form)
{
    const size_t count = relaxation->nodes.count;
    Interval range = sum->constant;
    set_form(form, count, range);
    EACH (i, sum->addends) {
        const Node *node = &relaxation->nodes.at[sum->addends.at[i].node];
        add_multiple(form, count, sum->addends.at[i].factor, &node->form);
        range = interval_add(range, interval_multiply(sum->addends.at[i].factor, node->range));
    }
    return interval_meet(range, range_of(form, count));
}

/* With a = p + s and b = q + t for the centres p and q, the product is qa + pb - pq + st. */
static void multiply(Form *product, size_t count, const Form *a, const Form *b, bool is_square)
{
    const Interval p = interval_point(a->centre);
    const Interval q = interval_point(b->centre);
    const double reach = (radius_of(a, count) * radius_of(b, count) + TINY) * UPWARDS;
    set_form(product, count,
             interval_subtract((Interval){is_square ? 0 : -reach, reach}, interval_multiply(p, q)));
    add_multiple(product, count, q, a);
    add_multiple(product, count, p, b);
}

static Interval negated(Interval a)
{
    return (Interval){-a.high, -a.low};
}

static Interval scaled(double factor, Interval a)
{
    return interval_multiply(interval_point(factor), a);
}

/* OP_DIVIDE stands for the reciprocal. */
static Interval value_of(Op op, Interval x)
{
    return op == OP_DIVIDE ? interval_reciprocal(x) : interval_function(op, x);
}

/* The first derivative, or the second. `y` is the function's value. */
static Interval derivative(Op op, Interval x, Interval y, bool second)
{
    const Interval one = interval_point(1);
    switch (op) {
    case OP_SIN: return second ? negated(y) : interval_function(OP_COS, x);
    case OP_COS: return negated(second ? y : interval_function(OP_SIN, x));
    case OP_EXP: return y;
    case OP_LOG: return second ? negated(interval_square(interval_reciprocal(x))) : interval_reciprocal(x);
    case OP_DIVIDE:
        return second ? scaled(2, interval_multiply(y, interval_square(y))) : negated(interval_square(y));
    case OP_SQRT:
        return second ? scaled(-0.25, interval_reciprocal(interval_multiply(x, y)))
                      : scaled(0.5, interval_reciprocal(y));
    case OP_ATAN: {
        const Interval slope = interval_reciprocal(interval_add(one, interval_square(x)));
        return second ? scaled(-2, interval_multiply(x, interval_square(slope))) : slope;
    }
    default: {
        const Interval slope = interval_subtract(one, interval_square(y));
        return second ? scaled(-2, interval_multiply(y, slope)) : slope;
    }
    }
}

/* By Taylor's theorem about the middle of `x`, or as a plain interval where that is tighter. */
static Interval apply_function(Form *result, size_t count, Op op, const Form *argument, Interval x)
{
    const Interval range = value_of(op, x);
    const Interval middle = interval_point(interval_middle(x));
    const Interval value = value_of(op, middle);
    const Interval slope = derivative(op, middle, value, false);
    const Interval bend = interval_multiply(scaled(0.5, derivative(op, x, range, true)),
                                            interval_square(interval_subtract(x, middle)));
    if (!interval_is_bounded(slope) || !(bend.high - bend.low < range.high - range.low)) {
        set_form(result, count, range);
        return range;
    }
    set_form(result, count, interval_subtract(value, interval_multiply(slope, middle)));
    add_multiple(result, count, slope, argument);
    add_interval(result, bend);
    return range;
}

static Interval compute(Relaxation *relaxation, Node *node)
{
    const size_t count = relaxation->nodes.count;
    Form *scratch = relaxation->scratch;
    const Term *term = node->term;
    const Interval a = evaluate(relaxation, node->operands[0], &scratch[0]);
    if (term->count == 1)
        return apply_function(&node->form, count, term->op, &scratch[0], a);
    Interval b = evaluate(relaxation, node->operands[1], &scratch[1]);
    if (term->op == OP_DIVIDE)
        b = apply_function(&scratch[2], count, OP_DIVIDE, &scratch[1], b);
    const bool is_square = term->op == OP_MULTIPLY && term->operands[0] == term->operands[1];
    multiply(&node->form, count, &scratch[0], &scratch[term->op == OP_DIVIDE ? 2 : 1], is_square);
    return is_square ? interval_square(a) : interval_multiply(a, b);
}

static void relax_root_pair(Relaxation *relaxation, RootPair pair, Form *row)
{
    const size_t count = relaxation->nodes.count;
    const Node *nodes[] = {&relaxation->nodes.at[pair.first], &relaxation->nodes.at[pair.second]};
    const Interval signs[] = {interval_point(1), interval_point(-1)};
    Form *operand = &relaxation->scratch[0];
    Form *difference = &relaxation->scratch[1];
    Form *sum = &relaxation->scratch[2];
    set_form(difference, count, interval_point(0));
    set_form(sum, count, interval_point(0));
    for (size_t i = 0; i < 2; i++) {
        if (!(evaluate(relaxation, nodes[i]->operands[0], operand).low >= 0))
            difference->error = INFINITY;
        add_multiple(difference, count, signs[i], operand);
        add_multiple(sum, count, signs[0], &nodes[i]->form);
    }
    apply_function(operand, count, OP_DIVIDE, sum, interval_add(nodes[0]->range, nodes[1]->range));
    multiply(row, count, difference, operand, false);
    for (size_t i = 0; i < 2; i++)
        add_multiple(row, count, signs[1 - i], &nodes[i]->form);
}

void relax(Relaxation *relaxation)
{
    const size_t count = relaxation->nodes.count;
    EACH (i, relaxation->nodes) {
        Node *node = &relaxation->nodes.at[i];
        if (node->operands[0]) {
            node->range = compute(relaxation, node);
        } else {
            const bool is_boxed = i < relaxation->variables && interval_is_bounded(relaxation->box[i]);
            set_form(&node->form, count, node->range = is_boxed ? relaxation->box[i] : interval_anything());
        }
        if (!isfinite(node->form.error))
            set_form(&node->form, count, node->range);
        /* Its error is one number, wherever the node is used. */
        if (isfinite(node->form.error)) {
            node->form.noises[i] = node->form.error;
            node->form.error = 0;
        }
        node->range = interval_meet(node->range, range_of(&node->form, count));
    }
    EACH (i, relaxation->sums)
        relaxation->row_ranges[i] = evaluate(relaxation, relaxation->sums.at[i], &relaxation->rows[i]);
    EACH (i, relaxation->root_pairs)
        relax_root_pair(relaxation, relaxation->root_pairs.at[i],
                        &relaxation->rows[relaxation->sums.count + i]);
}

Interval operand_range(Relaxation *relaxation, size_t node, size_t operand)
{
    return evaluate(relaxation, relaxation->nodes.at[node].operands[operand], &relaxation->scratch[0]);
}

const Form *operand_form(Relaxation *relaxation, size_t node, size_t operand)
{
    operand_range(relaxation, node, operand);
    return &relaxation->scratch[0];
}

bool row_is_equation(const Relaxation *relaxation, size_t row)
{
    return row >= relaxation->sums.count ||
           relaxation->problem->givens.at[row].constraint.relation == IS_ZERO;
}

bool rows_are_impossible(Relaxation *relaxation, const double *weights)
{
    const size_t count = relaxation->nodes.count;
    Form *total = &relaxation->scratch[3];
    set_form(total, count, interval_point(0));
    for (size_t row = 0; row < relaxation->row_count; row++) {
        if (!(weights[row] >= 0) && !row_is_equation(relaxation, row))
            return false;
        if (weights[row] != 0)
            add_multiple(total, count, interval_point(weights[row]), &relaxation->rows[row]);
    }
    return range_of(total, count).low > 0;
}

bool given_is_impossible(const Relaxation *relaxation, size_t given)
{
    const Interval range = relaxation->row_ranges[given];
    return range.low > 0 || (row_is_equation(relaxation, given) && range.high < 0);
}

void use_row(Relaxation *relaxation, size_t row)
{
    Problem *problem = relaxation->problem;
    Terms all = {0};
    visit_begin(problem->store);
    if (row < relaxation->sums.count) {
        const Linear sum = use_given(problem, row).sum;
        variables_in(problem->store, &sum, &all);
    } else {
        const RootPair pair = relaxation->root_pairs.at[row - relaxation->sums.count];
        visit(problem->store, relaxation->nodes.at[pair.first].term, &all);
        visit(problem->store, relaxation->nodes.at[pair.second].term, &all);
    }
    EACH (i, problem->givens) {
        const Term *variable =
            bounded_by(problem->store->arena, problem->givens.at[i].constraint, &(Interval){0, 0});
        if (variable && was_visited(problem->store, variable))
            use_given(problem, i);
    }
}
