/* Cheap tests that the reals that some code reads are all finite. */
#ifndef CBSA_ROUNDING_FINITE_H
#define CBSA_ROUNDING_FINITE_H

#include "rounding/dataflow.h"

typedef struct Reads {
    Arena *arena;
    Risks *risks;
    Known known;
    Codes tests;
    Map seen, bounded;
    Codes sides;       /* of comparisons: sums and products, finite only if all that they read is */
    bool reuses_sides; /* faster, but longer to read */
    bool exact;        /* the tests fail only if the code does read such a value */
    bool incomplete;   /* passing them is not enough */
} Reads;

void note_reads_of(Reads *reads, const Code *code);
/* The same where the condition's value is known when the tests are made, which can make some needless. */
void note_reads_of_false(Reads *reads, const Code *condition);
void note_reads_of_true(Reads *reads, const Code *condition);
const Code *all_finite(const Reads *reads);

#endif
