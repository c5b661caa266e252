/* A proof's base or step as a list of claims, in the order in which a run meets them. If any fails, one fails
   first, so each is asked about alone, with those before it taken as holding. */
#ifndef CBSA_KERNEL_ARITHMETIC_CLAIMS_H
#define CBSA_KERNEL_ARITHMETIC_CLAIMS_H

#include "kernel/arithmetic/response.h"
#include "kernel/induction.h"

typedef VEC(const Response *) Responses;

typedef struct Claim {
    const Term *fails;
    bool must_be_shown; /* or else it is only taken as holding */
    /* What it comes from: one of these. */
    const Check *goal;
    const Term *lemma;
    const Response *response;
} Claim;

typedef struct Claims {
    Unrolling *unrolling;
    VEC(Claim) list;
} Claims;

Claims claims_of(const Proof *proof, Responses responses, bool base);
/* Formulas that all hold if that claim is the first to fail. `alone` leaves out that the earlier ones hold.
 */
Terms query_for(const Claims *claims, size_t place, bool alone);

#endif
