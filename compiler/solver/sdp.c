#include "solver/sdp.h"

#include <csdp/declarations.h>
#include <math.h>
#include <stdlib.h>

enum { MOST_ITERATIONS = 50, PRIMAL_INFEASIBLE = 1, DUAL_INFEASIBLE = 2 };

/* In CSDP's terms, which count from 1, and in which all blocks of one entry are one diagonal block. */
typedef struct SdpEntry {
    size_t row, block, i, j;
    double weight;
} SdpEntry;

/* CSDP calls this for its settings. Its own version prints, and reads a file in the working folder. */
void initparams(struct paramstruc *params, int *pprintlevel)
{
    *params = (struct paramstruc){.axtol = 1e-9,
                                  .atytol = 1e-9,
                                  .objtol = 1e-9,
                                  .pinftol = 1e8,
                                  .dinftol = 1e8,
                                  .maxiter = MOST_ITERATIONS,
                                  .minstepfrac = 0.9,
                                  .maxstepfrac = 0.97,
                                  .minstepp = 1e-8,
                                  .minstepd = 1e-8,
                                  .usexzgap = 1,
                                  .perturbobj = 0};
    *pprintlevel = 0;
}

size_t sdp_add_block(Sdp *sdp, size_t size)
{
    PUSH(sdp->arena, sdp->sizes, size);
    return sdp->sizes.count - 1;
}

size_t sdp_add_row(Sdp *sdp, double value)
{
    PUSH(sdp->arena, sdp->values, value);
    return sdp->values.count - 1;
}

void sdp_add(Sdp *sdp, size_t row, size_t block, size_t i, size_t j, double weight)
{
    if (weight != 0)
        PUSH(
            sdp->arena, sdp->entries,
            ((SdpEntry){row, block, (i < j ? i : j) + 1, (i < j ? j : i) + 1, i == j ? weight : weight / 2}));
}

static int in_order(const void *left, const void *right)
{
    const SdpEntry *a = left;
    const SdpEntry *b = right;
    const size_t keys[][2] = {{a->row, b->row}, {a->block, b->block}, {a->i, b->i}, {a->j, b->j}};
    for (size_t k = 0; k < COUNT_OF(keys); k++)
        if (keys[k][0] != keys[k][1])
            return keys[k][0] < keys[k][1] ? -1 : 1;
    return 0;
}

/* Returns CSDP's block for each of ours. A block of one entry has its place on the diagonal in `places`. */
static size_t *lay_out(const Sdp *sdp, struct blockmatrix *objective, size_t *places)
{
    size_t *blocks = NEW_ARRAY(sdp->arena, size_t, sdp->sizes.count);
    objective->blocks = NEW_ARRAY(sdp->arena, struct blockrec, sdp->sizes.count + 2);
    size_t diagonal = 0;
    EACH (i, sdp->sizes) {
        const size_t size = sdp->sizes.at[i];
        if (size == 1 && diagonal == 0) {
            diagonal = (size_t)++objective->nblocks;
            objective->blocks[diagonal] = (struct blockrec){
                .data.vec = NEW_ARRAY(sdp->arena, double, sdp->sizes.count + 1), .blockcategory = DIAG};
        }
        blocks[i] = size == 1 ? diagonal : (size_t)++objective->nblocks;
        if (size == 1)
            places[i] = (size_t)++objective->blocks[diagonal].blocksize;
        else
            objective->blocks[blocks[i]] =
                (struct blockrec){{.mat = NEW_ARRAY(sdp->arena, double, size *size)}, MATRIX, (int)size};
    }
    return blocks;
}

static void add_to_objective(const struct blockmatrix *objective, SdpEntry entry)
{
    const struct blockrec *block = &objective->blocks[entry.block];
    const size_t size = (size_t)block->blocksize;
    if (block->blockcategory == DIAG)
        block->data.vec[entry.i] += entry.weight;
    else
        block->data.mat[(entry.j - 1) * size + entry.i - 1] =
            block->data.mat[(entry.i - 1) * size + entry.j - 1] += entry.weight;
}

