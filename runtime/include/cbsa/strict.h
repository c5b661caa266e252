/* Holds the compiler, and the processor, to the arithmetic that was proved. Generated sources, and those of
   the runtime that work on doubles, include this first. Its pragmas last to the end of the file, so no other
   file should. */
#ifndef CBSA_STRICT_H
#define CBSA_STRICT_H

/* clang has no macro by which platform.h could refuse most parts of -ffast-math, so they are turned off. */
#if defined(__clang__) && __clang_major__ >= 11
#pragma clang diagnostic ignored "-Wignored-pragmas"
#pragma float_control(precise, on)
#pragma clang fp reassociate(off)
#endif

/* Nor has gcc before version 12, which says only that something departs from IEEE 754. */
#if defined(__GCC_IEC_559) && !defined(__clang__) && __GNUC__ < 12 && __GCC_IEC_559 == 0
#pragma GCC optimize("no-unsafe-math-optimizations", "no-associative-math", "no-reciprocal-math")
#endif

/* A fused multiply-add would store other values than `cbsa run` does. */
#if defined(__clang__) || !defined(__GNUC__)
#pragma STDC FP_CONTRACT OFF
#elif defined(__FP_FAST_FMA)
#pragma GCC optimize("fp-contract=off")
#endif

/* A spec may compare a thing with itself, or state what is plainly so. */
#if defined(__GNUC__)
#pragma GCC diagnostic ignored "-Wtautological-compare"
#endif

/* clang objects to a constant index out of bounds even behind the test that keeps it from being used. */
#if defined(__clang__)
#pragma clang diagnostic ignored "-Warray-bounds"
#endif

#include <cbsa/arithmetic.h>
#include <cbsa/bounds.h>

/* clang's -ffp-contract=fast ignores the pragma above, so there each product goes through memory. */
#if defined(__clang__) && !defined(__SOFTFP__) && \
    (!defined(__SSE2__) || defined(__FMA__) || defined(__FMA4__))
static inline double cbsa_stored(double x)
{
    const volatile double stored = x;
    return stored;
}
#define CBSA_UNFUSED(product) cbsa_stored(product)
#else
#define CBSA_UNFUSED(product) (product)
#endif

/* Returns whether doubles have rounded to nearest and kept subnormals, now and in each test since the init.
 */
CBSA_HELPER bool cbsa_test_arithmetic(cbsa_run *run)
{
    const volatile double one = 1.0;
    const volatile double least = DBL_MIN;
    const double above_a_tie = one + (0.75 * DBL_EPSILON);
    const double at_a_tie = one + (0.5 * DBL_EPSILON);
    const volatile double subnormal = (1.5 * DBL_MIN) - least;
    const bool keeps_subnormals = subnormal > 0.0;
    if (!keeps_subnormals || (above_a_tie == at_a_tie)) {
        run->misrounds = true;
        run->troubled = true;
    }
    return !run->misrounds;
}

/* The modes belong to a thread, and any code that it runs can change them. Software floats have none. */
static inline bool cbsa_retest_arithmetic(cbsa_run *run)
{
#if defined(__SOFTFP__)
    return !run->misrounds;
#else
    return cbsa_test_arithmetic(run);
#endif
}

#endif
