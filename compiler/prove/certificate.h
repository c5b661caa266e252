/* Proofs restated in SMT-LIB 2, for any solver to confirm. */
#ifndef CBSA_PROVE_CERTIFICATE_H
#define CBSA_PROVE_CERTIFICATE_H

#include "verdicts/verdicts.h"

/* Writes ID.smt2 for each proved obligation, and ID.proof where that rests on arithmetic lemmas. */
bool write_certificates(Diagnostics *diagnostics, const Verdicts *verdicts, const char *folder);

#endif
