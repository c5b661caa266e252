/* Pushes each face out, generously, until all hold. Then draws each in, which can only help the others. */
#include "plant/trap.h"

#include <math.h>

enum { MOST_STATES = 16, MOST_PUSHES = 70, MOST_ROUNDS = 150, MOST_PASSES = 30, HALVINGS = 10 };

static double *end_of(Interval *box, size_t face)
{
    return face % 2 ? &box[face / 2].high : &box[face / 2].low;
}

static bool push_out(const Trapper *trapper, Interval *box, size_t face)
{
    const Interval side = box[face / 2];
    const double from = *end_of(box, face);
    const double least = fmax(0.08 * (side.high - side.low), 1e-6 * interval_size(side) + 1e-9);
    for (int push = 0; push < MOST_PUSHES; push++) {
        *end_of(box, face) = from + ldexp(face % 2 ? least : -least, push);
        if (fabs(*end_of(box, face)) < 1e12 && face_holds(trapper, box, face))
            return true;
    }
    return false;
}

static void grow(const Trapper *trapper, Interval *box)
{
    bool has_grown = true;
    for (size_t round = 0; has_grown; round++) {
        has_grown = false;
        for (size_t face = 0; face < 2 * trapper->equations->states.count; face++) {
            if (!interval_is_bounded(box[face / 2]) || face_holds(trapper, box, face))
                continue;
            has_grown = true;
            if (round >= MOST_ROUNDS || !push_out(trapper, box, face))
                box[face / 2] = interval_anything();
        }
    }
}

/* Returns by what share of its side it came in. */
static double draw_in(const Trapper *trapper, Interval *box, size_t face)
{
    const Interval side = box[face / 2];
    const double from = *end_of(box, face);
    double holds = from;
    double fails = *end_of(trapper->start, face);
    for (int round = 0; round <= HALVINGS && holds != fails; round++) {
        *end_of(box, face) = round == 0 ? fails : holds / 2 + fails / 2;
        *(face_holds(trapper, box, face) ? &holds : &fails) = *end_of(box, face);
    }
    *end_of(box, face) = holds;
    return holds == from ? 0 : fabs(holds - from) / (side.high - side.low);
}

Interval *find_box_trap(const Trapper *trapper)
{
    const size_t n = trapper->equations->states.count;
    Interval *box = arena_copy(trapper->equations->store->arena, trapper->start,
                               trapper->conditions.variables * sizeof *box);
    if (n <= MOST_STATES)
        grow(trapper, box);
    renew_work(trapper);
    double gain = 1;
    for (size_t pass = 0; n <= MOST_STATES && pass < MOST_PASSES && gain > 5e-4; pass++) {
        gain = 0;
        for (size_t face = 0; face < 2 * n; face++)
            gain = interval_is_bounded(box[face / 2]) ? fmax(gain, draw_in(trapper, box, face)) : gain;
    }
    renew_work(trapper);
    const bool is_trap = box_is_trap(trapper, box);
    for (size_t i = 0; !is_trap && i < n; i++)
        box[i] = interval_anything();
    return box;
}
