#include "logic/evaluator.h"

enum { LONGEST_BITS = 4096 };

typedef struct Operands {
    Rational at[3];
} Operands;

Evaluator *evaluator_new(TermStore *store, Terms roots)
{
    Arena *arena = store->arena;
    Evaluator *evaluator = NEW(arena, Evaluator);
    visit_begin(store);
    EACH (i, roots)
        visit(store, roots.at[i], &evaluator->terms);
    evaluator->values = NEW_ARRAY(arena, mpq_ptr, evaluator->terms.count);
    evaluator->operands = NEW_ARRAY(arena, Operands, evaluator->terms.count);
    EACH (i, evaluator->terms) {
        const Term *term = evaluator->terms.at[i];
        evaluator->values[i] = rational_new(arena);
        if (term->value)
            mpq_set(evaluator->values[i], term->value);
        map_put_pair(arena, &evaluator->slots, term, 0, evaluator->values[i]);
        for (size_t j = 0; j < term->count && j < COUNT_OF(evaluator->operands[i].at); j++)
            evaluator->operands[i].at[j] = evaluator_slot(evaluator, term->operands[j]);
    }
    return evaluator;
}

mpq_ptr evaluator_slot(const Evaluator *evaluator, const Term *term)
{
    return map_get_pair(&evaluator->slots, term, 0);
}

void evaluator_set(const Evaluator *evaluator, const Term *variable, Rational value)
{
    mpq_ptr slot = evaluator_slot(evaluator, variable);
    if (slot)
        mpq_set(slot, value);
}

bool evaluator_holds(const Evaluator *evaluator, const Term *formula)
{
    return mpq_sgn(evaluator_slot(evaluator, formula)) != 0;
}

static void set_truth(mpq_ptr result, bool truth)
{
    mpz_set_ui(mpq_numref(result), truth);
}

static void compute(Op op, mpq_ptr result, const Rational *x)
{
    if (op_is_division(op) && mpq_sgn(x[1]) == 0) {
        mpq_set_ui(result, 0, 1);
        return;
    }
    switch (op) {
    case OP_IF: mpq_set(result, x[mpq_sgn(x[0]) != 0 ? 1 : 2]); break;
    case OP_AND: set_truth(result, mpq_sgn(x[0]) != 0 && mpq_sgn(x[1]) != 0); break;
    case OP_OR: set_truth(result, mpq_sgn(x[0]) != 0 || mpq_sgn(x[1]) != 0); break;
    case OP_NOT: set_truth(result, mpq_sgn(x[0]) == 0); break;
    case OP_EQ: set_truth(result, mpq_equal(x[0], x[1])); break;
    case OP_LT: set_truth(result, mpq_cmp(x[0], x[1]) < 0); break;
    case OP_LE: set_truth(result, mpq_cmp(x[0], x[1]) <= 0); break;
    case OP_ADD: mpq_add(result, x[0], x[1]); break;
    case OP_MULTIPLY: mpq_mul(result, x[0], x[1]); break;
    case OP_DIVIDE: mpq_div(result, x[0], x[1]); break;
    case OP_DIV: rational_div(result, x[0], x[1]); break;
    case OP_MOD: rational_mod(result, x[0], x[1]); break;
    case OP_FLOOR: rational_floor(result, x[0]); break;
    case OP_TO_REAL: mpq_set(result, x[0]); break;
    default: break;
    }
}

bool evaluator_run(const Evaluator *evaluator)
{
    EACH (i, evaluator->terms) {
        const Op op = evaluator->terms.at[i]->op;
        compute(op, evaluator->values[i], evaluator->operands[i].at);
        if ((op == OP_MULTIPLY || op == OP_DIVIDE) && rational_bits(evaluator->values[i]) > LONGEST_BITS)
            return false;
    }
    return true;
}
