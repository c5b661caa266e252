/* What sources that were generated for interface 1 include first. */
#ifndef CBSA_GENERATED_H
#define CBSA_GENERATED_H

#include <cbsa/strict.h>

/* Their constants have no suffix, so -fsingle-precision-constant would turn them into floats. */
typedef char
    cbsa_generate_this_file_again_to_use_single_precision_constants[(sizeof(0.5) == sizeof(double)) ? 1 : -1];

#endif
