#include "prove/ledger.h"

static void take_answer(Arena *arena, Entry *entry, const News *news)
{
    Obligation *obligation = &entry->obligation;
    obligation->needs_are_fewest = news->kind == NEWS_SETTLED;
    const Indices needs = obligation->needs_are_fewest ? news->support : entry->finding.news.support;
    EACH (i, needs)
        PUSH(arena, obligation->needs, entry->book->program->checks.at[needs.at[i]]);
}

/* There is no proof to say which of its assumptions an extern component can do without. */
static void need_all_assumptions(Arena *arena, Obligation *obligation)
{
    EACH (i, obligation->program->checks) {
        const Check *check = obligation->program->checks.at[i];
        if (check->kind == CHECK_ASSUMPTION || check->kind == CHECK_INPUT_RANGE)
            PUSH(arena, obligation->needs, check);
    }
}

void find_needs(const Ledger *ledger)
{
    Questions questions = {0};
    Entries asked = {0};
    EACH (b, ledger->books) {
        EACH (e, ledger->books.at[b]->entries) {
            Entry *entry = ledger->books.at[b]->entries.at[e];
            if (entry->obligation.status == STATUS_TRUSTED && entry->book->program->unit->kind == UNIT_EXTERN)
                need_all_assumptions(ledger->arena, &entry->obligation);
            if (entry->obligation.status != STATUS_PROVED && entry->obligation.status != STATUS_CONDITIONAL)
                continue;
            const Question shape = {
                .unit = b, .retries = entry->finding.news.text, .inquiry = STRATEGY_NEEDS};
            PUSH(ledger->arena, asked, entry);
            PUSH(ledger->arena, questions, inquiry_new(ledger->arena, shape, entry->finding.goal));
        }
    }
    portfolio_answer(ledger->portfolio, questions, 0);
    EACH (i, asked)
        take_answer(ledger->arena, asked.at[i], &questions.at[i]->findings.at[0]->news);
}
