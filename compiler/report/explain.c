#include "report/argument.h"

#include "base/text.h"
#include "report/report.h"

#include <string.h>

static const char *name_in(const Check *check, const Unit *system)
{
    return check->id + strlen(system->id) + 1;
}

/* False where no `by` could say it: it is not proved, or only together with a discharge. */
static bool add_needed_names(Arena *arena, const Obligation *obligation, Map *seen, Strings *names)
{
    EACH (i, obligation->needs) {
        const Check *need = obligation->needs.at[i];
        const char *name = name_in(need, obligation->program->unit);
        if (need->role == ROLE_GOAL && need->kind != CHECK_GUARANTEE && need->kind != CHECK_INVARIANT)
            return false;
        if ((need->role == ROLE_GOAL || need->kind == CHECK_GUARANTEE) && !map_get(seen, name))
            PUSH(arena, *names, name);
        map_put(arena, seen, name, name);
    }
    return obligation->needs_are_fewest;
}

/* One line serves every binding of the system's parameters. NULL if there can be none. */
static const char *by_line(Arena *arena, const Verdicts *verdicts, const Obligation *obligation)
{
    const Check *check = obligation->check;
    const Unit *system = obligation->program->unit;
    if (system->kind != UNIT_SYSTEM || check->by || check->kind == CHECK_DEFINED)
        return NULL;
    Strings names = {0};
    Map seen = {0};
    EACH (i, verdicts->obligations) {
        const Obligation *other = verdicts->obligations.at[i];
        if (other->check->at.start == check->at.start && same(other->program->unit->name, system->name) &&
            same(name_in(other->check, other->program->unit), name_in(check, system)) &&
            !add_needed_names(arena, other, &seen, &names))
            return NULL;
    }
    if (names.count == 0)
        return NULL;
    const char *chain = join(arena, names, ", ");
    if (check->scope->part)
        return arena_format(arena, "in %s: discharge %s by %s;", system->name, name_in(check, system), chain);
    const size_t length = strlen(check->text);
    return arena_format(arena, "in %s: %.*s by %s;", system->name,
                        (int)(length - (check->text[length - 1] == ';')), check->text, chain);
}

static void print_lines(FILE *stream, const char *heading, Strings lines)
{
    if (lines.count > 0)
        fprintf(stream, "\n  %s\n", heading);
    EACH (i, lines)
        fprintf(stream, "    %s\n", lines.at[i]);
}

static Strings parts_left_out(Arena *arena, const Argument *argument, const Unit *system)
{
    Map used = {0};
    EACH (i, argument->triples) {
        const Obligation *obligation = argument->triples.at[i]->obligation;
        for (size_t j = 0; obligation && j < obligation->needs.count; j++)
            map_put_pair(arena, &used, obligation->needs.at[j]->scope->part, 0, obligation);
    }
    Strings unused = {0};
    EACH (i, system->parts)
        if (!map_get_pair(&used, &system->parts.at[i], 0) &&
            &system->parts.at[i] != argument->triples.at[0]->check->scope->part)
            PUSH(arena, unused, system->parts.at[i].name);
    return unused;
}

static void print_triples(FILE *stream, const Argument *argument, size_t first)
{
    Arena *arena = argument->arena;
    for (size_t i = first; i < argument->triples.count; i++) {
        const Triple *triple = argument->triples.at[i];
        fprintf(stream, "  %-5s %s\n          %s\n          %s\n",
                arena_format(arena, "(%zu)", triple->number), triple_text(arena, triple),
                printable(arena, claim_text(triple->check)), justification(arena, triple));
    }
}

static Strings pins_of(const Argument *argument)
{
    Strings pins = {0};
    Map offered = {0};
    EACH (i, argument->triples) {
        const Obligation *obligation = argument->triples.at[i]->obligation;
        const char *pin = obligation ? by_line(argument->arena, argument->verdicts, obligation) : NULL;
        if (pin && !map_get(&offered, pin)) {
            map_put(argument->arena, &offered, pin, pin);
            PUSH(argument->arena, pins, printable(argument->arena, pin));
        }
    }
    return pins;
}

/* A slow part may state the very claim. The proof for every tick need not use that, but a reviewer looks for
 * it. */
static void print_restatements(FILE *stream, Argument *argument, const Obligation *obligation)
{
    EACH (i, obligation->program->checks) {
        const Check *fact = obligation->program->checks.at[i];
        if (obligation->check->kind != CHECK_GUARANTEE || fact->kind != CHECK_GUARANTEE ||
            !fact->scope->part || fact->scope->part->labelled ||
            !same(claim_text(fact), claim_text(obligation->check)))
            continue;
        const size_t first = argument->triples.count;
        argue_for_part(argument, fact);
        if (argument->triples.count > first)
            fprintf(stream,
                    "\n  %s says the same at its own instants. The proof above does without that:\n\n",
                    fact->scope->part->name);
        print_triples(stream, argument, first);
    }
}

void print_explanation(Arena *arena, FILE *stream, const Verdicts *verdicts, const Obligation *obligation)
{
    Argument argument = {.arena = arena, .verdicts = verdicts};
    argue(&argument, obligation);
    fprintf(stream, "%s: %s\n\n", obligation->check->id, status_word(status_of(obligation)));
    print_triples(stream, &argument, 0);
    const Strings unused = parts_left_out(arena, &argument, obligation->program->unit);
    if (status_of(obligation) == STATUS_PROVED && unused.count > 0)
        fprintf(stream, "\n  It is independent of %s.\n", join_words(arena, unused, "and"));
    if (status_of(obligation) == STATUS_PROVED || status_of(obligation) == STATUS_CONDITIONAL)
        print_restatements(stream, &argument, obligation);
    print_lines(stream, "The reasoning is circular:", circles(&argument));
    print_lines(stream, "To let the proof use only these guarantees, write:", pins_of(&argument));
}
