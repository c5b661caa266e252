#include "prove/ledger.h"

static void take_answer(Arena *arena, Entry *entry, const News *news)
{
    Obligation *obligation = &entry->obligation;
    obligation->needs_are_fewest = news->kind == NEWS_SETTLED;
    const Indices needs = obligation->needs_are_fewest ? news->support : entry->finding.news.support;
    EACH (i, needs)
        PUSH(arena, obligation->needs, entry->book->program->checks.at[needs.at[i]]);
}

void find_needs(const Ledger *ledger)
{
    Questions questions = {0};
    Entries asked = {0};
    EACH (b, ledger->books) {
        EACH (e, ledger->books.at[b]->entries) {
            Entry *entry = ledger->books.at[b]->entries.at[e];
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
