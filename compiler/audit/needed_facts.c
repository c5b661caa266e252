/* What each proof needs, for `explain` and for the search for unused clauses. */
#include "audit/audit.h"

#include "audit/inquiries.h"

static void take_answer(Arena *arena, Obligation *obligation, const News *news)
{
    obligation->needs_are_fewest = news->kind == NEWS_SETTLED;
    const Indices needs =
        obligation->needs_are_fewest ? news->facts : theorem_facts(arena, obligation->theorem);
    EACH (i, needs)
        PUSH(arena, obligation->needs, obligation->program->checks.at[needs.at[i]]);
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

void find_needs(Arena *arena, Portfolio *portfolio, Obligations obligations)
{
    static const Engine search = INQUIRY(find_fewest_facts);
    Questions questions = {0};
    Obligations asked = {0};
    EACH (i, obligations) {
        Obligation *obligation = obligations.at[i];
        const Status status = status_of(obligation);
        if (status == STATUS_TRUSTED && obligation->program->unit->kind == UNIT_EXTERN)
            need_all_assumptions(arena, obligation);
        if (status != STATUS_PROVED && status != STATUS_CONDITIONAL)
            continue;
        const Question shape = {.program = obligation->program,
                                .retries = theorem_proof(obligation->theorem),
                                .inquiry = &search};
        PUSH(arena, asked, obligation);
        PUSH(arena, questions, inquiry_new(arena, shape, obligation->check));
    }
    portfolio_answer(portfolio, questions, 0);
    EACH (i, asked)
        take_answer(arena, asked.at[i], &questions.at[i]->findings.at[0]->news);
}
