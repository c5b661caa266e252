#include "replay/history.h"

#include "replay/clause_signals.h"

#include <math.h>

enum { MOST_SLOTS = 2048, FEWEST_SLOTS = 16, SLOTS_IN_ALL = 1 << 20 };

History *history_new(Arena *arena, const Machine *machine, Signals signals)
{
    History *history = NEW(arena, History);
    *history = (History){.arena = arena,
                         .machine = machine,
                         .read = clause_signals(arena, machine, signals, MOST_PLOTTED_SIGNALS + 1),
                         .slots = MOST_SLOTS,
                         .ticks_a_slot = 1};
    Indices kept = {0};
    EACH (i, machine->program->checks)
        EACH (j, history->read[i])
            PUSH(arena, kept, history->read[i].at[j]);
    indices_sort(&kept);
    while (history->slots > FEWEST_SLOTS && history->slots * kept.count > SLOTS_IN_ALL)
        history->slots /= 2;
    EACH (i, signals)
        PUSH(arena, history->curves,
             ((Curve){signals.at[i],
                      indices_contain(kept, i) ? NEW_ARRAY(arena, Slot, history->slots) : NULL}));
    return history;
}

static Slot joined(Slot earlier, Slot later)
{
    Slot slot = later.has_finite ? later : earlier;
    if (earlier.has_finite && later.has_finite) {
        slot.low = fmin(earlier.low, later.low);
        slot.high = fmax(earlier.high, later.high);
    }
    slot.has_other = earlier.has_other || later.has_other;
    return slot;
}

static void widen_slots(History *history)
{
    const size_t half = history->slots / 2;
    EACH (i, history->curves) {
        Slot *slots = history->curves.at[i].slots;
        for (size_t j = 0; slots && j < history->slots; j++)
            slots[j] = j < half ? joined(slots[2 * j], slots[2 * j + 1]) : (Slot){0};
    }
    EACH (i, history->breaches) {
        bool *slots = history->breaches.at[i].slots;
        for (size_t j = 0; j < history->slots; j++)
            slots[j] = j < half && (slots[2 * j] || slots[2 * j + 1]);
    }
    history->ticks_a_slot *= 2;
}

static void note_breach(History *history, size_t check, size_t slot)
{
    size_t i = 0;
    while (i < history->breaches.count && history->breaches.at[i].check != check)
        i++;
    if (i == MOST_PLOTTED_CLAUSES)
        return;
    if (i == history->breaches.count)
        PUSH(history->arena, history->breaches,
             ((Breach){check, history->machine->run.tick - 1,
                       NEW_ARRAY(history->arena, bool, history->slots)}));
    history->breaches.at[i].slots[slot] = true;
}

void history_add_tick(History *history)
{
    const Machine *machine = history->machine;
    if (history->ticks == 0)
        history->first_tick = machine->run.tick - 1;
    if (history->ticks == history->slots * history->ticks_a_slot)
        widen_slots(history);
    const size_t slot = (size_t)(history->ticks++ / history->ticks_a_slot);
    EACH (i, history->curves) {
        const Curve *curve = &history->curves.at[i];
        if (!curve->slots)
            continue;
        const Value value = *curve->signal.value;
        const double level = curve->signal.type->kind == TYPE_REAL ? value.real : (double)value.whole;
        curve->slots[slot] =
            joined(curve->slots[slot], (Slot){level, level, level, isfinite(level), !isfinite(level)});
    }
    EACH (i, machine->program->checks)
        if (was_just_broken(machine, i))
            note_breach(history, i, slot);
}
