#include "base/rational.h"

#include <float.h>
#include <limits.h>
#include <math.h>
#include <mpfr.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_EXACT_DECIMAL = 24, LONGEST_FRACTION_BITS = 48, SMALL_NUMBER_BYTES = 64 };

static void clear(void *value)
{
    mpq_clear(value);
}

mpq_ptr rational_new(Arena *arena)
{
    mpq_ptr value = arena_alloc(arena, 1, sizeof(mpq_t));
    mpq_init(value);
    arena->spent += SMALL_NUMBER_BYTES;
    arena_defer(arena, clear, value);
    return value;
}

Rational rational_of(Arena *arena, int64_t value)
{
    mpq_ptr result = rational_new(arena);
    const uint64_t magnitude = value < 0 ? 0 - (uint64_t)value : (uint64_t)value;
    mpz_import(mpq_numref(result), 1, 1, sizeof magnitude, 0, 0, &magnitude);
    if (value < 0)
        mpq_neg(result, result);
    return result;
}

Rational rational_parse_decimal(Arena *arena, const char *text)
{
    const size_t length = strcspn(text, "eE");
    long exponent = text[length] ? strtol(text + length + 1, NULL, 10) : 0;
    if (length > MAX_LITERAL_DIGITS || exponent > MAX_LITERAL_EXPONENT || exponent < -MAX_LITERAL_EXPONENT)
        return NULL;
    char *digits = arena_string(arena, text, length);
    char *point = strchr(digits, '.');
    if (point) {
        exponent -= (long)strlen(point + 1);
        memmove(point, point + 1, strlen(point));
    }
    mpq_ptr value = rational_new(arena);
    mpz_set_str(mpq_numref(value), digits, 10);
    mpz_ui_pow_ui(mpq_denref(value), 10, (unsigned long)labs(exponent));
    if (exponent > 0) {
        mpz_mul(mpq_numref(value), mpq_numref(value), mpq_denref(value));
        mpz_set_ui(mpq_denref(value), 1);
    }
    mpq_canonicalize(value);
    arena->spent += rational_bits(value) / CHAR_BIT;
    return value;
}

Rational rational_near_pi(Arena *arena)
{
    return rational_parse_decimal(arena, "3.141592653589793238462643383279502884197169399375105820974944");
}

bool rational_is_whole(Rational value)
{
    return mpz_cmp_ui(mpq_denref(value), 1) == 0;
}

bool rational_to_int64(Rational value, int64_t *result)
{
    if (!rational_is_whole(value) || mpz_sizeinbase(mpq_numref(value), 2) > 64)
        return false;
    uint64_t magnitude = 0;
    mpz_export(&magnitude, NULL, 1, sizeof magnitude, 0, 0, mpq_numref(value));
    const bool negative = mpq_sgn(value) < 0;
    if (magnitude - negative > INT64_MAX)
        return false;
    *result = negative ? -(int64_t)(magnitude - 1) - 1 : (int64_t)magnitude;
    return true;
}

double rational_to_double(Rational value)
{
    /* Narrowing the exponent range first keeps a subnormal from being rounded twice. */
    const mpfr_exp_t lowest = mpfr_get_emin();
    mpfr_set_emin(DBL_MIN_EXP - DBL_MANT_DIG + 1);
    mpfr_t rounded;
    mpfr_init2(rounded, DBL_MANT_DIG);
    mpfr_subnormalize(rounded, mpfr_set_q(rounded, value, MPFR_RNDN), MPFR_RNDN);
    const double result = mpfr_get_d(rounded, MPFR_RNDN);
    mpfr_clear(rounded);
    mpfr_set_emin(lowest);
    return result;
}

Rational rational_of_double(Arena *arena, double value)
{
    mpq_ptr exact = rational_new(arena);
    mpq_set_d(exact, value);
    return exact;
}

Rational rational_nearest_double(Arena *arena, Rational value)
{
    const double nearest = rational_to_double(value);
    return isfinite(nearest) ? rational_of_double(arena, nearest) : NULL;
}

bool rational_is_double(Rational value)
{
    const double nearest = rational_to_double(value);
    if (!isfinite(nearest))
        return false;
    mpq_t back;
    mpq_init(back);
    mpq_set_d(back, nearest);
    const bool equal = mpq_equal(back, value);
    mpq_clear(back);
    return equal;
}

size_t rational_bits(Rational value)
{
    return mpz_sizeinbase(mpq_numref(value), 2) + mpz_sizeinbase(mpq_denref(value), 2);
}

void rational_floor(mpq_ptr result, Rational value)
{
    mpz_fdiv_q(mpq_numref(result), mpq_numref(value), mpq_denref(value));
    mpz_set_ui(mpq_denref(result), 1);
}

void rational_div(mpq_ptr result, Rational dividend, Rational divisor)
{
    if (mpq_sgn(divisor) > 0)
        mpz_fdiv_q(mpq_numref(result), mpq_numref(dividend), mpq_numref(divisor));
    else
        mpz_cdiv_q(mpq_numref(result), mpq_numref(dividend), mpq_numref(divisor));
    mpz_set_ui(mpq_denref(result), 1);
}

void rational_mod(mpq_ptr result, Rational dividend, Rational divisor)
{
    mpz_mod(mpq_numref(result), mpq_numref(dividend), mpq_numref(divisor));
    mpz_set_ui(mpq_denref(result), 1);
}

bool rational_sqrt(mpq_ptr result, Rational value)
{
    if (!mpz_perfect_square_p(mpq_numref(value)) || !mpz_perfect_square_p(mpq_denref(value)))
        return false;
    mpz_sqrt(mpq_numref(result), mpq_numref(value));
    mpz_sqrt(mpq_denref(result), mpq_denref(value));
    return true;
}

static char *whole_text(Arena *arena, mpz_srcptr value)
{
    return mpz_get_str(arena_alloc(arena, mpz_sizeinbase(value, 10) + 2, 1), 10, value);
}

/* `scaled` is the value times ten to the power `places`. */
static const char *decimal_text(Arena *arena, mpz_srcptr scaled, int places)
{
    const char *sign = mpz_sgn(scaled) < 0 ? "-" : "";
    const char *digits = whole_text(arena, scaled) + strlen(sign);
    while (strlen(digits) <= (size_t)places)
        digits = arena_format(arena, "0%s", digits);
    const int whole = (int)strlen(digits) - places;
    return arena_format(arena, "%s%.*s%s%s", sign, whole, digits, places > 0 ? "." : "", digits + whole);
}

const char *rational_text(Arena *arena, Rational value)
{
    mpq_ptr scaled = rational_new(arena);
    mpq_set(scaled, value);
    for (int places = 0; places <= LONGEST_EXACT_DECIMAL; places++) {
        if (rational_is_whole(scaled))
            return decimal_text(arena, mpq_numref(scaled), places);
        mpz_mul_ui(mpq_numref(scaled), mpq_numref(scaled), 10);
        mpq_canonicalize(scaled);
    }
    if (rational_bits(value) <= LONGEST_FRACTION_BITS)
        return arena_format(arena, "%s/%s", whole_text(arena, mpq_numref(value)),
                            whole_text(arena, mpq_denref(value)));
    return arena_format(arena, "~%.12g", rational_to_double(value));
}

Rational rational_near(Arena *arena, double value, int digits)
{
    char text[64];
    snprintf(text, sizeof text, "%.*e", digits - 1, fabs(value));
    const Rational size = isfinite(value) ? rational_parse_decimal(arena, text) : NULL;
    mpq_ptr result = rational_new(arena);
    if (size)
        (value < 0 ? mpq_neg : mpq_set)(result, size);
    return result;
}
