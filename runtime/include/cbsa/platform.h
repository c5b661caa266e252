/* All that libcbsa and generated code ask of the compiler and the target. */
#ifndef CBSA_PLATFORM_H
#define CBSA_PLATFORM_H

#include <float.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) || \
    (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__ != 0)
#error \
    "cbsa: -ffast-math and its parts remove the checks for NaN and for rounding; compile this file without them"
#endif

#if FLT_RADIX != 2 || DBL_MANT_DIG != 53
#error "cbsa: double must be IEEE 754 binary64"
#endif

/* Methods 0 and 1, and 16, 32 and 64 of TS 18661-3, widen only types that are narrower than double. */
#if (defined(FLT_EVAL_METHOD) && FLT_EVAL_METHOD != 0 && FLT_EVAL_METHOD != 1 && FLT_EVAL_METHOD != 16 && \
     FLT_EVAL_METHOD != 32 && FLT_EVAL_METHOD != 64) ||                                                   \
    (defined(__i386__) && !defined(__SSE2_MATH__))
#error "cbsa: doubles must not be evaluated in extended precision; on x86, compile with -msse2 -mfpmath=sse"
#endif

#if defined(__GNUC__)
#define CBSA_MAYBE_UNUSED __attribute__((unused))
#define CBSA_RARE __attribute__((cold))
#define CBSA_APART __attribute__((noinline))
#else
#define CBSA_MAYBE_UNUSED
#define CBSA_RARE
#define CBSA_APART
#endif

/* For a small function that is called from many places. Asked for small code, gcc still copies these in, and
   makes more of it. */
#if defined(__GNUC__) && defined(__OPTIMIZE_SIZE__)
#define CBSA_HELPER static __attribute__((noinline, unused))
#else
#define CBSA_HELPER static inline CBSA_MAYBE_UNUSED
#endif

#ifdef __cplusplus
#define CBSA_BEGIN_C extern "C" {
#define CBSA_END_C }
#else
#define CBSA_BEGIN_C
#define CBSA_END_C
#endif

#endif
