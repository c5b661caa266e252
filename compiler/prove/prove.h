/* Proves every obligation of a spec. */
#ifndef CBSA_PROVE_PROVE_H
#define CBSA_PROVE_PROVE_H

#include "portfolio/portfolio.h"
#include "verdicts/verdicts.h"

Verdicts *prove(Diagnostics *diagnostics, const Spec *spec, const ProveOptions *options);

/* blame_rounding.c: finds which failures of a proof on doubles are due to rounding alone. */
void find_missing_margins(Diagnostics *diagnostics, const Verdicts *verdicts, const ProveOptions *options);

#endif
