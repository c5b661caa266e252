/* How wide each disturbance, or each tolerance, would have to be for a plant's equations to explain a log. */
#ifndef CBSA_SIM_FIT_H
#define CBSA_SIM_FIT_H

#include "replay/machine.h"

#include <stdio.h>

typedef struct Fit Fit;

/* Listens to the machine's calls. NULL after an error. */
Fit *fit_new(Diagnostics *diagnostics, Machine *machine);
/* After each tick. */
void fit_add_tick(Fit *fit);
void fit_print(const Fit *fit, FILE *stream);

#endif