/* The entries of one block in one row. Returns how many those are. */
static size_t add_run(Arena *arena, const SdpEntry *entries, size_t most, int size, struct sparseblock **end)
{
    size_t count = 1;
    while (count < most && entries[count].row == entries[0].row && entries[count].block == entries[0].block)
        count++;
    struct sparseblock *run = *end = NEW(arena, struct sparseblock);
    *run = (struct sparseblock){.entries = NEW_ARRAY(arena, double, count + 1),
                                .iindices = NEW_ARRAY(arena, int, count + 1),
                                .jindices = NEW_ARRAY(arena, int, count + 1),
                                .blocknum = (int)entries[0].block,
                                .blocksize = size,
                                .constraintnum = (int)entries[0].row + 1};
    for (size_t k = 0; k < count; k++) {
        run->numentries += k == 0 || in_order(&entries[k - 1], &entries[k]) != 0;
        run->entries[run->numentries] += entries[k].weight;
        run->iindices[run->numentries] = (int)entries[k].i;
        run->jindices[run->numentries] = (int)entries[k].j;
    }
    return count;
}

/* NULL for rows on which CSDP would end the process. */
static struct constraintmatrix *constraints_of(Sdp *sdp, const struct blockmatrix *objective)
{
    struct constraintmatrix *rows = NEW_ARRAY(sdp->arena, struct constraintmatrix, sdp->values.count + 1);
    qsort(sdp->entries.at, sdp->entries.count, sizeof(SdpEntry), in_order);
    EACH (k, sdp->entries)
        if (!isfinite(sdp->entries.at[k].weight))
            return NULL;
    for (size_t k = 0; k < sdp->entries.count;) {
        const SdpEntry *entry = &sdp->entries.at[k];
        if (entry->row == SDP_OBJECTIVE) {
            add_to_objective(objective, sdp->entries.at[k++]);
            continue;
        }
        struct sparseblock **end = &rows[entry->row + 1].blocks;
        while (*end)
            end = &(*end)->next;
        k += add_run(sdp->arena, entry, sdp->entries.count - k, objective->blocks[entry->block].blocksize,
                     end);
    }
    EACH (row, sdp->values)
        if (!rows[row + 1].blocks || !isfinite(sdp->values.at[row]))
            return NULL;
    return rows;
}

double **sdp_solve(Sdp *sdp)
{
    struct blockmatrix objective = {0};
    size_t *places = NEW_ARRAY(sdp->arena, size_t, sdp->sizes.count);
    const size_t *blocks = lay_out(sdp, &objective, places);
    EACH (k, sdp->entries) {
        SdpEntry *entry = &sdp->entries.at[k];
        if (places[entry->block] > 0)
            entry->i = entry->j = places[entry->block];
        entry->block = blocks[entry->block];
    }
    struct constraintmatrix *rows = sdp->entries.count > 0 ? constraints_of(sdp, &objective) : NULL;
    if (!rows)
        return NULL;
    double *values = NEW_ARRAY(sdp->arena, double, sdp->values.count + 1);
    EACH (row, sdp->values)
        values[row + 1] = sdp->values.at[row];
    int size = 0;
    EACH (i, sdp->sizes)
        size += (int)sdp->sizes.at[i];
    struct blockmatrix solution;
    struct blockmatrix dual;
    double *weights = NULL;
    initsoln(size, (int)sdp->values.count, objective, values, rows, &solution, &weights, &dual);
    const int status = easy_sdp(size, (int)sdp->values.count, objective, values, rows, 0, &solution, &weights,
                                &dual, &(double){0}, &(double){0});
    double **result = NEW_ARRAY(sdp->arena, double *, sdp->sizes.count);
    EACH (i, sdp->sizes)
        result[i] = arena_copy(sdp->arena, solution.blocks[blocks[i]].data.vec + places[i],
                               sdp->sizes.at[i] * sdp->sizes.at[i] * sizeof(double));
    free_mat(solution);
    free_mat(dual);
    free(weights);
    return status == PRIMAL_INFEASIBLE || status == DUAL_INFEASIBLE ? NULL : result;
}
