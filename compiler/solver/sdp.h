/* Semidefinite programs in floating point, by CSDP. Their answers are only guesses. The unknowns are
   symmetric matrices, the blocks, each positive semidefinite. Each row says that a weighted sum of their
   entries has some value. */
#ifndef CBSA_SOLVER_SDP_H
#define CBSA_SOLVER_SDP_H

#include "base/vec.h"

#include <stdint.h>

/* As a row, it is the sum to make as large as can be. */
#define SDP_OBJECTIVE SIZE_MAX

typedef struct Sdp {
    Arena *arena;
    Indices sizes;
    VEC(double) values;
    VEC(struct SdpEntry) entries;
} Sdp;

/* Each returns its position. */
size_t sdp_add_block(Sdp *sdp, size_t size);
size_t sdp_add_row(Sdp *sdp, double value);
/* Adds `weight` times the one entry (i, j) to the row. */
void sdp_add(Sdp *sdp, size_t row, size_t block, size_t i, size_t j, double weight);
/* Each block, by rows; or NULL. No row may follow from the others. */
double **sdp_solve(Sdp *sdp);

#endif
