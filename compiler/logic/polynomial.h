/* A polynomial is a Linear whose leaves are monomials. A monomial is a product of atoms: real terms that are
   no sum and no product. */
#ifndef CBSA_LOGIC_POLYNOMIAL_H
#define CBSA_LOGIC_POLYNOMIAL_H

#include "logic/linear.h"

bool is_product(const Term *term);
/* With repeats, in the order of their ids. NULL stands for the monomial 1, which has none. */
Terms factors_of(Arena *arena, const Term *monomial);
const Term *monomial_product(TermStore *store, const Term *a, const Term *b);

Linear polynomial_number(Arena *arena, int64_t value);
Linear polynomial_of_monomial(Arena *arena, const Term *monomial);
Linear polynomial_product(TermStore *store, Linear a, Linear b);
Linear polynomial_difference(Arena *arena, Linear a, Linear b);
Linear polynomial_negated(Arena *arena, Linear a);
bool polynomial_is_zero(Linear a);
size_t polynomial_degree(Linear a);

#endif
