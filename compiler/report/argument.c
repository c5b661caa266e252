#include "report/argument.h"

#include "base/text.h"
#include "report/report.h"

#include <string.h>

/* One occurrence of a unit. NULL is the outermost. */
typedef struct Place {
    const Part *part;
    const struct Place *outer;
} Place;

static const Place *place_within(Argument *argument, const Place *outer, const Part *part)
{
    const Place *place = map_get_pair(&argument->places, outer, (uintptr_t)part);
    if (!place) {
        place = arena_copy(argument->arena, &(Place){part, outer}, sizeof(Place));
        map_put_pair(argument->arena, &argument->places, outer, (uintptr_t)part, place);
    }
    return place;
}

static const Triple *triple_at(Argument *argument, const Check *check, const Place *place)
{
    Triple *triple = map_get_pair(&argument->known, check, (uintptr_t)place);
    if (triple)
        return triple;
    triple = NEW(argument->arena, Triple);
    *triple = (Triple){.number = argument->triples.count + 1,
                       .check = check,
                       .obligation = obligation_of_check(argument->verdicts, check),
                       .place = place};
    PUSH(argument->arena, argument->triples, triple);
    map_put_pair(argument->arena, &argument->known, check, (uintptr_t)place, triple);
    if (!map_get_pair(&argument->first_for, check, 0))
        map_put_pair(argument->arena, &argument->first_for, check, 0, triple);
    return triple;
}

/* A part's guarantee is shown in its own unit, and a nested system's range by the component that writes it.
 */
static const Triple *triple_behind(Argument *argument, const Check *fact, const Place *place)
{
    const Part *part = fact->scope->part;
    const void *origin = fact->origin;
    const Place *inner = place_within(argument, place, part);
    while (fact->kind == CHECK_RANGE && part->unit->kind == UNIT_SYSTEM) {
        const Variable *output = origin;
        part = &part->unit->parts.at[output->writer];
        origin = output->inner;
        inner = place_within(argument, inner, part);
    }
    const Obligation *shown = obligation_of_origin(argument->verdicts, origin, NULL);
    return shown ? triple_at(argument, shown->check, inner) : triple_at(argument, fact, place);
}

static void add_ground(Argument *argument, Triple *triple, const Check *need)
{
    Arena *arena = argument->arena;
    const Part *own = triple->check->scope->part;
    const Part *other = need->scope->part;
    if (need->role == ROLE_GOAL) {
        PUSH(arena, triple->grounds,
             ((Ground){triple_at(argument, need, triple->place), BEARING_LEMMA,
                       need->index > triple->check->index}));
    } else if (other) {
        PUSH(arena, triple->grounds,
             ((Ground){triple_behind(argument, need, triple->place), BEARING_PREMISE, own && other >= own}));
    } else if (need->kind != CHECK_ASSUMPTION && need->kind != CHECK_INPUT_RANGE) {
        PUSH(arena, triple->grounds,
             ((Ground){triple_at(argument, need, triple->place), BEARING_PREMISE, false}));
    } else {
        PUSH(arena, triple->assumed, need);
        const Obligation *discharge =
            triple->place ? obligation_of_origin(argument->verdicts, need->origin, triple->place->part)
                          : NULL;
        if (discharge)
            PUSH(arena, triple->grounds,
                 ((Ground){triple_at(argument, discharge->check, triple->place->outer), BEARING_DISCHARGE,
                           false}));
    }
}

static void find_grounds(Argument *argument, size_t next)
{
    for (; next < argument->triples.count; next++) {
        Triple *triple = argument->triples.at[next];
        for (size_t i = 0; triple->obligation && i < triple->obligation->needs.count; i++)
            add_ground(argument, triple, triple->obligation->needs.at[i]);
    }
}

void argue(Argument *argument, const Obligation *obligation)
{
    const size_t first = argument->triples.count;
    if (!map_get_pair(&argument->first_for, obligation->check, 0))
        triple_at(argument, obligation->check, NULL);
    find_grounds(argument, first);
}

const Triple *argue_for_part(Argument *argument, const Check *guarantee)
{
    const size_t first = argument->triples.count;
    const Triple *triple = triple_behind(argument, guarantee, NULL);
    find_grounds(argument, first);
    return triple;
}

static bool is_clause(const Check *check)
{
    return check->kind == CHECK_ASSUMPTION || check->kind == CHECK_GUARANTEE ||
           check->kind == CHECK_INVARIANT || check->kind == CHECK_ENSURES;
}

bool is_ode(const Check *check)
{
    return is_clause(check) && ((const Clause *)check->origin)->ode;
}

static bool holds_throughout(const Check *check)
{
    return is_clause(check) && ((const Clause *)check->origin)->watched.count > 0;
}

static const char *own_name(const Check *check)
{
    return check->id + strlen(check->scope->id) + 1;
}

static const char *place_name(Arena *arena, const Place *place)
{
    return place ? dotted(arena, place_name(arena, place->outer), place->part->name) : "";
}

