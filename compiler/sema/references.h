/* What each name in a spec stands for, as an editor asks. */
#ifndef CBSA_SEMA_REFERENCES_H
#define CBSA_SEMA_REFERENCES_H

#include "sema/spec.h"

typedef struct Reference {
    Span use;
    Span definition;   /* with no source for what is built in */
    const Type *type;  /* may be NULL */
    const Expr *value; /* of a constant, or NULL */
} Reference;

typedef VEC(Reference) References;

/* As `spec_check`. Even after an error, `references` has the names that could be resolved. */
const Spec *spec_check_noting(Diagnostics *diagnostics, const Source *source, AstItems items,
                              SpecRequest request, References *references);

#endif
