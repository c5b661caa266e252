#include "solver/lp.h"

#include <glpk.h>
#include <math.h>

enum { MOST_PIVOTS = 5000, MOST_EXACT_PIVOTS = 30 };

struct Lp {
    glp_prob *problem;
    size_t columns;
    int *places;
    double *factors;
};

static void free_problem(void *problem)
{
    glp_delete_prob(problem);
}

Lp *lp_new(Arena *arena, size_t rows, size_t columns)
{
    Lp *lp = NEW(arena, Lp);
    *lp = (Lp){glp_create_prob(), columns, NEW_ARRAY(arena, int, columns + 1),
               NEW_ARRAY(arena, double, columns + 1)};
    arena_defer(arena, free_problem, lp->problem);
    glp_term_out(GLP_OFF);
    /* GLPK takes no empty problem. */
    glp_add_rows(lp->problem, rows > 0 ? (int)rows : 1);
    glp_add_cols(lp->problem, columns > 0 ? (int)columns : 1);
    return lp;
}

static int kind_of(double low, double high)
{
    return isfinite(low)    ? !isfinite(high) ? GLP_LO
                              : low < high    ? GLP_DB
                                              : GLP_FX
           : isfinite(high) ? GLP_UP
                            : GLP_FR;
}

void lp_set_row(Lp *lp, size_t row, const double *factors, double low, double high)
{
    int count = 0;
    for (size_t i = 0; i < lp->columns; i++) {
        if (fabs(factors[i]) > 1e-100 && fabs(factors[i]) < 1e100) {
            lp->places[++count] = (int)i + 1;
            lp->factors[count] = factors[i];
        }
    }
    glp_set_mat_row(lp->problem, (int)row + 1, count, lp->places, lp->factors);
    glp_set_row_bnds(lp->problem, (int)row + 1, kind_of(low, high), low, high);
}

void lp_set_column(Lp *lp, size_t column, double low, double high, double cost)
{
    glp_set_col_bnds(lp->problem, (int)column + 1, kind_of(low, high), low, high);
    glp_set_obj_coef(lp->problem, (int)column + 1, cost);
}

bool lp_minimise(Lp *lp)
{
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.msg_lev = GLP_MSG_OFF;
    settings.it_lim = MOST_PIVOTS;
    if (glp_simplex(lp->problem, &settings) != 0) {
        glp_std_basis(lp->problem);
        if (glp_simplex(lp->problem, &settings) != 0)
            return false;
    }
    return glp_get_status(lp->problem) == GLP_OPT;
}

bool lp_polish(Lp *lp)
{
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.msg_lev = GLP_MSG_OFF;
    settings.it_lim = MOST_EXACT_PIVOTS;
    return glp_exact(lp->problem, &settings) == 0 && glp_get_status(lp->problem) == GLP_OPT;
}

double lp_value(const Lp *lp, size_t column)
{
    return glp_get_col_prim(lp->problem, (int)column + 1);
}

double lp_dual(const Lp *lp, size_t row)
{
    return glp_get_row_dual(lp->problem, (int)row + 1);
}
