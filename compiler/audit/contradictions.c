/* Facts that contradict each other allow no run, and so prove anything. */
#include "audit/audit.h"

#include "audit/inquiries.h"

/* Ranges alone can always be kept. */
bool has_contradictable_fact(const Program *program)
{
    EACH (i, program->checks) {
        const Check *check = program->checks.at[i];
        if (check->role == ROLE_GIVEN && !check->scope->part &&
            (check->kind == CHECK_ASSUMPTION || check->kind == CHECK_ENSURES ||
             (check->kind == CHECK_CALL && check->origin)))
            return true;
    }
    return false;
}

static const Consistency *consistency_from(Arena *arena, const Program *program, const News *news)
{
    Consistency *consistency = NEW(arena, Consistency);
    *consistency = (Consistency){.unit = program->unit,
                                 .ticks = news->tick,
                                 .cut_short = news->kind != NEWS_SETTLED && news->facts.count == 0};
    EACH (i, news->facts)
        PUSH(arena, consistency->conflict, program->checks.at[news->facts.at[i]]);
    return consistency;
}

void find_contradictions(Arena *arena, Portfolio *portfolio, Suspects suspects)
{
    static const Engine search = INQUIRY(search_for_contradiction);
    Questions questions = {0};
    EACH (i, suspects) {
        const Question shape = {
            .program = suspects.at[i].program, .withheld = suspects.at[i].withheld, .inquiry = &search};
        /* The inquiry has no goal of its own, so any check stands for it. */
        PUSH(arena, questions, inquiry_new(arena, shape, shape.program->checks.at[0]));
    }
    portfolio_answer(portfolio, questions, 0);
    EACH (i, suspects)
        suspects.at[i].consistency =
            consistency_from(arena, suspects.at[i].program, &questions.at[i]->findings.at[0]->news);
}
