/* Where a trusted contract has no result, a run ends, and so the proofs never see what would happen next. */
#include "audit/audit.h"

#include "audit/inquiries.h"
#include "lower/markers.h"

static Remark remark_on(Arena *arena, const Program *program, const Finding *finding)
{
    const Check *marker = finding->goal;
    const News *news = &finding->news;
    const unsigned long long tick = news->tick;
    const char *where = *marker->scope->path ? marker->scope->id : program->unit->id;
    Remark remark = {
        .kind = "dead end", .at = marker->at, .run = news->grid, .undecided = news->kind != NEWS_SETTLED};
    remark.what = arena_format(arena,
                               remark.undecided ? "it is not known whether %s can always keep its contract"
                                                : "%s cannot always keep its contract",
                               marker->text);
    if (!remark.undecided)
        remark.why = arena_format(arena,
                                  "At tick %llu of this run, no result fits the contract in %s. The proofs "
                                  "ignore all that would follow. "
                                  "Make the contract say what happens there.",
                                  tick, where);
    else if (news->text && *news->text)
        remark.why = arena_format(arena,
                                  "The solver found a run of %s that may leave it no result at tick %llu, "
                                  "and could not confirm that exactly.",
                                  program->unit->id, tick);
    else
        remark.why = arena_format(
            arena,
            "It has a result in the first %llu ticks of every run of %s. Later ticks were not settled%s.",
            tick, program->unit->id, finding->timed_out ? " in time" : "");
    return remark;
}

/* One remark serves all the occurrences of a contract. */
static void add_remark(Arena *arena, Remarks *remarks, size_t first, Remark remark)
{
    for (size_t i = first; i < remarks->count; i++) {
        Remark *earlier = &remarks->at[i];
        if (earlier->at.source == remark.at.source && earlier->at.start == remark.at.start) {
            *earlier = earlier->undecided && !remark.undecided ? remark : *earlier;
            return;
        }
    }
    PUSH(arena, *remarks, remark);
}

void find_dead_ends(Arena *arena, const Spec *spec, Units units, const ProveOptions *options,
                    Remarks *remarks)
{
    static const Engine search = INQUIRY(search_for_dead_end);
    Programs programs = {0};
    Questions questions = {0};
    EACH (i, units) {
        const Program *program = lower_for_dead_ends(arena, spec, units.at[i]);
        EACH (j, program->checks)
            if (program->checks.at[j]->kind == CHECK_MARKER)
                PUSH(arena, questions,
                     inquiry_new(arena, (Question){.program = program, .inquiry = &search},
                                 program->checks.at[j]));
        PUSH(arena, programs, program);
    }
    Portfolio *portfolio = portfolio_new(arena, programs, options);
    portfolio_answer(portfolio, questions, 0);
    portfolio_close(portfolio);
    const size_t first = remarks->count;
    EACH (i, questions) {
        const Finding *finding = questions.at[i]->findings.at[0];
        if (finding->news.kind != NEWS_SETTLED || finding->news.grid.columns > 0)
            add_remark(arena, remarks, first, remark_on(arena, questions.at[i]->program, finding));
    }
}
