/* What libFuzzer, and mutate.c in its place, call with each input. A fault aborts. */
#ifndef CBSA_TESTS_FUZZ_TARGET_H
#define CBSA_TESTS_FUZZ_TARGET_H

#include <stddef.h>
#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

#endif
