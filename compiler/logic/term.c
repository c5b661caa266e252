#include "logic/term_store.h"

#include "base/map.h"
#include "base/text.h"

#include <string.h>

enum { MOST_CHOICES = 64 };

static uint32_t mix(uint32_t hash, uint64_t value)
{
    return (uint32_t)(((hash ^ value) * UINT64_C(0x9E3779B97F4A7C15)) >> 32);
}

static uint32_t hash_of(const Term *shape)
{
    uint32_t hash = mix(shape->op, (uint64_t)shape->sort << 8);
    for (size_t i = 0; i < shape->count; i++)
        hash = mix(hash, shape->operands[i]->id);
    if (shape->value) {
        hash = mix(hash, mpz_get_ui(mpq_numref(shape->value)) * 2 + (mpq_sgn(shape->value) < 0));
        hash = mix(mix(hash, mpz_get_ui(mpq_denref(shape->value))), rational_bits(shape->value));
    }
    return hash;
}

static bool equal(const Term *a, const Term *b)
{
    return a->hash == b->hash && a->op == b->op && a->sort == b->sort && a->count == b->count &&
           (a->count == 0 || memcmp(a->operands, b->operands, a->count * sizeof(Term *)) == 0) &&
           (!a->value || mpq_equal(a->value, b->value)) && (!a->name || same(a->name, b->name));
}

static void grow(TermStore *store)
{
    const size_t capacity = store->capacity ? 4 * store->capacity : 256;
    Term **buckets = NEW_ARRAY(store->arena, Term *, capacity);
    for (size_t i = 0; i < store->capacity; i++) {
        while (store->buckets[i]) {
            Term *term = store->buckets[i];
            store->buckets[i] = term->next_in_bucket;
            term->next_in_bucket = buckets[term->hash & (capacity - 1)];
            buckets[term->hash & (capacity - 1)] = term;
        }
    }
    store->buckets = buckets;
    store->capacity = capacity;
}

static void classify(Term *term)
{
    const Term *const *operands = term->operands;
    const bool varying_factor = term->op == OP_MULTIPLY
                                    ? operands[0]->op != OP_CONSTANT
                                    : op_is_division(term->op) && operands[1]->op != OP_CONSTANT;
    term->nonlinear = varying_factor || term->op == OP_SQRT;
    term->opaque = term->op == OP_CALL || term->op == OP_SQRT || op_is_transcendental(term->op);
    for (size_t i = 0; i < term->count; i++) {
        term->nonlinear |= operands[i]->nonlinear;
        term->opaque |= operands[i]->opaque;
    }
    term->choices = term->op == OP_CONSTANT;
    if (term->op == OP_IF && operands[1]->choices && operands[2]->choices &&
        operands[1]->choices + operands[2]->choices <= MOST_CHOICES)
        term->choices = (uint8_t)(operands[1]->choices + operands[2]->choices);
}

const Term *term_intern(TermStore *store, Term shape)
{
    if (store->count >= store->capacity)
        grow(store);
    shape.hash = hash_of(&shape);
    Term **bucket = &store->buckets[shape.hash & (store->capacity - 1)];
    for (const Term *known = *bucket; known; known = known->next_in_bucket)
        if (equal(known, &shape))
            return known;
    shape.id = store->count++;
    shape.operands = arena_copy(store->arena, shape.operands, shape.count * sizeof(Term *));
    shape.next_in_bucket = *bucket;
    classify(&shape);
    return *bucket = arena_copy(store->arena, &shape, sizeof shape);
}

TermStore *term_store_new(Arena *arena)
{
    TermStore *store = NEW(arena, TermStore);
    store->arena = arena;
    store->no = term_number(store, SORT_BOOL, 0);
    store->yes = term_number(store, SORT_BOOL, 1);
    return store;
}

const Term *term_variable(TermStore *store, Sort sort, const char *name)
{
    const Term shape = {.op = OP_VARIABLE, .sort = sort, .id = store->count++, .name = name};
    return arena_copy(store->arena, &shape, sizeof shape);
}

const Term *term_constant(TermStore *store, Sort sort, Rational value)
{
    return term_intern(store, (Term){.op = OP_CONSTANT, .sort = sort, .value = value});
}

const Term *term_number(TermStore *store, Sort sort, int64_t value)
{
    return term_constant(store, sort, rational_of(store->arena, value));
}

const Term *term_call(TermStore *store, Sort sort, const char *function, const Term *const *arguments,
                      size_t count)
{
    return term_intern(
        store,
        (Term){
            .op = OP_CALL, .sort = sort, .name = function, .operands = arguments, .count = (uint32_t)count});
}

void rewrite_begin(TermStore *store)
{
    store->rewriting++;
}

void rewrite_set(TermStore *store, const Term *from, const Term *to)
{
    ((Term *)from)->rewritten_in = store->rewriting;
    ((Term *)from)->image = to;
}

static const Term *rewrite_operands(TermStore *store, const Term *term)
{
    const Term *few[3];
    const Term **operands =
        term->count <= COUNT_OF(few) ? few : NEW_ARRAY(store->arena, const Term *, term->count);
    operands[0] = rewrite(store, term->operands[0]);
    /* What a constant rules out is not even looked at: most of a tick is not due. */
    if (term->op == OP_IF && operands[0]->op == OP_CONSTANT)
        return rewrite(store, term->operands[operands[0] == store->yes ? 1 : 2]);
    if ((term->op == OP_AND && operands[0] == store->no) || (term->op == OP_OR && operands[0] == store->yes))
        return operands[0];
    for (size_t i = 1; i < term->count; i++)
        operands[i] = rewrite(store, term->operands[i]);
    return term_rebuild(store, term, operands);
}

const Term *rewrite(TermStore *store, const Term *term)
{
    if (term->rewritten_in != store->rewriting)
        rewrite_set(store, term, term->count == 0 ? term : rewrite_operands(store, term));
    return term->image;
}

void visit_begin(TermStore *store)
{
    store->visiting++;
}

bool was_visited(const TermStore *store, const Term *term)
{
    return term->visited_in == store->visiting;
}

void visit(TermStore *store, const Term *term, Terms *found)
{
    if (was_visited(store, term))
        return;
    ((Term *)term)->visited_in = store->visiting;
    for (size_t i = 0; i < term->count; i++)
        visit(store, term->operands[i], found);
    PUSH(store->arena, *found, term);
}

void terms_append(Arena *arena, Terms *terms, Terms more)
{
    EACH (i, more)
        PUSH(arena, *terms, more.at[i]);
}

const Term *defined_by(const Term *assertion)
{
    const Term *const *x = assertion->operands;
    if (assertion->op == OP_EQ && x[1]->op == OP_VARIABLE)
        return x[1];
    return assertion->op == OP_OR && x[0]->op == OP_NOT && x[0]->operands[0]->op == OP_VARIABLE
               ? x[0]->operands[0]
               : NULL;
}
