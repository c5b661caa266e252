#include "prove/ledger.h"

#include "base/text.h"

#include <stdlib.h>

static Book *open_book(Ledger *ledger, const Program *program)
{
    Arena *arena = ledger->arena;
    Book *book = arena_copy(arena, &(Book){.program = program}, sizeof(Book));
    EACH (i, program->checks) {
        const Check *check = program->checks.at[i];
        const Entry entry = {.obligation = {.check = check,
                                            .program = program,
                                            .verdict = chain_verdict(ledger->chain, check)},
                             .book = book,
                             .finding.goal = check};
        if (!entry.obligation.verdict)
            continue;
        PUSH(arena, book->entries, arena_copy(arena, &entry, sizeof entry));
        map_put_pair(arena, &ledger->entry_of, check, 0, LAST(book->entries));
        ledger->trusts |= is_trusted(&entry);
    }
    return book;
}

Ledger *ledger_new(Arena *arena, const Spec *spec, bool on_doubles)
{
    Ledger *ledger = NEW(arena, Ledger);
    *ledger = (Ledger){.arena = arena, .chain = chain_new(arena, spec, on_doubles)};
    const Programs programs = chain_programs(ledger->chain);
    EACH (i, programs)
        PUSH(arena, ledger->books, open_book(ledger, programs.at[i]));
    return ledger;
}

Entry *entry_of(const Ledger *ledger, const Check *check)
{
    return map_get_pair(&ledger->entry_of, check, 0);
}

bool is_trusted(const Entry *entry)
{
    return entry->obligation.check->role != ROLE_GOAL;
}

bool has_proof(const Entry *entry)
{
    return theorem_proves(entry->finding.theorem, entry->obligation.check);
}

bool seems_proved(const Entry *entry)
{
    return has_proof(entry) && !entry->obligation.vacuity && entry->obligation.rests_on.count == 0;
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

static int by_goal(const void *a, const void *b)
{
    const size_t left = (*(Finding *const *)a)->goal->index;
    const size_t right = (*(Finding *const *)b)->goal->index;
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

void ask(const Ledger *ledger, Entries entries, Questions questions, double seconds_to_leave)
{
    portfolio_answer(ledger->portfolio, questions, seconds_to_leave);
    Map first_with = {0};
    EACH (i, entries) {
        Entry *entry = entries.at[i];
        if (!has_proof(entry))
            continue;
        const Entry *first = map_get_pair(&first_with, entry->finding.theorem, 0);
        entry->facts = first ? first->facts : theorem_facts(ledger->arena, entry->finding.theorem);
        map_put_pair(ledger->arena, &first_with, entry->finding.theorem, 0, entry);
    }
}
