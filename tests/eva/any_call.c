/* For Eva: calls each function of the core runtime, in any order, with any arguments that its header allows.
 */
#include <cbsa/strict.h>

/* Eva takes each read of these as any value. */
static volatile int64_t any_int;
static volatile double any_real;
static volatile unsigned any_bits;

static cbsa_run run;
static cbsa_clause clause;
static cbsa_simplex simplex;

static bool any_bool(void)
{
    return any_bits != 0U;
}

static cbsa_bounds any_bounds(void)
{
    const cbsa_bounds bounds = {any_int, any_int, any_bits};
    return bounds;
}

static void listen(void *user, const cbsa_event *event)
{
    (void)user;
    (void)cbsa_cause_text(event->cause);
}

static void call_arithmetic(void)
{
    (void)cbsa_add(&run, &clause, any_int, any_int);
    (void)cbsa_subtract(&run, &clause, any_int, any_int);
    (void)cbsa_multiply(&run, &clause, any_int, any_int);
    (void)cbsa_div(&run, &clause, any_int, any_int);
    (void)cbsa_mod(&run, &clause, any_int, any_int);
    (void)cbsa_negate(&run, &clause, any_int);
    (void)cbsa_abs(&run, &clause, any_int);
    (void)cbsa_index(&run, &clause, any_int, any_int);
    (void)cbsa_floor(&run, &clause, any_real);
    (void)cbsa_divide(&run, &clause, any_real, any_real);
    (void)cbsa_sqrt(&run, &clause, any_real);
    (void)cbsa_log(&run, &clause, any_real);
    (void)cbsa_pow(&run, &clause, any_real, any_real);
    (void)cbsa_atan2(cbsa_root(any_real), cbsa_exp(any_real));
    (void)cbsa_fmin(cbsa_tan(any_real), cbsa_fmax(cbsa_atan(any_real), cbsa_tanh(any_real)));
    (void)cbsa_fmin(cbsa_sin(any_real), cbsa_fmax(cbsa_cos(any_real), cbsa_unsigned_zero(any_real)));
}

static void call_constructors(void)
{
    cbsa_bounds a;
    (void)cbsa_of_int(&a, any_int);
    (void)cbsa_of_real(&a, any_real);
    (void)cbsa_of_literal(&a, any_real);
    (void)cbsa_of_rounded(&a, any_real);
    (void)cbsa_any_int(&a);
    (void)cbsa_any_real(&a);
}

static void call_on_bounds(void)
{
    static cbsa_bounds *(*const unary[])(cbsa_bounds *) = {
        cbsa_bounds_floor,  cbsa_bounds_sqrt, cbsa_bounds_sin,  cbsa_bounds_cos,      cbsa_bounds_real,
        cbsa_bounds_negate, cbsa_bounds_abs,  cbsa_bounds_not,  cbsa_bounds_remember, cbsa_bounds_exp,
        cbsa_bounds_log,    cbsa_bounds_tan,  cbsa_bounds_atan, cbsa_bounds_tanh};
    static cbsa_bounds *(*const binary[])(cbsa_bounds *, const cbsa_bounds *) = {
        cbsa_bounds_add,      cbsa_bounds_atan2,        cbsa_bounds_pow,
        cbsa_bounds_subtract, cbsa_bounds_multiply,     cbsa_bounds_divide,
        cbsa_bounds_add_int,  cbsa_bounds_subtract_int, cbsa_bounds_multiply_int,
        cbsa_bounds_div,      cbsa_bounds_mod,          cbsa_bounds_min,
        cbsa_bounds_max,      cbsa_bounds_less,         cbsa_bounds_at_most,
        cbsa_bounds_equal,    cbsa_bounds_and,          cbsa_bounds_or,
        cbsa_bounds_spoil,    cbsa_bounds_inherit,      cbsa_of_bounds};
    const cbsa_bounds b = any_bounds();
    const cbsa_bounds c = any_bounds();
    cbsa_bounds a = any_bounds();
    (void)unary[any_bits % (sizeof unary / sizeof unary[0])](&a);
    a = any_bounds();
    (void)binary[any_bits % (sizeof binary / sizeof binary[0])](&a, &b);
    a = any_bounds();
    (void)cbsa_bounds_if(&a, &b, &c);
    (void)cbsa_bounds_element(&a, &b, cbsa_bounds_position(&c, any_int));
    (void)cbsa_bounds_unless_finite(&a, cbsa_bounds_doubt(&b, any_bool()));
    (void)cbsa_bounds_verdict(&b);
}

static void call_bookkeeping(void)
{
    cbsa_simplex copy;
    cbsa_listen(&run, any_bool() ? listen : NULL);
    simplex.can_be_forced = any_bool();
    (void)cbsa_force_baseline(any_bool() ? &simplex : NULL, any_bool());
    (void)cbsa_report(&run, &clause, (cbsa_cause)any_bits);
    cbsa_decided(&run, &simplex, (cbsa_cause)any_bits);
    cbsa_copy(&copy, &simplex, sizeof copy);
    cbsa_clear(&copy, sizeof copy);
    (void)cbsa_retest_arithmetic(&run);
    (void)(any_bool() ? cbsa_end_tick(&run) : cbsa_end_quiet_tick(&run));
}

int main(void)
{
    while (any_bool()) {
        call_arithmetic();
        call_constructors();
        call_on_bounds();
        call_bookkeeping();
    }
    return 0;
}
