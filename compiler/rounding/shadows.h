/* A shadow is a cell kept beside another, with one leaf for each of its leaves. In a proof it says whether
   the value met a fault; in executable core it holds bounds on the exact value. Both travel through places,
   calls and assignments in the same way, which is here. */
#ifndef CBSA_ROUNDING_SHADOWS_H
#define CBSA_ROUNDING_SHADOWS_H

#include "base/map.h"
#include "core/code.h"

typedef enum ShadowKind { SHADOW_FAULT, SHADOW_BOUNDS } ShadowKind;

typedef struct Shadows {
    Arena *arena;
    Program *program;
    ShadowKind kind;
    /* The shadow of some code, and of one leaf of what an action assigns. */
    const Code *(*of_code)(void *context, const Code *code);
    const Code *(*of_assignment)(void *context, const Action *action, size_t leaf);
    void *context;
    Map cells, twins, assignments;
} Shadows;

/* NULL if it has none yet. */
Cell *find_shadow(const Shadows *shadows, const Cell *cell);
Cell *shadow_of(Shadows *shadows, const Cell *cell);
const Code *shadow_leaf(Shadows *shadows, const Cell *cell, size_t leaf);

/* Gives the index to use in place of the variable one of `element`. */
typedef const Code *IndexGuard(void *context, const Code *element);

typedef struct Access {
    const Code *place;  /* with the indices that the guard gave */
    const Code *offset; /* of its first leaf within the cell */
} Access;

/* The guard sees the outermost array first. */
Access access_of(Arena *arena, const Code *place, IndexGuard *guard, void *context);
const Code *shadow_at(Shadows *shadows, const Cell *cell, const Code *offset);

/* The procedure that gives the shadow of a call. For faults it takes the arguments, and then the shadows of
   the scalar ones. For bounds, those shadows take their arguments' places. */
Procedure *twin_of(Shadows *shadows, const Procedure *procedure);

void assign_shadow(Shadows *shadows, const Action *action, Actions *out);
/* Does that before each assignment to a cell that has a shadow, or that gets one on the way. */
void assign_all_shadows(Shadows *shadows);

#endif
