/* What generated sources and the runtime's own arithmetic include first. Its pragmas last to the end of the
 * file, so no other should.
 */
#ifndef CBSA_GENERATED_H
#define CBSA_GENERATED_H

#include <cbsa/platform.h>

/* clang has no macro by which platform.h could refuse most parts of -ffast-math, so they are turned off. */
#if defined(__clang__) && __clang_major__ >= 11
#pragma clang diagnostic ignored "-Wignored-pragmas"
#pragma float_control(precise, on)
#pragma clang fp reassociate(off)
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

#endif
