#include "derive/guard_derive.h"

#include "base/clock.h"
#include "base/text.h"
#include "lower/recovery.h"

#include <math.h>

/* Of the time that is left. */
#define DESIGN_SHARE 0.45

/* NULL if the language refuses the text, which is then no fault in the user's input. */
static const Spec *spec_with(Arena *arena, const GuardRequest *request, DerivedGuard *guard,
                             const Design *design)
{
    const Target *target = request->parts->target;
    Diagnostics diagnostics = {.arena = arena};
    guard->text = guard_text(request->parts, guard->style, design);
    guard->edit = edit_guard(arena, target, request->earlier, guard->text);
    const Spec *spec = editor_read(&diagnostics, &guard->edit.editor, target->spec,
                                   (OutputFiles){&guard->edit.file, 1, 1}, &(AstItems){0});
    for (size_t i = diagnostics.items.count; !spec && i-- > 0;)
        if (diagnostics.items.at[i].is_error)
            guard->failure = diagnostics.items.at[i].message;
    return spec;
}

static const Lookahead *own_lookahead(Arena *arena, const Target *target, const Spec *spec)
{
    const char *name = guard_name(arena, target->unit->name, target->simplex->variable->name, "recovers");
    size_t i = 0;
    while (!same(spec->system->lookaheads.at[i]->function->name, name))
        i++;
    return spec->system->lookaheads.at[i];
}

static DerivedGuard designed(Arena *arena, const GuardRequest *request, bool allows_rounding)
{
    DerivedGuard guard = {.style = {allows_rounding, request->corrects}};
    const Spec *draft = spec_with(arena, request, &guard, NULL);
    if (!draft)
        return guard;
    DesignRequest design = request->design;
    design.deadline = seconds_now() + DESIGN_SHARE * (request->options.deadline - seconds_now());
    design.budget /= request->corrects ? CORRECTING_LOOKAHEADS : 1;
    guard.design =
        design_guard(recovery_of(arena, draft, own_lookahead(arena, request->parts->target, draft)), &design);
    guard.failure = guard.design.failure;
    return guard;
}

/* A proof of these also proves what they rest on. Another plant may be yet to get its guard. */
static Strings goals_of(Arena *arena, const GuardParts *parts)
{
    const char *system = parts->target->spec->system->id;
    Strings ids = {0};
    PUSH(arena, ids, parts->target->unit->id);
    /* So that a report names a part that fails. */
    EACH (i, parts->target->spec->system->parts) {
        const Unit *unit = parts->target->spec->system->parts.at[i].unit;
        EACH (j, unit->clauses)
            if (unit->clauses.at[j]->kind == CLAUSE_GUARANTEE && unit != parts->target->unit)
                PUSH(arena, ids, dotted(arena, unit->id, unit->clauses.at[j]->name));
    }
    if (!parts->has_other_plants)
        PUSH(arena, ids, system);
    EACH (i, parts->kept)
        PUSH(arena, ids, dotted(arena, system, parts->kept.at[i]->name));
    return ids;
}

DerivedGuard derive_guard(Diagnostics *diagnostics, const GuardRequest *request)
{
    Arena *arena = diagnostics->arena;
    const DesignRequest *design = &request->design;
    DerivedGuard guard = designed(arena, request, true);
    /* A rounding error that does not vanish at rest lets a plant that only stops creep for ever. And a state
       may well be beyond the bound that rules out overflow. */
    const bool crashes = guard.design.crash.decisions.count > 0;
    if (crashes || (guard.design.lacks_region && !request->options.on_doubles)) {
        if (!crashes)
            design->tell(design->listener, "trying again with a baseline that does not round");
        guard = designed(arena, request, false);
    }
    const Spec *spec = guard.failure ? NULL : spec_with(arena, request, &guard, &guard.design);
    if (!spec)
        return guard;
    design->tell(design->listener, "proving the system");
    ProveOptions options = request->options;
    options.timeout = fmax(options.deadline - seconds_now(), 0);
    options.only = goals_of(arena, request->parts);
    guard.verdicts = prove(diagnostics, spec, &options);
    if (!guard.verdicts || overall_status(guard.verdicts) != STATUS_PROVED)
        guard.failure = "a guard was found, but the system was not proved with it";
    return guard;
}
