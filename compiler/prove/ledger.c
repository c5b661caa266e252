#include "prove/ledger.h"

#include "base/text.h"

#include <stdlib.h>

/* A given is an obligation, a trusted one, in the unit that states it: not where it is an assumption, and not
   in a system that only uses it. */
static bool is_obligation(const Check *check)
{
    return check->role == ROLE_GOAL || (!check->scope->part && check->kind != CHECK_ASSUMPTION &&
                                        check->kind != CHECK_INPUT_RANGE && check->kind != CHECK_ROUNDING);
}

static void file_entry(Arena *arena, Book *book, Entry *entry)
{
    const Check *check = entry->obligation.check;
    const Part *part = check->scope->part;
    PUSH(arena, book->entries, entry);
    book->entry_of[check->index] = entry;
    if (!part && check->origin)
        map_put_pair(arena, &book->by_origin, check->origin, 0, entry);
    if (!part && (check->kind == CHECK_DEFINED || check->kind == CHECK_OVERFLOW))
        PUSH(arena, book->definedness, entry);
    if (part && check->role == ROLE_GOAL) {
        Entries *discharges = map_get_pair(&book->discharges, part, 0);
        discharges = discharges ? discharges : NEW(arena, Entries);
        PUSH(arena, *discharges, entry);
        map_put_pair(arena, &book->discharges, part, 0, discharges);
    }
}

static Book *open_book(Arena *arena, const Program *program, size_t index)
{
    Book *book = NEW(arena, Book);
    *book = (Book){
        .index = index, .program = program, .entry_of = NEW_ARRAY(arena, Entry *, program->checks.count)};
    EACH (i, program->checks) {
        const Check *check = program->checks.at[i];
        if (check->scope->part && check->role == ROLE_GIVEN)
            map_put_pair(arena, &book->facts, check->origin, (uintptr_t)check->scope->part, check);
        if (!is_obligation(check))
            continue;
        Entry *entry = NEW(arena, Entry);
        *entry = (Entry){.obligation = {.check = check,
                                        .program = program,
                                        .status = check->role == ROLE_GOAL ? STATUS_UNKNOWN : STATUS_TRUSTED},
                         .book = book,
                         .finding = {.goal = i, .status = STATUS_UNKNOWN}};
        file_entry(arena, book, entry);
    }
    return book;
}

Ledger *ledger_new(Arena *arena, const Spec *spec, bool on_doubles)
{
    Ledger *ledger = NEW(arena, Ledger);
    ledger->arena = arena;
    EACH (i, spec->units) {
        PUSH(arena, ledger->books,
             open_book(
                 arena,
                 (on_doubles ? lower_for_proof_on_doubles : lower_for_proof)(arena, spec, spec->units.at[i]),
                 i));
        EACH (j, LAST(ledger->books)->entries)
            ledger->trusts |= LAST(ledger->books)->entries.at[j]->obligation.status == STATUS_TRUSTED;
        map_put_pair(arena, &ledger->book_of, spec->units.at[i], 0, LAST(ledger->books));
    }
    return ledger;
}

void warn_of_shared_ids(Diagnostics *diagnostics, const Ledger *ledger)
{
    Map by_id = {0};
    EACH (b, ledger->books) {
        EACH (e, ledger->books.at[b]->entries) {
            const Check *check = ledger->books.at[b]->entries.at[e]->obligation.check;
            const Check *other = map_get(&by_id, check->id);
            if (!other)
                map_put(ledger->arena, &by_id, check->id, check);
            else if (other->at.source != check->at.source || other->at.start != check->at.start)
                warning_at(diagnostics, check->at,
                           "'%s' is also the id of what is at %s; rename one, so that reports and logs tell "
                           "them apart",
                           check->id, span_place(ledger->arena, other->at));
        }
    }
}

static void add_entries(Arena *arena, Entries *entries, const Entries *more)
{
    for (size_t i = 0; more && i < more->count; i++)
        PUSH(arena, *entries, more->at[i]);
}

Entries grounds_of(const Ledger *ledger, const Book *book, const Check *fact)
{
    Arena *arena = ledger->arena;
    const Part *part = fact->scope->part;
    Entries grounds = {0};
    if (fact->role == ROLE_GOAL)
        PUSH(arena, grounds, book->entry_of[fact->index]);
    if (!part || fact->kind == CHECK_CALL || fact->kind == CHECK_ROUNDING)
        return grounds;
    const Book *inner = map_get_pair(&ledger->book_of, part->unit, 0);
    if (fact->kind == CHECK_RANGE && part->unit->kind == UNIT_SYSTEM) {
        const Variable *output = fact->origin;
        const Part *writer = &part->unit->parts.at[output->writer];
        grounds = grounds_of(ledger, inner, map_get_pair(&inner->facts, output->inner, (uintptr_t)writer));
    } else {
        PUSH(arena, grounds, map_get_pair(&inner->by_origin, fact->origin, 0));
    }
    add_entries(arena, &grounds, &inner->definedness);
    add_entries(arena, &grounds, map_get_pair(&book->discharges, part, 0));
    return grounds;
}

static int by_goal(const void *a, const void *b)
{
    const size_t left = (*(Finding *const *)a)->goal;
    const size_t right = (*(Finding *const *)b)->goal;
    return (left > right) - (left < right);
}

static const char *chain_key(Arena *arena, const Chain *by)
{
    Text key = {.arena = arena};
    text_add(&key, by ? "by" : "all");
    for (size_t i = 0; by && i < by->links.count; i++)
        text_format(&key, " %s.%s", by->links.at[i].part ? by->links.at[i].part->name : "",
                    by->links.at[i].clause->name);
    return key.bytes;
}

void add_questions(Arena *arena, Entries entries, Question shape, Questions *questions)
{
    Map by_chain = {0};
    const size_t first = questions->count;
    EACH (i, entries) {
        const char *key = chain_key(arena, entries.at[i]->obligation.check->by);
        Question *question = map_get(&by_chain, key);
        if (!question) {
            question = arena_copy(arena, &shape, sizeof shape);
            map_put(arena, &by_chain, key, question);
            PUSH(arena, *questions, question);
        }
        PUSH(arena, question->findings, &entries.at[i]->finding);
    }
    for (size_t i = first; i < questions->count; i++)
        qsort(questions->at[i]->findings.at, questions->at[i]->findings.count, sizeof(Finding *), by_goal);
}
