/* A picture of the states from which a look-ahead accepts the baseline's own command, against those from
   which the baseline seems to recover. */
#ifndef CBSA_GUARDS_SLICE_H
#define CBSA_GUARDS_SLICE_H

#include "guards/design.h"

/* An SVG document. The other states are at `through`. With one state, both axes are that one. */
const char *slice_picture(const Design *design, const size_t axes[2], const double *through);

#endif
