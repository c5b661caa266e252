/* A stub that simulates an extern component by its equations. */
#ifndef CBSA_EMIT_PLANT_STUB_H
#define CBSA_EMIT_PLANT_STUB_H

#include "emit/emitter.h"

/* Writes a static function that takes the callback's `in` and `out`, and returns its name. NULL, with nothing
   written, unless the call is the step of a part whose equations can be followed. */
const char *write_simulated_plant(Emitter *emitter, const Callback *callback, const Call *call);

#endif
