#include "prove/ledger.h"

/* Ranges alone can always be kept. */
bool has_contradictable_fact(const Book *book)
{
    EACH (i, book->program->checks) {
        const Check *check = book->program->checks.at[i];
        if (check->role == ROLE_GIVEN && !check->scope->part &&
            (check->kind == CHECK_ASSUMPTION || check->kind == CHECK_ENSURES ||
             (check->kind == CHECK_CALL && check->origin)))
            return true;
    }
    return false;
}

/* Where nothing is assumed or trusted, the code of a system's parts is a run of their proved guarantees. */
static bool is_worth_asking(const Ledger *ledger, const Book *book)
{
    bool has_proof = false;
    EACH (i, book->entries)
        has_proof |= book->entries.at[i]->obligation.status == STATUS_PROVED;
    return has_proof &&
           (has_contradictable_fact(book) || (ledger->trusts && book->program->unit->parts.count > 0));
}

static void take_answer(Arena *arena, Book *book, const News *news)
{
    Consistency *consistency = NEW(arena, Consistency);
    *consistency = (Consistency){.unit = book->program->unit,
                                 .ticks = news->tick,
                                 .cut_short = news->kind != NEWS_SETTLED && news->support.count == 0};
    EACH (i, news->support)
        PUSH(arena, consistency->conflict, book->program->checks.at[news->support.at[i]]);
    book->consistency = consistency;
    for (size_t i = 0; consistency->conflict.count > 0 && i < book->entries.count; i++) {
        Obligation *obligation = &book->entries.at[i]->obligation;
        if (obligation->status == STATUS_PROVED) {
            obligation->status = STATUS_VACUOUS;
            obligation->vacuity = consistency;
        }
    }
}

void settle_vacuity(const Ledger *ledger, Books books)
{
    Questions questions = {0};
    EACH (i, books)
        if (is_worth_asking(ledger, books.at[i]))
            PUSH(ledger->arena, questions,
                 inquiry_new(ledger->arena,
                             (Question){.unit = books.at[i]->index,
                                        .withheld = books.at[i]->withheld,
                                        .inquiry = STRATEGY_CONSISTENCY},
                             0));
    portfolio_answer(ledger->portfolio, questions, 0);
    EACH (i, questions)
        take_answer(ledger->arena, ledger->books.at[questions.at[i]->unit],
                    &questions.at[i]->findings.at[0]->news);
}