const char *triple_text(Arena *arena, const Triple *triple)
{
    const Check *check = triple->check;
    const Part *part = check->scope->part;
    Strings assumed = {0};
    EACH (i, triple->assumed)
        PUSH(arena, assumed, own_name(triple->assumed.at[i]));
    const char *unit =
        triple->place ? place_name(arena, triple->place)
        : part ? arena_string(arena, check->scope->id, strlen(check->scope->id) - strlen(part->name) - 1)
               : check->scope->id;
    const uint32_t period = is_clause(check) ? ((const Clause *)check->origin)->period
                            : check->kind == CHECK_RANGE || check->kind == CHECK_INPUT_RANGE
                                ? 1
                                : check->scope->unit->period;
    return arena_format(
        arena, "⟨%s⟩ %s [%u] ⟨%s%s⟩", assumed.count > 0 ? join(arena, assumed, " ∧ ") : "true", unit, period,
        dotted(arena, part ? part->name : "", own_name(check)), holds_throughout(check) ? " throughout" : "");
}

const char *claim_text(const Check *check)
{
    const char *colon = is_clause(check) && !is_ode(check) ? strchr(check->text, ':') : NULL;
    return colon ? colon + 1 + strspn(colon + 1, " ") : check->text;
}

static void add_grounds(Text *text, const Triple *triple, Bearing bearing, const char *words)
{
    Strings numbers = {0};
    EACH (i, triple->grounds)
        if (triple->grounds.at[i].bearing == bearing)
            PUSH(text->arena, numbers,
                 arena_format(text->arena, "(%zu)%s", triple->grounds.at[i].triple->number,
                              triple->grounds.at[i].delayed ? " at earlier ticks" : ""));
    if (numbers.count > 0)
        text_format(text, "%s %s", words, join_words(text->arena, numbers, "and"));
}

const char *justification(Arena *arena, const Triple *triple)
{
    const Obligation *obligation = triple->obligation;
    Text text = {.arena = arena};
    if (!obligation || status_of(obligation) == STATUS_TRUSTED) {
        text_add(&text, is_ode(triple->check) ? "trusted, as physics; cbsa works out bounds on its solutions"
                                              : "trusted");
        add_grounds(&text, triple, BEARING_DISCHARGE, "; assumptions discharged in");
        return text_string(&text);
    }
    if (status_of(obligation) != STATUS_PROVED && status_of(obligation) != STATUS_CONDITIONAL)
        return arena_format(arena, "NOT PROVED: %s", status_word(status_of(obligation)));
    const bool is_system = obligation->program->unit->kind == UNIT_SYSTEM;
    bool has_premise = false;
    EACH (i, triple->grounds)
        has_premise |= triple->grounds.at[i].bearing == BEARING_PREMISE;
    text_add(&text, status_of(obligation) == STATUS_CONDITIONAL ? "CONDITIONAL: " : "");
    text_add(&text, !is_system ? "from its code" : has_premise ? "by Rule AG" : "with no part's guarantee");
    add_grounds(&text, triple, BEARING_PREMISE, is_system ? " from" : ", trusting");
    add_grounds(&text, triple, BEARING_LEMMA, ", together with");
    add_grounds(&text, triple, BEARING_DISCHARGE, "; assumptions discharged in");
    text_add(&text, obligation->needs_are_fewest ? "" : " (time ran out, so some of this may be needless)");
    return text_string(&text);
}

static bool rests_on(const Argument *argument, const Triple *from, const Triple *target)
{
    Arena scratch = {0};
    bool *seen = NEW_ARRAY(&scratch, bool, argument->triples.count + 1);
    VEC(const Triple *) found = {0};
    PUSH(&scratch, found, from);
    for (size_t i = 0; i < found.count && !seen[target->number]; i++) {
        EACH (j, found.at[i]->grounds) {
            const Triple *next = found.at[i]->grounds.at[j].triple;
            if (!seen[next->number])
                PUSH(&scratch, found, next);
            seen[next->number] = true;
        }
    }
    const bool rests = seen[target->number];
    arena_release(&scratch);
    return rests;
}

static const char *delay_text(Arena *arena, const Triple *triple, Ground ground)
{
    const Part *reader = triple->check->scope->part;
    const Place *writer = ground.triple->place;
    while (writer && writer->outer != triple->place)
        writer = writer->outer;
    if (ground.bearing == BEARING_LEMMA || !reader || !writer)
        return "it is checked later in a tick";
    return writer->part == reader
               ? arena_format(arena, "%s steps after its assumptions are checked", reader->name)
               : arena_format(arena, "%s runs after %s", writer->part->name, reader->name);
}

Strings circles(const Argument *argument)
{
    Arena *arena = argument->arena;
    Strings sentences = {0};
    EACH (i, argument->triples) {
        const Triple *triple = argument->triples.at[i];
        EACH (j, triple->grounds) {
            const Ground ground = triple->grounds.at[j];
            if (ground.delayed && rests_on(argument, ground.triple, triple))
                PUSH(arena, sentences,
                     arena_format(arena,
                                  "(%zu) and (%zu) rest on each other. That is sound because %s: (%zu) uses "
                                  "(%zu) with a delay of one tick.",
                                  triple->number, ground.triple->number, delay_text(arena, triple, ground),
                                  triple->number, ground.triple->number));
        }
    }
    return sentences;
}
